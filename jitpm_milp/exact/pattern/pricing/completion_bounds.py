"""Completion bounds for pricing, by state-space relaxation (Christofides, Mingozzi and Toth 1981).

`B(k, w, i)` bounds what the rest of a slot can add to the priced cost of a column that has `k`
jobs, has the load `w` and ends with job `i`. With `c_j(w)` the cost of job `j` at the load `w`,

    B(k, w, i) = min(surcharge(w),  min over j of  c_j(w + p_j) - pi_j + B(k + 1, w + p_j, j)).

The state forgets the other jobs of the column, so a job may come back. But `j` is never `i`, nor a
job that would be better before `i`, as in Tanaka, Fujikuma and Araki (2009).

Invariant: loads lie on a grid of cells, and each entry holds for every load in its cell.
"""

from typing import Any, NamedTuple

from jitpm_milp.exact.pattern.jobs import INFINITY, cost_at, least_cost
from jitpm_milp.exact.pattern.pricing.dominance import interchange_wins
from jitpm_milp.exact.pattern.pricing.subproblem import Subproblem, ending_cost
from jitpm_milp.problem.data.assumptions import BACK_TO_BACK, assumes
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean


class CompletionBounds(NamedTuple):
    """The table of `B`, and room to compute it.

    Attributes
    ----------
    bounds
        [k * counted, cell, i]: the bound `B(k, w, i)` for every load `w` in the cell.
    grain
        The width of a cell, in ticks.
    counted
        1, or 0 if the table leaves out `k`, and with it the limits on the number of jobs.
    successors
        So many of the best `j` are tried for each entry. The next best stands in for all others.
    best_values, best_jobs
        Those successors for the row at hand, best first.
    arc_costs
        [j]: `c_j - pi_j` if it starts in the cell at hand.
    scratch
        Room for one number for each job.
    bans, banned_at
        A cache of rows [i], which are `INFINITY` where a successor may not follow `i`, and for each
        row the cell and the successor that it belongs to.
    """

    bounds: Ints
    grain: int
    counted: int
    successors: int
    best_values: Ints
    best_jobs: Ints
    arc_costs: Ints
    scratch: Ints
    bans: Ints
    banned_at: Ints


@assumes(BACK_TO_BACK.on_each_machine)
def fill_bounds(sub: Subproblem, rules: Any, table: CompletionBounds) -> None:
    """Fill `table` for one slot, from its end backwards, unless the work is stopped.

    The assumption covers all of pricing without `ShopRules`, `interchange_wins` included.
    """
    room, start, strides = sub.limits["room"], sub.limits["start"], table.scratch
    shortest, longest = room + 1, 0
    for job in range(sub.size):
        length = sub.jobs.lengths[job]
        shortest, longest = min(shortest, length), max(longest, length)
        strides[job], table.banned_at[job] = length // table.grain, -1
    for cell in range(room // table.grain, shortest // table.grain - 1, -1):
        if raised(sub.flag):
            return
        load = cell * table.grain
        for job in range(sub.size):
            first = load + sub.jobs.lengths[job]
            last = min(first + table.grain - 1, room)
            cost = least_cost(sub.jobs, job, start + first, start + last)
            table.arc_costs[job] = cost - sub.duals[job] if first <= room else INFINITY
        most = min(sub.limits["capacity"], (load + table.grain - 1) // shortest)
        for placed in range(most, 0, -1):
            # Loads that so many jobs cannot have are never looked up.
            if placed * longest >= load or not table.counted:
                _fill_row(sub, table, placed, cell, shortest, longest)
            if not table.counted:
                break


@lean
def _fill_row(
    sub: Subproblem, table: CompletionBounds, placed: int, cell: int, shortest: int, longest: int
) -> None:
    """Set `B(placed, cell, i)` for all `i`, given the lengths of the shortest and longest job."""
    size, load, capacity = sub.size, cell * table.grain, sub.limits["capacity"]
    to_beat = ending_cost(sub, placed if table.counted else capacity, load, load + table.grain - 1)
    row, values = table.bounds[placed * table.counted, cell], table.best_values
    for job in range(size):
        row[job] = to_beat
    if table.counted and placed == capacity:
        return
    lowest, highest = 0, sub.limits["room"] // table.grain
    if table.counted:
        lowest = (placed + 1) * shortest // table.grain
        highest = min(highest, (placed + 1) * longest // table.grain)
    following, count = table.bounds[(placed + 1) * table.counted], 0
    for job in range(size):
        if table.arc_costs[job] < INFINITY:
            near = cell + table.scratch[job]
            rest = following[near, job] if lowest <= near <= highest else INFINITY
            if table.grain > 1 and lowest <= near + 1 <= highest:
                rest = min(rest, following[near + 1, job])
            if rest < INFINITY and table.arc_costs[job] + rest < to_beat:
                count = rank_successor(table, count, job, table.arc_costs[job] + rest)
                to_beat = values[table.successors] if count > table.successors else to_beat
    _follow(sub, table, row, cell, count)


@inlined
def _follow(sub: Subproblem, table: CompletionBounds, row: Ints, cell: int, count: int) -> None:
    """Give each job in `row` the best of the `count` ranked successors that may follow it.

    Who may not follow whom is kept for the cell's other rows.
    """
    size, load = sub.size, cell * table.grain
    for rank in range(count):
        successor, value = table.best_jobs[rank], table.best_values[rank]
        if rank == table.successors:
            for job in range(size):
                row[job] = min(row[job], value)
            return
        bans, time = table.bans[successor % len(table.bans)], sub.limits["start"] + load
        if table.banned_at[successor % len(table.bans)] != cell * size + successor:
            table.banned_at[successor % len(table.bans)] = cell * size + successor
            for job in range(size):
                banned = interchange_wins(sub.jobs, job, successor, time, table.grain - 1)
                bans[job] = INFINITY if banned else -INFINITY
            bans[successor] = INFINITY
        for job in range(size):
            row[job] = min(row[job], max(value, bans[job]))


@inlined
def rank_successor(table: CompletionBounds, count: int, job: int, value: int) -> int:
    """Insert `job` into the sorted list of the `count` best successors, and return its new size."""
    values, best, place = table.best_values, table.best_jobs, min(count, table.successors)
    while place and values[place - 1] > value:
        values[place], best[place] = values[place - 1], best[place - 1]
        place -= 1
    values[place], best[place] = value, job
    return min(count + 1, table.successors + 1)


@inlined
def completion_bound(table: CompletionBounds, placed: int, load: int, job: int) -> int:
    """Pruning rule: no way to go on after `job`, at this load, adds less than this."""
    cell = load if table.grain == 1 else load // table.grain
    return table.bounds[placed * table.counted, cell, job]  # type: ignore[no-any-return]


def relaxed_path(
    sub: Subproblem, rules: Any, table: CompletionBounds, usage: Ints, under: int
) -> int:
    """The table's own bound on the slot.

    If the bound is below `under`, the jobs of a greedy path through the table are added to `usage`.
    """
    jobs, start, capacity = sub.jobs, sub.limits["start"], sub.limits["capacity"]
    load, last, placed, bound = 0, -1, 0, ending_cost(sub, 0, 0, 0)
    while placed < capacity or not table.counted:
        count = placed if table.counted or not placed else capacity
        best, least = -1, ending_cost(sub, count, load, load)
        for job in range(sub.size):
            end = load + jobs.lengths[job]
            if end > sub.limits["room"] or job == last:
                continue
            rest = completion_bound(table, placed + 1, end, job)
            value = rest + cost_at(jobs, job, start + end) - sub.duals[job]
            if rest < INFINITY and value < least:  # noqa: SIM102
                if not (placed and interchange_wins(jobs, last, job, start + load, 0)):
                    best, least = job, value
        if not placed:
            bound = least
        if best < 0 or bound >= under:
            break
        usage[sub.names[best]] += 1
        load, last, placed = load + jobs.lengths[best], best, placed + 1
    return bound
