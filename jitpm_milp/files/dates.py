"""The dates that schedules show."""

from collections.abc import Iterable
from datetime import datetime

from jitpm_milp.problem.calendar.dates import ZONED_START, Calendar
from jitpm_milp.problem.numbers import Number

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
"""Spelt out, since `strftime` follows the locale."""


def date_at(calendar: Calendar, time: Number) -> datetime | None:
    """The moment of `time`, or None where that lies outside the years 1 to 9999."""
    try:
        return calendar.date_of(time)
    except OverflowError:
        return None


def weekday(calendar: Calendar, time: Number) -> str:
    """As in 'Mon', whatever the locale; empty where there is no date."""
    moment = date_at(calendar, time)
    return WEEKDAYS[moment.weekday()] if moment else ""


def date_text(calendar: Calendar, time: Number) -> str:
    """As in 2027-03-12 22:00, with seconds only where there are some."""
    if (moment := date_at(calendar, time)) is None:
        return ""
    return _clock_text(moment)


def doubt_on_zones(calendar: Calendar, moments: Iterable[datetime]) -> str | None:
    """What is assumed of the first of `moments` whose time zone the start does not settle."""
    if (moment := next((m for m in moments if not calendar.is_sure_of(m)), None)) is None:
        return None
    return (
        f"{moment.isoformat(' ', 'minutes')} has another time zone than the start, and counts as "
        f"{_clock_text(calendar.wall_clock(moment))} on the shop's clock; "
        f"naming the shop's zone settles that, as in --start {ZONED_START}"
    )


def _clock_text(moment: datetime) -> str:
    """Without an offset, since that of the start need not hold after a change to summer time."""
    digits = "auto" if moment.second or moment.microsecond else "minutes"
    return moment.replace(tzinfo=None).isoformat(" ", digits)
