"""Where a table has its set-up times: a matrix with rows from and columns to, or a list."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from jitpm_milp.files.access import Notify, faults_at, quoted
from jitpm_milp.files.jobs.time_units import header_unit
from jitpm_milp.files.shop.rule_tables import rule_table
from jitpm_milp.files.tables.headers import key_of, phrase_of, words_of
from jitpm_milp.files.tables.numerals import currency_in
from jitpm_milp.files.tables.sheet import (
    Cell,
    Row,
    Sheet,
    cell_text,
    column_letter,
    has_values,
    is_value,
)
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.units import UNIT_WORDS, unit_named, unit_of
from jitpm_milp.files.tables.words import meanings
from jitpm_milp.files.tables.writing import unguarded
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_FAMILIES
from jitpm_milp.problem.notices import warning

_FORMS = (
    "give a matrix with the families over the columns (to) and in front of the rows (from), "
    "or a list with the headers From, To and Time"
)
"""The remedy for a table that is not understood."""
_NO_COSTS = "set-ups count by their time alone, so give that, under a header like 'Time (min)'"
"""The remedy for a table of money."""
_TURNED = (
    "the columns seem to be the families before a set-up; turn the matrix so that its rows are "
    "from, its columns to, and 'start' is a row"
)
"""The fault of a matrix the other way round."""
_HEADERS = "From, To, Time and Unit"
_UNIT_HEADERS = ("unit", "timeunit", "uom", "einheit", "zeiteinheit", "unite")
"""Those of a list, for the notice on a column that is not understood, and those of its units."""
_START = {"start", "first", "initial", "firstsetup", "anfang", "debut", "inicio"}
"""Names of the row that holds the set-ups of a machine that has none to change from."""
_FROM = {*words_of("from previous prev before predecessor pred preceding old current source")}
_FROM |= {*words_of("von vorgänger vorher alt de desde da van")}
_TO = {*words_of("to next after successor succ following new target")}
_TO |= {*words_of("nach auf nachfolger nachher neu vers hacia naar")}
"""Words in the headers of a list's columns: the family before, and the family after."""
_OF_TIME = {"time", "length", "setup"}
"""The meanings in a header of set-up times."""
_NOTES = re.compile(r"notes?|comments?|remarks?|bemerkung(en)?|total|sum")
"""Headers of a matrix that name no family."""


class Entry(NamedTuple):
    """One cell of times, with the families before and after it, and the unit named for it."""

    before: str
    after: str
    cell: Cell
    unit: str | None
    row: int
    column: int

    @property
    def place(self) -> str:
        return f"row {self.row}, column {column_letter(self.column)}"


@contextmanager
def setup_cells(sheet: Sheet, notify: Notify) -> Iterator[tuple[list[Entry], str | None]]:
    """The cells of times, and the unit that the sheet's titles or remarks name.

    Afterwards, the columns of a list that are not understood are named, as `rule_table` does it.
    """
    rows = _without_side_label(sheet.rows)
    index = _header_of(rows)
    if index is None and rows and _heads_matrix(rows, 0):  # a single family
        index = 0
    if index is None:
        raise InputError(f"no table of set-up times is found; {_FORMS}")
    header = rows[index]
    body = [row for row in rows[index + 1 :] if row.filled() != header.filled()]
    titles = [sheet.name or "", *(text for row in rows[:index] for text in row.filled())]
    with ExitStack() as stack:
        if sides := _sides(rows, index):
            headers = [*map(cell_text, header.cells)]
            table = rule_table(sheet, headers, body, notify, _HEADERS)
            entries = [*_listed(stack.enter_context(table), sides)]
        else:
            above = rows[index - 1] if index else Row(0, ())
            if [*map(_side_named, above.filled())] == ["from"] and above.filled_columns()[0] > 0:
                raise InputError(f"row {above.number}: {_TURNED}")
            entries = [*_in_matrix(header, body, titles)]
        if not entries:
            raise InputError(f"there are no times under the header in row {header.number}")
        _refuse_costs(sheet, entries)
        yield entries, _unit_in([*titles, *_remarks(body, entries, notify)])


def is_start(name: str) -> bool:
    """Whether `name` is one for the row of the first set-ups."""
    return key_of(name) in _START


def _refuse_costs(sheet: Sheet, entries: list[Entry]) -> None:
    for entry in entries:
        sign = sheet.currencies.get(entry.column)
        if not (sign or (text := cell_text(entry.cell)).isdecimal()):
            sign = currency_in(text) or ("%" if "%" in text else None)
        if sign:
            raise InputError(f"{entry.place} is in {sign}; {_NO_COSTS}")


def _remarks(body: list[Row], entries: list[Entry], notify: Notify) -> set[str]:
    """The rows of one cell that names no family. One with a number gets a warning."""
    notes = {text for row in body if len(row.filled()) == 1 for text in row.filled()}
    notes -= {name for entry in entries for name in entry[:2]}
    for note in sorted(note for note in notes if re.search(r"\d", note)):
        notify(warning(f"{quoted(note)} is taken for a remark, and changes no time"))
    return notes


def _side_named(text: str) -> str | None:
    """Whether a label like 'From mould' says `from` or `to`."""
    words = {*words_of(text)}
    is_from = bool(words & {"from", "von"})
    is_to = bool(words & {"to", "nach"})
    return None if is_from == is_to or len(words) > 2 else "from" if is_from else "to"


def _without_side_label(rows: Sequence[Row]) -> Sequence[Row]:
    """`rows` without a first column that only says 'From' beside the families of a matrix."""
    wide = [row for row in rows if len(row.filled()) > 1]
    left = min((row.filled_columns()[0] for row in wide), default=0)
    labels = {cell_text(row.at(left)) for row in wide} - {""}
    side = _side_named(labels.pop()) if len(labels) == 1 else None
    if side is None or any(_sides(wide, index) for index in range(len(wide[:3]))):  # a list
        return rows
    if side == "to":
        raise InputError(_TURNED)
    blank = ("",) * (left + 1)
    return [Row(r.number, (*blank, *r.cells[left + 1 :])) if r.filled()[1:] else r for r in rows]


def _sides(rows: Sequence[Row], index: int) -> tuple[int, int] | None:
    """The columns of the families before and after, if the row at `index` heads a list."""
    headers = [*map(cell_text, rows[index].cells[:50])]
    # Families like 'Old rose' and 'New white' stand in front of the rows too.
    below = (row.filled() for row in rows[index + 1 :][:MAX_FAMILIES])
    labels = {texts[0] for texts in below if texts != rows[index].filled()}
    words = {
        column: {*phrase_of(header).split()}
        for column, header in enumerate(headers)
        if header not in labels and not meanings(header) & {"time", "length", "day", "cost"}
    }
    # Of 'From' and 'Valid from' the plainer counts, and the other is named as not understood.
    plainest = sorted(words, key=lambda column: len(words[column]))
    before = [c for c in plainest if words[c] & _FROM and not words[c] & _TO]
    after = [c for c in plainest if words[c] & _TO and not words[c] & _FROM]
    return (before[0], after[0]) if before and after else None


def _time_column(table: Table) -> int:
    """The column of a list that holds the times. Of several, only one may be surely that."""
    meant = {c: meanings(table.header_at(c)) for c in table.unused if c not in table.told}
    found = [c for c in meant if table.header_at(c) and has_values(table.cells_at(c))]
    if not found:
        raise InputError("beside From and To, no column with a header holds times")
    costs = [c for c in found if is_cost(table.header_at(c))]
    others = [c for c in found if c not in costs]
    sure = [c for c in others if meant[c] and meant[c] - {"to"} <= _OF_TIME]
    likely = [c for c in others if meant[c] & {"time", "length"}]
    if costs and not others:
        raise InputError(f"{table.columns_at(costs)} holds costs; {_NO_COSTS}")
    if len(columns := sure or likely or others) != 1:
        raise InputError("beside From and To, name exactly one column Time")
    if not sure:
        doubt = f"{table.column_at(columns[0])} is read as the set-up times"
        table.warn(f"{doubt}; a header like 'Time (min)' makes sure of that, and of their unit")
    return columns[0]


def _listed(table: Table, sides: tuple[int, int]) -> Iterator[Entry]:
    units = [c for c in table.unused if key_of(table.header_at(c)) in _UNIT_HEADERS][:1]
    table.told.update(sides, units)
    table.told.update(c for c in table.unused if meanings(table.header_at(c)) == {"name"})
    table.told.add(at := _time_column(table))
    for row in table.rows:
        before, after = (_name(row.at(column)) for column in sides)
        if len(row.filled()) == 1 and not is_value(row.at(at)):
            continue  # a note
        if key_of(before or after) in ("total", "sum") and not (before and after):
            continue
        with faults_at(f"row {row.number}"):
            if not (before and after):
                raise InputError(
                    "it needs both families; write 'start' for a period's first set-up"
                )
            if any(map(cell_text, row.cells[len(table.headers) :])):
                raise InputError("it has more cells than the header; is a comma in a number?")
            unit = header_unit(table.header_at(at))
            word = cell_text(row.at(units[0])) if units else ""
            if word and (unit := unit_named(word)) is None:
                raise InputError(f"{quoted(word)} is not a unit of time")
        yield Entry(before, after, row.at(at), unit, row.number, at)


def _heads_matrix(rows: Sequence[Row], index: int) -> bool:
    """Whether the row at `index` names families that also stand in front of the rows below it."""
    below = {key_of(row.filled()[0]) for row in rows[index + 1 :]}
    texts = rows[index].filled()
    if is_start(texts[0]) and all(map(is_value, texts[1:])):
        return False
    # A list without its header, such as 'red, white, 3', must not pass for a matrix.
    seconds = [cell for row in rows[index + 1 : index + 4] for cell in row.filled()[1:2]]
    is_list = seconds and all(len(text) > 1 and not is_value(text) for text in seconds)
    corner = set(words_of(texts[0]))
    fits = (corner & _FROM and corner & _TO) or below & {*map(key_of, texts)} or below <= _START
    return bool(below and fits) and not is_list


def _in_matrix(header: Row, body: Sequence[Row], titles: Sequence[str]) -> Iterator[Entry]:
    left = min((row.filled_columns()[0] for row in body), default=0)
    cells = list(header.cells)
    sources = {_name(row.at(left)) for row in body}
    if _name(header.at(left)) in sources and len(cells) < max(len(row.cells) for row in body):
        cells.insert(left, "")  # the header has no corner
    corner = cell_text(cells[left])
    targets = {c: name for c, cell in enumerate(cells) if c > left and (name := _name(cell))}
    notes = {
        c for c, name in targets.items() if _NOTES.fullmatch(key_of(name)) and name not in sources
    }
    if max(len(targets), len(sources) - 1) > MAX_FAMILIES:
        raise InputError(f"the matrix is past the limit of {MAX_FAMILIES:,} families")
    sides = ["to" if word in _TO else "from" for word in words_of(corner) if word in _FROM | _TO]
    start_column = any(is_start(name) and name not in sources for name in targets.values())
    if sides == ["to", "from"] or start_column:
        raise InputError(f"row {header.number}: {_TURNED}")
    if is_cost(" ".join([corner, *titles])):
        named = next(text for text in (corner, *titles) if is_cost(text))
        raise InputError(f"{quoted(named)} speaks of costs; {_NO_COSTS}")
    unit = _unit_in([corner])
    families = {key_of(name) for name in targets.values()}
    for row in body:
        before = _name(row.at(left))
        if len(row.filled()) == 1 and before:
            continue  # a note, or a family without times
        if key_of(before) in {"total", "sum"} - families:
            continue
        stray = [c for c in row.filled_columns() if c > left and c not in targets]
        if stray or not before:
            cause = f"column {column_letter(stray[0])} has" if stray else "it has times but"
            raise InputError(f"row {row.number}: {cause} no family; {_FORMS}")
        for column, after in targets.items():
            if column not in notes:
                yield Entry(before, after, row.at(column), unit, row.number, column)


def is_cost(text: str) -> bool:
    """Whether a header or a title speaks of money or waste, and not of time as well."""
    meant = meanings(re.sub(r"\bper \w+", "", phrase_of(text)))
    return bool("cost" in meant or currency_in(text)) and not meant & {"time", "length"}


def _name(cell: Cell) -> str:
    return unguarded(cell) if isinstance(cell, str) else cell_text(cell)


def holds_setup_table(sheet: Sheet) -> bool:
    """Whether a sheet has the header of a matrix or a list of set-up times."""
    return _header_of(sheet.rows) is not None


def _header_of(rows: Sequence[Row]) -> int | None:
    wide = [index for index, row in enumerate(rows[:50]) if len(row.filled()) > 1]
    return next((i for i in wide if _sides(rows, i) or _heads_matrix(rows, i)), None)


def _unit_in(texts: Sequence[str]) -> str | None:
    """The unit that titles, notes or a corner name, as in 'Changeovers in minutes'."""
    units = {unit_of(text) for text in texts} - {None} or {
        UNIT_WORDS[word]
        for text in texts
        for word in words_of(text)
        if len(word) > 2 and UNIT_WORDS.get(word) in ("seconds", "minutes", "hours")
    }
    if len(units) > 1:
        raise InputError(f"the table names both {' and '.join(sorted(map(str, units)))}; keep one")
    return units.pop() if units else None
