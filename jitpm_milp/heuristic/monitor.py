"""Follows a run, for its progress and its history."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jitpm_milp.heuristic.algorithms import SolutionSet, until_stopped
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.progress import Progress
from metaheur.budget import Budget
from metaheur.jit import Floats
from metaheur.shop import Front

_COUNT_EVERY_SECONDS = 0.1
"""Counting a population's front takes a sort, so it is done only as often as a reader can see."""


class Snapshot(NamedTuple):
    """The front at a moment of a run: rows of (makespan, cost) in the instance's units."""

    evaluations: int
    seconds: float
    points: Floats


class RunMonitor:
    """Runs an algorithm's steps, and keeps the first front and up to `snapshots` more in `history`.

    One thread calls `follow`, and another may ask for `progress` meanwhile.
    """

    def __init__(
        self, budget: Budget, steps: Iterator[SolutionSet], ticks: Ticks, snapshots: int
    ) -> None:
        self.budget = budget
        self._steps = steps
        self._snapshots = snapshots
        self.history: list[Snapshot] = []
        self._units = [float(ticks.time_unit), float(ticks.cost_unit)]
        self.is_thinned = False
        self.points = 0
        self._next_count = 0.0
        self._next_snapshot = 0

    def follow(self) -> Front | None:
        """Take all the steps of the run, and return its last front; None if it took no step."""
        solutions = None
        for solutions in until_stopped(self._steps):
            if self.budget.elapsed >= self._next_count:
                self.points = len(solutions.front_points())
                self._next_count = self.budget.elapsed + _COUNT_EVERY_SECONDS
            if self._snapshots and self._share() * self._snapshots >= self._next_snapshot:
                self._keep(solutions)
        if solutions is None:
            return None
        if self._snapshots and self.history[-1].evaluations < self.budget.done:
            self._keep(solutions)
        self.is_thinned = getattr(solutions, "is_thinned", False)
        return solutions.front()

    def progress(self) -> Progress:
        """The points and evaluations so far, and the share of the budget used."""
        return Progress(f"{self.points:,} points, {self.budget.done:,} evaluations", self._share())

    def _share(self) -> float:
        seconds = self.budget.seconds
        return min(1.0, max(self.budget.share, self.budget.elapsed / seconds if seconds else 0))

    def _keep(self, solutions: SolutionSet) -> None:
        points = np.multiply(solutions.front_points(), self._units, dtype=np.float64)
        self.history.append(Snapshot(self.budget.done, self.budget.elapsed, points))
        self._next_snapshot = int(self._share() * self._snapshots) + 1
