"""From ticks to `metaheur`'s arrays, and from its fronts to plans."""

from collections.abc import Iterator

import numpy as np

from jitpm_milp.problem.ticks import Plan, Ticks
from metaheur.shop import Front, Shop, job_table


def shop_of(ticks: Ticks, latest_end: int) -> Shop:
    columns = ticks.lengths, ticks.due_dates, ticks.earliness_weights, ticks.tardiness_weights
    return Shop(job_table(*columns), ticks.period_length, ticks.cycle, ticks.capacity, latest_end)


def plans_of(front: Front, first_period: int = 0) -> Iterator[Plan]:
    """Each row as a plan. All share their int objects, which saves three quarters of the memory."""
    count = max(front.orders.shape[1], int(front.periods.max(initial=0)) + 1 + first_period)
    numbers = np.arange(count).astype(object)
    for order, periods in zip(front.orders, front.periods, strict=True):
        yield Plan(tuple(numbers[order]), tuple(numbers[periods + first_period]))
