"""From ticks and plans to the arrays of `metaheur`, and back."""

from collections.abc import Iterator

import numpy as np

from jitpm_milp.problem.instance import Instance, Job
from jitpm_milp.problem.ticks import Plan, Ticks
from metaheur.shop import JOB, SCHEDULED, Front, Records, Shop
from metaheur.timeline import TimelineArrays


def shop_of(ticks: Ticks, latest_end: int, periods: int = 0) -> Shop:
    """The instance as arrays, for a search among the schedules that end by `latest_end`.

    Its timeline holds at least the first `periods` periods.
    """
    columns = ticks.lengths, ticks.due_dates, ticks.earliness_weights, ticks.tardiness_weights
    jobs, timeline = np.array(list(zip(*columns, strict=True)), JOB), ticks.timeline
    periods = max(periods, timeline.periods_before(latest_end))
    arrays = TimelineArrays(*timeline.arrays(periods + ticks.jobs + 3))
    # Nothing ends at or before 0, so a lower limit changes nothing.
    return Shop(jobs, arrays, timeline.spacing, ticks.capacity, max(0, latest_end))


def sample_shop() -> Shop:
    """Two jobs in three periods: enough to make an algorithm compile or load its kernels."""
    return shop_of(Ticks.of(Instance([Job("a", 1, 2), Job("b", 2, 9)], 3, 1)), 11)


def schedule_of(plan: Plan) -> Records:
    """A plan as `SCHEDULED` records."""
    return np.array(list(zip(plan.order, plan.periods, strict=True)), SCHEDULED)


def plans_of(front: Front, first_period: int = 0) -> Iterator[Plan]:
    """Each row as a plan. All share their int objects, which saves three quarters of the memory."""
    orders, periods = front.schedules["job"], front.schedules["period"] + first_period
    numbers = np.arange(max(orders.shape[1], periods.max(initial=0) + 1)).astype(object)
    return map(Plan, *((tuple(numbers[row]) for row in rows) for rows in (orders, periods)))
