"""What the floor reports of its orders, turned into the data that the solvers know.

An order that is done or cancelled is not planned. One that is partly made is what is left of it.
The running one has a fixed start at the first working moment, and its machine is set up for it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any

from jitpm_milp.problem.calendar.availability import end_of_work, working_time_until
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.fields import SPANS, fields_of_kind
from jitpm_milp.problem.data.instance import ClosedOrder, Instance, Job
from jitpm_milp.problem.data.instance_notices import listed, machine_name
from jitpm_milp.problem.data.per_machine import (
    Times,
    only_machine,
    times_of,
    with_machine_rules,
    with_times,
)
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact

FACTS = ("status", "actual_start", "actual_end", "remaining_time", "full_time", "full_times")
"""The fields of `Job` that say how far it is."""

CLOSED = ("done", "cancelled")
"""The statuses of orders that need no plan."""

_NO_FACTS = (None,) * len(FACTS)

_Notify = Callable[[str], None]


def with_facts(instance: Instance, notify: _Notify | None = None) -> Instance:
    """What is left to plan of `instance` by its jobs' `FACTS`. Applied twice, it gives the same.

    Raises
    ------
    InputError
        If no order is open.
    """
    if all(facts == _NO_FACTS for facts in map(attrgetter(*FACTS), instance.jobs)):
        return instance
    tell = notify or (lambda _: None)
    jobs = []
    closed = []
    for job in instance.jobs:
        status = status_by_facts(job.status, job.actual_start, job.actual_end, job.remaining_time)
        if status in CLOSED:
            closed.append(closed_order(job, only_machine(job, instance))._replace(status=status))
        else:
            jobs.append(job if status == job.status else replace(job, status=status))
    tell_of_closed(closed, tell)
    if not jobs:
        raise InputError("every order is done or cancelled, so nothing is left to plan")
    jobs = [_rest_of(job, instance, tell) for job in _with_one_running(jobs, instance, tell)]
    left = replace(instance, jobs=jobs, closed_orders=[*instance.closed_orders, *closed])
    left = _with_running_first(left, tell)
    is_same = left == instance and not closed
    return instance if is_same else left


def status_by_facts(
    status: str | None, start: Number | None, end: Number | None, remaining: Number | None
) -> Any:
    """An order's status, from the stated one, its actual start and end, and its remaining time.

    A stated status prevails, but an order of which nothing remains is done unless it has not begun.
    """
    if status in (*CLOSED, "not started", "frozen"):
        return status
    if remaining == 0 or (end is not None and status is None and remaining is None):
        return "done"
    if start is not None and end is None:
        return "running"
    return status or (None if remaining is None else "open")


def closed_order(job: Job, machine: str | None) -> ClosedOrder:
    """What is kept of a `job` that is done or cancelled, and is known to have run on `machine`."""
    status = job.status or "done"
    return ClosedOrder(job.id, status, job.family, job.actual_start, job.actual_end, machine)


def tell_of_closed(orders: Sequence[ClosedOrder], notify: _Notify) -> None:
    """Name the orders that are left out, and warn of those that ended after time 0."""
    if ahead := [order.id for order in orders if (order.actual_end or 0) > 0]:
        cause = f"the actual end of {listed(ahead)} is after the plan's start"
        notify(warning(f"{cause}; give the present time with --start"))
    for status in CLOSED:
        if ids := [order.id for order in orders if order.status == status]:
            notify(f"{status}, and so not planned: {listed(ids)}")


def spans_from(instance: Instance, moment: Number) -> dict[str, Any]:
    """The shifts, closed times and maintenance of `instance`, counted from `moment`."""

    def moved(span: Span) -> Span:
        return Span(exact(span.start) - exact(moment), exact(span.end) - exact(moment), span.every)

    spans = {name: getattr(instance, name) for name in fields_of_kind(Instance, SPANS)}
    return {name: given and [*map(moved, given)] for name, given in spans.items()}


def whole_times(job: Job, instance: Instance) -> Times:
    """The whole order's time on each machine that it can use, however far `job` is."""
    growth = exact(job.full_time or job.processing_time) / exact(job.processing_time)
    return job.full_times or {m: exact(t) * growth for m, t in times_of(job, instance).items()}


def cut_to(job: Job, times: Times, instance: Instance, **others: Any) -> Job:
    """`job` with just these machines and `times`. It remembers those of the whole order."""
    whole = whole_times(job, instance)
    if len(whole) > 1:
        others["full_times"] = whole
    if job.full_time or any(exact(time) != exact(whole[m]) for m, time in times.items()):
        others.setdefault("full_time", whole[min(times, key=times.__getitem__)])
    if job.full_time and job.remaining_time == job.processing_time:
        others.setdefault("remaining_time", min(times.values()))
    return with_times(job, times, **others)


def released(job: Job, instance: Instance) -> Job:
    """`job` with all its machines again, if it was cut to the one on which it ran or was frozen."""
    if (machine := only_machine(job, instance)) not in (job.full_times or ()):
        return job
    return cut_to(job, _rest_on_each(job, job.processing_time, machine, instance), instance)


def share_on_each(job: Job, share: Fraction, instance: Instance, *exactly: str | None) -> Times:
    """So large a `share` of the whole order's time on each of its machines.

    Except on the machines `exactly`, it is rounded up to the precision of the other times, since a
    denominator for each order would make the times too fine for a proof.
    """
    whole = {machine: exact(time) for machine, time in whole_times(job, instance).items()}
    scale = math.lcm(instance.whole.time_scale, *(time.denominator for time in whole.values()))
    kept = {whole[machine] for machine in exactly}
    return {
        machine: time * share if time in kept else Fraction(math.ceil(time * share * scale), scale)
        for machine, time in whole.items()
    }


def _rest_on_each(job: Job, rest: Number, machine: str | None, instance: Instance) -> Times:
    """What remains of `job` on each of its machines, if `rest` remains on `machine`."""
    share = exact(rest) / exact(whole_times(job, instance)[machine])
    return share_on_each(job, share, instance, machine)


def running_on(instance: Instance, jobs: Sequence[Job]) -> dict[str | None, list[Job]]:
    """By machine id, those of the `jobs` that are running and can be on no other machine."""
    running: dict[str | None, list[Job]] = {}
    for job in jobs:
        if job.status == "running" and len(times := times_of(job, instance)) == 1:
            running.setdefault(next(iter(times)), []).append(job)
    return running


def ensure_can_start(instance: Instance, job: Job, start: Number) -> None:
    """Raise an `InputError` with the cause if the calendar or its dates keep `job` from `start`.

    In a plant, it is enough that one of its machines lets it.
    """
    times = times_of(job, instance)
    causes = []
    for own in instance.by_machine:
        if own.machine_id in times:
            if not (cause := why_not_at(own, job, start, times[own.machine_id])):
                return
            causes.append(f"on {listed([own.machine_id])}, {cause}" if own.machine_id else cause)
    raise InputError("; ".join(causes))


def why_not_at(instance: Instance, job: Job, start: Number, time: Number) -> str | None:
    """What keeps `job` from `start` on one machine, where it takes `time`; None if nothing does."""
    if end_of_work(instance, start, 0) != exact(start):
        return "the machine does not work then"
    if (end := end_of_work(instance, start, time)) is None:
        return "it would not end within its period"
    if exact(start) < exact(job.release_date):
        return "that is before its release date"
    if job.deadline is not None and end > exact(job.deadline):
        return "it would end after its deadline"
    return None


def _with_one_running(jobs: list[Job], instance: Instance, notify: _Notify) -> list[Job]:
    """Of several running jobs, the one that began last is on the machine, if that can be told."""
    stopped = set()
    for machine, running in running_on(instance, jobs).items():
        if len(running) < 2:
            continue
        place = listed([machine]) if machine else "one machine"
        doubt = f"{listed(job.id for job in running)} are all running, on {place}"
        starts = [job.actual_start for job in running if job.actual_start is not None]
        if len(starts) < len(running) or starts.count(max(starts)) > 1:
            effect = "none is held first, unless a previous plan tells which"
            notify(warning(f"{doubt}, so {effect}; give their actual starts"))
            continue
        last = running[starts.index(max(starts))]
        notify(warning(f"{doubt}; {listed([last.id])} began last, and goes on first"))
        stopped |= {job.id for job in running if job is not last}
    return [
        replace(job, status="open", actual_start=None) if job.id in stopped else job for job in jobs
    ]


def _rest_of(job: Job, instance: Instance, notify: _Notify) -> Job:
    """`job` with what is left of it as its processing time.

    The remaining time of a running job is that on whichever machine it is. Any other's is that on
    its fastest machine.
    """
    if job.remaining_time == job.processing_time and (job.full_time or not job.machines):
        return job
    if not (job.remaining_time or job.status == "running"):
        return job
    whole = whole_times(job, instance)
    whole = {machine: whole[machine] for machine in times_of(job, instance)}
    if job.remaining_time:
        rests = _rest_on_each(job, job.remaining_time, min(whole, key=whole.__getitem__), instance)
        is_running = job.status == "running"
        rests = {each: job.remaining_time if is_running else rests[each] for each in whole}
        return cut_to(job, rests, instance)
    name = listed([job.id])
    if job.actual_start is None:
        effect = "all its time is planned, unless a previous plan tells how far it is"
        notify(warning(f"{name} is running without a remaining time or actual start, so {effect}"))
        return job
    if job.actual_start > 0:
        cause = f"the actual start of {name} is after the plan's start"
        notify(warning(f"{cause}; give the present time with --start"))
    rests = {
        own.machine_id: exact(whole[own.machine_id]) - _work_since(job.actual_start, own)
        for own in instance.by_machine
        if own.machine_id in whole
    }
    if max(rests.values()) <= 0:
        effect = "all of it is planned once more; give its remaining time"
        notify(warning(f"{name} is still running after all its time, so {effect}"))
    rests = {machine: rest if rest > 0 else whole[machine] for machine, rest in rests.items()}
    return cut_to(job, rests, instance, full_time=whole[min(rests, key=rests.__getitem__)])


def _work_since(moment: Number, instance: Instance) -> Fraction:
    """The working time from `moment` to time 0, by the spans of `instance`."""
    if moment >= 0:
        return Fraction(0)
    earlier = Instance([Job("any", 1, 0)], **spans_from(instance, moment))
    return working_time_until(earlier, -exact(moment))


def _with_running_first(instance: Instance, notify: _Notify) -> Instance:
    """`instance` with each running job held first on its machine, which is set up for it."""
    running = running_on(instance, instance.jobs)
    placed = {job.id for jobs in running.values() for job in jobs}
    if lost := [
        job.id for job in instance.jobs if job.status == "running" and job.id not in placed
    ]:
        doubt = "running on one of several machines, and so not held first"
        remedy = "name just the machine that each is on, unless a previous plan tells it"
        notify(warning(f"{doubt}: {listed(lost)}; {remedy}"))
    first = {machine: jobs[0] for machine, jobs in running.items() if len(jobs) == 1}
    held = {
        job.id: _held_first(own, job, notify)
        for own in instance.by_machine
        if (job := first.get(own.machine_id))
    }

    def set_up(own: Instance) -> dict[str, Any]:
        if (job := first.get(own.machine_id)) is None:
            return {}
        return {"initial_family": job.family, "initial_setup_left": job.family and 0}

    jobs = [held.get(job.id, job) for job in instance.jobs]
    return with_machine_rules(instance, set_up, jobs=jobs) if held else instance


def _held_first(instance: Instance, running: Job, notify: _Notify) -> Job:
    """The `running` job at the first start on its machine. Only a maintenance undoes its set-up."""
    setup = 0
    if not instance.keeps_setup(0, 1):
        setup = instance.first_setup_times.get(running.family or "", 0)  # type: ignore[assignment]
    start = end_of_work(instance, end_of_work(instance, 0, setup) or 0, 0) or 0
    if instance.initial_family not in (None, running.family):
        family = listed([str(instance.initial_family)])
        effect = f"{machine_name(instance)} is set up for it, and not for {family}"
        notify(f"{listed([running.id])} is running, so {effect}")
    full = running.full_time or running.processing_time
    return replace(running, release_date=0, fixed_start=start, full_time=full)
