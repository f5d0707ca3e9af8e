"""Fronts and schedules as plain text."""

from collections.abc import Callable, Collection, Sequence

from rich.cells import cell_len

from jitpm_milp.problem.answers.breaks import job_breaks
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.report.changes import change_sentences, change_words, shown_jobs
from jitpm_milp.report.choices import named_points, spread_points
from jitpm_milp.report.loads import LOAD_MEANING, machine_loads
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.reasons import reason_sentences
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import (
    counted,
    date_words,
    guarantee_summary,
    holiday_summary,
    machine_summary,
    percent_up,
    printable,
    status_summary,
    unit_symbol,
)

_LONGEST_SEQUENCE = 72
"""The most letters of a schedule that is shown beside its point; a longer one would wrap."""

_MOST_POINTS = 30
"""The most points that are all listed, which is about a screenful."""

_CHOSEN_POINTS = 20
"""How many are listed of a larger front. It is below the limit, so that a choice saves room."""

_LEFT = {"schedule", "machine", "job", "family", "after", "status", "change", "plan"}
"""The columns of words, which are aligned left."""

_Columns = dict[str, list[str]]


def front_text(result: Result) -> str:
    """One line a point, or a choice of them if there are many, and then the named plans."""
    instance = result.instance
    count = len(result.points)
    title = ": ".join(
        filter(None, [printable(instance.name), machine_summary(instance, shown_jobs(result))])
    )
    status = f"{result.status}: {status_summary(result)} ({result.seconds:.2f} s)"
    # A planner, whose instance has dates, needs the hypervolume only if there is no other figure.
    guarantee = None if result.worst_gap and instance.calendar else guarantee_summary(result)
    lines = list(filter(None, [title, holiday_summary(result), status, guarantee]))
    if count:
        named = named_points(result)
        numbers = spread_points(result, _CHOSEN_POINTS if count > _MOST_POINTS else count)
        lines += ["", *_point_lines(result, numbers, named["suggested"] if count > 2 else None)]
        if count > 1:
            lines += ["", *_plan_lines(result, named)]
        if reasons := reason_sentences(result, named["suggested"]):
            lines += ["", *reasons]
        if loads := _load_lines(result.points[named["suggested"] - 1]):
            lines += ["", f"The machines in point {named['suggested']}:", *loads[1:]]
        if changes := change_sentences(result, named["suggested"]):
            lines += ["", f"Point {named['suggested']}:", *changes]
    return "\n".join(lines) + "\n"


def schedule_text(result: Result, number: int) -> str:
    """One line a job of the point with this number (from 1)."""
    instance = result.instance
    point = result.points[number - 1]
    shown = shown_jobs(result)
    rows = list(point.schedule)
    jobs = [shown[index] for index in point.schedule.order]
    breaks = list(job_breaks(point.schedule)) if instance.rules else []
    changes = result.changes.compare(point.schedule) if result.changes else ()
    as_time = _format_for([*(job.due_date for job in jobs), *(row.end for row in rows)])
    as_cost = _cost_format(result, [row.cost for row in rows])

    def when(time: Number | None) -> str:
        return "" if time is None else date_words(instance, time) or as_time(time)

    def lasting(time: Number) -> str:
        return as_time(time) if time else ""

    columns = {
        "machine": [row.machine or "" for row in rows],
        "period": [str(row.period) for row in rows],
        "job": [row.job for row in rows],
        "family": [job.family or "" for job in jobs],
        "after": [
            "maintenance" if own.maintenance_before else "time off" * bool(own.downtime_before)
            for own in breaks
        ],
        "set-up": [lasting(own.setup_time) for own in breaks],
        "start": [when(row.start) for row in rows],
        "end": [when(row.end) for row in rows],
        "paused": [lasting(own.paused_time) for own in breaks],
        "fixed start": [when(job.fixed_start) for job in jobs],
        "release": [when(job.release_date or None) for job in jobs],
        "due": [when(job.due_date) for job in jobs],
        "deadline": [when(job.deadline) for job in jobs],
        "early": [lasting(row.earliness) for row in rows],
        "late": [lasting(row.tardiness) for row in rows],
        "cost": [as_cost(row.cost) for row in rows],
        "status": ["running" * (job.status == "running" and not changes) for job in jobs],
        "change": [change_words(result, job) for job in changes],
    }
    used = {
        name: cells for name, cells in columns.items() if any(cells) or name in ("early", "late")
    }
    title = (
        f"Point {number} of {len(result.points)}: makespan {as_time(point.makespan)}, "
        f"cost {as_cost(point.cost)}, {counted(point.schedule.late_count, 'late job')}, "
        f"{'proven' if point.proven else 'not proven'}"
    )
    words = [*reason_sentences(result, number), *tradeoff_sentences(result, number)]
    words += change_sentences(result, number)
    return "\n".join([title, "", *_table(used), *_load_lines(point), "", *words]) + "\n"


def text_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], left: Collection[str] = ()
) -> list[str]:
    """Lines of aligned columns: to the right, but for the headers named in `left`."""
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, name: str, width: int) -> str:
        gap = " " * (width - cell_len(cell))
        return cell + gap if name in left else gap + cell

    return ["  ".join(map(padded, row, header, widths)).rstrip() for row in cells]


def _table(columns: _Columns) -> list[str]:
    return text_table(list(columns), list(zip(*columns.values(), strict=True)), _LEFT)


def _load_lines(point: Point) -> list[str]:
    """An empty line and the table of a plant's machines; nothing if there are none."""
    instance = point.schedule.instance
    if not (loads := machine_loads(point.schedule)):
        return []
    as_time = _format_for([time or 0 for own in loads for time in (*own[3:5], own.end)])
    unit = f" ({unit_symbol(instance)})" * bool(instance.calendar)
    columns = {
        "machine": [own.machine for own in loads],
        "jobs": [str(own.jobs) for own in loads],
        "late jobs": [str(own.late) for own in loads],
        f"processing{unit}": [as_time(own.processing_time) for own in loads],
    }
    if instance.setup_families:
        columns[f"set-ups{unit}"] = [as_time(own.setup_time) for own in loads]
    columns["load"] = [f"{own.percent}%" for own in loads]
    columns["ends"] = [
        "" if own.end is None else date_words(instance, own.end) or as_time(own.end)
        for own in loads
    ]
    return ["", *_table(columns), LOAD_MEANING]


def _point_lines(result: Result, numbers: Sequence[int], suggested: int | None) -> list[str]:
    """The table of the points with these numbers, and its legend."""
    instance = result.instance
    points = [result.points[number - 1] for number in numbers]
    as_time, as_cost = _point_formats(result)
    columns = {
        "point": [f"{'* ' * (number == suggested)}{number}" for number in numbers],
        "makespan": [as_time(point.makespan) for point in points],
        "cost": [as_cost(point.cost) for point in points],
        "proven": ["yes" if point.proven else "no" for point in points],
    }
    if any(point.lower_bound is not None and not point.proven for point in points):
        as_bound = CostFormat.of(result).bound_text if instance.currency else as_cost
        bounds = [point.lower_bound for point in points]
        columns["lower bound"] = ["" if bound is None else as_bound(bound) for bound in bounds]
        columns["gap"] = ["" if point.gap is None else percent_up(point.gap) for point in points]
    if instance.calendar:
        columns["ends"] = [date_words(instance, point.makespan) for point in points]
    columns |= _sequences(points)
    legend = ["* suggested"] * bool(suggested)
    if "schedule" in columns:
        legend += ["| new period" if instance.rules else "| maintenance", "- empty period"]
    if len(points) < len(result.points):
        legend.append(f"{len(points)} of {len(result.points):,} points; --out or --json gives all")
    elif "schedule" not in columns:
        legend.append("--out or --json gives the schedules")
    money = CostFormat.of(result)
    is_rounded = any(float(money.rounded(point.cost)) != point.cost for point in points)
    if as_time is not show or (is_rounded if instance.currency else as_cost is not show):
        legend.append("figures are rounded")
    return [*_table(columns), "", "   ".join(legend)]


def _plan_lines(result: Result, named: dict[str, int]) -> list[str]:
    as_time, as_cost = _point_formats(result)
    points = [result.points[number - 1] for number in named.values()]
    ends = [date_words(result.instance, p.makespan) or as_time(p.makespan) for p in points]
    return _table(
        {
            "plan": list(named),
            "point": [str(number) for number in named.values()],
            "ends": ends,
            "cost": [as_cost(point.cost) for point in points],
            "late jobs": [str(point.schedule.late_count) for point in points],
        }
    )


def _point_formats(result: Result) -> tuple[Callable[[Number], str], Callable[[Number], str]]:
    """How the makespans and the costs of the front are shown."""
    costs = [c for p in result.points for c in (p.cost, p.lower_bound) if c is not None]
    return _format_for([point.makespan for point in result.points]), _cost_format(result, costs)


def _cost_format(result: Result, costs: Sequence[Number]) -> Callable[[Number], str]:
    return CostFormat.of(result).text if result.instance.currency else _format_for(costs)


def _format_for(values: Sequence[Number]) -> Callable[[Number], str]:
    """Short decimals in full; thirds and the like to as few places, from 3, as tell them apart."""
    different = {float(value) for value in values}
    if any(round(value, 9) != value for value in different):
        for places in range(3, 10):
            if len({round(value, places) for value in different | {0}}) == len(different | {0}):
                return lambda value: f"{float(value):.{places}f}"
    return show


def _sequences(points: Sequence[Point]) -> dict[str, list[str]]:
    if 2 * len(points[0].schedule) <= _LONGEST_SEQUENCE:
        sequences = [_sequence(point.schedule) for point in points]
        if max(map(len, sequences)) <= _LONGEST_SEQUENCE:
            return {"schedule": sequences}
    if points[0].schedule.instance.machines:
        return {}
    return {"periods": [str(point.schedule.period_numbers[-1]) for point in points]}


def _sequence(schedule: Schedule) -> str:
    if schedule.instance.machines:
        used = filter(None, schedule.by_machine)
        return "; ".join(f"{part.instance.machine_id}: {_sequence(part)}" for part in used)
    parts = []
    last = 0
    for number, jobs in schedule.periods.items():
        empty = number - last - 1
        last = number
        parts += ["-"] * empty if empty <= 3 else [f"({counted(empty, 'empty period')})"]
        parts.append(" ".join(f'"{job}"' if _needs_quotes(job) else job for job in jobs))
    return " | ".join(parts)


def _needs_quotes(job: str) -> bool:
    return job == "-" or " " in job or "|" in job
