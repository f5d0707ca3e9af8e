"""A small set of jobs and rules that has no schedule, by a deletion filter.

The filter (Chinneck and Dravnieks, 1991) drops part of an infeasible problem, and keeps it out if
the rest is still proven infeasible. Invariant: what is left is an infeasible relaxation of the
instance. So the conflict is true wherever the filter stops; only its size depends on the time.

Dropping a release date, a deadline, a fixed start, the set-ups or a limit is a relaxation, and
`with_jobs` makes dropping jobs one. The calendar is never dropped, since joining two periods
tightens the limit on the jobs in one.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from jitpm_milp.exact.infeasibility.feasibility import FeasibilityTest
from jitpm_milp.exact.infeasibility.relaxation import (
    EARLIER_START,
    LATER_START,
    FeasibilityProblem,
    RuleChange,
    loosened,
    starting_afresh,
    with_jobs,
)
from jitpm_milp.problem.misfits.least_setups import initial_setups

T = TypeVar("T")

Rule = tuple[RuleChange, ...]
"""The changes that together drop one rule."""


def find_conflict(problem: FeasibilityProblem, test: FeasibilityTest) -> FeasibilityProblem:
    """The jobs and rules of the infeasible `problem` that could not be dropped."""
    if (separate := starting_afresh(problem)) is not problem and test(separate) == "infeasible":
        problem = separate
    deadlines = problem.instance.by_machine[0].whole.deadlines
    ends = [math.inf if end is None else end for end in deadlines]
    loosest_first = sorted(range(len(ends)), key=lambda at: -ends[at])
    kept = _filtered(
        loosest_first, lambda some: bool(some) and test(with_jobs(problem, some)) == "infeasible"
    )
    smaller = with_jobs(problem, kept)
    rules = _rules_of(smaller)

    def with_only(some: list[Rule]) -> FeasibilityProblem:
        return loosened(smaller, [change for rule in set(rules) - set(some) for change in rule])

    return with_only(_filtered(rules, lambda some: test(with_only(some)) == "infeasible"))


def _filtered(items: Sequence[T], is_infeasible: Callable[[list[T]], bool]) -> list[T]:
    """The items that stay, if ever smaller runs of them are dropped while `is_infeasible` holds."""
    kept = list(items)
    size = len(items)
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
        "initial_family": any(any(initial_setups(own) or ()) for own in instance.by_machine),
        "max_jobs_per_period": any(own.max_jobs_per_period for own in instance.by_machine),
        "max_makespan": problem.max_makespan is not None,
    }
    changes = [RuleChange(name) for name, used in in_use.items() if used]
    changes += [RuleChange("release_date", job.id) for job in instance.jobs if job.release_date]
    changes += [RuleChange("deadline", job.id) for job in instance.jobs if job.deadline is not None]
    fixed = (job.id for job in instance.jobs if job.fixed_start is not None)
    starts = [(RuleChange(EARLIER_START, job), RuleChange(LATER_START, job)) for job in fixed]
    return [*((change,) for change in changes), *starts]
