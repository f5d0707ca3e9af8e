"""What a job table shows beside the problem: each job's details, and the currency."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from jitpm_milp.files.access import listed
from jitpm_milp.files.tables.numerals import currency_in
from jitpm_milp.files.tables.sheet import Cell, column_letter
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.limits import MAX_ID_LENGTH

MOST_DETAILS = 30
"""The stated limit on the other columns that come along, as each is stored with every job."""
_SAME = {"EUR": "€", "GBP": "£", "USD": "$"}
"""Codes and signs that name one currency."""


def job_details(table: Table, columns: Iterable[int]) -> list[dict[str, str]]:
    """For each record, the text of its filled cells in `columns`, by header."""
    details: list[dict[str, str]] = [{} for _ in table.rows]
    headings: set[str] = set()
    for column in sorted(columns)[:MOST_DETAILS]:
        heading = _storable(" ".join(table.header_at(column).split())[:100])
        if not heading or heading in headings:
            heading = f"{heading} ({column_letter(column)})" if heading else column_letter(column)
        headings.add(heading)
        for own, cell, text in zip(
            details, table.cells_at(column), table.texts_at(column), strict=True
        ):
            if text:
                own[heading] = _storable(text) if type(cell) is str else _shown(cell, text)
    return details


def table_currency(table: Table, weights: Iterable[str], raw: Mapping[str, Any]) -> str:
    """The currency of the `weights`: in their flags (`raw`), headers, cells or number formats."""
    signs: list[str | None] = []
    for field in weights:
        if field in raw:
            signs.append(currency_in(str(raw[field])))
        elif field in table:
            signs += map(currency_in, (table.header(field), *table.texts(field)[:200]))
            signs.append(table.sheet.currencies.get(table.fields[field]))
    found = {_SAME.get(sign, sign): sign for sign in reversed(signs) if sign}
    if len(found) > 1:
        mixed = f"the weights are in {listed(sorted(found.values()))}"
        table.warn(f"{mixed}, and are added up as if those were one currency")
    return found.popitem()[1] if len(found) == 1 else ""


def _shown(cell: Cell, text: str) -> str:
    """A cell that is no text, without the seconds and the float noise that a sheet hides."""
    if isinstance(cell, datetime):
        return text if cell.second else cell.isoformat(" ", "minutes")
    return f"{cell:.15g}" if isinstance(cell, float) and not cell.is_integer() else text


def _storable(text: str) -> str:
    short = text if len(text) <= MAX_ID_LENGTH else text[: MAX_ID_LENGTH - 3] + "..."
    return short if short.isascii() else short.encode(errors="replace").decode()
