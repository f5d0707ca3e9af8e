"""The pictures of a comparison. Colour tells the algorithm; next-fit is hollow and dashed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jitpm_milp.report.figures import INK, shortened
from jitpm_milp.report.wording import printable
from jitpm_milp.study.comparison.scoring import SHARES
from jitpm_milp.study.runs.records import Pairs
from jitpm_milp.study.runs.variants import RunBudget
from metaheur.indicators import Points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#cc79a7", "#d55e00", "#009e73", "#e69f00", "#56b4e9", "#7a6a00", "#666666")
_MARKERS = {"o": "●○", "s": "■□", "^": "▲△", "D": "◆◇", "v": "▼▽"}


class Style(NamedTuple):
    colour: str
    marker: str
    hollow: bool

    @property
    def face(self) -> str:
        return "none" if self.hollow else self.colour

    @property
    def sign(self) -> str:
        return _MARKERS[self.marker][self.hollow]


Styles = Mapping[str, Style]


def styles_of(runs: pd.DataFrame) -> dict[str, Style]:
    places = {name: place for place, name in enumerate(runs["algorithm"].unique())}
    return {
        row.entrant: Style(
            _COLOURS[places[row.algorithm] % len(_COLOURS)],
            [*_MARKERS][places[row.algorithm] % len(_MARKERS)],
            row.decoder == "next-fit",
        )
        for row in runs.drop_duplicates("entrant").itertuples()
    }


def draw_fronts(
    reference: Points, fronts: Mapping[str, Pairs], styles: Styles, axes: "Axes"
) -> None:
    for variant, front in fronts.items():
        style, points = styles[variant], np.array(front, np.float64).reshape(-1, 2)
        axes.plot(*points.T, style.marker, mec=style.colour, mfc=style.face, ms=3, mew=0.7)
    axes.step(*reference.T, where="post", color=INK, lw=1, marker="+" * (len(reference) == 1))
    axes.set(xlabel="Makespan", ylabel="Cost")
    axes.locator_params(nbins=5)


def draw_boxes(runs: pd.DataFrame, measure: str, styles: Styles, axes: "Axes") -> None:
    groups = dict(tuple(runs.dropna(subset=measure).groupby("entrant", sort=False)[measure]))
    parts = axes.boxplot(
        list(groups.values()),
        orientation="horizontal",
        tick_labels=[shortened(printable(variant), 24) for variant in groups],
        widths=0.6,
        patch_artist=True,
        medianprops={"color": INK},
        flierprops={"markersize": 2.5, "markeredgewidth": 0.5},
    )
    for box, variant in zip(parts["boxes"], groups, strict=True):
        box.set(facecolor=styles[variant].face, edgecolor=styles[variant].colour, lw=1.3)
    axes.invert_yaxis()
    axes.grid(visible=False, axis="y")


def draw_curves(
    curves: Mapping[str, NDArray[np.float64]], budget: RunBudget, styles: Styles, axes: "Axes"
) -> None:
    """A variant that kept no history has its last point alone."""
    total = budget.time_limit or budget.evaluations or 1
    for variant, curve in curves.items():
        style = styles[variant]
        line = "--" if style.hollow else "-"
        axes.plot(SHARES * total, curve, ls=line, color=style.colour, lw=1.3)
        axes.plot(total, curve[-1], style.marker, mec=style.colour, mfc=style.face, ms=4)
    axes.set(xlabel="Seconds" if budget.time_limit else "Evaluations", ylim=(-0.02, 1.03))
    axes.set(ylabel="Hypervolume ratio", xlim=(0, total * 1.03))
    axes.locator_params(nbins=5)
