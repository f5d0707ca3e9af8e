"""Finding the optional columns of an order list among those that are left over."""

import re

from jitpm_milp.files.access import listed
from jitpm_milp.files.jobs.names import COLUMNS, FAMILIES, JOBS, says
from jitpm_milp.files.tables.datetimes import is_date
from jitpm_milp.files.tables.sheet import is_error, is_value
from jitpm_milp.files.tables.table import Table, is_missing
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

RULES = {
    "release_date": "no job starts before it",
    "deadline": "no job may end after it",
    "fixed_start": "the job starts at exactly that moment",
    "family": "it picks the job's set-up times, if any are given",
}
"""The optional columns that set a rule for a job, and what each does to the plan."""
CLOCKS = {"due_date": "due_time", "release_date": "release_time", "deadline": "deadline_time"}
"""For a field of dates, the field that may hold their times of day."""


def holds_values(table: Table, column: int) -> bool:
    """Whether a column has a number, time or date, or a formula's error in place of one."""
    return any(is_value(cell) or is_error(cell) for cell in table.cells_at(column))


def candidates(table: Table, kind: str) -> list[int]:
    """The unused columns with values and with a header of this kind of `COLUMNS`."""
    named = (column for column in table.unused if says(COLUMNS[kind], table.axes.header(column)))
    return [column for column in named if holds_values(table, column)]


def assign_only(table: Table, field: str, columns: list[int]) -> None:
    """Read `field` from the one of `columns`, if the user has not spoken of it; ask if several."""
    if field in table.chosen or not columns:
        return
    if len({tuple(table.texts_at(column)) for column in columns}) > 1:
        names = listed([table.axes.column(column) for column in columns])
        raise InputError(
            f"{table.axes.source}: {names} could each be {field}; "
            f"pick one with --column {field}=COLUMN, or give --column {field}=none"
        )
    table.assign(field, columns[0])


def find_rules(table: Table) -> set[int]:
    """Assign the columns of `RULES` and say so. Returns other columns that were spoken of."""
    told = set()
    for field in ("fixed_start", "deadline", "release_date"):
        named = [c for c in table.unused if says(COLUMNS[field], table.axes.header(c))]
        dated = [column for column in named if _holds_moments(table, column)]
        clocks = [column for column in dated if _holds_times_of_day(table, column)]
        if len(dated) == 2 and len(clocks) == 1 and field in CLOCKS.keys() - table.chosen:
            table.assign(CLOCKS[field], clocks[0])
        assign_only(table, field, [column for column in dated if column in table.unused])
        for column in () if field in table.chosen else sorted({*named} - {*dated}):
            if not all(map(is_missing, table.cells_at(column))):
                told.add(column)
                cause = f"{table.axes.column(column)} holds no dates or times, so it is no {field}"
                table.notify(warning(f"{cause} and every row is planned; --where picks rows"))
    for pattern in () if "family" in table.chosen else FAMILIES:
        named = [c for c in table.unused if says(pattern, table.axes.header(c))]
        if named and "family" not in table:
            table.assign("family", named[0])
    for field in (field for field in RULES if field in table):
        notice = f"{table.column(field)} is read as {field}: {RULES[field]}"
        notice += f"; --column {field}=none leaves it out"
        table.notify(notice if field == "family" or field in table.chosen else warning(notice))
    return told


def tell_of_second_columns(table: Table) -> set[int]:
    """Warn of each unused column that could be the time or the due date too, and return those."""
    told = set()
    for column in table.unused:
        match = JOBS.match(table.axes.header(column))
        field = match.field if match else ""
        if field not in ("processing_time", "due_date") or field in table.chosen:
            continue
        if holds_values(table, column) and table.texts_at(column) != table.texts(field):
            if says(COLUMNS["deadline"], table.axes.header(column)):
                continue  # the user has said which column is the deadline, or that none is
            told.add(column)
            both = f"{table.column(field)} is read as {field}, but {table.axes.column(column)}"
            table.notify(warning(f"{both} could be it too; --column {field}=COLUMN picks one"))
    return told


def _holds_times_of_day(table: Table, column: int) -> bool:
    return all(re.match(r"\d\d?:\d\d", text) for text in table.texts_at(column) if text)


def _holds_moments(table: Table, column: int) -> bool:
    """'Material available' may as well hold yes and no, 1 and 0, or an amount."""
    names_moment = r"date|time|start|^r ?[ij]?$|^release\b|dead ?line|datum|termin"
    if not holds_values(table, column) or says(names_moment, table.axes.header(column)):
        return holds_values(table, column)
    texts = {*table.texts_at(column)} - {""}
    if any(map(is_date, table.cells("due_date")[:20])):
        return not all(re.fullmatch(r"\d{1,4}([.,]\d+)? ?%?", text) for text in texts)
    return not texts <= {"0", "1"}
