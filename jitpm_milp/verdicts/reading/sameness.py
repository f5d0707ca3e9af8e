"""Telling whether a result was made for the instance at hand."""

from collections.abc import Iterator

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import JOB_NUMBERS, Instance
from jitpm_milp.problem.numbers import exact, show
from jitpm_milp.verdicts.spelling import respelt


def refuse_another(own: Instance, given: Instance) -> None:
    """The name, the calendar and the order of the jobs may differ."""
    if difference := next(_differences(own, given), None):
        raise InputError(f"this result was made for another instance: {difference}")


def _differences(own: Instance, given: Instance) -> Iterator[str]:
    yield from _numbers(own, given, ("period_length", "maintenance_duration"), "its")
    count = len(given.jobs)
    limits = [instance.max_jobs_per_period for instance in (own, given)]
    if len({min(limit or count, count) for limit in limits}) > 1:
        yield f"its max_jobs_per_period is {limits[0] or 'none'}, not {limits[1] or 'none'}"
    aliases = respelt(own.index_of, given.index_of)
    twins = {aliases.get(job.id, job.id): job for job in own.jobs}
    yield from (f"it has a job {quoted(name)}" for name in twins if name not in given.index_of)
    for job in given.jobs:
        if job.id not in twins:
            yield f"it has no job {quoted(job.id)}"
        else:
            yield from _numbers(twins[job.id], job, JOB_NUMBERS, f"for job {quoted(job.id)} its")
    if len(own.jobs) != count:
        yield f"it has {len(own.jobs)} jobs, not {count}"


def _numbers(own: object, given: object, names: tuple[str, ...], whose: str) -> Iterator[str]:
    for name in names:
        first, second = getattr(own, name), getattr(given, name)
        if exact(first) != exact(second):
            yield f"{whose} {name} is {show(first)}, not {show(second)}"
