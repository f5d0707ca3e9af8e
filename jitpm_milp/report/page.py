"""`report.html`: one file that needs nothing else."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.jsontext import plain
from jitpm_milp.files.result_tables import detail_headings
from jitpm_milp.problem.answers.breaks import job_breaks
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.availability import period_times, stretches_between
from jitpm_milp.problem.calendar.dates import TIME_UNITS, Calendar
from jitpm_milp.problem.notices import is_warning, notice_text, warnings_first
from jitpm_milp.report.advice import clauses
from jitpm_milp.report.changes import change_sentences, shown_jobs
from jitpm_milp.report.choices import named_points, point_number
from jitpm_milp.report.downtime import downtime_until
from jitpm_milp.report.fixings import fixings
from jitpm_milp.report.loads import LOAD_MEANING, machine_loads
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.reasons import reason_sentences
from jitpm_milp.report.series import (
    COLOURS,
    Placement,
    Results,
    common_axis,
    comparison_caveats,
    labelled,
)
from jitpm_milp.report.setups import setup_summary
from jitpm_milp.report.templating import ASSETS, render
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import (
    date_words,
    gap_summary,
    gap_words,
    guarantee_summary,
    holiday_summary,
    machine_summary,
    printable,
    status_summary,
    unit_symbol,
)

_LEADING_HEADINGS = (
    re.compile(r"\b(cust|client|kunde|klant|klient)|客户|顧客", re.IGNORECASE),
    re.compile(r"\b(parts?\b|part ?n|item|arti[ck]|produ[ck]t[os]?\b|sku|teile?\b)", re.IGNORECASE),
)
"""The usual headings of the customer and of the part, which the floor looks for first."""


def write_report(results: Results, path: FilePath, *, point: int | None = None) -> None:
    """Write a page with the front and each point's Gantt chart. It works offline.

    Parameters
    ----------
    results
        One result, or several to lay over each other: a list, or a dict by label. Those that
        have dates are placed by date, whatever their starts and units.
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
    axis, placements = common_axis([result for _, result in series])
    data = [
        _series(label, result, index, placements[index])
        for index, (label, result) in enumerate(series)
    ]
    names = dict.fromkeys(filter(None, (printable(result.instance.name) for _, result in series)))
    notices = [warnings_first(result.notices) for _, result in series]
    summaries = (_machine, lambda result: setup_summary(result.instance), holiday_summary)
    rules = [_merged([[summary(result) or ""] for _, result in series]) for summary in summaries]
    return render(
        ASSETS / "page.html",
        title=" · ".join(names) or "Schedules",
        series=data,
        axis=_clock(axis),
        load_meaning=LOAD_MEANING,
        caveats=comparison_caveats(series),
        rules=[line for lines in rules for line in lines],
        warnings=_merged([[notice_text(n) for n in own if is_warning(n)] for own in notices]),
        notes=_merged([[n for n in own if not is_warning(n)] for own in notices]),
        opening=None if point is None else point_number(first, point) - 1,
    )


def _machine(result: Result) -> str:
    return machine_summary(result.instance, shown_jobs(result)) + "."


def _merged(texts: Sequence[Sequence[str]]) -> list[dict[str, Any]]:
    """Each of the results' `texts` once, in its clauses and with the results that have it."""
    owners: dict[str, list[int]] = {}
    for index, own in enumerate(texts):
        for text in filter(None, own):
            owners.setdefault(printable(text), []).append(index)
    return [{"clauses": clauses(text), "results": indices} for text, indices in owners.items()]


def _series(label: str, result: Result, index: int, placement: Placement) -> dict[str, Any]:
    """All that the page shows of one result. Points and jobs count from 0 here.

    `bounds`, `cap` and each point's `at` are on the axis that all results share.
    """
    money = CostFormat.of(result)
    bounds = result.bounds if result.status != "complete" else ()
    return {
        "label": label,
        "colour": COLOURS[index % len(COLOURS)],
        "status": result.status,
        "summary": status_summary(result),
        "gap": gap_summary(result),
        "guarantee": guarantee_summary(result),
        "method": [*_settings(plain(result.method)), ("seconds", f"{result.seconds:.2f}")],
        "instance": _instance(result) | {"money": money._asdict()},
        "previous": _previous(result),
        "absent": _absent(result),
        "named": [(name, number - 1) for name, number in named_points(result).items()],
        "bounds": [(placement.at(step.makespan), plain(step.cost)) for step in bounds],
        "cap": None if result.max_makespan is None else placement.at(result.max_makespan),
        "points": [
            _point(result, number, money) | {"at": placement.at(point.schedule.exact_makespan)}
            for number, point in enumerate(result.points, 1)
        ],
    }


def _settings(method: dict[str, Any]) -> list[tuple[str, str]]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} {text(item)}" for key, item in value.items())
        return printable(str(value))

    # The strategy is for those who study the solver, and stays in the JSON.
    shown = {key: v for key, v in method.items() if key != "strategy" and v not in (None, {})}
    return [(key.replace("_", " "), text(v)) for key, v in shown.items()]


def _instance(result: Result) -> dict[str, Any]:
    """`jobs` has the numbers of `Instance.whole`, which the page adds up exactly as BigInt."""
    instance = result.instance
    whole = instance.whole
    calendar = instance.calendar
    jobs = shown_jobs(result)
    headings = _leading_first(detail_headings(instance))
    texts = [
        [job.id, job.family or "", *(job.details.get(h, "") for h in headings)] for job in jobs
    ]
    names = (own.machine_id or "" for own in instance.by_machine)
    all_texts = {*headings, *names, *(t for row in texts for t in row)}
    limits = [(job.release_date, job.deadline) for job in jobs if instance.rules]
    return _clock(calendar) | {
        "name": printable(instance.name),
        "headings": headings,
        "texts": texts,
        # Pairs, for the few texts that a page does not take as they are.
        "shown": sorted((t, printable(t)) for t in all_texts if printable(t) != t),
        "jobs": [[_integer(number) for number in job] for job in whole.jobs],
        "limits": plain(limits),
        "fixings": {instance.index_of[job]: plain([*own]) for job, own in fixings(result).items()},
        "machines": [_lane(result, number) for number in range(len(instance.by_machine))],
        "timeScale": _integer(whole.time_scale),
        "weightScale": _integer(whole.weight_scale),
        "unitSymbol": unit_symbol(instance),
        "holidays": [(str(day), printable(name)) for day, name in calendar.holidays]
        if calendar
        else [],
    }


def _leading_first(headings: list[str]) -> list[str]:
    """`headings` with the customer's and the part's in front. The shortest that fits is taken."""
    leading = []
    for pattern in _LEADING_HEADINGS:
        fitting = [heading for heading in headings if pattern.search(heading.replace("_", " "))]
        leading += sorted(fitting, key=len)[:1]
    return list(dict.fromkeys([*leading, *headings]))


def _clock(calendar: Calendar | None) -> dict[str, Any]:
    return {
        "unit": calendar and calendar.time_unit,
        "unitMs": calendar and TIME_UNITS[calendar.time_unit].total_seconds() * 1000,
        "start": calendar and calendar.start.replace(tzinfo=None).isoformat(),
    }


def _lane(result: Result, machine: int) -> dict[str, Any]:
    """One machine's first set-up, its periods in use, and its downtime as far as charts reach."""
    if not result.points:
        return {}
    instance = result.instance.by_machine[machine]
    latest = result.points[-1].schedule.exact_makespan
    # A chart shows due dates up to 1.6 times the makespan, and a margin.
    downtime = downtime_until(instance, latest * Fraction(17, 10))
    numbers = {
        n for point in result.points for n in point.schedule.by_machine[machine].period_numbers
    }
    periods = filter(None, (period_times(instance, number) for number in sorted(numbers)))
    return {
        "id": instance.machine_id or "",
        "initialFamily": printable(instance.initial_family or ""),
        "initialSetupLeft": plain(instance.initial_setup_left),
        "periods": {p.number: plain([p.start, p.end]) for p in periods},
        "timeOff": plain(downtime.time_off),
        "maintenance": plain(downtime.maintenance),
        "downtimeEnd": float(downtime.end),
    }


def _previous(result: Result) -> list[Any] | None:
    """For each job, None if it is new, or its previous start, end, lateness and machine."""
    if (changes := result.changes) is None:
        return None
    late = set(changes.late)
    times = changes.times
    return [
        [*map(float, times[job]), job in late, printable(changes.machines.get(job, ""))]
        if job in times
        else None
        for job in result.instance.index_of
    ]


def _absent(result: Result) -> list[tuple[str, str]]:
    """The orders that are no longer in the plan, each with the reason, for the search to find."""
    reasons: dict[str, str] = {}
    if changes := result.changes:
        reasons |= dict.fromkeys(changes.done, "done before this plan")
        reasons |= dict.fromkeys(changes.dropped, "no longer ordered")
        reasons |= dict.fromkeys(changes.assumed, "assumed done, as the previous plan had it ended")
    for order in result.instance.closed_orders:
        end = "" if order.actual_end is None else date_words(result.instance, order.actual_end)
        reasons[order.id] = f"{order.status} {end}".strip()
    planned = result.instance.index_of
    return [(printable(job), reason) for job, reason in reasons.items() if job not in planned]


def _point(result: Result, number: int, money: CostFormat) -> dict[str, Any]:
    point = result.points[number - 1]
    words = [*reason_sentences(result, number), *tradeoff_sentences(result, number)]
    if not point.proven and point.lower_bound is not None:
        words.append(
            f"Its cost is {gap_words(result, [point])}: no schedule that ends by then costs less "
            f"than {money.bound_text(point.lower_bound)}."
        )
    return {
        "makespan": point.makespan,
        "cost": point.cost,
        "proven": bool(point.proven),
        "bound": plain(point.lower_bound),
        "late": point.schedule.late_count,
        "setupTime": point.schedule.setup_time if result.instance.setup_families else None,
        "words": words,
        "changes": [clauses(sentence) for sentence in change_sentences(result, number)],
        "order": point.schedule.order,
        "periods": point.schedule.period_numbers,
        "loads": [own[1:] for own in machine_loads(point.schedule)],
        "delays": list(_delays(point.schedule)),
        "breaks": dict(_breaks(point.schedule)) if result.instance.rules else {},
    }


def _breaks(schedule: Schedule) -> Iterator[tuple[int, list[Any]]]:
    """The place of each job with a set-up or a pause, and what `scheduleOf` reads of those."""
    rows = ((part.instance, own) for part in schedule.by_machine for own in job_breaks(part))
    for place, (machine, own) in enumerate(rows):
        setup_pauses = []
        first, last = own.setup_start or 0, own.setup_end or 0
        if not math.isclose(last - first, own.setup_time):
            stretches = stretches_between(machine, first, last)
            setup_pauses = [(float(a[1]), float(b[0])) for a, b in pairwise(stretches)]
        if own.setup_time or own.pauses or own.carried_over:
            setup = [*own[:3], setup_pauses, own.setup_from is not None, own.carried_over]
            yield place, [*setup, own.paused_time, own.pauses]


def _delays(schedule: Schedule) -> Iterator[Any]:
    """For each job, the whole time since the end of the one before, on whichever machine.

    It is a pair with the further time that the job takes, if it pauses or its machine is slower.
    """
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
