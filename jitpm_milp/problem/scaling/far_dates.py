"""Closes the long, empty time before a far-off date, so that solvers need not list its periods.

Between two neighbouring dates of an instance the calendar repeats, and every job's cost is linear.
So the jobs of a period in the middle can move by whole cycles, towards the side where they cost no
more, into an empty period just like theirs. With `n` jobs, there is one within `n + 1` cycles of
either date. Moving later could raise the makespan, so the middle is closed only where it lies
before the last release date, or where no job pays for earliness any more.

Where set-ups carry over, jobs must keep their order. A run of them can still move by whole cycles,
for as long as an empty cycle stays between it and the next run: any maintenance that lay between
the two then still does. Runs that meet move on together, so each job needs up to three cycles.

In a plant this holds on each machine, since no job need move to another.
"""

import math
from dataclasses import replace
from itertools import islice, pairwise

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.availability import period_at
from jitpm_milp.problem.calendar.shop_calendar import ShopCalendar
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, applies, assumes
from jitpm_milp.problem.data.instance import Instance

LEAST_CYCLES_TO_CLOSE = 100
"""A shorter middle adds few periods to a solver's list, so the instance is left as it is."""


@assumes(SEPARATE_MACHINES)
def without_idle_time(instance: Instance) -> Instance:
    """A copy with the same front and more closed time, or else `instance` itself.

    Every schedule of the copy is one of `instance` too, with other numbers for its periods.
    """
    if not instance.rules or not applies(without_idle_time, instance.rules):
        return instance
    if not any(closed := list(map(_idle_time, instance.by_machine))):
        return instance
    if not instance.machines:
        return replace(instance, closed=[*instance.closed, *closed[0]])
    pairs = zip(instance.machines, closed, strict=True)
    return replace(instance, machines=[replace(m, closed=[*m.closed, *own]) for m, own in pairs])


def _idle_time(instance: Instance) -> list[Span]:
    """The spans that can be closed on one machine."""
    whole = instance.whole
    calendar = ShopCalendar(whole.shifts, whole.closed, whole.maintenance, instance.jobs_may_pause)
    if calendar.cycle == 1:
        return []
    last_release = max(0, *whole.release_dates)
    settled = max([last_release, *(due for _, due, alpha, _ in whole.jobs if alpha > 0)])
    dates = (*(job[1] for job in whole.jobs), *whole.release_dates, *filter(None, whole.deadlines))
    edges = (edge for *ends, every in calendar.spans if not every for edge in ends if edge)
    times = sorted(t for t in {0, settled, *edges, *(d for d in dates if d < settled)} if t >= 0)
    gaps = (gap for gap in pairwise(times) if gap[1] <= last_release or gap[0] >= settled)
    middles = filter(None, (_middle(instance, calendar, *gap) for gap in gaps))
    return [Span(*map(whole.exact_time, middle)) for middle in middles]


def on_original(schedule: Schedule, original: Instance) -> Schedule:
    """A schedule of the copy from `without_idle_time`, at the same times in `original`."""
    if schedule.instance is original:
        return schedule
    periods = periods_by_clock(schedule, original)
    starts = schedule.exact_starts
    return Schedule.from_order(original, schedule.order, periods, starts, schedule.machine_numbers)


def periods_by_clock(schedule: Schedule, original: Instance) -> list[int]:
    """For each job of a copy's `schedule`, the period of `original` at its start; 0 if none."""
    parts = zip(schedule.by_machine, original.by_machine, strict=True)
    return [period_at(own, start) or 0 for part, own in parts for start in part.exact_starts]


def _middle(
    instance: Instance, calendar: ShopCalendar, first: int, last: int
) -> tuple[int, int] | None:
    """The part of the time from `first` to `last` that can be closed, if it is long."""
    whole = instance.whole
    jobs = len(instance.jobs)
    cycle = math.lcm(calendar.cycle, whole.wait_step or 1)
    margin = (jobs + 2) * cycle  # the `n + 1` cycles of the argument above, and one to spare
    if "setups_carry_over" in instance.rules:
        margin *= 3
    if last - first < 2 * margin + LEAST_CYCLES_TO_CLOSE * cycle:
        return None
    # The closed time must begin and end where periods do, or it would make new ones.
    sample = list(calendar.stretches(first + margin, first + margin + 2 * calendar.cycle + 1))
    begin = next((start for start, _, opens in islice(sample, 1, None) if opens), None)
    if begin is None:
        # All of this time is one period. Unless jobs wait, they stay near a release or its start.
        if len(sample) < 2 or whole.wait_step:
            return None
        setups = whole.longest_setup
        work = sum(job[0] + setups for job in whole.jobs)
        margin += cycle * (work // (sample[1][1] - sample[1][0]))
        begin = first + margin
    cycles = (last - margin - begin) // cycle
    return (begin, begin + cycles * cycle) if cycles > 0 else None
