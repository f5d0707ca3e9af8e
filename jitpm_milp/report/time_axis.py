"""Dates along the time axis of a picture."""

from importlib import import_module
from typing import Any

from matplotlib.axes import Axes

from jitpm_milp.files.dates import date_at
from jitpm_milp.problem.calendar.dates import Calendar


def label_dates(axes: Axes, calendar: Calendar | None, most: int) -> bool:
    """Put up to `most` dates on the horizontal axis, which counts in the time of `calendar`.

    Returns False, and leaves the numbers, if there are no dates or they span under a minute.
    """
    dates: Any = import_module("matplotlib.dates")  # it has no type hints
    left, right = axes.get_xlim()
    if calendar is None:
        return False
    first, last = (date_at(calendar, round(float(x), 9)) for x in (left, right))
    if first is None or last is None or (last - first).total_seconds() < 60:
        return False
    first, last = (moment.replace(tzinfo=None) for moment in (first, last))
    locator = dates.AutoDateLocator(tz="UTC", minticks=3, maxticks=most)
    moments = [
        dates.num2date(day, "UTC").replace(tzinfo=None) for day in locator.tick_values(first, last)
    ]
    moments = [moment for moment in moments if first <= moment <= last]
    clock = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
    form = f"{clock}\n%a %d %b" if any(m.hour or m.minute for m in moments) else "%a\n%d %b"
    places = [left + (right - left) * ((moment - first) / (last - first)) for moment in moments]
    axes.set_xticks(places, [moment.strftime(form) for moment in moments])
    return True
