"""A schedule as a picture: one row a job."""

import math
from importlib import import_module
from typing import TYPE_CHECKING, Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.dates import date_at
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.result import Result
from jitpm_milp.problem.schedule import Schedule, ScheduledJob
from jitpm_milp.report.figures import INK, drawn, shortened
from jitpm_milp.report.knee import point_number
from jitpm_milp.report.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_KINDS: dict[str, dict[str, Any]] = {
    "early": {"facecolor": "#cfe3f8", "edgecolor": "#1f5fa8"},
    "on time": {"facecolor": "#1b6b3a", "edgecolor": "#124a28"},
    "late": {"facecolor": "#fdd5b1", "edgecolor": "#b4480b", "hatch": "/////"},
}
_PAUSE = "#dfe3e9"
_MOST_NAMED_ROWS, _MOST_BANDS = 60, 400


def plot_gantt(
    result: Result, path: FilePath | None = None, *, point: int | None = None
) -> "Figure":
    """Draw one schedule, with maintenance, due dates, and early and late jobs.

    Parameters
    ----------
    result
        A result of `solve` or `search`.
    path
        If given, the picture is saved there, as PNG, SVG or PDF by its ending.
    point
        The point's number (from 1); by default the suggested compromise.

    Returns
    -------
    matplotlib.figure.Figure
    """
    number = point_number(result, point)
    schedule = result.points[number - 1].schedule
    height = 1.6 + 0.17 * len(schedule) if len(schedule) <= _MOST_NAMED_ROWS else 7.0
    return drawn(lambda axes: draw_gantt(axes, schedule, number), (7.0, height), path)


def draw_gantt(axes: "Axes", schedule: Schedule, number: int) -> None:
    """Draw the schedule of point `number` on `axes`."""
    from matplotlib.patches import Patch

    instance, named = schedule.instance, len(schedule) <= _MOST_NAMED_ROWS
    dues = [float(instance.jobs[index].due_date) for index in schedule.order]
    end = 1.02 * min(max(schedule.makespan, *dues), 1.6 * schedule.makespan)
    _draw_maintenance(axes, instance, end)
    for kind in _KINDS:
        _draw_jobs(axes, schedule, kind, dues, named)
    marks = _draw_dues(axes, dues, end, 4 if named else 1.5)
    axes.set(xlim=(0, end), ylim=(len(schedule) + 0.7, 0.3))
    if named:
        names = [shortened(printable(row.job), 28) for row in schedule]
        axes.set_yticks(range(1, len(schedule) + 1), names, parse_math=False)
        axes.tick_params(axis="y", length=0, pad=6)
    else:
        axes.set_ylabel("Place in the running order")
    _label_time(axes, instance, end)
    title = f"Point {number}: makespan {show(schedule.makespan)}, cost {show(schedule.cost)}"
    axes.set_title(title, loc="left")
    keys = [*(Patch(**style) for style in _KINDS.values()), marks, Patch(color=_PAUSE)]
    axes.figure.legend(
        keys, [*_KINDS, "due date", "maintenance"], loc="outside lower right", ncols=5
    )


def _kind(row: ScheduledJob) -> str:
    return "early" if row.earliness else "late" if row.tardiness else "on time"


def _draw_jobs(axes: "Axes", schedule: Schedule, kind: str, dues: list[float], named: bool) -> None:
    from matplotlib.collections import PolyCollection

    rows = [
        (y, float(r.start), float(r.end)) for y, r in enumerate(schedule, 1) if _kind(r) == kind
    ]
    half, style, width = 0.32 if named else 0.5, _KINDS[kind], 0.8 if named else 0.4
    if not named:
        style = dict.fromkeys(("facecolor", "edgecolor"), style["edgecolor"])
    boxes = [[(a, y - half), (b, y - half), (b, y + half), (a, y + half)] for y, a, b in rows]
    axes.add_collection(PolyCollection(boxes, linewidth=width, zorder=2, **style))
    axes.hlines(
        [y for y, _, _ in rows],
        [end for _, _, end in rows],
        [dues[y - 1] for y, _, _ in rows],
        colors=style["edgecolor"],
        linewidth=width,
        alpha=1 if named else 0.6,
        linestyles="dashed" if kind == "late" else "solid",
    )


def _draw_dues(axes: "Axes", dues: list[float], end: float, size: float) -> Any:
    """A due date off the chart gets an arrowhead at its edge."""
    marks = [
        ("<" if due < 0 else ">" if due > end else "D", y, due) for y, due in enumerate(dues, 1)
    ]
    for marker in "<>D":
        own = [(min(max(due, 0), end), y) for kind, y, due in marks if kind == marker]
        line = axes.plot(
            [x for x, _ in own], [y for _, y in own], marker, color=INK, ms=size, clip_on=not own
        )
    return line[0]


def _draw_maintenance(axes: "Axes", instance: Instance, end: float) -> None:
    if instance.period_length is None:
        return
    length, pause = float(instance.period_length), float(instance.maintenance_duration or 0)
    if (count := math.ceil(end / (length + pause))) <= _MOST_BANDS:
        bands = [(period * (length + pause) + length, pause) for period in range(count)]
        axes.broken_barh(bands, (0, len(instance.jobs) + 1), color=_PAUSE, linewidth=0.6, zorder=0)


def _label_time(axes: "Axes", instance: Instance, end: float) -> None:
    dates: Any = import_module("matplotlib.dates")  # it has no type hints
    calendar = instance.calendar
    last = date_at(calendar, round(end, 9)) if calendar else None
    if calendar is None or last is None or (last - calendar.start).total_seconds() < 60:
        axes.set_xlabel("Time")
        return
    first, last = (moment.replace(tzinfo=None) for moment in (calendar.start, last))
    locator = dates.AutoDateLocator(tz="UTC", minticks=3, maxticks=9)
    moments = [
        dates.num2date(day, "UTC").replace(tzinfo=None) for day in locator.tick_values(first, last)
    ]
    moments = [moment for moment in moments if first <= moment <= last]
    clock = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
    form = f"{clock}\n%d %b" if any(m.hour or m.minute for m in moments) else "%d %b\n%Y"
    places = [end * ((moment - first) / (last - first)) for moment in moments]
    axes.set_xticks(places, [moment.strftime(form) for moment in moments])
