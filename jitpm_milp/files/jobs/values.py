"""The numbers of a job table, all in one unit of time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.names import CLOCK_HEADERS
from jitpm_milp.files.jobs.settings import from_seconds
from jitpm_milp.files.tables.datetimes import has_clock, is_date, parse_moment, time_of_day
from jitpm_milp.files.tables.durations import parts_of, seconds_in
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.sheet import Cell, cell_text, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.units import in_units, unit_of
from jitpm_milp.problem.calendar import TIME_UNITS, Calendar
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import stored

_SHEET_DAY_ZERO = datetime(1899, 12, 30)


def unit_in(table: Table) -> str | None:
    """The unit of time that the table itself names, which must be only one."""
    named = dict(places := [*_units_named(table)])
    if len(named) > 1:
        where = listed([f"{place} is in {unit}" for unit, place in named.items()])
        raise InputError(
            f"{table.axes.source}: {where}; say with --time-unit which unit "
            "--period-length and --maintenance-duration are in"
        )
    if named and len(places) == 1 and not any(map(_is_due_date, table.cells("due_date")[:20])):
        table.notify(f"{places[0][1]} is in {places[0][0]}, so all times are taken to be")
    return next(iter(named), None)


def _units_named(table: Table) -> Iterator[tuple[str, str]]:
    for field in ("processing_time", "due_date"):
        cells, place = table.cells(field), table.axes.column(table.fields[field])
        units = {unit for cell in cells[:1000] for _, unit in parts_of(cell)}
        if (unit := unit_of(table.header(field))) and not any(map(is_date, cells[:20])):
            units = {unit}
        yield from ((unit, place) for unit in sorted(units))


@dataclass(frozen=True)
class ValueReader:
    """Reads the columns of numbers. `orders` are the ways in which dates may be read."""

    table: Table
    unit: str | None
    calendar: Calendar | None
    orders: list[str]

    def of(self, field: str) -> list[Any]:
        """Exact numbers, and None for an empty cell."""
        if field.endswith("weight"):
            return self._stored(field, self._plain_reader(field, power=-1))
        if field == "due_date":
            if any(map(_is_due_date, set(self.table.cells(field)))):
                return self._dates()
            self._check_numeric_dates()
        return self._stored(field, self._time_reader(field))

    def _stored(self, field: str, read: Callable[[Cell], Any]) -> list[Any]:
        return self.table.convert(field, lambda cell: stored(read(cell), "the number"))

    def _plain_reader(self, field: str, power: int) -> Callable[[Cell], Any]:
        number, own = self.table.number_reader(field), unit_of(self.table.header(field))
        if not (own and self.unit and own != self.unit):
            return number
        column = self.table.axes.column(self.table.fields[field])
        change = f"{own} to {self.unit}"
        if power < 0:
            change = f"a cost per {own[:-1]} to a cost per {self.unit[:-1]}"
        self.table.notify(f"{column} is converted from {change}")
        factor = in_units(TIME_UNITS[own], self.unit) ** power
        return lambda cell: Fraction(number(cell)) * factor

    def _time_reader(self, field: str) -> Callable[[Cell], Any]:
        number, plain = self.table.number_reader(field), self._plain_reader(field, power=1)
        header = self.table.header(field).lower()
        minutes_first = "mm:ss" in header.replace("h:mm:ss", "") or "min:s" in header

        def read(cell: Cell) -> Any:
            if (seconds := seconds_in(cell, number)) is not None:
                scale = 60 if minutes_first and str(cell).count(":") == 1 else 1
                return from_seconds(seconds / scale, self.unit, cell)
            if field == "due_date" and isinstance(cell, str) and "/" in cell and len(cell) <= 5:
                raise InputError(f"{quoted(cell)} may be a date without its year; add the year")
            return plain(cell)

        return read

    def _check_numeric_dates(self) -> None:
        """With a start, due dates that are no dates count from it, which may not be meant."""
        if self.calendar is None:
            return
        cells, start = self.table.cells("due_date"), self.calendar.start.replace(tzinfo=None)
        texts = [cell_text(cell).replace(",", ".").partition(".")[0] for cell in cells]
        column = self.table.axes.column(self.table.fields["due_date"])
        for today, reach in ((start - _SHEET_DAY_ZERO).days, 400), (int(f"{start:%Y%m%d}"), 10_000):
            if all(text[:12].isdecimal() and abs(int(text[:12]) - today) < reach for text in texts):
                raise InputError(
                    f"{self.table.place(0, 'due_date')}: {quoted(cell_text(cells[0]))} looks like "
                    "a date kept as a number; format the column as dates, like 2027-03-12 22:00"
                )
        if any(":" in text for text in texts):
            self.table.notify(f"{column} is read as time since the start, not as time of day")

    def _dates(self) -> list[Any]:
        table, calendar = self.table, self.calendar
        cells = table.cells("due_date")
        if calendar is None:
            index = next(index for index, cell in enumerate(cells) if _is_due_date(cell))
            raise InputError(
                f"{table.place(index, 'due_date')}: {quoted(cell_text(cells[index]))} is a date, "
                "so say when period 1 starts and what the times count, "
                "as in --start '2027-03-12 22:00' --time-unit hours"
            )

        def read(cell: Cell) -> Fraction:
            return calendar.time_of(parse_moment(cell, self.orders), "due dates and --start")

        days, clocks = table.convert("due_date", read), self._clocks()
        return [
            None if day is None else day + in_units(clock or timedelta(), calendar.time_unit)
            for day, clock in zip(days, clocks, strict=True)
        ]

    def _clocks(self) -> list[timedelta | None]:
        """The times of day, where they have a column of their own beside the dates."""
        table = self.table
        if any(map(has_clock, table.cells("due_date"))):
            return [None] * len(table)
        for column in table.unused:
            named = key_of(table.axes.header(column)) in CLOCK_HEADERS
            if named and any(is_value(row.at(column)) for row in table.rows):
                table.fields = {**table.fields, "due_time": column}
                table.notify(f"{table.axes.column(column)} is read as the due dates' time of day")
                return table.convert("due_time", time_of_day)
        table.notify("the due dates have no time of day, so each job is due at 00:00 of its day")
        return [None] * len(table)


def _is_due_date(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not cell.isdigit() and is_date(cell)
    return is_date(cell) and getattr(cell, "year", 0) > 1900
