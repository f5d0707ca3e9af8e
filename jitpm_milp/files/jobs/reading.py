"""From a job table to an instance."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from jitpm_milp.files.access import faults_at, listed, quoted
from jitpm_milp.files.jobs.names import SETTINGS, ignored_feature
from jitpm_milp.files.jobs.settings import TIMES, flag_of, setting_value, settings_in
from jitpm_milp.files.jobs.values import ValueReader, unit_in
from jitpm_milp.files.tables.datetimes import orders_possible
from jitpm_milp.files.tables.sheet import cell_text, is_value
from jitpm_milp.files.tables.table import MOST_FAULTS, Table
from jitpm_milp.files.tables.units import checked_unit
from jitpm_milp.problem.calendar import Calendar
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.instance import JOB_NUMBERS, Instance, Job
from jitpm_milp.problem.limits import MAX_JOBS
from jitpm_milp.problem.numbers import exact, show

_WEIGHTS = JOB_NUMBERS[2:]


def instance_from_table(
    table: Table, path: str, given: Mapping[str, Any], date_order: str | None, find_ids: bool
) -> Instance:
    """The instance in `table`, with the settings that the user has `given`."""
    if len(table) > MAX_JOBS:
        raise InputError(f"{path}: {len(table):,} jobs are past the limit of {MAX_JOBS:,}")
    raw = {**settings_in(table, given), **given}
    unit = checked_unit(raw.pop("time_unit")) if "time_unit" in raw else unit_in(table)
    with faults_at(f"{path}: {table.axes.column(table.fields['due_date'])}"):
        dates = [*table.cells("due_date"), raw.get("start", "")]
        orders = orders_possible(dates, date_order)
    settings = {n: setting_value(n, v, unit, orders, table.decimal_mark) for n, v in raw.items()}
    faults = [f"{path}: a job table needs {flag_of(name)}" for name in TIMES if name not in raw]
    if "start" in settings and unit is None:
        raise InputError(*faults, f"{path}: --start needs --time-unit, such as hours")
    calendar = Calendar(settings["start"], unit) if unit and "start" in settings else None
    columns = _columns(ValueReader(table, unit, calendar, orders), settings, faults)
    ids = _ids(table, find_ids)
    for notice in _notices(table, settings):
        table.notify(notice)
    jobs = _jobs(table, ids, columns, settings.get("period_length"), unit, faults)
    raise_faults(faults)
    with faults_at(path):
        length, pause = (settings[name] for name in TIMES)
        name = Path(path).stem.encode(errors="replace").decode()
        return Instance(jobs, length, pause, settings.get("max_jobs_per_period"), name, calendar)


def _columns(
    values: ValueReader, settings: Mapping[str, Any], faults: list[str]
) -> dict[str, list[Any]]:
    columns, table = {}, values.table
    for field in JOB_NUMBERS:
        try:
            from_table = field in table and field not in settings
            column = values.of(field) if from_table else [settings.get(field)] * len(table)
        except InputError as error:
            faults += error.faults
            continue
        if field in _WEIGHTS and all(value is None for value in column):
            cause = f"no {field} is given"
            if from_table:
                cause += f" in {table.axes.column(table.fields[field])}{_formula_hint(table)}"
            per = f", per {values.unit[:-1]}" if values.unit else ""
            table.notify(f"{cause}, so it is 1 for every job{per}; {flag_of(field)} sets it")
            column = [1] * len(table)
        columns[field] = column
    return columns


def _ids(table: Table, find_ids: bool) -> list[str]:
    if "id" not in table and find_ids and (unused := table.unused):
        first, cells = unused[0], [row.at(unused[0]) for row in table.rows]
        texts = {cell_text(cell) for cell in cells} - {""}
        leads = first < min(table.fields.values()) and not ignored_feature(table.axes.header(first))
        if leads and len(texts) == len(table) and not all(map(is_value, cells)):
            table.fields = {**table.fields, "id": first}
            table.notify(f"{table.axes.column(first)} is read as id; --column id=... picks another")
    if "id" in table:
        return table.texts("id")
    table.notify("no column holds ids, so the jobs are called J1, J2, ... in the table's order")
    return [f"J{number}" for number in range(1, len(table) + 1)]


def _notices(table: Table, settings: Mapping[str, Any]) -> Iterator[str]:
    axes = table.axes
    for field in _WEIGHTS:
        if field in table and field in settings:
            yield f"{flag_of(field)} replaces {axes.column(table.fields[field])}"
    unused = [column for column in table.unused if not _is_setting(axes.header(column), settings)]
    if plain := [column for column in unused if not ignored_feature(axes.header(column))]:
        yield f"left out: {listed([axes.column(column) for column in plain], most=20)}"
    for column in unused:
        if feature := ignored_feature(axes.header(column)):
            yield f"{axes.column(column)} is ignored, since the model knows no {feature}"


def _is_setting(header: str, settings: Mapping[str, Any]) -> bool:
    match = SETTINGS.match(header)
    return bool(match and match.field in settings and match.field != "start")


def _jobs(
    table: Table,
    ids: list[str],
    columns: Mapping[str, list[Any]],
    length: Any,
    unit: str | None,
    faults: list[str],
) -> list[Job]:
    jobs, seen = [], dict[str, int]()
    longest = None if length is None else exact(length, "--period-length")
    for index, name in enumerate(ids):
        values = {field: column[index] for field, column in columns.items()}
        found = [*_empty_cells(table, index, name, values)]
        if name and (first := seen.setdefault(name, index)) != index:
            earlier = table.axes.row(table.rows[first])
            cause = f"job {quoted(name)} is in {earlier} too; ids must be unique"
            found.append(f"{table.place(index, 'id')}: {cause}")
        if not found and len(values) == len(JOB_NUMBERS):
            try:
                jobs.append(job := Job(name, **values))
            except InputError as error:
                found += error.at(table.place(index)).faults
            else:
                if longest is not None and 0 < longest < exact(job.processing_time):
                    found.append(
                        f"{table.place(index, 'processing_time')}: job {quoted(name)} takes "
                        f"{show(job.processing_time)}, and a period lasts only {show(longest)}"
                        + (f" {unit}" if unit else "")
                    )
        faults += found
        if len(faults) >= MOST_FAULTS:
            break
    return jobs


def _empty_cells(table: Table, index: int, name: str, values: Mapping[str, Any]) -> Iterator[str]:
    if not name:
        yield f"{table.place(index, 'id')}: the job has no id"
    hint = _formula_hint(table)
    for field, value in values.items():
        if value is None:
            yield f"{table.place(index, field)}: job {quoted(name)} has no {field}{hint}"


def _formula_hint(table: Table) -> str:
    """Words for a fault about an empty cell, which in a workbook may be a failed formula."""
    return " (or a formula there has an error or no stored value)" * bool(table.axes.sheet.name)
