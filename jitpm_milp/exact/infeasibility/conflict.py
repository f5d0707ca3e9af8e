"""A small set of jobs and rules that has no schedule, by a deletion filter.

The filter (Chinneck and Dravnieks, 1991) drops part of an infeasible problem, and keeps it out if
the rest is still proven infeasible. Invariant: what is left is an infeasible relaxation of the
instance. So the conflict is true wherever the filter stops; only its size depends on the time.

Dropping a release date, a deadline, the set-ups or a limit is a relaxation, and `with_jobs` makes
dropping jobs one. The calendar is never dropped, since joining two periods tightens the limit on
the jobs in one.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeVar

from jitpm_milp.exact.infeasibility.feasibility import FeasibilityTest
from jitpm_milp.exact.infeasibility.relaxation import FeasibilityProblem, with_jobs

T = TypeVar("T")

Rule = tuple[str, str | None]
"""The name of a field, and the id of the job that it belongs to, if any."""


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
