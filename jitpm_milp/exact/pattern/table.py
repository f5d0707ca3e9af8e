"""A lower bound on what the rest of a period can add to a column's reduced cost.

The table is indexed by (jobs placed, load, last job). It forgets which other jobs were placed, so
a job may come back, but never straight away and never where a swap of neighbours would win. Loads
lie on a grid of cells; within a cell every figure is the most optimistic one.
"""

from typing import NamedTuple

from jitpm_milp.exact.pattern.jobs import NEVER, Jobs, least_cost, swap_wins
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean


class Period(NamedTuple):
    """One period to price, with its own copy of the jobs that may run in it.

    A column needs `least_count` to `capacity` jobs, and a load from `least_load` to `room`. From
    load `steps[0, i]` on it pays the surcharge `steps[1, i]`, for the first `step_count` steps.
    """

    jobs: Jobs
    duals: Ints
    size: int
    start: int
    least_load: int
    room: int
    least_count: int
    capacity: int
    steps: Ints
    step_count: int


class Table(NamedTuple):
    """`rest[placed * counted, cell, last job]`, and room to compute it.

    A cell is `grain` ticks wide. Without `counted` the limit on jobs is left out. At most `rounds`
    successors are tried for each entry; the next best then stands in for all others.
    """

    rest: Ints
    grain: int
    counted: int
    rounds: int
    values: Ints
    leaders: Ints
    steps: Ints
    strides: Ints
    bans: Ints
    banned_at: Ints


@inlined
def closing_value(period: Period, count: int, first: int, last: int) -> int:
    """The least surcharge for ending with `count` jobs and a load from `first` to `last`."""
    if count < period.least_count or last < period.least_load:
        return NEVER
    load, value = max(first, period.least_load), 0
    for step in range(period.step_count):
        if period.steps[0, step] <= load:
            value = period.steps[1, step]
    return value


@lean
def fill_table(period: Period, table: Table, flag: Ints) -> None:
    shortest, longest = period.room + 1, 0
    for job in range(period.size):
        length = period.jobs.lengths[job]
        shortest, longest = min(shortest, length), max(longest, length)
        table.strides[job], table.banned_at[job] = length // table.grain, -1
    for cell in range(period.room // table.grain, shortest // table.grain - 1, -1):
        if raised(flag):
            return
        first = cell * table.grain
        price_steps(period, table, cell)
        most = min(period.capacity, (first + table.grain - 1) // shortest)
        for placed in range(most, 0, -1):
            # Loads that so many jobs cannot have are never looked up.
            if placed * longest >= first or not table.counted:
                _fill_row(period, table, placed, cell, shortest, longest)
            if not table.counted:
                break


@lean
def price_steps(period: Period, table: Table, cell: int) -> None:
    """What each job adds to the reduced cost, if it starts within `cell`."""
    for job in range(period.size):
        first = cell * table.grain + period.jobs.lengths[job]
        last = min(first + table.grain - 1, period.room)
        cost = least_cost(period.jobs, job, period.start + first, period.start + last)
        table.steps[job] = cost - period.duals[job] if first <= period.room else NEVER


@lean
def _fill_row(
    period: Period, table: Table, placed: int, cell: int, shortest: int, longest: int
) -> None:
    size, first = period.size, cell * table.grain
    count = placed if table.counted else period.capacity
    ending = closing_value(period, count, first, first + table.grain - 1)
    row, values, leaders = table.rest[placed * table.counted, cell], table.values, table.leaders
    for job in range(size):
        row[job] = ending
    if table.counted and placed == period.capacity:
        return
    lowest, highest = 0, period.room // table.grain
    if table.counted:
        lowest = (placed + 1) * shortest // table.grain
        highest = min(highest, (placed + 1) * longest // table.grain)
    following = table.rest[(placed + 1) * table.counted]
    count = 0
    for job in range(size):
        if table.steps[job] < NEVER:
            near = cell + table.strides[job]
            rest = following[near, job] if lowest <= near <= highest else NEVER
            if table.grain > 1 and lowest <= near + 1 <= highest:
                rest = min(rest, following[near + 1, job])
            if rest < NEVER and table.steps[job] + rest < ending:
                # The best successors so far, in order; `ending` is what the next must beat.
                place, count = min(count, table.rounds), min(count + 1, table.rounds + 1)
                while place and values[place - 1] > table.steps[job] + rest:
                    values[place], leaders[place] = values[place - 1], leaders[place - 1]
                    place -= 1
                values[place], leaders[place] = table.steps[job] + rest, job
                ending = values[table.rounds] if count > table.rounds else ending
    for turn in range(count):
        best, value = leaders[turn], values[turn]
        if turn == table.rounds:
            for job in range(size):
                row[job] = min(row[job], value)
            return
        bans = table.bans[best % len(table.bans)]
        if table.banned_at[best % len(table.bans)] != cell * size + best:
            table.banned_at[best % len(table.bans)] = cell * size + best
            for job in range(size):
                banned = swap_wins(period.jobs, job, best, period.start + first, table.grain - 1)
                bans[job] = NEVER if banned else -NEVER
            bans[best] = NEVER
        for job in range(size):
            row[job] = min(row[job], max(value, bans[job]))


@inlined
def rest_of(table: Table, placed: int, load: int, job: int) -> int:
    """Pruning rule: no way to go on after `job` adds less than this."""
    cell = load if table.grain == 1 else load // table.grain
    return table.rest[placed * table.counted, cell, job]  # type: ignore[no-any-return]
