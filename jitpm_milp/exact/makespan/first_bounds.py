"""A lower bound on the makespan and a first schedule, both at once and for any rules."""

from bisect import bisect_left, insort
from operator import add
from statistics import fmean
from typing import NamedTuple

import numpy as np

from jitpm_milp.problem.calendar.timeline import FOREVER
from jitpm_milp.problem.data.assumptions import (
    EQUAL_PERIODS,
    LINKED_BY_FAMILY,
    SEPARATE_MACHINES,
    applies,
    assumes,
)
from jitpm_milp.problem.scaling.ticks import Plan, Ticks


def makespan_bound(ticks: Ticks) -> int:
    """No schedule ends before this."""
    rules = (counting_bound, release_bound)
    return max((rule(ticks) for rule in rules if applies(rule, ticks.rules)), default=1)


@assumes(SEPARATE_MACHINES)
def counting_bound(ticks: Ticks) -> int:
    """Pruning rule: by the makespan, the slots have room for all the work and for all the jobs.

    Each job brings at least its least length and set-up, and no two jobs of over half the longest
    slot share one. Past the last slot, it is the first moment that the table of slots leaves out.
    """
    slots = ticks.slots
    work = sum(map(min, zip(*map(_least_works, ticks.by_machine), strict=True)))
    long_jobs = sum(2 * length > ticks.usable(slots.longest) for length in ticks.lengths)

    def has_room(makespan: int) -> bool:
        rooms = slots.rooms_by(makespan) // ticks.load_step * ticks.load_step
        fitting = np.searchsorted(ticks.least_loads, rooms, "right") - 1
        places = np.minimum(fitting, slots.table["capacity"][: len(rooms)]).sum()
        return sum(rooms.tolist()) >= work and int(places) >= ticks.jobs and len(rooms) >= long_jobs

    low = max(map(add, ticks.release_dates, ticks.lengths))
    makespans = range(low, int(slots.table["end"].max()) + 1)
    return ticks.next_end(low + bisect_left(makespans, True, key=has_room))


def _least_works(machine: Ticks) -> list[int]:
    """Each job's length on `machine`, with the least set-up that it can have there."""
    rows = {machine.fresh_row, machine.initial_row, *machine.families}
    setups = [min(column) for column in zip(*(machine.setups[row] for row in rows), strict=True)]
    return [p + setups[family] for p, family in zip(machine.lengths, machine.families, strict=True)]


@assumes(LINKED_BY_FAMILY)
def release_bound(ticks: Ticks) -> int:
    """Pruning rule: the makespan if jobs could be split at will and ran in order of release."""
    timeline, period, load = ticks.timeline, 0, 0
    for release, length in sorted(zip(ticks.release_dates, ticks.lengths, strict=True)):
        at = max(0, timeline.periods_before(release) - 1)
        period, load = max((period, load), (at, timeline.load_at(at, release)))
        load += length
        while load > timeline.length(period):
            period, load = period + 1, load - timeline.length(period)
            if period == ticks.periods:
                return FOREVER
    return timeline.time_at(period, load)


def first_plans(ticks: Ticks) -> tuple[Plan, ...]:
    """A schedule by a greedy rule. Under deadlines or set-ups, the rule may find none."""
    for rule in (best_fit, earliest_due_date):
        if applies(rule, ticks.rules) and (plan := rule(ticks)):
            return (plan,)
    return ()


@assumes(EQUAL_PERIODS)
def best_fit(ticks: Ticks) -> Plan:
    """A first schedule by best fit decreasing: each job, longest first, into the fullest period."""
    periods: list[list[int]] = []
    rooms: list[tuple[int, int]] = []
    for job in sorted(range(ticks.jobs), key=lambda job: -ticks.lengths[job]):
        place = bisect_left(rooms, (ticks.lengths[job], 0))
        if place == len(rooms):
            rooms.append((ticks.timeline.longest, len(periods)))
            periods.append([])
        room, period = rooms.pop(place)
        periods[period].append(job)
        if len(periods[period]) < ticks.capacity:
            insort(rooms, (room - ticks.lengths[job], period))
    periods.sort(key=lambda jobs: sum(ticks.lengths[job] for job in jobs))
    return plan_of_bins(ticks, periods)


def plan_of_bins(ticks: Ticks, bins: list[list[int]]) -> Plan:
    """One period for each list of jobs. The first goes last, and all else is by due date."""
    due = ticks.due_dates.__getitem__
    ordered = [*sorted(bins[1:], key=lambda jobs: fmean(map(due, jobs))), bins[0]]
    order = tuple(job for jobs in ordered for job in sorted(jobs, key=due))
    return Plan(order, tuple(period for period, jobs in enumerate(ordered) for _ in jobs))


class _Progress(NamedTuple):
    """A machine after its last job so far, with that job's `end` and its `row` of set-ups."""

    end: int
    period: int
    load: int
    jobs: int
    row: int


@assumes(SEPARATE_MACHINES)
def earliest_due_date(ticks: Ticks) -> Plan | None:
    """A first schedule by next fit, with the jobs in order of their due dates within their windows.

    Each takes the machine on which it ends first. Returns None if a job misses its deadline, or the
    periods run out.
    """
    windows = zip(ticks.due_dates, ticks.release_dates, ticks.deadlines, strict=True)
    dates = [min(max(due, release), deadline) for due, release, deadline in windows]
    states = [_Progress(0, 0, 0, 0, each.initial_row) for each in ticks.by_machine]
    placed = []
    for job in sorted(range(ticks.jobs), key=dates.__getitem__):
        options = map(_appended, ticks.by_machine, states, [job] * len(states))
        if not (possible := [(state, number) for number, state in enumerate(options) if state]):
            return None
        state, machine = min(possible)
        states[machine] = state
        placed.append((machine, state.period, job))
    machines, periods, order = zip(*sorted(placed, key=lambda row: row[0]), strict=True)
    return Plan(order, periods, (), machines if ticks.machines else ())


def _appended(machine: Ticks, state: _Progress, job: int) -> _Progress | None:
    """The state of `machine` once `job` has run there as soon as it can; None if it cannot."""
    timeline = machine.timeline
    _, first, load, count, row = state
    for period in range(first, machine.periods if machine.lengths[job] <= timeline.longest else 0):
        if period > first:
            load = count = 0
            row = machine.setup_row(period, period - 1, row)
        ready = load + machine.setups[row][machine.families[job]]
        load = max(ready, timeline.load_at(period, machine.release_dates[job]))
        load += machine.lengths[job]
        if count < machine.capacity_of(period) and load <= timeline.length(period):
            state = _Progress(
                timeline.time_at(period, load), period, load, count + 1, machine.families[job]
            )
            return state if state.end <= machine.deadlines[job] else None
    return None
