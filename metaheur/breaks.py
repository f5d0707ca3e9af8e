"""Two ways to cut an order of jobs into periods: next-fit and split."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.jit import Ints
from metaheur.lean import inlined, lean
from metaheur.shop import NEVER, Indices, Shop, horizon, job_cost


class SplitTable(NamedTuple):
    """Room for `split`.

    Attributes
    ----------
    costs
        [jobs placed, s]: their least cost within the first s periods. Only a period's worth of
        rows is live at a time, so rows are reused in a ring.
    sizes
        [jobs placed, s]: how many of them then share period s - 1.
    run
        [s]: the cost so far of the run of jobs being tried in period s.
    front
        One row a point of the order's front: makespan, cost, and jobs in the last period.
    """

    costs: Ints
    sizes: NDArray[np.uint16]
    run: Ints
    front: Ints


def split_work(shop: Shop) -> int:
    """About how many job costs one `split` works out."""
    mean_length = float(shop.jobs["length"].mean())
    run = min(shop.capacity, int(shop.period_length / mean_length) + 1)
    return len(shop.jobs) * (horizon(shop) + 16) * run


def split_bytes(shop: Shop) -> int:
    """The size of a `SplitTable`."""
    return (horizon(shop) + 1) * (2 * (len(shop.jobs) + 1) + 8 * 4 * (shop.capacity + 1))


def split_table(shop: Shop) -> SplitTable:
    columns = horizon(shop) + 1
    return SplitTable(
        costs=np.empty((shop.capacity + 1, columns), np.int64),
        sizes=np.empty((len(shop.jobs) + 1, columns), np.uint16),
        run=np.empty(columns, np.int64),
        front=np.empty((columns * shop.capacity, 3), np.int64),
    )


@lean
def next_fit(shop: Shop, order: Indices, periods: Indices) -> tuple[int, int]:
    """Open a period only when the next job does not fit. Returns makespan and cost."""
    period = load = count = cost = 0
    for place in range(len(order)):
        job = shop.jobs[order[place]]
        full = (count == shop.capacity) | (load + job.length > shop.period_length)
        period += full
        load = job.length + (0 if full else load)
        count = 1 + (0 if full else count)
        periods[place] = period
        cost += job_cost(job, period * shop.cycle + load)
    return period * shop.cycle + load, cost


@lean
def split(shop: Shop, order: Indices, table: SplitTable) -> int:
    """Find the best period breaks of `order` for every makespan up to the latest end.

    Returns how many rows of `table.front` it filled, rising in makespan. `trace` gives their
    periods.
    """
    costs, rows, columns = table.costs, len(table.costs), len(table.run)
    for row in range(rows):
        for column in range(columns):
            costs[row, column] = NEVER if row else 0
    for placed in range(len(order)):
        earliest = _allow_waiting(costs[placed % rows], table.sizes[placed])
        _try_runs(shop, order, table, placed, earliest)
        # The last rows stay, since every last period starts from one of them.
        if placed + rows < len(order):
            for column in range(columns):
                costs[placed % rows, column] = NEVER
    return _collect_front(shop, order, table)


@lean
def trace(shop: Shop, table: SplitTable, point: int, periods: Indices) -> None:
    """Write the period of each place in the order, for one row of the front that `split` found."""
    period, size = (table.front[point, 0] - 1) // shop.cycle, table.front[point, 2]
    placed = len(periods)
    while placed > 0:
        for place in range(placed - size, placed):
            periods[place] = period
        placed -= size
        size = np.int64(table.sizes[placed, period])
        period -= 1


@inlined
def _allow_waiting(costs: Ints, sizes: NDArray[np.uint16]) -> int:
    """Leave a period empty where that is no dearer. Returns the fewest periods that will do."""
    earliest = 0
    while earliest < len(costs) and costs[earliest] >= NEVER // 2:
        earliest += 1
    least = NEVER
    for column in range(earliest, len(costs)):
        sizes[column] = sizes[column] if costs[column] < least else 0
        least = min(least, costs[column])
        costs[column] = least
    return earliest


@inlined
def _try_runs(shop: Shop, order: Indices, table: SplitTable, placed: int, earliest: int) -> None:
    """Try each run of jobs that follows the first `placed`, in every period at once."""
    rows, load = len(table.costs), 0
    run = table.run[earliest:-1]
    before = table.costs[placed % rows][earliest:]
    for step in range(len(run)):
        run[step] = before[step]
    for size in range(1, min(shop.capacity, len(order) - placed - 1) + 1):
        job = shop.jobs[order[placed + size - 1]]
        load += job.length
        if load > shop.period_length:
            break
        costs = table.costs[(placed + size) % rows][earliest + 1 :]
        sizes = table.sizes[placed + size][earliest + 1 :]
        lateness, early, late = earliest * shop.cycle + load - job.due, -job.early, job.late
        for step in range(len(run)):
            cost = run[step] + lateness * (late if lateness > 0 else early)
            run[step] = cost
            if cost < costs[step]:
                costs[step], sizes[step] = cost, size
            lateness += shop.cycle


@inlined
def _collect_front(shop: Shop, order: Indices, table: SplitTable) -> int:
    """Try each last period and each run to end in it, in the order of their makespans."""
    jobs, found, least = len(order), 0, NEVER // 2
    for period in range(len(table.run) - 1):
        start, load = period * shop.cycle, 0
        for size in range(1, min(shop.capacity, jobs) + 1):
            load += shop.jobs[order[jobs - size]].length
            if load > shop.period_length or start + load > shop.latest_end:
                break
            cost, end = table.costs[(jobs - size) % len(table.costs), period], start
            if cost >= NEVER // 2:
                continue
            for place in range(jobs - size, jobs):
                end += shop.jobs[order[place]].length
                cost += job_cost(shop.jobs[order[place]], end)
            if cost < least:
                least = cost
                row = table.front[found]
                row[0], row[1], row[2] = end, cost, size
                found += 1
    return found
