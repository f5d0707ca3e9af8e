"""What the ranges of one front share: the duals and columns of the nodes that were solved."""

import threading
from typing import NamedTuple

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.transportation import TimePrices, time_prices
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.jit import Ints

_MOST_STARTS, _MOST_BYTES = 200, 50_000_000
"""The starts are searched one by one and stay in memory, so old ones give way to new ones."""
_NEAR = 0.03
"""Prices for a makespan within this share of another are a good start for it."""


class WarmStart(NamedTuple):
    """Good `duals`, `potentials` and `columns` for the makespans up to `epsilon`."""

    epsilon: int
    duals: Ints
    potentials: Ints
    columns: Columns


class WarmStarts:
    """The latest warm starts, and the transportation problem's prices. Threads may share it."""

    def __init__(self, ticks: Ticks, buckets: int) -> None:
        self._ticks = ticks
        self._buckets = buckets
        self._lock = threading.Lock()
        self._starts: dict[int, WarmStart] = {}
        self._prices: dict[int, TimePrices] = {}

    def add(self, start: WarmStart) -> None:
        """Keep `start` in place of one for the same makespan, or of the oldest."""
        most = min(
            _MOST_STARTS, _MOST_BYTES // sum(a.nbytes for a in (start.duals, *start.columns))
        )
        with self._lock:
            self._starts.pop(start.epsilon, None)
            self._starts[start.epsilon] = start
            while len(self._starts) > max(1, most):
                del self._starts[next(iter(self._starts))]

    def nearest(self, epsilon: int) -> WarmStart | None:
        """The warm start whose makespan is nearest to `epsilon`, if there is any."""
        with self._lock:
            starts = self._starts.values()
            return min(starts, key=lambda start: abs(start.epsilon - epsilon), default=None)

    def prices(self, epsilon: int) -> TimePrices:
        """The prices of time for the schedules that end by about `epsilon`."""
        slots = self._ticks.slots
        slot = slots.open_by(epsilon) - 1
        middle = slots.clock.time_at(slot, (slots.clock.length(slot) + 1) // 2)
        epsilon = middle if epsilon <= middle else slots.end(slot)
        if epsilon not in self._prices:
            nearest = min(list(self._prices), key=lambda each: abs(each - epsilon), default=0)
            near = self._prices[nearest] if abs(nearest - epsilon) <= _NEAR * epsilon else None
            self._prices[epsilon] = time_prices(self._ticks, epsilon, self._buckets, near)
        return self._prices[epsilon]

    def duals(self, pricer: Pricer, epsilon: int, source: WarmStart | None) -> Ints:
        """A guess at the duals for `epsilon`, from the prices of time and a `source` that is near.

        It adds to the source's duals the change in the guessed duals between the two makespans.
        """
        duals = self.prices(epsilon).duals(pricer)
        open_by = self._ticks.slots.open_by
        if source and abs(open_by(source.epsilon) - open_by(epsilon)) <= 4 + open_by(epsilon) / 50:
            return pricer.as_duals(duals + source.duals - self.prices(source.epsilon).duals(pricer))
        return duals
