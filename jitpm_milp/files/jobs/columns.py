"""Finding the optional columns of an order list among those that are left over."""

import re

from jitpm_milp.files.jobs.names import COLUMNS, FAMILIES, JOBS, says
from jitpm_milp.files.tables.datetimes import is_date
from jitpm_milp.files.tables.sheet import has_values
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
_PLAIN = r"^(release date|material available|earliest start|fixed start)$"
"""Headers that can mean nothing else. A deadline, though, is often just a due date."""
CLOCKS = {"due_date": "due_time", "release_date": "release_time", "deadline": "deadline_time"}
"""For a field of dates, the field that may hold their times of day."""


def holds_values(table: Table, column: int) -> bool:
    """Whether a column has a number, time or date, or a formula's error in place of one."""
    return has_values(table.cells_at(column))


def holds_dates(table: Table, field: str) -> bool:
    """Whether a field's column holds dates, which its first cells show."""
    return any(map(is_date, table.cells(field)[:20]))


def unused_saying(table: Table, pattern: str) -> list[int]:
    """The unused columns whose header fits `pattern`."""
    return [column for column in table.unused if says(pattern, table.header_at(column))]


def candidates(table: Table, pattern: str) -> list[int]:
    """The unused columns that hold values, and whose header fits `pattern`."""
    return [column for column in unused_saying(table, pattern) if holds_values(table, column)]


def assign_only(table: Table, field: str, columns: list[int]) -> None:
    """Read `field` from the one of `columns`, if the user has not spoken of it; ask if several."""
    if field in table.chosen or not columns:
        return
    if len({tuple(table.texts_at(column)) for column in columns}) > 1:
        names = table.columns_at(columns)
        raise InputError(
            f"{table.source}: {names} could each be {field}; "
            f"pick one with --column {field}=COLUMN, or give --column {field}=none"
        )
    table.fields[field] = columns[0]


def find_rules(table: Table) -> None:
    """Assign the columns of `RULES` and say so."""
    for field in ("fixed_start", "deadline", "release_date"):
        named = unused_saying(table, COLUMNS[field])
        dated = [c for c in named if holds_values(table, c) and _holds_moments(table, c)]
        clocks = [column for column in dated if _holds_times_of_day(table, column)]
        if len(dated) == 2 and len(clocks) == 1 and field in CLOCKS.keys() - table.chosen:
            table.fields[CLOCKS[field]] = clocks[0]
        assign_only(table, field, [column for column in dated if column in table.unused])
        for column in () if field in table.chosen else sorted({*named} - {*dated}):
            if not all(map(is_missing, table.cells_at(column))):
                table.told.add(column)
                cause = f"{table.column_at(column)} holds no dates or times, so it is no {field}"
                table.warn(f"{cause} and every row is planned; --where picks rows")
    for pattern in () if "family" in table.chosen else FAMILIES:
        for column in unused_saying(table, pattern):
            table.fields.setdefault("family", column)
    for field in (field for field in RULES if field in table):
        notice = f"{table.column(field)} is read as {field}: {RULES[field]}"
        notice += f"; --column {field}=none leaves it out"
        is_sure = field in ("family", *table.chosen) or says(_PLAIN, table.header(field))
        table.notify(notice if is_sure else warning(notice))


def tell_of_second_columns(table: Table) -> None:
    """Warn of each unused column that could be the time or the due date too."""
    for column in table.unused:
        field = JOBS.field_of(table.header_at(column))
        if field not in ("processing_time", "due_date") or field in table.chosen:
            continue
        if holds_values(table, column) and table.texts_at(column) != table.texts(field):
            if says(COLUMNS["deadline"], table.header_at(column)):
                continue  # the user has said which column is the deadline, or that none is
            table.told.add(column)
            both = f"{table.column(field)} is read as {field}, but {table.column_at(column)}"
            table.warn(f"{both} could be it too; --column {field}=COLUMN picks one")


def _holds_times_of_day(table: Table, column: int) -> bool:
    return all(re.match(r"\d\d?:\d\d", text) for text in table.texts_at(column) if text)


def _holds_moments(table: Table, column: int) -> bool:
    """'Material available' may as well hold yes and no, 1 and 0, or an amount."""
    names_moment = r"date|time|start|^r ?[ij]?$|^release\b|dead ?line|datum|termin"
    if says(names_moment, table.header_at(column)):
        return True
    texts = {*table.texts_at(column)} - {""}
    if holds_dates(table, "due_date"):
        return not all(re.fullmatch(r"\d{1,4}([.,]\d+)? ?%?", text) for text in texts)
    return not texts <= {"0", "1"}
