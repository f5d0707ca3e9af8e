"""Taguchi's method: three-level orthogonal arrays, and signal-to-noise ratios."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

LEVELS = 3

# Each column is a sum of the base columns modulo 3. This order gives Taguchi's own tables.
_COLUMNS = (
    (1, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0),
    (0, 0, 1), (1, 0, 1), (2, 0, 1), (0, 1, 1), (1, 1, 1), (2, 1, 1),
    (0, 2, 1), (1, 2, 1), (2, 2, 1),
)  # fmt: skip


class Analysis(NamedTuple):
    """What an experiment shows.

    Attributes
    ----------
    ratios
        [row]: its S/N ratio, in decibels.
    means
        [factor, level]: the mean S/N ratio of the rows with that level.
    best
        [factor]: the level with the highest mean.
    predicted
        The S/N ratio of the best levels together, if the factors' effects simply add.
    """

    ratios: NDArray[np.float64]
    means: NDArray[np.float64]
    best: NDArray[np.int64]
    predicted: float


def orthogonal_array(factors: int) -> NDArray[np.int64]:
    """[row, factor]: a level from 0 to 2. L9 for up to 4 factors, L27 for up to 13."""
    if not 1 <= factors <= len(_COLUMNS):
        raise ValueError(f"an array holds from 1 to {len(_COLUMNS)} factors, not {factors}")
    bases = 2 if factors <= 4 else 3
    rows = np.array(list(itertools.product(range(LEVELS), repeat=bases)), np.int64)
    return np.asarray(rows @ np.array(_COLUMNS)[:factors, :bases].T % LEVELS)


def signal_to_noise(responses: ArrayLike) -> NDArray[np.float64]:
    """Equation (14), smaller is better, over the last axis. A higher ratio is better."""
    squares = np.square(np.asarray(responses, np.float64))
    return np.asarray(-10 * np.log10(squares.mean(axis=-1)))


def fill_undefined(responses: ArrayLike) -> NDArray[np.float64]:
    """Give each NaN the worst response seen. Raises ValueError if none is defined."""
    values = np.asarray(responses, np.float64)
    if np.isnan(values).all():
        raise ValueError("no response is defined")
    return np.where(np.isnan(values), np.nanmax(values), values)


def analyse(array: NDArray[np.int64], ratios: ArrayLike) -> Analysis:
    """The main effects, from the S/N ratio of each row of `array`."""
    values = np.asarray(ratios, np.float64)
    means = np.array([[values[c == level].mean() for level in range(LEVELS)] for c in array.T])
    gains = means.max(axis=1) - values.mean()
    return Analysis(values, means, means.argmax(axis=1), float(values.mean() + gains.sum()))
