"""How far one machine has come: its earlier plan, replayed up to the new start under the facts.

A job of which nothing is reported is taken to have started as planned, or as soon after as the
jobs before it let it, and to take the time that the orders now give. Nothing is assumed of the jobs
behind one that should have ended and has not, nor of the time since an order began out of turn.
Times are on the earlier plan's clock.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.planning.previous import Clocks, FollowedPlan
from jitpm_milp.planning.reported import Reported
from jitpm_milp.problem.answers.changes import ordered_family
from jitpm_milp.problem.calendar.availability import (
    end_of_work,
    maintenance_between,
    periods_between,
)
from jitpm_milp.problem.data.instance import ClosedOrder, Instance, Job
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
    """The machine `floor` at the start of `orders`, whose facts have been applied.

    Attributes
    ----------
    reported
        What the orders say of the plan's jobs.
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

    def __init__(
        self, plan: FollowedPlan, floor: Instance, orders: Instance, clocks: Clocks
    ) -> None:
        self._clocks = clocks
        self.reported = reported = Reported(plan, floor, orders, clocks)
        self._floor = floor
        self._old = old = plan.schedule.instance
        self._worked = reported.worked
        self._now = self._worked(clocks.now)
        left = None if old.initial_setup_left is None else exact(old.initial_setup_left)
        row = old.whole.initial_family
        self._state = MachineState(
            old.initial_family, left, row, Fraction(0), 0, old.initial_job_count
        )
        self.done: list[str] = []
        self.assumed: list[str] = []
        self.behind: list[str] = []
        self.running = reported.running
        self.rest: Fraction | None = None
        departure = min(reported.departures(), default=None)
        self._followed_until = departure[0] if departure else self._now
        self.out_of_turn = departure[1] if departure else None
        self._replay()

    @property
    def is_barred(self) -> bool:
        """Whether the running job is an order that can no longer use this machine."""
        name = self.running
        return bool(name and self.reported.order(name) and not self.reported.can_run(name))

    def state(self, orders: Instance) -> tuple[str | None, Fraction | None, int]:
        """The initial family, set-up left and job count that the machine has in the `orders`."""
        state = self._state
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
        """Go through the plan's jobs until one has not ended, and then through the facts alone."""
        reported = self.reported
        is_following = True
        has_skipped = False  # since the last job that ended
        for place, (job, start) in enumerate(reported.jobs):
            status = reported.status(job)
            run = self._run(job, start) if is_following else None
            may_be_next = place > reported.last_done and not self.out_of_turn
            if status == "done":
                self._finish(job, run)
                has_skipped = False
            elif job.id == self.running:
                self.rest = self._rest(job, run)
                is_following = False
            elif run is None or (run.start >= self._now and job.status != "running"):
                if run and may_be_next and not has_skipped:
                    self._set_up(job, run)
                is_following = False
                if start < self._clocks.now:
                    self._hold_up(job)
            elif status == "not started":
                if reported.has_begun(job):  # and was stopped, so the machine is set up for it
                    self._leave(job, self._moment(min(run.end, self._now)))
                has_skipped = True
            elif status == "cancelled" and self.out_of_turn and run.start >= self._followed_until:
                continue
            elif status == "cancelled" or (status is None and run.end <= self._followed_until):
                self._finish(job, run)
                has_skipped = False
            else:
                is_following = False
                is_due = may_be_next and run.end > self._now
                is_begun = place > reported.last_done and reported.has_advanced(job)
                if self.running is None and (is_due or is_begun):
                    self.running = job.id
                    self.rest = self._rest(job, run)
                else:
                    self._hold_up(job)
        for order in reported.unplanned():
            if order.actual_end is not None:
                self._end(order.family, None, reported.end_of(order, self._clocks.now))

    def _hold_up(self, job: Job) -> None:
        """Note that `job` has not begun on time, unless the orders say how far it is."""
        order = self.reported.order(job.id)
        if order and self.reported.status(job) in (None, "open") and order.remaining_time is None:
            self.behind.append(job.id)

    def _run(self, job: Job, planned: Fraction) -> _Run | None:
        """How `job` runs next; None if its period has not opened by now."""
        state = self._state
        floor = self._floor
        whole = self._old.whole
        family = whole.families[self._old.index_of[job.id]]
        length = self.reported.length(job)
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
        closed = self.reported.closed.get(job.id, ClosedOrder(job.id, "open"))
        likely = self._moment(run.end) if run and run.end <= self._now else self._clocks.now
        self._leave(job, self.reported.end_of(closed, likely))
        if closed.status != "cancelled":
            self.done.append(job.id)
        if closed.status == "open":
            self.assumed.append(job.id)

    def _leave(self, job: Job, moment: Fraction) -> None:
        """Note that a `job` of the plan left the machine at `moment`."""
        order = self.reported.order(job.id)
        family = order.family if order else ordered_family(job.family)
        self._end(family, self._old.whole.families[self._old.index_of[job.id]], moment)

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
        order = self.reported.order(job.id)
        if order and order.remaining_time:
            return exact(order.remaining_time)
        start = run.start if run else self._now
        if order and order.actual_start is not None and job.status != "running":
            if (moment := self._clocks.old(order.actual_start)) < 0:
                return exact(order.processing_time)
            start = self._worked(moment)
        rest = self.reported.length(job) - max(Fraction(0), self._now - start)
        return rest * self._clocks.factor if rest > 0 else None

    def _moment(self, work: Fraction) -> Fraction:
        """When so much `work` was done."""
        scale = self._floor.whole.time_scale
        unit = math.ceil(work * scale) - 1
        if unit < 0:
            return Fraction(0)
        return (self._floor.working_time.start_after(unit) + work * scale - unit) / scale
