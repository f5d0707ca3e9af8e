"""`report.html`: one file that needs nothing else."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.jsontext import plain
from jitpm_milp.files.result_tables import detail_headings, schedule_header
from jitpm_milp.files.tables.writing import csv_cell
from jitpm_milp.problem.answers.breaks import job_breaks
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.availability import period_times
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.notices import is_warning, notice_text, warnings_first
from jitpm_milp.report.changes import change_sentences, shown_jobs
from jitpm_milp.report.choices import named_points, point_number
from jitpm_milp.report.downtime import downtime_until
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.reasons import reason_sentences
from jitpm_milp.report.series import COLOURS, Results, labelled
from jitpm_milp.report.templating import ASSETS, render
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import (
    gap_summary,
    gap_words,
    guarantee_summary,
    holiday_summary,
    machine_summary,
    printable,
    status_summary,
    unit_symbol,
)


def write_report(results: Results, path: FilePath, *, point: int | None = None) -> None:
    """Write a page with the front and each point's Gantt chart. It works offline.

    Parameters
    ----------
    results
        One result, or several to lay over each other: a list, or a dict by label.
    path
        The HTML file.
    point
        The number (from 1) of the first result's point that the page opens on; by default the
        suggested one.
    """
    write_atomically(path, page_html(results, point))


def page_html(results: Results, point: int | None = None) -> str:
    """The page of `write_report` as text."""
    series = labelled(results)
    first = series[0][1]
    data = [_series(label, result, index) for index, (label, result) in enumerate(series)]
    return render(
        ASSETS / "page.html",
        title=printable(first.instance.name) or "Schedules",
        series=data,
        one_machine=len({entry["machine"] for entry in data}) == 1,
        opening=None if point is None else point_number(first, point) - 1,
    )


def _series(label: str, result: Result, index: int) -> dict[str, Any]:
    """All that the page shows of one result. Points and jobs count from 0 here."""
    notices = warnings_first(result.notices)
    money = CostFormat.of(result)
    return {
        "label": label,
        "colour": COLOURS[index % len(COLOURS)],
        "machine": machine_summary(result.instance, shown_jobs(result)),
        "holidays": holiday_summary(result),
        "status": result.status,
        "summary": status_summary(result),
        "gap": gap_summary(result),
        "guarantee": guarantee_summary(result),
        "warnings": [printable(notice_text(notice)) for notice in notices if is_warning(notice)],
        "notes": [printable(notice) for notice in notices if not is_warning(notice)],
        "method": [*_settings(plain(result.method)), ("seconds", f"{result.seconds:.2f}")],
        "instance": _instance(result.instance) | {"money": money._asdict()} | _calendar(result),
        "previous": _previous(result),
        "named": [(name, number - 1) for name, number in named_points(result).items()],
        "bounds": plain(result.bounds) if result.status != "complete" else [],
        "cap": plain(result.max_makespan),
        "points": [_point(result, number, money) for number in range(1, len(result.points) + 1)],
    }


def _settings(method: dict[str, Any]) -> list[tuple[str, str]]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} {text(item)}" for key, item in value.items())
        return printable(str(value))

    # The strategy is for those who study the solver, and stays in the JSON.
    shown = {key: v for key, v in method.items() if key != "strategy" and v not in (None, {})}
    return [(key.replace("_", " "), text(v)) for key, v in shown.items()]


def _instance(instance: Instance) -> dict[str, Any]:
    """`jobs` has the numbers of `Instance.whole`, which the page adds up exactly as BigInt."""
    whole = instance.whole
    calendar = instance.calendar
    headings = detail_headings(instance)
    texts = [
        [job.id, job.family or "", *(job.details.get(h, "") for h in headings)]
        for job in instance.jobs
    ]
    all_texts = {*headings, *(text for row in texts for text in row)}
    return {
        "name": instance.name,
        "headings": headings,
        "texts": texts,
        # Pairs, for the few texts that a page or a CSV file does not take as they are.
        "shown": sorted((t, printable(t)) for t in all_texts if printable(t) != t),
        "quoted": sorted((t, csv_cell(t)) for t in all_texts if csv_cell(t) != t),
        "csvHeader": ",".join(map(csv_cell, schedule_header(instance, for_people=True))),
        "jobs": [[_integer(number) for number in job] for job in whole.jobs],
        "windows": plain([(j.release_date, j.deadline) for j in instance.jobs if instance.rules]),
        "timeScale": _integer(whole.time_scale),
        "weightScale": _integer(whole.weight_scale),
        "unit": calendar and calendar.time_unit,
        "unitSymbol": unit_symbol(instance),
        "unitMs": calendar and TIME_UNITS[calendar.time_unit].total_seconds() * 1000,
        "start": calendar and calendar.start.replace(tzinfo=None).isoformat(),
        "holidays": [(str(day), printable(name)) for day, name in calendar.holidays]
        if calendar
        else [],
    }


def _calendar(result: Result) -> dict[str, Any]:
    """The start and end of each period in use, and the downtime as far as any chart reaches."""
    if not result.points:
        return {}
    instance = result.instance
    latest = result.points[-1].schedule.exact_makespan
    # A chart shows due dates up to 1.6 times the makespan, and a margin.
    downtime = downtime_until(instance, latest * Fraction(17, 10))
    numbers = {number for point in result.points for number in point.schedule.period_numbers}
    periods = filter(None, (period_times(instance, number) for number in sorted(numbers)))
    return {
        "periods": {p.number: plain([p.start, p.end]) for p in periods},
        "timeOff": plain(downtime.time_off),
        "maintenance": plain(downtime.maintenance),
        "downtimeEnd": float(downtime.end),
    }


def _previous(result: Result) -> list[Any] | None:
    """For each job, None if it is new, or its previous start and end and whether it was late.

    A job that is fixed also has its family as the orders name it.
    """
    if (changes := result.changes) is None:
        return None
    late = set(changes.late)
    fixed = set(changes.fixed)
    times = changes.times
    return [
        [*map(float, times[job.id]), job.id in late]
        + [printable(job.family or "")] * (job.id in fixed)
        if job.id in times
        else None
        for job in shown_jobs(result)
    ]


def _point(result: Result, number: int, money: CostFormat) -> dict[str, Any]:
    point = result.points[number - 1]
    words = [*reason_sentences(result, number), *tradeoff_sentences(result, number)]
    if not point.proven and point.lower_bound is not None:
        words.append(
            f"Its cost is {gap_words(result, [point])}: no schedule that ends by then costs less "
            f"than {money.bound_text(point.lower_bound)}."
        )
    breaks = enumerate(job_breaks(point.schedule) if result.instance.rules else ())
    return {
        "makespan": point.makespan,
        "cost": point.cost,
        "proven": bool(point.proven),
        "bound": plain(point.lower_bound),
        "late": point.schedule.late_count,
        "words": words,
        "changes": change_sentences(result, number),
        "order": point.schedule.order,
        "periods": point.schedule.period_numbers,
        "delays": list(_delays(point.schedule)),
        "breaks": {place: own for place, own in breaks if any(own)},
    }


def _delays(schedule: Schedule) -> Iterator[Any]:
    """For each job, the whole time since the end of the one before; with its pauses, a pair."""
    jobs = schedule.instance.whole.jobs
    clock = 0
    for _, index, start, end in schedule.whole_times():
        delay = _integer(start - clock)
        paused = end - start - jobs[index][0]
        yield [delay, _integer(paused)] if paused else delay
        clock = end


def _integer(number: int) -> int | str:
    """As text where JavaScript would round it."""
    return number if abs(number) < 2**53 else str(number)
