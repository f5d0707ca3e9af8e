"""The question whether a schedule exists, and relaxations of it with looser rules or fewer jobs.

Dropping a job is a relaxation only if the set-ups keep the triangle inequality: a short job can be
the quickest way from one family to another. So each set-up is first cut to its shortest path
through the dropped jobs. Then any schedule of the whole, without those jobs, is one of the part.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.numbers import Number, exact

_MAX_PATH_STEPS = 2 * 10**7
"""Past so many steps, shortest paths would use up the time in which a test must answer."""


class FeasibilityProblem(NamedTuple):
    """Is there a schedule of `instance` that ends by `max_makespan`, or for None, at all?"""

    instance: Instance
    max_makespan: Fraction | None = None


class RuleChange(NamedTuple):
    """A rule to loosen, by the name of its field, or `max_makespan`.

    A `deadline` or a `release_date` is that of the `job` with this id, or for None, of every job.
    """

    field: str
    job: str | None = None


def loosened(
    problem: FeasibilityProblem, changes: Iterable[RuleChange], amount: Fraction | None = None
) -> FeasibilityProblem:
    """`problem` with these rules loosened by `amount`, in their own unit, or for None, dropped.

    The set-ups can only be dropped.
    """
    instance, limit = problem
    wanted = set(changes)

    def moved(value: Number | None, field: str, job: str | None = None, sign: int = 1) -> Any:
        if value is None or wanted.isdisjoint([(field, job), (field, None)]):
            return value
        return None if amount is None else exact(value) + sign * amount

    def with_dates(job: Job) -> Job:
        release = moved(job.release_date, "release_date", job.id, -1)
        return replace(job, release_date=release, deadline=moved(job.deadline, "deadline", job.id))

    named = {job for field, job in wanted if field in ("release_date", "deadline")}
    jobs = [with_dates(job) if named & {None, job.id} else job for job in instance.jobs]
    most = moved(instance.max_jobs_per_period, "max_jobs_per_period")
    instance = replace(instance, jobs=jobs, max_jobs_per_period=most)
    if ("setup_times", None) in wanted:
        instance = replace(instance, setup_times={}, first_setup_times={})
    return FeasibilityProblem(instance, moved(limit, "max_makespan"))


def without_costs(instance: Instance) -> Instance:
    """A copy with the same orders and periods allowed, in which every schedule costs nothing.

    Waiting goes too, since a job that starts as early as it can breaks no rule that a later start
    would keep.
    """
    jobs = [
        replace(job, due_date=0, earliness_weight=0, tardiness_weight=0) for job in instance.jobs
    ]
    return replace(instance, jobs=jobs, wait_step=None)


def with_jobs(problem: FeasibilityProblem, kept: Collection[int]) -> FeasibilityProblem:
    """A relaxation of `problem` that has only the jobs at these places."""
    instance = problem.instance
    jobs = [instance.jobs[at] for at in sorted(kept)]
    if not instance.setup_families:
        return problem._replace(instance=replace(instance, jobs=jobs))
    whole = instance.whole
    paths = _shortest_setups(instance, set(kept))
    names = {whole.families[at]: str(instance.jobs[at].family) for at in kept if whole.families[at]}

    def row(before: int) -> dict[str, Fraction]:
        return {name: Fraction(paths[before][to], whole.time_scale) for to, name in names.items()}

    setups = {name: row(family) for family, name in names.items()}
    smaller = replace(instance, jobs=jobs, setup_times=setups, first_setup_times=row(-1))
    return problem._replace(instance=smaller)


def _shortest_setups(instance: Instance, kept: Collection[int]) -> list[list[int]]:
    """The least working time from one family to another, through any jobs that are not `kept`.

    This is the algorithm of Floyd and Warshall. The last row is from the start of a period.
    """
    whole = instance.whole
    setups = np.array([*whole.setup_times, whole.first_setup_times], object)
    longest = setups.max()
    shortest: dict[int, int] = {}
    for at, (family, (length, *_)) in enumerate(zip(whole.families, whole.jobs, strict=True)):
        if at not in kept and length < shortest.get(family, longest):
            shortest[family] = length
    if len(shortest) * setups.size > _MAX_PATH_STEPS:
        # Every path holds at least one dropped job, which gives a weaker bound at once.
        return np.minimum(setups, min(shortest.values())).tolist()  # type: ignore[no-any-return]
    # Machine integers are quicker, if a sum of three still fits.
    setups = setups.astype(np.int64) if longest < 2**61 else setups
    for family, length in shortest.items():
        setups = np.minimum(setups, setups[:, [family]] + length + setups[family])
    return setups.tolist()  # type: ignore[no-any-return]
