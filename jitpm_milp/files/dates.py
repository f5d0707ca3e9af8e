"""The dates that schedules show."""

from datetime import datetime

from jitpm_milp.problem.calendar import Calendar
from jitpm_milp.problem.numbers import Number


def date_at(calendar: Calendar, time: Number) -> datetime | None:
    """The moment of `time`, or None where that lies outside the years 1 to 9999."""
    try:
        return calendar.date_of(time)
    except OverflowError:
        return None


def date_text(calendar: Calendar, time: Number) -> str:
    """As in 2027-03-12 22:00, with seconds only where there are some."""
    if (moment := date_at(calendar, time)) is None:
        return ""
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
