"""Which part of the front a run has to prove: all of it, or a few points spread over it."""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import pairwise

import numpy as np

from jitpm_milp.exact.staircase import Staircase, tolerated
from jitpm_milp.exact.sweep.front_bounds import FrontBounds, is_proven

THINNED = (
    "Of the {found:,} points found, the result keeps {kept:,}: both ends, every proven one, and a "
    "choice of the others. To see a part of the front in more detail, set --max-makespan."
)


class WholeFront:
    """The target of proving every point of `front`, or of matching every schedule within `gap`."""

    def __init__(self, front: FrontBounds, gap: Fraction = Fraction(0)) -> None:
        self.front = front
        self.gap = gap
        self.is_cheapest_only = False

    def upper_bounds(self) -> Staircase:
        """The target is reached when it is proven that no schedule is cheaper than this."""
        if not self.gap:
            return self.front.upper
        return Staircase.under((end, tolerated(cost, self.gap)) for end, cost in self.front.points)

    @property
    def is_reached(self) -> bool:
        """Whether nothing is left to prove, so that tasks which are still running can be ended."""
        front = self.front
        return (
            not front.gaps(self.upper_bounds(), 1, front.latest_end)
            if self.gap
            else front.is_closed
        )

    def widen(self) -> bool:
        """Called when the target is reached. True if there is more to prove now."""
        return False

    def chosen(self, most_points: int) -> list[tuple[int, int]]:
        """The points of the result: all proven ones, both ends, and `most_points` others at most.

        Those that add the least hypervolume are left out, one by one. None is, if a gap has been
        reached, since that may take them all.
        """
        points = self.front.points
        if self.gap and self.is_reached:
            return points
        floor = self.front.floor()
        inner = np.array([not is_proven(floor, *point) for point in points[1:-1]], bool)
        while inner.sum() > most_points:
            widths, heights = np.diff(np.array(points, float), axis=0).T
            weakest = int(np.where(inner, -heights[:-1] * widths[1:], np.inf).argmin())
            del points[1 + weakest]
            inner = np.delete(inner, weakest)
        return points


class SomePoints(WholeFront):
    """Both ends first, then the cheapest schedules by evenly spaced makespans between them.

    Where two makespans give one point, others are tried in the widest stretches still unknown.
    The choice depends on proven points alone, so it is the same for any number of workers.
    """

    def __init__(self, front: FrontBounds, count: int, gap: Fraction = Fraction(0)) -> None:
        super().__init__(front, gap)
        self._count, self._epsilons = count, [front.latest_end]
        self.is_cheapest_only = count == 1

    def upper_bounds(self) -> Staircase:
        upper_bounds = Staircase(-math.inf)
        if not (points := self._targets()):
            return Staircase()
        if self._count > 1:
            upper_bounds.raise_to(0, self.front.points[0][0] - 1, math.inf)
        # To prove a point, rule out an equal cost sooner, and a lower cost up to its epsilon.
        for (makespan, cost), epsilon in points.items():
            if not self.gap:
                upper_bounds.raise_to(0, makespan - 1, cost + 1)
            upper_bounds.raise_to(0, epsilon, tolerated(cost, self.gap))
        return upper_bounds

    @property
    def is_reached(self) -> bool:
        return super().is_reached if self.is_cheapest_only else self.front.is_closed

    def widen(self) -> bool:
        targets = sorted(self._targets().items())
        stretches = [
            (after - before, known, after)
            for ((before, _), known), ((after, _), _) in pairwise(targets)
            if known < after - 1
        ]
        missing = self._count - len(targets)
        if missing <= 0 or not stretches:
            return False
        if len(self._epsilons) == 1:
            (width, _, last), *_ = stretches
            parts = min(missing + 1, width, 100_000)
            self._epsilons += [last - width + width * part // parts for part in range(1, parts)]
            return True
        for width, known, after in sorted(stretches, reverse=True)[:missing]:
            middle = after - (width + 1) // 2
            self._epsilons.append(middle if middle > known else after - 1)
        return True

    def chosen(self, most_points: int) -> list[tuple[int, int]]:
        """The targets; a run cut short fills up with what else it has found."""
        targets = self._targets()
        others = [point for point in self.front.points if point not in targets]
        count = min(len(others), self._count - len(targets))
        places = np.linspace(-1, len(others), count + 2)[1:-1].round().astype(int)
        return sorted({*targets, *(others[place] for place in places.tolist())})

    def _targets(self) -> dict[tuple[int, int], int]:
        """The points known to be cheapest by some chosen makespan, and the latest such."""
        points = self.front.points
        epsilons = [*self._epsilons, *([points[0][0]] if points and self._count > 1 else [])]
        places = ((bisect_right(points, (epsilon, math.inf)), epsilon) for epsilon in epsilons)
        return {points[place - 1]: epsilon for place, epsilon in sorted(places) if place}
