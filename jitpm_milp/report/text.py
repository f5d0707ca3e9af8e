"""Fronts and schedules as plain text."""

import unicodedata
from collections.abc import Callable, Collection, Sequence

from jitpm_milp.files.dates import date_text
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.problem.result import Point, Result
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.report.knee import knee
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import (
    counted,
    guarantee_summary,
    machine_summary,
    printable,
    status_summary,
)

_LONGEST_SEQUENCE = 72
_ROWS_ON_A_SCREEN = 30


def front_text(result: Result) -> str:
    """One line a point, with its jobs where they fit on the line."""
    instance, points = result.instance, result.points
    title = ": ".join(filter(None, [printable(instance.name), machine_summary(instance)]))
    status = f"{result.status}: {status_summary(result)} ({result.seconds:.2f} s)"
    if not points:
        return f"{title}\n{status}\n"
    suggested = knee(result) if len(points) > 2 else None
    as_time = _format_for([point.makespan for point in points])
    as_cost = _format_for([c for p in points for c in (p.cost, p.lower_bound) if c is not None])
    columns = {
        "point": [f"{'* ' * (n == suggested)}{n}" for n in range(1, len(points) + 1)],
        "makespan": [as_time(point.makespan) for point in points],
        "cost": [as_cost(point.cost) for point in points],
        "proven": ["yes" if point.proven else "no" for point in points],
    }
    if any(point.lower_bound is not None and not point.proven for point in points):
        columns["lower bound"] = [
            "" if p.lower_bound is None else as_cost(p.lower_bound) for p in points
        ]
    if calendar := instance.calendar:
        columns["ends"] = [date_text(calendar, point.makespan) for point in points]
    columns |= _sequences(points)
    verdict = [status, *filter(None, [guarantee_summary(result)])]
    lines = [title, *verdict, ""]
    lines += text_table(list(columns), list(zip(*columns.values(), strict=True)), left={"schedule"})
    legend = ["* suggested compromise"] * bool(suggested)
    if "schedule" in columns:
        legend += ["| maintenance", "- empty period"]
    else:
        legend.append("--out or --json gives the schedules")
    legend += ["figures are rounded"] * (as_time is not show or as_cost is not show)
    lines += ["", "   ".join(legend)]
    return "\n".join(lines + verdict * (len(points) > _ROWS_ON_A_SCREEN)) + "\n"


def schedule_text(result: Result, number: int) -> str:
    """One line a job of the point with this number (from 1)."""
    point, calendar = result.points[number - 1], result.instance.calendar
    due = {job.id: job.due_date for job in result.instance.jobs}

    as_time = _format_for([*due.values(), *(row.end for row in point.schedule)])
    as_cost = _format_for([row.cost for row in point.schedule])

    def when(time: Number) -> str:
        return (calendar and date_text(calendar, time)) or as_time(time)

    rows = [
        [
            str(row.period),
            row.job,
            *map(when, (row.start, row.end, due[row.job])),
            *(as_time(time) if time else "" for time in (row.earliness, row.tardiness)),
            as_cost(row.cost),
        ]
        for row in point.schedule
    ]
    header = ["period", "job", "start", "end", "due", "early", "late", "cost"]
    title = (
        f"Point {number} of {len(result.points)}: makespan {as_time(point.makespan)}, "
        f"cost {as_cost(point.cost)}, {'proven' if point.proven else 'not proven'}"
    )
    lines = [title, "", *text_table(header, rows, left={"job"})]
    return "\n".join([*lines, "", *tradeoff_sentences(result, number)]) + "\n"


def text_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], left: Collection[str] = ()
) -> list[str]:
    """Lines of aligned columns: to the right, but for the headers named in `left`."""
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, name: str, width: int) -> str:
        gap = " " * (width - _width(cell))
        return cell + gap if name in left else gap + cell

    return ["  ".join(map(padded, row, header, widths)).rstrip() for row in cells]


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
    return {"periods": [str(point.schedule.period_numbers[-1]) for point in points]}


def _sequence(schedule: Schedule) -> str:
    parts, last = [], 0
    for number, jobs in schedule.periods.items():
        empty, last = number - last - 1, number
        parts += ["-"] * empty if empty <= 3 else [f"({counted(empty, 'empty period')})"]
        parts.append(" ".join(f'"{job}"' if _needs_quotes(job) else job for job in jobs))
    return " | ".join(parts)


def _needs_quotes(job: str) -> bool:
    return job == "-" or " " in job or "|" in job


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(bool(unicodedata.combining(letter)) for letter in text)
