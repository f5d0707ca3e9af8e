"""Non-dominated sorting and crowding distance (Deb et al. 2002), for two objectives.

Front 0 holds the points that none dominates, front 1 those that only front 0 dominates, and so on.
A point's crowding distance sums, over both objectives, the gap between its two neighbours in its
front over the front's extent. It is infinite at the ends of a front.
"""

from typing import NamedTuple

import numpy as np

from metaheur.jit import Floats, Ints, kernel


class Ranks(NamedTuple):
    """Each individual's front (0 is the best) and its crowding distance within that front."""

    fronts: Ints
    crowding: Floats

    def best_first(self) -> Ints:
        """The crowded-comparison order: by front, then the less crowded first."""
        return np.lexsort((-self.crowding, self.fronts))

    def take(self, rows: Ints) -> "Ranks":
        """The ranks of the individuals in these rows."""
        return Ranks(self.fronts[rows], self.crowding[rows])


def rank(points: Ints) -> Ranks:
    """The ranks of N rows of (makespan, cost), in O(N log N)."""
    order = np.lexsort((points[:, 1], points[:, 0]))
    fronts = np.empty(len(points), np.int64)
    crowding = np.empty(len(points))
    _sort_into_fronts(points, order, np.empty_like(order), fronts)
    _measure_crowding(points, order[np.argsort(fronts[order], kind="stable")], fronts, crowding)
    return Ranks(fronts, crowding)


def non_dominated(points: Ints) -> Ints:
    """The rows that no other beats, rising in makespan. Of equal rows, the first."""
    order = np.lexsort((points[:, 1], points[:, 0]))
    costs = points[order, 1]
    keep = np.ones(len(order), bool)
    keep[1:] = costs[1:] < np.minimum.accumulate(costs)[:-1]
    return order[keep]


@kernel
def _sort_into_fronts(points: Ints, order: Ints, latest: Ints, fronts: Ints) -> None:
    """In sorted order, a front dominates a point just when its latest member does."""
    count = 0
    for row in order:
        low, high = 0, count
        while low < high:
            middle = (low + high) // 2
            makespan, cost = points[latest[middle], 0], points[latest[middle], 1]
            if cost < points[row, 1] or (cost == points[row, 1] and makespan < points[row, 0]):
                low = middle + 1
            else:
                high = middle
        fronts[row] = low
        latest[low] = row
        count = max(count, low + 1)


@kernel
def _measure_crowding(points: Ints, order: Ints, fronts: Ints, crowding: Floats) -> None:
    """`order` runs along each front in turn, which sorts it on both objectives at once."""
    first = 0
    while first < len(order):
        last = first
        while last + 1 < len(order) and fronts[order[last + 1]] == fronts[order[first]]:
            last += 1
        crowding[order[first]] = crowding[order[last]] = np.inf
        for place in range(first + 1, last):
            distance = 0.0
            for axis in range(2):
                extent = points[order[last], axis] - points[order[first], axis]
                gap = points[order[place + 1], axis] - points[order[place - 1], axis]
                distance += gap / extent if extent else 0.0
            crowding[order[place]] = distance
        first = last + 1
