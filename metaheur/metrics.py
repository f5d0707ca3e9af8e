"""The paper's metrics of a front, in raw units. None of them needs, or reflects, the optimum.

The paper only names them; these are the forms usual in its literature. A metric that is undefined
is None, never 0 or infinity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from metaheur.indicators import Points, as_front


class Metrics(NamedTuple):
    """With c the distance of a point from the origin:

    Attributes
    ----------
    mid
        Mean ideal distance: the mean of c. Low is better.
    spread
        Maximum spread, or diversity: the diagonal of the bounding box. High is better.
    sns
        Spread of non-dominated solutions: the sample standard deviation of c. High is better.
    nps
        Number of Pareto solutions. High is better.
    ras
        Rate of achievement: the mean of (f1 - F)/F + (f2 - F)/F, F = min(f1, f2). Low is better.
    spacing
        Sample standard deviation of the Manhattan distance to the nearest point. Low is better.
    mocv
        Equation (13): MID over spread. Low is better.
    """

    mid: float | None
    spread: float | None
    sns: float | None
    nps: int
    ras: float | None
    spacing: float | None
    mocv: float | None


def metrics(points: ArrayLike) -> Metrics:
    """The metrics of the distinct non-dominated points among `points`."""
    front = as_front(points)
    if not len(front):
        return Metrics(None, None, None, 0, None, None, None)
    distances = np.hypot(*front.T)
    mid = float(distances.mean())
    if len(front) == 1:
        return Metrics(mid, None, None, 1, _ras(front), None, None)
    spread = float(np.hypot(*np.ptp(front, axis=0)))
    sns = float(distances.std(ddof=1))
    return Metrics(mid, spread, sns, len(front), _ras(front), _spacing(front), mid / spread)


def _ras(front: Points) -> float | None:
    least = front.min(axis=1, keepdims=True)
    return float(((front - least) / least).sum(axis=1).mean()) if least.min() > 0 else None


def _spacing(front: Points) -> float:
    # On a front of two objectives the nearest point is a neighbour.
    gaps = np.abs(np.diff(front, axis=0)).sum(axis=1)
    nearest = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
    return float(nearest.std(ddof=1))
