"""When the machine works: the one place that answers the solvers' questions about periods.

Times are whole ticks on the clock, and periods count from 0. A period consists of one *stretch* of
unbroken working time, or of several if jobs may pause. A *load* is an amount of working time,
counted from the start of a period; the clock is a rising function of it.

Code elsewhere must not assume that periods are equal or evenly spaced, unless it declares so with
`jitpm_milp.problem.data.assumptions`.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import itemgetter
from typing import Any

FOREVER = 2**62
"""Later than every time."""

Stretch = tuple[int, int]
"""The times at which a stretch of working time starts and ends."""


class Timeline(ABC):
    """The periods of a machine.

    Attributes
    ----------
    count
        The number of periods; `FOREVER` if they never end.
    longest
        The working time of the longest period.
    spacing
        The typical time from the start of one period to the start of the next. It is a scale for
        heuristic choices; use `start` to locate a period.
    """

    count: int
    longest: int
    spacing: int

    @abstractmethod
    def stretches(self, period: int) -> Sequence[Stretch]:
        """The working time of `period`, in order."""

    @abstractmethod
    def periods_before(self, time: int) -> int:
        """How many periods start before `time`. A job that ends at `time` is in the last one."""

    def start(self, period: int) -> int:
        """The time at which `period` starts; `FOREVER` if there is no such period."""
        return self.stretches(period)[0][0] if period < self.count else FOREVER

    def end(self, period: int) -> int:
        """The time at which `period` ends. Past the last period, the time at which that ends."""
        return self.stretches(min(period, self.count - 1))[-1][1]

    def length(self, period: int) -> int:
        """The working time in `period`."""
        return self.load_at(period, FOREVER)

    @abstractmethod
    def time_at(self, period: int, load: int) -> int:
        """The time at which `load` ticks of the working time of `period` have passed.

        A job that ends at this load ends then. One that starts there starts at `start_at`.
        """

    def start_at(self, period: int, load: int) -> int:
        """The first working moment after `load` ticks of the working time of `period`."""
        return self.time_at(period, load + 1) - 1

    @abstractmethod
    def load_at(self, period: int, time: int) -> int:
        """The working time of `period` that lies before `time`, from 0 to its length."""

    def part(self, periods: range) -> "ListedPeriods":
        """A timeline of these periods alone, on the same clock."""
        return ListedPeriods(map(self.stretches, periods))

    @abstractmethod
    def arrays(self, count: int) -> tuple[Any, ...]:
        """Up to `count` periods, as the fields of `metaheur.timeline.TimelineArrays`."""


@dataclass(frozen=True)
class EqualPeriods(Timeline):
    """The paper's machine: periods of the length `longest`, one every `spacing`, for ever."""

    longest: int
    spacing: int
    count: int = FOREVER

    def stretches(self, period: int) -> Sequence[Stretch]:
        return ((period * self.spacing, period * self.spacing + self.longest),)

    def length(self, period: int) -> int:
        return self.longest

    def time_at(self, period: int, load: int) -> int:
        return period * self.spacing + load

    def load_at(self, period: int, time: int) -> int:
        return max(0, min(self.longest, time - period * self.spacing))

    def periods_before(self, time: int) -> int:
        return max(0, -(-time // self.spacing))

    def arrays(self, count: int) -> tuple[Any, ...]:
        import numpy as np

        starts = np.arange(count) * self.spacing
        return starts, np.full(count, self.longest), np.arange(count + 1), starts, starts * 0


class ListedPeriods(Timeline):
    """Any finite number of periods, each given as its stretches."""

    def __init__(self, periods: Iterable[Sequence[Stretch]]) -> None:
        self._periods = list(periods)
        self._starts = [stretches[0][0] for stretches in self._periods]
        self._loads = [
            list(accumulate((end - start for start, end in stretches), initial=0))
            for stretches in self._periods
        ]
        self.count = len(self._periods)
        self.longest = max(map(self.length, range(self.count)))
        gaps = sorted(b - a for a, b in zip(self._starts, self._starts[1:], strict=False))
        self.spacing = gaps[len(gaps) // 2] if gaps else self.end(0) - self.start(0)

    def stretches(self, period: int) -> Sequence[Stretch]:
        return self._periods[period]

    def periods_before(self, time: int) -> int:
        return bisect_left(self._starts, time)

    def time_at(self, period: int, load: int) -> int:
        stretches, loads = self._periods[period], self._loads[period]
        stretch = bisect_left(loads, load, 1, len(stretches)) - 1
        return stretches[stretch][0] + load - loads[stretch]

    def load_at(self, period: int, time: int) -> int:
        stretches, loads = self._periods[period], self._loads[period]
        begun = bisect_left(stretches, time, key=itemgetter(0))
        return loads[begun] - max(0, stretches[begun - 1][1] - time) if begun else 0

    def arrays(self, count: int) -> tuple[Any, ...]:
        starts, lengths, firsts, *by_stretch = self._arrays
        return starts[:count], lengths[:count], firsts[: count + 1], *by_stretch

    @cached_property
    def _arrays(self) -> list[Any]:
        import numpy as np

        lists = (
            self._starts,
            [each[-1] for each in self._loads],
            list(accumulate(map(len, self._periods), initial=0)),
            [start for stretches in self._periods for start, _ in stretches],
            [load for each in self._loads for load in each[:-1]],
        )
        return [np.array(values, np.int64) for values in lists]
