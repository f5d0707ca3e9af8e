"""Planning again: a new instance in which what an earlier plan has settled stays as it is.

It needs no rule of its own. A job keeps its times through a release date at its start and a
deadline at its end, and a running job becomes what is left of it. Time 0 opens a period, so a job
whose set-up is behind it gets a family of its own, with the same changeovers but no first set-up.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from jitpm_milp.files.access import FilePath, Notify, faults_at, listed, quoted
from jitpm_milp.files.results import read_result
from jitpm_milp.files.shop.options import length_of_time
from jitpm_milp.planning.previous import PlannedJob, PreviousPlan
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.calendar.availability import (
    end_of_work,
    period_times,
    periods_between,
    working_time_until,
)
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.pinning import SET_UP, pinned
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact, show, stored
from jitpm_milp.report.changes import ordered_family
from jitpm_milp.report.choices import point_number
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
    notify: Notify | None = None,
) -> Replanned:
    """What is left to plan of `instance`, if an earlier plan was followed up to its start.

    Jobs that had ended by then are left out, one that is running goes on to its end, and those
    that start within `freeze` keep their times. Jobs are matched by their ids.

    Parameters
    ----------
    instance
        The orders as they are now, with the present time as the calendar's start.
    previous
        The earlier result, its `result.json`, or the folder that holds it.
    previous_point
        The number (from 1) of the point that was followed; by default the suggested one.
    freeze
        A time on the clock from the new start. Text may carry a unit, as in "8h".
    notify
        Called with each notice: which jobs are done, running, frozen, new and gone.
    """
    tell: Notify = notify or (lambda _: None)
    source, result = _result(previous)
    if not result.points:
        raise InputError("--previous: that result has no schedule")
    number = point_number(result, previous_point, "--previous-point")
    with faults_at("--freeze"):
        unit = instance.calendar.time_unit if instance.calendar else None
        if (window := length_of_time(freeze, unit, "8h")) < 0:
            raise InputError(f'must be 0 or more, not {show(window)}; a right example is "8h"')
    with faults_at("--previous"):
        plan = PreviousPlan(result.points[number - 1].schedule, instance)
        planner = _Replanner(_in_phase(instance, plan, tell), plan, result.changes, tell)
        suggested = ", the suggested one" * (previous_point is None)
        tell(f"planning again from point {number} of {source}{suggested}")
        new = planner.instance_with(exact(window))
    kept = [planned for planned in planner.open if planned.job.id in new.index_of]
    changes = PlanChanges(
        source,
        number,
        done=tuple(planner.done),
        dropped=tuple(p.job.id for p in planner.open if p.job.id not in new.index_of),
        fixed=tuple(planner.fixed),
        times={p.job.id: (stored(p.start), stored(p.end)) for p in kept},
        late=tuple(p.job.id for p in kept if p.is_late),
    )
    added = [job for job in new.index_of if job not in changes.times]
    _tell(tell, "no longer among the orders", changes.dropped)
    _tell(tell, "new since the previous plan", added)
    if not any(planned.job.id in instance.index_of for planned in plan.jobs):
        tell(warning("no job of the previous plan is among the orders; do both use the same ids?"))
    old_dues = {planned.job.id: exact(planned.job.due_date) * plan.factor for planned in plan.jobs}
    same = [old_dues[job.id] == exact(job.due_date) for job in instance.jobs if job.id in old_dues]
    if plan.moment(0) and same and all(same):
        tell(
            warning("every due date has moved with the new start; give them as dates to keep them")
        )
    return Replanned(new, changes)


class _Replanner:
    """Sorts the jobs into done, running, frozen and free ones."""

    def __init__(
        self, instance: Instance, plan: PreviousPlan, earlier: PlanChanges | None, notify: Notify
    ) -> None:
        self._instance = instance
        self._plan = plan
        self._notify = notify
        ended = [planned.job.id for planned in plan.jobs if planned.end <= 0]
        self.done = [*(earlier.done if earlier else ()), *ended]
        self.open = [planned for planned in plan.jobs if planned.end > 0]
        if earlier and self.open:
            # In a plan that was itself made again, the first job may have begun before it.
            began, _ = earlier.times.get(self.open[0].job.id, (0, 0))
            if began < 0:
                self.open[0] = self.open[0]._replace(start=plan.moment(began))
        self.fixed: dict[str, Job] = {}
        self._setups: dict[str, Any] = {}
        self._finished = [p for p in plan.jobs if p.end <= 0 and p.in_open_period]

    def instance_with(self, freeze: Fraction) -> Instance:
        instance = self._instance
        done = set(self.done)
        _tell(
            self._notify,
            "done by the new start, and left out",
            [j for j in self.done if j in instance.index_of],
        )
        running = [planned for planned in self.open if planned.start < 0]
        for planned in running:
            self.fixed[planned.job.id] = self._rest_of(planned)
        for planned in self.open[len(running) :]:
            if planned.start < freeze and planned.job.id in instance.index_of:
                try:
                    self.fixed[planned.job.id] = self._frozen(planned)
                except InputError as cause:
                    fate = "cannot keep its times, and is planned afresh"
                    self._notify(warning(f"{quoted(planned.job.id)} {fate}: {cause}"))
        _tell(self._notify, "frozen at their planned times", list(self.fixed)[len(running) :])
        free = [job for job in instance.jobs if job.id not in done and job.id not in self.fixed]
        by_id = {job.id: job for job in self._after_finished_jobs(free)} | self.fixed
        if not by_id:
            raise InputError("every job was done by the new start, so nothing is left to plan")
        jobs = [by_id.pop(job.id) for job in instance.jobs if job.id in by_id]
        return replace(instance, jobs=[*by_id.values(), *jobs], **self._setups)

    def _rest_of(self, planned: PlannedJob) -> Job:
        """What is left of the running job, held at the very start."""
        instance = self._instance
        name = quoted(planned.job.id)
        if planned.job.id in instance.index_of:
            job = instance.jobs[instance.index_of[planned.job.id]]
        else:
            job = self._carried_over(planned.job)
            self._notify(warning(f"{name} is not among the orders, but is kept as it is running"))
        if (end := end_of_work(instance, 0, planned.work_left)) is None:
            raise InputError(
                f"{name} is running, and the rest of it does not fit in the first period of the "
                "new calendar; let it go on after the break with --jobs-may-pause"
            )
        if end == planned.end:
            self._notify(f"{name} is running, and goes on to its planned end")
        else:
            self._notify(warning(f"{name} is running, and the new calendar moves its end"))
        rest = replace(job, processing_time=planned.work_left, release_date=0, deadline=end)
        return self._with_first_setup(rest, Fraction(0))

    def _carried_over(self, job: Job) -> Job:
        factor = self._plan.factor
        return replace(
            job,
            due_date=self._plan.moment(job.due_date),
            earliness_weight=exact(job.earliness_weight) / factor,
            tardiness_weight=exact(job.tardiness_weight) / factor,
            family=ordered_family(job),
        )

    def _frozen(self, planned: PlannedJob) -> Job:
        """The job held at its planned start; an `InputError` if it can no longer run there."""
        instance = self._instance
        start = planned.start
        job = pinned(instance, instance.jobs[instance.index_of[planned.job.id]], start)
        before = next(reversed(self.fixed.values()), None)
        opening = next(periods_between(instance, start, job.deadline or 0)).start
        free_from = max(opening, exact(before.deadline if before else 0))
        room = working_time_until(instance, start) - working_time_until(instance, free_from)
        if before is None and planned.in_open_period and room >= planned.setup_left:
            return self._with_first_setup(job, planned.setup_left)
        if room < self._setup(before if free_from > opening else None, job):
            raise InputError("the job or the set-up before it now takes longer")
        return job

    def _setup(self, before: Job | None, job: Job) -> Fraction:
        instance = self._instance
        times = (
            instance.setup_times.get(ordered_family(before) or "", {})
            if before
            else instance.first_setup_times
        )
        return exact(times.get(job.family or "", 0))

    def _with_first_setup(self, job: Job, time: Fraction) -> Job:
        """`job` with a first set-up of at most `time`, and its changeovers as they are."""
        if job.family is None or self._setup(None, job) <= time:
            return job
        instance = self._instance
        family = job.family
        own = family + SET_UP
        rows = {a: {**row, own: row.get(family, 0)} for a, row in instance.setup_times.items()}
        self._setups = {
            "setup_times": rows | {own: rows.get(family, {})},
            "first_setup_times": {**instance.first_setup_times, own: time},
        }
        return replace(job, family=own)

    def _after_finished_jobs(self, free: list[Job]) -> Iterator[Job]:
        """The free jobs, released so as to respect the jobs that are done in the open period."""
        instance = self._instance
        first = period_times(instance, 1)
        if not self._finished or first is None:
            yield from free
            return
        held = sum(
            first.end is None or exact(job.deadline) <= first.end for job in self.fixed.values()
        )
        limit = instance.max_jobs_per_period
        places = limit - len(self._finished) - held if limit else len(free)
        if places < len(free) and (places > 0 or first.end is None):
            self._notify(
                warning(
                    f"the first period has already had {len(self._finished)} of its "
                    f"{limit} jobs, but the limit counts anew from the start"
                )
            )
        is_idle = not any(planned.start < 0 for planned in self.open)
        for job in free:
            release = exact(job.release_date)
            if places <= 0 and first.end is not None:
                release = max(release, first.end)
            elif is_idle and (time := self._changeover_at_start(job)) > self._setup(None, job):
                release = max(release, end_of_work(instance, 0, time) or first.end or release)
            yield replace(job, release_date=release)

    def _changeover_at_start(self, job: Job) -> Fraction:
        """The set-up that `job` needs after the last job that is done, or after one just begun."""
        time = self._setup(self._finished[-1].job, job)
        upcoming = self.open[0] if self.open else None
        if upcoming is None or upcoming.setup_left == upcoming.setup:
            return time
        if ordered_family(upcoming.job) == job.family:
            return upcoming.setup_left
        return max(time, self._setup(upcoming.job, job))


def _in_phase(instance: Instance, plan: PreviousPlan, notify: Notify) -> Instance:
    """`instance` with its periodic maintenance where the earlier plan had it, not counted anew."""
    if instance.period_length is None:
        return instance
    length = exact(instance.period_length)
    stop = exact(instance.maintenance_duration)
    cycle = length + stop
    scale = plan.instance.whole.time_scale
    for start, end, every in reversed(plan.instance.whole.maintenance):
        sizes = [plan.factor * time / scale for time in (end - start, every or 0)]
        if sizes == [stop, cycle]:
            first = plan.moment(Fraction(start, scale)) % cycle
            if first == length % cycle:
                return instance
            notify("the periodic maintenance keeps its times from the previous plan")
            maintenance = [*instance.maintenance, Span(first, first + stop, cycle)]
            return replace(
                instance, period_length=None, maintenance_duration=None, maintenance=maintenance
            )
    return instance


def _result(previous: Result | FilePath) -> tuple[str, Result]:
    if isinstance(previous, Result):
        return "the previous plan", previous
    inside = os.path.join(previous, "result.json")
    with faults_at("--previous"):
        if os.path.isdir(previous) and not os.path.isfile(inside):
            raise InputError(f"{previous} has no result.json; name a folder that --out wrote")
        return str(previous), read_result(inside if os.path.isdir(previous) else previous)


def _tell(notify: Notify, what: str, jobs: Sequence[str]) -> None:
    """Name the `jobs` in a notice, if there are any."""
    if jobs:
        notify(f"{what}: {listed([quoted(job) for job in jobs], MOST_NAMED)}")
