"""A front in a table: one row a point, or one row for each job of each schedule."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, listed, quoted
from jitpm_milp.files.tables.datetimes import is_date, orders_possible, parse_moment
from jitpm_milp.files.tables.headers import DOUBTFUL, sheet_key
from jitpm_milp.files.tables.reading import parse_table
from jitpm_milp.files.tables.table import MOST_FAULTS, Table
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, JobClaim, RunName, Value
from jitpm_milp.verdicts.reading.runs import Instances, rows_by_instance, run_names
from jitpm_milp.verdicts.reading.vocabulary import (
    PLANT_VOCABULARY,
    RUN_FIELDS,
    VOCABULARY,
    is_no,
    is_yes,
)

Column = Sequence[Value | None]


def fronts_from_table(
    data: bytes, name: str, instances: Instances, notify: Notify, options: Mapping[str, Any]
) -> dict[int, ClaimedFront]:
    """A table's points by the place of their instance: schedules if it places jobs, else figures.

    Without a header, the usual order of columns is assumed and announced.
    """
    machines = [machine.id for instance, _ in instances for machine in instance.machines]
    vocabulary = PLANT_VOCABULARY if machines else VOCABULARY
    if machines:  # our own workbooks repeat the schedule on a sheet for each, by its id or number
        keys = ("loads", "[0-9]+", *(re.escape(sheet_key(name)) for name in machines))
        options = {**options, "side_sheets": "|".join(keys)}
    table = parse_table(data, name, vocabulary, notify=notify, headless=True, **options)
    if table.headless:
        if (fields := _guessed_fields(table, instances[0][0])) is None:
            raise InputError(
                f"{table.source}: the table has no header, and its {len(table.fields)} "
                "column(s) are neither makespan and cost nor [point,] job, period[, start[, end]]; "
                "add a header"
            )
        table.notify(f"the table has no header; its columns are read as {listed(fields)}")
        table = replace(
            table,
            fields=dict(zip(fields, table.fields.values(), strict=True)),
            number_fields=[field for field in fields if field not in ("job", "point")],
        )
    placed = "job" in table and any(field in table for field in ("period", "start", "end"))
    runs = _runs(table, placed and len(instances) == 1)
    if not placed:
        _name_pooled_columns(table, runs)
    with faults_at(table.source):
        parts = rows_by_instance([run.instance for run in runs], instances, table.notify)
    fronts = {}
    for place, rows in parts.items():
        own = [runs[row] for row in rows]
        part = table if len(rows) == len(table) else _with_rows(table, rows)
        claims = _schedules(part, own, instances[place][0]) if placed else _points(part, own)
        fronts[place] = ClaimedFront(name, claims, other_reading=_other_reading(table))
    return fronts


def _other_reading(table: Table) -> str:
    """As in `ClaimedFront`."""
    if table.headless:
        return "the cost is taken to come first"
    is_guessed = all(table.levels.get(field) == DOUBTFUL for field in ("makespan", "cost"))
    return f"{table.column('cost')} is taken to be the makespan instead" if is_guessed else ""


def _with_rows(table: Table, rows: Sequence[int]) -> Table:
    """The table with only these records, from 0."""
    return replace(table, rows=[table.rows[row] for row in rows])


def _runs(table: Table, may_describe_jobs: bool) -> list[RunName]:
    """The run of each row. An empty cell repeats the one above, as under merged cells."""
    columns = {field: table.texts(field) for field in RUN_FIELDS if field in table}
    for field in columns.keys() - {"decoder", "budget"}:  # a run may well have neither
        columns[field] = list(accumulate(columns[field], _or_above))
    if may_describe_jobs and columns:
        # If no schedule has a job twice, a column that changes within one is the job's: its method.
        labels = list(accumulate(_texts(table, "point"), _or_above))
        if len({*zip(labels, table.texts("job"), strict=True)}) == len(table):
            schedules = len({*labels})
            columns = {
                field: texts
                for field, texts in columns.items()
                if len({*zip(labels, texts, strict=True)}) == schedules
            }
    return run_names(columns, len(table))


def _or_above(above: str, text: str) -> str:
    return text or above


def _name_pooled_columns(table: Table, runs: Sequence[RunName]) -> None:
    """Give a notice for each unread column that parts a run's points into several fronts."""
    for column in table.unused:
        keys = list(zip(runs, table.texts_at(column), strict=True))
        blocks = sum(1 for _ in groupby(keys))
        if len(set(runs)) < len(set(keys)) and blocks <= len(table) / 2:
            table.warn(
                f"{table.column_at(column)} is not understood, so points that differ in it count "
                "as one front; if it tells runs apart, give --column run=... or algorithm=..."
            )


def _guessed_fields(table: Table, instance: Instance) -> list[str] | None:
    """The field of each column, judged by where the job ids are; None if nothing fits."""
    columns = [table.texts(field) for field in table.fields]
    ids = instance.index_of.keys()
    shares = [len(values & ids) / max(len(values), len(ids)) for values in map(set, columns)]
    if max(shares) > 0.5:
        # Numbered points and periods can look like numbered jobs; the jobs change most often.
        best = [index for index, share in enumerate(shares) if share == max(shares)]
        job = max(best, key=lambda index: sum(a != b for a, b in pairwise(columns[index])))
        if job == len(columns) - 1:
            return {2: ["period", "job"], 3: ["point", "period", "job"]}.get(len(columns))
        fields = [*["point"][:job], "job", *["period", "start", "end"][: len(columns) - job - 1]]
        return fields if len(fields) == len(columns) else None
    counts = ([str(first + row) for row in range(len(table))] for first in (0, 1))
    if len(columns) == 3 and columns[0] in counts:
        return ["point", "makespan", "cost"]
    return ["makespan", "cost"] if len(columns) == 2 else None


def _points(table: Table, runs: Sequence[RunName]) -> list[Claim]:
    makespans, costs, bounds = (_column(table, f) for f in ("makespan", "cost", "lower_bound"))
    _refuse_gaps(table, "makespan", makespans)
    _refuse_gaps(table, "cost", costs)
    labels = [label or None for label in _texts(table, "point")]
    columns = makespans, costs, labels, _proven(table), bounds, runs, _seconds(table)
    return [
        Claim(makespan, cost, None, label, proven, bound, (), run, seconds)
        for makespan, cost, label, proven, bound, run, seconds in zip(*columns, strict=True)
    ]


def _schedules(table: Table, runs: Sequence[RunName], instance: Instance) -> list[Claim]:
    if "machine" not in table and len(instance.machines) > 1:
        raise InputError(
            f"{table.source}: the instance has {len(instance.machines)} machines, so a schedule "
            "needs a column with the header machine; --column machine=HEADER names another"
        )
    machines = [text if text and instance.machines else None for text in _texts(table, "machine")]
    seconds = _seconds(table)
    jobs = table.texts("job")
    proven = _proven(table)
    periods = _column(table, "period")
    starts, ends = (_times(table, field, instance.calendar) for field in ("start", "end"))
    makespans, costs, shares = (_column(table, f) for f in ("makespan", "cost", "job_cost"))
    _refuse_gaps(table, "job", [job or None for job in jobs])
    times = zip(periods, starts, ends, strict=True)
    places = [None if row == (None, None, None) else row for row in times]
    _refuse_gaps(table, next(f for f in ("period", "start", "end") if f in table), places)
    claims = []
    for (run, label), rows in _groups(table, runs).items():
        # A cost that changes from row to row is each job's own.
        totals = {costs[row] for row in rows} - {None}
        own = costs if len(totals) > 1 else shares
        entries = [
            JobClaim(jobs[row], periods[row], starts[row], ends[row], own[row], machines[row])
            for row in rows
        ]
        makespan = _only(table, makespans, rows)
        cost = totals.pop() if len(totals) == 1 else None
        claim = Claim(makespan, cost, entries, label or None, proven[rows[0]])
        claims.append(claim._replace(run=run, seconds=seconds[rows[0]]))
    return claims


def _groups(table: Table, runs: Sequence[RunName]) -> dict[tuple[RunName, str], list[int]]:
    """The rows of each schedule, in running order. An empty label repeats the one above."""
    groups: dict[tuple[RunName, str], list[int]] = {}
    label = ""
    for row, text in enumerate(_texts(table, "point")):
        label = unicodedata.normalize("NFKC", text) or label
        groups.setdefault((runs[row], label), []).append(row)
    if "position" in table:
        positions = _column(table, "position")
        _refuse_gaps(table, "position", positions)
        for rows in groups.values():
            rows.sort(key=lambda row: positions[row] or 0)
    return groups


def _only(table: Table, makespans: Column, rows: list[int]) -> Value | None:
    """The one makespan that the `rows` of a schedule state; differing ones are an `InputError`."""
    first, *others = [row for row in rows if makespans[row] is not None] or [rows[0]]
    for row in others:
        if makespans[row] != makespans[first]:
            raise InputError(
                f"{table.place(row, 'makespan')}: one schedule has the makespans "
                f"{quoted(makespans[first])} and {quoted(makespans[row])}; "
                "a point column tells several schedules apart"
            )
    return makespans[first]


def _column(table: Table, field: str) -> Column:
    return table.numbers(field) if field in table else [None] * len(table)


def _seconds(table: Table) -> Column:
    """The time of each row's run. No verdict rests on it, so it is dropped if it is no number."""
    try:
        return _column(table, "seconds")
    except InputError:
        table.notify(f"{table.column('seconds')} is left out, as it does not hold plain seconds")
        return [None] * len(table)


def _times(table: Table, field: str, calendar: Calendar | None) -> Column:
    """Times from the start, which a schedule for people gives as dates."""
    if field not in table or calendar is None or not any(map(is_date, table.cells(field))):
        return _column(table, field)
    try:
        orders = orders_possible(table.cells(field), None)
        return table.convert(field, lambda cell: calendar.time_of(parse_moment(cell, orders)))
    except InputError as error:
        # The flag would be the instance's.
        plain = (
            re.sub(r"set --date-order.*", "write it like 2027-03-12 22:00", f) for f in error.faults
        )
        raise InputError(*plain) from None


def _texts(table: Table, field: str) -> list[str]:
    return table.texts(field) if field in table else [""] * len(table)


def _proven(table: Table) -> list[bool]:
    texts = _texts(table, "proven")
    if unclear := sorted(text for text in set(texts) if not (is_yes(text) or is_no(text))):
        table.notify(
            f"{quoted(unclear[0])} in the proven column is read as no; write true or false"
        )
    return [is_yes(text) for text in texts]


def _refuse_gaps(table: Table, field: str, values: Sequence[object]) -> None:
    gaps = [row for row, value in enumerate(values) if value is None][:MOST_FAULTS]
    raise_faults(f"{table.place(row, field)}: the {field} is missing" for row in gaps)
