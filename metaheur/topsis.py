"""TOPSIS: ranks alternatives by their closeness to an ideal one. Equations (15) to (17)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Ranking(NamedTuple):
    """One row or entry an alternative.

    Attributes
    ----------
    weighted
        The normalised, weighted decision matrix.
    to_best, to_worst
        Distances from the positive and the negative ideal.
    closeness
        From 0 to 1; higher is better. NaN if the criteria tell no two alternatives apart.
    """

    weighted: NDArray[np.float64]
    to_best: NDArray[np.float64]
    to_worst: NDArray[np.float64]
    closeness: NDArray[np.float64]


def topsis(matrix: ArrayLike, maximise: ArrayLike, weights: ArrayLike | None = None) -> Ranking:
    """Rank the rows of `matrix`. `maximise` and `weights` (equal by default) go by column.

    A column that is undefined (NaN) for some alternative cannot compare them, and is left out.
    """
    values = np.asarray(matrix, np.float64)
    shares = _shares(weights, values.shape[1])
    norms = np.linalg.norm(values, axis=0)
    weighted = shares * values / np.where(norms == 0, 1, norms)
    highest, lowest = weighted.max(axis=0), weighted.min(axis=0)
    to_best = _distances(weighted, np.where(maximise, highest, lowest))
    to_worst = _distances(weighted, np.where(maximise, lowest, highest))
    total = to_best + to_worst
    return Ranking(weighted, to_best, to_worst, to_worst / np.where(total > 0, total, np.nan))


def _distances(rows: NDArray[np.float64], ideal: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.sqrt(np.nansum(np.square(rows - ideal), axis=1)))


def _shares(weights: ArrayLike | None, criteria: int) -> NDArray[np.float64]:
    given = np.ones(criteria) if weights is None else np.asarray(weights, np.float64)
    if given.shape != (criteria,) or not np.isfinite(given).all() or given.min() < 0:
        raise ValueError(f"the weights must be {criteria} finite numbers of 0 or more")
    if not given.any():
        raise ValueError("at least one weight must be above 0")
    scaled = given / given.max()  # their sum could overflow
    return np.asarray(scaled / scaled.sum())
