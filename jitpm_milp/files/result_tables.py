"""`front.csv` and `schedules.csv`."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.dates import date_text
from jitpm_milp.files.tables.writing import csv_text
from jitpm_milp.problem.result import Result


def front_csv(result: Result) -> str:
    """One row a point."""
    calendar = result.instance.calendar
    header = ["point", "makespan", "cost", "proven", "lower_bound"]
    rows = (
        [number, point.makespan, point.cost, point.proven, point.lower_bound]
        + ([date_text(calendar, point.makespan)] if calendar else [])
        for number, point in enumerate(result.points, 1)
    )
    return csv_text(header + ["end_date"] * bool(calendar), rows)


def schedules_csv(result: Result, numbers: Sequence[int] | None = None) -> str:
    """One row for each job of each point, or of the points with these `numbers` (from 1)."""
    header = ["point", "job", "period", "start", "end", "due_date", "earliness", "tardiness"]
    header += ["job_cost"] + ["start_date", "end_date"] * bool(result.instance.calendar)
    return csv_text(header, _schedule_rows(result, numbers or range(1, len(result.points) + 1)))


def write_schedule(result: Result, number: int, path: FilePath) -> None:
    """Write one point's schedule for people: marked as UTF-8 where Excel needs to be told."""
    text = schedules_csv(result, [number])
    write_atomically(path, text if text.isascii() else f"\ufeff{text}")


def _schedule_rows(result: Result, numbers: Sequence[int]) -> Iterator[tuple[object, ...]]:
    calendar = result.instance.calendar
    dated = cache(partial(date_text, calendar)) if calendar else None
    due = {job.id: job.due_date for job in result.instance.jobs}
    for number in numbers:
        for row in result.points[number - 1].schedule:
            dates = (dated(row.start), dated(row.end)) if dated else ()
            yield (number, *row[:4], due[row.job], *row[4:], *dates)
