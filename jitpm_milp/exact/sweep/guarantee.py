"""How much of the true front's hypervolume a set of points is proven to reach."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.scaling.ticks import Ticks

Pairs = Sequence[tuple[int, int]]
"""(makespan, cost) in ticks, rising in makespan and falling in cost."""


class Guarantee(NamedTuple):
    """The share, rounded down, and the corner in the user's units at which it holds."""

    ratio: float
    corner: tuple[float, float]


def steps_of(floor: Staircase, latest_end: int) -> list[tuple[int, int]]:
    """The corners of a falling staircase; none if it has no bottom."""
    pieces = [piece for piece in floor.pieces(0, latest_end) if piece[2] < math.inf]
    if not pieces or pieces[-1][2] == -math.inf:
        return []
    return [(first, int(cost)) for first, _, cost in pieces]


def guarantee_of(points: Pairs, steps: Pairs, ticks: Ticks) -> Guarantee | None:
    """The hypervolume of `points` over that of `steps`; None if either is empty.

    The true front lies above `steps`, so its hypervolume is at most theirs.
    """
    if not points or not steps:
        return None
    makespans, costs = zip(*points, *steps, strict=True)
    in_units = _beyond(makespans, ticks.time_unit), _beyond(costs, ticks.cost_unit)
    corner = Fraction(in_units[0]) / ticks.time_unit, Fraction(in_units[1]) / ticks.cost_unit
    share = _hypervolume(points, corner) / _hypervolume(steps, corner)
    return Guarantee(math.floor(share * 10**9) / 10**9, in_units)


def _beyond(values: Sequence[int], unit: Fraction) -> float:
    """A tenth of the range past the worst value; without a range, of the value or of 1.

    It is the float that the result reports, in the user's units, and always past the worst value.
    """
    worst, best = max(values) * unit, min(values) * unit
    corner = float(worst + (worst - best or max(abs(worst), Fraction(1))) / 10)
    return corner if corner > worst else math.nextafter(corner, math.inf)


def _hypervolume(pairs: Pairs, corner: tuple[Fraction, Fraction]) -> Fraction:
    under = sum((right - left) * cost for (left, cost), (right, _) in pairwise(pairs))
    last_makespan, last_cost = pairs[-1]
    return (corner[0] - pairs[0][0]) * corner[1] - under - (corner[0] - last_makespan) * last_cost
