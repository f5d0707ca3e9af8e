"""Small shops, and figures for them that are worked out with no compiled code."""

from itertools import combinations_with_replacement

import numpy as np

from jitpm_milp.heuristic.arrays import shop_of
from jitpm_milp.problem.ticks import Ticks
from metaheur.shop import Shop, horizon, job_table


def shop(rows, period_length, maintenance=0, capacity=None, latest_end=100):
    """From rows of length, due date, earliness weight and tardiness weight."""
    jobs = job_table(*zip(*rows, strict=True))
    return Shop(jobs, period_length, period_length + maintenance, capacity or len(rows), latest_end)


def shop_for(instance):
    ticks = Ticks.of(instance)
    return shop_of(ticks, ticks.latest_end())


def figures(shop, order, periods):
    """(makespan, cost), or None if a rule is broken."""
    order, periods = list(map(int, order)), list(map(int, periods))
    if sorted(order) != list(range(len(shop.jobs))) or periods != sorted(periods) or periods[0] < 0:
        return None
    loads, cost = {}, 0
    for job, period in zip(order, periods, strict=True):
        length, due, early, late = shop.jobs[job].tolist()
        loads[period] = loads.get(period, 0) + length
        end = period * shop.cycle + loads[period]
        cost += early * max(due - end, 0) + late * max(end - due, 0)
    crowded = max(map(periods.count, loads)) > shop.capacity
    return None if crowded or max(loads.values()) > shop.period_length else (end, cost)


def front_of_pairs(pairs):
    pairs = set(pairs)
    return sorted(
        a for a in pairs if not any(a != b and b[0] <= a[0] and b[1] <= a[1] for b in pairs)
    )


def front_of_order(shop, order):
    """By trying every period for every job."""
    breaks = combinations_with_replacement(range(horizon(shop)), len(order))
    pairs = filter(None, (figures(shop, order, periods) for periods in breaks))
    return front_of_pairs(pair for pair in pairs if pair[0] <= shop.latest_end)


def indices(*values):
    return np.array(values, np.int32)
