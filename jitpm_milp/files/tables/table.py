"""A table whose columns are known, and the place of each cell for messages."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import zip_longest
from typing import TypeVar

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.files.tables.headers import DOUBTFUL
from jitpm_milp.files.tables.numerals import Numeral, is_ambiguous, marks_shown, parse_number
from jitpm_milp.files.tables.sheet import Cell, Row, Sheet, cell_text, column_letter, is_empty
from jitpm_milp.files.tables.writing import unguarded
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning

T = TypeVar("T")

MOST_FAULTS = 200
"""Reading stops at this many, so that a wrong column of a long table is refused quickly."""
_MISSING = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
"""What programs write for an empty cell."""


@dataclass
class Table:
    """The records of a table. Every fault that it raises names the file, the row and the column.

    Columns count from 0. Messages name them and the rows as the file has them, also where the
    sheet was transposed.

    Attributes
    ----------
    source
        The file and perhaps the sheet, for messages.
    fields, levels
        For each field that was found, its column and how sure that is.
    chosen
        What the user said of columns.
    number_fields
        The fields whose cells may show the decimal mark.
    sheets
        All the sheets of the file.
    told
        The unused columns that are understood, or that a notice has spoken of already.
    borrowed
        The columns that stand for another sheet, each with that sheet's place.
    """

    source: str
    sheet: Sheet
    headers: Sequence[str]
    rows: Sequence[Row]
    fields: dict[str, int]
    levels: dict[str, int]
    chosen: Mapping[str, str]
    number_fields: Sequence[str]
    notify: Notify
    decimal_mark: str | None = None
    sheets: Sequence[Sheet] = ()
    told: set[int] = field(default_factory=set)
    borrowed: Mapping[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.fields

    @property
    def headless(self) -> bool:
        """Whether the columns have no names, and are only numbered."""
        return not self.levels

    @property
    def unused(self) -> list[int]:
        """The columns that hold something and belong to no field."""
        return sorted(self._filled - {*self.fields.values()})

    def header(self, name: str) -> str:
        return self.header_at(self.fields[name])

    def header_at(self, column: int) -> str:
        return self.headers[column] if column < len(self.headers) else ""

    def column(self, name: str) -> str:
        """A field's column for a message, as in "column C ('Due')"."""
        return self.column_at(self.fields[name])

    def column_at(self, column: int) -> str:
        name = f"column {column_letter(column)}"
        if numbers := self.sheet.file_rows:
            name = f"row {numbers[column] if column < len(numbers) else '?'}"
        name = self.borrowed.get(column, name)
        return f"{name} ({quoted(header)})" if (header := self.header_at(column)) else name

    def columns_at(self, columns: Iterable[int], most: int = 8) -> str:
        """Several columns for a message, cut short after `most`."""
        return listed([*map(self.column_at, columns)], most)

    def row_name(self, row: Row) -> str:
        """As in 'row 5'."""
        across = self.sheet.transposed
        return f"column {column_letter(row.number - 1)}" if across else f"row {row.number}"

    def row_names(self, rows: Iterable[Row], most: int) -> str:
        """Several rows for a message, cut short after `most`."""
        return listed([*map(self.row_name, rows)], most)

    def warn(self, notice: str) -> None:
        """Give a notice that changes what the plan means."""
        self.notify(warning(notice))

    def unread(self, way_out: Callable[[int], str | None]) -> list[str]:
        """Sentences that name each filled column which is neither a field nor `told`.

        `way_out` says for a column what the user can do, or None if nothing needs doing.
        """
        groups = defaultdict[str, list[int]](list)
        for column in self.unused:
            if column not in self.told and (remedy := way_out(column)):
                groups[remedy].append(column)
        return [
            f"{self.columns_at(columns, 20)} {'are' if columns[1:] else 'is'} not understood, "
            f"and the plan does not allow for {'them' if columns[1:] else 'it'}; {remedy}"
            for remedy, columns in groups.items()
        ]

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
            self._texts[column] = [
                *map(lru_cache(4096, typed=True)(text_of), self.cells_at(column))
            ]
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
        mark = self.decimal_mark or self._mark(name)
        return partial(parse_number, mark=mark, sure=bool(self.decimal_mark))

    def place(self, index: int, name: str | None = None) -> str:
        """As in "jobs.csv: row 5, column C ('Due')", for the record with this index (from 0)."""
        parts = [self.row_name(self.rows[index])] + ([self.column(name)] if name else [])
        parts.sort(key=lambda part: not part.startswith("row"))
        return f"{self.source}: " * bool(self.source) + ", ".join(parts)

    def _mark(self, name: str) -> str | None:
        cells = dict.fromkeys(self.cells(name))
        if (doubt := next(filter(is_ambiguous, cells), None)) is None:
            return None
        if shown := marks_shown(cells) or self._all_marks:
            return min(shown) if len(shown) == 1 else None
        mark = "," if "," in str(doubt) else "."
        separator = self.sheet.separator
        # Only the mark that goes with the separator is taken without proof.
        if separator is None or (mark == ",") != (separator == ";"):
            return None
        if separator != "," or name == "quantity":
            reading = f"{self.column(name)}: {quoted(doubt)} is read as a decimal, not as thousands"
            self.warn(f"{reading}; --decimal-mark settles that")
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


def text_of(cell: Cell) -> str:
    """A cell as `Table.texts` gives it."""
    if not isinstance(cell, str):
        return cell_text(cell)
    if cell[:1].isalnum() and cell[-1].isalnum():
        return cell
    return cell[2:-1] if cell.startswith('="') and cell[2:].endswith('"') else unguarded(cell)
