"""Reading an instance from any kind of file, and writing it as JSON."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from jitpm_milp.files.access import FilePath, Notify, faults_at, notices_at, quoted, read_bytes
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.encodings import decode
from jitpm_milp.files.instance_json import NO_OBJECT, instance_as_written, instance_to_dict
from jitpm_milp.files.jsontext import json_text, looks_like_json, parse_json
from jitpm_milp.files.limits import MAX_JOB_ROWS, MAX_JSON_VALUES
from jitpm_milp.files.rebasing import rebased
from jitpm_milp.files.tables.frames import is_frame
from jitpm_milp.files.tables.units import checked_unit, unit_named
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warnings_first
from jitpm_milp.problem.numbers import Number

if TYPE_CHECKING:
    from pandas import DataFrame

_Spans = str | date | Iterable[str | date | tuple[date, date]]


def read_instance(
    path: "FilePath | DataFrame",
    *,
    period_length: Number | str | None = None,
    maintenance_duration: Number | str | None = None,
    max_jobs_per_period: int | str | None = None,
    earliness_weight: Number | str | None = None,
    tardiness_weight: Number | str | None = None,
    start: date | str | None = None,
    time_unit: str | None = None,
    shifts: str | Sequence[str] | None = None,
    closed: _Spans | None = None,
    maintenance: _Spans | None = None,
    holidays: str | Sequence[str] | None = None,
    jobs_may_pause: bool | None = None,
    wait_step: Number | str | None = None,
    setup_times: "FilePath | DataFrame | Mapping[str, Mapping[str, Number]] | None" = None,
    setups_carry_over: str | None = None,
    initial_family: str | Sequence[str] | None = None,
    due_time: time | str | None = None,
    machine_rate: Number | str | None = None,
    machines: "int | str | Sequence[str] | FilePath | DataFrame | None" = None,
    machine_times: "FilePath | DataFrame | None" = None,
    column: Mapping[str, str | int] | None = None,
    where: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    separator: str | None = None,
    jobs_in: str | None = None,
    date_order: str | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    notify: Notify | None = None,
) -> Instance:
    """Read a JSON instance, the instance in a result, or a job table.

    Parameters
    ----------
    path
        A JSON, CSV, TSV, xlsx, xlsb, xls or ods file, or a pandas DataFrame that holds a job table.
    period_length, maintenance_duration
        Needed for a table that holds neither them nor shifts. They replace a file's own values, as
        do the settings below. Text may carry a unit, as in "30 min", and "none" takes them away.
    max_jobs_per_period
        The tool's limit; "none" lifts that of the file.
    earliness_weight, tardiness_weight
        One weight for all jobs. Text may carry a unit, as in "5/day".
    start, time_unit
        When the plan starts, and the unit of all times (such as "hours"). Due dates may then be
        calendar dates, and schedules show dates too. A JSON file that has its own keeps its dates
        and durations.
    shifts
        When the machine works, as in "Mon-Thu 06:00-22:00, Fri 06:00-14:00".
    closed, maintenance
        Days, ranges and weekly times, as in "2027-04-01..2027-04-02" or "Wed 12:00-14:00"; or
        a list of such texts, of dates and of pairs of dates or moments. These
        two add to a file's own. For every shop rule, "none" takes the file's away.
    holidays
        The country or region whose public holidays are closed, as in "DE-BY"; or a list of them.
    jobs_may_pause, wait_step
        As for `Instance`; the step may carry a unit, as in "1h".
    setup_times
        A file or a DataFrame with a matrix or a list of set-up times, or a mapping from family to
        family to time. The row "start" holds the first set-ups.
    setups_carry_over
        Whether the machine keeps its set-up from one period to the next: "never", through "breaks"
        but not through maintenance, or "always". With `setup_times` in any form, it is by default
        "breaks" if they have a row "start", and else "always".
    initial_family
        The family for which the machine is set up at the start; in a plant, texts like "P2=red".
    due_time
        The time of day for due dates and deadlines that have none, as in "17:00".
    machine_rate
        What working time costs, as in "60/h". It decides which point a result suggests.
    machines
        Identical machines, by their number or by a list of names; or a file or a DataFrame like
        the sheet `Machines`. In a plant, a text of `shifts`, `closed` or `maintenance` may be for
        some machines only, as in "P2=2027-04-01".
    machine_times
        A file or a DataFrame with the time or the rate of each product on each machine.
    column
        For a field, its column's header, number (from 1) or letter, or "none". The fields are
        those of `Job`, and quantity, setup_time, time_unit, due_time, machine and product.
    where
        Conditions like "Status=Open" or "Line!=L2" on the rows that are read.
    sheet
        The name or number (from 1) of the sheet with the jobs.
    separator
        That of a text file, such as ";" or "tab"; by default it is detected.
    jobs_in
        "rows" or "columns"; by default the header tells.
    date_order
        "dmy", "mdy" or "ymd", for dates like 03/04/27.
    decimal_mark
        "point" or "comma", for numbers like 1,250.
    encoding
        That of a text file; by default it is detected.
    notify
        Called with each notice: what was assumed, and what was left out. Those that change what
        the plan means come first, and start with "warning: ".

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
    given: dict[str, Any] = {name: value for name, value in settings.items() if value is not None}
    if str(period_length).strip().lower() == "none" and period_length is not None:
        given |= {"period_length": None, "maintenance_duration": None}
    rules = {
        "shifts": shifts,
        "closed": closed,
        "maintenance": maintenance,
        "holidays": holidays,
        "jobs_may_pause": jobs_may_pause,
        "wait_step": wait_step,
        "setup_times": setup_times,
        "setups_carry_over": setups_carry_over,
        "initial_family": initial_family,
        "due_time": due_time,
        "machine_rate": machine_rate,
        "machines": machines,
        "machine_times": machine_times,
    }
    conditions = [where] if isinstance(where, str) else list(where or ())
    name = "DataFrame" if is_frame(path) else str(path)
    with faults_at(name):
        data: Any = path if is_frame(path) else read_bytes(path)
        is_json = isinstance(data, bytes) and _is_json(data, name)
        if is_json:
            if column or where or sheet is not None or separator or jobs_in:
                flags = "--column, --where, --sheet, --separator and --jobs-in"
                raise InputError(f"{flags} are for job tables, and this is JSON")
            document = _json_document(data, encoding, notices_at(name, notify))
            if all(rule is None for rule in rules.values()):
                tell = notices_at(name, notify)
                return with_facts(_from_json(document, given, date_order, tell), tell)
    # Only now, so that a JSON instance does not wait for the readers of tables.
    from jitpm_milp.files.jobs.names import JOBS
    from jitpm_milp.files.shop.options import ReadingContext, ShopOptions
    from jitpm_milp.files.shop.reading import order_vocabulary, shop_from_json, shop_from_table
    from jitpm_milp.files.shop.sheet_names import RULE_SHEETS
    from jitpm_milp.files.shop.sheets import load_setup_times
    from jitpm_milp.files.tables.reading import parse_table

    notices: list[str] = []
    options = ShopOptions.of_flags(rules, date_order)
    context = ReadingContext(date_order, decimal_mark, encoding, notices.append)
    try:
        load_setup_times(options, context)
        if is_json:
            with faults_at(name):
                tell = notices_at(name, notices.append)
                if "due_time" in options.values:
                    _add_due_time(document, options.values["due_time"])
                instance = _from_json(document, given, date_order, tell, options.has_calendar)
            unit = given.get("time_unit") or unit_named(str(document.get("time_unit")))
            context = replace(context, unit=unit, jobs_unit=unit)
            is_stated = bool(document.get("setups_carry_over"))
            instance = shop_from_json(instance, options, is_stated, context)
            with faults_at(name):
                return with_facts(instance, tell)
        table = parse_table(
            data,
            name,
            JOBS,
            column=column,
            sheet=sheet,
            encoding=encoding,
            decimal_mark=decimal_mark,
            separator=separator,
            transposed=_is_transposed(jobs_in),
            notify=notices.append,
            most_rows=MAX_JOB_ROWS,
            tell_doubts=False,
            side_sheets=RULE_SHEETS,
            vocabulary_for=partial(order_vocabulary, options),
        )
        return shop_from_table(table, name, given, options, conditions, context)
    finally:  # the notices also help to understand an error
        for notice in warnings_first(notices) if notify else ():
            notify(notice)  # type: ignore[misc]


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write `instance` as JSON, whole or not at all."""
    write_atomically(path, json_text(instance_to_dict(instance)))


def _is_json(data: bytes, name: str) -> bool:
    return looks_like_json(data) or (name.lower().endswith(".json") and data[:2] != b"PK")


def _is_transposed(jobs_in: str | None) -> bool | None:
    word = str(jobs_in).lower().removesuffix("s")
    if jobs_in is not None and word not in ("row", "column"):
        raise InputError(f"--jobs-in must be rows or columns, not {quoted(jobs_in)}")
    return None if jobs_in is None else word == "column"


def _json_document(data: bytes, encoding: str | None, notify: Notify) -> dict[str, Any]:
    """The JSON object of an instance, which may stand in a result."""
    if sum(map(data.count, b",{[")) > MAX_JSON_VALUES:
        raise InputError(f"the JSON is past the limit of {MAX_JSON_VALUES:,} values")
    document = parse_json(decode(data, encoding, notify))
    if isinstance(document, dict) and "jobs" not in document:
        document = document.get("instance", document)
    if not isinstance(document, dict):
        raise InputError(NO_OBJECT)
    return document


def _add_due_time(document: dict[str, Any], clock: timedelta) -> None:
    """Put this time of day on each due date and deadline that is a bare date."""
    jobs = document.get("jobs")
    for job in jobs if isinstance(jobs, list) else ():
        for key in {"due_date", "deadline"} & job.keys() if isinstance(job, dict) else ():
            if re.fullmatch(r"\d{4}-\d\d-\d\d", str(job[key])):
                with suppress(ValueError, OverflowError):  # the reader names a date that is faulty
                    job[key] = str(datetime.fromisoformat(job[key]) + clock)


def _from_json(
    data: dict[str, Any],
    given: Mapping[str, Any],
    order: str | None,
    notify: Notify,
    has_calendar: bool = False,
) -> Instance:
    """The instance as `data` has it. It needs no period if flags give a calendar or lift that."""
    needs_no_period = has_calendar or given.get("period_length", 0) is None
    if needs_no_period and data.get("format_version", 1) == 1:
        data = data | {"format_version": 2}
    if not given:
        return instance_as_written(data, None, notify)
    from jitpm_milp.files.jobs.settings import setting_value
    from jitpm_milp.files.tables.datetimes import orders_possible

    own = unit_named(str(data.get("time_unit")))
    unit = given.get("time_unit", own)
    orders = orders_possible([], order)
    overrides = {
        name: value if name == "time_unit" else setting_value(name, value, unit, orders)
        for name, value in given.items()
    }
    return instance_as_written(rebased(data, overrides, notify), overrides, notify)
