"""The earlier plan that was followed, and its clock beside that of the new instance."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from jitpm_milp.files.access import FilePath, Notify, faults_at
from jitpm_milp.files.dates import date_text
from jitpm_milp.files.results import read_point, read_result
from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact
from jitpm_milp.report.choices import point_number

_NO_RESULTS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".html")
"""The orders, and the other files in a result's folder, are easily taken for the plan."""


class Clocks(NamedTuple):
    """How many new units make an old one, and the new start on the old clock."""

    factor: Fraction
    now: Fraction

    @classmethod
    def of(cls, old: Instance, new: Instance) -> "Clocks":
        """Instances without dates share their clock."""
        if old.calendar is None and new.calendar is None:
            return cls(Fraction(1), Fraction(0))
        if old.calendar is None or new.calendar is None:
            raise InputError(
                f"the {'new' if old.calendar else 'previous'} plan has no start, so the two cannot "
                'be compared; give both one, as in --start "2027-03-23 10:00"'
            )
        now = old.calendar.time_of(new.calendar.start, "--start and the previous plan's start")
        if now < 0:
            raise InputError(
                f"the new start, {date_text(new.calendar, 0)}, is before that of the previous "
                f"plan, {date_text(old.calendar, 0)}; give the present time with --start"
            )
        return cls(in_units(TIME_UNITS[old.calendar.time_unit], new.calendar.time_unit), now)

    def new(self, moment: Number) -> Fraction:
        """A moment of the earlier plan on the new clock."""
        return (exact(moment) - self.now) * self.factor

    def old(self, moment: Number) -> Fraction:
        """A moment of the new instance on the earlier plan's clock."""
        return exact(moment) / self.factor + self.now


class FollowedPlan(NamedTuple):
    """Point number `point` of the result at `source`, and what that took over in its turn.

    `repeated` has the plans of a run with the same start, which has overwritten that result.
    """

    source: str
    point: int
    schedule: Schedule
    changes: PlanChanges | None
    repeated: tuple[Schedule, ...] = ()

    @property
    def earlier(self) -> PlanChanges:
        """Its `changes`, which are empty if it was not itself planned again."""
        return self.changes or PlanChanges("", 0, (), (), (), {})

    @property
    def machines(self) -> dict[str, str]:
        """In a plant, the id of each job's machine."""
        old = self.schedule.instance
        pairs = zip(self.schedule.order, self.schedule.machine_numbers, strict=False)
        return {old.jobs[job].id: old.machines[number].id for job, number in pairs}

    def by_machine(self) -> dict[str | None, "FollowedPlan"]:
        """By machine id, that machine's part of the plan, with its own `stated_family`."""
        parts = {}
        for part in self.schedule.by_machine:
            machine = part.instance.machine_id
            changes = self.changes
            if changes and isinstance(changes.stated_family, Mapping):
                changes = replace(changes, stated_family=changes.stated_family.get(machine or ""))
            parts[machine] = self._replace(schedule=part, changes=changes)
        return parts


def followed_plan(
    previous: Result | FilePath,
    point: int | None,
    instance: Instance,
    freeze: Fraction,
    notify: Notify,
) -> FollowedPlan:
    """The plan that `previous` and `point` name, for planning `instance`."""
    source = "the previous plan" if isinstance(previous, Result) else str(previous)
    if point is not None and not isinstance(previous, Result):
        # Checking the other points of a large front would take much of a short time limit.
        with suppress(InputError):
            plan = FollowedPlan(source, *read_point(result_file(previous), point))
            if not (plan.changes and is_planned_from(previous, plan.changes)):
                notify(f"planning again from point {plan.point} of {source}")
                return plan
    with faults_at("--previous"):
        result = previous if isinstance(previous, Result) else read_result(result_file(previous))
        clocks = Clocks.of(result.instance, instance)
    earlier = result.changes
    if earlier and earlier.followed and is_planned_from(previous, earlier):
        named = f"point {earlier.point} of the plan that {source} has replaced"
        is_repeated = not clocks.now and point in (None, earlier.point)
        if is_repeated or not result.points:
            notify(f"planning again from {named}, as that run did")
            plans = tuple(each.schedule for each in result.points)
            return FollowedPlan(source, earlier.point, *earlier.followed, plans)
        if not clocks.now:
            notify(warning(f"--previous-point {point} now means a point of {source}, not {named}"))
    if not result.points:
        raise InputError("--previous: that result has no schedule")
    number = point_number(result, point, "--previous-point")
    notify(f"planning again from point {number} of {source}" + ", the suggested one" * (not point))
    if point is None and _points_differ(result, clocks.old(freeze)):
        notify(
            warning(
                f"the points of {source} differ in what is done, running or frozen by now, and "
                f"point {number} is taken to have been followed; name it with --previous-point"
            )
        )
    return FollowedPlan(source, number, result.points[number - 1].schedule, earlier)


def result_file(place: FilePath) -> FilePath:
    """The `result.json` in the folder `place`, or else `place` itself."""
    inside = os.path.join(place, "result.json")
    if os.path.isdir(place) and not os.path.isfile(inside):
        raise InputError(f"{place} has no result.json; name a folder that --out wrote")
    if os.path.isfile(place) and Path(place).suffix.lower() in _NO_RESULTS:
        raise InputError(
            f"{place} is no result; name a folder that --out wrote, or its result.json"
        )
    return inside if os.path.isdir(place) else place


def is_planned_from(place: Result | FilePath, changes: PlanChanges) -> bool:
    """Whether `place` is the folder or the file from which the plan with `changes` was made."""
    with suppress(OSError, ValueError):
        if not isinstance(place, Result):
            return os.path.samefile(result_file(place), result_file(changes.source))
    return False


def _points_differ(result: Result, moment: Fraction) -> bool:
    """Whether the points differ in the jobs that start before `moment`, or in the next set-up."""
    whole = result.instance.whole

    def settled(schedule: Schedule) -> list[tuple[int, int]]:
        rows: list[tuple[int, int]] = []
        for _, job, start, _ in schedule.whole_times():
            if start >= moment * whole.time_scale:
                return [*rows, (-1, whole.families[job])]
            rows.append((job, start))
        return rows

    first, *others = (point.schedule for point in result.points)
    begun = list(map(settled, first.by_machine))
    return moment > 0 and any(list(map(settled, other.by_machine)) != begun for other in others)
