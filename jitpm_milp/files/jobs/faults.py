"""Collecting the bad cells of a job table, so that one run reports them all."""

from collections.abc import Collection
from typing import NamedTuple

from jitpm_milp.files.tables.table import Table

_MOST_LINES = 20
_MOST_ROWS_NAMED = 200
"""An `InputError` shows 20 faults, so more are grouped, and a group names this many rows."""


class BadCell(NamedTuple):
    """A fault in a field of a record (counted from 0), and what the user can do about it."""

    record: int
    field: str
    cause: str
    remedy: str


def fault_lines(table: Table, cells: Collection[BadCell]) -> list[str]:
    """One line for each cell, by row; if they are many, one for each column and remedy."""

    def line(cell: BadCell) -> str:
        place = table.place(cell.record, cell.field if cell.field in table else None)
        return f"{place}: {cell.cause}" + f"; {cell.remedy}" * bool(cell.remedy)

    ordered = sorted(cells, key=lambda cell: (cell.record, table.fields.get(cell.field, 0)))
    if len(ordered) <= _MOST_LINES - 2:
        return [*map(line, ordered)]
    groups: dict[tuple[str, str], list[BadCell]] = {}
    for cell in ordered:
        groups.setdefault((cell.field, cell.remedy), []).append(cell)
    lines = []
    for first, *others in groups.values():
        rows = table.row_names((table.rows[c.record] for c in others), _MOST_ROWS_NAMED)
        lines.append(line(first) + f". Likewise in {rows}" * bool(others))
    return lines
