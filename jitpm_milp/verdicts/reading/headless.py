"""Telling the columns of a table that has no header."""

from dataclasses import replace

from jitpm_milp.files.access import listed
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError


def with_fields(table: Table, instance: Instance) -> Table:
    """The same table, with the usual order of columns assumed and announced."""
    fields = _guess(table, instance)
    if fields is None:
        raise InputError(
            f"{table.source}: the table has no header, and its {len(table.fields)} column(s) "
            "are neither makespan and cost nor [point,] job, period[, start[, end]]; add a header"
        )
    table.notify(f"the table has no header; its columns are read as {listed(fields)}")
    columns = dict(zip(fields, table.fields.values(), strict=True))
    numbers = [field for field in fields if field not in ("job", "point")]
    return replace(table, fields=columns, number_fields=numbers)


def _guess(table: Table, instance: Instance) -> list[str] | None:
    """The field of each column, judged by where the job ids are; None if nothing fits."""
    columns = [table.texts(field) for field in table.fields]
    shares = [_share_of_jobs(column, instance) for column in columns]
    counted = len(columns) == 3 and _counts_rows(columns[0])
    if max(shares) > 0.5:
        # Numbered points and periods can look like numbered jobs; the jobs change most often.
        best = [index for index, share in enumerate(shares) if share == max(shares)]
        job = max(best, key=lambda index: _changes(columns[index]))
        if job == len(columns) - 1:
            return {2: ["period", "job"], 3: ["point", "period", "job"]}.get(len(columns))
        fields = [*["point"][:job], "job", *["period", "start", "end"][: len(columns) - job - 1]]
        return fields if len(fields) == len(columns) else None
    if counted:
        return ["point", "makespan", "cost"]
    return ["makespan", "cost"] if len(columns) == 2 else None


def _share_of_jobs(column: list[str], instance: Instance) -> float:
    values = set(column)
    return len(values & instance.index_of.keys()) / max(len(values), len(instance.jobs))


def _changes(column: list[str]) -> int:
    return sum(map(str.__ne__, column, column[1:]))


def _counts_rows(column: list[str]) -> bool:
    return any(column == [str(first + row) for row in range(len(column))] for first in (0, 1))
