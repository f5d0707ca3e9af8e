"""Two ways to cut a given order of jobs into periods: next-fit and split.

Split is the dynamic program of Beasley (1983) and Prins (2004) for cutting a giant tour into
routes. With F(i, s) the least cost of the first i jobs within the first s periods, and c(i, k, s)
the cost of the k jobs after the first i when they run in period s,

    F(0, s) = 0,    F(i, s + 1) = min(F(i, s), min over k of F(i - k, s) + c(i - k, k, s)),

where k runs over the numbers of jobs that fit in period s. Each choice of a last period and of the
jobs in it gives one makespan, so one pass finds the whole front of the order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.cost import earliness_tardiness
from metaheur.jit import Ints
from metaheur.lean import inlined, unless_rules
from metaheur.rules import split as general
from metaheur.rules.timing import THOROUGH
from metaheur.shop import NEVER, Indices, Records, Shop, horizon, job_cost

_WORK_A_LABEL = 6
"""A label under rules takes about as long as so many plain job costs."""
_POINTS_BY_WAITING = 4_000
"""More rows for the front under rules, where one last period can end at many times."""
_LABELS_AN_EVALUATION = 256
"""So many labels take about the time that the budget counts as one evaluation."""


class SplitTable(NamedTuple):
    """The arrays that `split` fills.

    Attributes
    ----------
    costs
        [i, s]: F(i, s). Only a period's worth of rows is live at a time, so they form a ring.
    sizes
        [i, s]: the k that gives F(i, s), or 0 if period s - 1 stays empty. Under rules it is the k
        of the first i jobs if they end in period s.
    previous
        Under rules, [i, s]: the period of the job before those k.
    partial
        [s]: F(i, s) plus the cost of the jobs after the first i that have been tried in period s.
    front
        [point, 6]: makespan, cost, last period, and the number of jobs in that period. Under rules
        also the working time by which they end, and the period of the job before them.
    evaluations
        What one `backtrack` should count as; 0 unless it has waits to choose.
    """

    costs: Ints
    sizes: NDArray[np.uint16]
    previous: Indices
    partial: Ints
    front: Ints
    evaluations: int


def split_size(shop: Shop) -> tuple[int, int]:
    """About how many job costs one `split` works out, and the bytes of its table."""
    jobs = len(shop.jobs)
    periods = horizon(shop)
    longest = shop.timeline.lengths.max()
    run = min(shop.capacity, int(longest / shop.jobs["length"].mean()) + 1)
    work = jobs * (periods + 16) * run
    size = (periods + 1) * 2 * (jobs + 1)
    if shop.rules is not None:
        work = min(work, jobs * (1 + (periods - 1) * run)) * _WORK_A_LABEL * (1 + _waits(shop))
        size *= 3
    return work, size + (periods + 1) * 48 * (shop.capacity + 1)


def split_table(shop: Shop) -> SplitTable:
    """A table for splitting any order of the shop's jobs."""
    columns = horizon(shop) + 1
    plain = shop.rules is None
    return SplitTable(
        costs=np.empty((shop.capacity + 1, columns) if plain else (4, len(shop.jobs)), np.int64),
        sizes=np.empty((len(shop.jobs) + 1, columns), np.uint16),
        previous=np.empty((0 if plain else len(shop.jobs) + 1, columns), np.int32),
        partial=np.empty(columns, np.int64),
        front=np.empty(
            (columns * shop.capacity + (0 if plain else _POINTS_BY_WAITING), 6), np.int64
        ),
        evaluations=len(shop.jobs) * _waits(shop) // _LABELS_AN_EVALUATION,
    )


def _waits(shop: Shop) -> int:
    """About how many waits are tried for each job."""
    if shop.rules is None or not shop.rules.step:
        return 0
    return int(min(THOROUGH, shop.timeline.lengths.max() // shop.rules.step))


@unless_rules(general.next_fit)
def next_fit(shop: Shop, schedule: Records) -> tuple[int, int]:
    """Set the periods of `schedule`, opening one only when the next job does not fit.

    No job goes before the period that `schedule` gives it at first. Returns makespan and cost.
    """
    period = load = count = cost = 0
    for entry in schedule:
        job = shop.jobs[entry.job]
        full = (count == shop.capacity) | (load + job.length > shop.timeline.lengths[period])
        opens = full | (entry.period > period)
        period = entry.period = max(period + full, entry.period)
        while job.length > shop.timeline.lengths[period]:
            period = entry.period = period + 1
        load = job.length + (0 if opens else load)
        count = 1 + (0 if opens else count)
        cost += job_cost(job, shop.timeline.starts[period] + load)
    return shop.timeline.starts[period] + load, cost


@unless_rules(general.split)
def split(shop: Shop, schedule: Records, table: SplitTable) -> int:
    """Find the best periods for the order of `schedule`, for every makespan up to the latest end.

    Returns how many rows of `table.front` it filled, rising in makespan. `backtrack` gives their
    schedules.
    """
    costs = table.costs
    rows = len(table.costs)
    columns = len(table.partial)
    for row in range(rows):
        for column in range(columns):
            costs[row, column] = NEVER if row else 0
    for placed in range(len(schedule)):
        earliest = _allow_empty_periods(costs[placed % rows], table.sizes[placed])
        _extend(shop, schedule, table, placed, earliest)
        # The last rows stay, since every last period starts from one of them.
        for column in range(columns if placed + rows < len(schedule) else 0):
            costs[placed % rows, column] = NEVER
    return _collect_front(shop, schedule, table)


@unless_rules(general.backtrack)
def backtrack(shop: Shop, table: SplitTable, point: int, schedule: Records) -> tuple[int, int]:
    """Make `schedule` that of one row of `table.front`. Returns makespan and cost."""
    period = table.front[point, 2]
    size = table.front[point, 3]
    placed = len(schedule)
    while placed > 0:
        for position in range(placed - size, placed):
            schedule[position].period = period
        placed -= size
        size = np.int64(table.sizes[placed, period])
        period -= 1
    return table.front[point, 0], table.front[point, 1]


@inlined
def _allow_empty_periods(costs: Ints, sizes: NDArray[np.uint16]) -> int:
    """Apply F(i, s + 1) <= F(i, s) to one row. Returns the least s at which F(i, s) is finite."""
    earliest = 0
    least = NEVER
    while earliest < len(costs) and costs[earliest] >= NEVER // 2:
        earliest += 1
    for column in range(earliest, len(costs)):
        sizes[column] = sizes[column] if costs[column] < least else 0
        least = costs[column] = min(least, costs[column])
    return earliest


@inlined
def _extend(shop: Shop, schedule: Records, table: SplitTable, placed: int, earliest: int) -> None:
    """Try the next 1, 2, ... jobs after the first `placed`, in all periods from `earliest`."""
    rows = len(table.costs)
    load = 0
    partial = table.partial[earliest:-1]
    starts, lengths = shop.timeline.starts[earliest:], shop.timeline.lengths[earliest:]
    before = table.costs[placed % rows][earliest:]
    longest = 0
    for period in range(len(partial)):
        partial[period] = before[period]
        longest = max(longest, lengths[period])
    for size in range(1, min(shop.capacity, len(schedule) - placed - 1) + 1):
        job = shop.jobs[schedule[placed + size - 1].job]
        load += job.length
        if load > longest:
            break
        costs = table.costs[(placed + size) % rows][earliest + 1 :]
        sizes = table.sizes[placed + size][earliest + 1 :]
        lateness = load - job.due
        alpha = job.alpha
        beta = job.beta
        for period in range(len(partial)):
            cost = partial[period] + earliness_tardiness(starts[period] + lateness, alpha, beta)
            partial[period] = cost
            if (cost < costs[period]) & (load <= lengths[period]):
                costs[period] = cost
                sizes[period] = size


@inlined
def _collect_front(shop: Shop, schedule: Records, table: SplitTable) -> int:
    """Try each last period and each number of jobs in it, in the order of their makespans."""
    jobs = len(schedule)
    found = 0
    least = NEVER // 2
    for period in range(len(table.partial) - 1):
        start = shop.timeline.starts[period]
        load = 0
        for size in range(1, min(shop.capacity, jobs) + 1):
            load += shop.jobs[schedule[jobs - size].job].length
            if load > shop.timeline.lengths[period] or start + load > shop.latest_end:
                break
            cost = table.costs[(jobs - size) % len(table.costs), period]
            end = start
            if cost >= NEVER // 2:
                continue
            for position in range(jobs - size, jobs):
                end += shop.jobs[schedule[position].job].length
                cost += job_cost(shop.jobs[schedule[position].job], end)
            if cost < least:
                row = table.front[found]
                least = cost
                found += 1
                row[0], row[1], row[2], row[3] = end, cost, period, size
    return found
