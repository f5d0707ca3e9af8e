"""Costs as people read them. Files for programs keep the exact figures."""

import math
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.numbers import Number

MOST_PLACES = 9
"""The most decimal places of a cost, well within the digits that a float holds."""


class CostFormat(NamedTuple):
    """The currency as it stands before an amount, such as '€' or 'CHF ', and the decimal places."""

    prefix: str
    places: int

    @classmethod
    def of(cls, result: Result) -> "CostFormat":
        """No places where the data are whole, and two for other money.

        Costs without a currency get as many places, from two, as tell the points apart.
        """
        instance = result.instance
        currency = "".join(filter(str.isprintable, instance.currency)).strip()
        prefix = currency + " " * currency[-1:].isalpha()
        if instance.whole.time_scale == instance.whole.weight_scale == 1:
            return cls(prefix, 0)
        costs = {0, *(point.cost for point in result.points)}
        places = 2
        while not currency and places < MOST_PLACES:
            if len({round(cost, places) for cost in costs}) == len(costs):
                break
            places += 1
        return cls(prefix, places)

    def rounded(self, cost: Number) -> Fraction:
        """`cost` to the nearest of its places, with halves away from 0, as in accounts."""
        size = math.floor(abs(_exact(cost)) * 10**self.places + Fraction(1, 2))
        return Fraction(-size if cost < 0 else size, 10**self.places)

    def text(self, cost: Number) -> str:
        """As in '€1,234.50'. Without a currency, decimals end without zeros."""
        rounded = self.rounded(cost)
        whole, rest = divmod(int(abs(rounded) * 10**self.places), 10**self.places)
        decimals = f".{rest:0{self.places}}" if self.places else ""
        shown = decimals if self.prefix else decimals.rstrip("0").rstrip(".")
        return f"{'-' * (rounded < 0)}{self.prefix}{whole:,}{shown}"

    def bound_text(self, bound: Number) -> str:
        """A lower bound, rounded down so that it stays one."""
        return self.text(Fraction(math.floor(_exact(bound) * 10**self.places), 10**self.places))


def _exact(cost: Number) -> Fraction:
    # Unlike data, a cost may have any number of digits.
    return Fraction(str(cost))
