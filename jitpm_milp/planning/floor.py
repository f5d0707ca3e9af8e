"""All machines at the new start: what is done, what is on each, and how each is set up."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.planning.machine import (
    changed_family,
    initial_state,
    is_held_up,
    running_job,
    stated_family,
)
from jitpm_milp.planning.phase import in_phase
from jitpm_milp.planning.previous import Clocks, FollowedPlan
from jitpm_milp.planning.replay import Replay
from jitpm_milp.planning.reported import with_past_stops
from jitpm_milp.problem.calendar.availability import end_of_work
from jitpm_milp.problem.data.facts import (
    FACTS,
    cut_to,
    released,
    running_on,
    share_on_each,
    status_by_facts,
    whole_times,
    with_facts,
)
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.per_machine import by_id, times_of, with_machine_rules, with_times
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact
from jitpm_milp.report.wording import duration_words

Families = str | Mapping[str, str] | None
"""The family for which every machine is set up, or that of some machines by their ids."""

_NO_PROGRESS = dict.fromkeys(FACTS) | {"status": "open"}


class Floor:
    """The floor at the start of `instance`, by its facts and by the `plan` that was followed.

    `families` are those for which machines are known to be set up.

    Attributes
    ----------
    orders
        `instance` with its facts applied, and in phase with the plan.
    replays
        One for each machine of the plan.
    done, assumed
        The ids of all jobs that are done, and those of them that are only assumed to be.
    running, interrupted
        By id, what is left of the jobs that go on first on their machines, and of those that were
        taken off a machine that broke down.
    stated
        The initial families that the orders give.
    """

    def __init__(
        self,
        instance: Instance,
        plan: FollowedPlan,
        clocks: Clocks,
        families: Families,
        notify: Notify,
    ) -> None:
        self._plan = plan
        self._clocks = clocks
        self._notify = notify
        old = plan.schedule.instance
        if bool(old.machines) != bool(instance.machines):
            which = "the previous plan has" if old.machines else "the orders have"
            raise InputError(f"only {which} machines; leave it out to plan from the facts alone")
        parts = plan.by_machine()
        known = _by_machine(families, instance)
        stated = {
            machine: stated_family(instance, own, parts.get(machine))
            for machine, own in by_id(instance).items()
        }
        named = {machine: family for machine, family in stated.items() if machine and family}
        self.stated: Families = named or stated.get(None)
        self._with_own_stops = _with_own_stops(instance)
        located = _located(instance, plan, clocks, notify)
        self.orders = orders = in_phase(with_facts(located, notify), old, clocks, notify)
        self._pinned = {
            job.id for job, own in zip(instance.jobs, located.jobs, strict=True) if job is not own
        }
        floors = by_id(with_past_stops(old, orders, clocks))
        replays = {each: Replay(part, floors[each], orders, clocks) for each, part in parts.items()}
        self.replays = list(replays.values())
        self.done, self.assumed = self._done()
        self.running: dict[str, Job] = {}
        self.interrupted: dict[str, Job] = {}
        self._states: dict[str | None, dict[str, Any]] = {}
        for machine, own in by_id(orders).items():
            if machine in parts:
                fact = known.get(machine) or changed_family(stated[machine], parts[machine])
                fact = fact if own.setup_families else None
                job = self._job_on(own, parts[machine], replays[machine], fact)
                state = initial_state(own, replays[machine], job, stated[machine], fact, notify)
                self._states[machine] = state
            elif len(jobs := running_on(orders, orders.jobs).get(machine, [])) == 1:
                self.running[jobs[0].id] = jobs[0]
            elif machine in known:
                self._states[machine] = {"initial_family": known[machine]}
        for replay in self.replays:
            self._interrupt_if_barred(replay)
        self._keep_interrupted()

    def left_to_plan(self) -> Instance:
        """The open jobs, with the running ones held first, on the machines as they are now."""
        orders = self.orders
        begun = self.running | self.interrupted
        jobs = [job for name, job in begun.items() if name not in orders.index_of]
        jobs += [
            begun.get(job.id) or self._not_held(job)
            for job in orders.jobs
            if job.id not in self.done
        ]
        if not jobs:
            raise InputError(
                "every open order has ended by the previous plan, so nothing is left to plan; "
                "give the status 'open' to any that has not"
            )
        new = with_machine_rules(
            orders, lambda own: self._states.get(own.machine_id, {}), jobs=jobs, replaces=None
        )
        return with_facts(new, self._notify)

    def _done(self) -> tuple[dict[str, None], list[str]]:
        orders = self.orders
        earlier = self._plan.earlier
        reopened = {
            job.id
            for job in orders.jobs
            if job.status or job.release_date or job.fixed_start is not None
        }
        stated = [order.id for order in orders.closed_orders if order.status == "done"]
        still = [job for job in earlier.done if job not in reopened]
        done = dict.fromkeys(
            [*still, *(job for each in self.replays for job in each.done), *stated]
        )
        assumed = (job for each in self.replays for job in each.assumed)
        doubtful = {*earlier.assumed, *assumed, *orders.index_of} - {*stated}
        return done, [job for job in done if job in doubtful]

    def _job_on(
        self, own: Instance, part: FollowedPlan, replay: Replay, fact: str | None
    ) -> Job | None:
        """The job that was last on the machine `own`, if it has not ended. It is noted too.

        A stop of that machine alone interrupts it, unless it can do nothing but wait there.
        """
        orders = self.orders
        machine = own.machine_id
        if replay.is_barred:
            return None
        if not (job := running_job(orders, own, part, replay, self._clocks, fact, self._notify)):
            return None
        rest = job.processing_time
        whole = whole_times(job, orders)
        can_wait = end_of_work(own, 0, rest) is not None
        if (
            machine in self._with_own_stops
            and (len(whole) > 1 or not can_wait)
            and is_held_up(own, replay.reported.floor, rest, self._clocks)
        ):
            share = exact(rest) / exact(whole[machine])
            self._interrupt(self._share_of(job, share, machine), f"{quoted(machine)} stops")
        else:
            self.running[job.id] = job
            place = f" on {quoted(machine)}" if machine else ""
            left = duration_words(orders, rest)
            self._notify(f"{quoted(job.id)} is running{place}, and goes on for {left}")
        return job

    def _interrupt_if_barred(self, replay: Replay) -> None:
        """Interrupt a job that the plan has running on a machine that it can no longer use."""
        if replay.is_barred and (name := replay.running) in self.orders.index_of:
            before = replay.reported.planned[name]
            order = self.orders.jobs[self.orders.index_of[name]]
            whole = exact(before.full_time or before.processing_time) * self._clocks.factor
            share = (replay.rest or whole) / whole
            if order.remaining_time:
                share = exact(order.remaining_time) / exact(order.full_time or order.remaining_time)
            machine = quoted(replay.reported.floor.machine_id)
            self._interrupt(self._share_of(order, share), f"it can no longer use {machine}")

    def _interrupt(self, job: Job, cause: str) -> None:
        self.interrupted[job.id] = job
        effect = "what is left of it is planned afresh, on any machine that it can use"
        self._notify(warning(f"{quoted(job.id)} was running, but {cause}, so {effect}"))

    def _keep_interrupted(self) -> None:
        """Carry over how far the jobs are that an earlier plan interrupted, and that still wait."""
        old = self._plan.schedule.instance
        factor = self._clocks.factor
        settled = {*self.done, *self.running, *self.interrupted}
        for name in self._plan.earlier.interrupted:
            if name in self.orders.index_of and name in old.index_of and name not in settled:
                order = self.orders.jobs[self.orders.index_of[name]]
                before = old.jobs[old.index_of[name]]
                if order.status in (None, "open") and order.remaining_time is None:
                    times = times_of(order, self.orders)
                    whole = before.full_time or before.processing_time
                    share = exact(before.processing_time) / exact(whole)
                    rests = {**share_on_each(order, share, self.orders)}
                    rests |= {m: exact(t) * factor for m, t in times_of(before, old).items()}
                    times = {m: min(exact(time), exact(rests[m])) for m, time in times.items()}
                    self.interrupted[name] = cut_to(order, times, self.orders)

    def _share_of(self, order: Job, share: Fraction, *exactly: str | None) -> Job:
        """So much of the whole `order`, free to run on any of its machines."""
        times = share_on_each(order, share, self.orders, *exactly)
        unheld = dict.fromkeys(("fixed_start", "actual_start", "remaining_time"))
        return cut_to(order, times, self.orders, status="open", **unheld)

    def _not_held(self, job: Job) -> Job:
        """`job` as an order that is on no machine."""
        if job.status == "running" or job.id in self._pinned:
            job = released(job, self.orders)
        if job.status != "running":
            return job
        return replace(job, status="open", fixed_start=None, actual_start=None)


def _located(instance: Instance, plan: FollowedPlan, clocks: Clocks, notify: Notify) -> Instance:
    """`instance` with no job frozen, and each running one on its machine in the `plan`."""
    machines = plan.machines
    old = plan.schedule.instance
    starts = dict(zip(plan.schedule.order, plan.schedule.exact_starts, strict=True))

    def is_stale(job: Job) -> bool:
        """Whether `job` is only still called running from before the `plan` interrupted it."""
        if job.id not in plan.earlier.interrupted or job.id not in old.index_of:
            return False
        began_before = job.actual_start is not None and clocks.old(job.actual_start) < 0
        return began_before or starts[old.index_of[job.id]] >= clocks.now

    def located(job: Job) -> Job:
        if job.status == "frozen":
            return replace(released(job, instance), status=None, fixed_start=None)
        status = status_by_facts(job.status, job.actual_start, job.actual_end, job.remaining_time)
        if status != "running" or len(times := times_of(job, instance)) == 1:
            return job
        if is_stale(job):
            doubt = f"{quoted(job.id)} is still called running, but was interrupted"
            remedy = "if it has gone on since, give it just the machine that it is on"
            notify(warning(f"{doubt}, so the previous plan tells how far it is; {remedy}"))
            return with_times(job, whole_times(job, instance), **_NO_PROGRESS)
        machine = machines.get(job.id)
        return cut_to(job, {machine: times[machine]}, instance) if machine in times else job

    jobs = tuple(map(located, instance.jobs))
    is_same = all(new is job for new, job in zip(jobs, instance.jobs, strict=True))
    return instance if is_same else replace(instance, jobs=jobs)


def _by_machine(families: Families, instance: Instance) -> Mapping[Any, str]:
    """The `families` by the id of an entry of `by_machine`."""
    machines = by_id(instance)
    if not isinstance(families, Mapping):
        return dict.fromkeys(machines, families) if families else {}
    if unknown := [quoted(name) for name in families if name not in machines]:
        raise InputError(f"initial_family: there is no machine {listed(unknown)}")
    return families


def _with_own_stops(instance: Instance) -> set[str | None]:
    """The ids of the machines that have a single stop ahead which not all the others share."""
    stops = {
        machine: {
            span for span in (*own.closed, *own.maintenance) if not span.every and span.end > 0
        }
        for machine, own in by_id(instance).items()
    }
    shared = set.intersection(*stops.values())
    return {machine for machine, own in stops.items() if own != shared}
