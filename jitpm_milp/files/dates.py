"""The dates that schedules show."""

from datetime import datetime

from jitpm_milp.problem.calendar.dates import Calendar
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
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
