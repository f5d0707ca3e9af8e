"""A lower bound on the makespan and a first schedule, both at once and for any rules."""

from bisect import bisect_left, insort
from statistics import fmean

from jitpm_milp.problem.calendar.timeline import FOREVER
from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, LINKED_BY_FAMILY, applies, assumes
from jitpm_milp.problem.scaling.ticks import Plan, Ticks


def makespan_bound(ticks: Ticks) -> int:
    """No schedule ends before this. It is `FOREVER` if there is none for lack of periods."""
    rules = (counting_bound, release_bound)
    return max((rule(ticks) for rule in rules if applies(rule, ticks.rules)), default=1)


@assumes(LINKED_BY_FAMILY)
def counting_bound(ticks: Ticks) -> int:
    """Pruning rule: the last period takes the work, and the jobs, that the others cannot hold.

    Each job brings at least its least set-up, and no two jobs of over half the longest period
    share one. Returns `FOREVER` if the periods run out.
    """
    timeline, longest = ticks.timeline, ticks.usable(ticks.timeline.longest)
    rows = (ticks.setups[row] for row in {ticks.fresh_row, ticks.initial_row, *ticks.families})
    least_setups = [min(column) for column in zip(*rows, strict=True)]
    work = ticks.least_loads[-1] + sum(least_setups[family] for family in ticks.families)
    jobs, long_jobs = ticks.jobs, sum(2 * length > longest for length in ticks.lengths)
    for period in range(ticks.periods):
        room = ticks.usable(timeline.length(period))
        places = min(ticks.capacity_of(period), bisect_left(ticks.least_loads, room + 1) - 1)
        if work <= room and jobs <= places and long_jobs <= period + 1:
            load = max(work, ticks.least_loads[max(1, jobs)])
            return timeline.time_at(period, load)
        work, jobs = work - room, jobs - places
    return FOREVER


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


@assumes(LINKED_BY_FAMILY)
def earliest_due_date(ticks: Ticks) -> Plan | None:
    """A first schedule by next fit, with the jobs in order of their due dates within their windows.

    Returns None if a job misses its deadline, or the periods run out.
    """
    timeline, windows = ticks.timeline, zip(ticks.release_dates, ticks.deadlines, strict=True)
    dates = [min(max(due, a), b) for due, (a, b) in zip(ticks.due_dates, windows, strict=True)]
    order, periods = sorted(range(ticks.jobs), key=dates.__getitem__), []
    period = load = count = 0
    row = ticks.initial_row
    for job in order:
        while True:
            start = max(
                load + ticks.setups[row][ticks.families[job]],
                timeline.load_at(period, ticks.release_dates[job]),
            )
            end = start + ticks.lengths[job]
            if count < ticks.capacity_of(period) and end <= timeline.length(period):
                break
            if (period := period + 1) == ticks.periods:
                return None
            load = count = 0
            row = ticks.setup_row(period, period - 1, row)
        load = end
        count += 1
        row = ticks.families[job]
        if timeline.time_at(period, load) > ticks.deadlines[job]:
            return None
        periods.append(period)
    return Plan(tuple(order), tuple(periods))
