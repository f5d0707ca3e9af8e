"""How near a front is to a reference front. Points are (makespan, cost), both minimised."""

from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]


class Indicators(NamedTuple):
    """A front against a reference. What is undefined is None.

    Attributes
    ----------
    hypervolume_ratio
        Its hypervolume over the reference's, both from `corner_of(reference)`.
    found, reference_points
        How many of the reference's points it holds, and how many there are.
    igd_plus
        Mean distance from a reference point to the region that the front dominates, in raw units.
    epsilon
        The least shift on both objectives that makes it cover the reference, in raw units.
    """

    hypervolume_ratio: float | None
    found: int
    reference_points: int
    igd_plus: float | None
    epsilon: float | None

    @property
    def share_found(self) -> float | None:
        return self.found / self.reference_points if self.reference_points else None


def as_front(points: ArrayLike) -> Points:
    """The distinct points that none dominates, rising in the first objective."""
    pairs = _pairs(points)
    pairs = pairs[np.lexsort((pairs[:, 1], pairs[:, 0]))]
    least_before = np.minimum.accumulate(np.concatenate(([np.inf], pairs[:, 1])))[:-1]
    return pairs[pairs[:, 1] < least_before]


def corner_of(points: ArrayLike) -> tuple[float, float]:
    """A tenth of each range past the worst value. A range of 0 counts as max(|value|, 1)."""
    pairs = _pairs(points)
    worst = pairs.max(axis=0)
    ranges = np.ptp(pairs, axis=0)
    corner = worst + np.where(ranges > 0, ranges, np.maximum(np.abs(worst), 1)) / 10
    # Near 2**53 a tenth of a small range is lost in the sum.
    first, second = np.maximum(corner, np.nextafter(worst, np.inf))
    return float(first), float(second)


def hypervolume(points: ArrayLike, corner: tuple[float, float]) -> float:
    """The area that `points` dominate, up to `corner`."""
    front = as_front(points)
    return float(moocore.hypervolume(front, ref=corner)) if len(front) else 0.0


def hypervolume_ratio(
    points: ArrayLike, reference: ArrayLike, corner: tuple[float, float] | None = None
) -> float:
    """The share of the reference's hypervolume that `points` reach; above 1 if they beat it."""
    corner = corner or corner_of(as_front(reference))
    return hypervolume(points, corner) / hypervolume(reference, corner)


def indicators(points: ArrayLike, reference: ArrayLike) -> Indicators:
    """All the indicators of `points` against `reference`. Either may be empty."""
    front = as_front(points)
    best = as_front(reference)
    if not len(best):
        return Indicators(None, 0, 0, None, None)
    if not len(front):  # moocore would give an IGD+ of 0
        return Indicators(0.0, 0, len(best), None, None)
    found = set(map(tuple, _pairs(points).tolist())) & set(map(tuple, best.tolist()))
    return Indicators(
        hypervolume_ratio=hypervolume_ratio(front, best),
        found=len(found),
        reference_points=len(best),
        igd_plus=float(moocore.igd_plus(front, ref=best)),
        epsilon=float(moocore.epsilon_additive(front, ref=best)),
    )


def _pairs(points: ArrayLike) -> Points:
    return np.asarray(points, np.float64).reshape(-1, 2)
