"""The cells of one sheet or text file, as they are in the file."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from jitpm_milp.files.tables.writing import trimmed

Cell = str | int | float | datetime | date | time | timedelta
"""An empty cell is the empty text."""

NOT_CALCULATED = "#FORMULA!"
"""Stands for a formula that was saved without its value."""

DAY_ZERO = datetime(1899, 12, 30)
"""A spreadsheet keeps a date as the days since this one."""
FIRST_TRUE_YEAR = 1910
"""An earlier date in a workbook is a length of time in a cell that is formatted as h:mm."""

_ERROR = re.compile(r"#(?:[^\W\d][\w/ ]{1,12}[!?]|[¡¿][\w/]{2,12}[!?]|N/?[ADV]|#{3,})|Err:\d{3}")
"""The error of a formula in Excel's languages and in LibreOffice, or a column too narrow to
show."""
_STARTS_AS_VALUE = re.compile(r"""(?:[-+−–(\s'="$€£¥]|[A-Z]{3}\s)*[.,]?\d|-?P(?:\d+D)?T\d+[HMS.]""")
_WORDS_THEN_DATE = re.compile(
    r"(?:[^\W\d]{2,9}\.?,? ){1,2}\d{1,2}(?:st|nd|rd|th)?[,.]? .*\d{4}"
    r"|(?i:mon?|tue?s?|wed?|thu?r?s?|fri?|sat?|sun?|di|mi|do|so|\w+day|\w+tag)\.?,? "
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b"
)
"""How values start: a digit after any sign or currency, or a date after its month or weekday."""


class Row(NamedTuple):
    """A row that is not empty, and its number (from 1) in the file."""

    number: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        """The cell in this column (from 0), which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[str]:
        """The text of each cell that has some."""
        return [text for cell in self.cells if (text := cell_text(cell))]

    def filled_columns(self) -> list[int]:
        """The column of each cell that has some text."""
        return [column for column, cell in enumerate(self.cells) if not is_empty(cell)]


@dataclass(frozen=True)
class Sheet:
    """The rows of a worksheet (which has a `name`) or of a text file (which has a `separator`).

    A transposed sheet has the file's columns as its rows, and `file_rows` holds the number of the
    file's row behind each of its columns. `hidden_rows` and `hidden_columns` hold numbers (from 1)
    like that of a `Row`. `currencies` has, by index, the columns that are formatted as money.
    """

    rows: Sequence[Row]
    name: str | None = None
    separator: str | None = None
    hidden: bool = False
    file_rows: Sequence[int] = ()
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    currencies: Mapping[int, str] = field(default_factory=dict)

    @property
    def transposed(self) -> bool:
        return bool(self.file_rows)

    def column_at(self, name: str) -> int | None:
        """The index of the column that the user calls by this number or letter."""
        if not re.fullmatch(r"[1-9][0-9]{0,6}|[A-Za-z]{1,2}", name):
            return None
        index = int(name) - 1 if name.isdigit() else column_index(name)
        if not self.transposed:
            return index
        return self.file_rows.index(index + 1) if index + 1 in self.file_rows else None

    def transpose(self, most_rows: int | None = None) -> "Sheet":
        """The same cells with rows and columns exchanged, or the first `most_rows` of that."""
        columns = zip_longest(*(row.cells[:most_rows] for row in self.rows), fillvalue="")
        return replace(
            self,
            rows=rows_of(enumerate(columns, 1)),
            file_rows=[row.number for row in self.rows],
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            currencies={},
        )


def rows_of(numbered: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """The rows that hold something."""
    return [Row(number, cells) for number, cells in numbered if not all(map(is_empty, cells))]


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and not (cell and trimmed(cell))


def is_error(cell: Cell) -> bool:
    """Whether a cell holds the error of a formula, such as #REF!, in any language."""
    return isinstance(cell, str) and cell[:1] in "#E" and bool(_ERROR.fullmatch(cell.strip()))


def is_value(cell: Cell) -> bool:
    """Whether a cell looks like a number, a time or a date, rather than like words.

    Its start tells, so a long text is cut before it meets the patterns.
    """
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    if cell[:1].isdecimal():
        return True
    text = trimmed(cell)[:60]
    return bool(_STARTS_AS_VALUE.match(text) or _WORDS_THEN_DATE.match(text))


def has_values(cells: Iterable[Cell]) -> bool:
    """Whether any cell is a number, time or date, or a formula's error in place of one."""
    return any(is_value(cell) or is_error(cell) for cell in cells)


def cell_text(cell: Cell) -> str:
    """A cell as trimmed text; a whole number has no decimal point."""
    if isinstance(cell, str):
        return trimmed(cell)
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    return str(cell)


def column_letter(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@lru_cache(1024)
def column_index(letters: str) -> int:
    """0 for A, 25 for Z, 26 for AA."""
    return sum(26**place * (ord(c) - 64) for place, c in enumerate(reversed(letters.upper()))) - 1
