"""Reading an instance from any kind of file, and writing it as JSON."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from jitpm_milp.files.access import FilePath, Notify, faults_at, notices_at, read_bytes
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.encodings import decode
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.files.jsontext import json_text, looks_like_json, parse_json
from jitpm_milp.files.limits import MAX_JOB_ROWS, MAX_JSON_VALUES
from jitpm_milp.files.rebasing import rebased
from jitpm_milp.files.tables.units import checked_unit, unit_named
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import Number


def read_instance(
    path: FilePath,
    *,
    period_length: Number | str | None = None,
    maintenance_duration: Number | str | None = None,
    max_jobs_per_period: int | str | None = None,
    earliness_weight: Number | str | None = None,
    tardiness_weight: Number | str | None = None,
    start: date | str | None = None,
    time_unit: str | None = None,
    column: Mapping[str, str | int] | None = None,
    sheet: str | int | None = None,
    date_order: str | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    notify: Notify | None = None,
) -> Instance:
    """Read a JSON instance, the instance in a result, or a job table.

    Parameters
    ----------
    path
        A JSON, CSV, TSV, xlsx, xls or ods file.
    period_length, maintenance_duration
        Needed for a table that does not hold them. They replace a file's own values, as do all
        the settings down to `time_unit`. Text may carry a unit, as in "30 min".
    max_jobs_per_period
        The tool's limit; "none" lifts that of the file.
    earliness_weight, tardiness_weight
        One weight for all jobs. Text may carry a unit, as in "5/day".
    start, time_unit
        When period 1 starts, and the unit of all times (such as "hours"). Due dates may then be
        calendar dates, and schedules show dates too. A JSON file that has its own keeps its dates
        and durations.
    column
        For a field, its column's header, number (from 1) or letter, or "none".
    sheet
        The name or number (from 1) of the sheet with the jobs.
    date_order
        "dmy", "mdy" or "ymd", for dates like 03/04/27.
    decimal_mark
        "point" or "comma", for numbers like 1,250.
    encoding
        That of a text file; by default it is detected.
    notify
        Called with each notice: what was assumed, and what was left out.

    Raises
    ------
    InputError
        With the file, place and cause of each fault.
    """
    settings = {
        "period_length": period_length,
        "maintenance_duration": maintenance_duration,
        "max_jobs_per_period": max_jobs_per_period,
        "earliness_weight": earliness_weight,
        "tardiness_weight": tardiness_weight,
        "start": start,
        "time_unit": None if time_unit is None else checked_unit(time_unit),
    }
    given = {name: value for name, value in settings.items() if value is not None}
    with faults_at(path):
        data = read_bytes(path)
        if looks_like_json(data) or (str(path).lower().endswith(".json") and data[:2] != b"PK"):
            if column or sheet is not None:
                raise InputError("--column and --sheet are for job tables, and this is JSON")
            if sum(map(data.count, b",{[")) > MAX_JSON_VALUES:
                raise InputError(f"the JSON is past the limit of {MAX_JSON_VALUES:,} values")
            notify = notices_at(path, notify)
            document = parse_json(decode(data, encoding, notify))
            return _from_json(document, given, date_order, notify)
    # Only now, so that a JSON instance does not wait for the readers of tables.
    from jitpm_milp.files.jobs.names import JOBS
    from jitpm_milp.files.jobs.reading import instance_from_table
    from jitpm_milp.files.tables.reading import parse_table

    table = parse_table(
        data,
        str(path),
        JOBS,
        column=column,
        sheet=sheet,
        encoding=encoding,
        decimal_mark=decimal_mark,
        notify=notify,
        most_rows=MAX_JOB_ROWS,
    )
    return instance_from_table(table, str(path), given, date_order, "id" not in (column or {}))


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write `instance` as JSON, whole or not at all."""
    write_atomically(path, json_text(instance_to_dict(instance)))


def _from_json(data: Any, given: Mapping[str, Any], order: str | None, notify: Notify) -> Instance:
    if isinstance(data, dict) and "jobs" not in data and "instance" in data:
        data = data["instance"]
    if not given:
        return instance_from_dict(data, None, notify)
    from jitpm_milp.files.jobs.settings import setting_value
    from jitpm_milp.files.tables.datetimes import orders_possible

    own = unit_named(str(data.get("time_unit"))) if isinstance(data, dict) else None
    unit, orders = given.get("time_unit", own), orders_possible([], order)
    overrides = {
        name: value if name == "time_unit" else setting_value(name, value, unit, orders)
        for name, value in given.items()
    }
    if isinstance(data, dict):
        data = rebased(data, overrides, notify)
    return instance_from_dict(data, overrides, notify)
