"""First schedules, and how short a schedule can be."""

from collections.abc import Iterator

import numpy as np

from metaheur.shop import Indices, Shop, horizon


def least_makespan_bound(shop: Shop) -> int:
    """No schedule ends earlier, by the work, by the number of jobs, and by the long jobs."""
    lengths, room = np.sort(shop.jobs["length"]), shop.period_length
    work, long_jobs = int(lengths.sum()), lengths[2 * lengths > room]
    before = max(-(-work // room), -(-len(lengths) // shop.capacity), len(long_jobs)) - 1
    left = max(1, len(lengths) - before * shop.capacity)
    last = max(work - before * room, int(lengths[:left].sum()))
    if len(long_jobs) > before:
        last = max(last, int(long_jobs[0]))
    return before * shop.cycle + last


def jobs_a_period(shop: Shop) -> float:
    """How many jobs share a period in a short schedule."""
    return len(shop.jobs) / -(-least_makespan_bound(shop) // shop.cycle)


def first_orders(shop: Shop) -> Iterator[Indices]:
    """By due date; then those that suit a schedule where all jobs are early, or all late."""
    length, due, early, late = (shop.jobs[name] for name in ("length", "due", "early", "late"))
    for keys in ((-late / length, due), (due, early / length), (due, -late / length)):
        yield np.lexsort(keys).astype(np.int32)


def paced_fit(shop: Shop, order: Indices, pace: float) -> Indices:
    """Next-fit, but no job goes before the period that holds `pace` times its due date."""
    jobs = shop.jobs[order]
    wanted = np.where(jobs["early"] > 0, pace * (jobs["due"] - 1) // shop.cycle, 0)
    earliest = np.clip(wanted, 0, horizon(shop) - 1).astype(np.int64)
    periods, period, load, count = [], 0, 0, 0
    for length, first in zip(jobs["length"].tolist(), earliest.tolist(), strict=True):
        if first > period or count == shop.capacity or load + length > shop.period_length:
            period, load, count = max(period + 1, first), 0, 0
        load, count = load + length, count + 1
        periods.append(period)
    return np.array(periods, np.int32)
