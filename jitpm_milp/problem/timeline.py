"""When the machine works: the one place that answers questions about periods.

Times are whole ticks on the clock, and periods count from 0. A *load* is an amount of working time,
counted from the start of a period. Code elsewhere must not assume that periods are equal or evenly
spaced, unless it declares so with `jitpm_milp.problem.assumptions`.
"""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Timeline:
    """Periods of working time, each followed by maintenance.

    Attributes
    ----------
    longest
        The working time of the longest period.
    spacing
        The typical time from the start of one period to the start of the next. It is a scale for
        heuristic choices; use `start` to locate a period.
    """

    longest: int
    spacing: int

    def start(self, period: int) -> int:
        """The time at which `period` starts."""
        return period * self.spacing

    def length(self, period: int) -> int:
        """The working time in `period`."""
        return self.longest

    def end(self, period: int) -> int:
        """The time at which `period` ends."""
        return self.time_at(period, self.length(period))

    def time_at(self, period: int, load: int) -> int:
        """The time at which `load` ticks of the working time of `period` have passed."""
        return self.start(period) + load

    def load_at(self, period: int, time: int) -> int:
        """The working time of `period` that lies before `time`, from 0 to its length."""
        return max(0, min(self.length(period), time - self.start(period)))

    def periods_before(self, time: int) -> int:
        """How many periods start before `time`. A job that ends at `time` is in the last one."""
        return max(0, -(-time // self.spacing))

    def arrays(self, count: int) -> tuple[Any, ...]:
        """The first `count` periods, as the fields of `metaheur.timeline.TimelineArrays`."""
        import numpy as np

        return np.arange(count) * self.spacing, np.full(count, self.longest, np.int64)
