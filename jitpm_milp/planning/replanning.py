"""Planning again: a new instance from the facts, and from the earlier plan where they are silent.

It needs no rule of its own. The machine's state becomes the instance's initial state, and a job
that is running or frozen gets a fixed start.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.files.access import FilePath, Notify, faults_at, listed, quoted
from jitpm_milp.files.shop.options import length_of_time
from jitpm_milp.heuristic.fixed_order.mending import mended
from jitpm_milp.planning.freezing import with_frozen
from jitpm_milp.planning.machine import (
    changed_family,
    ensure_can_go_on,
    initial_state,
    running_job,
    stated_family,
)
from jitpm_milp.planning.previous import Clocks, FollowedPlan, followed_plan
from jitpm_milp.planning.replay import Replay
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact, show, stored
from jitpm_milp.report.wording import MOST_NAMED


class Replanned(NamedTuple):
    """The instance to solve next, and what to compare its schedules with."""

    instance: Instance
    changes: PlanChanges


def replan(
    instance: Instance,
    previous: Result | FilePath,
    *,
    previous_point: int | None = None,
    freeze: Number | str = 0,
    initial_family: str | None = None,
    notify: Notify | None = None,
) -> Replanned:
    """What is left to plan of `instance`, if an earlier plan was followed up to its start.

    What the jobs say of themselves counts first. Of the others, those that had ended by then are
    left out, and one that is running goes on to its end. Jobs are matched by their ids.
    `solve` and `search` start from the earlier plan, and put the changes into their result.

    Parameters
    ----------
    instance
        The orders as they are now, with the present time as the calendar's start.
    previous
        The earlier result, its `result.json`, or the folder that holds it.
    previous_point
        The number (from 1) of the point that was followed; by default the suggested one.
    freeze
        Jobs that start so soon after the new start keep their times. Text may carry a unit, as in
        "8h".
    initial_family
        The family for which the machine is set up now, whatever the earlier plan says. The
        instance's own counts like this only if it has changed since that plan.
    notify
        Called with each notice: which jobs are done, running, frozen, new and gone.
    """
    tell: Notify = notify or (lambda _: None)
    window = freeze_window(freeze, instance)
    plan = followed_plan(previous, previous_point, instance, window, tell)
    with faults_at("--previous"):
        new, changes = continued(instance, plan, window, initial_family, tell)
    changes = changes.with_kept(mended(new, changes.times).front)
    if not isinstance(previous, Result):  # the new result may be written over it
        changes = replace(changes, followed=(plan.schedule, plan.changes), repeated=plan.repeated)
    return Replanned(replace(new, replaces=changes), changes)


def freeze_window(freeze: Number | str, instance: Instance) -> Fraction:
    """The time that `freeze` names, in the unit of `instance`."""
    with faults_at("--freeze"):
        unit = instance.calendar.time_unit if instance.calendar else None
        if (window := length_of_time(freeze, unit, "8h")) < 0:
            raise InputError(f'must be 0 or more, not {show(window)}; a right example is "8h"')
    return exact(window)


def continued(
    instance: Instance, plan: FollowedPlan, freeze: Fraction, family: str | None, notify: Notify
) -> Replanned:
    """The new instance, and its changes without any plan in the old order.

    `family` is the one for which the machine is known to be set up.
    """
    old = plan.schedule.instance
    clocks = Clocks.of(old, instance)
    stated = stated_family(instance, plan)
    orders = _in_phase(with_facts(_unfrozen(instance), notify), old, clocks, notify)
    orders = _on_old_steps(orders, old, clocks, notify)
    replay = Replay(plan, orders, clocks)
    fact = (family or changed_family(stated, plan)) if orders.setup_families else None
    done, assumed = _done(plan, orders, replay)
    running = running_job(orders, plan, replay, clocks, fact, notify)
    jobs = [job for job in map(_not_held, orders.jobs) if job.id not in done]
    if running:
        jobs = [running if job.id == running.id else job for job in jobs]
        jobs = jobs if running.id in orders.index_of else [running, *jobs]
    if not jobs:
        raise InputError(
            "every open order has ended by the previous plan, so nothing is left to plan; "
            "give the status 'open' to any that has not"
        )
    state = initial_state(orders, replay, running, stated, fact, notify)
    new = with_facts(replace(orders, jobs=jobs, replaces=None, **state), notify)
    if running:
        ensure_can_go_on(new, running)
    times = _old_times(plan, new, clocks)
    soon = {
        job: exact(start)
        for job, (start, _) in times.items()
        if freeze and start < freeze and new.jobs[new.index_of[job]].fixed_start is None
    }
    new = with_frozen(new, soon, notify)
    frozen = [job for job in soon if new.jobs[new.index_of[job]].status == "frozen"]
    planned = [row.job for row in plan.schedule]
    changes = PlanChanges(
        plan.source,
        plan.point,
        done=tuple(done),
        dropped=tuple(job for job in planned if job not in done and job not in new.index_of),
        fixed=(*([running.id] if running else []), *frozen),
        times=times,
        late=tuple(row.job for row in plan.schedule if row.tardiness and row.job in times),
        assumed=tuple(assumed),
        stated_family=stated,
    )
    _tell_of_jobs(orders, new, changes, replay, notify)
    for doubt in replay.reported.doubts():
        notify(warning(doubt))
    _tell_of_doubts(orders, old, clocks, notify)
    return Replanned(new, changes)


def _unfrozen(instance: Instance) -> Instance:
    """`instance` without the fixed starts that an earlier replan gave its frozen jobs."""
    if not any(job.status == "frozen" for job in instance.jobs):
        return instance
    jobs = [
        replace(job, status=None, fixed_start=None) if job.status == "frozen" else job
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs)


def _not_held(job: Job) -> Job:
    """`job` as an order that is not on the machine."""
    if job.status != "running":
        return job
    return replace(job, status="open", fixed_start=None, actual_start=None)


def _done(
    plan: FollowedPlan, orders: Instance, replay: Replay
) -> tuple[dict[str, None], list[str]]:
    """The ids of all jobs that are done, and those of them that are only assumed to be."""
    earlier = plan.changes or PlanChanges("", 0, (), (), (), {})
    reopened = {
        job.id
        for job in orders.jobs
        if job.status or job.release_date or job.fixed_start is not None
    }
    stated = [order.id for order in orders.closed_orders if order.status == "done"]
    still = [job for job in earlier.done if job not in reopened]
    done = dict.fromkeys([*still, *replay.done, *stated])
    doubtful = {*earlier.assumed, *replay.assumed, *orders.index_of} - {*stated}
    return done, [job for job in done if job in doubtful]


def _old_times(
    plan: FollowedPlan, new: Instance, clocks: Clocks
) -> dict[str, tuple[Number, Number]]:
    """The planned start and end of each job that is in `new` too, in the planned order."""
    schedule = plan.schedule
    earlier = plan.changes or PlanChanges("", 0, (), (), (), {})
    times = {}
    for row, start, end in zip(schedule, schedule.exact_starts, schedule.exact_ends, strict=True):
        # In a plan that was itself made again, the running job began before the start.
        began, _ = earlier.times.get(row.job, (0, 0))
        if row.job in new.index_of:
            first = began if began < 0 and row.job in earlier.fixed else start
            times[row.job] = stored(clocks.new(first)), stored(clocks.new(end))
    return times


def _in_phase(instance: Instance, old: Instance, clocks: Clocks, notify: Notify) -> Instance:
    """`instance` with its periodic maintenance where the earlier plan had it, not counted anew."""
    if instance.period_length is None:
        return instance
    length = exact(instance.period_length)
    stop = exact(instance.maintenance_duration)
    cycle = length + stop
    scale = old.whole.time_scale
    for start, end, every in reversed(old.whole.maintenance):
        sizes = [clocks.factor * time / scale for time in (end - start, every or 0)]
        if sizes == [stop, cycle]:
            first = clocks.new(Fraction(start, scale)) % cycle
            if first == length % cycle:
                return instance
            notify("the periodic maintenance keeps its times from the previous plan")
            maintenance = [*instance.maintenance, Span(first, first + stop, cycle)]
            return replace(
                instance, period_length=None, maintenance_duration=None, maintenance=maintenance
            )
    return instance


def _on_old_steps(instance: Instance, old: Instance, clocks: Clocks, notify: Notify) -> Instance:
    """`instance` with its wait steps counted from one of the earlier plan's, not from the start."""
    if not (instance.wait_step and old.wait_step):
        return instance
    kept = replace(instance, wait_offset=clocks.new(old.wait_offset))
    if kept.wait_offset != instance.wait_offset:
        notice = "the wait steps keep their times from the previous plan"
        own = f"{notice}, and not those of the orders' wait_offset"
        notify(warning(own) if instance.wait_offset else notice)
    return kept


def _tell_of_jobs(
    orders: Instance, new: Instance, changes: PlanChanges, replay: Replay, notify: Notify
) -> None:
    def tell(what: str, jobs: Sequence[str], most: int = MOST_NAMED) -> None:
        if jobs:
            notify(f"{what}: {listed([*map(quoted, jobs)], most)}")

    assumed = [job for job in changes.assumed if job in orders.index_of]
    only = "assumed done, as the previous plan has ended them and no status says otherwise"
    tell(warning(only), assumed, len(assumed))
    cause = "still open or held up"
    if replay.out_of_turn:
        cause = f"held up, since {quoted(replay.out_of_turn)} went out of turn"
    behind = f"should have begun by the previous plan, but are {cause}, and planned in full"
    tell(warning(behind), replay.behind)
    frozen = [job.id for job in new.jobs if job.status == "frozen"]
    tell("frozen at their planned times", [job for job in changes.fixed if job in frozen])
    closed = {order.id for order in orders.closed_orders}
    tell("no longer among the orders", [job for job in changes.dropped if job not in closed])
    tell("new since the previous plan", [job for job in new.index_of if job not in changes.times])


def _tell_of_doubts(orders: Instance, old: Instance, clocks: Clocks, notify: Notify) -> None:
    """Warn of what suggests that the orders and the plan do not belong together."""
    closed = {order.id for order in orders.closed_orders}
    if not any(job.id in orders.index_of or job.id in closed for job in old.jobs):
        notify(
            warning("no job of the previous plan is among the orders; do both use the same ids?")
        )
    dues = {job.id: exact(job.due_date) * clocks.factor for job in old.jobs}
    same = [dues[job.id] == exact(job.due_date) for job in orders.jobs if job.id in dues]
    if clocks.now and same and all(same):
        remedy = "give them as dates to keep them"
        notify(warning(f"every due date has moved with the new start; {remedy}"))
