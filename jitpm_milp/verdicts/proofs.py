"""What a reference claims to have proven, as a lower bound on the cost at each makespan.

A `Bound` (M, c) says that no schedule that ends by M costs less than c. So the bound at a makespan
m is the largest c among the bounds with M >= m. A point (M, c) is on the front if the bound at M is
at least c, and the bound one tick earlier is above c.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound
from jitpm_milp.problem.scaling.ticks import TickUnits
from jitpm_milp.verdicts.claims import ClaimedFront, Value

Pair = tuple[Fraction, Fraction]
"""An exact makespan and cost, in the user's units."""

_FOREVER = 10**200
"""A makespan in ticks past any that the stated limits on digits and jobs allow."""


class ProvenBounds:
    """The least cost that is possible by each makespan, as far as `bounds` prove it.

    The bounds are in ticks, and questions and answers in the instance's units. The solver's
    `Staircase` will not do here, since data with many digits have makespans past 64 bits.
    """

    def __init__(self, units: TickUnits, bounds: Iterable[Bound] = ()) -> None:
        ordered = sorted(bounds)
        self._units = units
        self._makespans = [bound.makespan for bound in ordered]
        costs = accumulate((bound.cost for bound in reversed(ordered)), max, initial=-math.inf)
        self._costs = list(costs)[::-1]

    def __bool__(self) -> bool:
        return bool(self._makespans)

    def at(self, makespan: Fraction) -> Fraction | float:
        """The least cost by `makespan`: infinite if nothing ends by then, -inf if unknown."""
        cost = self._costs[bisect_left(self._makespans, makespan // self._units.time_unit)]
        return cost * self._units.cost_unit if isinstance(cost, int) else cost

    def rules_out(self, makespan: Fraction, cost: Fraction) -> bool:
        """Whether it is proven that no schedule has these figures."""
        return cost < self.at(makespan)

    def rules_out_all(self, makespan: Fraction | None) -> bool:
        """Whether it is proven that no schedule ends by `makespan`, or for None, at all."""
        latest = _FOREVER * self._units.time_unit if makespan is None else makespan
        return self.at(latest) == math.inf

    def proves(self, makespan: Fraction, cost: Fraction) -> bool:
        """Whether nothing can beat a schedule with these figures."""
        return self.at(makespan) >= cost and self.at(makespan - self._units.time_unit) > cost


def stated_bounds(front: ClaimedFront, points: Sequence[Pair], units: TickUnits) -> Iterator[Bound]:
    """The bounds, in ticks, that `front` claims. `points` are the exact figures of its points."""
    tick = units.time_unit
    unit = units.cost_unit
    in_ticks = [(m // tick, math.ceil(c / unit)) for m, c in points]
    for claim, (makespan, cost) in zip(front.claims, in_ticks, strict=True):
        if claim.proven:
            yield from (Bound(makespan, cost), Bound(makespan - 1, cost + 1))
        if claim.lower_bound is not None:
            yield Bound(makespan, _ceiling(claim.lower_bound, unit))
    end = _FOREVER if front.max_makespan is None else Fraction(front.max_makespan) // tick
    if front.status == ("complete" if points else "infeasible"):
        yield from _under(in_ticks, end)
    if front.steps:
        yield from _under([(_ceiling(m, tick), _ceiling(c, unit)) for m, c in front.steps], end)


def _under(steps: Sequence[tuple[int, int]], end: int) -> Iterator[Bound]:
    """The bounds that hold if one of `steps` matches or beats each schedule that ends by `end`."""
    least = INFEASIBLE_COST
    for makespan, cost in sorted(steps):
        yield Bound(min(makespan - 1, end), least)
        least = min(least, cost)
    yield Bound(end, least)


def _ceiling(value: Value, unit: Fraction) -> int:
    """A lower bound in whole units, allowing for the float that it was stored as."""
    number = Fraction(value)
    slack = 0 if isinstance(value, int) else abs(number) / 2**51
    return math.ceil((number - slack) / unit)
