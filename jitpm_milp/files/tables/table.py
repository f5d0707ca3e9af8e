"""A table whose columns are known, and the place of each cell for messages."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import zip_longest
from typing import TypeVar

from jitpm_milp.files.access import quoted
from jitpm_milp.files.tables.headers import DOUBTFUL
from jitpm_milp.files.tables.numerals import Numeral, is_ambiguous, marks_shown, parse_number
from jitpm_milp.files.tables.sheet import Cell, Row, Sheet, cell_text, column_letter, is_empty
from jitpm_milp.files.tables.writing import unguarded
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning

T = TypeVar("T")

MOST_FAULTS = 200
_MISSING = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}


@dataclass(frozen=True)
class TableAxes:
    """Names rows and columns as the file has them, also where the sheet was transposed."""

    source: str
    sheet: Sheet
    headers: Sequence[str]

    def row(self, row: Row) -> str:
        """As in 'row 5'."""
        across = self.sheet.transposed
        return f"column {column_letter(row.number - 1)}" if across else f"row {row.number}"

    def header(self, column: int) -> str:
        return self.headers[column] if column < len(self.headers) else ""

    def column(self, column: int) -> str:
        """As in "column C ('Due')", for the column with this index (from 0)."""
        name, numbers = f"column {column_letter(column)}", self.sheet.file_rows
        if self.sheet.transposed:
            name = f"row {numbers[column] if column < len(numbers) else '?'}"
        return f"{name} ({quoted(self.header(column))})" if self.header(column) else name


@dataclass
class Table:
    """The records of a table. Every fault that it raises names the file, the row and the column.

    `fields` maps each field that was found to its column (from 0), and `levels` says how sure
    that is. `chosen` has what the user said of columns, and `sheets` all the sheets of the file.
    """

    axes: TableAxes
    rows: Sequence[Row]
    fields: Mapping[str, int]
    notify: Callable[[str], None]
    decimal_mark: str | None = None
    headless: bool = False
    number_fields: Sequence[str] = ()
    sheets: Sequence[Sheet] = field(default=(), repr=False)
    levels: Mapping[str, int] = field(default_factory=dict)
    chosen: Mapping[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.fields

    @property
    def unused(self) -> list[int]:
        """The columns that hold something and belong to no field."""
        return sorted(self._filled - {*self.fields.values()})

    def header(self, name: str) -> str:
        return self.axes.header(self.fields[name])

    def column(self, name: str) -> str:
        """A field's column for a message, as in "column C ('Due')"."""
        return self.axes.column(self.fields[name])

    def assign(self, name: str, column: int) -> None:
        """Read the field `name` from this column (from 0)."""
        self.fields = {**self.fields, name: column}

    def doubts(self) -> dict[str, str]:
        """By field, a notice for each column that was taken on a doubtful header."""
        return {
            f: f"{self.column(f)} is read as {f}; --column {f}=... picks another, or none"
            for f, level in self.levels.items()
            if level == DOUBTFUL
        }

    def cells(self, name: str) -> list[Cell]:
        return self.cells_at(self.fields[name])

    def cells_at(self, column: int) -> list[Cell]:
        """The cell of each record in this column (from 0)."""
        return self._columns[column] if column < len(self._columns) else [""] * len(self)

    def texts(self, name: str) -> list[str]:
        """Trimmed text, without the apostrophe or the ="..." that keeps a cell from being run."""
        return self.texts_at(self.fields[name])

    def texts_at(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = [*map(lru_cache(4096, typed=True)(_text), self.cells_at(column))]
        return self._texts[column]

    def numbers(self, name: str) -> list[Numeral | None]:
        """Exact numbers, and None for an empty cell. A Decimal keeps the digits that were shown."""
        return self.convert(name, self.number_reader(name))

    def convert(self, name: str, read: Callable[[Cell], T]) -> list[T | None]:
        """`read` of each cell of a field, and None for an empty one. Raises all faults at once."""
        values: list[T | None] = []
        faults: list[str] = []
        # Columns repeat their values. Typed, since True equals 1 and is no number.
        known = lru_cache(None, typed=True)(lambda cell: None if is_missing(cell) else read(cell))
        for index, cell in enumerate(self.cells(name)):
            try:
                values.append(known(cell))
            except InputError as error:
                faults += error.at(self.place(index, name)).faults
                if len(faults) >= MOST_FAULTS:
                    break
        raise_faults(faults)
        return values

    def number_reader(self, name: str) -> Callable[[Cell], Numeral]:
        """Reads numbers with the decimal mark of this field's column."""
        mark, sure = self.decimal_mark or self._mark(name), self.decimal_mark is not None
        return lambda cell: parse_number(cell, mark, sure)

    def place(self, index: int, name: str | None = None) -> str:
        """As in "jobs.csv: row 5, column C ('Due')", for the record with this index (from 0)."""
        parts = [self.axes.row(self.rows[index])]
        parts += [self.column(name)] if name else []
        return f"{self.axes.source}: {', '.join(sorted(parts, reverse=True))}"  # the row first

    def _mark(self, name: str) -> str | None:
        cells = dict.fromkeys(self.cells(name))
        if (doubt := next(filter(is_ambiguous, cells), None)) is None:
            return None
        if shown := marks_shown(cells) or self._all_marks:
            return min(shown) if len(shown) == 1 else None
        mark, separator = "," if "," in str(doubt) else ".", self.axes.sheet.separator
        # Only the mark that goes with the separator is taken without proof.
        if separator is None or (mark == ",") != (separator == ";"):
            return None
        if separator != "," or name == "quantity":
            reading = f"{self.column(name)}: {quoted(doubt)} is read as a decimal, not as thousands"
            self.notify(warning(f"{reading}; --decimal-mark settles that"))
        return mark

    @cached_property
    def _columns(self) -> list[list[Cell]]:
        return [*map(list, zip_longest(*(row.cells for row in self.rows), fillvalue=""))]

    @cached_property
    def _texts(self) -> dict[int, list[str]]:
        return {}

    @cached_property
    def _filled(self) -> set[int]:
        return {index for index, cells in enumerate(self._columns) if not all(map(is_empty, cells))}

    @cached_property
    def _all_marks(self) -> set[str]:
        return marks_shown(cell for name in self.number_fields for cell in self.cells(name))


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or says so."""
    return isinstance(cell, str) and cell_text(cell).lower() in _MISSING


def _text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return cell_text(cell)
    if cell[:1].isalnum() and cell[-1].isalnum():
        return cell
    return cell[2:-1] if cell.startswith('="') and cell[2:].endswith('"') else unguarded(cell)
