"""An earlier plan, seen from the start of a new one."""

from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.files.dates import date_text
from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.answers.timing import setup_lengths
from jitpm_milp.problem.calendar.availability import period_at, working_time_until
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, exact


class PlannedJob(NamedTuple):
    """A job of the earlier plan. All times are in the new instance's unit, from its start.

    `work_left` and `setup_left` are the working time that it and its set-up still need at time 0.
    """

    job: Job
    start: Fraction
    end: Fraction
    work_left: Fraction
    setup: Fraction
    setup_left: Fraction
    is_late: bool
    in_open_period: bool


class PreviousPlan:
    """A schedule on the clock of `instance`.

    Attributes
    ----------
    jobs
        In running order. The *open period* is the one that holds the new start.
    """

    def __init__(self, schedule: Schedule, instance: Instance) -> None:
        self.instance = old = schedule.instance
        self.factor, self._now = _conversion(old, instance)
        scale = old.whole.time_scale
        working = old.working_time
        worked = working_time_until(old, self._now) * scale
        open_period = period_at(old, self._now)
        rows = zip(schedule, schedule.exact_starts, schedule.exact_ends, strict=True)
        self.jobs: list[PlannedJob] = []
        for number, ids in schedule.periods.items():
            indices = [old.index_of[job] for job in ids]
            ready = (working.period(number) or (0,))[0]
            for index, setup in zip(
                indices, setup_lengths(old, indices, [number] * len(indices)), strict=True
            ):
                row, start, end = next(rows)
                done = working.worked(int(end * scale))
                work_left = _within(done - worked, old.whole.jobs[index][0])
                setup_left = _within(ready + setup - worked, setup)
                planned = PlannedJob(
                    old.jobs[index],
                    self.moment(start),
                    self.moment(end),
                    work_left=self.factor * work_left / scale,
                    setup=self.factor * setup / scale,
                    setup_left=self.factor * setup_left / scale,
                    is_late=row.tardiness > 0,
                    in_open_period=number == open_period,
                )
                self.jobs.append(planned)
                ready = done

    def moment(self, time: Number) -> Fraction:
        """A moment of the earlier plan on the new clock."""
        return (exact(time) - self._now) * self.factor


def _within(time: Fraction, most: int) -> Fraction:
    return max(Fraction(0), min(Fraction(most), time))


def _conversion(old: Instance, new: Instance) -> tuple[Fraction, Fraction]:
    """How many new units make an old one, and the new start on the old clock."""
    if old.calendar is None and new.calendar is None:
        return Fraction(1), Fraction(0)
    if old.calendar is None or new.calendar is None:
        raise InputError(
            f"the {'new' if old.calendar else 'previous'} plan has no start, so the two cannot be "
            'compared; give both one, as in --start "2027-03-23 10:00"'
        )
    now = old.calendar.time_of(new.calendar.start, "--start and the previous plan's start")
    if now < 0:
        raise InputError(
            f"the new start, {date_text(new.calendar, 0)}, is before that of the previous plan, "
            f"{date_text(old.calendar, 0)}; give the present time with --start"
        )
    return in_units(TIME_UNITS[old.calendar.time_unit], new.calendar.time_unit), now
