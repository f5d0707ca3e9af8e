"""What `plan.xlsx` and the workbook of one schedule hold. Their figures are rounded for people."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise, product

from jitpm_milp.files.dates import date_at
from jitpm_milp.files.result_tables import detail_headings, distinct_headings
from jitpm_milp.problem.answers.breaks import JobBreaks, job_breaks
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.notices import is_warning, notice_text, warnings_first
from jitpm_milp.problem.numbers import Number
from jitpm_milp.report.changes import change_sentences, change_words, shown_jobs
from jitpm_milp.report.choices import named_points, point_number, spread_points
from jitpm_milp.report.downtime import downtime_until
from jitpm_milp.report.fixings import Fixing, fixings
from jitpm_milp.report.loads import LOAD_MEANING, MachineLoad, machine_loads
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.reasons import reason_sentences
from jitpm_milp.report.setups import setup_summary
from jitpm_milp.report.sheets import Cell, SheetColumn, SheetTable, workbook_bytes
from jitpm_milp.report.wording import (
    counted,
    gap_summary,
    machine_summary,
    printable,
    status_summary,
    unit_symbol,
)

MOST_ROWS = 20_000
"""Of the sheet with all schedules. Past this it has a choice of the points, to stay quick."""

_MOST_DETAILS = 200
"""The most of the order list's other columns that a sheet repeats, also to stay quick."""


_SHEET_NAMES = ("schedule", "loads", "front", "all schedules", "time off", "notices", "history")
"""The names that a machine's sheet cannot have. Excel keeps the last for itself."""

_FIT_NAME = re.compile(r"\w[\w .()-]{0,30}(?<! )")
"""An id that any spreadsheet takes as a sheet's name. Other machines' sheets get their number."""


def plan_workbook(result: Result) -> bytes:
    """The suggested schedule, the front, all schedules, the time off and the notices."""
    if not result.points:
        return workbook_bytes([_notices(result, None)])
    suggested = point_number(result)
    most = MOST_ROWS // len(result.instance.jobs)
    # A choice needs room for the four named points.
    numbers = spread_points(result, most) if most >= min(4, len(result.points)) else []
    remarks = []
    if len(numbers) < len(result.points):
        remarks.append(
            f"This workbook has the schedules of {len(numbers) or 1:,} of the "
            f"{counted(len(result.points), 'point')}. schedules.csv has all, and "
            "jitpm report --point N --schedule floor.xlsx gives any one."
        )
    sheets = [*_schedules(result, suggested), _front(result)]
    if numbers:
        sheets.append(_jobs(result, numbers, numbered=True))
    sheets += _time_off(result.instance, result.points[-1].schedule.exact_makespan)
    return workbook_bytes([*sheets, _notices(result, suggested, remarks)])


def schedule_workbook(result: Result, number: int) -> bytes:
    """The schedule of the point with this number (from 1), its time off, and the notices."""
    time_off = _time_off(result.instance, result.points[number - 1].schedule.exact_makespan)
    return workbook_bytes([*_schedules(result, number), *time_off, _notices(result, number)])


def _schedules(result: Result, number: int) -> Iterator[SheetTable]:
    """The sheet of one point. A plant also gets its loads, and a sheet for each busy machine."""
    title = f"{printable(result.instance.name)[:80] or 'Schedule'}, point {number}"
    if warnings := sum(map(is_warning, result.notices)):
        title += f". Read the {counted(warnings, 'warning')} on the sheet Notices."
    yield (whole := _jobs(result, [number], numbered=False)._replace(title=title))
    loads = machine_loads(result.points[number - 1].schedule)
    if loads:
        yield _loads(result.instance, loads)
    taken = set(_SHEET_NAMES)
    first = 0
    for place, own in enumerate(loads, 1):
        rows = range(first, first := first + own.jobs)
        is_fit = _FIT_NAME.fullmatch(own.machine) and own.machine.casefold() not in taken
        name = own.machine if is_fit else f"#{place}"
        taken.add(name.casefold())
        if rows:
            yield whole.part(rows)._replace(name=name, title=f"{own.machine[:80]}: {title}")


def _loads(instance: Instance, loads: Sequence[MachineLoad]) -> SheetTable:
    unit = _unit(instance)
    columns: dict[str, Sequence[Cell]] = {
        "Machine": [own.machine for own in loads],
        "Jobs": [own.jobs for own in loads],
        "Late jobs": [own.late for own in loads],
        f"Processing{unit}": [_duration(own.processing_time) for own in loads],
        f"Set-ups{unit}": [_duration(own.setup_time) for own in loads],
        "Load (%)": [own.percent for own in loads],
        "Ends": [_moment(instance, own.end) for own in loads],
    }
    return SheetTable("Loads", [*columns.items()], LOAD_MEANING, frozen=1)


def _jobs(result: Result, numbers: Sequence[int], numbered: bool) -> SheetTable:
    """A row for each job of these points. A rule's column is left out if it would be empty."""
    instance = result.instance
    unit = _unit(instance)
    moment = cache(partial(_moment, instance))
    schedules = [result.points[number - 1].schedule for number in numbers]
    rows = [row for schedule in schedules for row in schedule]
    orders = shown_jobs(result)
    jobs = [orders[index] for schedule in schedules for index in schedule.order]
    breaks = [own for schedule in schedules if instance.rules for own in job_breaks(schedule)]
    fixed = fixings(result)
    held = [fixed.get(row.job, Fixing("")) for row in rows]
    previous = result.changes
    changes = [job for schedule in schedules if previous for job in previous.compare(schedule)]
    points = [number for number in numbers for _ in instance.jobs]
    first: list[SheetColumn] = [("Point", points)] * numbered
    if instance.machines:
        first.append(("Machine", [row.machine for row in rows]))
    first.append(("Job", [row.job for row in rows]))
    early = f"Early{unit}"
    late = f"Late{unit}"
    rest: dict[str, Sequence[Cell]] = {
        "Family": [job.family for job in jobs],
        "Set-up from": [moment(own.setup_start) for own in breaks],
        f"Set-up{unit}": [_duration(own.setup_time) for own in breaks],
        "Family before": [_family_before(own) for own in breaks],
        "Start": [moment(row.start) for row in rows],
        "End": [moment(row.end) for row in rows],
        f"Paused{unit}": [_duration(own.paused_time) for own in breaks],
        "Fixed": [own.reason or None for own in held],
        "Running since": [moment(own.since) for own in held],
        "Release": [moment(job.release_date or None) for job in jobs],
        "Due": [moment(job.due_date) for job in jobs],
        "Deadline": [moment(job.deadline) for job in jobs],
        early: [_duration(row.earliness) for row in rows],
        late: [_duration(row.tardiness) for row in rows],
        "Cost": _costs([row.cost for row in rows], result),
        "Period": [row.period for row in rows],
        "Previous start": [moment(job.old_start) for job in changes],
        "Change": [change_words(result, job) or None for job in changes],
    }
    used = {
        name: cells for name, cells in rest.items() if set(cells) - {None} or name in (early, late)
    }
    headings = detail_headings(instance)[:_MOST_DETAILS]
    shown = distinct_headings(headings, [*dict(first), *used])
    details = [[job.details.get(heading) for job in jobs] for heading in headings]
    columns = [*first, *zip(shown, details, strict=True), *used.items()]
    late_column = [name for name, _ in columns].index(late)
    # A line parts the points, or else the days, or without dates the periods.
    days = [
        (row.machine, at.date() if isinstance(at, datetime) else row.period)
        for at, row in zip(rest["Start"], rows, strict=True)
    ]
    groups = points if numbered else days
    return SheetTable(
        "All schedules" if numbered else "Schedule",
        columns,
        frozen=len(first),
        marked={(place, late_column) for place, row in enumerate(rows) if row.tardiness},
        ruled={place for place, (a, b) in enumerate(pairwise(groups), 1) if a != b},
        cost_format=_cost_format(result),
    )


def _family_before(own: JobBreaks) -> str | None:
    """The family from which a job is set up, or whose set-up it takes over into its period."""
    if own.carried_over:
        return f"{own.setup_from} (carried over)"
    return own.setup_from if own.setup_time else None


def _front(result: Result) -> SheetTable:
    instance = result.instance
    points = result.points
    named = named_points(result)
    numbers = range(1, len(points) + 1)
    columns: dict[str, Sequence[Cell]] = {
        "Point": numbers,
        "Plan": [", ".join(k for k in named if named[k] == n) for n in numbers],
        f"Makespan{_unit(instance)}": [_duration(point.makespan) for point in points],
    }
    if instance.calendar:
        columns["Ends"] = [_moment(instance, point.makespan) for point in points]
    columns["Cost"] = _costs([point.cost for point in points], result)
    columns["Late jobs"] = [point.schedule.late_count for point in points]
    if instance.setup_families:
        columns[f"Set-ups{_unit(instance)}"] = [_duration(p.schedule.setup_time) for p in points]
    columns["Proven"] = ["yes" if point.proven else "no" for point in points]
    title = "The trade-off between finishing sooner and cost"
    return SheetTable("Front", [*columns.items()], title, 1, cost_format=_cost_format(result))


def _time_off(instance: Instance, end: Number) -> Iterator[SheetTable]:
    """A sheet of the breaks until `end`, if there are any. A plant's says whose each is."""
    owners: dict[tuple[Fraction, Fraction, str], list[str]] = {}
    for own in instance.by_machine:
        for row in _breaks(own, end):
            owners.setdefault(row, []).append(own.machine_id or "")
    if rows := sorted(owners):
        starts, ends, kinds = zip(*rows, strict=True)
        columns: list[SheetColumn] = [
            ("From", [_moment(instance, time) for time in starts]),
            ("To", [_moment(instance, time) for time in ends]),
            ("Reason", kinds),
        ]
        if instance.machines:
            columns.append(("Machines", [", ".join(owners[row]) for row in rows]))
        yield SheetTable("Time off", columns, "When the machine does not work")


def _breaks(machine: Instance, end: Number) -> Iterator[tuple[Fraction, Fraction, str]]:
    """The start, the end and the reason of each break."""
    downtime = downtime_until(machine, end)
    calendar = machine.calendar
    yield from ((first, last, "maintenance") for first, last in downtime.maintenance)
    for first, last in downtime.time_off:
        since, until = (_moment(machine, time) for time in (first, last))
        holidays = []
        if calendar and isinstance(since, datetime) and isinstance(until, datetime):
            holidays = [
                name for day, name in calendar.holidays if since.date() <= day <= until.date()
            ]
        yield first, last, ", ".join(["time off", *holidays])


def _notices(result: Result, number: int | None, remarks: Sequence[str] = ()) -> SheetTable:
    notices = warnings_first([*result.notices, *remarks])
    rows = [("warning", notice_text(notice)) for notice in notices if is_warning(notice)]
    marked = set(product(range(len(rows)), (0, 1)))
    rows.append(("result", f"{result.status}: {status_summary(result)}"))
    if gap := gap_summary(result):
        rows.append(("result", gap))
    rows.append(("machine", machine_summary(result.instance, shown_jobs(result))))
    if setups := setup_summary(result.instance):
        rows.append(("machine", setups))
    if number is not None:
        rows.append(("schedule", f"The sheet Schedule has point {number} of {len(result.points)}."))
        rows += [("schedule", text) for text in reason_sentences(result, number)]
        rows += [("change", text) for text in change_sentences(result, number)]
    rows += [("note", notice) for notice in notices if not is_warning(notice)]
    kinds, texts = zip(*rows, strict=True)
    return SheetTable("Notices", [("Kind", kinds), ("Notice", texts)], marked=marked)


def _costs(costs: Sequence[Number], result: Result) -> list[float]:
    money = CostFormat.of(result)
    rounded = {cost: float(money.rounded(cost)) for cost in set(costs)}
    return [rounded[cost] for cost in costs]


def _cost_format(result: Result) -> str:
    prefix, places = CostFormat.of(result)
    currency = prefix.replace('"', "")[:20]
    return f'"{currency}"' * bool(currency) + "#,##0" + f".{'0' * places}" * bool(places)


def _moment(instance: Instance, time: Number | None) -> Cell:
    """A date where the instance has a calendar, and else the time itself."""
    if time is None:
        return None
    date = date_at(instance.calendar, time) if instance.calendar else None
    return date.replace(tzinfo=None) if date else float(time)


def _duration(time: Number) -> Cell:
    """To two decimals, or three digits if it is less than 1. A duration of 0 is an empty cell."""
    return round(float(time), 2) if time >= 1 else float(f"{float(time):.3g}") or None


def _unit(instance: Instance) -> str:
    return f" ({unit_symbol(instance)})" if instance.calendar else ""
