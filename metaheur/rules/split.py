"""Next-fit and split under the shop rules. `metaheur.split` has the recurrence.

The cost c(i, k, s) of k jobs in one period now comes from the labels of `metaheur.rules.timing`,
and each label of the last job gives a makespan.
"""

from typing import Any

from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.rules.arrays import clock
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
    for entry in schedule:
        job = rules.jobs[entry.job]
        if entry.period > index:
            index = entry.period
            count = 0
        while index < len(rules.periods):
            period = rules.periods[index]
            ready = end + rules.setups[family, job.family]
            ready = ready if count else period.origin + rules.setups[period.family, job.family]
            end = max(ready, job.release) + job.length
            if end <= period.limit and count < shop.capacity:
                break
            index += 1
            count = 0
        entry.period = index
        family = job.family
        count += 1
        left_over += job.length if index == len(rules.periods) else 0
    if left_over:
        return 2 * MOST_VIOLATION + left_over, 0
    return time_schedule(rules, schedule, end, QUICK)


def split(shop: Shop, schedule: Records, table: Any) -> int:
    """The general form of `metaheur.split.split`. `table.costs[0, i]` is F(i, s) for the next s."""
    rules = shop.rules
    costs = table.costs[0]
    jobs = len(schedule)
    found = 0
    labels = rules.labels
    slot = rules.slots[0]
    last = rules.periods[len(table.partial) - 2]
    for placed in range(jobs):
        costs[placed] = NEVER if placed else 0
    for index in range(len(table.partial) - 1):
        period = rules.periods[index]
        work_left = 0
        exhaustive = period.exhaustive != 0
        for placed in range(jobs):
            table.sizes[placed, index + 1] = 0
        # Downward, so that each F(i, s) is read before it becomes F(i, s + 1).
        for placed in range(jobs - 1, -1, -1):
            work_left += rules.jobs[schedule[placed].job].length
            if period.origin + work_left > last.limit:
                break
            first = 0
            stop = 1
            family = period.family
            labels[0].end = period.origin
            labels[0].cost = costs[placed]
            most = min(shop.capacity, jobs - placed) if costs[placed] < NEVER else 0
            for size in range(1, most + 1):
                slot.job = schedule[placed + size - 1].job
                job = rules.jobs[slot.job]
                slot.setup = rules.setups[family, job.family]
                family = job.family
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
                if placed + size < jobs and cost < costs[placed + size]:
                    costs[placed + size] = cost
                    table.sizes[placed + size, index + 1] = size
                for label in range(first, stop if placed + size == jobs else first):
                    end = labels[label].end
                    cost = labels[label].cost
                    row = (clock(rules, period, end), cost, index, size, end)
                    found = _add_point(table.front, found, row)
    if found:
        # On a coarse grid the cheapest end is known only roughly.
        table.front[found - 1, 4] = last.limit
    return found


def finish(shop: Shop, row: Ints, schedule: Records) -> tuple[int, int]:
    """The general form of `metaheur.split._finish`. It sets the starts, to end by `row[4]`."""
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
