"""The machines of a plant, from a sheet `Machines` or from `--machines`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, listed, quoted
from jitpm_milp.files.jobs.names import says
from jitpm_milp.files.jobs.selection import folded
from jitpm_milp.files.jobs.settings import setting_in_row
from jitpm_milp.files.plant.names import MachineNames, heads_machines, parts_in
from jitpm_milp.files.shop.options import SPAN_RULES, ReadingContext, ShopOptions
from jitpm_milp.files.shop.rule_tables import SEARCHED_ROWS, rule_table
from jitpm_milp.files.shop.sheets import LABELS
from jitpm_milp.files.tables.headers import SURE, key_of
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.sheet import Row, Sheet, is_error
from jitpm_milp.files.tables.table import Table, is_missing, text_of
from jitpm_milp.files.tables.words import meanings
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_MACHINES
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import show

_OWN_RULES = (*SPAN_RULES, "jobs_may_pause", "setups_carry_over", "initial_family")
"""The settings that may be a column of the sheet."""
_HEADERS = "Machine, Speed, Initial family, Set-ups carry over, Jobs may pause, Shifts, Closed, "
_HEADERS += "Maintenance"
"""For the notice on a column that is not understood."""
_SPEED = r"^(relative |machine )?(speed|efficiency|geschwindigkeit|leistungsgrad|vitesse)"
_SPEED += r"( ?fa[ck]tor)?( in)?( percent| pct)?$"
"""Headers under which more is surely faster. 'Factor' alone could as well multiply the time."""
_HEADING = (
    r"^(halle?|building|bay|area|zone|site|dep(artmen)?t|abteilung|(last )?(updated?|changed)"
    r"|revised|revision|version|as of)\b"
)
"""Starts a lone cell that heads a group of machines, or dates the list."""
_FASTEST = 5
"""Speeds lie between this and its reciprocal, so no percentage or rate can pass for one."""


@dataclass(frozen=True)
class MachineList:
    """A plant's `names` and, by id, the `speeds` that are not 1 and the `rules` of each row."""

    names: MachineNames
    speeds: dict[str, Fraction] = field(default_factory=dict)
    rules: dict[str, ShopOptions] = field(default_factory=dict)


def machines_of_flag(given: Any, ordered: Iterable[str] = ()) -> MachineList:
    """Identical machines, from a list of names or from their number.

    Counted ones are M1, M2 and so on, unless the cells of the orders' machines, `ordered`, name
    just so many others.
    """
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    ids = [*given] if is_list else parts_in(str(given))
    if not is_list and str(given).strip().isdecimal() and len(str(given)) < 10:
        ids = [f"M{number + 1}" for number in range(min(int(given), MAX_MACHINES + 1))]
        named = {folded(part): part for text in ordered for part in parts_in(text)}
        if len(named) == len(ids):
            ids = sorted(named.values(), key=lambda name: (len(name), name))
        elif not all(map(MachineNames(ids).find, named)):
            raise InputError(
                f"it counts {given}, and the orders name {listed([*map(quoted, named.values())])}; "
                "list all the machines, as in P1,P2,P3, or give --column machine=none"
            )
    elif not (ids[not is_list :] and all(isinstance(name, str) for name in ids)):
        forms = "a number, a list of names like P1,P2,P3, or a file with a column Machine"
        raise InputError(f"must be {forms}, not {quoted(given)}")
    return MachineList(_checked(ids, [f"name {number + 1}" for number in range(len(ids))]))


def machines_in(sheet: Sheet, context: ReadingContext, notify: Notify) -> MachineList:
    """The machines in a sheet that has a row for each."""
    rows = [row for row in sheet.rows if not setting_in_row(row)]
    # A title like 'Machines' may stand over the header.
    heads = [index for index, row in enumerate(rows[:SEARCHED_ROWS]) if _id_columns(row.cells)]
    if not heads:
        raise InputError("no column is headed Machine; put that over the machines' names")
    index = max(heads, key=lambda index: (len(rows[index].filled()), index))
    if len(rows) > 2 * MAX_MACHINES:
        raise InputError(f"{len(rows):,} rows are past the limit of {MAX_MACHINES} machines")
    headers = [*map(text_of, rows[index].cells)]
    body = [row for before, row in pairwise(rows[index:]) if not _is_remark(row, before)]
    for row in [row for row in rows[index + 1 :] if row not in body][:SEARCHED_ROWS]:
        notify(warning(f"row {row.number} is taken for a remark: {quoted(row.filled()[0])}"))
    with rule_table(sheet, headers, body, notify, _HEADERS) as table:
        table.decimal_mark = checked_mark(context.decimal_mark)
        table.fields["id"], *others = _id_columns(headers)
        table.told.update(others)
        places = [table.place(index, "id") for index in range(len(table))]
        names = _checked(table.texts("id"), places)
        speeds = _speeds(table)
        rules = [_own_rules(table, index, context) for index in range(len(table))]
    return MachineList(
        names,
        {name: speed for name, speed in zip(names.ids, speeds, strict=True) if speed != 1},
        dict(zip(names.ids, rules, strict=True)),
    )


def _is_remark(row: Row, before: Row) -> bool:
    """Whether a row is a total, a heading or a note, which must not become a machine."""
    text, *others = row.filled()
    most_words = 3 if row.number == before.number + 1 else 1
    is_sentence = len(text.split()) > most_words or bool(re.search(r"^\W|:", text))
    is_sentence = is_sentence or bool(says(_HEADING, text))
    return key_of(text) in ("total", "sum") or bool(is_sentence and not others)


def _id_columns(cells: Sequence[Any]) -> list[int]:
    """The columns with headers like 'Machine', and then those with 'Name' or 'ID'."""
    headers = {c: text for c, cell in enumerate(cells[:50]) if (text := text_of(cell))}
    headers = {c: text for c, text in headers.items() if not says(r"\d|\b[a-z]$", text)}
    named = [c for c, text in headers.items() if heads_machines(text)]
    return named + [c for c in headers if c not in named and meanings(headers[c]) == {"name"}]


def _checked(ids: Sequence[str], places: Sequence[str]) -> MachineNames:
    if not 1 <= len(ids) <= MAX_MACHINES:
        raise InputError(f"a plant has from 1 to {MAX_MACHINES} machines")
    first: dict[str, str] = {}
    faults = []
    for name, place in zip(ids, places, strict=True):
        if not parts_in(name) or is_error(name):
            faults.append(f"{place}: {quoted(name)} is no name for a machine")
        elif first.setdefault(folded(name), place) != place:
            faults.append(f"{place}: {quoted(name)} is listed twice")
    raise_faults(faults)
    return MachineNames(ids)


def _speeds(table: Table) -> list[Fraction]:
    """Each row's speed: 1.25 or 125% for a machine that does 5 hours' work in 4."""
    if not (columns := [c for c in table.unused if says(_SPEED, table.header_at(c))]):
        return [Fraction(1)] * len(table)
    if columns[1:]:
        raise InputError(f"{table.columns_at(columns)} could each be the speed; keep one")
    table.fields["speed"] = columns[0]
    in_percent = "%" in table.header("speed") or says("percent|pct", table.header("speed"))
    number = table.number_reader("speed")

    def speed(cell: Any) -> Fraction:
        value = Fraction(number(cell))
        # A cell that is formatted as a percentage holds the share itself.
        value /= 100 if in_percent and value > _FASTEST and "%" not in str(cell) else 1
        if not 1 <= value * _FASTEST <= _FASTEST**2 or text_of(cell).startswith("+"):
            raise InputError(
                f"{quoted(text_of(cell))} is no speed from {show(Fraction(1, _FASTEST))} to "
                f"{_FASTEST}; write 1.25 or 125% for a machine that does 5 hours' work in 4, and "
                "put pieces per hour into a sheet 'Machine times'"
            )
        return value

    errors = (index for index, cell in enumerate(table.cells("speed")) if is_error(cell))
    raise_faults(f"{table.place(index, 'speed')}: its formula gives an error" for index in errors)
    return [value or Fraction(1) for value in table.convert("speed", speed)]


def _own_rules(table: Table, index: int, context: ReadingContext) -> ShopOptions:
    options = ShopOptions()
    for column in table.unused:
        if (rule := LABELS.field_of(table.header_at(column), SURE)) in _OWN_RULES:
            table.told.add(column)
            cell = table.cells_at(column)[index]
            if not is_missing(cell) or key_of(str(cell)) == "none":
                with faults_at(table.row_name(table.rows[index])):
                    options.add(rule, cell, table.column_at(column), context.date_order)
    return options
