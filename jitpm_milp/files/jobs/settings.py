"""What holds for the whole instance: from flags, or from rows like 'Period length, 64'."""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from fractions import Fraction
from functools import partial
from typing import Any

from jitpm_milp.files.access import faults_at, quoted
from jitpm_milp.files.jobs.names import SETTINGS
from jitpm_milp.files.tables.datetimes import is_date, orders_possible, parse_moment
from jitpm_milp.files.tables.durations import seconds_in
from jitpm_milp.files.tables.headers import SURE
from jitpm_milp.files.tables.numerals import parse_number, with_unit
from jitpm_milp.files.tables.sheet import Cell, Row, cell_text, is_empty, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.units import unit_named, unit_of, unit_ratio
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, show, stored

_Setting = tuple[str, Cell]
"""The name of a setting, and its value as the file gives it."""

TIMES = ("period_length", "maintenance_duration")
"""The settings that a job table needs unless it has a calendar."""
_DURATIONS = (*TIMES, "max_makespan")
"""The settings that may carry a unit of time."""
_NO_LIMIT = ("none", "no", "unlimited", "inf")
"""Ways to lift the limit on the jobs in a period."""
_RATE = re.compile(r"(.{1,100}?) ?(?:/| per ) ?(\w+)")
"""A cost and its unit, as in 5/day."""


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def unit_of_rate(rate: Any) -> str | None:
    """The unit of time for which a cost is given, as in '60/h' or '60 per hour'."""
    match = _RATE.fullmatch(str(rate))
    return unit_named(match[2]) if match else None


def setting_value(
    name: str,
    value: Any,
    unit: str | None,
    orders: list[str],
    mark: str | None = None,
    place: str | None = None,
) -> Any:
    """A setting's value, which may come as text; a time may carry its own unit.

    Faults name `place`, or else the flag.
    """
    with faults_at(place or flag_of(name)):
        if value is None:
            return None
        if name == "start":
            return parse_moment(value if isinstance(value, date) else str(value), orders)
        if name == "max_jobs_per_period" and str(value).strip().lower() in _NO_LIMIT:
            return None
        # On a command line a point is a decimal point.
        mark = mark or ("." if "." in str(value) else None)
        number_in = partial(parse_number, mark=mark)
        if name in _DURATIONS and (seconds := seconds_in(value, number_in)) is not None:
            return from_seconds(seconds, unit, value)
        rate = _RATE.fullmatch(str(value)) if name.endswith(("weight", "rate")) else None
        if rate and (per := unit_named(rate[2])):
            if unit is None:
                raise InputError(f"{quoted(value)} is a cost per {per[:-1]}, so set --time-unit")
            value = Fraction(number_in(rate[1])) / unit_ratio(per, unit)
        elif name == "machine_rate" and re.search(r"/|\d ?h$", str(value)):
            raise InputError(f"{quoted(value)} is not a cost for a unit of time, such as 60/h")
        number = stored(number_in(value) if isinstance(value, str) else value)
        if name in ("tardiness_weight", "machine_rate") and number < 0:
            raise InputError(f"must be 0 or more, not {show(number)}")
        return number


def latest_end(text: str, calendar: Calendar | None, unit: str | None, order: str | None) -> Number:
    """The time that `--max-makespan` names, as a date or as a length of time since the start."""
    if not is_date(text):
        unit = calendar.time_unit if calendar else unit and unit_named(unit)
        return stored(setting_value("max_makespan", text, unit, []), "--max-makespan")
    with faults_at("--max-makespan"):
        if calendar is None:
            raise InputError(f"{quoted(text)} is a date, which needs --start and --time-unit")
        return stored(calendar.time_of(parse_moment(text, orders_possible([text], order))))


def from_seconds(seconds: Fraction, unit: str | None, cell: Cell) -> Fraction:
    """A length of time in the instance's unit."""
    if unit is None:
        raise InputError(f"{quoted(cell_text(cell))} is a length of time, which needs --time-unit")
    return seconds / unit_ratio(unit, "seconds")


def settings_in(table: Table, given: Mapping[str, Any]) -> dict[str, Cell]:
    """The settings that the file itself holds, but for those `given`."""
    found: dict[str, Cell] = {}
    for name, value in (*_in_rows(table), *_in_columns(table)):
        if name not in given and cell_text(found.setdefault(name, value)) != cell_text(value):
            raise InputError(
                f"{table.source}: {name} is given as both {quoted(cell_text(found[name]))} "
                f"and {quoted(cell_text(value))}; settle it with {flag_of(name)}"
            )
    if found:
        shown = ", ".join(f"{name} {cell_text(value)}" for name, value in found.items())
        table.notify(f"taken from the file: {shown}")
    return found


def setting_in_row(row: Row) -> _Setting | None:
    """The setting in a row like 'Period length, 64', 'Period length, 8, h' or 'Start: ...'."""
    cells = label_and_values(row)
    if len(cells) == 3 and unit_named(cell_text(cells[2])):
        return _setting(f"{cells[0]} ({cells[2]})", cells[1])
    return _setting(cell_text(cells[0]), cells[1]) if len(cells) == 2 else None


def label_and_values(row: Row) -> list[Cell]:
    """The filled cells of a row, or the two sides of a lone one like 'Wait step: 1 h'."""
    cells = [cell for cell in row.cells if not is_empty(cell)]
    if len(cells) == 1:
        return [*filter(None, re.split(r" ?[:=] ?", cell_text(cells[0]), maxsplit=1))]
    return cells


def is_setting(header: str, settings: Collection[str]) -> bool:
    """Whether a column with this header holds one of the `settings`."""
    return SETTINGS.field_of(header) in {*settings} - {"start"}


def _in_rows(table: Table) -> Iterator[_Setting]:
    """Settings stand above or below a table, so only the ends of each sheet are searched."""
    records = {id(row) for row in table.rows}
    for sheet in table.sheets:
        for row in () if sheet.hidden else (*sheet.rows[:50], *sheet.rows[50:][-50:]):
            if id(row) not in records and (setting := setting_in_row(row)):
                yield setting


def _in_columns(table: Table) -> Iterator[_Setting]:
    for column in table.unused:
        # A column 'Start' is the jobs' own, from an earlier plan.
        if SETTINGS.field_of(header := table.header_at(column)) not in ("", "start"):
            value, *others = {cell for cell in table.cells_at(column) if not is_empty(cell)}
            if not others and (setting := _setting(header, value)):
                yield setting


def _setting(label: str, value: Cell) -> _Setting | None:
    name = SETTINGS.field_of(label, SURE)
    fits = {"start": is_date(value), "time_unit": unit_named(cell_text(value))}
    if not (name and fits.get(name, is_value(value))):
        return None
    return name, with_unit(value, unit_of(label)) if name in TIMES else value
