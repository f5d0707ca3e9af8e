"""A machine at the new start: the job that is on it, and the family for which it is set up.

Each function takes the machine's own part of the plan, and `own` is the machine in the orders.
"""

from typing import Any

from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.planning.previous import Clocks, FollowedPlan
from jitpm_milp.planning.replay import Replay
from jitpm_milp.problem.answers.changes import as_ordered
from jitpm_milp.problem.calendar.availability import end_of_work
from jitpm_milp.problem.data.facts import cut_to, running_on
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.instance_notices import machine_name
from jitpm_milp.problem.data.per_machine import alone, with_times
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact, rational
from jitpm_milp.report.wording import duration_words


def stated_family(orders: Instance, own: Instance, plan: FollowedPlan | None) -> Any:
    """The initial family that the user gave. A running job has put its own in that place."""
    running = running_on(orders, orders.jobs).get(own.machine_id, ())
    if plan is None or not any(job.full_time for job in running):
        return own.initial_family
    return plan.changes.stated_family if plan.changes else plan.schedule.instance.initial_family


def changed_family(stated: str | None, plan: FollowedPlan) -> str | None:
    """The `stated` family if it is a new fact, and does not just stand from the earlier plan."""
    before = (plan.earlier.stated_family, plan.schedule.instance.initial_family)
    return None if stated in before else stated


def running_job(
    orders: Instance,
    own: Instance,
    plan: FollowedPlan,
    replay: Replay,
    clocks: Clocks,
    fact: str | None,
    notify: Notify,
) -> Job | None:
    """What is left of the job on the machine, which may be known to be set up for `fact`."""
    if replay.running is None:
        return None
    name = quoted(replay.running)
    machine = own.machine_id
    before = replay.reported.planned.get(replay.running)
    if before and before.id not in orders.index_of:
        job = _converted(as_ordered(before, before.id in plan.earlier.fixed), clocks)
        order = with_times(job, {machine: job.processing_time})
        doubt = f"{name} is not among the orders, but is kept, as the previous plan has it running"
        remedy = "if it is done or cancelled, list it with that status, and let no --where hide it"
        notify(warning(f"{doubt}; {remedy}"))
    else:
        job = own.jobs[orders.index_of[replay.running]]
        order = orders.jobs[orders.index_of[replay.running]]
    if job.status != "running" and fact not in (None, job.family):
        cause = f"{machine_name(own)} is set up for {quoted(fact)}"
        notify(warning(f"{name} should be running, but {cause}, so it is planned afresh"))
        return None
    if before and replay.rest is None:
        effect = "all of it is planned once more; give its remaining time"
        notify(warning(f"{name} is still running after all its time, so {effect}"))
    elif before and (change := _doubt_on_time(job, before, orders, clocks)):
        notify(warning(f"{name} {change}"))
    rest = replay.rest or job.processing_time
    facts = {"status": "running", "remaining_time": rest, "actual_end": None}
    full = job.full_time or job.processing_time
    return cut_to(order, {machine: rest}, orders, full_time=full, **facts)


def is_held_up(own: Instance, floor: Instance, rest: Number, clocks: Clocks) -> bool:
    """Whether the `rest` of a running job ends later on `own` than on the `floor` of the plan."""
    end = end_of_work(own, 0, rest)
    planned = end_of_work(floor, clocks.now, exact(rest) / clocks.factor)
    return end is None or (planned is not None and end > clocks.new(planned))


def ensure_can_go_on(instance: Instance, running: Job) -> None:
    """Raise an `InputError` with a remedy if the `running` job cannot end in the first period."""
    if end_of_work(instance, 0, running.processing_time) is not None:
        return
    remedy = "let it go on after the break with --jobs-may-pause"
    pausing = alone(instance, [Job("any", running.processing_time, 0)], jobs_may_pause=True)
    if end_of_work(pausing, 0, running.processing_time) is None:
        remedy = (
            "no job pauses through a maintenance, so move that, give it as --closed with "
            "--jobs-may-pause, or give the job the status 'not started' and its remaining time"
        )
    raise InputError(
        f"{quoted(running.id)} is running, and the rest of it does not fit in the first period "
        f"of the new calendar; {remedy}"
    )


def initial_state(
    own: Instance,
    replay: Replay,
    running: Job | None,
    stated: str | None,
    fact: str | None,
    notify: Notify,
) -> dict[str, Any]:
    """The fields of the new instance for the machine's state.

    The family that is a `fact` prevails over the replay's, and one that is only `stated` does not.
    """
    left: Number | None
    family, left, count = replay.state(own)
    name = machine_name(own)
    limit = own.max_jobs_per_period
    count = min(count, limit - bool(running)) if limit else 0
    if count:
        period = f"the first period of {name}" if own.machine_id else "the first period"
        notify(f"{period} has already had {count} of its {limit} jobs")
    if not own.setup_families:
        family = None
        left = None
    elif running:
        family = running.family
        left = None if family is None else 0
    elif fact:
        if family != fact:
            was = "no family" if family is None else quoted(family)
            notify(f"{name} is set up for {quoted(fact)}, and not for {was} as planned")
        family = fact
        left = rational(own.initial_setup_left) if fact == own.initial_family else None
    else:
        taken = "has no set-up" if family is None else f"is set up for {quoted(family)}"
        if left:
            taken = f"is being set up for {quoted(family)}, with {duration_words(own, left)} left"
        notice = f"by the previous plan, {name} {taken}"
        if stated not in (None, family):
            doubt = f"the initial family {quoted(stated)} is the one given before"
            notice = warning(f"{doubt}, but {notice}; --current-family says otherwise")
        notify(notice)
    return {"initial_family": family, "initial_setup_left": left, "initial_job_count": count}


def _doubt_on_time(job: Job, before: Job, orders: Instance, clocks: Clocks) -> str | None:
    """What is odd in the time of the running `job`, which the earlier plan had as `before`."""
    if clocks.now and before.remaining_time and job.remaining_time:
        if exact(job.remaining_time) == exact(before.remaining_time) * clocks.factor:
            return "has the same remaining time as in the previous plan"
    elif before.status != "running" and job.remaining_time is None:
        was = exact(before.full_time or before.processing_time) * clocks.factor
        if was != (full := exact(job.full_time or job.processing_time)):
            times = f"{duration_words(orders, full)}, not {duration_words(orders, was)}"
            return f"is running, and now takes {times}, so its end moves"
    return None


def _converted(job: Job, clocks: Clocks) -> Job:
    """A job of the earlier plan as an order on the new clock."""
    return Job(
        job.id,
        exact(job.processing_time) * clocks.factor,
        clocks.new(job.due_date),
        exact(job.earliness_weight) / clocks.factor,
        exact(job.tardiness_weight) / clocks.factor,
        deadline=None if job.deadline is None else clocks.new(job.deadline),
        family=job.family,
        details=job.details,
        full_time=job.full_time and exact(job.full_time) * clocks.factor,
    )
