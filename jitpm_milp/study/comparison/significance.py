"""Whether the variants really differ: Friedman's test, and Wilcoxon's for each pair."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from jitpm_milp.study.comparison.measures import MEASURES, MINIMISED
from jitpm_milp.study.comparison.summaries import blocks

_MOST_EXACT = 200
"""The most pairs for an exact Wilcoxon test, whose work grows with the cube of their number."""

_NOISE = 1e-12
"""Means that differ by less than this share of their size differ by rounding errors alone."""


def block_of(runs: pd.DataFrame) -> str:
    """What the tests pair on: instances, or seeds if there is only one instance."""
    return "instance" if runs["instance"].nunique() > 1 else "seed"


def significance(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The tables `friedman` and `wilcoxon`, for each budget and measure."""
    ranks = []
    pairs = []
    for budget, part in runs.groupby("budget", sort=False):
        for name in MEASURES:
            scores = blocks(part, name, block_of(runs)) * (-1 if name in MINIMISED else 1)
            if len(scores) and scores.shape[1] > 1:
                ranks += [(budget, name, *row) for row in _friedman(scores)]
                pairs += [(budget, name, *row) for row in _wilcoxon(scores)]
    return {
        "friedman": pd.DataFrame(
            ranks, columns=["budget", "measure", "entrant", "mean_rank", "blocks", "statistic", "p"]
        ),
        "wilcoxon": pd.DataFrame(
            pairs,
            columns=[
                "budget",
                "measure",
                "first",
                "second",
                "wins",
                "ties",
                "losses",
                "p",
                "p_holm",
            ],
        ),
    }


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """Holm's step-down correction for testing them all."""
    values = np.asarray(p_values, np.float64)
    order = np.argsort(values)
    adjusted = np.empty_like(values)
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.minimum(adjusted, 1)


def signed_rank_p(differences: ArrayLike) -> float:
    """The two-sided p-value of Wilcoxon's test, without the differences that are zero."""
    values = np.asarray(differences, np.float64)
    values = values[values != 0]
    if len(values) > _MOST_EXACT:
        return float(stats.wilcoxon(values).pvalue)
    # With tied ranks SciPy approximates, or tries every sign in turn. Counting is exact and quick.
    ranks = (2 * stats.rankdata(np.abs(values))).astype(int)
    chances = np.zeros(ranks.sum() + 1)
    chances[0] = 1
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    smaller = min(ranks[values > 0].sum(), ranks[values < 0].sum())
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))


def _tied(values: ArrayLike, tolerance: float) -> NDArray[np.float64]:
    """`values`, with sizes that lie within `tolerance` of each other or of 0 made equal."""
    sizes = np.append(0, np.abs(values))
    order = np.argsort(sizes, kind="stable")
    starts_group = np.diff(sizes[order], prepend=-np.inf) > tolerance
    sizes[order] = sizes[order][starts_group][np.cumsum(starts_group) - 1]
    return np.asarray(np.sign(values) * sizes[1:])


def _friedman(scores: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """The test needs three variants, two blocks, and some difference."""
    rows = [_tied(row, _NOISE * np.abs(row).max()) for row in scores.to_numpy()]
    scores = pd.DataFrame(rows, columns=scores.columns)
    test = (np.nan, np.nan)
    if scores.shape[1] > 2 and len(scores) > 1 and (scores.nunique(axis=1) > 1).any():
        test = tuple(stats.friedmanchisquare(*scores.to_numpy().T))
    for variant, rank in scores.rank(axis=1, ascending=False).mean().items():
        yield variant, rank, len(scores), *test


def _wilcoxon(scores: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    gaps = {
        (a, b): _tied(
            (scores[a] - scores[b]).to_numpy(), _NOISE * scores[[a, b]].abs().max(axis=None)
        )
        for a, b in combinations(scores, 2)
    }
    p_values = [signed_rank_p(gap) for gap in gaps.values()]
    for (pair, gap), p, adjusted in zip(gaps.items(), p_values, holm(p_values), strict=True):
        yield *pair, (gap > 0).sum(), (gap == 0).sum(), (gap < 0).sum(), p, adjusted
