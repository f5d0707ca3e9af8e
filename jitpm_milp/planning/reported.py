"""What the orders report of an earlier plan's jobs. Times are on that plan's clock."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import time, timedelta
from fractions import Fraction
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.planning.previous import Clocks, FollowedPlan
from jitpm_milp.problem.calendar.availability import working_time_until
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.facts import running_on
from jitpm_milp.problem.data.instance import ClosedOrder, Instance, Job
from jitpm_milp.problem.data.per_machine import by_id, with_machine_rules
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact
from jitpm_milp.report.wording import MOST_NAMED


class Reported:
    """The facts in `orders`, which have been applied, beside one machine's part of the `plan`.

    Attributes
    ----------
    floor
        That machine in the plan's instance, with the stops since that only the orders know.
    jobs
        The plan's jobs in their order, each with its planned start.
    planned
        The same jobs by id.
    closed
        By id, the orders that are done or cancelled.
    last_done
        The place in `jobs` of the last one that is done, or -1.
    running
        The id of the job that is on the machine by the facts, if they tell.
    """

    def __init__(
        self, plan: FollowedPlan, floor: Instance, orders: Instance, clocks: Clocks
    ) -> None:
        self._plan = plan
        self._clocks = clocks
        schedule = plan.schedule
        self.floor = floor
        machine = floor.machine_id
        self._orders = by_id(orders).get(machine, orders)
        self._stated = [job.id for job in running_on(orders, orders.jobs).get(machine, ())]
        running = {job.id for job in orders.jobs if job.status == "running"}
        ended = {each.id for each in orders.closed_orders if each.machine not in (None, machine)}
        self._elsewhere = running.difference(self._stated) | ended
        jobs = (schedule.instance.jobs[index] for index in schedule.order)
        self.jobs = list(zip(jobs, schedule.exact_starts, strict=True))
        self.planned = {job.id: job for job, _ in self.jobs}
        self.closed = {order.id: order for order in orders.closed_orders}
        self._end_spread = _end_spread(orders) / clocks.factor
        done = (place for place, (job, _) in enumerate(self.jobs) if self.status(job) == "done")
        self.last_done = max(done, default=-1)
        self.running = self._running()

    def order(self, name: str) -> Job | None:
        """The open order with this id, with its times here, unless it runs on another machine."""
        index = self._orders.index_of.get(name)
        return None if index is None or name in self._elsewhere else self._orders.jobs[index]

    def can_run(self, name: str) -> bool:
        """Whether the orders still have this machine, and let the open order `name` use it."""
        orders = self._orders
        return orders.machine_id == self.floor.machine_id and orders.eligible[orders.index_of[name]]

    def status(self, job: Job) -> str | None:
        """What the orders say of a job of the plan. One that may not start yet has not."""
        if job.id in self._elsewhere:
            return "not started"
        if (order := self.order(job.id)) is None:
            return self.closed[job.id].status if job.id in self.closed else None
        if order.status != "running" and (order.release_date or order.fixed_start is not None):
            return "not started"
        return order.status

    def length(self, job: Job) -> Fraction:
        """What `job` needed at the plan's start, by the time that the orders now give it."""
        order = self.order(job.id)
        held = self._plan.changes.fixed if self._plan.changes else ()
        # Results of format version 2 do not keep the whole time of a running job.
        is_cut = job.id in held and job.fixed_start is None and not job.release_date
        if order is None or is_cut or not self.can_run(job.id):
            return exact(job.processing_time)
        whole = exact(order.full_time or order.processing_time) / self._clocks.factor
        growth = whole - exact(job.full_time or job.processing_time)
        return max(Fraction(0), exact(job.processing_time) + growth)

    def has_advanced(self, job: Job) -> bool:
        """Whether the orders give a remaining time that shows work on `job` since the plan."""
        order = self.order(job.id)
        if order is None or order.remaining_time is None or order.full_time is None:
            return False
        is_new = exact(order.remaining_time) != exact(job.processing_time) * self._clocks.factor
        return is_new or job.status == "running"

    def has_begun(self, job: Job) -> bool:
        """Whether the orders show work on `job` since the plan, whatever its status."""
        start = order.actual_start if (order := self.order(job.id)) else None
        return self.has_advanced(job) or (start is not None and self._clocks.old(start) >= 0)

    def end_of(self, order: ClosedOrder, likely: Fraction) -> Fraction:
        """When `order` ended. Where it tells only the day or nothing, the `likely` moment helps."""
        if order.actual_end is None:
            return likely
        end = self._clocks.old(order.actual_end)
        return min(max(end, likely), end + self._end_spread)

    def unplanned(self) -> list[ClosedOrder]:
        """The orders that are done or cancelled on this machine, where the plan has them not."""
        known = {*self.planned, *(order.id for order in self.floor.closed_orders)}
        here = (order for order in self.closed.values() if order.machine == self.floor.machine_id)
        return [order for order in here if order.id not in known]

    def departures(self) -> Iterator[tuple[Fraction, str]]:
        """Each order that began out of turn, after the working time by which it had begun.

        It is not in the plan, or it began no later than an open job before it was due to.
        """
        for order in self.unplanned():
            if order.actual_end is not None and self.end_of(order, self._clocks.now) > 0:
                yield self._begun_by(order, Fraction(0)), order.id
        running = self.order(self.running) if self.running else None
        if running and running.id not in self.planned:
            yield self._begun_by(running, self._work_done(running)), running.id
        last_open = None
        for job, planned in self.jobs:
            status = self.status(job)
            if status == "done":
                begun = self._begun_by(self.closed[job.id], self.length(job))
            elif running and job.id == running.id:
                begun = self._begun_by(running, self._work_done(running))
            else:
                last_open = self.worked(planned) if status in (None, "open") else last_open
                continue
            if last_open is not None and begun <= last_open:
                yield begun, job.id

    def worked(self, moment: Fraction | int) -> Fraction:
        """The working time from the plan's start to `moment`."""
        return working_time_until(self.floor, max(0, moment))

    def _running(self) -> str | None:
        """The job that is called running, or partly made. Of several, it is the last due to start.

        An earlier one that is partly made has been left, as when it ended a few pieces short.
        """
        stated = self._stated
        if len(stated) == 1:
            return stated[0]
        now = self._clocks.now
        if stated:
            likely = [job.id for job, start in self.jobs if start <= now and job.id in stated]
            return likely[-1] if likely else None
        begun = (job for job, start in self.jobs[self.last_done + 1 :] if start < now)
        advanced = [
            job.id for job in begun if self.status(job) == "open" and self.has_advanced(job)
        ]
        return advanced[-1] if advanced[1:] else None

    def _begun_by(self, order: Job | ClosedOrder, work: Fraction) -> Fraction:
        """The latest working time at which `order` can have begun, if it has had so much `work`."""
        now = self._clocks.now
        if order.actual_start is not None:
            return self.worked(min(now, self._clocks.old(order.actual_start)))
        end = self.end_of(order, now) if isinstance(order, ClosedOrder) else now
        return max(Fraction(0), self.worked(min(now, end)) - work)

    def _work_done(self, order: Job) -> Fraction:
        """What the running `order` is known to have had."""
        full = order.full_time or order.processing_time
        return max(Fraction(0), exact(full) - exact(order.processing_time)) / self._clocks.factor


def doubts(plan: FollowedPlan, orders: Instance, clocks: Clocks) -> Iterator[str]:
    """Say which facts cannot be placed in the time since the plan's start."""
    old = plan.schedule.instance
    done = {order.id: order for order in orders.closed_orders if order.status == "done"}
    if clocks.now:
        known = {*old.index_of, *(order.id for order in old.closed_orders), *plan.earlier.done}
        if names := [
            quoted(name)
            for name, order in done.items()
            if name not in known
            and (order.actual_end is None or (old.machines and not order.machine))
        ]:
            yield (
                f"done, but not in the previous plan: {listed(names, MOST_NAMED)}. The time "
                "and the set-up that this took count only with an actual end"
            ) + " and a single machine" * bool(old.machines)
    elif old.calendar:
        begun = {*done, *(job.id for job in orders.jobs if job.status == "running")}
        jobs = (old.jobs[index] for index in plan.schedule.order)
        if names := [quoted(job.id) for job in jobs if job.status != "running" and job.id in begun]:
            yield (
                f"done or running since the previous plan: {listed(names, MOST_NAMED)}. "
                "Yet the start is still that plan's; give the present time with --start"
            )


def _end_spread(orders: Instance) -> Fraction:
    """How long after its actual end an order may have ended: a day if all of them are midnights."""
    ends = [order.actual_end for order in orders.closed_orders if order.actual_end is not None]
    calendar = orders.calendar
    if calendar is None or any(calendar.date_of(end).time() != time() for end in ends):
        return Fraction(0)
    return calendar.time_of(calendar.start + timedelta(days=1))


def with_past_stops(old: Instance, orders: Instance, clocks: Clocks) -> Instance:
    """`old` with the stops since its start that only `orders` know, such as a breakdown."""
    machines = by_id(orders)

    def stops(own: Instance) -> dict[str, Any]:
        spans = {}
        for name in ("closed", "maintenance"):
            if past := [
                Span(clocks.old(start), clocks.old(min(0, end)))
                for start, end, every in getattr(machines.get(own.machine_id, orders), name)
                if every is None and start < 0 < clocks.old(end)
            ]:
                spans[name] = [*getattr(own, name), *past]
        return spans

    with suppress(InputError):  # no working time at all
        return with_machine_rules(old, stops)
    return old
