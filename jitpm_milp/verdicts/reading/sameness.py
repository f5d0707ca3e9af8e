"""Telling whether a result was made for the instance at hand."""

from collections.abc import Collection, Iterator, Mapping

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.model_files.header import with_starts_as_dates
from jitpm_milp.problem.data.fields import defining_values
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits.least_setups import carries_over, initial_setups
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.verdicts.spelling import respelt


def require_same_problem(own: Instance, given: Instance) -> None:
    """Raise an `InputError` that names a difference, if a result's `own` instance is not `given`.

    Every field that `jitpm_milp.problem.data.fields` counts is compared. Labels, the spelling of
    ids, the order of the jobs and of the machines, and fields that can change no schedule may
    differ. So may the place of a rule: on the plant, or on each of its machines.
    """
    differences = _plant_differences if own.machines or given.machines else _differences
    if difference := next(differences(own, given), None):
        advice = ""
        if difference.startswith("its setups_carry_over"):
            advice = (
                f"; to judge it by its own rule, give --setups-carry-over {own.setups_carry_over}"
            )
        raise InputError(f"this result was made for another instance: {difference}{advice}")


def _plant_differences(own: Instance, given: Instance) -> Iterator[str]:
    """Machines are compared one by one, each with the rules and the times that hold on it."""
    own_ids, ids = ([machine.id for machine in plant.machines] for plant in (own, given))
    aliases = respelt(own_ids, ids)
    meant = [aliases.get(name, name) for name in own_ids]
    if sorted(meant) != sorted(ids):
        found, wanted = (listed([*map(quoted, names)]) or "none" for names in (own_ids, ids))
        yield f"the machines that it lists are {found}, not {wanted}"
        return
    jobs = respelt(own.index_of, given.index_of)
    for name, first in zip(meant, own.by_machine, strict=True):
        second = given.by_machine[ids.index(name)]
        place = f"on machine {quoted(name)},"
        for job, is_eligible in zip(own.jobs, first.eligible, strict=True):
            index = given.index_of.get(jobs.get(job.id, job.id))
            if index is not None and is_eligible != second.eligible[index]:
                yield f"{place} its job {quoted(job.id)} {'can' if is_eligible else 'cannot'} run"
        yield from (f"{place} {difference}" for difference in _differences(first, second))
    if own.setup_families != given.setup_families:  # in a table that every machine replaces
        yield "it differs in setup_times"


def _differences(own: Instance, given: Instance) -> Iterator[str]:
    count = len(given.jobs)
    idle = set() if given.setup_families else {"family", "initial_family", "initial_setup_left"}
    if _places(own, count) == _places(given, count):
        idle |= {"max_jobs_per_period", "initial_job_count"}
    if not (carries_over(own) or carries_over(given)) and bool(initial_setups(own)) == bool(
        initial_setups(given)
    ):
        idle.add("setups_carry_over")
    yield from _fields(own, given, "its", idle)
    if (
        not own.whole.fixed_starts
        and given.whole.fixed_starts
        and not any(_job_differences(own, with_starts_as_dates(given), idle))
    ):
        return
    yield from _job_differences(own, given, idle)


def _places(instance: Instance, count: int) -> tuple[int, int]:
    """How many of `count` jobs the first period may hold, and how many any other."""
    if (limit := instance.max_jobs_per_period) is None:
        return count, count
    return min(max(0, limit - instance.initial_job_count), count), min(limit, count)


def _job_differences(own: Instance, given: Instance, idle: Collection[str]) -> Iterator[str]:
    count = len(given.jobs)
    aliases = respelt(own.index_of, given.index_of)
    twins = {aliases.get(job.id, job.id): job for job in own.jobs}
    yield from (f"it has a job {quoted(name)}" for name in twins if name not in given.index_of)
    for job, is_eligible in zip(given.jobs, given.eligible, strict=True):
        if job.id not in twins:
            yield f"it has no job {quoted(job.id)}"
        elif is_eligible:  # else it is compared on another machine
            yield from _fields(twins[job.id], job, f"for job {quoted(job.id)} its", idle)
    if len(own.jobs) != count:
        yield f"it has {len(own.jobs)} jobs, not {count}"


def _fields(own: object, given: object, whose: str, ignored: Collection[str]) -> Iterator[str]:
    """A phrase for each defining field in which two jobs, or two instances, differ."""
    wanted = defining_values(given)
    for name, value in defining_values(own).items():
        other = wanted[name]
        if isinstance(value, tuple) and isinstance(other, tuple):  # spans, in any order
            value = set(value)
            other = set(other)
        if name not in ignored and value != other:
            if any(isinstance(each, tuple | set | Mapping) for each in (value, other)):
                yield f"it differs in {name}"
            else:
                yield f"{whose} {name} is {_shown(value)}, not {_shown(other)}"


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return show(value) if isinstance(value, Number) else "none" if value is None else quoted(value)
