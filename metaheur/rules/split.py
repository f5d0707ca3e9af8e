"""Next-fit and split under the shop rules. `metaheur.split` has the recurrence.

The cost c(i, k, s) of k jobs in one period now comes from the labels of `metaheur.rules.timing`,
and each label of the last job gives a makespan.

Where set-ups carry over, that cost also depends on whether the job before those k has run since the
last reset. So F(i, s) has two states: `_CARRIED` if it has, and `_FRESH` if not. New values are
carried, and at each reset they become fresh.
"""

from typing import Any

from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.rules.arrays import RuleArrays, clock, entry_row
from metaheur.rules.timing import (
    MOST_VIOLATION,
    QUICK,
    THOROUGH,
    cheapest_label,
    extend,
    set_stride,
    time_schedule,
)
from metaheur.shop import NEVER, Records, Shop

_FRESH, _CARRIED = 0, 1


def next_fit(shop: Shop, schedule: Records) -> tuple[int, int]:
    """The general form of `metaheur.split.next_fit`. Jobs wait only where the makespan stays.

    A schedule that breaks a rule has a makespan of `MOST_VIOLATION` and more. Jobs for which no
    period is left get the number after the last.
    """
    rules = shop.rules
    index = 0
    count = 0
    left_over = 0
    end = 0
    family = 0
    last_period = -1
    for entry in schedule:
        job = rules.jobs[entry.job]
        if entry.period > index:
            index = entry.period
            count = 0
        while index < len(rules.periods):
            period = rules.periods[index]
            setup = rules.setups[entry_row(period, last_period, family), job.family]
            ready = (end if count else period.origin) + setup
            end = max(ready, job.release) + job.length
            if end <= period.limit and count < period.capacity:
                break
            index += 1
            count = 0
        entry.period = last_period = index
        family = job.family
        count += 1
        left_over += job.length if index == len(rules.periods) else 0
    if left_over:
        return 2 * MOST_VIOLATION + left_over, 0
    return time_schedule(rules, schedule, end, QUICK)


def split(shop: Shop, schedule: Records, table: Any) -> int:
    """The general form of `metaheur.split.split`.

    `table.costs[state, i]` is F(i, s) for the next s, and `table.costs[2 + state, i]` is the period
    in which the last of those i jobs then runs.
    """
    rules = shop.rules
    costs = table.costs
    jobs = len(schedule)
    found = 0
    last = rules.periods[len(table.partial) - 2]
    for placed in range(jobs):
        costs[_FRESH, placed] = NEVER if placed else 0
        costs[_CARRIED, placed] = NEVER
    costs[2 + _FRESH, 0] = -1
    for index in range(len(table.partial) - 1):
        period = rules.periods[index]
        for placed in range(jobs if period.reset == index else 0):
            if costs[_CARRIED, placed] < costs[_FRESH, placed]:
                costs[_FRESH, placed] = costs[_CARRIED, placed]
                costs[2 + _FRESH, placed] = costs[2 + _CARRIED, placed]
            costs[_CARRIED, placed] = NEVER
        work_left = 0
        # Downward, so that each F(i, s) is read before it becomes F(i, s + 1).
        for placed in range(jobs - 1, -1, -1):
            work_left += rules.jobs[schedule[placed].job].length
            if period.origin + work_left > last.limit:
                break
            for state in range(2):
                if costs[state, placed] < NEVER:
                    found = _fill_period(rules, schedule, table, index, placed, state, found)
    if found:
        # On a coarse grid the cheapest end is known only roughly.
        table.front[found - 1, 4] = last.limit
    return found


@inlined
def _fill_period(
    rules: RuleArrays,
    schedule: Records,
    table: Any,
    index: int,
    placed: int,
    state: int,
    found: int,
) -> int:
    """Try the next 1, 2, ... jobs after the first `placed` in the period `index`.

    Returns how many rows of `table.front` are in use, which were `found`.
    """
    costs = table.costs
    labels = rules.labels
    slot = rules.slots[0]
    period = rules.periods[index]
    exhaustive = period.exhaustive != 0
    before = costs[2 + state, placed]
    row = entry_row(period, before, rules.jobs[schedule[placed - 1].job].family)
    first = 0
    stop = 1
    labels[0].end = period.origin
    labels[0].cost = costs[state, placed]
    for done in range(placed + 1, min(placed + period.capacity, len(schedule)) + 1):
        slot.job = schedule[done - 1].job
        job = rules.jobs[slot.job]
        slot.setup = rules.setups[row, job.family]
        row = job.family
        slot.latest = min(period.limit, job.deadline)
        slot.anchor = min(job.target, slot.latest) - job.length
        slot.low = max(labels[first].end + slot.setup, job.release) + 1
        slot.high = slot.anchor + 1 if job.alpha > 0 else -1
        slot.high = slot.latest - job.length if exhaustive else slot.high
        set_stride(rules, slot, THOROUGH)
        first, stop = stop, extend(rules, period, slot, first, stop, exhaustive)
        if first == stop:
            break
        cost = labels[cheapest_label(labels, first, stop)].cost
        if done < len(schedule) and cost < costs[_CARRIED, done]:
            costs[_CARRIED, done] = cost
            costs[2 + _CARRIED, done] = index
            table.sizes[done, index] = done - placed
            table.previous[done, index] = before
        for label in range(first, stop if done == len(schedule) else first):
            end = labels[label].end
            makespan = clock(rules, period, end)
            point = (makespan, labels[label].cost, index, done - placed, end, before)
            found = _add_point(table.front, found, point)
    return found


def backtrack(shop: Shop, table: Any, point: int, schedule: Records) -> tuple[int, int]:
    """The general form of `metaheur.split.backtrack`. It also sets the starts."""
    row = table.front[point]
    period = row[2]
    first = len(schedule) - row[3]
    before = row[5]
    for position in range(len(schedule) - 1, -1, -1):
        if position < first:
            period = before
            before = table.previous[first, period]
            first -= table.sizes[first, period]
        schedule[position].period = period
    return time_schedule(shop.rules, schedule, row[4], THOROUGH)


@inlined
def _add_point(front: Ints, found: int, row: tuple[int, ...]) -> int:
    """Merge `row` into the first `found` rows of `front`, and return their new number.

    If there is no room, the last row gives way.
    """
    after = found
    while after and front[after - 1, 0] > row[0]:
        after -= 1
    if after and front[after - 1, 1] <= row[1]:
        return found
    place = after - (after == len(front) or (after > 0 and front[after - 1, 0] == row[0]))
    while after < found and front[after, 1] >= row[1]:
        after += 1
    kept = min(found - after, len(front) - place - 1)
    for step in range(kept):
        offset = kept - 1 - step if place == after else step
        for column in range(len(row)):
            front[place + 1 + offset, column] = front[after + offset, column]
    for column in range(len(row)):
        front[place, column] = row[column]
    return place + 1 + kept
