"""The least change of one rule that gives an infeasible instance a schedule, by bisection.

A later deadline, an earlier release date, a wider range for a fixed start and a higher limit each
keep every order and choice of periods that was feasible, so feasibility is monotone in the amount
of the change. Invariant of the bisection: the amount `low` is proven too small, and a schedule is
known for `high`.

In a plant, the range for a fixed start can be wider than was asked for on some machines. So a
schedule counts for just the amount that it needs, and not at all if the start moves the other way.
"""

import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.exact.infeasibility.feasibility import Answer, FeasibilityTest
from jitpm_milp.exact.infeasibility.relaxation import (
    EARLIER_START,
    LATER_START,
    FeasibilityProblem,
    RuleChange,
    loosened,
)
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import exact
from jitpm_milp.problem.scaling.ticks import TickUnits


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

    def needed(answer: Answer) -> Fraction | None:
        amount = _needed(change, problem, answer) if isinstance(answer, Schedule) else None
        return amount if amount and amount > 0 else None

    if at_least and needed(test(loosened(problem, [change], at_least))) == at_least:
        return Remedy(change, at_least, at_least)
    if (high := needed(test(loosened(problem, [change])))) is None:
        return None
    step = Fraction(1) if change.field == "max_jobs_per_period" else _time_step(problem.instance)
    # Amounts are counted down from one that a schedule needs: the limit may be off the grid.
    steps = (high - at_least) // step + 1 if at_least else math.ceil(high / step)
    low = tried = high - step * steps
    while high - tried > step:
        middle = high - (high - tried) // step // 2 * step
        answer = test(loosened(problem, [change], middle))
        if (amount := needed(answer)) and amount <= middle:
            high = amount
        else:
            low = middle if answer == "infeasible" else low
            tried = middle
    return Remedy(change, low + step, high)


def _needed(change: RuleChange, problem: FeasibilityProblem, schedule: Schedule) -> Fraction:
    """The amount by which a rule of `problem` must be loosened to allow `schedule`."""
    instance, limit = problem
    if change.field == "max_makespan":
        return schedule.exact_makespan - (limit or 0)
    if change.field == "max_jobs_per_period":
        return Fraction(max(map(_excess_jobs, schedule.by_machine, instance.by_machine)))
    jobs = (instance.jobs[at] for at in schedule.order)
    rows = zip(jobs, schedule.exact_starts, schedule.exact_ends, strict=True)
    own = [row for row in rows if change.job in (None, row[0].id)]
    if change.field in (EARLIER_START, LATER_START):
        sign = 1 if change.field == LATER_START else -1
        return max(sign * (start - exact(job.fixed_start)) for job, start, _ in own)
    if change.field == "release_date":
        return max(exact(job.release_date) - start for job, start, _ in own)
    return max(end - exact(job.deadline) for job, _, end in own if job.deadline is not None)


def _excess_jobs(part: Schedule, own: Instance) -> int:
    """By how many jobs the fullest period of `part` passes the limit of the machine `own`."""
    counts = Counter(part.period_numbers)
    if counts[1]:
        counts[1] += own.initial_job_count
    return max(counts.values()) - own.max_jobs_per_period if own.max_jobs_per_period and part else 0


def _time_step(instance: Instance) -> Fraction:
    """A time of which each date, and each start and end of a job, is a multiple."""
    whole = instance.whole
    tick = int(TickUnits.of(instance).time_unit * whole.time_scale)
    deadlines = (exact(job.deadline or 0) * whole.time_scale // 1 for job in instance.jobs)
    releases = (exact(job.release_date) * whole.time_scale // 1 for job in instance.jobs)
    return whole.exact_time(math.gcd(tick, *deadlines, *releases, *whole.fixed_starts.values()))
