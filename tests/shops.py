"""Small shops, and figures for them that are worked out with no compiled code."""

from itertools import combinations_with_replacement

import numpy as np

from jitpm_milp import Instance, Job
from jitpm_milp.heuristic.arrays import shop_of
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.shop import SCHEDULED, horizon


def shop(rows, period_length, maintenance=0, capacity=None, latest_end=100):
    """From rows of length, due date, earliness weight and tardiness weight."""
    jobs = [Job(f"J{number}", *row) for number, row in enumerate(rows)]
    # One more job keeps the ticks and the weights from being scaled down.
    ticks = Ticks.of(Instance([*jobs, Job("unit", 1, 1, 1, 1)], period_length, maintenance))
    whole = shop_of(ticks, latest_end)
    return whole._replace(jobs=whole.jobs[:-1], capacity=capacity or len(rows))


def shop_for(instance):
    ticks = Ticks.of(instance)
    return shop_of(ticks, ticks.latest_end())


def figures(shop, schedule):
    """(makespan, cost), or None if a rule is broken."""
    order, periods = schedule["job"].tolist(), schedule["period"].tolist()
    if sorted(order) != list(range(len(shop.jobs))) or periods != sorted(periods) or periods[0] < 0:
        return None
    loads, cost = {}, 0
    for job, period in zip(order, periods, strict=True):
        length, due, alpha, beta = shop.jobs[job].tolist()
        loads[period] = loads.get(period, 0) + length
        end = int(shop.timeline.starts[period]) + loads[period]
        cost += alpha * max(due - end, 0) + beta * max(end - due, 0)
    crowded = max(map(periods.count, loads)) > shop.capacity
    overloaded = any(load > shop.timeline.lengths[period] for period, load in loads.items())
    return None if crowded or overloaded else (end, cost)


def front_of_pairs(pairs):
    pairs = set(pairs)
    return sorted(
        a for a in pairs if not any(a != b and b[0] <= a[0] and b[1] <= a[1] for b in pairs)
    )


def front_of_order(shop, order):
    """By trying every period for every job."""
    breaks = combinations_with_replacement(range(horizon(shop)), len(order))
    pairs = filter(None, (figures(shop, schedule(order, periods)) for periods in breaks))
    return front_of_pairs(pair for pair in pairs if pair[0] <= shop.latest_end)


def schedule(order, periods):
    records = np.zeros(len(order), SCHEDULED)
    records["job"], records["period"] = order, periods
    return records
