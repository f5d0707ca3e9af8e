"""How far the solvers must look: no point of the front ends after the horizon.

Call a time *settled* if it is past every release date, and past every due date before which
earliness costs something. From then on, no job loses by ending sooner.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from jitpm_milp.problem.assumptions import EQUAL_PERIODS, SEPARATE_PERIODS, assumes
from jitpm_milp.problem.limits import MAX_PERIODS
from jitpm_milp.problem.shop_calendar import ShopCalendar
from jitpm_milp.problem.timeline import FOREVER, Stretch, Timeline


@assumes(EQUAL_PERIODS)
def enough_equal_periods(
    timeline: Timeline, lengths: Sequence[int], capacity: int, settled: int
) -> int:
    """How many periods the whole front needs, for jobs of these `lengths`.

    After `settled`, a period's first job can join the period before whenever it fits. So each
    period but the last is too full for its successor's first job: by count or by load.
    """
    work, room, by_load = sum(lengths), timeline.longest, 0
    if work > room:
        by_load = min(work // (room - max(lengths) + 1), 2 * (work // room) + 1)
    by_count = (len(lengths) - 1) // capacity
    return timeline.periods_before(settled) + min(len(lengths), by_count + by_load + 1)


class Demand(NamedTuple):
    """What the jobs ask of the machine, in ticks.

    Attributes
    ----------
    jobs, is_limited
        Their number, and whether the limit on jobs in a period is lower than that.
    work
        All their processing times, each with its longest set-up.
    settled
        The first settled time.
    idle_until
        Within a period, the machine has no reason to stand idle after this time.
    last_deadline
        No job may end later; `FOREVER` if some job has no deadline.
    """

    jobs: int
    is_limited: bool
    work: int
    settled: int
    idle_until: int
    last_deadline: int


@assumes(SEPARATE_PERIODS)
def periods_to_horizon(
    calendar: ShopCalendar, demand: Demand, at_least: int = 0
) -> tuple[list[list[Stretch]], bool]:
    """The periods that the whole front needs, and False if the list was cut at `MAX_PERIODS`.

    The list ends for one of these reasons, but not before it has `at_least` periods if there are
    so many.

    1. The calendar or the last deadline ends it.
    2. It has, after the settled time, one period for each job that is as long as any later one or
       holds all the work. One of them stays empty, and can take the jobs of any later period.
    3. One period has room for all the work after the settled time, and may take any number of jobs.
       The jobs of later periods can then be appended to it.
    4. The last period has no end, and has room for all the work after `idle_until`.
    """
    # Single closed times and stops only shorten periods. Single shifts can lengthen them.
    longest, unshifted = (
        c.longest_regular_period() for c in (calendar, calendar._replace(shifts=None))
    )
    last_shift = max((end for _, end, every in calendar.shifts or () if not every), default=0)
    last_single = max((end for _, end, every in calendar.spans if not every), default=-1)
    periods: list[list[Stretch]] = []
    n_longest: list[int] = []
    for number, (start, end, opens) in enumerate(calendar.stretches()):
        if opens and periods and periods[-1][0][0] >= demand.settled:
            heapq.heappush(n_longest, sum(b - a for a, b in periods[-1]))
            if len(n_longest) > demand.jobs:
                heapq.heappop(n_longest)
        is_last_wanted = len(periods) + opens >= at_least
        needed = min(demand.work, unshifted if start <= last_shift else longest)
        has_spare = opens and len(n_longest) == demand.jobs and n_longest[0] >= needed
        if len(periods) >= max(1, at_least) and (has_spare or start >= demand.last_deadline):
            break
        if number > MAX_PERIODS:
            return periods, False
        if opens:
            periods.append([])
            settled_work = idle_work = 0
        cut = max(start + 1, demand.last_deadline) if is_last_wanted else FOREVER
        if is_last_wanted and not demand.is_limited:
            cut = min(cut, max(start, demand.settled) + demand.work - settled_work)
        if end == FOREVER or (longest == FOREVER and start > last_single):
            cut = min(cut, max(start + 1, max(start, demand.idle_until) + demand.work - idle_work))
        periods[-1].append((start, min(end, cut)))
        if cut <= end:
            break
        settled_work += max(0, end - max(start, demand.settled))
        idle_work += max(0, end - max(start, demand.idle_until))
    return periods, True
