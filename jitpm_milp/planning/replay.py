"""How far the floor has come: the earlier plan, replayed up to the new start under the facts.

A job of which nothing is reported is taken to have started as planned, or as soon after as the
jobs before it let it, and to take the time that the orders now give. Nothing is assumed of the jobs
behind one that should have ended and has not, nor of the time since an order began out of turn.
Times are on the earlier plan's clock.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.planning.previous import Clocks, FollowedPlan
from jitpm_milp.problem.answers.changes import ordered_family
from jitpm_milp.problem.calendar.availability import (
    end_of_work,
    maintenance_between,
    periods_between,
    working_time_until,
)
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.facts import end_spread
from jitpm_milp.problem.data.instance import ClosedOrder, Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact


class MachineState(NamedTuple):
    """The machine since `moment`, with the meaning of the initial state of an `Instance`.

    `period` is the one in which it came about, or 0 for the earlier plan's own initial state, and
    `jobs` counts those of that period. `row` is that of the earlier plan's set-up times.
    """

    family: str | None
    setup_left: Fraction | None
    row: int | None
    moment: Fraction
    period: int
    jobs: int


class _Run(NamedTuple):
    """The working time at which a job's set-up begins, and those at which it starts and ends."""

    period: int
    begin: Fraction
    setup: Fraction
    start: Fraction
    end: Fraction


class Replay:
    """The floor at the start of `orders`, whose facts have been applied.

    Attributes
    ----------
    done, assumed
        The ids of the plan's jobs that have ended, and those of them for which no fact says so.
    running
        The id of the job on the machine, if there is one.
    rest
        The working time that it still needs, on the new clock; None if the plan cannot tell.
    behind
        The ids of the jobs that should have begun, and are only taken not to have.
    out_of_turn
        The id of the first order that began in another's place, if the facts show one.
    """

    def __init__(self, plan: FollowedPlan, orders: Instance, clocks: Clocks) -> None:
        self._plan = plan
        self._old = old = plan.schedule.instance
        self._orders = orders
        self._clocks = clocks
        self._floor = _with_past_stops(old, orders, clocks)
        self._now = self._worked(clocks.now)
        self._closed = {order.id: order for order in orders.closed_orders}
        self._end_spread = end_spread(orders) / clocks.factor
        left = None if old.initial_setup_left is None else exact(old.initial_setup_left)
        row = old.whole.initial_family
        self._state = MachineState(
            old.initial_family, left, row, Fraction(0), 0, old.initial_job_count
        )
        self.done: list[str] = []
        self.assumed: list[str] = []
        self.behind: list[str] = []
        self.running = self._stated_running()
        self.rest: Fraction | None = None
        departure = min(self._departures(), default=None)
        self._followed_until = departure[0] if departure else self._now
        self.out_of_turn = departure[1] if departure else None
        self._replay()

    def state(self) -> tuple[str | None, Fraction | None, int]:
        """The initial family, set-up left and job count that the new instance takes over."""
        state = self._state
        orders = self._orders
        now = self._clocks.now
        resume = end_of_work(orders, 0, 0) or 0
        # A maintenance that ends at a plan's start is past for that plan.
        stops = [*maintenance_between(self._floor, state.moment, now)]
        stops += maintenance_between(orders, 0, resume)
        is_maintained = any(end > 0 for _, end in stops)
        since = state.moment if state.period else end_of_work(self._floor, 0, 0) or 0
        is_waiting = not state.period and now <= since
        has_stopped = resume > 0 or self._now - self._worked(since) < now - since
        is_cut = has_stopped and not is_waiting and not orders.jobs_may_pause
        jobs = state.jobs if is_waiting or not (is_cut or is_maintained) else 0
        mode = orders.setups_carry_over
        if mode != "always" and (is_maintained or (is_cut and mode == "never")):
            return None, None, jobs
        left = state.setup_left and state.setup_left * self._clocks.factor
        return state.family, left, jobs

    def _replay(self) -> None:
        schedule = self._plan.schedule
        jobs = [self._old.jobs[index] for index in schedule.order]
        reported = [place for place, job in enumerate(jobs) if self._status(job) == "done"]
        last_done = max(reported, default=-1)
        is_following = True
        is_on_course = True
        for place, (job, start) in enumerate(zip(jobs, schedule.exact_starts, strict=True)):
            status = self._status(job)
            run = self._run(job, start) if is_following else None
            if status == "done":
                self._finish(job, run)
                is_on_course = True
            elif job.id == self.running:
                self.rest = self._rest(job, run)
                is_following = False
            elif run is None or (run.start >= self._now and job.status != "running"):
                if run and is_on_course and place > last_done and not self.out_of_turn:
                    self._set_up(job, run)
                is_following = False
                if start < self._clocks.now:
                    self._hold_up(job)
            elif status == "not started":
                is_on_course = False
            elif status == "cancelled" and self.out_of_turn and run.start >= self._followed_until:
                continue
            elif status == "cancelled" or (status is None and run.end <= self._followed_until):
                self._finish(job, run)
                is_on_course = True
            else:
                is_following = False
                is_due = run.end > self._now and not self.out_of_turn
                is_credible = is_due or self._has_advanced(job)
                if self.running is None and place > last_done and is_credible:
                    self.running = job.id
                    self.rest = self._rest(job, run)
                else:
                    self._hold_up(job)
        for order in self._unplanned():
            self._end(order.family, None, self._end_of(order, self._clocks.now))

    def _hold_up(self, job: Job) -> None:
        """Note that `job` has not begun on time, unless the orders say how far it is."""
        order = self._order(job)
        if order and self._status(job) in (None, "open") and order.remaining_time is None:
            self.behind.append(job.id)

    def _unplanned(self) -> list[ClosedOrder]:
        """The orders that the plan does not know, and that have an actual end."""
        known = {*self._old.index_of, *(order.id for order in self._old.closed_orders)}
        ended = (order for order in self._closed.values() if order.actual_end is not None)
        return [order for order in ended if order.id not in known]

    def _departures(self) -> Iterator[tuple[Fraction, str]]:
        """Each order that began out of turn, after the working time by which it had begun.

        It is not in the plan, or it began no later than an open job before it was due to.
        """
        for order in self._unplanned():
            if self._end_of(order, self._clocks.now) > 0:
                yield self._begun_by(order, Fraction(0)), order.id
        if self.running and self.running not in self._old.index_of:
            rush = self._orders.jobs[self._orders.index_of[self.running]]
            yield self._begun_by(rush, self._work_done(rush)), rush.id
        schedule = self._plan.schedule
        last_open = None
        for index, planned in zip(schedule.order, schedule.exact_starts, strict=True):
            job = self._old.jobs[index]
            status = self._status(job)
            if status == "done":
                begun = self._begun_by(self._closed[job.id], self._length(job))
            elif job.id == self.running and (own := self._order(job)):
                begun = self._begun_by(own, self._work_done(own))
            else:
                last_open = self._worked(planned) if status in (None, "open") else last_open
                continue
            if last_open is not None and begun <= last_open:
                yield begun, job.id

    def _begun_by(self, order: Job | ClosedOrder, work: Fraction) -> Fraction:
        """The latest working time at which `order` can have begun, if it has had so much `work`."""
        now = self._clocks.now
        if order.actual_start is not None:
            return self._worked(min(now, self._clocks.old(order.actual_start)))
        end = self._end_of(order, now) if isinstance(order, ClosedOrder) else now
        return max(Fraction(0), self._worked(min(now, end)) - work)

    def _work_done(self, order: Job) -> Fraction:
        """What the running `order` is known to have had."""
        full = order.full_time or order.processing_time
        return max(Fraction(0), exact(full) - exact(order.processing_time)) / self._clocks.factor

    def _end_of(self, order: ClosedOrder, likely: Fraction) -> Fraction:
        """When `order` ended. Where it tells only the day or nothing, the `likely` moment helps."""
        if order.actual_end is None:
            return likely
        end = self._clocks.old(order.actual_end)
        return min(max(end, likely), end + self._end_spread)

    def _status(self, job: Job) -> str | None:
        """What the orders say of a job of the plan. One that may not start yet has not."""
        if (order := self._order(job)) is None:
            return self._closed[job.id].status if job.id in self._closed else None
        if order.status != "running" and (order.release_date or order.fixed_start is not None):
            return "not started"
        return order.status

    def _order(self, job: Job) -> Job | None:
        index = self._orders.index_of.get(job.id)
        return None if index is None else self._orders.jobs[index]

    def _stated_running(self) -> str | None:
        """The job that the orders call running. Of several, it is the last due to start."""
        stated = [job.id for job in self._orders.jobs if job.status == "running"]
        begun = [row.job for row in self._plan.schedule if row.start <= self._clocks.now]
        likely = stated if len(stated) == 1 else [job for job in begun if job in stated]
        return likely[-1] if likely else None

    def _length(self, job: Job) -> Fraction:
        """What the job needed at the plan's start, by the time that the orders now give it."""
        order = self._order(job)
        held = self._plan.changes.fixed if self._plan.changes else ()
        # Results of format version 2 do not keep the whole time of a running job.
        is_cut = job.id in held and job.fixed_start is None and not job.release_date
        if order is None or is_cut:
            return exact(job.processing_time)
        whole = exact(order.full_time or order.processing_time) / self._clocks.factor
        growth = whole - exact(job.full_time or job.processing_time)
        return max(Fraction(0), exact(job.processing_time) + growth)

    def _has_advanced(self, job: Job) -> bool:
        """Whether the orders give a remaining time that shows work on `job` since the plan."""
        order = self._order(job)
        if order is None or order.remaining_time is None or order.full_time is None:
            return False
        is_new = exact(order.remaining_time) != exact(job.processing_time) * self._clocks.factor
        return is_new or job.status == "running"

    def _run(self, job: Job, planned: Fraction) -> _Run | None:
        """How `job` runs next; None if its period has not opened by now."""
        state = self._state
        floor = self._floor
        whole = self._old.whole
        family = whole.families[self._old.index_of[job.id]]
        length = self._length(job)
        # It was begun on the strength of its planned time.
        room = min(length, exact(job.processing_time))
        since = max(state.moment, planned)
        if job.status == "running" and planned >= self._clocks.now:
            return _Run(1, self._now, Fraction(0), self._now, self._now + length)
        for number, opening, closing in periods_between(floor, since, self._clocks.now):
            setups = whole.first_setup_times
            if state.row is not None and floor.keeps_setup(state.period, number):
                setups = whole.setup_times[state.row]
            setup = whole.exact_time(setups[family])
            begin = self._worked(max(opening, state.moment))
            start = max(begin + setup, self._worked(planned))
            jobs = state.jobs if number == max(1, state.period) else 0
            is_full = jobs >= (floor.max_jobs_per_period or math.inf)
            if not is_full and (closing is None or start + room <= self._worked(closing)):
                return _Run(number, begin, setup, start, start + length)
        return None

    def _finish(self, job: Job, run: _Run | None) -> None:
        """Let `job` end: when the orders say, or else as it runs, and now at the latest."""
        closed = self._closed.get(job.id, ClosedOrder(job.id, "open"))
        likely = self._moment(run.end) if run and run.end <= self._now else self._clocks.now
        end = self._end_of(closed, likely)
        order = self._order(job)
        family = order.family if order else ordered_family(job.family)
        self._end(family, self._old.whole.families[self._old.index_of[job.id]], end)
        if closed.status != "cancelled":
            self.done.append(job.id)
        if closed.status == "open":
            self.assumed.append(job.id)

    def _end(self, family: str | None, row: int | None, moment: Fraction) -> None:
        """Note that a job of `family` ended at `moment`, unless the plan began later."""
        if moment <= 0 < self._clocks.now or moment < 0:
            return
        state = self._state
        moment = min(moment, self._clocks.now)
        scale = self._floor.whole.time_scale
        work = math.ceil(self._worked(moment) * scale)
        period = self._floor.working_time.period_after(work - 1) if work else 0
        jobs = state.jobs if max(1, period) == max(1, state.period) else 0
        if moment >= state.moment:
            left = Fraction(0) if family is None else None
            self._state = MachineState(family, left, row, moment, period, jobs + 1)
        elif jobs or period == state.period:
            self._state = state._replace(jobs=jobs + 1)

    def _set_up(self, job: Job, run: _Run) -> None:
        """Note how far the set-up for `job` is, which is done as early as it can be."""
        state = self._state
        if not run.setup or (worked := self._now - run.begin) <= 0:
            return
        family = ordered_family(job.family)
        left = max(Fraction(0), run.setup - worked)
        worked = min(worked, run.setup)
        is_kept = self._floor.keeps_setup(state.period, run.period)
        if is_kept and state.setup_left and worked <= state.setup_left:
            family = state.family  # the set-up that was under way is finished first
            left = state.setup_left - worked
        jobs = state.jobs if run.period == max(1, state.period) else 0
        self._state = MachineState(family, left, None, self._clocks.now, run.period, jobs)

    def _rest(self, job: Job, run: _Run | None) -> Fraction | None:
        """What the running `job` still needs, on the new clock."""
        order = self._order(job)
        if order and order.remaining_time:
            return exact(order.remaining_time)
        start = run.start if run else self._now
        if order and order.actual_start is not None and job.status != "running":
            if (moment := self._clocks.old(order.actual_start)) < 0:
                return exact(order.processing_time)
            start = self._worked(moment)
        rest = self._length(job) - max(Fraction(0), self._now - start)
        return rest * self._clocks.factor if rest > 0 else None

    def _worked(self, moment: Fraction | int) -> Fraction:
        return working_time_until(self._floor, max(0, moment))

    def _moment(self, work: Fraction) -> Fraction:
        """When so much `work` was done."""
        scale = self._floor.whole.time_scale
        unit = math.ceil(work * scale) - 1
        if unit < 0:
            return Fraction(0)
        return (self._floor.working_time.start_after(unit) + work * scale - unit) / scale


def _with_past_stops(old: Instance, orders: Instance, clocks: Clocks) -> Instance:
    """`old` with the stops since its start that only `orders` know, such as a breakdown."""
    stops = {}
    for name in ("closed", "maintenance"):
        past = [
            Span(clocks.old(start), clocks.old(min(0, end)))
            for start, end, every in getattr(orders, name)
            if every is None and start < 0 < clocks.old(end)
        ]
        stops[name] = [*getattr(old, name), *past]
    with suppress(InputError):  # no working time at all
        return replace(old, closed=stops["closed"], maintenance=stops["maintenance"])
    return old
