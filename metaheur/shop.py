"""The problem and its schedules as arrays. Times are whole ticks; jobs and periods count from 0.

A *schedule* is an array of `SCHEDULED` records, one for each position in the running order.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.cost import earliness_tardiness
from metaheur.jit import Ints
from metaheur.lean import inlined, lean
from metaheur.timeline import TimelineArrays

Records = NDArray[Any]
"""A structured array. Compiled code reads its fields as attributes."""

Indices = NDArray[np.int32]


def fields(names: str) -> list[Any]:
    """Whole-number fields with these space-separated names, for the dtype of `Records`."""
    return [(name, np.int64) for name in names.split()]


JOB = np.dtype(fields("length due alpha beta"), align=True)
"""A job: its processing time, its due date, and its weights of earliness and of tardiness."""

SCHEDULED = np.dtype([("job", np.int32), ("period", np.int32)], align=True)
"""The job at one position of a schedule, and its period."""

NEVER = 2**61
"""Above every time and cost, and still safe to add one to."""


class Shop(NamedTuple):
    """The jobs and the machine. No time or cost may reach 2**53.

    Attributes
    ----------
    jobs
        [job]: a `JOB` record.
    timeline
        The periods that start before `latest_end`, and at least one more for each job.
    spacing
        The typical time from one period's start to the next. It only scales heuristic choices.
    capacity
        The most jobs in a period.
    latest_end
        Schedules that end later are of no interest.
    """

    jobs: Records
    timeline: TimelineArrays
    spacing: int
    capacity: int
    latest_end: int


class Front(NamedTuple):
    """Non-dominated schedules, one in each row, rising in makespan.

    Attributes
    ----------
    points
        [row, 2]: makespan and cost.
    schedules
        [row, position]: `SCHEDULED` records.
    """

    points: Ints
    schedules: Records


def period_of(shop: Shop, ends: Any) -> Any:
    """The period of a job that ends at each of `ends`: the last to start before it, or -1."""
    return shop.timeline.starts.searchsorted(ends) - 1


def horizon(shop: Shop) -> int:
    """How many periods start before the latest end; at least 1."""
    return max(1, int(period_of(shop, shop.latest_end)) + 1)


@inlined
def job_cost(job: Any, end: int) -> int:
    """What a record with the fields of `JOB` costs if it ends at `end`."""
    return earliness_tardiness(end - job.due, job.alpha, job.beta)  # type: ignore[no-any-return]


@lean
def run_period(
    shop: Shop, schedule: Records, first: int, period: int
) -> tuple[int, int, int, bool]:
    """Evaluate the jobs of `period`, which are those of `schedule` from position `first`, if any.

    Returns the position after them, their cost, the end of the last (0 if there is none), and
    whether they break a rule.
    """
    stop, end, cost = first, shop.timeline.starts[period], 0
    while stop < len(schedule) and schedule[stop].period == period:
        end += shop.jobs[schedule[stop].job].length
        cost += job_cost(shop.jobs[schedule[stop].job], end)
        stop += 1
    overloaded = end - shop.timeline.starts[period] > shop.timeline.lengths[period]
    return stop, cost, end if stop > first else 0, overloaded
