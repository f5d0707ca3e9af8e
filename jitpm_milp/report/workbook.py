"""What `plan.xlsx` and the workbook of one schedule hold. Their figures are rounded for people."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import pairwise

from jitpm_milp.files.dates import date_at
from jitpm_milp.files.result_tables import detail_headings, distinct_headings
from jitpm_milp.problem.answers.breaks import job_breaks
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.notices import is_warning, notice_text, warnings_first
from jitpm_milp.problem.numbers import Number
from jitpm_milp.report.changes import change_sentences, change_words, shown_jobs
from jitpm_milp.report.choices import named_points, spread_points
from jitpm_milp.report.downtime import downtime_until
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.reasons import reason_sentences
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


def plan_workbook(result: Result) -> bytes:
    """The suggested schedule, the front, all schedules, the time off and the notices."""
    if not result.points:
        return workbook_bytes([_notices(result, None)])
    suggested, most = named_points(result)["suggested"], MOST_ROWS // len(result.instance.jobs)
    numbers = spread_points(result, most) if most >= min(4, len(result.points)) else []
    remarks = []
    if len(numbers) < len(result.points):
        remarks.append(
            f"This workbook has the schedules of {len(numbers) or 1:,} of the "
            f"{counted(len(result.points), 'point')}. schedules.csv has all, and "
            "jitpm report --point N --schedule floor.xlsx gives any one."
        )
    sheets = [_schedule(result, suggested), _front(result)]
    if numbers:
        sheets.append(_jobs(result, numbers, numbered=True)._replace(name="All schedules"))
    sheets += _time_off(result.instance, result.points[-1].schedule.exact_makespan)
    return workbook_bytes([*sheets, _notices(result, suggested, remarks)])


def schedule_workbook(result: Result, number: int) -> bytes:
    """The schedule of the point with this number (from 1), its time off, and the notices."""
    time_off = _time_off(result.instance, result.points[number - 1].schedule.exact_makespan)
    return workbook_bytes([_schedule(result, number), *time_off, _notices(result, number)])


def _schedule(result: Result, number: int) -> SheetTable:
    title = f"{printable(result.instance.name)[:80] or 'Schedule'}, point {number}"
    if warnings := sum(map(is_warning, result.notices)):
        title += f". Read the {counted(warnings, 'warning')} on the sheet Notices."
    return _jobs(result, [number], numbered=False)._replace(title=title)


def _jobs(result: Result, numbers: Sequence[int], numbered: bool) -> SheetTable:
    """A row for each job of these points. A rule's column is left out if it would be empty."""
    instance, unit = result.instance, _unit(result.instance)
    moment = cache(partial(_moment, instance))
    schedules = [result.points[number - 1].schedule for number in numbers]
    rows = [row for schedule in schedules for row in schedule]
    orders = shown_jobs(result)
    jobs = [orders[index] for schedule in schedules for index in schedule.order]
    breaks = [own for schedule in schedules if instance.rules for own in job_breaks(schedule)]
    previous = result.changes
    changes = [job for schedule in schedules if previous for job in previous.compare(schedule)]
    points = [number for number in numbers for _ in instance.jobs]

    def optional(heading: str, cells: Sequence[Cell]) -> list[SheetColumn]:
        return [SheetColumn(heading, cells)] if any(cell is not None for cell in cells) else []

    first = [SheetColumn("Point", points)] * numbered + [SheetColumn("Job", [r.job for r in rows])]
    rest = [
        *optional("Family", [job.family for job in jobs]),
        *optional("Set-up from", [moment(own.setup_start) for own in breaks]),
        *optional(f"Set-up{unit}", [_duration(own.setup_time) for own in breaks]),
        SheetColumn("Start", [moment(row.start) for row in rows]),
        SheetColumn("End", [moment(row.end) for row in rows]),
        *optional(f"Paused{unit}", [_duration(own.paused_time) for own in breaks]),
        *optional("Release", [moment(job.release_date or None) for job in jobs]),
        SheetColumn("Due", [moment(job.due_date) for job in jobs]),
        *optional("Deadline", [moment(job.deadline) for job in jobs]),
        SheetColumn(f"Early{unit}", [_duration(row.earliness) for row in rows]),
        SheetColumn(f"Late{unit}", [_duration(row.tardiness) for row in rows]),
        _costs("Cost", [row.cost for row in rows], result),
        SheetColumn("Period", [row.period for row in rows]),
        *optional("Previous start", [moment(job.old_start) for job in changes]),
        *optional("Change", [change_words(result, job) or None for job in changes]),
    ]
    headings = detail_headings(instance)[:_MOST_DETAILS]
    shown = distinct_headings(headings, [column.heading for column in first + rest])
    details = [
        SheetColumn(name, [job.details.get(heading) for job in jobs])
        for name, heading in zip(shown, headings, strict=True)
    ]
    columns = first + details + rest
    late = [column.heading for column in columns].index(f"Late{unit}")
    starts = [moment(row.start) for row in rows]
    days = [
        getattr(at, "date", lambda r=row: r.period)() for at, row in zip(starts, rows, strict=True)
    ]
    groups = points if numbered else days
    return SheetTable(
        "Schedule",
        columns,
        frozen=len(first),
        marked=frozenset((place, late) for place, row in enumerate(rows) if row.tardiness),
        ruled=frozenset(place for place, (a, b) in enumerate(pairwise(groups), 1) if a != b),
    )


def _front(result: Result) -> SheetTable:
    instance, points, named = result.instance, result.points, named_points(result)
    numbers = range(1, len(points) + 1)
    ends = SheetColumn("Ends", [_moment(instance, point.makespan) for point in points])
    setups = [_duration(point.schedule.setup_time) for point in points]
    columns = [
        SheetColumn("Point", numbers),
        SheetColumn("Plan", [", ".join(k for k in named if named[k] == n) for n in numbers]),
        SheetColumn(f"Makespan{_unit(instance)}", [_duration(point.makespan) for point in points]),
        *[ends] * bool(instance.calendar),
        _costs("Cost", [point.cost for point in points], result),
        SheetColumn("Late jobs", [point.schedule.late_count for point in points]),
        *[SheetColumn(f"Set-ups{_unit(instance)}", setups)] * bool(instance.setup_families),
        SheetColumn("Proven", ["yes" if point.proven else "no" for point in points]),
    ]
    return SheetTable("Front", columns, "The trade-off between finishing sooner and cost", 1)


def _time_off(instance: Instance, end: Number) -> Iterator[SheetTable]:
    """A sheet of the breaks until `end`, if there are any."""
    downtime, calendar = downtime_until(instance, end), instance.calendar
    rows = [(*times, "maintenance") for times in downtime.maintenance]
    for first, last in downtime.time_off:
        days = [date_at(calendar, time) for time in (first, last)] if calendar else []
        holidays = [
            name
            for day, name in (calendar.holidays if calendar else ())
            if days[0] and days[1] and days[0].date() <= day <= days[1].date()
        ]
        rows.append((first, last, ", ".join(["time off", *holidays])))
    if rows:
        starts, ends, kinds = zip(*sorted(rows), strict=True)
        columns = [
            SheetColumn("From", [_moment(instance, time) for time in starts]),
            SheetColumn("To", [_moment(instance, time) for time in ends]),
            SheetColumn("Reason", kinds),
        ]
        yield SheetTable("Time off", columns, "When the machine does not work")


def _notices(result: Result, number: int | None, remarks: Sequence[str] = ()) -> SheetTable:
    notices = warnings_first([*result.notices, *remarks])
    rows = [("warning", notice_text(notice)) for notice in notices if is_warning(notice)]
    marked = frozenset((row, column) for row in range(len(rows)) for column in (0, 1))
    rows.append(("result", f"{result.status}: {status_summary(result)}"))
    rows += [("result", text) for text in filter(None, [gap_summary(result)])]
    rows.append(("machine", machine_summary(result.instance, shown_jobs(result))))
    if number is not None:
        rows.append(("schedule", f"The sheet Schedule has point {number} of {len(result.points)}."))
        rows += [("schedule", text) for text in reason_sentences(result, number)]
        rows += [("change", text) for text in change_sentences(result, number)]
    rows += [("note", notice) for notice in notices if not is_warning(notice)]
    kinds, texts = zip(*rows, strict=True)
    columns = [SheetColumn("Kind", kinds), SheetColumn("Notice", texts)]
    return SheetTable("Notices", columns, "Notices", marked=marked)


def _costs(heading: str, costs: Sequence[Number], result: Result) -> SheetColumn:
    money = CostFormat.of(result)
    rounded = cache(lambda cost: float(money.rounded(cost)))
    currency = money.prefix.replace('"', "")[:20]
    digits = "#,##0" + f".{'0' * money.places}" * bool(money.places)
    return SheetColumn(heading, [*map(rounded, costs)], f'"{currency}"' * bool(currency) + digits)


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
