"""Which pictures a comparison gets, and of which runs."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from jitpm_milp.study.comparison.design import Comparison
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.pages import plots
from jitpm_milp.study.pages.findings import TITLES
from jitpm_milp.study.pages.rendering import Picture, picture

MOST_FRONTS = 40

_MOST_SIZES = 8
_PANEL = (3.7, 2.7)


class ComparisonPlots:
    """The box plots, convergence curves and fronts of one comparison's measured runs."""

    def __init__(self, scores: Scores, comparison: Comparison) -> None:
        self._scores, self._budget = scores, comparison.budget
        self._runs = scores.runs.dropna(subset="hypervolume_ratio")
        self._runs = self._runs[self._runs["budget"] == comparison.name]
        styles, present = plots.styles_of(scores.runs), self._runs["entrant"].unique()
        self.styles = {variant: style for variant, style in styles.items() if variant in present}
        self.undrawn = max(0, self._runs["instance"].nunique() - MOST_FRONTS)

    def boxes(self) -> Iterator[Picture]:
        size = (5.4, 0.6 + 0.28 * len(self.styles))
        for name in ("hypervolume_ratio", "share_found"):
            draw = partial(plots.draw_boxes, self._runs, name, self.styles)
            yield picture(TITLES[name], draw, size)

    def curves(self) -> Iterator[Picture]:
        yield self._convergence("All instances", self._runs)
        if 1 < self._runs["jobs"].nunique() <= _MOST_SIZES:
            for jobs, runs in self._runs.groupby("jobs"):
                yield self._convergence(f"{jobs:,} jobs", runs)

    def fronts(self) -> Iterator[Picture]:
        for name, runs in [*self._runs.groupby("instance", sort=False)][:MOST_FRONTS]:
            reference = self._scores.references[name]
            groups = runs.groupby("entrant", sort=False)["hypervolume_ratio"]
            fronts = {variant: self._scores.fronts[_median(ratios)] for variant, ratios in groups}
            draw = partial(plots.draw_fronts, reference.points, fronts, self.styles)
            yield picture(f"{name}, {'proven' if reference.proven else 'best known'}", draw, _PANEL)

    def _convergence(self, caption: str, runs: pd.DataFrame) -> Picture:
        curves = {
            variant: np.append(
                self._scores.curves[own.index, :-1].mean(axis=0), own["hypervolume_ratio"].mean()
            )
            for variant, own in runs.groupby("entrant", sort=False)
        }
        return picture(
            caption, partial(plots.draw_curves, curves, self._budget, self.styles), _PANEL
        )


def _median(ratios: pd.Series) -> int:
    return int(ratios.sort_values(kind="stable").index[(len(ratios) - 1) // 2])
