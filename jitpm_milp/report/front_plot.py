"""The front as a picture."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from numbers import Number
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jitpm_milp.files.access import FilePath, Notify, quoted
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.endings import picture_format
from jitpm_milp.report.figures import GRID, INK, drawn, picture_bytes, shortened
from jitpm_milp.report.series import COLOURS, Placement, common_axis, labelled
from jitpm_milp.report.time_axis import label_dates
from jitpm_milp.report.wording import printable
from metaheur.indicators import Points, as_front

Front = Result | Points
"""A result, or rows of makespan and cost."""

_AS_IT_IS = Placement(Fraction(0), Fraction(1))
"""The place of plain pairs, which are taken to count as the axis does."""

_STAIRCASE = "_front"
"""The label of each front's line, by which a later call counts them. No legend shows it."""

_MARKERS = "os^Dv>"
"""The markers of the results in turn, which tell them apart in black and white."""


def plot_front(
    results: Any,
    path: FilePath | None = None,
    *,
    point: int | None = None,
    ax: Axes | None = None,
    notify: Notify | None = None,
) -> Figure:
    """Draw cost against makespan. Proven points are filled, others hollow; bounds are dashed.

    Parameters
    ----------
    results
        One result, or several to lay over each other: a list, or a dict by label. Several that
        have dates are placed by date, whatever their starts and units. In place of a result, any
        may be plain (makespan, cost) pairs, or a DataFrame with those two columns.
    path
        If given, the picture is saved there, as PNG, SVG or PDF by its ending.
    point
        The number (from 1) of a point of the first result to put a ring around.
    ax
        Matplotlib axes to draw on, in your own style. Each call takes the next colours, and adds to
        the legend. By default a new figure is made.
    notify
        Called with a notice if no installed font has some letter of a label.

    Returns
    -------
    matplotlib.figure.Figure
        The new figure, or that of `ax`.
    """
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be matplotlib's Axes, not {type(ax).__name__}")
    series = _series(results, _fronts_on(ax) if ax else 0)
    if not any(len(_pairs(front, _AS_IT_IS)) for _, front in series):
        raise InputError("the result has no schedule")
    first = series[0][1]
    number = None if point is None else _point_number(first, point)
    if ax is None:
        texts = [label for label, _ in series] + [r.instance.currency for r in _results(series)]
        return drawn(lambda axes: draw_front(axes, series, number), (6.0, 3.8), path, texts, notify)
    ending = "" if path is None else picture_format(path)
    draw_front(ax, series, number, isinstance(results, Mapping))
    figure: Any = ax.figure
    figure = figure.figure  # the whole one, if the axes are in a subfigure
    if path is not None:
        write_atomically(path, picture_bytes(figure, ending))
    return cast(Figure, figure)


def _fronts_on(axes: Axes) -> int:
    return sum(line.get_label() == _STAIRCASE for line in axes.lines)


def _series(given: Any, earlier: int) -> list[tuple[str, Front]]:
    """Each front under its label. Those without one are numbered on from the `earlier` ones."""
    if isinstance(given, Mapping):
        fronts = {printable(str(label)): _front(front) for label, front in given.items()}
        return [*fronts.items()] or [*labelled(given)]
    several = isinstance(given, list | tuple) and all(map(_is_front, given))
    listed = [*map(_front, given)] if several else [_front(given)]
    if all(isinstance(front, Result) for front in listed):
        return [*labelled(cast(list[Result], listed))]
    return [(f"front {number}", front) for number, front in enumerate(listed, earlier + 1)]


def _is_front(item: Any) -> bool:
    """Whether an item of a list is a whole front, and not one of its pairs."""
    if isinstance(item, list | tuple):
        return not any(isinstance(part, Number | str) for part in item)
    return isinstance(item, Result) or getattr(item, "ndim", 0) == 2


def _front(given: Any) -> Front:
    if isinstance(given, Result):
        return given
    if {"makespan", "cost"} <= set(getattr(given, "columns", ())):
        given = given[["makespan", "cost"]]
    try:
        rows = given if hasattr(given, "ndim") else [*map(_pair, given)]
        pairs = np.array(rows, np.float64)
    except (TypeError, ValueError, OverflowError):
        pairs = np.full(1, np.nan)
    if pairs.size and (pairs.shape[1:] != (2,) or not np.isfinite(pairs).all()):
        raise InputError(
            "a result of solve or search is needed, or finite (makespan, cost) pairs, or a list or "
            f"dict of either, not {quoted(given)}"
        )
    return pairs.reshape(-1, 2)


def _pair(item: Any) -> Any:
    return (item.makespan, item.cost) if isinstance(item, Point | Schedule) else item


def _point_number(front: Front, point: int) -> int:
    if isinstance(front, Result):
        return point_number(front, point)
    if (number := whole_number(point, "point")) > len(front):
        raise InputError(f"point must be from 1 to {len(front)}, not {number}")
    return number


def _results(series: Sequence[tuple[str, Front]]) -> list[Result]:
    return [front for _, front in series if isinstance(front, Result)]


def _pairs(front: Front, placement: Placement) -> list[tuple[float, float]]:
    if isinstance(front, Result):
        return [(placement.at(point.makespan), float(point.cost)) for point in front.points]
    return [(makespan, cost) for makespan, cost in front.tolist()]


def draw_front(
    axes: Axes, series: Sequence[tuple[str, Front]], number: int | None, is_named: bool = False
) -> None:
    """Draw labelled fronts on `axes`, with a ring around the first one's point `number`.

    The legend has the label of a single front only if that `is_named` by the user.
    """
    results = _results(series)
    axis, placed = common_axis(results)
    placements = [placed.pop(0) if isinstance(front, Result) else _AS_IT_IS for _, front in series]
    earlier = _fronts_on(axes)
    keys = [*zip(*axes.get_legend_handles_labels(), strict=True)]
    for index, (label, front) in enumerate(series):
        has_label = is_named or len(series) > 1 or not isinstance(front, Result)
        for artist, text in _draw_result(axes, front, earlier + index, placements[index]):
            name = shortened(label, 40) * has_label
            keys.append((artist, ": ".join(filter(None, [name, text]))))
    if number is not None:
        place = _pairs(series[0][1], placements[0])[number - 1]
        keys.append((axes.plot(*place, "o", ms=12, mfc="none", mec=INK)[0], f"point {number}"))
    by_date = len(results) == len(series) > 1 and all(r.instance.calendar for r in results)
    if by_date and label_dates(axes, axis, 7):
        axes.set_xlabel("End of the last job")
    elif not axes.get_xlabel():
        axes.set_xlabel(f"Makespan ({axis.time_unit})" if axis else "Makespan")
    currencies = {printable(result.instance.currency) for result in results}
    currency = currencies.pop() if len(currencies) == 1 else ""
    if not axes.get_ylabel():
        axes.set_ylabel(f"Cost ({currency})" if currency else "Cost", parse_math=False)
    axes.grid(axis="y", color=GRID)
    for artist, text in keys:  # so that a later legend on these axes has them too
        artist.set_label(text)
    if keys[1:] or results or is_named:
        # One front leaves the upper right empty, but a later scenario may lie there.
        is_alone = len(series) == 1 and not earlier
        axes.legend(*zip(*keys, strict=True), loc="upper right" if is_alone else "best")


def _draw_result(
    axes: Axes, result: Front, index: int, placement: Placement
) -> Iterator[tuple[Any, str]]:
    """Draw the result with this index (from 0), and yield the entries of its legend."""
    colour = COLOURS[index % len(COLOURS)]
    marker = _MARKERS[index % len(_MARKERS)]
    if not (pairs := _pairs(result, placement)):
        return
    size = 5 if len(pairs) < 60 else 3  # many large markers would overlap
    style: dict[str, Any] = {"mec": colour, "ms": size, "mew": 0.9, "zorder": 3 - index / 100}
    steps = as_front(pairs)
    axes.step(*steps.T, where="post", color=colour, lw=1, alpha=0.7, label=_STAIRCASE)
    if not isinstance(result, Result):
        yield axes.plot(*zip(*pairs, strict=True), marker, mfc="white", **style)[0], ""
        return
    for proven, text in ((True, "proven"), (False, "not proven")):
        if own := [xy for xy, p in zip(pairs, result.points, strict=True) if p.proven == proven]:
            face = colour if proven else "white"
            yield axes.plot(*zip(*own, strict=True), marker, mfc=face, **style)[0], text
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
