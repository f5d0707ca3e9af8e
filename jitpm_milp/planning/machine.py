"""The machine at the new start: the job that is on it, and the family for which it is set up."""

from dataclasses import replace
from typing import Any

from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.planning.previous import Clocks, FollowedPlan
from jitpm_milp.planning.replay import Replay
from jitpm_milp.problem.answers.changes import as_ordered
from jitpm_milp.problem.calendar.availability import end_of_work
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact, rational
from jitpm_milp.report.wording import duration_words


def stated_family(instance: Instance, plan: FollowedPlan) -> str | None:
    """The initial family that the user gave. A running job has put its own in that place."""
    if not any(job.status == "running" and job.full_time for job in instance.jobs):
        return instance.initial_family
    return plan.changes.stated_family if plan.changes else plan.schedule.instance.initial_family


def changed_family(stated: str | None, plan: FollowedPlan) -> str | None:
    """The `stated` family if it is a new fact, and does not just stand from the earlier plan."""
    before = plan.changes.stated_family if plan.changes else None
    return None if stated in (before, plan.schedule.instance.initial_family) else stated


def running_job(
    orders: Instance,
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
    old = plan.schedule.instance
    before = old.jobs[old.index_of[replay.running]] if replay.running in old.index_of else None
    if before and before.id not in orders.index_of:
        is_held = bool(plan.changes and before.id in plan.changes.fixed)
        job = _converted(as_ordered(before, is_held), clocks)
        doubt = f"{name} is not among the orders, but is kept, as the previous plan has it running"
        remedy = "if it is done or cancelled, list it with that status, and let no --where hide it"
        notify(warning(f"{doubt}; {remedy}"))
    else:
        job = orders.jobs[orders.index_of[replay.running]]
    if job.status != "running" and fact not in (None, job.family):
        cause = f"the machine is set up for {quoted(fact)}"
        notify(warning(f"{name} should be running, but {cause}, so it is planned afresh"))
        return None
    if before and replay.rest is None:
        effect = "all of it is planned once more; give its remaining time"
        notify(warning(f"{name} is still running after all its time, so {effect}"))
    elif before and (change := _doubt_on_time(job, before, orders, clocks)):
        notify(warning(f"{name} {change}"))
    rest = replay.rest or job.processing_time
    notify(f"{name} is running, and goes on for {duration_words(orders, rest)}")
    return replace(
        job,
        processing_time=rest,
        status="running",
        remaining_time=rest,
        full_time=job.full_time or job.processing_time,
        actual_end=None,
    )


def ensure_can_go_on(instance: Instance, running: Job) -> None:
    """Raise an `InputError` with a remedy if the `running` job cannot end in the first period."""
    if end_of_work(instance, 0, running.processing_time) is not None:
        return
    remedy = "let it go on after the break with --jobs-may-pause"
    if end_of_work(replace(instance, jobs_may_pause=True), 0, running.processing_time) is None:
        remedy = (
            "no job pauses through a maintenance, so move that, give it as --closed with "
            "--jobs-may-pause, or give the job the status 'not started' and its remaining time"
        )
    raise InputError(
        f"{quoted(running.id)} is running, and the rest of it does not fit in the first period "
        f"of the new calendar; {remedy}"
    )


def initial_state(
    orders: Instance,
    replay: Replay,
    running: Job | None,
    stated: str | None,
    fact: str | None,
    notify: Notify,
) -> dict[str, Any]:
    """The fields of the new instance for the machine's state. A running job sets its own up later.

    The family that is a `fact` prevails over the replay's, and one that is only `stated` does not.
    """
    family, left, count = replay.state()
    limit = orders.max_jobs_per_period
    count = min(count, limit - bool(running)) if limit else 0
    if count:
        notify(f"the first period has already had {count} of its {limit} jobs")
    if running or not orders.setup_families:
        family = None
        left = None
    elif fact:
        if family != fact:
            was = "no family" if family is None else quoted(family)
            notify(f"the machine is set up for {quoted(fact)}, and not for {was} as planned")
        family = fact
        left = rational(orders.initial_setup_left) if fact == orders.initial_family else None
    else:
        taken = "has no set-up" if family is None else f"is set up for {quoted(family)}"
        if left:
            rest = duration_words(orders, left)
            taken = f"is being set up for {quoted(family)}, with {rest} left"
        notice = f"by the previous plan, the machine {taken}"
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
