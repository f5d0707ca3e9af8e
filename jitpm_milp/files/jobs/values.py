"""The numbers and dates of a job table, all in one unit of time."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from itertools import compress
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.dates import doubt_on_zones
from jitpm_milp.files.jobs.columns import CLOCKS, candidates
from jitpm_milp.files.jobs.faults import BadCell
from jitpm_milp.files.jobs.names import COLUMNS, PIECE
from jitpm_milp.files.jobs.settings import from_seconds
from jitpm_milp.files.jobs.time_units import cell_unit, header_unit
from jitpm_milp.files.tables.datetimes import (
    clock_text,
    has_clock,
    is_date,
    parse_moment,
    time_of_day,
)
from jitpm_milp.files.tables.durations import seconds_in
from jitpm_milp.files.tables.sheet import (
    DAY_ZERO,
    FIRST_TRUE_YEAR,
    NOT_CALCULATED,
    Cell,
    cell_text,
    is_error,
)
from jitpm_milp.files.tables.table import Table, is_missing
from jitpm_milp.files.tables.units import in_units, unit_of, unit_ratio
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import stored

BAD: Any = object()
"""Stands for the value of a cell whose fault has been recorded."""

_DATE_NUMBERS = (
    range(40_000, 60_000),
    range(2000_01_01, 2100_01_01),
    range(15 * 10**8, 25 * 10**8),
)
"""Dates of our time as a spreadsheet's days, as yyyymmdd, and as Unix seconds."""
_NO_DATE = re.compile(
    r"(?:(?:0000|0001|1753|1899|1900|9999)([-/.])\d\d?\1\d\d?"
    r"|\d\d?([-/.])\d\d?\2(?:0000|0001|1753|1899|1900|9999))(?!\d)"
)
"""The years that databases write for "none"."""
_EXPORTED_DAY = re.compile(r"[ T]00:00(:00|Z|[-+]\d)")
"""A midnight with its seconds or its time zone."""
_AT_ONCE = re.compile(
    r"now|yes|ok|available|ready|in stock|on hand|immediately|ja|sofort|oui|s[ií]"
)
"""What stands for a release date that has passed."""
_COUNTED = re.compile(rf"(?<=\d) ?({PIECE}|stück|pièces?|x)\.?$", re.IGNORECASE)
"""The word after a quantity, as in '20 pcs'."""
_WHOLE = re.compile(r"[0-9]{1,15}")
"""Most cells are whole numbers, which are read far faster without the other forms."""
_MAY_BE_EMPTY = (
    "release_date", "deadline", "fixed_start", "setup_time", "due_time",
    "actual_start", "actual_end", "remaining_time", "completed_quantity", "remaining_quantity",
)  # fmt: skip
"""For these fields, emptying a bad cell is a remedy."""


@dataclass(frozen=True)
class ValueReader:
    """Reads a table's columns as exact numbers, one for each record.

    An empty cell gives None. A bad one gives `BAD`, and its fault is added to `bad_cells`.

    Parameters
    ----------
    table
        The job table.
    unit
        The unit of time to convert to, if one is known.
    calendar
        Needed for dates.
    orders
        The orders of day and month in which dates may be read.
    due_time
        The time of day of due dates and deadlines that have none.
    """

    table: Table
    unit: str | None
    calendar: Calendar | None
    orders: list[str]
    due_time: timedelta | None = None
    bad_cells: list[BadCell] = dataclass_field(default_factory=list)

    def counts(self, field: str) -> list[Any]:
        """Numbers of pieces, which may be followed by a word like 'pcs'."""
        number = self.table.number_reader(field)

        def read(cell: Cell) -> Any:
            return number(_COUNTED.sub("", cell) if isinstance(cell, str) else cell)

        return self._convert(field, read)

    def weights(self, field: str) -> list[Any]:
        """Costs for each `unit` of time."""
        number = self.table.number_reader(field)
        own = unit_of(self.table.header(field))
        if not (own and self.unit and own != self.unit):
            return self._convert(field, number)
        change = f"a cost per {own[:-1]} to a cost per {self.unit[:-1]}"
        self.table.notify(f"{self.table.column(field)} is converted from {change}")
        factor = self.length_of(own, field)
        return self._convert(field, lambda cell: Fraction(number(cell)) / factor)

    def durations(self, field: str, default_unit: str | None = None) -> list[Any]:
        """Lengths of time. `default_unit` is that of a bare number, if the table names none."""
        table = self.table
        number = self.table.number_reader(field)
        header = table.header(field).lower()
        own = header_unit(table.header(field)) or default_unit
        minutes_first = "mm:ss" in header.replace("h:mm:ss", "") or "min:s" in header
        if (factor := self.length_of(own, field) if own else 1) != 1:
            table.notify(f"{table.column(field)} is converted from {own} to {self.unit}")

        def read(cell: Cell, unit: str | None = None) -> Any:
            if factor == 1 and unit is None and type(cell) is str and _WHOLE.fullmatch(cell):
                return int(cell)
            if (seconds := seconds_in(cell, number)) is not None:
                scale = 60 if minutes_first and str(cell).count(":") == 1 else 1
                return from_seconds(seconds / scale, self.unit, cell)
            if field.endswith(("date", "line")) and "/" in str(cell) and len(str(cell)) <= 5:
                raise InputError(f"{quoted(cell)} may be a date without its year; add the year")
            value = number(cell)
            if unit is None or not value:
                return value if factor == 1 else Fraction(value) * factor
            if not (named := cell_unit(unit)):
                place = table.column(f"{field} unit")
                raise InputError(f"its unit {quoted(unit)} in {place} is no unit of time; type one")
            return Fraction(value) * self.length_of(named, field)

        units = [table.texts(f"{field} unit")] if f"{field} unit" in table else []
        return self._convert(field, read, "type a number, or a time like 1:30 or 90 min", *units)

    def moments(self, field: str) -> list[Any]:
        """Times from the start, which the cells give as dates or as lengths of time."""
        cells = self.table.cells(field)
        distinct = set(cells)
        # Early in 1900 a sheet's date may be a length of time, but not beside true due dates.
        dated = any(map(_is_calendar_date, self.table.cells("due_date")[:20]))
        if any(map(_is_calendar_date, distinct)) or (
            dated and all(is_missing(c) or _NO_DATE.match(cell_text(c)) for c in distinct)
        ):
            return self._dates(field, cells)
        self._check_numeric_dates(field, cells)
        return self.durations(field)

    def refuse(self, record: int, field: str, cause: str, remedy: str) -> Any:
        """Add a cell's fault to `bad_cells`, and give `BAD`."""
        self.bad_cells.append(BadCell(record, field, cause, remedy))
        return BAD

    def length_of(self, unit: str, field: str) -> Fraction:
        """How many of the instance's unit make one `unit`, which the column of `field` is in."""
        if self.unit is None:
            raise InputError(
                f"{self.table.source}: {self.table.column(field)} is in {unit}; "
                "say with --time-unit which unit the other times are in"
            )
        return unit_ratio(unit, self.unit)

    def _convert(
        self,
        field: str,
        read: Callable[..., Any],
        remedy: str = "type a number",
        *more: Sequence[Any],
    ) -> list[Any]:
        """`read` of each cell and of its entries in `more`, as a stored number."""
        if field in _MAY_BE_EMPTY:
            remedy += f", empty the cell, or give --column {field}=none"

        @lru_cache(None, typed=True)  # columns repeat their values; True equals 1 and is no number
        def value_of(cell: Cell, *others: Any) -> Any:
            if is_error(cell):
                return error_fault(field, cell)
            if field == "release_date" and _AT_ONCE.fullmatch(str(cell).strip().lower()):
                return 0
            try:
                value = None if is_missing(cell) else read(cell, *others)
                return None if value is None else _stored(value)
            except InputError as error:
                cause, _, own_remedy = error.faults[0].rpartition("; ")
                told = cause and not own_remedy.endswith(("number", "22:00", "14:30"))
                return BadCell(0, field, *((cause, own_remedy) if told else (str(error), remedy)))

        values = list(map(value_of, self.table.cells(field), *more))
        for index in [index for index, value in enumerate(values) if type(value) is BadCell]:
            self.bad_cells.append(values[index]._replace(record=index))
            values[index] = BAD
        return values

    def _check_numeric_dates(self, field: str, cells: list[Cell]) -> None:
        """Numbers count from the start, which is not meant if they are dates without a format."""
        table = self.table
        filled = [cell for cell in cells[:1000] if not is_missing(cell)]
        texts = [cell_text(cell).replace(",", ".").partition(".")[0] for cell in filled]
        numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 12]
        if self.calendar and any(":" in text for text in texts):
            if field.startswith("actual") and not any(text.startswith("-") for text in texts):
                raise InputError(
                    f"{table.source}: {table.column(field)} has times of day without their dates; "
                    f"type both, as in 2027-03-12 22:00, or give --column {field}=none"
                )
            reading = f"{table.column(field)} is read as time since the start, not as time of day"
            table.warn(reading)
        if not numbers or not any(all(n in span for n in numbers) for span in _DATE_NUMBERS):
            return
        first = quoted(cell_text(filled[0]))
        doubt = f"{table.column(field)}: {first} looks like a date kept as a number"
        remedy = "format the column as dates, like 2027-03-12 22:00"
        if self.calendar:
            start = self.calendar.start.replace(tzinfo=None)
            # Within about a year of the start, as a spreadsheet's days or as yyyymmdd.
            for today, reach in (
                ((start - DAY_ZERO).days, 400),
                (int(f"{start:%Y%m%d}"), 10_000),
            ):
                if all(abs(number - today) < reach for number in numbers):
                    raise InputError(f"{table.source}: {doubt}; {remedy}")
        reading = f"but is read as that many {self.unit or 'units of time'} from the start"
        table.warn(f"{doubt}, {reading}; if it is a date, {remedy}, and set --start")

    def _dates(self, field: str, cells: list[Cell]) -> list[Any]:
        table = self.table
        calendar = self.calendar
        if calendar is None:
            index = next((i for i, cell in enumerate(cells) if _is_calendar_date(cell)), None)
            if index is None:
                return [None] * len(cells)  # the due dates ask for the start
            raise InputError(
                f"{table.place(index, field)}: {quoted(cell_text(cells[index]))} is a date, so say "
                "when the plan starts and what the times count: --start 'YYYY-MM-DD HH:MM' "
                f"--time-unit {self.unit or 'UNIT'}"
                + f"; or give --column {field}=none"
                * (field != "due_date")
            )
        unset = self._placeholders(field, cells)
        days = self._midnights(field, {cell for cell in cells if not is_missing(cell)} - unset)
        clocks = self._clocks(field, ["" if c in unset else days.get(c, c) for c in cells])
        zoned = list[datetime]()

        def read(cell: Cell, clock: Fraction | None) -> Any:
            if cell in unset:
                return None
            moment = parse_moment(days.get(cell, cell), self.orders)
            time = calendar.time_of(calendar.wall_clock(moment, f"{field} and --start"))
            zoned.extend([moment] if moment.tzinfo else ())
            return time + clock if clock else time

        times = self._convert(field, read, "type a date with its year", clocks)
        if doubt := doubt_on_zones(calendar, zoned):
            table.warn(f"{table.column(field)}: {doubt}")
        return times

    def _midnights(self, field: str, cells: set[Cell]) -> dict[Cell, date]:
        """For `due_time`, the days in a column of nothing but midnights, as databases export."""
        if self.due_time is not None and field in ("due_date", "deadline"):
            with suppress(InputError):
                if all(_EXPORTED_DAY.search(cell_text(cell)) for cell in cells):
                    return {cell: parse_moment(cell, self.orders).date() for cell in cells}
        return {}

    def _placeholders(self, field: str, cells: list[Cell]) -> set[Cell]:
        """The cells that count as empty, since databases write them for "no date"."""
        table = self.table
        found = {cell for cell in set(cells) if _NO_DATE.match(cell_text(cell))}
        if not found:
            return found
        rows = compress(table.rows, (cell in found for cell in cells))
        dates = listed(sorted({quoted(cell_text(cell).split()[0]) for cell in found}))
        cause = f"{table.column(field)} has {dates} in {table.row_names(rows, most=4)}"
        if field == "due_date":
            effect = "but counts as the due date, so that job's cost may outweigh all others"
            table.warn(f"{cause}, which may stand for no date, {effect}")
            return set()
        table.notify(f"{cause}, which is read as no date")
        return found

    def _clocks(self, field: str, cells: list[Cell]) -> list[Fraction | None]:
        """For each date without a time of day, the time from midnight at which it counts.

        The times may have a column of their own. Without one it is `due_time`, or 00:00.
        """
        table = self.table
        clocks = list[Any]([None] * len(cells))
        bare = {cell for cell in set(cells) if _is_calendar_date(cell) and not has_clock(cell)}
        if field == "due_date" and bare and "due_time" not in table.chosen:
            for column in candidates(table, COLUMNS["due_time"])[:1]:
                table.fields["due_time"] = column
        if bare and (own := CLOCKS.get(field, "")) in table:
            table.notify(f"{table.column(own)} is read as the time of day of {table.column(field)}")
            unit = str(self.unit)
            clocks = self._convert(own, lambda c: in_units(time_of_day(c), unit), "type a time")
        rows = [
            r for r, c, t in zip(table.rows, cells, clocks, strict=True) if c in bare and t is None
        ]
        if rows and self.due_time is not None and field in ("due_date", "deadline"):
            clock = clock_text(self.due_time)
            table.notify(f"a date without a time in {table.column(field)} counts at {clock}")
            default = in_units(self.due_time, str(self.unit))
            clocks = [default if time is None else time for time in clocks]
        elif rows:
            some = f" in {table.row_names(rows, most=4)}"
            notice = f"{table.column(field)} has no time of day{some * (len(rows) < len(table))}"
            table.warn(f"{notice}, so {_MIDNIGHT[field]}")
        return [
            t if c in bare and t is not BAD else None for c, t in zip(cells, clocks, strict=True)
        ]


_MIDNIGHT = {
    "due_date": "such a job is due at 00:00, when its day begins; --due-time sets another",
    "deadline": "such a job must end by 00:00, when its day begins; --due-time sets another",
    "release_date": "such a job may start from 00:00 of its day",
    "fixed_start": "such a job is to start at 00:00 of its day",
    "actual_start": "such a job is taken to have begun at 00:00 of its day",
    "actual_end": "a previous plan has to tell when on its day such a job ended",
}
"""What a date without a time of day means for each field."""


def is_number(value: Any) -> bool:
    """Whether a value of `ValueReader` comes from a cell that is neither empty nor bad."""
    return value is not None and value is not BAD


def error_fault(field: str, cell: Cell, record: int = 0) -> BadCell:
    """The fault of a cell that holds the error of a formula."""
    if cell == NOT_CALCULATED:
        remedy = "open the workbook in a spreadsheet and save it"
        return BadCell(record, field, "the formula has no stored value", remedy)
    return BadCell(record, field, f"the formula gives {cell}", "mend it, or type the value")


def _stored(value: Any) -> Any:
    return int(value) if value == int(value) and abs(value) < 1e18 else stored(value, "the number")


def _is_calendar_date(cell: Cell) -> bool:
    if isinstance(cell, str):
        return len(cell) > 5 and not cell.replace(".", "", 1).isdigit() and is_date(cell)
    return is_date(cell) and getattr(cell, "year", 0) >= FIRST_TRUE_YEAR
