"""The kinds of step that the search takes. Each picks a place on the front and works there."""

import math

from metaheur.anneal.cooling import MOVES
from metaheur.anneal.furnace import Furnace, Run
from metaheur.anneal.starts import least_makespan_bound
from metaheur.anneal.workshop import Workshop

WINDOW_JOBS = 40

_LONG_END, _SHORT_END = 0.1, 0.2
_DEEP_RUNS, _DEEPEST = 5, 30_000
_RECUT_SHARE = 0.15


class Tactics:
    """Each step is told the evaluations that its kind has had so far, and grows with them."""

    def __init__(self, work: Workshop) -> None:
        self._work, self._furnace, self._rng = work, Furnace(work), work.rng
        self._jobs, self._cycle = len(work.order), work.shop.cycle
        self._spent_on_recuts = 0
        self.bound = least_makespan_bound(work.shop)
        self.failed_packings = 0

    def deep(self, spent: int) -> None:
        """Melt a whole schedule, and cool it slowly. A wide front gets more runs, and shorter."""
        cap, row = self._aim()
        if self._rng.random() < 0.3:
            row = max(row, self._work.row_by(cap + cap // 100 + self._cycle))
        makespans = self._work.makespans
        runs = _DEEP_RUNS * math.sqrt(2 + (makespans[-1] - makespans[0]) / self._cycle)
        moves = min(_DEEPEST, 60 + spent * MOVES / self._jobs / runs)
        self._work.take(row)
        self._anneal(Run(cap, moves, hot=self._between(0.4, 2)))

    def quick(self, spent: int) -> None:
        """Adapt a schedule to a nearby cap, often by its last jobs alone."""
        cap, row = self._aim()
        self._work.take(row)
        periods = self._work.periods
        place = self._jobs - int(self._between(min(self._jobs, 12), 2 * self._jobs))
        low = int(periods[place]) if place > 0 and int(periods[-1]) * self._cycle < cap else 0
        moves, hot, stiffness = (
            self._between(25, 200),
            self._between(0.15, 1),
            self._between(0.3, 3),
        )
        self._anneal(Run(cap, moves, hot, 0.15, stiffness, low))

    def window(self, spent: int) -> None:
        """Anneal a few neighbouring periods, and pass the gain on to schedules that share them."""
        cap = self._take_any()
        size = min(self._jobs - 1, int(WINDOW_JOBS * self._between(0.5, 2)))
        first = min(max(0, int(self._rng.integers(self._jobs)) - size // 2), self._jobs - 1 - size)
        low, high = self._work.periods[[first, first + size]].tolist()
        self._furnace.anneal(Run(cap, 300, hot=self._between(0.4, 2), low=low, high=high))
        self._work.spread(cap)

    def sequence(self, spent: int) -> None:
        """Reorder one period."""
        makespan = self._take_any()
        self._work.resequence(int(self._rng.integers(self._jobs)), 40 if self._jobs < 300 else 3)
        self._work.enter(self._work.order, self._work.periods)
        self._work.spread(makespan)

    def pack(self, spent: int) -> None:
        """Aim at the bound, a period less, or between; then lower the cost with all loads held."""
        least = self._work.take(0)
        cap = least - int(self._between(1, 2 * (least - self.bound))) if spent else self.bound
        if self._rng.random() < 0.3:
            cap = (least - 1) // self._cycle * self._cycle
        moves = min(_DEEPEST, 100 + spent * MOVES / self._jobs / 4)
        if self._furnace.pack(max(self.bound, cap), moves):
            self._furnace.anneal(Run(self._work.take(0), 100, stiffness=1e6))
        else:
            self.failed_packings += 1

    def _anneal(self, run: Run) -> None:
        work = self._work
        self._furnace.anneal(run)
        work.spread(run.cap)
        if self._spent_on_recuts <= _RECUT_SHARE * (before := work.budget.done):
            work.recut(run.cap)
            self._spent_on_recuts += work.budget.done - before

    def _take_any(self) -> int:
        return self._work.take(max(0, self._work.row_by(self._aim()[0])))

    def _aim(self) -> tuple[int, int]:
        """A cap, and the archive's row to start from: just under the cap, or just over it."""
        cap = min(max(self._draw_cap(), self.bound), self._work.shop.latest_end)
        row, makespans = self._work.row_by(cap), self._work.makespans
        if 0 <= row < len(makespans) - 1:
            same_period = (makespans[row + 1] - 1) // self._cycle == (cap - 1) // self._cycle
            row += self._rng.random() < (0.6 if same_period else 0.2)
        return cap, max(0, row)

    def _draw_cap(self) -> int:
        """At either end of the front, anywhere along it, or at or just under one of its points."""
        rng, makespans = self._rng, self._work.makespans
        least, most, draw = int(makespans[0]), int(makespans[-1]), rng.random()
        if draw < _LONG_END:
            return most + int(rng.random() * 3 * self._cycle)
        if draw < _LONG_END + _SHORT_END:
            return least + int(self._between(1, 2 + (most - least) / 4)) - 1 - (rng.random() < 0.2)
        if rng.random() < 0.5:
            return least + int(rng.random() * (most - least + 1))
        return int(makespans[int(rng.random() * len(makespans))]) - (rng.random() < 0.7)

    def _between(self, low: float, high: float) -> float:
        """Uniform in the logarithm."""
        return float(low * (high / low) ** self._rng.random())
