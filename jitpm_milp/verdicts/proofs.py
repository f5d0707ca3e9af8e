"""What a reference says is proven, as a floor under the cost at each makespan. All in ticks."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.verdicts.claims import Front, Value

Pair = tuple[Fraction, Fraction]
"""An exact makespan and cost, in the user's units."""

_FOREVER = 10**200


class Floor:
    """The least cost that is possible by each makespan, as far as `bounds` prove it."""

    def __init__(self, ticks: Ticks, bounds: Iterable[Bound] = ()) -> None:
        ordered = sorted(bounds)
        self._ticks, self._makespans = ticks, [bound.makespan for bound in ordered]
        costs = accumulate((bound.cost for bound in reversed(ordered)), max, initial=-math.inf)
        self._costs = list(costs)[::-1]

    def __bool__(self) -> bool:
        return bool(self._makespans)

    def at(self, makespan: Fraction) -> Fraction | float:
        """In the user's units: infinite if nothing ends by then, minus infinity if unknown."""
        cost = self._costs[bisect_left(self._makespans, makespan // self._ticks.time_unit)]
        return cost * self._ticks.cost_unit if isinstance(cost, int) else cost

    def rules_out(self, makespan: Fraction, cost: Fraction) -> bool:
        return cost < self.at(makespan)

    def proves(self, makespan: Fraction, cost: Fraction) -> bool:
        """Whether nothing can beat a schedule with these figures."""
        return self.at(makespan) >= cost and self.at(makespan - self._ticks.time_unit) > cost


def stated_bounds(front: Front, points: Sequence[Pair], ticks: Ticks) -> Iterator[Bound]:
    """The proofs that `front` claims; `points` are the exact figures of its claims."""
    in_ticks = [(m // ticks.time_unit, math.ceil(c / ticks.cost_unit)) for m, c in points]
    for claim, (makespan, cost) in zip(front.claims, in_ticks, strict=True):
        if claim.proven:
            yield from (Bound(makespan, cost), Bound(makespan - 1, cost + 1))
        if claim.lower_bound is not None:
            yield Bound(makespan, _at_least(claim.lower_bound, ticks.cost_unit))
    cap = front.max_makespan
    end = _FOREVER if cap is None else Fraction(cap) // ticks.time_unit
    if front.status == ("complete" if points else "infeasible"):
        yield from _under(in_ticks, end)
    if front.steps:
        units = (ticks.time_unit, ticks.cost_unit)
        yield from _under(
            [(_at_least(m, units[0]), _at_least(c, units[1])) for m, c in front.steps], end
        )


def _under(steps: Sequence[tuple[int, int]], end: int) -> Iterator[Bound]:
    """Up to `end`, one of the steps matches or beats each schedule."""
    least = INFEASIBLE_COST
    for makespan, cost in sorted(steps):
        yield Bound(min(makespan - 1, end), least)
        least = min(least, cost)
    yield Bound(end, least)


def _at_least(value: Value, unit: Fraction) -> int:
    """A lower bound in whole units, allowing for the float that it was stored as."""
    number = Fraction(value)
    slack = 0 if isinstance(value, int) else abs(number) / 2**51
    return math.ceil((number - slack) / unit)
