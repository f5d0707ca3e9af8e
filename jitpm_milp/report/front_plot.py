"""The front as a picture."""

from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jitpm_milp.files.access import FilePath, Notify
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.errors import InputError
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.figures import GRID, INK, drawn, shortened
from jitpm_milp.report.series import COLOURS, Placement, Results, common_axis, labelled
from jitpm_milp.report.time_axis import label_dates
from jitpm_milp.report.wording import printable

_MARKERS = "os^Dv>"
"""The markers of the results in turn, which tell them apart in black and white."""


def plot_front(
    results: Results,
    path: FilePath | None = None,
    *,
    point: int | None = None,
    notify: Notify | None = None,
) -> Figure:
    """Draw cost against makespan. Proven points are filled, others hollow; bounds are dashed.

    Parameters
    ----------
    results
        One result, or several to lay over each other: a list, or a dict by label. Several that
        have dates are placed by date, whatever their starts and units.
    path
        If given, the picture is saved there, as PNG, SVG or PDF by its ending.
    point
        The number (from 1) of a point of the first result to put a ring around.
    notify
        Called with a notice if no installed font has some letter of a label.

    Returns
    -------
    matplotlib.figure.Figure
    """
    series = labelled(results)
    if not any(result.points for _, result in series):
        raise InputError("the result has no schedule")
    number = None if point is None else point_number(series[0][1], point)
    texts = [label + result.instance.currency for label, result in series]
    return drawn(lambda axes: draw_front(axes, series, number), (6.0, 3.8), path, texts, notify)


def draw_front(axes: Axes, series: list[tuple[str, Result]], number: int | None) -> None:
    """Draw labelled results on `axes`, with a ring around the first one's point `number`."""
    keys: list[tuple[Any, str]] = []
    axis, placements = common_axis([result for _, result in series])
    for index, (label, result) in enumerate(series):
        prefix = f"{shortened(label, 40)}: " * (len(series) > 1)
        entries = _draw_result(axes, result, index, placements[index])
        keys += [(artist, prefix + text) for artist, text in entries]
    if number is not None:
        chosen = series[0][1].points[number - 1]
        place = placements[0].at(chosen.makespan), float(chosen.cost)
        keys.append((axes.plot(*place, "o", ms=12, mfc="none", mec=INK)[0], f"point {number}"))
    by_date = len(series) > 1 and all(result.instance.calendar for _, result in series)
    if by_date and label_dates(axes, axis, 7):
        axes.set_xlabel("End of the last job")
    else:
        axes.set_xlabel(f"Makespan ({axis.time_unit})" if axis else "Makespan")
    currencies = {printable(result.instance.currency) for _, result in series}
    currency = currencies.pop() if len(currencies) == 1 else ""
    axes.set_ylabel(f"Cost ({currency})" if currency else "Cost")
    axes.grid(axis="y", color=GRID)
    # One front leaves the upper right empty, but a later scenario may lie there.
    axes.legend(*zip(*keys, strict=True), loc="upper right" if len(series) == 1 else "best")


def _draw_result(
    axes: Axes, result: Result, index: int, placement: Placement
) -> Iterator[tuple[Any, str]]:
    """Draw the result with this index (from 0), and yield the entries of its legend."""
    colour = COLOURS[index % len(COLOURS)]
    marker = _MARKERS[index % len(_MARKERS)]
    pairs = [(placement.at(point.makespan), float(point.cost)) for point in result.points]
    if not pairs:
        return
    axes.step(*zip(*pairs, strict=True), where="post", color=colour, lw=1, alpha=0.7)
    for proven, text in ((True, "proven"), (False, "not proven")):
        if own := [xy for xy, p in zip(pairs, result.points, strict=True) if p.proven == proven]:
            face = colour if proven else "white"
            size = 5 if len(pairs) < 60 else 3  # many large markers would overlap
            style: dict[str, Any] = {"mec": colour, "mfc": face, "ms": size, "mew": 0.9}
            line = axes.plot(*zip(*own, strict=True), marker, zorder=3 - index / 100, **style)
            yield line[0], text
    if result.status != "complete" and (bound := _draw_bounds(axes, result, colour, placement)):
        yield bound, "lower bound"


def _draw_bounds(axes: Axes, result: Result, colour: str, placement: Placement) -> Any:
    if result.bounds:
        top = float(result.points[0].cost)
        last = result.bounds[-1]
        steps = [
            (placement.at(step.makespan), min(float(step.cost), top)) for step in result.bounds
        ]
        steps.append((placement.at(max(last.makespan, result.points[-1].makespan)), steps[-1][1]))
        return axes.step(*zip(*steps, strict=True), where="post", color=colour, lw=1, ls="--")[0]
    own = [(p.makespan, p.lower_bound) for p in result.points if not p.proven]
    known = [(placement.at(makespan), float(bound)) for makespan, bound in own if bound is not None]
    return axes.plot(*zip(*known, strict=True), "_", color=colour)[0] if known else None
