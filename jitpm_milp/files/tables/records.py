"""Telling a table's records from its totals and notes."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import compress
from statistics import mean, median
from typing import Any, NamedTuple

from jitpm_milp.files.tables.headers import Vocabulary, spaced
from jitpm_milp.files.tables.numerals import marks_shown, parse_number
from jitpm_milp.files.tables.sheet import Cell, Row, cell_text, is_empty, is_error, is_value
from jitpm_milp.problem.errors import InputError

_TOTAL = re.compile(
    r"(grand |sub ?|zwischen|sous )?(total[es]?|totaal|sum|summe|summa|suma|somme|soma|som)\b"
    r"|gesamt|insgesamt|razem|celkem|итого|всего|合计|合計|总计|σ$|.* total$"
)
"""The label of a row of totals."""
_STATISTICS: dict[str, Callable[[list[Fraction]], Any]] = {
    **dict.fromkeys(("average", "avg", "mean", "mittelwert"), mean),
    **dict.fromkeys(("min", "minimum"), min),
    **dict.fromkeys(("max", "maximum"), max),
    "median": median,
    "count": len,
}
"""Labels of other summary rows, each with how its figure is checked."""
_RULE = re.compile(r"[-=_+:| ]*")
"""A line that is drawn with signs."""
_DIGITS = re.compile(r"\d+")
"""What differs between the ids of one series."""


class ClassifiedRows(NamedTuple):
    """The rows under a header.

    `notes` holds totals and remarks, and `errors` the rows with nothing but errors like #REF!.
    `doubtful` holds those of the `records` that have the label of a total or a comment.
    """

    records: list[Row]
    notes: list[Row]
    doubtful: list[Row]
    errors: list[Row]


class RowClassifier:
    """Tells records from totals and notes. A row that may be a faulty record counts as a record."""

    def __init__(self, vocabulary: Vocabulary, columns: Mapping[str, int]) -> None:
        needed = vocabulary.need_met(columns) or list(columns)
        self.names = [c for field, c in columns.items() if vocabulary.holds_text(field)]
        self.name = next((columns[f] for f in ("id", "job") if f in columns), None)
        self.values = [c for c in columns.values() if c not in self.names]
        self.needed = [columns[field] for field in needed if columns[field] in self.values]
        self.summed = columns.get(vocabulary.summed)
        self.checks = 0

    def is_complete(self, row: Row) -> bool:
        """Whether each needed column has a value."""
        return all(map(is_value, map(row.at, self.needed)))

    def classify(self, rows: Sequence[Row], header: Row | None) -> ClassifiedRows:
        repeated = [text.casefold() for text in header.filled()] if header else None
        whole = [self.is_complete(row) for row in rows]
        last = max((index for index, flag in enumerate(whole) if flag), default=len(rows))
        shapes = set() if all(whole) else {self._id_pattern(row) for row in compress(rows, whole)}
        body = ClassifiedRows([], [], [], [])
        section = 0
        apart = False
        for index, row in enumerate(rows):
            if not whole[index] and _is_decoration(row, repeated):
                continue
            if not whole[index] and all(map(is_error, row.filled())):
                body.errors.append(row)
                continue
            follows = bool(body.records) and body.records[-1].number == row.number - 1
            apart = index > last and (apart or row.number > rows[index - 1].number + 1)
            if self._is_total(row, whole[index], body, section):
                body.notes.append(row)
                section = len(body.records)
                apart = index >= last
            elif not whole[index] and self._is_note(row, shapes, index > last, apart, follows):
                body.notes.append(row)
            else:
                body.records.append(row)
        comments = [row for row in body.records if cell_text(row.cells[0]).startswith(("#", "//"))]
        body.doubtful.extend(comments if len(comments) < len(body.records) else ())
        return body

    def _is_total(self, row: Row, whole: bool, body: ClassifiedRows, section: int) -> bool:
        name = "" if self.name is None else cell_text(row.at(self.name))
        first = name or next((cell for cell in row.cells if not is_empty(cell)), "")
        if not isinstance(first, str) or is_value(first):
            unlabelled = not name and (self.name is not None or not whole)
            return unlabelled and self._sums_up(row, body.records, section)
        # With their digits alike, J1, J2, ... are looked up only once.
        if (label := _summary_label(_DIGITS.sub("0", first[:60]))) is None:
            return False
        if not whole or (self.summed is None and not name):
            return True
        if self._sums_up(row, body.records, section, label):
            return True
        if self.summed is not None:
            body.doubtful.append(row)
        return False

    def _sums_up(self, row: Row, above: list[Row], section: int, label: str = "") -> bool:
        # Each check reads all the rows above, which only so many rows may ask for.
        self.checks += 1
        if self.summed is None or len(above) < 2 or self.checks * len(above) > 500_000:
            return False
        with suppress(InputError):
            for column in self.needed if label in _STATISTICS else [self.summed]:
                *values, stated = _amounts([other.at(column) for other in (*above, row)])
                due = [sum(values), sum(values[section:])]
                due = [_STATISTICS[label](values)] if label in _STATISTICS else due
                # A total may have been rounded, so it need only be within 2%.
                if not any(abs(stated - value) <= abs(stated) / 50 for value in due):
                    return False
            return True
        return False

    def _is_note(
        self, row: Row, shapes: set[str], trailing: bool, apart: bool, follows: bool
    ) -> bool:
        first = row.filled()[0]
        shape = self._id_pattern(row)
        if ("0" in shape and shape in shapes) or any(is_error(row.at(c)) for c in self.needed):
            return False
        if first.startswith(("#", "//")) or (trailing and first.endswith(":")):
            return True
        if not shapes:  # no row is complete, so their faults are all there is to tell
            return len(row.filled()) < 2
        # Ids of a few patterns with digits, like J1 and K-2, are a series that a note is not in.
        numbered = len(shapes) <= 3 and all("0" in known for known in shapes)
        if any(is_value(row.at(column)) for column in self.values):
            return apart and numbered and " " in shape
        if follows and not numbered and shape and first.count(" ") < 2 and ":" not in first:
            return False  # among names like Bracket, a bare Hinge is a job without its figures
        return trailing or any(is_empty(row.at(column)) for column in self.needed)

    def _id_pattern(self, row: Row) -> str:
        """The row's id with each run of digits replaced by 0: 'J0' for J17."""
        return "" if self.name is None else _DIGITS.sub("0", cell_text(row.at(self.name)))


@lru_cache(4096)
def _summary_label(text: str) -> str | None:
    label = spaced(text)
    return label if _TOTAL.match(label) or label in _STATISTICS or text == "∑" else None


def _is_decoration(row: Row, header: list[str] | None) -> bool:
    texts = row.filled()
    return all(map(_RULE.fullmatch, texts)) or [text.casefold() for text in texts] == header


def _amounts(cells: list[Cell]) -> list[Fraction]:
    mark = min(marks_shown(cells), default=".")
    return [Fraction(parse_number(cell, mark)) for cell in cells]
