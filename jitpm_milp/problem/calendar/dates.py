"""Ties an instance's times to dates."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, exact

TIME_UNITS = {
    "milliseconds": timedelta(milliseconds=1),
    "seconds": timedelta(seconds=1),
    "minutes": timedelta(minutes=1),
    "hours": timedelta(hours=1),
    "days": timedelta(days=1),
    "weeks": timedelta(weeks=1),
}
"""The units in which an instance with dates may count time."""

_MICROSECOND = timedelta(microseconds=1)
"""The finest step of a `datetime`, so that dividing by it is exact."""


@dataclass(frozen=True)
class Calendar:
    """When time 0 is, and how long one unit of time lasts.

    Parameters
    ----------
    start
        The moment of time 0.
    time_unit
        One of milliseconds, seconds, minutes, hours, days and weeks.
    holidays
        The public holidays that were put among the closed times, with their names, to be shown.
    """

    start: datetime
    time_unit: str
    holidays: tuple[tuple[date, str], ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.start, datetime):
            raise InputError(f"start must be a date and time, not {self.start!r}")
        if not isinstance(self.time_unit, str) or self.time_unit not in TIME_UNITS:
            raise InputError(
                f"time_unit must be one of {', '.join(TIME_UNITS)}, not {self.time_unit!r}"
            )

    def time_of(self, moment: datetime, both: str = "this and the start") -> Fraction:
        """Units of time from the start to `moment`, exactly. `both` names the two in a fault."""
        if (moment.tzinfo is None) != (self.start.tzinfo is None):
            raise InputError(f"give a time zone for both {both}, or for neither")
        return Fraction((moment - self.start) // _MICROSECOND, self._microseconds)

    def date_of(self, time: Number) -> datetime:
        """The moment `time` units after the start, to the microsecond."""
        return self.start + round(exact(time) * self._microseconds) * _MICROSECOND

    @property
    def _microseconds(self) -> int:
        return TIME_UNITS[self.time_unit] // _MICROSECOND
