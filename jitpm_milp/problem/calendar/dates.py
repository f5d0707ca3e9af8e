"""Ties an instance's times to dates. They are those of the wall clock: every day has 24 hours."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import MAXYEAR, MINYEAR, date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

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

ZONED_START = '"2027-03-22 06:00 Europe/Berlin"'
"""For messages: a start that settles what other time zones mean."""

_MICROSECOND = timedelta(microseconds=1)
"""The finest step of a `datetime`, so that dividing by it is exact."""


@dataclass(frozen=True)
class Calendar:
    """When time 0 is, and how long one unit of time lasts.

    Parameters
    ----------
    start
        The moment of time 0. Its time zone, if it has one, is the shop's.
    time_unit
        One of milliseconds, seconds, minutes, hours, days and weeks.
    holidays
        The public holidays that were put among the closed times, with their names, to be shown.
    """

    start: datetime
    time_unit: str
    holidays: tuple[tuple[date, str], ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.start, datetime) or self.start != self.start:  # as NaT does
            raise InputError(f"start must be a date and time, not {self.start!r}")
        # A Timestamp of pandas would add elapsed time, and a datetime adds that of the wall clock.
        object.__setattr__(self, "start", datetime.combine(self.start.date(), self.start.timetz()))
        if not isinstance(self.time_unit, str) or self.time_unit not in TIME_UNITS:
            raise InputError(
                f"time_unit must be one of {', '.join(TIME_UNITS)}, not {self.time_unit!r}"
            )

    def wall_clock(self, moment: datetime, both: str = "this and the start") -> datetime:
        """What the shop's clock shows at `moment`. `both` names it and the start in a fault.

        A moment in another zone than the start is converted, unless the start has only an offset
        and summer time explains the difference.
        """
        zone = self.start.tzinfo
        if zone is None and moment.tzinfo and moment.tzinfo.utcoffset(None) == timedelta():
            remedy = f"give a time zone for both {both}, as in --start {ZONED_START}"
            raise InputError(f"UTC may not be the shop's clock; {remedy}")
        if zone and moment.tzinfo and not self._differs_by_summer_time(moment):
            with suppress(OverflowError):
                moment = moment.astimezone(zone)
        return datetime.combine(moment.date(), moment.time())

    def is_sure_of(self, moment: datetime) -> bool:
        """Whether `wall_clock` has to assume nothing about the zone of `moment`."""
        zone = self.start.tzinfo
        is_named = zone is not None and zone.utcoffset(None) is None
        return is_named or moment.utcoffset() in (None, self.start.utcoffset())

    def time_of(self, moment: datetime, both: str = "this and the start") -> Fraction:
        """Units of time on the `wall_clock` from the start to `moment`, exactly."""
        if moment.tzinfo and not self.start.tzinfo:
            raise InputError(f"give a time zone for both {both}, or for neither")
        passed = self.wall_clock(moment, both) - self.start.replace(tzinfo=None)
        return Fraction(passed // _MICROSECOND, self._microseconds)

    def date_of(self, time: Number) -> datetime:
        """The moment `time` units after the start, to the microsecond."""
        return self.start + round(exact(time) * self._microseconds) * _MICROSECOND

    def _differs_by_summer_time(self, moment: datetime) -> bool:
        """Whether some place has the offsets of both the start and `moment`, each at its time."""
        if self.is_sure_of(moment) or not MINYEAR < moment.year < MAXYEAR:
            return False
        zones = _zones_at(self.start, self.start.utcoffset())
        return any(moment.astimezone(zone).utcoffset() == moment.utcoffset() for zone in zones)

    @property
    def _microseconds(self) -> int:
        return TIME_UNITS[self.time_unit] // _MICROSECOND


@lru_cache(8)
def _zones_at(moment: datetime, offset: timedelta | None) -> list[ZoneInfo]:
    """The time zones that have this offset at `moment`.

    Those of Antarctica and Morocco are left out, since they change to UTC where no neighbour does.
    """
    names = (
        name for name in available_timezones() if not re.search("Troll|Casablanca|Aaiun", name)
    )
    zones = map(ZoneInfo, sorted(names)) if MINYEAR < moment.year < MAXYEAR else ()
    return [zone for zone in zones if moment.astimezone(zone).utcoffset() == offset]
