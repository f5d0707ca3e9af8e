"""Random order books: dated, in minutes, and with costly set-ups.

The numbers here describe made-up shops. They define the seeded instances, so none may change.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import Any, TypeVar

from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine

T = TypeVar("T")

Draw = Callable[[int, int], int]
"""Gives a random whole number from the first argument to the second."""

BOOK_KINDS = ("line", "line-wait", "press", "endless", "shifts")
"""A line on two shifts; the same where jobs may wait; a moulding press; a line that never stops;
and a line on two shifts whose jobs may not pause, but whose set-ups last overnight."""

# Times are minutes from a Monday at 06:00, and times of day are minutes from 06:00.
_MONDAY_AT_SIX = Calendar(datetime(2027, 1, 4, 6), "minutes")
_DAY = 24 * 60
_WEEK = 7 * _DAY
_FIVE_PM = 11 * 60
_TWO_SHIFTS = ((0, 960),)
_TWO_SHIFTS_WITH_BREAKS = ((0, 240), (270, 720), (750, 960))
_WEDNESDAY_NOON = 2 * _DAY + 6 * 60

_ORDERS_A_MOULD = 10
_MOST_MOULDS = 100
_COLOURS = ("white", "red", "black")

_DUE_DATE_RANGE = {"line": 145, "line-wait": 145, "press": 170, "endless": 108, "shifts": 145}
"""The working time up to the last due date, in percent of the processing time of all orders.

The spare time is about what the set-ups need, so that a good plan has few late orders.
"""


def order_book(
    kind: str,
    count: int,
    machines: int,
    tardiness_factor: Fraction,
    due_date_range: Fraction,
    name: str,
    draw: Draw,
) -> Instance:
    """A book of one of `BOOK_KINDS`, or of the kind "presses".

    Its due dates are uniform over a span of days that is scaled by 1 - `tardiness_factor`, or
    rather over the share `due_date_range` of that span, around its middle.
    """
    has_own_moulds = kind == "presses"
    kind = "press" if has_own_moulds else kind
    machine = _press(count, draw) if kind == "press" else _line(kind, draw)
    families = list(machine["first_setup_times"])
    times = [5 * draw(8, 60) if kind == "press" else draw(20, 240) for _ in range(count)]
    shifts = machine.get("shifts")
    minutes_a_day = sum(shift.end - shift.start for shift in shifts) // 5 if shifts else _DAY
    work = Fraction(sum(times), machines * minutes_a_day)
    days = int(work * _DUE_DATE_RANGE[kind] * (1 - tardiness_factor) / 100)
    due_days = due_dates(Fraction(days, 2), days * due_date_range)

    def morning(working_day: int) -> int:
        return (working_day + 2 * (working_day // 5) * bool(shifts)) * _DAY

    jobs = []
    for number, time in enumerate(times, 1):
        day = draw(*due_days)
        fields: dict[str, Any] = {"family": _one_of(families, draw)}
        if kind == "press":
            fields["tardiness_weight"] = _one_of((20, 400, 400, 2000), draw)
            if draw(1, 5) == 1:
                fields["release_date"] = morning(max(0, day - draw(0, 4)))
        else:
            fields["earliness_weight"] = draw(1, 2)
            fields["tardiness_weight"] = 20 * draw(1, 3)
        jobs.append(Job(f"J{number}", time, morning(day) + _FIVE_PM, **fields))
    book = Instance(jobs, name=name, calendar=_MONDAY_AT_SIX, **machine)
    return _on_presses(book, machines, draw) if has_own_moulds else on_machines(book, machines)


def on_machines(instance: Instance, count: int) -> Instance:
    """The instance with so many identical machines; for one, the instance as it is."""
    machines = [Machine(f"M{number}") for number in range(1, count + 1)]
    return replace(instance, machines=machines) if count > 1 else instance


def _on_presses(book: Instance, count: int, draw: Draw) -> Instance:
    """The moulds go to `count` presses in turn. Each also fits another, which is a tenth slower."""
    presses = [f"Press {number}" for number in range(1, count + 1)]
    fitting: dict[str | None, tuple[str, str]] = {}
    for number, family in enumerate(book.first_setup_times):
        mould, colour = divmod(number, len(_COLOURS))
        if not colour:
            second = mould + draw(1, max(1, count - 1))
        fitting[family] = presses[mould % count], presses[second % count]
    jobs = []
    for job in book.jobs:
        own, other = fitting[job.family]
        times = {other: int(job.processing_time) * 11 // 10, own: job.processing_time}
        unstated: Any = None
        jobs.append(replace(job, processing_time=unstated, machines=dict(sorted(times.items()))))
    return replace(book, jobs=jobs, machines=[Machine(name) for name in presses])


def due_dates(middle: Fraction, width: Fraction) -> tuple[int, int]:
    """The first and the last whole time from 0 in a range; the next one, if it holds none."""
    first = max(0, math.ceil(middle - width / 2))
    return first, max(first, math.floor(middle + width / 2))


def _line(kind: str, draw: Draw) -> dict[str, Any]:
    """Four families; unless it is endless, two shifts and maintenance each Wednesday."""
    families = "ABCD"
    machine: dict[str, Any] = {
        "setup_times": {
            before: {
                after: _one_of((10, 15, 30, 45, 60), draw) for after in families if after != before
            }
            for before in families
        },
        "first_setup_times": dict.fromkeys(families, 20),
    }
    if kind != "endless":
        machine["shifts"] = _weekdays(_TWO_SHIFTS)
        machine["maintenance"] = [Span(_WEDNESDAY_NOON, _WEDNESDAY_NOON + 120, _WEEK)]
        machine["jobs_may_pause"] = kind != "shifts"
    if kind == "shifts":
        machine["setups_carry_over"] = "breaks"
    if kind == "line-wait":
        machine["wait_step"] = 60
    return machine


def _press(count: int, draw: Draw) -> dict[str, Any]:
    """Moulds in three colours, shifts with breaks, and one maintenance in the second week."""
    moulds = min(_MOST_MOULDS, max(2, count // _ORDERS_A_MOULD))
    families = {f"M{m}-{colour}": (m, colour) for m in range(1, moulds + 1) for colour in _COLOURS}
    recolouring = {(a, b): 15 * draw(1, 3) * (a != b) for a in _COLOURS for b in _COLOURS}
    setups = {
        before: {
            after: 75 * (mould != next_mould) + recolouring[colour, next_colour]
            for after, (next_mould, next_colour) in families.items()
            if after != before
        }
        for before, (mould, colour) in families.items()
    }
    friday = _WEEK + 4 * _DAY
    return {
        "shifts": _weekdays(_TWO_SHIFTS_WITH_BREAKS),
        "maintenance": [Span(friday, friday + 240)],
        "jobs_may_pause": True,
        "setup_times": setups,
        "first_setup_times": dict.fromkeys(families, 90),
    }


def _weekdays(hours: Sequence[tuple[int, int]]) -> list[Span]:
    days = range(0, 5 * _DAY, _DAY)
    return [Span(day + start, day + end, _WEEK) for day in days for start, end in hours]


def _one_of(choices: Sequence[T], draw: Draw) -> T:
    return choices[draw(0, len(choices) - 1)]
