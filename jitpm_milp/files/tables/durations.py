"""Lengths of time that carry their own unit: 2:15, 90 min, 1 h 30 min, PT26H30M."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from jitpm_milp.files.tables.datetimes import time_of_day
from jitpm_milp.files.tables.numerals import Numeral
from jitpm_milp.files.tables.sheet import Cell, cell_text
from jitpm_milp.files.tables.units import in_units, unit_named, unit_ratio

_CLOCK = re.compile(
    r"(-?)(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?(?: ?h)?"
)
_PART = re.compile(r"(-?\d[\d.,]*) ?([^\W\d]+\.?) ?")
_ISO = re.compile(
    r"(-?)P(?:(\d{1,6})D)?T(?=\d)(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d{1,9})?)S)?"
)
"""The forms of a length: 26:30, one part of 1 h 30 min, and PT26H30M."""
_EXCEL_ZERO = datetime(1899, 12, 31)
"""Excel counts a 29 February 1900, so its first two months count from a day after `DAY_ZERO`."""


def seconds_in(cell: Cell, number: Callable[[Cell], Numeral]) -> Fraction | None:
    """The seconds that a cell stands for, or None if it does not say its unit."""
    if isinstance(cell, time):
        cell = time_of_day(cell)
    elif isinstance(cell, date) and (cell.year, cell.month) == (1900, 1):
        # 26:30 in a cell formatted as a time of day comes as a date just after the sheet's day 0.
        cell = datetime.fromisoformat(cell.isoformat()) - _EXCEL_ZERO
    if isinstance(cell, timedelta):
        return round(in_units(cell, "seconds"), 3)
    if not isinstance(cell, str) or cell.isdigit():
        return None
    if clock := _CLOCK.fullmatch(text := cell_text(cell)) or _ISO.fullmatch(text):
        days, hours, minutes, seconds = (Fraction(part or 0) for part in clock.groups()[1:])
        return (-1 if clock[1] else 1) * (((days * 24 + hours) * 60 + minutes) * 60 + seconds)
    parts = [(Fraction(number(amount)), unit) for amount, unit in parts_of(cell)]
    total = sum(abs(amount) * unit_ratio(unit, "seconds") for amount, unit in parts)
    return Fraction(-total if parts[0][0] < 0 else total) if parts else None


def parts_of(cell: Cell) -> list[tuple[str, str]]:
    """The amounts and units in a cell like '1h 30m'; empty for a cell of any other form."""
    text = " ".join(cell.split())[:60] if isinstance(cell, str) else ""
    if (not text[-1:].isalpha() and not text.endswith(".")) or _PART.sub("", text):
        return []
    parts = [(n, unit_named("min" if word == "m" else word)) for n, word in _PART.findall(text)]
    known = [(amount, unit) for amount, unit in parts if unit]
    return known if len(known) == len(parts) else []
