"""Telling whether a result was made for the instance at hand."""

from collections.abc import Iterator, Mapping

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.data.fields import defining_values
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.verdicts.spelling import respelt


def require_same_problem(own: Instance, given: Instance) -> None:
    """Raise an `InputError` that names a difference, if a result's `own` instance is not `given`.

    Every field that `jitpm_milp.problem.data.fields` counts is compared. Labels, the spelling of
    ids and the order of the jobs may differ.
    """
    if difference := next(_differences(own, given), None):
        raise InputError(f"this result was made for another instance: {difference}")


def _differences(own: Instance, given: Instance) -> Iterator[str]:
    count = len(given.jobs)
    # A limit of as many jobs as there are is no limit.
    alike = len({min(i.max_jobs_per_period or count, count) for i in (own, given)}) == 1
    yield from _fields(own, given, "its", "max_jobs_per_period" if alike else None)
    unused = None if given.setup_families else "family"
    aliases = respelt(own.index_of, given.index_of)
    twins = {aliases.get(job.id, job.id): job for job in own.jobs}
    yield from (f"it has a job {quoted(name)}" for name in twins if name not in given.index_of)
    for job in given.jobs:
        if job.id not in twins:
            yield f"it has no job {quoted(job.id)}"
        else:
            yield from _fields(twins[job.id], job, f"for job {quoted(job.id)} its", unused)
    if len(own.jobs) != count:
        yield f"it has {len(own.jobs)} jobs, not {count}"


def _fields(own: object, given: object, whose: str, ignored: str | None = None) -> Iterator[str]:
    """A phrase for each defining field in which two jobs, or two instances, differ."""
    wanted = defining_values(given)
    for name, value in defining_values(own).items():
        other = wanted[name]
        if isinstance(value, tuple) and isinstance(other, tuple):  # spans, in any order
            value = set(value)
            other = set(other)
        if name != ignored and value != other:
            if any(isinstance(each, tuple | set | Mapping) for each in (value, other)):
                yield f"it differs in {name}"
            else:
                yield f"{whose} {name} is {_shown(value)}, not {_shown(other)}"


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return show(value) if isinstance(value, Number) else "none" if value is None else quoted(value)
