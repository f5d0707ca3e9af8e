"""A small set of jobs and rules that has no schedule, by a deletion filter.

The filter (Chinneck and Dravnieks, 1991) drops part of an infeasible problem, and keeps it out if
the rest is still proven infeasible. Invariant: what is left is an infeasible relaxation of the
instance. So the conflict is true wherever the filter stops; only its size depends on the time.

Dropping a release date, a deadline, the set-ups or a limit is a relaxation. Dropping a job is one
only if the set-ups keep the triangle inequality: a short job can be the quickest way from one
family to another. So each set-up is first cut to its shortest path through the dropped jobs. The
calendar is never dropped, since joining two periods tightens the limit on the jobs in one.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from jitpm_milp.exact.infeasibility.feasibility import FeasibilityProblem, FeasibilityTest
from jitpm_milp.problem.instance import Instance

T = TypeVar("T")

Rule = tuple[str, str | None]
"""The name of a field, and the id of the job that it belongs to, if any."""

_MAX_PATH_STEPS = 2 * 10**7


def find_conflict(problem: FeasibilityProblem, test: FeasibilityTest) -> FeasibilityProblem:
    """The jobs and rules of the infeasible `problem` that could not be dropped."""
    jobs = problem.instance.jobs
    loosest_first = sorted(
        range(len(jobs)), key=lambda at: -(math.inf if (end := jobs[at].deadline) is None else end)
    )
    kept = _filtered(
        loosest_first, lambda some: bool(some) and test(with_jobs(problem, some)) == "infeasible"
    )
    smaller = with_jobs(problem, kept)
    rules = _filtered(
        _rules_of(smaller), lambda some: test(_with_rules(smaller, some)) == "infeasible"
    )
    return _with_rules(smaller, rules)


def with_jobs(problem: FeasibilityProblem, kept: Collection[int]) -> FeasibilityProblem:
    """A relaxation of `problem` that has only the jobs at these places."""
    instance = problem.instance
    jobs = [instance.jobs[at] for at in sorted(kept)]
    if not instance.setup_families:
        return problem._replace(instance=replace(instance, jobs=jobs))
    whole, paths = instance.whole, _shortest_setups(instance, set(kept))
    names = {whole.families[at]: str(instance.jobs[at].family) for at in kept if whole.families[at]}

    def row(before: int) -> dict[str, Fraction]:
        return {name: Fraction(paths[before][to], whole.time_scale) for to, name in names.items()}

    setups = {name: row(family) for family, name in names.items()}
    smaller = replace(instance, jobs=jobs, setup_times=setups, first_setup_times=row(-1))
    return problem._replace(instance=smaller)


def _shortest_setups(instance: Instance, kept: Collection[int]) -> list[list[int]]:
    """By Floyd and Warshall, the least working time from one family to another, through any jobs
    that are not `kept`. The last row is from the start of a period.
    """
    whole = instance.whole
    setups = np.array([*whole.setup_times, whole.first_setup_times], object)
    longest, shortest = setups.max(), dict[int, int]()
    for at, (family, (length, *_)) in enumerate(zip(whole.families, whole.jobs, strict=True)):
        if at not in kept and length < shortest.get(family, longest):
            shortest[family] = length
    if len(shortest) * setups.size > _MAX_PATH_STEPS:
        # Every path holds at least one dropped job, which gives a weaker bound at once.
        return np.minimum(setups, min(shortest.values())).tolist()  # type: ignore[no-any-return]
    setups = setups.astype(np.int64) if longest < 2**61 else setups
    for family, length in shortest.items():
        setups = np.minimum(setups, setups[:, [family]] + length + setups[family])
    return setups.tolist()  # type: ignore[no-any-return]


def _filtered(items: Sequence[T], is_infeasible: Callable[[list[T]], bool]) -> list[T]:
    """The items that stay, if ever smaller runs of them are dropped while `is_infeasible` holds."""
    kept, size = list(items), len(items)
    while size:
        first = 0
        while first < len(kept):
            rest = kept[:first] + kept[first + size :]
            if is_infeasible(rest):
                kept = rest
            else:
                first += size
        size = min(size // 2, -(-len(kept) // 2))
    return kept


def _rules_of(problem: FeasibilityProblem) -> list[Rule]:
    """The rules in use that can be dropped, with those that are hardest to explain first."""
    instance = problem.instance
    in_use = {
        "setup_times": instance.setup_families,
        "max_jobs_per_period": instance.max_jobs_per_period,
        "max_makespan": problem.max_makespan is not None,
    }
    rules: list[Rule] = [(name, None) for name, used in in_use.items() if used]
    rules += [("release_date", job.id) for job in instance.jobs if job.release_date]
    return rules + [("deadline", job.id) for job in instance.jobs if job.deadline is not None]


def _with_rules(problem: FeasibilityProblem, rules: Collection[Rule]) -> FeasibilityProblem:
    """A relaxation of `problem` that has only these of its rules."""
    instance, kept = problem.instance, set(rules)
    jobs = [
        replace(
            job,
            release_date=job.release_date if ("release_date", job.id) in kept else 0,
            deadline=job.deadline if ("deadline", job.id) in kept else None,
        )
        for job in instance.jobs
    ]
    limit = instance.max_jobs_per_period if ("max_jobs_per_period", None) in kept else None
    instance = replace(instance, jobs=jobs, max_jobs_per_period=limit)
    if ("setup_times", None) not in kept:
        instance = replace(instance, setup_times={}, first_setup_times={})
    return FeasibilityProblem(
        instance, problem.max_makespan if ("max_makespan", None) in kept else None
    )
