"""Planning again: a new instance from the facts, and from the earlier plan where they are silent.

It needs no rule of its own. Each machine's state becomes its initial state, and a job that is
running or frozen gets a fixed start, and in a plant just its machine.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.files.access import FilePath, Notify, faults_at, listed, quoted
from jitpm_milp.files.shop.options import length_of_time
from jitpm_milp.heuristic.fixed_order.mending import mended
from jitpm_milp.planning.floor import Families, Floor
from jitpm_milp.planning.freezing import with_frozen
from jitpm_milp.planning.machine import ensure_can_go_on
from jitpm_milp.planning.previous import Clocks, FollowedPlan, followed_plan
from jitpm_milp.planning.reported import doubts
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.per_machine import by_id, only_machine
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
    initial_family: Families = None,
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
        instance's own counts like this only if it has changed since that plan. For a plant, give
        it by machine, as in `{"P1": "red"}`.
    notify
        Called with each notice: which jobs are done, running, frozen, new and gone.
    """
    tell: Notify = notify or (lambda _: None)
    window = freeze_window(freeze, instance)
    plan = followed_plan(previous, previous_point, instance, window, tell)
    with faults_at("--previous"):
        new, changes = continued(instance, plan, window, initial_family, tell)
    changes = changes.with_kept(mended(new, changes.times, machines=changes.machines).front)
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
    instance: Instance, plan: FollowedPlan, freeze: Fraction, family: Families, notify: Notify
) -> Replanned:
    """The new instance, and its changes without any plan in the old order.

    `family` is the one for which the machine is known to be set up.
    """
    old = plan.schedule.instance
    clocks = Clocks.of(old, instance)
    floor = Floor(instance, plan, clocks, family, notify)
    new = floor.left_to_plan()
    for job in floor.running.values():
        ensure_can_go_on(by_id(new)[only_machine(job, new)], job)
    times = _old_times(plan, new, clocks)
    soon = {
        job: exact(start)
        for job, (start, _) in times.items()
        if freeze and start < freeze and new.jobs[new.index_of[job]].fixed_start is None
    }
    soon = {job: start for job, start in soon.items() if start >= 0 or job not in floor.interrupted}
    machines = {job: machine for job, machine in plan.machines.items() if job in times}
    new = with_frozen(new, soon, machines, notify)
    frozen = [job for job in soon if new.jobs[new.index_of[job]].status == "frozen"]
    planned = [row.job for row in plan.schedule]
    changes = PlanChanges(
        plan.source,
        plan.point,
        done=tuple(floor.done),
        dropped=tuple(job for job in planned if job not in floor.done and job not in new.index_of),
        fixed=(*floor.running, *frozen),
        times=times,
        late=tuple(row.job for row in plan.schedule if row.tardiness and row.job in times),
        assumed=tuple(floor.assumed),
        stated_family=floor.stated,
        machines=machines,
        interrupted=tuple(floor.interrupted),
    )
    _tell_of_jobs(floor, new, changes, notify)
    for doubt in doubts(plan, floor.orders, clocks):
        notify(warning(doubt))
    _tell_of_doubts(floor.orders, old, clocks, notify)
    return Replanned(new, changes)


def _old_times(
    plan: FollowedPlan, new: Instance, clocks: Clocks
) -> dict[str, tuple[Number, Number]]:
    """The planned start and end of each job that is in `new` too, in the planned order."""
    schedule = plan.schedule
    earlier = plan.earlier
    times = {}
    for row, start, end in zip(schedule, schedule.exact_starts, schedule.exact_ends, strict=True):
        # In a plan that was itself made again, the running job began before the start.
        began, _ = earlier.times.get(row.job, (0, 0))
        if row.job in new.index_of:
            first = began if began < 0 and row.job in earlier.fixed else start
            times[row.job] = stored(clocks.new(first)), stored(clocks.new(end))
    return times


def _tell_of_jobs(floor: Floor, new: Instance, changes: PlanChanges, notify: Notify) -> None:
    orders = floor.orders

    def tell(what: str, jobs: Sequence[str], most: int = MOST_NAMED) -> None:
        if jobs:
            notify(f"{what}: {listed([*map(quoted, jobs)], most)}")

    assumed = [job for job in changes.assumed if job in orders.index_of]
    only = "assumed done, as the previous plan has ended them and no status says otherwise"
    tell(warning(only), assumed, len(assumed))
    behind: dict[str, list[str]] = {}
    for replay in floor.replays:
        cause = "still open or held up"
        if replay.out_of_turn:
            cause = f"held up, since {quoted(replay.out_of_turn)} went out of turn"
        behind.setdefault(cause, []).extend(replay.behind)
    for cause, jobs in behind.items():
        doubt = f"should have begun by the previous plan, but are {cause}, and planned in full"
        tell(warning(doubt), jobs)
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
