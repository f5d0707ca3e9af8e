"""From a job table to an instance.

`instance_from_table` goes through the steps in order: pick the rows, find the optional columns,
settle the unit and the settings, read each column, and build the jobs. Bad cells are collected on
the way, and raised together.
"""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from jitpm_milp.files.access import faults_at, listed, quoted
from jitpm_milp.files.jobs.columns import find_rules, tell_of_second_columns
from jitpm_milp.files.jobs.faults import BadCell, fault_lines
from jitpm_milp.files.jobs.ids import find_ids, job_ids
from jitpm_milp.files.jobs.labels import job_details, table_currency
from jitpm_milp.files.jobs.names import JOBS, PART_DONE, ignored_feature, says
from jitpm_milp.files.jobs.processing import (
    find_setup_time,
    is_explicit,
    processing_times,
    time_fields,
)
from jitpm_milp.files.jobs.progress import closed_orders, find_progress, statuses
from jitpm_milp.files.jobs.selection import selected_rows, tell_of_mixed_rows
from jitpm_milp.files.jobs.settings import TIMES, flag_of, is_setting, setting_value, settings_in
from jitpm_milp.files.jobs.time_units import (
    find_units,
    has_own_unit,
    header_unit,
    table_unit,
    tell_of_doubtful_units,
)
from jitpm_milp.files.jobs.values import BAD, ValueReader, error_fault, is_number
from jitpm_milp.files.plant.orders import PlantOrders
from jitpm_milp.files.tables.datetimes import is_date, orders_possible
from jitpm_milp.files.tables.durations import parts_of
from jitpm_milp.files.tables.sheet import Cell, has_values, is_error, is_value
from jitpm_milp.files.tables.table import Table, is_missing
from jitpm_milp.files.tables.units import checked_unit
from jitpm_milp.files.tables.words import meanings, truth_of
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.instance import JOB_NUMBERS, PAUSE_ADVICE, Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_JOBS
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact, show

_WEIGHTS = JOB_NUMBERS[2:]
_MOMENTS = ("due_date", "release_date", "deadline", "fixed_start", "actual_start", "actual_end")
"""The fields that are costs for a unit of time, and those that may be dates."""
_SAMPLED_CELLS = 1000
"""A column is written in one way throughout, so these stand for all of it."""
_LEAVE_OUT = "or leave the row out with --where"
"""The remedy that ends many faults."""


class TableInstance(NamedTuple):
    """A table's instance, and what the shop rules still need to know of the table.

    `unit` is the instance's, and `processing_unit` the one that the header of the processing times
    names.
    """

    instance: Instance
    unit: str | None
    processing_unit: str | None


def instance_from_table(
    whole: Table,
    path: str,
    given: Mapping[str, Any],
    date_order: str | None,
    where: Sequence[str],
    *,
    needs_period: bool,
    due_time: timedelta | None,
    plant: PlantOrders | None,
) -> TableInstance:
    """The instance in the rows of `whole` that meet `where`, with the settings that are `given`.

    `due_time` is the time of day of due dates and deadlines that have none.
    """
    table, filtered = selected_rows(whole, where)
    if len(table) > MAX_JOBS:
        raise InputError(f"{path}: {len(table):,} jobs are past the limit of {MAX_JOBS:,}")
    raw = {**settings_in(table, given), **given}
    find_ids(table)
    find_progress(table, has_start="start" in raw)
    tell_of_mixed_rows(table, filtered, plant is not None)
    find_setup_time(table)
    find_rules(table)
    find_units(table)
    unit = checked_unit(raw.pop("time_unit")) if "time_unit" in raw else table_unit(table, raw)
    with faults_at(f"{path}: {table.column('due_date')}"):
        dates = [cell for f in _MOMENTS if f in table for cell in whole.cells_at(table.fields[f])]
        orders = orders_possible([*dates, raw.get("start", "")], date_order)
    settings = {n: setting_value(n, v, unit, orders, table.decimal_mark) for n, v in raw.items()}
    missing = [name for name in TIMES if name not in raw]
    faults = [f"{path}: a job table needs {flag_of(name)}" for name in missing]
    if len(missing) == len(TIMES):
        faults = [faults[0] + ", or else --shifts", faults[1]] if needs_period else []
    if "start" in settings and unit is None:
        raise InputError(*faults, f"{path}: --start needs --time-unit, the unit of the times")
    calendar = Calendar(settings["start"], unit) if unit and "start" in settings else None
    if unit:
        tell_of_doubtful_units(table, unit)
    values = ValueReader(table, unit, calendar, orders, due_time)
    columns = {"id": job_ids(table), **_columns(values, settings, plant, faults)}
    others = [
        c for c in table.unused if not is_setting(table.header_at(c), {*settings, "time_unit"})
    ]
    tell_of_second_columns(table)
    _tell_of_columns(table, settings, [column for column in others if column not in table.told])
    shown = {table.fields[field] for field in ("quantity", "product") if field in table}
    shown -= {table.fields.get("id"), table.fields.get("family")}
    columns["details"] = job_details(table, [*others, *shown])
    _tell_if_all_are_late(table, columns)
    closed = closed_orders(values, columns)
    jobs = _jobs(values, columns, settings.get("period_length"), closed.keys())
    raise_faults(faults + fault_lines(table, values.bad_cells))
    if closed and not jobs:
        raise InputError(f"{path}: every order is done or cancelled, so nothing is left to plan")
    if not jobs:
        raise InputError(f"{path}: no job takes any time in {table.column('processing_time')}")
    with faults_at(path):
        length, pause = (settings.get(name) for name in TIMES)
        name = Path(path).stem.encode(errors="replace").decode()
        limit = settings.get("max_jobs_per_period")
        currency = table_currency(table, _WEIGHTS, raw)
        ids = {job.id for job in jobs}
        orders_left_out = [order for order in closed.values() if order.id and order.id not in ids]
        labels: dict[str, Any] = {"currency": currency, "closed_orders": orders_left_out}
        machines = [*map(Machine, plant.ids if plant else ())]
        instance = Instance(jobs, length, pause, limit, name, calendar, machines=machines, **labels)
    return TableInstance(instance, unit, header_unit(table.header("processing_time")))


def _columns(
    values: ValueReader, settings: Mapping[str, Any], plant: PlantOrders | None, faults: list[str]
) -> dict[str, list[Any]]:
    """The values of each field of `Job`. A fault of a whole column is added to `faults`."""
    columns = dict[str, list[Any]]()
    table = values.table
    for field in ("processing_time", *(field for field in _MOMENTS if field in table)):
        try:
            if field in _MOMENTS:
                columns[field] = values.moments(field)
            else:
                columns |= _time_columns(values, plant)
        except InputError as error:
            faults += error.faults
            columns[field] = [BAD] * len(table)
    for field in _WEIGHTS:
        from_table = field in table and field not in settings
        columns[field] = values.weights(field) if from_table else [settings.get(field)] * len(table)
        if all(value is None for value in columns[field]):
            cause = f"no {field} is given" + (f" in {table.column(field)}" if from_table else "")
            per = f", per {values.unit[:-1]}" if values.unit else ""
            table.notify(f"{cause}, so it is 1 for every job{per}; {flag_of(field)} sets it")
            columns[field] = [1] * len(table)
    if "status" in table:
        columns["status"] = statuses(table)
    if "family" in table:
        columns["family"] = [None if is_missing(text) else text for text in table.texts("family")]
    for field in (field for field in ("id", "family") if field in table):
        cells = enumerate(table.cells(field))
        values.bad_cells.extend(error_fault(field, cell, i) for i, cell in cells if is_error(cell))
    return columns


def _time_columns(values: ValueReader, plant: PlantOrders | None) -> dict[str, list[Any]]:
    """The fields of `Job` for times and machines that some record needs."""
    if plant:
        rows = plant.time_fields(values)
    else:
        found = processing_times(values)
        rows = list(map(time_fields, found.times, found.remaining))
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _tell_if_all_are_late(table: Table, columns: Mapping[str, list[Any]]) -> None:
    """Due dates in days beside times in hours show in that no job at all can be on time."""
    pairs = zip(columns["due_date"], columns["processing_time"], strict=True)
    is_late = all(is_number(due) and is_number(time) and 0 < due < time for due, time in pairs)
    if is_late and len(table) > 1 and not has_own_unit(table, "due_date"):
        doubt = f"each job takes longer than {table.column('due_date')} gives it"
        table.warn(
            f"{doubt}; if that has another unit, name both, as in 'Due (days)' and 'Time (h)'"
        )


def _tell_of_columns(table: Table, settings: Mapping[str, Any], unused: list[int]) -> None:
    """Give notices on doubtful headers, and on the `unused` columns that none has spoken of yet."""
    for field, doubt in table.doubts().items():
        if field not in settings and not (field == "processing_time" and is_explicit(table)):
            table.notify(warning(doubt) if field in _WEIGHTS else doubt)
    for field in _WEIGHTS:
        if field in table and field in settings:
            table.notify(f"{flag_of(field)} replaces {table.column(field)}")
    table.told.update(set(table.unused) - set(unused))
    for doubt in table.unread(partial(_way_out, table)):
        table.warn(doubt)
    if names := table.columns_at((c for c in unused if not _way_out(table, c)), most=20):
        table.notify(f"shown with the jobs, without effect on the plan: {names}")


def _way_out(table: Table, column: int) -> str | None:
    """What to do about an unused column; None for names and notes, which are only to be shown."""
    header = table.header_at(column)
    if feature := ignored_feature(header):
        return f"the model knows no {feature}"
    if says(PART_DONE, header) and has_values(table.cells_at(column)):
        return "work done in part counts as a 'Remaining time', or as a 'Quantity completed'"
    is_label = meanings(header) & {"name", "note"} or JOBS.field_of(header) == "id"
    cells = [cell for cell in table.cells_at(column)[:_SAMPLED_CELLS] if not is_missing(cell)]
    if is_label or not cells or not all(_is_figure(cell) for cell in cells):
        return None
    return "such columns are only shown with the jobs, unless --column FIELD=HEADER names a field"


def _is_figure(cell: Cell) -> bool:
    """Whether a cell is a number, a length of time, a date, or yes or no; and so no name."""
    is_code = isinstance(cell, str) and re.search(r"[^\W\d]", cell) and not parts_of(cell)
    return (is_value(cell) and not is_code) or is_date(cell) or truth_of(cell) is not None


def _jobs(
    values: ValueReader, columns: dict[str, list[Any]], period_length: Any, closed: Set[int]
) -> list[Job]:
    """The jobs of the sound rows that are not `closed`. Faults are added to `values.bad_cells`."""
    table = values.table
    bad = values.bad_cells
    ids = columns["id"]
    skipped = {index for index, time in enumerate(columns["processing_time"]) if time == 0} - closed
    if skipped:
        rows = [f"{table.row_name(table.rows[i])} ({quoted(ids[i])})" for i in sorted(skipped)]
        table.warn(f"left out for taking no time: {listed(rows, most=20)}")
    skipped |= closed
    starts = columns.get("fixed_start", [])
    past = [index for index, start in enumerate(starts) if is_number(start) and start < 0]
    for index in past:
        starts[index] = None
    if names := [quoted(ids[index]) for index in past if index not in skipped]:
        table.warn(f"a fixed start before the plan's start pins nothing: {listed(names)}")
    bad += [*_id_faults(table, ids, skipped), *_number_faults(values, columns, period_length)]
    bad[:] = [cell for cell in bad if cell.record not in skipped]
    passed = skipped | {cell.record for cell in bad}
    jobs = []
    for index, row in enumerate(zip(*columns.values(), strict=True)):
        if index not in passed and BAD not in row:
            try:
                jobs.append(Job(**dict(zip(columns, row, strict=True))))
            except InputError as error:
                bad += [BadCell(index, "", fault, "") for fault in error.faults]
    return jobs


def _id_faults(table: Table, ids: list[str], skipped: set[int]) -> Iterator[BadCell]:
    first: dict[str, int] = {}
    for index, name in enumerate(ids):
        if not name:
            yield BadCell(index, "id", "the job has no id", f"type one, {_LEAVE_OUT}")
        elif index not in skipped and first.setdefault(name, index) != index and not is_error(name):
            cause = f"job {quoted(name)} is in {table.row_name(table.rows[first[name]])} too"
            remedy = (
                "ids must be unique: delete a job that is listed twice; if the jobs differ, "
                "take ids from elsewhere with --column id=COLUMN, or --column id=none"
            )
            yield BadCell(index, "id", cause, remedy)


def _number_faults(
    values: ValueReader, columns: Mapping[str, list[Any]], period_length: Any
) -> Iterator[BadCell]:
    ids = columns["id"]
    for field in JOB_NUMBERS:
        remedy = (
            f"type it, or set {flag_of(field)}" if field in _WEIGHTS else f"type it, {_LEAVE_OUT}"
        )
        for index, value in enumerate(columns[field]):
            if value is None:
                yield BadCell(index, field, f"job {quoted(ids[index])} has no {field}", remedy)
            elif field == "tardiness_weight" and value is not BAD and value < 0:
                cause = f"{field} must be 0 or more, not {show(value)}"
                yield BadCell(index, field, cause, "type what a unit of time late costs")
    longest = 0 if period_length is None else exact(period_length, "--period-length")
    times = set(filter(is_number, columns["processing_time"]))
    too_long = {time for time in times if 0 < longest < exact(time)}
    for index, time in enumerate(columns["processing_time"] if too_long else ()):
        if time in too_long:
            cause = f"job {quoted(ids[index])} takes {show(time)}, and a period lasts only "
            cause += f"{show(longest)} {values.unit or ''}".strip()
            remedy = (
                f"check the units, split the job into rows that fit, {_LEAVE_OUT}; {PAUSE_ADVICE}"
            )
            yield BadCell(index, "processing_time", cause, remedy)
