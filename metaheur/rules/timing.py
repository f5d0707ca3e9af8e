"""When the jobs of one period start, given their order: the timing problem.

Without waiting, each job starts once its set-up is done and it is released. With waiting, a dynamic
program over labels (end, cost) chooses the starts. If job k ends at t, its least cost so far is

    G(k, t) = cost(k, t) + min G(k - 1, u),

over the ends u after which job k starts at t - length without waiting, or, if that start is on the
grid of waits, over all u that leave time for its set-up.

In an exhaustive search every label is kept, and the result is optimal. Otherwise a label is dropped
if an earlier one is no dearer, and a job waits at most until it is on time. That is exact where the
step is one tick. With a longer step it can miss a wait that puts a later job off the grid. Wide
windows of starts are searched on a coarse grid first, and then on finer ones around the best.

All functions work on the jobs in `rules.slots`, and leave their starts there.
"""

from typing import Any

from metaheur.lean import inlined, lean
from metaheur.rules.arrays import RuleArrays, clock, entry_row, next_wait
from metaheur.shop import NEVER, Records, Shop, job_cost

QUICK, THOROUGH = 12, 256
"""How many waits of a job are tried in one pass: by a move, and for a schedule of the archive."""

MOST_VIOLATION = NEVER >> 3
"""Above every makespan, and so far under `NEVER` that a few can be added to that."""


@lean
def time_period(
    rules: RuleArrays, period: Any, row: int, count: int, limit: int, cutoff: int, width: int
) -> tuple[int, int, int]:
    """Time the first `count` slots in `period`, at the least cost that ends by `limit`.

    Returns the cost, the end in working time, and the sum of the ticks by which deadlines are
    missed. If one is missed no job waits, and if `limit` is, the end is the earliest. A cost of
    `cutoff` or more may be only a lower bound.
    `row` is the row of set-up times for the first job, and `width` is `QUICK` or `THOROUGH`.
    """
    end = period.origin
    cost = 0
    lateness = 0
    for position in range(count):
        slot = rules.slots[position]
        job = rules.jobs[slot.job]
        slot.setup = rules.setups[row, job.family]
        row = job.family
        slot.start = max(end + slot.setup, job.release)
        end = slot.start + job.length
        cost += job_cost(job, clock(rules, period, end)) + rules.setup_cost * slot.setup
        lateness = min(lateness + max(0, end - job.deadline), MOST_VIOLATION)
    if rules.step and lateness == 0:
        exhaustive = width == THOROUGH and period.exhaustive != 0
        bound = _set_windows(rules, period, count, max(limit, end), exhaustive)
        if bound >= cutoff:
            return bound, end, 0
        coarse = bound < cost
        while coarse:
            cost, end, coarse = _choose_waits(rules, period, count, width, exhaustive)
    return cost, end, lateness


@inlined
def _set_windows(rules: RuleArrays, period: Any, count: int, limit: int, exhaustive: bool) -> int:
    """Set the starts for which each job may usefully wait. Returns a lower bound on the cost.

    A job need not wait for a start so early that it and all later jobs would still be early.
    """
    bound = 0
    latest = limit
    ideal = NEVER
    margin = rules.step * (1 + (period.last > period.first)) - 1
    for position in range(count - 1, -1, -1):
        slot = rules.slots[position]
        job = rules.jobs[slot.job]
        earliest = slot.start + job.length
        latest = min(latest, job.deadline)
        best = max(earliest, min(job.target, latest)) if job.alpha >= 0 else earliest
        gains = job.alpha > 0 and earliest <= job.target
        if not (gains and job.target < latest):
            bound += job_cost(job, clock(rules, period, best))
        ideal = min(ideal, best)
        slot.latest = latest
        slot.low = max(slot.start + 1, ideal - job.length - margin)
        slot.high = min(job.target + 1, latest) - job.length if gains else -1
        if exhaustive:
            slot.low = slot.start + 1
            slot.high = latest - job.length
        slot.anchor = best - job.length
        ideal -= job.length + slot.setup
        latest -= job.length + slot.setup
    return bound


@inlined
def _choose_waits(
    rules: RuleArrays, period: Any, count: int, width: int, exhaustive: bool
) -> tuple[int, int, bool]:
    """One pass of the dynamic program. Returns the cost, the end, and whether to refine it."""
    labels = rules.labels
    first = 0
    stop = 1
    coarse = False
    labels[0].end = period.origin
    labels[0].cost = 0
    for position in range(count):
        coarse |= set_stride(rules, rules.slots[position], width)
        first, stop = stop, extend(rules, period, rules.slots[position], first, stop, exhaustive)
    label = cheapest_label(labels, first, stop)
    cost = labels[label].cost
    end = labels[label].end
    for position in range(count - 1, -1, -1):
        slot = rules.slots[position]
        slot.start = labels[label].end - rules.jobs[slot.job].length
        label = labels[label].parent
        if slot.stride > rules.step:
            slot.anchor = slot.start
            slot.low = max(slot.low, slot.start - slot.stride)
            slot.high = min(slot.high, slot.start + slot.stride)
    return cost, end, coarse


@inlined
def set_stride(rules: RuleArrays, slot: Any, width: int) -> bool:
    """Space the slot's waits so that about `width` cover its window.

    Returns whether that leaves any out.
    """
    slot.stride = rules.step
    if not rules.step or slot.high - slot.low <= width * rules.step:
        return False
    slot.stride *= 1 + (slot.high - slot.low) // (width * rules.step)
    slot.low -= (slot.low - slot.anchor + rules.step - 1) % slot.stride
    return True


@lean
def extend(
    rules: RuleArrays, period: Any, slot: Any, first: int, stop: int, exhaustive: bool
) -> int:
    """Extend the labels `first` to `stop` by the job of `slot`. Labels rise in their ends.

    The new labels follow from `stop` on. Returns where they stop, which is `stop` if there is none.
    """
    labels = rules.labels
    job = rules.jobs[slot.job]
    most = NEVER
    source = first
    best = -1
    free = stop
    least = NEVER
    wait = next_wait(rules, period, slot.low) if rules.step and slot.low <= slot.high else NEVER
    while source < stop or wait < NEVER:
        ready = max(labels[source].end + slot.setup, job.release) if source < stop else NEVER
        start = min(ready, wait)
        parent = source if ready <= wait else best
        if ready <= wait:
            best = source if best < 0 or labels[source].cost < labels[best].cost else best
            source += 1
        elif wait < min(slot.high, period.limit):
            wait = next_wait(rules, period, wait + slot.stride - rules.step + 1)
        else:
            wait = NEVER
        if start + job.length > slot.latest:
            break
        if parent < 0:
            continue
        cost = labels[parent].cost + job_cost(job, clock(rules, period, start + job.length))
        full = (free - stop + 1) * len(rules.slots) > len(labels)
        replaces = free > stop and (full or labels[free - 1].end == start + job.length)
        if cost < least or (exhaustive and not full and cost < (most if replaces else NEVER)):
            free += not replaces
            label = labels[free - 1]
            least = min(least, cost)
            most = cost
            label.end = start + job.length
            label.cost = cost
            label.parent = parent
    return free


@inlined
def cheapest_label(labels: Records, first: int, stop: int) -> int:
    """The earliest of the labels `first` to `stop` that have the least cost."""
    best = first
    for label in range(first + 1, stop):
        best = label if labels[label].cost < labels[best].cost else best
    return best


@inlined
def time_schedule(rules: RuleArrays, schedule: Records, limit: int, width: int) -> tuple[int, int]:
    """Set the starts of `schedule`, at the least cost that ends by the working time `limit`.

    Returns its makespan and its cost. If it breaks a rule, the makespan is `MOST_VIOLATION` plus
    the ticks by which jobs pass their deadlines and periods.
    """
    first = total = makespan = violation = 0
    while first < len(schedule):
        count = 0
        period = rules.periods[schedule[first].period]
        while first + count < len(schedule):
            if schedule[first + count].period != schedule[first].period:
                break
            rules.slots[count].job = schedule[first + count].job
            count += 1
        bound = min(limit, period.limit)
        row = _row_at(rules, schedule, first, period)
        cost, end, lateness = time_period(rules, period, row, count, bound, NEVER, width)
        for position in range(count):
            schedule[first + position].start = rules.slots[position].start
        violation = min(violation + lateness + max(0, end - period.limit), MOST_VIOLATION)
        first += count
        total += cost
        makespan = clock(rules, period, end)
    return MOST_VIOLATION + violation if violation else makespan, total


@inlined
def _row_at(rules: RuleArrays, schedule: Records, first: int, period: Any) -> int:
    """The row of set-up times with which `period` starts, after the `first` jobs of `schedule`."""
    if first == 0:
        return int(period.setup_row)
    before = schedule[first - 1]
    return entry_row(period, before.period, rules.jobs[before.job].family)


def first_row(shop: Shop, schedule: Records, first: int, index: int) -> int:
    """The general form of `metaheur.evaluation.first_row`."""
    periods = shop.rules.periods
    return _row_at(shop.rules, schedule, first, periods[min(index, len(periods) - 1)])


def run_period(shop: Shop, schedule: Records, first: int, index: int) -> tuple[int, int, int, bool]:
    """The general form of `metaheur.evaluation.run_period`. A job waits for its given start."""
    rules = shop.rules
    period = rules.periods[min(index, len(rules.periods) - 1)]
    stop = first
    end = period.origin
    row = _row_at(rules, schedule, first, period)
    cost = 0
    late = False
    while stop < len(schedule) and schedule[stop].period == index:
        job = rules.jobs[schedule[stop].job]
        start = max(end + rules.setups[row, job.family], job.release, schedule[stop].start)
        schedule[stop].start = start
        end = start + job.length
        row = job.family
        cost += job_cost(job, clock(rules, period, end))
        stop += 1
        late |= end > job.deadline
    is_overfull = end > period.limit or stop - first > period.capacity
    infeasible = late or is_overfull or index >= len(rules.periods)
    return stop, cost, clock(rules, period, end) if stop > first else 0, infeasible
