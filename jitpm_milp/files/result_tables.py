"""`front.csv` and `schedules.csv`."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from jitpm_milp.files.dates import date_text, weekday
from jitpm_milp.files.tables.writing import csv_text
from jitpm_milp.problem.answers.breaks import job_breaks
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance

_RULE_COLUMNS = ["family", "release_date", "deadline", "setup_time", "setup_start", "setup_end"]
_RULE_COLUMNS += ["paused_time", "downtime_before", "maintenance_before"]
"""The columns that `schedules.csv` gains under shop rules."""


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


def schedules_csv(
    result: Result, numbers: Sequence[int] | None = None, for_people: bool = False
) -> str:
    """One row for each job of each point, or of the points with these `numbers` (from 1).

    `for_people` adds the weekday of the start, and the other columns of the order list.
    """
    rows = _schedule_rows(result, numbers or range(1, len(result.points) + 1), for_people)
    return csv_text(schedule_header(result.instance, for_people), rows)


def schedule_header(instance: Instance, for_people: bool) -> list[str]:
    """The columns of `schedules_csv`."""
    header = ["point", "job"] + ["machine"] * bool(instance.machines)
    header += ["period", "start", "end", "due_date", "earliness", "tardiness"]
    header += ["job_cost"] + ["start_date", "end_date"] * bool(instance.calendar)
    header += _RULE_COLUMNS * bool(instance.rules)
    later = _later_columns(instance)
    if for_people:
        header += ["weekday"] * bool(instance.calendar)
        header += distinct_headings(detail_headings(instance), header + later)
    return header + later


def _later_columns(instance: Instance) -> list[str]:
    """Columns that come last, and only with their rule, so that the others keep their places."""
    columns = []
    if keeps_setups(instance):
        columns += ["setup_from", "setup_carried_over"]
    if any(job.fixed_start is not None for job in instance.jobs):
        columns += ["fixed_start", "job_status"]
    return columns


def keeps_setups(instance: Instance) -> bool:
    """Whether some machine can start a period with a set-up from before."""
    return any(
        each.setups_carry_over != "never" or each.initial_family is not None
        for each in instance.by_machine
    )


def detail_headings(instance: Instance) -> list[str]:
    """The headings of the order list's other columns, in the order of the table."""
    rows = dict.fromkeys(tuple(job.details) for job in instance.jobs)
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    # Empty cells are left out of a job's details, so no job need have all headings.
    order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(headings, ()))
    for left, right in dict.fromkeys(pair for row in rows for pair in pairwise(row)):
        order.add(right, left)
    try:
        return list(order.static_order())
    except CycleError:  # jobs that were built in Python may differ in their order
        return headings


def distinct_headings(headings: Sequence[str], own: Sequence[str]) -> list[str]:
    """`headings`, with 'Order list:' before each that could be taken for one of our `own`."""
    taken = {name.casefold().replace("_", " ") for name in own}
    return [
        "Order list: " * (heading.casefold().replace("_", " ") in taken) + heading
        for heading in headings
    ]


def _schedule_rows(
    result: Result, numbers: Sequence[int], for_people: bool
) -> Iterator[list[object]]:
    instance = result.instance
    calendar = result.instance.calendar
    dated = cache(partial(date_text, calendar)) if calendar else None
    headings = detail_headings(instance) if for_people else []
    later = _later_columns(instance)
    for number in numbers:
        schedule = result.points[number - 1].schedule
        breaks = job_breaks(schedule) if instance.rules else None
        for index, row in zip(schedule.order, schedule, strict=True):
            job = instance.jobs[index]
            cells: list[object] = [number, row.job, *row[7:], *row[1:4], job.due_date, *row[4:7]]
            if dated:
                cells += dated(row.start), dated(row.end)
            own = next(breaks) if breaks else None
            if own:
                cells += job.family, job.release_date, job.deadline, *own[:6]
            if for_people:
                cells += [weekday(calendar, row.start)] if calendar else []
                cells += map(job.details.get, headings)
            if own and "setup_from" in later:
                cells += own.setup_from, own.carried_over
            if "fixed_start" in later:
                cells += job.fixed_start, job.status
            yield cells
