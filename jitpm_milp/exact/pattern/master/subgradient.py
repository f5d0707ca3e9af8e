"""Duals without an LP, by the conjugate subgradient method (Sherali and Ulular 1989).

It maximises the Lagrangian bound `L` that the completion bounds give by themselves, as Tanaka,
Fujikuma and Araki (2009) do. This serves where column generation converges too slowly: in slots
of many jobs. The subgradient `g_j` is 1 less the number of times that the relaxed paths take job
`j`. The direction bisects the angle between `g` and the last one, and the step is Polyak's:

    d <- g + d |g| / |d|,        pi <- pi + factor (upper bound - L) d / |d|^2.
"""

import math

import numpy as np

from jitpm_milp.exact.pattern.master.dual_method import DualMethod
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF
from metaheur.jit import Floats, Ints

_FAILURES_TO_SHRINK, _FAILURES_TO_RESTART = 5, 20
"""Polyak's step is too long while the upper bound is loose, so failures shorten it. After many,
the method returns to the best duals."""
_STALL_ROUNDS = 100
"""The bound does not rise in every round, so progress is judged over so many."""


class SubgradientMethod(DualMethod):
    """It makes no columns from which to go on later, and so heeds no deadline."""

    def _begin(self, duals: Ints) -> None:
        self._cutoffs = self._problem.empty_costs(NO_CUTOFF)
        self.best, self._best_subgradient = self._evaluate(duals)

    def run(self, has_moved: bool, deadline: float, least_gain: float = -math.inf) -> None:
        """Climb until the gap is closed, or `_STALL_ROUNDS` rounds gain under a tenth of it."""
        point, subgradient = self.best, self._best_subgradient
        direction, factor, failures, gaps = np.zeros(len(subgradient)), 1.0, 0, []
        for _ in range(4 * self._pricer.strategy.most_rounds):
            gaps.append(gap := self.best.gap(self._problem))
            stalls = len(gaps) > _STALL_ROUNDS and gaps[-_STALL_ROUNDS] - gap < 0.1 * gap
            if gap <= 0 or stalls or not subgradient.any():
                return
            direction *= np.linalg.norm(subgradient) / (np.linalg.norm(direction) or 1)
            direction += subgradient
            if direction @ direction < 1e-9:
                direction = subgradient.copy()
            step = factor * gap / (direction @ direction) * direction
            point, subgradient = self._evaluate(self._pricer.as_duals(point.duals + step))
            if point.value > self.best.value:
                self.best, self._best_subgradient = point, subgradient
                factor, failures = min(2.0, 1.1 * factor), 0
            elif (failures := failures + 1) % _FAILURES_TO_SHRINK == 0:
                factor *= 0.7
                if failures % _FAILURES_TO_RESTART == 0 and self.best.value - point.value > gap:
                    point, subgradient = self.best, self._best_subgradient
                    direction, factor = 0 * direction, factor / 4

    def _evaluate(self, duals: Ints) -> tuple[LagrangianBound, Floats]:
        minima, usage = self._pricer.relax(self._problem.restrictions, duals, self._cutoffs)
        return LagrangianBound.of(duals, minima), (1 - usage).astype(np.float64)
