"""How far the solvers must look: no point of the front ends after the horizon.

Call a time *settled* if it is past every release date, and past every due date before which
earliness costs something. From then on, no job loses by ending sooner.

In a plant each machine has a horizon of its own, for all the jobs that can run on it. The reasons
below move jobs only within that machine, and hold for any subset of them.
"""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from jitpm_milp.problem.calendar.shop_calendar import ShopCalendar
from jitpm_milp.problem.calendar.timeline import FOREVER, Stretch, Timeline
from jitpm_milp.problem.data.assumptions import (
    ENDLESS_PERIODS,
    EQUAL_PERIODS,
    SEPARATE_MACHINES,
    assumes,
)
from jitpm_milp.problem.limits import MAX_PERIODS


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


@assumes(ENDLESS_PERIODS)
def list_scheduling_bound(lengths: Sequence[int], machines: int) -> int:
    """Pruning rule: on identical machines, no job starts after the mean load without it.

    If it did, it could move to the end of another machine, and end sooner there (Graham 1966). So
    no job may pay for earliness, and no limit on jobs may bind.
    """
    return (sum(lengths) - max(lengths)) // machines + max(lengths)


class Demand(NamedTuple):
    """What the jobs ask of the machine, in ticks.

    Attributes
    ----------
    jobs, is_limited
        Their number, and whether the limit on jobs in a period is lower than that.
    work, longest_job
        The sum and the greatest of their processing times, each with its longest set-up.
    settled
        The first settled time.
    overdue
        A job that ends after this time would cost no more at any earlier time.
    last_release, last_deadline
        The latter is `FOREVER` if some job has no deadline.
    wait_step, wait_offset
        The step is 0 if no job gains by waiting.
    has_initial_state
        Whether the first period starts with a set-up, or has had jobs already.
    carries_over
        Whether a set-up can carry over from one period to the next.
    """

    jobs: int
    is_limited: bool
    work: int
    longest_job: int
    settled: int
    overdue: int
    last_release: int
    last_deadline: int
    wait_step: int
    wait_offset: int
    has_initial_state: bool
    carries_over: bool


@assumes(SEPARATE_MACHINES)
def periods_to_horizon(
    calendar: ShopCalendar, demand: Demand, at_least: int = 0
) -> tuple[list[list[Stretch]], bool]:
    """The periods that the whole front needs, and False if they are too many or too late.

    The list ends for one of these reasons, but not before it has `at_least` periods if there are
    so many.

    1. The calendar or the last deadline ends it.
    2. It has, after the settled time, one `spare_length` period for each job.
    3. The last period has no end, and has room for all the work after the `last_idle_time`.
    4. A period has such room and may take any number of jobs, so the jobs of later periods can be
       appended to it. They lose nothing by that if it starts when the time is settled, or if it
       lasts until they are overdue.
    5. It has three cycles for each job, once the time is settled and the calendar only repeats. If
       the machine stood empty for two cycles, all later jobs could run one cycle sooner, with the
       same set-ups. This ends the list where set-ups carry over and no period is long enough for 2.
    """
    # Single closed times and stops only shorten periods. Single shifts can lengthen them.
    longest = calendar.longest_regular_period()
    without_shifts = calendar._replace(shifts=None).longest_regular_period()
    last_shift = max((end for _, end, every in calendar.shifts or () if not every), default=0)
    last_single = max((end for _, end, every in calendar.spans if not every), default=-1)
    steps_repeat = max(demand.settled, last_single) + math.lcm(calendar.cycle, demand.wait_step)
    last_start = max(demand.settled, last_single + 1) + (3 * demand.jobs + 3) * calendar.cycle
    last_start = min(last_start, demand.last_deadline)
    periods: list[list[Stretch]] = []
    n_longest: list[int] = []
    for number, (start, end, opens) in enumerate(calendar.stretches()):
        # A first period with a state of its own cannot stand in for a later one.
        if (
            opens
            and len(periods) > demand.has_initial_state
            and periods[-1][0][0] >= demand.settled
        ):
            heapq.heappush(n_longest, sum(b - a for a, b in periods[-1]))
            if len(n_longest) > demand.jobs:
                heapq.heappop(n_longest)
        needed = spare_length(demand, without_shifts if start <= last_shift else longest)
        has_spare = opens and len(n_longest) == demand.jobs and n_longest[0] >= needed
        is_past = start >= (last_start if opens else demand.last_deadline)
        if len(periods) >= max(1, at_least) and (has_spare or is_past):
            break
        if number > MAX_PERIODS:
            return periods, False
        if opens:
            periods.append([])
            is_settled, work_left = start >= demand.settled, demand.work
            idle_until = start if is_settled else FOREVER
        if idle_until == FOREVER:
            idle_until = last_idle_time(demand, (start, end), steps_repeat)
        work_done = max(start, idle_until) + work_left
        cut = demand.last_deadline if len(periods) >= at_least else FOREVER
        if last_single < FOREVER and (
            end == FOREVER or (longest == FOREVER and start > last_single)
        ):
            cut = min(cut, work_done)
        elif len(periods) >= at_least and not demand.is_limited:
            cut = min(cut, work_done if is_settled else max(work_done, demand.overdue))
        if min(cut, end) >= FOREVER:
            periods[-1].append((start, min(start + demand.work, FOREVER)))
            return periods, False
        periods[-1].append((start, min(end, max(start + 1, cut))))
        if cut <= end:
            break
        work_left = max(0, min(work_left, work_done - end))
    else:
        return periods, last_single < FOREVER
    return periods, True


def spare_length(demand: Demand, longest: int) -> int:
    """Pruning rule: with one settled period of this length for each job, no later one is needed.

    No later period is longer than `longest`. Where each period starts afresh, one of the spare
    ones stays empty, and can take the jobs of any later period.

    Where set-ups carry over, let `x(k)` spare periods lie wholly before the `k`-th job that runs in
    settled time, with `x(0) = -1`. Take the last `k` at which `x(k) - k` is least. If the last job
    lies past all spare periods, that `k` is not the last job's. The jobs after it can then go, in
    their order, into one spare period each, and all end sooner. A spare period must hold any job
    with any set-up, since one may now follow a maintenance, or come from an early period that is
    longer than all later ones.
    """
    return demand.longest_job if demand.carries_over else min(demand.work, longest)


def last_idle_time(demand: Demand, stretch: Stretch, steps_repeat: int) -> int:
    """After this time the machine has no reason to stand idle; `FOREVER` if `stretch` cannot tell.

    Without waiting it is the last release. With waiting it is the period's first step at a settled
    time. If there has been none by the time `steps_repeat`, there will be none.
    """
    if not demand.wait_step:
        return demand.last_release
    start, end = stretch
    settled = max(start, demand.settled)
    step = settled + (demand.wait_offset - settled) % demand.wait_step
    return step if step < end else start if start > steps_repeat else FOREVER
