"""What the floor reports of its orders, turned into the data that the solvers know.

An order that is done or cancelled is not planned. One that is partly made is what is left of it.
The running one has a fixed start at the first working moment, and the machine is set up for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any

from jitpm_milp.problem.calendar.availability import end_of_work, working_time_until
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.fields import SPANS, fields_of_kind
from jitpm_milp.problem.data.instance import ClosedOrder, Instance, Job
from jitpm_milp.problem.data.instance_notices import listed
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact

FACTS = ("status", "actual_start", "actual_end", "remaining_time", "full_time")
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
            closed.append(ClosedOrder(job.id, status, job.family, job.actual_start, job.actual_end))
        else:
            jobs.append(job if status == job.status else replace(job, status=status))
    tell_of_closed(closed, tell)
    if not jobs:
        raise InputError("every order is done or cancelled, so nothing is left to plan")
    jobs = [_rest_of(job, instance, tell) for job in _with_one_running(jobs, tell)]
    left = replace(instance, jobs=jobs, closed_orders=[*instance.closed_orders, *closed])
    running = [job for job in jobs if job.status == "running"]
    if len(running) == 1:
        left = _with_first(left, running[0], tell)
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


def ensure_can_start(instance: Instance, job: Job, start: Number) -> None:
    """Raise an `InputError` with the cause if the calendar or its dates keep `job` from `start`."""
    if end_of_work(instance, start, 0) != exact(start):
        raise InputError("the machine does not work then")
    if (end := end_of_work(instance, start, job.processing_time)) is None:
        raise InputError("it would not end within its period")
    if exact(start) < exact(job.release_date):
        raise InputError("that is before its release date")
    if job.deadline is not None and end > exact(job.deadline):
        raise InputError("it would end after its deadline")


def _with_one_running(jobs: list[Job], notify: _Notify) -> list[Job]:
    """Of several running jobs, the one that began last is on the machine, if that can be told."""
    running = [job for job in jobs if job.status == "running"]
    if len(running) < 2:
        return jobs
    doubt = f"{listed(job.id for job in running)} are all running, on one machine"
    starts = [job.actual_start for job in running if job.actual_start is not None]
    if len(starts) < len(running) or starts.count(max(starts)) > 1:
        effect = "none is held first, unless a previous plan tells which; give their actual starts"
        notify(warning(f"{doubt}, so {effect}"))
        return jobs
    last = running[starts.index(max(starts))]
    notify(warning(f"{doubt}; {listed([last.id])} began last, and goes on first"))
    return [
        replace(job, status="open", actual_start=None)
        if job.status == "running" and job is not last
        else job
        for job in jobs
    ]


def _rest_of(job: Job, instance: Instance, notify: _Notify) -> Job:
    """`job` with what is left of it as its processing time."""
    full = job.full_time or job.processing_time
    if job.remaining_time:
        is_whole = job.remaining_time == full and job.full_time is None
        return job if is_whole else replace(job, processing_time=job.remaining_time, full_time=full)
    if job.status != "running":
        return job
    name = listed([job.id])
    if job.actual_start is None:
        effect = "all its time is planned, unless a previous plan tells how far it is"
        notify(warning(f"{name} is running without a remaining time or actual start, so {effect}"))
        return job
    if job.actual_start > 0:
        cause = f"the actual start of {name} is after the plan's start"
        notify(warning(f"{cause}; give the present time with --start"))
    rest = exact(full) - _work_since(job.actual_start, instance)
    if rest <= 0:
        effect = "all of it is planned once more; give its remaining time"
        notify(warning(f"{name} is still running after all its time, so {effect}"))
    return replace(job, processing_time=rest if rest > 0 else full, full_time=full)


def _work_since(moment: Number, instance: Instance) -> Fraction:
    """The working time from `moment` to time 0, by the spans of `instance`."""
    if moment >= 0:
        return Fraction(0)
    earlier = Instance([Job("any", 1, 0)], **spans_from(instance, moment))
    return working_time_until(earlier, -exact(moment))


def _with_first(instance: Instance, running: Job, notify: _Notify) -> Instance:
    """`instance` with the `running` job held first. Only a maintenance undoes its set-up."""
    setup = 0
    if not instance.keeps_setup(0, 1):
        setup = instance.first_setup_times.get(running.family or "", 0)  # type: ignore[assignment]
    start = end_of_work(instance, end_of_work(instance, 0, setup) or 0, 0) or 0
    name = listed([running.id])
    if instance.initial_family not in (None, running.family):
        family = listed([str(instance.initial_family)])
        notify(f"{name} is running, so the machine is set up for it, and not for {family}")
    full = running.full_time or running.processing_time
    held = replace(running, release_date=0, fixed_start=start, full_time=full)
    return replace(
        instance,
        jobs=[held if job is running else job for job in instance.jobs],
        initial_family=running.family,
        initial_setup_left=None if running.family is None else 0,
    )
