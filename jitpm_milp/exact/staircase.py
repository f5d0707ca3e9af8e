"""Step functions of the makespan: the best costs known, and the bounds under them."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.calendar.timeline import FOREVER as FOREVER

Level = int | float
"""A cost in ticks; a float only where it is infinite."""


class Gap(NamedTuple):
    """From makespan `first` to `last`, one staircase is at `low` and another at `high`."""

    first: int
    last: int
    low: Level
    high: Level

    @property
    def relative(self) -> float:
        """The gap as a share of `high`, and at most 1."""
        return (
            min(1.0, (self.high - self.low) / max(1, abs(self.high)))
            if self.high < math.inf
            else 1.0
        )


class Staircase:
    """A level for each whole makespan from 0."""

    def __init__(self, level: Level = math.inf) -> None:
        self._starts = [0]
        self._levels = [level]

    @classmethod
    def under(cls, steps: Iterable[tuple[int, Level]], level: Level = math.inf) -> "Staircase":
        """At each makespan, the least of `level` and the costs of the steps up to there."""
        staircase = cls(level)
        for makespan, cost in sorted(steps):
            staircase.lower_to(makespan, FOREVER, cost)
        return staircase

    def copy(self) -> "Staircase":
        """A staircase with the same levels, which can change by itself."""
        twin = Staircase()
        twin._starts, twin._levels = self._starts.copy(), self._levels.copy()
        return twin

    def at(self, makespan: int) -> Level:
        """The level at `makespan`."""
        return self._levels[bisect_right(self._starts, makespan) - 1]

    def pieces(self, first: int, last: int) -> Iterator[tuple[int, int, Level]]:
        """(first, last, level) for each flat piece between two makespans."""
        index = bisect_right(self._starts, first)
        while first <= last:
            following = self._starts[index] if index < len(self._starts) else FOREVER + 1
            yield first, min(last, following - 1), self._levels[index - 1]
            first, index = following, index + 1

    def gaps(self, above: "Staircase", first: int, last: int) -> list[Gap]:
        """Where, between two makespans, this staircase is lower than `above`."""
        return [
            Gap(start, end, low, high)
            for left, right, high in above.pieces(first, last)
            for start, end, low in self.pieces(left, right)
            if low < high
        ]

    def raise_to(self, first: int, last: int, level: Level) -> None:
        """Make the level at least `level` from makespan `first` to `last`."""
        self._merge(first, last, level, max)

    def lower_to(self, first: int, last: int, level: Level) -> None:
        """Make the level at most `level` from makespan `first` to `last`."""
        self._merge(first, last, level, min)

    def _merge(
        self, first: int, last: int, level: Level, choose: Callable[[Level, Level], Level]
    ) -> None:
        if first > last:
            return
        begin, end = bisect_right(self._starts, first - 1), bisect_right(self._starts, last + 1)
        steps = [(start, choose(old, level)) for start, _, old in self.pieces(first, last)]
        if last < FOREVER:
            steps.append((last + 1, self.at(last + 1)))
        before = [self._levels[begin - 1] if begin else None, *(new for _, new in steps)]
        changes = [step for step, old in zip(steps, before, strict=False) if step[1] != old]
        self._starts[begin:end] = [start for start, _ in changes]
        self._levels[begin:end] = [new for _, new in changes]


def tolerated(cost: Level, gap: Fraction) -> Level:
    """Pruning rule: the least bound from which `cost` is at most the share `gap` away.

    The share is of the smaller of their sizes, so it holds for either as the divisor.
    """
    if isinstance(cost, float):
        return cost
    return math.ceil(cost / (1 + gap) if cost > 0 else cost * (1 + gap))


def hidden_area(gaps: list[Gap], above: Staircase, right: int, top: Level) -> float:
    """The hypervolume that points at the bottom of `gaps` would add, up to the corner given."""
    area, low = 0.0, math.inf
    ends = [*(gap.first - 1 for gap in gaps[1:]), right]
    for gap, end in zip(gaps, ends, strict=False):
        low = min(low, gap.low)
        for first, last, high in above.pieces(gap.first, min(end, right)):
            if high <= low:
                break
            area += max(0, min(high, top) - low) * (last - first + 1)
    return area
