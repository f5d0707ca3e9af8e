"""Set-up times from a table: a matrix whose rows are from and columns to, or a list of pairs."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from jitpm_milp.files.access import Notify, faults_at, listed, quoted
from jitpm_milp.files.tables.durations import seconds_in
from jitpm_milp.files.tables.headers import key_of, words_of
from jitpm_milp.files.tables.numerals import marks_shown, parse_number
from jitpm_milp.files.tables.sheet import Cell, Row, Sheet, cell_text, column_letter, is_value
from jitpm_milp.files.tables.units import UNIT_WORDS, unit_named, unit_of, unit_ratio
from jitpm_milp.files.tables.writing import unguarded
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_FAMILIES
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, stored

_FORMS = (
    "give a matrix with the families over the columns (to) and in front of the rows (from), "
    "or a list with the headers From, To and Time"
)
"""The remedy for a table that is not understood."""
_START = {"start", "first", "initial", "firstsetup", "anfang"}
"""Names of the row that holds a period's first set-ups."""
_FROM = {"from", "von", "previous", "before", "predecessor", "de", "vorganger"}
_TO = {"to", "nach", "next", "after", "successor", "vers", "auf", "nachfolger"}
_TIME = re.compile(r"time|duration|setup|changeover|zeit|dauer|duree|temps")
"""Headers of a list's columns: the family before, the family after, and the time."""
_NOTES = re.compile(r"notes?|comments?|remarks?|bemerkung(en)?|total|sum")
"""Headers of a matrix that name no family."""
_BLANK = {"", "-", "–", "—"}
"""Cells that stand for no set-up."""
_MOST_FAULTS = 50
"""A matrix may have a million cells, so reading stops at more faults than are shown."""


class SetupTables(NamedTuple):
    """The arguments of `Instance` with the same names."""

    setup_times: dict[str, dict[str, Number]]
    first_setup_times: dict[str, Number]

    @property
    def families(self) -> set[str]:
        """All that the times name."""
        return set().union(self.first_setup_times, self.setup_times, *self.setup_times.values())


class _Entry(NamedTuple):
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


@dataclass(frozen=True)
class SetupReader:
    """Reads a sheet of set-up times.

    Attributes
    ----------
    families
        Those of the jobs. A name that differs from one only in case or spacing is taken for it.
    unit, jobs_unit
        The instance's unit, and the one that the table is in unless it names its own.
    decimal_mark
        The sign that the user gave, if any.
    """

    families: Sequence[str]
    unit: str | None
    jobs_unit: str | None
    decimal_mark: str | None
    notify: Notify

    def read(self, sheet: Sheet) -> SetupTables:
        """The times in the instance's unit. Faults name the row and the column."""
        entries = self._entries(sheet)
        shown = marks_shown(entry.cell for entry in entries)
        mark = self.decimal_mark or (min(shown) if len(shown) == 1 else None)
        name_of = self._spelling()
        columns = {name_of(entry.after) for entry in entries}
        others = {name_of(entry.before) for entry in entries} - columns - set(self.families)
        starts = {name for name in others if key_of(name) in _START}
        if strays := [quoted(name) for name in sorted(others - starts)]:
            cause = "is neither 'start' nor a family of the jobs or of the other side"
            self.notify(warning(f"before a set-up, {listed(strays)} {cause}, and has no effect"))
        times: dict[tuple[str | None, str], tuple[Number, _Entry]] = {}
        faults = list[str]()
        blanks = []
        known = dict[tuple[str, str | None], Number]()
        for entry in entries:
            before = name_of(entry.before)
            after = name_of(entry.after)
            is_first = before in starts
            text = cell_text(entry.cell).lower()
            if before != after and not text:
                blanks.append(entry)
            try:
                if text in _BLANK or (before == after and text in ("x", "n/a")):
                    time: Number = 0
                elif (time := known.get((text, entry.unit), -1)) < 0:
                    time = known[text, entry.unit] = stored(self._time(entry, mark))
                earlier = times.setdefault((None if is_first else before, after), (time, entry))
                if earlier[0] != time:
                    raise InputError(
                        f"the time from {quoted(before)} to {quoted(after)} differs from that in "
                        f"{earlier[1].place}"
                    )
            except InputError as error:
                faults += error.at(entry.place).faults
                if len(faults) >= _MOST_FAULTS:
                    break
        raise_faults(faults)
        tables = SetupTables({}, {})
        for (source, after), (time, _) in times.items():
            rows = tables.setup_times
            row = tables.first_setup_times if source is None else rows.setdefault(source, {})
            row[after] = time
        self._tell_gaps(tables, {(name_of(e.before), name_of(e.after)) for e in blanks})
        return tables

    def _entries(self, sheet: Sheet) -> list[_Entry]:
        rows = sheet.rows
        header = _header_of(rows)
        if header is None and rows and _heads_matrix(rows, 0):  # a single family
            header = 0
        if header is None:
            raise InputError(f"no table of set-up times is found; {_FORMS}")
        is_list = _list_columns(rows[header])
        titles = [sheet.name or "", *(text for row in rows[:header] for text in row.filled())]
        entries = list(_listed(rows[header:], is_list) if is_list else _in_matrix(rows[header:]))
        if not entries:
            raise InputError(f"there are no times under the header in row {rows[header].number}")
        notes = [
            text for row in rows[header + 1 :] if len(row.filled()) == 1 for text in row.filled()
        ]
        names = {name for entry in entries for name in entry[:2]}
        unit = _unit_in([*titles, *(note for note in notes if note not in names)]) or self.jobs_unit
        return [entry._replace(unit=entry.unit or unit) for entry in entries] if unit else entries

    def _spelling(self) -> Callable[[str], str]:
        exact = set(self.families)
        spelt = {family_key(name): name for name in self.families}
        return cache(lambda n: n if n in exact else spelt.setdefault(family_key(n), n))

    def _time(self, entry: _Entry, mark: str | None) -> Fraction:
        def number(cell: Cell) -> Fraction:
            return Fraction(parse_number(cell, mark, self.decimal_mark is not None))

        seconds = seconds_in(entry.cell, number)
        time, unit = (number(entry.cell), entry.unit) if seconds is None else (seconds, "seconds")
        if time < 0:
            raise InputError(f"a set-up time must be 0 or more, not {cell_text(entry.cell)}")
        if unit is None:
            return time
        if self.unit is None:
            raise InputError("the set-up times name their unit, so give the jobs' with --time-unit")
        return time * unit_ratio(unit, self.unit)

    def _tell_gaps(self, tables: SetupTables, blanks: set[tuple[str, str]]) -> None:
        rows = tables.setup_times
        named = tables.families
        used = [family for family in self.families if family in named]
        gaps = [
            f"{quoted(before)} to {quoted(after)}"
            for before in used
            for after in used
            if before != after and (after not in rows.get(before, ()) or (before, after) in blanks)
        ]
        gaps += (
            f"the start to {quoted(b)}" for a, b in sorted(blanks) if a not in named and b in used
        )
        if gaps:
            self.notify(warning(f"no set-up time is given, so it is 0, from {listed(gaps, 6)}"))


def family_key(name: str) -> str:
    """What is left of a family's name without case, spacing, a full stop and Unicode's variants."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _list_columns(row: Row) -> dict[str, int] | None:
    """The columns of from, to, time and perhaps unit, if `row` is the header of a list."""
    roles: dict[str, list[int]] = {"from": [], "to": [], "time": [], "unit": [], "other": []}
    for column, text in enumerate(map(cell_text, row.cells[:50])):
        words = set(words_of(text))
        if bool(words & _FROM) != bool(words & _TO):
            roles["from" if words & _FROM else "to"].append(column)
        elif key_of(text) in ("unit", "timeunit", "einheit"):
            roles["unit"].append(column)
        elif text:
            roles["time" if _TIME.search(key_of(text)) or unit_of(text) else "other"].append(column)
    if len(roles["from"]) != 1 or len(roles["to"]) != 1:
        return None
    roles["time"] = roles["time"] or roles["other"]
    if len(roles["time"]) != 1:
        raise InputError(f"row {row.number}: beside From and To, name exactly one column Time")
    return {role: columns[0] for role, columns in roles.items() if columns}


def _listed(rows: Sequence[Row], columns: dict[str, int]) -> Iterator[_Entry]:
    header = rows[0]
    at = columns["time"]
    for row in rows[1:]:
        before, after = (_name(row.at(columns[role])) for role in ("from", "to"))
        if row.filled() == header.filled() or (len(row.filled()) == 1 and not is_value(row.at(at))):
            continue  # the header again, or a note
        if key_of(before or after) in ("total", "sum") and not (before and after):
            continue
        with faults_at(f"row {row.number}"):
            if not (before and after):
                raise InputError(
                    "it needs both families; write 'start' for a period's first set-up"
                )
            if any(map(cell_text, row.cells[len(header.cells) :])):
                raise InputError("it has more cells than the header; is a comma in a number?")
            unit = unit_of(cell_text(header.at(at)))
            word = cell_text(row.at(columns["unit"])) if "unit" in columns else ""
            if word and (unit := unit_named(word)) is None:
                raise InputError(f"{quoted(word)} is not a unit of time")
        yield _Entry(before, after, row.at(at), unit, row.number, at)


def _heads_matrix(rows: Sequence[Row], index: int) -> bool:
    """Whether the row at `index` names families that also stand in front of the rows below it."""
    below = {key_of(row.filled()[0]) for row in rows[index + 1 :]}
    texts = rows[index].filled()
    if key_of(texts[0]) in _START and all(map(is_value, texts[1:])):
        return False
    # A list without its header, such as 'red, white, 3', must not pass for a matrix.
    seconds = [cell for row in rows[index + 1 : index + 4] for cell in row.filled()[1:2]]
    is_list = seconds and all(len(text) > 1 and not is_value(text) for text in seconds)
    corner = set(words_of(texts[0]))
    fits = (corner & _FROM and corner & _TO) or below & {*map(key_of, texts)} or below <= _START
    return bool(below and fits) and not is_list


def _in_matrix(rows: Sequence[Row]) -> Iterator[_Entry]:
    header = rows[0]
    body = rows[1:]
    left = min(row.filled_columns()[0] for row in body)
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
    start_column = any(key_of(name) in _START and name not in sources for name in targets.values())
    if sides == ["to", "from"] or start_column:
        raise InputError(
            f"row {header.number}: the columns seem to be the families before a set-up; turn the "
            "matrix so that its rows are from, its columns to, and 'start' is a row"
        )
    unit = _unit_in([corner])
    families = {key_of(name) for name in targets.values()}
    for row in body:
        before = _name(row.at(left))
        if row.filled() == header.filled() or (len(row.filled()) == 1 and before):
            continue  # the header again, a note, or a family without times
        if key_of(before) in {"total", "sum"} - families:
            continue
        stray = [c for c in row.filled_columns() if c > left and c not in targets]
        if stray or not before:
            cause = f"column {column_letter(stray[0])} has" if stray else "it has times but"
            raise InputError(f"row {row.number}: {cause} no family; {_FORMS}")
        for column, after in targets.items():
            if column not in notes:
                yield _Entry(before, after, row.at(column), unit, row.number, column)


def _name(cell: Cell) -> str:
    return unguarded(cell) if isinstance(cell, str) else cell_text(cell)


def holds_setup_table(sheet: Sheet) -> bool:
    """Whether a sheet has the header of a matrix or a list of set-up times."""
    return _header_of(sheet.rows) is not None


def _header_of(rows: Sequence[Row]) -> int | None:
    wide = [index for index, row in enumerate(rows[:50]) if len(row.filled()) > 1]
    return next((i for i in wide if _list_columns(rows[i]) or _heads_matrix(rows, i)), None)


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
