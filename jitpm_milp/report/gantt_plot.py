"""A schedule as a picture: one row a job, or in a plant one lane a machine."""

from collections.abc import Container, Sequence
from itertools import chain
from textwrap import wrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from jitpm_milp.files.access import FilePath, Notify
from jitpm_milp.files.result_tables import keeps_setups
from jitpm_milp.problem.answers.breaks import JobBreaks, job_breaks
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.schedule import Schedule, ScheduledJob
from jitpm_milp.problem.calendar.availability import stretches_between
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.report.changes import shown_jobs
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.downtime import downtime_until
from jitpm_milp.report.figures import INK, drawn, shortened
from jitpm_milp.report.fixings import fixings
from jitpm_milp.report.loads import machine_loads
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.setups import setup_summary
from jitpm_milp.report.time_axis import label_dates
from jitpm_milp.report.wording import counted, date_words, printable

_KINDS: dict[str, dict[str, Any]] = {
    "early": {"facecolor": "#cfe3f8", "edgecolor": "#1f5fa8"},
    "on time": {"facecolor": "#1b6b3a", "edgecolor": "#124a28"},
    "late": {"facecolor": "#fdd5b1", "edgecolor": "#b4480b", "hatch": "/////"},
}
"""The look of a job's bar, as on the page. The hatching tells late jobs in black and white."""

_SETUP = "#8b5fbf"
"""The colour of set-ups, as on the page."""

_TITLE_LETTERS = 90
"""How many letters fit in a line above the chart, beside the longest names."""

_MOST_NAMED_ROWS = 200
"""Up to here the picture grows by a row for each job. Past it, rows are too thin for a name."""

_MOST_BANDS = 400
"""More breaks of one kind than this would merge into a grey ground."""


_LANE_INCHES = 0.75
"""The height of a machine's lane, in whose bars about ten letters fit upright."""

_LETTER_SHARE = 0.0072
"""About the share of a plant's chart that one letter of an id takes, and a line of them twice."""


def plot_gantt(
    result: Result,
    path: FilePath | None = None,
    *,
    point: int | None = None,
    notify: Notify | None = None,
) -> Figure:
    """Draw one schedule, with one row a job, or in a plant one lane a machine.

    It shows early and late jobs, time off and maintenance, and where there are any, set-ups, pauses
    and fixed starts. A job's own row also has its due date, release date and deadline.

    Parameters
    ----------
    result
        A result of `solve` or `search`.
    path
        If given, the picture is saved there, as PNG, SVG or PDF by its ending.
    point
        The point's number (from 1); by default the suggested one.
    notify
        Called with a notice if no installed font has some letter of an id.

    Returns
    -------
    matplotlib.figure.Figure
    """
    number = point_number(result, point)
    schedule = result.points[number - 1].schedule
    # In inches: room for the title, axis and legend, and a line of text for each job.
    height = 1.8 + 0.17 * len(schedule) if len(schedule) <= _MOST_NAMED_ROWS else 7.0
    texts = [*map(printable, result.instance.index_of), result.instance.currency]
    width = 9.0 if result.instance.rules else 7.0
    if machines := result.instance.machines:
        width = 11.0
        height = 1.5 + _LANE_INCHES * len(machines)
        texts += [printable(machine.id) for machine in machines]
    elif keeps_setups(result.instance):
        height += 0.35  # two more lines of title
        texts += [printable(job.family or "") for job in result.instance.jobs]
        texts.append(printable(result.instance.initial_family or ""))
    size = (width, height)
    return drawn(lambda axes: draw_gantt(axes, result, number), size, path, texts, notify)


def draw_gantt(axes: Axes, result: Result, number: int) -> None:
    """Draw the schedule of point `number` (from 1) on `axes`."""
    instance = result.instance
    schedule = result.points[number - 1].schedule
    keys = (_draw_lanes if instance.machines else _draw_rows)(axes, result, schedule)
    if not label_dates(axes, instance.calendar, 9):
        axes.set_xlabel("Time")
    ends = date_words(instance, schedule.makespan)
    when = f"ends {ends}" if ends else f"makespan {show(schedule.makespan)}"
    cost = CostFormat.of(result).text(schedule.cost)
    late = counted(schedule.late_count, "late job")
    title = f"Point {number}: {when}, cost {cost}, {late}"
    if keeps_setups(instance) and not instance.machines:
        title = "\n".join([title, *wrap(setup_summary(instance) or "", _TITLE_LETTERS)])
    axes.set_title(title, loc="left")
    axes.figure.legend([*keys.values()], [*keys], loc="outside lower right", ncols=6)


def _draw_rows(axes: Axes, result: Result, schedule: Schedule) -> dict[str, Any]:
    """Draw a row for each job. Returns the keys of the legend."""
    shown = shown_jobs(result)
    jobs = [shown[i] for i in schedule.order]
    named = len(schedule) <= _MOST_NAMED_ROWS
    dues = [float(job.due_date) for job in jobs]
    latest = max(schedule.makespan, *dues, *(float(job.deadline or 0) for job in jobs))
    end = _chart_end(min(latest, 1.6 * schedule.makespan))  # far dates must not squeeze the jobs
    bands = _draw_downtime(axes, schedule.instance, end, (0, len(jobs) + 1))
    rows = range(1, len(jobs) + 1)
    extras = list(job_breaks(schedule)) if schedule.instance.rules else []
    keys = _draw_jobs(axes, schedule, rows, extras, named)
    for kind, style in _KINDS.items():
        ends = {y: float(row.end) for y, row in enumerate(schedule, 1) if _kind(row) == kind}
        line: dict[str, Any] = {"linewidth": 0.8} if named else {"linewidth": 0.4, "alpha": 0.6}
        line |= {
            "colors": style["edgecolor"],
            "linestyles": "dashed" if kind == "late" else "solid",
        }
        axes.hlines([*ends], [*ends.values()], [dues[y - 1] for y in ends], **line)
    keys["due date"] = _draw_dues(axes, dues, end, 4 if named else 1.5)
    keys |= _draw_rules(axes, schedule, rows, jobs, fixings(result), extras, end, named)
    axes.set(xlim=(0, end), ylim=(len(schedule) + 0.7, 0.3))
    if named:
        names = [shortened(printable(row.job), 28) for row in schedule]
        axes.set_yticks(rows, names, parse_math=False)
        axes.tick_params(axis="y", length=0, pad=6)
        _name_carried_setups(axes, extras, end)
    else:
        axes.set_ylabel("Place in the running order")
    # A chart taller than a page also has its times at the top.
    axes.tick_params(axis="x", labeltop=named and len(schedule) > 60)
    return keys | bands


def _draw_lanes(axes: Axes, result: Result, schedule: Schedule) -> dict[str, Any]:
    """Draw a lane for each machine, with its load. Returns the keys of the legend."""
    end = _chart_end(schedule.makespan)
    keys: dict[str, Any] = {}
    bands: dict[str, Any] = {}
    for y, part in enumerate(schedule.by_machine, 1):
        rows = [y] * len(part)
        extras = list(job_breaks(part))
        bands |= _draw_downtime(axes, part.instance, end, (y - 0.46, 0.92))
        keys |= _draw_jobs(axes, part, rows, extras, named=True, half=0.4)
        keys |= _draw_rules(axes, part, rows, [], fixings(result), extras, end, named=True)
        for row, own in zip(part, extras, strict=True):
            for bar in _pieces(row, own.pauses):
                _name_bar(axes, row, bar, y, end)
    loads = machine_loads(schedule)
    names = [f"{shortened(printable(own.machine), 16)}\nload {own.percent}%" for own in loads]
    axes.set(xlim=(0, end), ylim=(len(loads) + 0.5, 0.5))
    axes.set_yticks(range(1, len(loads) + 1), names, parse_math=False)
    axes.tick_params(axis="y", length=0, pad=6)
    axes.tick_params(axis="x", labeltop=len(loads) > 12)
    return keys | bands


def _name_bar(axes: Axes, row: ScheduledJob, bar: tuple[float, float], y: int, end: float) -> None:
    """Write a job's id in its bar: along it or else upright, if there is room at all."""
    name = shortened(printable(row.job), 28)
    letters = (bar[1] - bar[0]) / end / _LETTER_SHARE
    if letters >= 1.5:
        is_upright = letters < len(name) + 0.5
        style = _KINDS[_kind(row)]
        axes.text(
            (bar[0] + bar[1]) / 2,
            y,
            shortened(name, 10) if is_upright else name,
            rotation=90 * is_upright,
            ha="center",
            va="center",
            size=7,
            color="white" if _kind(row) == "on time" else INK,
            bbox={"facecolor": style["facecolor"], "linewidth": 0, "pad": 0.5},
        )


def _chart_end(time: float) -> float:
    """A little after `time`. A short decimal keeps the calendar's fractions small."""
    return float(f"{1.02 * time:.9g}")


def _kind(row: ScheduledJob) -> str:
    return "early" if row.earliness else "late" if row.tardiness else "on time"


def _pieces(row: ScheduledJob, pauses: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    edges = [row.start, *chain(*pauses), row.end]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _draw_jobs(
    axes: Axes,
    schedule: Schedule,
    rows: Sequence[int],
    extras: Sequence[JobBreaks],
    named: bool,
    half: float = 0.32,
) -> dict[str, Any]:
    """Draw each job's bars in its entry of `rows`, `half` a bar's height to either side."""
    half = half if named else 0.5
    pauses = [own.pauses for own in extras] or [()] * len(rows)
    for kind, style in _KINDS.items():
        boxes = [
            [(a, y - half), (b, y - half), (b, y + half), (a, y + half)]
            for y, row, own in zip(rows, schedule, pauses, strict=True)
            if _kind(row) == kind
            for a, b in _pieces(row, own)
        ]
        look = style if named else dict.fromkeys(("facecolor", "edgecolor"), style["edgecolor"])
        axes.add_collection(
            PolyCollection(boxes, linewidth=0.8 if named else 0.4, zorder=2, **look)
        )
    return {kind: Patch(**style) for kind, style in _KINDS.items()}


def _draw_dues(axes: Axes, dues: list[float], end: float, size: float) -> Any:
    """A due date off the chart gets an arrowhead at its edge."""
    for marker in "<>D":
        own = {
            y: min(max(due, 0), end)
            for y, due in enumerate(dues, 1)
            if marker == ("<" if due < 0 else ">" if due > end else "D")
        }
        line = axes.plot([*own.values()], [*own], marker, color=INK, ms=size, clip_on=not own)
    return line[0]


def _draw_rules(
    axes: Axes,
    schedule: Schedule,
    ys: Sequence[int],
    jobs: Sequence[Job],
    fixed: Container[str],
    extras: Sequence[JobBreaks],
    end: float,
    named: bool,
) -> dict[str, Any]:
    """Draw set-ups, pauses, fixed starts and the limits of `jobs`. Returns their keys."""
    keys: dict[str, Any] = {}
    instance = schedule.instance
    rows = list(zip(ys, extras, strict=False))
    setups = [
        (y, float(first), float(last))
        for y, own in rows
        if own.setup_start is not None and own.setup_end is not None
        for first, last in stretches_between(instance, own.setup_start, own.setup_end)
    ]
    if setups:
        style: dict[str, Any] = {"colors": _SETUP, "linewidth": 4 if named else 1}
        keys["set-up"] = axes.hlines(*zip(*setups, strict=True), **style)
    if pauses := [(y, *pause) for y, own in rows for pause in own.pauses]:
        style = {"colors": INK, "linewidth": 0.9, "linestyles": "dotted"}
        keys["pause"] = axes.hlines(*zip(*pauses, strict=True), **style)
    limits: dict[tuple[str, float, str], Sequence[Number | None]] = {
        ("fixed start", 0.0, INK): [row.start if row.job in fixed else None for row in schedule],
        ("release date", 0.5, "#15803d"): [job.release_date or None for job in jobs],
        ("deadline", -0.5, "#b91c1c"): [job.deadline for job in jobs],
    }
    for (name, inward, colour), times in limits.items():
        pairs = zip(times, ys, strict=False)
        if marks := [(float(t), y) for t, y in pairs if t is not None and t <= end]:
            bracket = [(inward, 1), (0, 1), (0, -1), (inward, -1)]
            style = {"marker": bracket, "mec": colour, "mfc": "none", "ms": 9 if named else 3}
            if not inward:  # a bare line must be bolder, and shows also at time 0
                style |= {"mew": 2.2 if named else 1, "clip_on": False}
            keys[name] = axes.plot(*zip(*marks, strict=True), ls="", zorder=3, **style)[0]
    return keys


def _draw_downtime(
    axes: Axes, instance: Instance, end: float, rows: tuple[float, float]
) -> dict[str, Any]:
    """Draw time off and maintenance, unless they are too dense to see. Returns their keys."""
    downtime = downtime_until(instance, end)
    keys = {}
    kinds = (
        ("time off", downtime.time_off, "#eceff3"),
        ("maintenance", downtime.maintenance, "#c5ccd6"),
    )
    for name, intervals, colour in kinds:
        if 0 < len(intervals) <= _MOST_BANDS and downtime.end == exact(end):
            bands = [(float(first), float(last - first)) for first, last in intervals]
            keys[name] = axes.broken_barh(bands, rows, color=colour, linewidth=0.6, zorder=0)
    return keys


def _name_carried_setups(axes: Axes, breaks: Sequence[JobBreaks], end: float) -> None:
    """Write beside each set-up that starts from one carried over which family that was."""
    for y, own in enumerate(breaks, 1):
        if own.carried_over and own.setup_start is not None:
            text = f"from {shortened(printable(own.setup_from or ''), 20)}"
            # Near the left edge there is room only above the bar.
            beside = own.setup_start > 0.15 * end
            axes.annotate(
                text,
                (float(own.setup_start), y),
                xytext=(-3, 0) if beside else (0, 8),
                textcoords="offset points",
                ha="right" if beside else "left",
                va="center",
                color=_SETUP,
                size=7,
            )
