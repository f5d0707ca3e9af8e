"""The pictures of a comparison. Colour tells the algorithm; next-fit is hollow and dashed."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from jitpm_milp.report.figures import INK, shortened
from jitpm_milp.report.wording import printable
from jitpm_milp.study.comparison.measures import MEASURES
from jitpm_milp.study.comparison.scoring import SHARES, Scores
from jitpm_milp.study.comparison.stored import StoredBudget
from jitpm_milp.study.pages.rendering import Gallery, Picture, gridded_axes
from jitpm_milp.study.runs.variants import RunBudget

_MOST_FRONTS = 40
"""The most instances whose fronts are drawn, which keeps the page small."""

_MOST_SIZES = 8
"""The most numbers of jobs that each get convergence curves of their own."""

_PANEL = (3.7, 2.7)
"""The inches of a picture of which three stand side by side."""

_COLOURS = ("#0072b2", "#cc79a7", "#d55e00", "#009e73", "#e69f00", "#56b4e9", "#7a6a00", "#666666")
"""After Okabe and Ito's colours, which stay apart for colour-blind readers."""

_MARKERS = {"o": "●○", "s": "■□", "^": "▲△", "D": "◆◇", "v": "▼▽"}
"""Matplotlib's markers, and the filled and hollow signs that stand for them in a legend."""


class Style(NamedTuple):
    """How a variant is drawn: its colour, its marker and that one's filling, and its sign."""

    colour: str
    marker: str
    face: str
    sign: str


class ComparisonPlots:
    """The box plots, convergence curves and fronts of one comparison's measured runs."""

    def __init__(
        self, scores: Scores, budget: RunBudget | StoredBudget, gallery: Gallery, footnote: str
    ) -> None:
        self._gallery = gallery
        self._footnote = footnote
        self._references = scores.references
        self._budget = budget
        measured = scores.runs.dropna(subset="hypervolume_ratio")
        self._runs = measured[measured["budget"] == budget.name]
        self.undrawn = max(0, self._runs["instance"].nunique() - _MOST_FRONTS)
        self.has_curves = isinstance(budget, RunBudget) and self._runs["file"].notna().any()
        # An algorithm looks the same in both comparisons.
        algorithms = list(scores.runs["algorithm"].unique())
        self.styles = {}
        for run in scores.runs.drop_duplicates("entrant").itertuples():
            if run.entrant in self._runs["entrant"].values:
                place = algorithms.index(run.algorithm)
                colour = _COLOURS[place % len(_COLOURS)]
                marker = [*_MARKERS][place % len(_MARKERS)]
                hollow = run.decoder == "next-fit"
                face = "none" if hollow else colour
                self.styles[run.entrant] = Style(colour, marker, face, _MARKERS[marker][hollow])

    def boxes(self) -> Iterator[Picture]:
        """For two measures, a box for each variant over all its runs."""
        for measure in ("hypervolume_ratio", "share_found"):
            axes = gridded_axes(5.4, 0.8 + 0.28 * len(self.styles))
            groups = dict(tuple(self._runs.groupby("entrant", sort=False)[measure]))
            parts = axes.boxplot(
                list(groups.values()),
                orientation="horizontal",
                tick_labels=[*map(_label, groups)],
                widths=0.6,
                patch_artist=True,
                medianprops={"color": INK},
                flierprops={"markersize": 2.5, "markeredgewidth": 0.5},
            )
            for box, variant in zip(parts["boxes"], groups, strict=True):
                style = self.styles[variant]
                box.set(facecolor=style.face, edgecolor=style.colour, lw=1.3)
            axes.invert_yaxis()
            axes.grid(visible=False, axis="y")
            axes.set_xlabel(MEASURES[measure])
            yield self._picture(("box", measure.replace("_", "-")), MEASURES[measure], axes, {})

    def curves(self) -> Iterator[Picture]:
        """The convergence on all instances, and on those of each size."""
        yield self._convergence("all", "All instances", self._runs)
        if 1 < self._runs["jobs"].nunique() <= _MOST_SIZES:
            for jobs, runs in self._runs.groupby("jobs"):
                yield self._convergence(f"{jobs}-jobs", f"{jobs:,} jobs", runs)

    def fronts(self) -> Iterator[Picture]:
        """For each instance, each variant's median run by hypervolume, over the reference."""
        for name, runs in [*self._runs.groupby("instance", sort=False)][:_MOST_FRONTS]:
            axes = gridded_axes(*_PANEL)
            keys = {}
            for variant, own in runs.groupby("entrant", sort=False):
                fronts = own.sort_values("hypervolume_ratio", kind="stable")["front"]
                points = np.reshape(fronts.iloc[(len(own) - 1) // 2], (-1, 2)).astype(float)
                style = self.styles[variant]
                look: dict[str, Any] = {"mec": style.colour, "mfc": style.face, "ms": 3, "mew": 0.7}
                (keys[variant],) = axes.plot(*points.T, style.marker, **look)
            reference = self._references[name]
            marker = "+" * (len(reference.points) == 1)
            kind = "proven" if reference.proven else "best known"
            steps = axes.step(*reference.points.T, where="post", color=INK, lw=1, marker=marker)
            keys[f"{kind} front"] = steps[0]
            axes.set(xlabel="Makespan", ylabel="Cost")
            axes.locator_params(nbins=5)
            yield self._picture(("front", name), f"{name}, {kind}", axes, keys)

    def _picture(
        self, name: tuple[str, str], caption: str, axes: Axes, keys: dict[str, Any]
    ) -> Picture:
        legend = {_label(variant): artist for variant, artist in keys.items()}
        return self._gallery.picture(
            (self._budget.name, *name), caption, axes, legend, self._footnote
        )

    def _convergence(self, name: str, caption: str, runs: pd.DataFrame) -> Picture:
        """A variant that kept no history has its last point alone."""
        axes = gridded_axes(*_PANEL)
        seconds = self._budget.time_limit
        total = seconds or self._budget.evaluations or 1
        keys = {}
        for variant, own in runs.groupby("entrant", sort=False):
            curve = np.mean([*own["curve"]], axis=0)
            curve[-1] = own["hypervolume_ratio"].mean()
            style = self.styles[variant]
            line = "--" if style.face == "none" else "-"
            look: dict[str, Any] = {
                "marker": style.marker,
                "mfc": style.face,
                "ms": 4,
                "markevery": [-1],
            }
            (keys[variant],) = axes.plot(
                SHARES * total, curve, ls=line, color=style.colour, lw=1.3, **look
            )
        axes.set(xlabel="Seconds" if seconds else "Evaluations", xlim=(0, total * 1.03))
        axes.set(ylabel="Hypervolume ratio", ylim=(-0.02, 1.03))
        axes.locator_params(nbins=5)
        return self._picture(("convergence", name), caption, axes, keys)


def _label(variant: str) -> str:
    """A variant's name, short enough for a picture. Its end, and so its mark, stays."""
    return shortened(printable(variant), 24)
