"""How far a printed figure may be from the one that it stands for."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.scaling.ticks import TickUnits
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, Value

_LEAST_SIGNIFICANT = 6
"""As many digits as C, C++ and Python print by default."""


class Precision:
    """The precision of one column of figures, whose true values are multiples of `unit`.

    It is taken from the whole column, since programs drop trailing zeros: beside 12.35, a 12.4
    means 12.40.
    """

    def __init__(self, values: Iterable[Value | None], unit: Fraction) -> None:
        self._values = [value for value in values if value is not None]
        self.unit = unit

    def noise(self, value: Value) -> Fraction:
        """The largest error that floating-point sums and solvers are taken to leave on `value`."""
        number = Fraction(value)
        if number.denominator == self.unit.denominator == 1:
            return Fraction(0)
        # A solver's tolerance is a small part of a unit, and a float's grows with the figure.
        return max(min(self.unit, Fraction(1)) / 10**4, abs(number) / 10**13)

    def margin(self, value: Value) -> Fraction:
        """How far the true figure may be from `value`: its noise, or half of its last digit."""
        if isinstance(value, Fraction):
            return self.noise(value)
        finest, significant = self._digits
        place = max(finest, Decimal(value).adjusted() + 1 - significant) if significant else finest
        return max(self.noise(value), Fraction(10) ** place / 2)

    def is_exact(self, value: Value, actual: Fraction) -> bool:
        """Whether `value` differs from `actual` by no more than noise."""
        return abs(Fraction(value) - actual) <= self.noise(value)

    def snapped(self, value: Value) -> Fraction:
        """The multiple of `unit` that differs from `value` only by noise, else `value` itself."""
        nearest = round(Fraction(value) / self.unit) * self.unit
        return nearest if self.is_exact(value, nearest) else Fraction(value)

    def fits(self, value: Value, actual: Fraction) -> bool:
        """Whether `actual` could have been printed as `value`."""
        return abs(Fraction(value) - actual) <= self.margin(value)

    @cached_property
    def _digits(self) -> tuple[int, int]:
        """The finest decimal place, and the significant digits if those were what was limited."""
        texts = {str(value) for value in self._values if not isinstance(value, Fraction)}
        shapes = [Decimal(text).as_tuple() for text in texts]
        places = [int(shape.exponent) for shape in shapes]
        most = max((len(shape.digits) for shape in shapes), default=0)
        # 1.23E+04 is rounded, while 1e+05 is only a short way to write a round number.
        limited = most >= _LEAST_SIGNIFICANT or (most > 2 and max(places) > 0)
        return min([0, *places]), most if limited else 0


class Precisions(NamedTuple):
    """The precision of each kind of figure in a front."""

    makespan: Precision
    cost: Precision
    time: Precision
    job_cost: Precision

    @classmethod
    def of(cls, front: ClaimedFront, instance: Instance) -> "Precisions":
        """The precisions that the figures of `front` were printed with."""
        time_unit, cost_unit = TickUnits.of(instance)
        entries = front.entries
        return cls(
            Precision((claim.makespan for claim in front.claims), time_unit),
            Precision((claim.cost for claim in front.claims), cost_unit),
            Precision((time for e in entries for time in (e.start, e.end)), time_unit),
            Precision((entry.cost for entry in entries), cost_unit),
        )

    def snapped(self, claim: Claim) -> tuple[Fraction, Fraction]:
        """The figures of a point without a schedule, freed of floating-point noise."""
        return self.makespan.snapped(claim.makespan or 0), self.cost.snapped(claim.cost or 0)


def shown(value: Value) -> str:
    """A number as messages print it."""
    return show(Fraction(value))


def pair(makespan: Value, cost: Value) -> str:
    """A point as messages print it."""
    return f"(makespan {shown(makespan)}, cost {shown(cost)})"
