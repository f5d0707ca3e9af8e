"""Which rows of an order list are jobs: `--where`, and notices on rows that may not belong."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.names import COLUMNS, JOBS, says
from jitpm_milp.files.jobs.statuses import is_held, status_of
from jitpm_milp.files.tables.layout import columns_named
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.data.facts import CLOSED
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

HIDDEN = -1
"""Stands for a column that says 'yes' in each hidden row, and 'no' in the others."""

_CONDITION = re.compile(r"(.+?)\s*(!=|<>|==?)(.*)", re.DOTALL)
"""A column, a comparison and a value."""


def selected_rows(table: Table, conditions: Sequence[str]) -> tuple[Table, dict[int, bool]]:
    """The table of the rows that meet the `conditions`, and the columns that those name.

    For each such column the mapping says whether a condition with `=` picked its values.
    A row must meet every condition, but of several `=` for one column it must meet only one.
    """
    wanted: dict[tuple[int, bool], dict[str, str]] = {}
    for condition in conditions:
        if not (match := _CONDITION.fullmatch(str(condition))):
            raise InputError(
                f"--where must be like Status=Open or Line!=L2, not {quoted(condition)}"
            )
        key = _column(table, match[1].strip()), match[2].startswith("=")
        wanted.setdefault(key, {})[folded(match[3])] = match[3].strip()
    keep = [True] * len(table)
    unseen = []
    dropped = []
    for (column, equal), values in wanted.items():
        texts = _texts(table, column)
        plain = list(map(cache(folded), texts))
        keep = [kept and (text in values) == equal for kept, text in zip(keep, plain, strict=True)]
        place = "hidden" if column == HIDDEN else table.column_at(column)
        if others := [t for t, f in zip(texts, plain, strict=True) if (f in values) != equal]:
            dropped.append(f"{_counted(others)} in {place}")
        if absent := [quoted(values[value]) for value in sorted(values.keys() - set(plain))]:
            unseen += [f"--where: no row has {listed(absent)} in {place}, only {_counted(texts)}"]
    rows = [row for row, kept in zip(table.rows, keep, strict=True) if kept]
    if not rows:
        causes = unseen or [f"no row meets all of --where {listed([*map(quoted, conditions)])}"]
        raise InputError(*causes).at(table.source)
    for notice in unseen:
        table.warn(notice)
    if dropped:
        kept = f"--where keeps {len(rows):,} of {len(table):,} rows"
        table.notify(f"{kept}, and leaves out {'; '.join(dropped)}")
    return replace(table, rows=rows), {column: (column, True) in wanted for column, _ in wanted}


def tell_of_mixed_rows(table: Table, filtered: dict[int, bool], is_plant: bool) -> None:
    """Warn of hidden rows, statuses and machines.

    Under any header, a column is one of statuses if it has a few values and one is like 'Done'.
    """
    table.told.update(filtered)
    hidden = [row for row in table.rows if row.number in table.sheet.hidden_rows]
    if hidden and HIDDEN not in filtered:
        rows = table.row_names(hidden, most=5)
        count = f"{len(hidden):,} of {len(table):,} jobs ({rows})"
        notice = f"hidden or filtered out in the sheet, but planned too: {count}"
        table.warn(f"{notice}; --where hidden=no leaves them out")
    for column in (column for column in table.unused if not filtered.get(column)):
        header = table.header_at(column)
        texts = table.texts_at(column)
        values = [*dict.fromkeys(texts)]
        closed = [value for value in values[:50] if _may_need_no_plan(value)]
        if says(COLUMNS["machine"], header) and not is_number_field(header):
            if is_plant and column in table.told and column not in filtered:
                continue
            effect = "it does not count, unless you give --column machine=COLUMN"
            if not is_plant:
                effect = "all jobs are planned on one machine; to plan several, list them in a "
                effect += "sheet 'Machines' or with --machines"
            examples = [f"={next(filter(None, values))}"]
        elif (closed and len(values) <= 12) or (
            says(COLUMNS["status"], header) and column not in filtered and "%" not in header
        ):
            effect = "every row is planned, whatever its status"
            examples = [f"!={value}" for value in closed] or ["=VALUE"]
        else:
            continue
        name = " ".join(header.split()) or column + 1
        flags = " ".join(f'--where "{name}{example}"' for example in examples)
        notice = f"{table.column_at(column)} holds {_counted(texts)}, and {effect}"
        notice += f"; pick rows as in {flags}"
        table.notify(warning(notice) if len(values) > 1 or closed else notice)
        table.told.add(column)


def _may_need_no_plan(status: str) -> bool:
    return status_of(status) in CLOSED or is_held(status)


def is_number_field(header: str) -> bool:
    """'Machine hours' names no machine."""
    return JOBS.field_of(header) not in ("", "id") or says(COLUMNS["setup_time"], header)


def _column(table: Table, name: str) -> int:
    headers = table.headers
    found = columns_named(name, headers, table.sheet)
    if not found and name.lower() == "hidden":
        return HIDDEN
    found = found or [column for field, column in table.fields.items() if field == name]
    if len(found) > 1:
        columns = table.columns_at(found)
        cause = f"could be {columns}; give its letter or number"
    elif not found or found[0] >= max(len(headers), *(len(row.cells) for row in table.rows)):
        cause = f"is none of the headers {listed([quoted(h) for h in headers if h], most=15)}"
    else:
        return found[0]
    raise InputError(f"{table.source}: --where: {quoted(name)} {cause}")


def _texts(table: Table, column: int) -> list[str]:
    if column == HIDDEN:
        return ["yes" if row.number in table.sheet.hidden_rows else "no" for row in table.rows]
    return table.texts_at(column)


def folded(text: str) -> str:
    """Text without differences of case, spacing and width, and without a final '.' or '.0'."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text.removesuffix(".")


def _counted(texts: list[str]) -> str:
    """As in "'Open' (12) and 'Done' (3)"."""
    counts = Counter(texts).most_common()
    return listed([f"{quoted(text) if text else 'nothing'} ({n:,})" for text, n in counts], most=10)
