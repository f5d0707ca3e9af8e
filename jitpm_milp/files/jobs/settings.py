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
from jitpm_milp.files.tables.numerals import numeral_text, parse_number
from jitpm_milp.files.tables.sheet import Cell, Row, cell_text, is_empty, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.units import in_units, unit_named, unit_of
from jitpm_milp.problem.calendar.dates import TIME_UNITS, Calendar
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, show, stored

TIMES = ("period_length", "maintenance_duration")
_DURATIONS = (*TIMES, "max_makespan")
_NO_LIMIT = ("none", "no", "unlimited", "inf")
_RATE = re.compile(r"(.{1,100}?) ?(?:/| per ) ?(\w+)")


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
            value = Fraction(number_in(rate[1])) / in_units(TIME_UNITS[per], unit)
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
    return seconds / in_units(TIME_UNITS[unit], "seconds")


def settings_in(table: Table, given: Mapping[str, Any]) -> dict[str, Cell]:
    """The settings that the file itself holds, but for those `given`."""
    found: dict[str, Cell] = {}
    for name, label, value in (*_in_rows(table), *_in_columns(table)):
        if name in given:
            continue
        if name in TIMES and (unit := unit_of(label)) and cell_text(value)[-1].isdigit():
            value = value if ":" in cell_text(value) else f"{numeral_text(value)} {unit}"
        if cell_text(found.setdefault(name, value)) != cell_text(value):
            raise InputError(
                f"{table.axes.source}: {name} is given as both {quoted(cell_text(found[name]))} "
                f"and {quoted(cell_text(value))}; settle it with {flag_of(name)}"
            )
    if found:
        shown = ", ".join(f"{name} {cell_text(value)}" for name, value in found.items())
        table.notify(f"taken from the file: {shown}")
    return found


def holds_setting(row: Row) -> bool:
    """Whether `settings_in` takes this row, as it does 'Period length, 64'."""
    cells = _label_and_value(row)
    return len(cells) == 2 and any(_setting(cell_text(cells[0]), cells[1]))


def _in_rows(table: Table) -> Iterator[tuple[str, str, Cell]]:
    records = {id(row) for row in table.rows}
    for sheet in table.sheets:
        for row in () if sheet.hidden else (*sheet.rows[:50], *sheet.rows[50:][-50:]):
            if id(row) not in records and len(cells := _label_and_value(row)) == 2:
                yield from _setting(cell_text(cells[0]), cells[1])


def _label_and_value(row: Row) -> list[Cell]:
    cells = [cell for cell in row.cells if not is_empty(cell)]
    if len(cells) == 1:
        return list(re.split(r" ?[:=] ?", cell_text(cells[0]), maxsplit=1))
    if len(cells) == 3 and unit_named(cell_text(cells[2])):
        return [f"{cells[0]} ({cells[2]})", cells[1]]
    return cells


def is_setting(header: str, settings: Collection[str]) -> bool:
    """Whether a column with this header holds one of the `settings`."""
    match = SETTINGS.match(header)
    return bool(match and match.field in settings and match.field != "start")


def _in_columns(table: Table) -> Iterator[tuple[str, str, Cell]]:
    for column in table.unused:
        if not SETTINGS.match(table.axes.header(column)):
            continue
        values = {cell for cell in table.cells_at(column) if not is_empty(cell)}
        for name, label, value in _setting(table.axes.header(column), next(iter(values))):
            # A column 'Start' is the jobs' own, from an earlier plan.
            if len(values) == 1 and name != "start":
                yield name, label, value


def _setting(label: str, value: Cell) -> Iterator[tuple[str, str, Cell]]:
    match = SETTINGS.match(label)
    if match and match.level >= SURE:
        fits = {"start": is_date(value), "time_unit": bool(unit_named(cell_text(value)))}
        if fits.get(match.field, is_value(value)):
            yield match.field, label, value
