"""The least change of one rule that gives an infeasible instance a schedule, by bisection.

A later deadline, an earlier release date and a higher limit each keep every order and choice of
periods that was feasible, so feasibility is monotone in the amount of the change. Invariant of the
bisection: the amount `low` is proven too small, and a schedule is known for `high`.
"""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from jitpm_milp.exact.infeasibility.feasibility import FeasibilityTest
from jitpm_milp.exact.infeasibility.relaxation import FeasibilityProblem
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.numbers import exact


class RuleChange(NamedTuple):
    """A rule to loosen: one job's, or for `deadline` without a `job` (an id), that of every job."""

    field: Literal["deadline", "release_date", "max_makespan", "max_jobs_per_period"]
    job: str | None = None

    def applied(self, problem: FeasibilityProblem, amount: Fraction | None) -> FeasibilityProblem:
        """`problem` with the rule loosened by `amount`, in its own unit, or for None, dropped."""
        instance, limit = problem

        def raised(value: Fraction | float | None) -> Fraction | None:
            return None if amount is None or value is None else exact(value) + amount

        def changed(job: Job) -> Job:
            if self.field == "deadline":
                return replace(job, deadline=raised(job.deadline))
            return replace(job, release_date=exact(job.release_date) - amount if amount else 0)

        if self.field == "max_makespan":
            return FeasibilityProblem(instance, raised(limit))
        if self.field == "max_jobs_per_period":
            most = int(raised(instance.max_jobs_per_period) or 0) or None
            return FeasibilityProblem(replace(instance, max_jobs_per_period=most), limit)
        jobs = [changed(job) if self.job in (None, job.id) else job for job in instance.jobs]
        return FeasibilityProblem(replace(instance, jobs=jobs), limit)

    def needed_by(self, problem: FeasibilityProblem, schedule: Schedule) -> Fraction:
        """The amount by which the rule of `problem` must be loosened to allow `schedule`."""
        instance, limit = problem
        if self.field == "max_makespan":
            return schedule.exact_makespan - (limit or 0)
        if self.field == "max_jobs_per_period":
            most = max(Counter(schedule.period_numbers).values())
            return Fraction(most - (instance.max_jobs_per_period or 0))
        jobs = (instance.jobs[at] for at in schedule.order)
        rows = zip(jobs, schedule.exact_starts, schedule.exact_ends, strict=True)
        own = [row for row in rows if self.job in (None, row[0].id)]
        if self.field == "release_date":
            return max(exact(job.release_date) - start for job, start, _ in own)
        return max(end - exact(job.deadline) for job, _, end in own if job.deadline is not None)


class Remedy(NamedTuple):
    """With a `change` by less than `at_least` there is no schedule, and by `enough` there is one.

    `enough` is None if no amount is known to suffice.
    """

    change: RuleChange
    at_least: Fraction
    enough: Fraction | None


def least_change(
    problem: FeasibilityProblem,
    change: RuleChange,
    test: FeasibilityTest,
    at_least: Fraction | None = None,
) -> Remedy | None:
    """The least amount of `change` that makes the infeasible `problem` feasible.

    `at_least` is a known lower bound, which is tried first. The answer is None unless there is a
    schedule without the rule. If a test is undecided, the two amounts of the remedy differ.
    """
    if at_least and isinstance(test(change.applied(problem, at_least)), Schedule):
        return Remedy(change, at_least, at_least)
    if not isinstance(schedule := test(change.applied(problem, None)), Schedule):
        return None
    step = Fraction(1) if change.field == "max_jobs_per_period" else _time_step(problem.instance)
    high = change.needed_by(problem, schedule)
    # Amounts are counted down from one that a schedule needs: the limit may be off the grid.
    steps = (high - at_least) // step + 1 if at_least else math.ceil(high / step)
    low = tried = high - step * steps
    while high - tried > step:
        middle = high - (high - tried) // step // 2 * step
        answer = test(change.applied(problem, middle))
        if isinstance(answer, Schedule):
            high = change.needed_by(problem, answer)
        else:
            low, tried = middle if answer == "infeasible" else low, middle
    return Remedy(change, low + step, high)


def _time_step(instance: Instance) -> Fraction:
    """A time of which each start and end of a job that does not wait is a multiple."""
    whole = instance.whole
    spans = (*(whole.shifts or ()), *whole.closed, *whole.maintenance)
    rows = (
        *spans,
        *whole.setup_times,
        whole.first_setup_times,
        whole.release_dates,
        whole.deadlines,
    )
    times = [*(row[0] for row in whole.jobs), *(time or 0 for row in rows for time in row)]
    return Fraction(math.gcd(*times), whole.time_scale)
