"""Finding a table in a sheet: its header, and the column of each field."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from jitpm_milp.files.tables.headers import CHOSEN, DOUBTFUL, SURE, Match, Vocabulary, key_of
from jitpm_milp.files.tables.sheet import Cell, Row, Sheet, cell_text, has_values, is_value
from jitpm_milp.files.tables.two_row_headers import joined_header
from jitpm_milp.files.tables.units import unit_named

_SEARCHED_ROWS = 100
_SEARCHED_COLUMNS = 30
"""The header is sought within the first rows, or columns if the records run along those."""
_MOST_HEADERS = 300
"""The stated limit on the columns that are matched, which keeps the search short."""
_SAMPLED_RECORDS = 10
"""So many rows under a header show whether records follow it."""
_UNIT_HEADER = r"(?i)units?\W*$"
"""As in 'Duration unit'."""
NOT_USED = "none"
"""What `--column` takes to leave a field out."""


class Layout(NamedTuple):
    """Where a table is in a sheet.

    `body` is the index of the first row under the header. For each field that was found,
    `columns` has the columns that fit it best, and `levels` how sure that match is.
    """

    transposed: bool
    headers: Sequence[str]
    body: int
    columns: Mapping[str, Sequence[int]]
    levels: dict[str, int]

    @property
    def score(self) -> int:
        return sum(min(level, SURE) for level in self.levels.values())


@dataclass(frozen=True)
class LayoutFinder:
    """Finds a vocabulary's fields; `chosen` holds the columns that the user has named.

    `transposed` says whether records run along the columns; with None, both ways are tried.
    """

    vocabulary: Vocabulary
    chosen: Mapping[str, str]
    transposed: bool | None = None

    def best(self, sheet: Sheet) -> Layout | None:
        """The likeliest layout, which may lack needed fields; None if no header is known."""
        sides = [sheet] if not self.transposed else []
        sides += [sheet.transpose(_SEARCHED_COLUMNS)] if self.transposed is not False else []
        found = [(side, layout) for side in sides if (layout := self._best_header(side))]
        best = max(found, key=lambda pair: self._plausibility(*pair))[1] if found else None
        return best if self.usable(best) else self._by_position(sides[0]) or best

    def usable(self, layout: Layout | None) -> bool:
        """Whether there is a layout, and it has all the fields that are needed."""
        return bool(layout and self.vocabulary.need_met(layout.columns))

    def needed_cells(self, sheet: Sheet, layout: Layout | None) -> list[list[Cell]]:
        """The needed numbers or dates of those of the first records that have them all."""
        if layout is None:
            return []
        side = sheet.transpose(_SEARCHED_COLUMNS) if layout.transposed else sheet
        return [*self._records(side, layout).values()]

    def _needed_columns(self, layout: Layout) -> list[int]:
        needed = self.vocabulary.need_met(layout.columns)
        return [layout.columns[f][0] for f in needed if not self.vocabulary.holds_text(f)]

    def _best_header(self, sheet: Sheet) -> Layout | None:
        found = [(layout, self._records(sheet, layout)) for layout in self._all(sheet)]
        # A header below the first usable one's records would drop the rows above it.
        first = min((index for _, rows in found for index in rows), default=len(sheet.rows))
        rated = [
            ((self.usable(layout), layout.score, layout.body in rows), layout)
            for layout, rows in found
            if layout.body <= first
        ]
        return max(rated, key=lambda pair: pair[0])[1] if rated else None

    def _plausibility(self, sheet: Sheet, layout: Layout) -> tuple[bool, int, float]:
        """A rank that decides between jobs in rows and jobs in columns.

        Jobs called A to P look like a header too, but like one whose names are mostly unknown.
        """
        known = len(layout.columns) / max(sum(map(bool, layout.headers)), len(layout.columns))
        below = len(sheet.rows[layout.body : layout.body + _SAMPLED_RECORDS])
        whole = (1 + len(self._records(sheet, layout))) / (1 + below)
        needed = max(len({*need} & {*layout.columns}) for need in self.vocabulary.needs)
        return self.usable(layout), needed, layout.score * known * whole

    def _records(self, sheet: Sheet, layout: Layout) -> dict[int, list[Cell]]:
        """By index, the needed cells of those of the first rows under the header that have all."""
        columns = self._needed_columns(layout)
        rows = enumerate(sheet.rows[layout.body : layout.body + _SAMPLED_RECORDS], layout.body)
        cells = {index: [*map(row.at, columns)] for index, row in rows}
        return {index: own for index, own in cells.items() if own and all(map(is_value, own))}

    def _all(self, sheet: Sheet) -> Iterator[Layout]:
        """Headers of one row, then of two, as in 'Due' over 'date', or over '(h)'."""
        singles = {}
        for index, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
            # A header is mostly words, though some may start with a digit.
            if sum(map(is_value, row.cells[:_MOST_HEADERS])) <= 2 + len(row.cells) // 4:
                singles[index] = [cell_text(cell) for cell in row.cells[:_MOST_HEADERS]]
        blocks = [(index + 1, headers) for index, headers in singles.items()]
        # Joining is slow, so only the first rows of words are tried.
        pairs = (
            (i + 2, joined_header(self.vocabulary, singles[i], singles.get(i + 1, [])))
            for i in list(singles)[:10]
        )
        for body, headers in (*blocks, *pairs):
            layout = self._layout(sheet, headers, body)
            claimed = {column for columns in layout.columns.values() for column in columns}
            if any(self._named(header) for c, header in enumerate(headers) if c in claimed):
                yield layout

    def _named(self, header: str) -> bool:
        asked = {key_of(name) for name in self.chosen.values() if not name.isdigit()}
        return not is_value(header) and bool(
            self.vocabulary.match(header) or key_of(header) in asked - {""}
        )

    def _layout(self, sheet: Sheet, headers: Sequence[str], body: int) -> Layout:
        found = {
            field: columns
            for field, name in self.chosen.items()
            if (columns := columns_named(name, headers, sheet))
        }
        levels = dict.fromkeys(found, CHOSEN)
        taken = {c for cs in found.values() for c in cs}
        best: dict[str, Match] = {}
        for column, header in enumerate(headers):
            match = self.vocabulary.match(header) if header and not is_value(header) else None
            if not match or match.field in self.chosen or column in taken:
                continue
            if not self._fits(match, column, headers, sheet.rows[body : body + 20]):
                continue
            if match > best.setdefault(match.field, match):
                best[match.field] = match
                found[match.field] = []
            if match == best[match.field]:
                found.setdefault(match.field, []).append(column)
        levels |= {field: match.level for field, match in best.items()}
        return Layout(sheet.transposed, headers, body, found, levels)

    def _fits(self, match: Match, column: int, headers: Sequence[str], rows: Sequence[Row]) -> bool:
        """Whether the first `rows` and the other headers bear a match out."""
        if self.vocabulary.holds_text(match.field):
            return True
        cells = [row.at(column) for row in rows]
        if match.level > DOUBTFUL:  # but 'Duration unit' holds no durations
            units = [unit_named(text) for cell in cells if (text := cell_text(cell))]
            return not (units and all(units) and re.search(_UNIT_HEADER, headers[column]))
        ruled_out = self.vocabulary.ruled_out(match.field, headers[column], headers)
        return (not rows or has_values(cells)) and not ruled_out

    def _by_position(self, sheet: Sheet) -> Layout | None:
        """For a table whose header is missing or unknown, and whose columns the user gave."""
        needed = self._needed_columns(self._layout(sheet, [], 0))
        for index, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
            if any(is_value(row.at(column)) for column in needed) and not _is_default_header(row):
                above = [cell_text(cell) for cell in sheet.rows[index - 1].cells] if index else []
                is_header = all(column < len(above) and above[column] for column in needed)
                return self._layout(sheet, above * is_header, index)
        return None


def columns_named(name: str, headers: Sequence[str], sheet: Sheet) -> list[int]:
    """The columns that the user means by `name`: a header, or else a number or letter."""
    if not name.isdigit():
        for same in (str.strip, lambda text: key_of(text) or text, _before_bracket):
            if found := [i for i, header in enumerate(headers) if same(header) == same(name)]:
                return found
    index = sheet.column_at(name)
    return [] if index is None else [index]


def _before_bracket(header: str) -> str:
    return key_of(header.split("(")[0].split("[")[0]) or header


def _is_default_header(row: Row) -> bool:
    """Whether this is the header that pandas gives to columns without names: 0, 1, 2, ..."""
    texts = row.filled()
    return len(texts) > 2 and texts == [str(number) for number in range(len(texts))]
