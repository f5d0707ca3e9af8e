"""Set-up times from a table: a matrix whose rows are from and columns to, or a list of pairs."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from jitpm_milp.files.access import Notify, faults_at, listed, quoted
from jitpm_milp.files.jobs.time_units import header_unit
from jitpm_milp.files.shop.rule_tables import MachineChoice, rule_table
from jitpm_milp.files.tables.durations import seconds_in
from jitpm_milp.files.tables.headers import key_of, phrase_of, words_of
from jitpm_milp.files.tables.numerals import currency_in, marks_shown, parse_number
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
from jitpm_milp.files.tables.units import UNIT_WORDS, unit_named, unit_of, unit_ratio
from jitpm_milp.files.tables.words import meanings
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
_NO_COSTS = "set-ups count by their time alone, so give that, under a header like 'Time (min)'"
"""The remedy for a table of money."""
_TURNED = (
    "the columns seem to be the families before a set-up; turn the matrix so that its rows are "
    "from, its columns to, and 'start' is a row"
)
"""The fault of a matrix the other way round."""
_MANY_HOURS = 10
"""A set-up seldom takes so many hours, and most take so many minutes."""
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
_BLANK = {"", "-", "–", "—"}
"""Cells that give no time."""
_FORBIDDEN = re.compile(r"x+|n/?a|-\d+([.,]0*)?|inf\w*|∞|no|never|forbidden|not allowed|verboten")
"""Cells that mark a pair which cannot occur."""
_MOST_FAULTS = 50
"""A matrix may have a million cells, so reading stops at more faults than are shown."""

_Times = dict[str, Number]
"""By the family after the set-up."""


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
    machines
        Picks the rows of a list that speaks of several.
    """

    families: Sequence[str]
    unit: str | None
    jobs_unit: str | None
    decimal_mark: str | None
    machines: MachineChoice
    notify: Notify

    def read(self, sheet: Sheet) -> tuple[dict[str, _Times], _Times]:
        """The times between families, and the first set-ups, in the instance's unit."""
        rows = _without_side_label(sheet.rows)
        index = _header_of(rows)
        if index is None and rows and _heads_matrix(rows, 0):  # a single family
            index = 0
        if index is None:
            raise InputError(f"no table of set-up times is found; {_FORMS}")
        header = rows[index]
        body = [row for row in rows[index + 1 :] if row.filled() != header.filled()]
        titles = [sheet.name or "", *(text for row in rows[:index] for text in row.filled())]
        if not (sides := _sides(rows, index)):
            above = rows[index - 1] if index else Row(0, ())
            if [*map(_side_named, above.filled())] == ["from"] and above.filled_columns()[0] > 0:
                raise InputError(f"row {above.number}: {_TURNED}")
            return self._tables(sheet, header, titles, body, [*_in_matrix(header, body, titles)])
        headers = [*map(cell_text, header.cells)]
        with rule_table(sheet, headers, body, self.machines, self.notify, _HEADERS) as table:
            return self._tables(sheet, header, titles, body, [*_listed(table, sides)])

    def _tables(
        self, sheet: Sheet, header: Row, titles: list[str], body: list[Row], entries: list[_Entry]
    ) -> tuple[dict[str, _Times], _Times]:
        if not entries:
            raise InputError(f"there are no times under the header in row {header.number}")
        for entry in entries:
            text = cell_text(entry.cell)
            in_text = not text.isdecimal() and (currency_in(text) or "%" * ("%" in text))
            if sign := sheet.currencies.get(entry.column) or in_text:
                raise InputError(f"{entry.place} is in {sign}; {_NO_COSTS}")
        notes = {text for row in body if len(row.filled()) == 1 for text in row.filled()}
        notes -= {name for entry in entries for name in entry[:2]}
        for note in sorted(note for note in notes if re.search(r"\d", note)):
            self.notify(warning(f"{quoted(note)} is taken for a remark, and changes no time"))
        unit = _unit_in([*titles, *notes])
        if unit is None:
            self._tell_if_too_long(entries)
        entries = [entry._replace(unit=entry.unit or unit or self.jobs_unit) for entry in entries]
        shown = marks_shown(entry.cell for entry in entries)
        mark = self.decimal_mark or (min(shown) if len(shown) == 1 else None)
        name_of = self._spelling()
        befores = {name_of(entry.before) for entry in entries} - set(self.families)
        afters = {name_of(entry.after) for entry in entries} - set(self.families)
        starts = {name for name in befores - afters if key_of(name) in _START}
        if strays := [quoted(name) for name in sorted((befores ^ afters) - starts)]:
            cause = "is neither 'start' nor a family of the jobs or of the other side"
            self.notify(warning(f"{listed(strays)} {cause}, and has no effect"))
        times: dict[tuple[str | None, str], tuple[Number, _Entry]] = {}
        faults = list[str]()
        blanks = []
        known = dict[tuple[str, str | None], Number]()
        for entry in entries:
            before = name_of(entry.before)
            after = name_of(entry.after)
            is_first = before in starts
            text = cell_text(entry.cell).lower()
            if before != after and text in _BLANK:
                blanks.append(entry)
            try:
                if text in _BLANK or (before == after and _FORBIDDEN.fullmatch(text)):
                    time: Number = 0
                elif _FORBIDDEN.fullmatch(text):
                    raise InputError(
                        f"a set-up time must be 0 or more, not {quoted(text)}; a changeover cannot "
                        "be forbidden, so give it a long time instead"
                    )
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
        rows = defaultdict[str | None, _Times](dict)
        for (source, after), (time, _) in times.items():
            rows[source][after] = time
        between = {source: row for source, row in rows.items() if source is not None}
        self._tell_gaps(between, {(name_of(e.before), name_of(e.after)) for e in blanks})
        return between, rows[None]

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

    def _tell_if_too_long(self, entries: list[_Entry]) -> None:
        """Warn of bare numbers that are read as hours or more, and look like minutes."""
        if self.jobs_unit in ("hours", "days", "weeks"):
            texts = {cell_text(entry.cell) for entry in entries if entry.unit is None}
            longest = max((int(t) for t in texts if re.fullmatch("[0-9]{1,9}", t)), default=0)
            if longest >= _MANY_HOURS:
                doubt = f"it names no unit, so {longest} is read as that many {self.jobs_unit}"
                self.notify(warning(f"{doubt}; name one in its header, as in 'From \\ To (min)'"))

    def _tell_gaps(self, rows: dict[str, _Times], blanks: set[tuple[str, str]]) -> None:
        named = set(rows).union(*rows.values())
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
        longest = max((t for a, row in rows.items() for b, t in row.items() if a != b), default=0)
        if same := [quoted(a) for a in used if rows.get(a, {}).get(a, 0) > longest > 0]:
            doubt = f"between two jobs of {listed(same)} the set-up is longer than any changeover"
            self.notify(warning(f"{doubt}; if that only marks the diagonal, empty it"))


def family_key(name: str) -> str:
    """What is left of a family's name without case, spacing, a full stop and Unicode's variants."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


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


def _listed(table: Table, sides: tuple[int, int]) -> Iterator[_Entry]:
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


def _in_matrix(header: Row, body: Sequence[Row], titles: Sequence[str]) -> Iterator[_Entry]:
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
    start_column = any(key_of(name) in _START and name not in sources for name in targets.values())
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
                yield _Entry(before, after, row.at(column), unit, row.number, column)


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
