"""Duals without an LP, by the volume algorithm of Barahona and Anbil (2000).

It maximises the Lagrangian bound that the completion bounds give by themselves. The subgradient for
job `j` is 1 less the number of times that the relaxed paths take it. Each step goes from the best
duals along a moving average of the subgradients. This serves where column generation converges too
slowly, which is in periods of many jobs.

Invariant: `best` is a valid Lagrangian bound at all times, also after `Stopped`.
"""

import numpy as np

from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from metaheur.jit import Floats, Ints

AVERAGING = 0.1
FAILURES_TO_SHRINK = 8
STALL_ROUNDS = 100
MOST_ROUNDS = 1_500


class VolumeAlgorithm:
    """Raises the bound of one master problem, from the `duals` given."""

    def __init__(self, pricer: Pricer, problem: MasterProblem, duals: Ints) -> None:
        self._pricer, self._problem = pricer, problem
        self._cutoffs = np.where(problem.may_be_empty, 0, NO_CUTOFF)
        self.best, self._direction = self._evaluate(duals)

    def run(self, step: float) -> None:
        """Climb with steps of about `step` a job at first, until they are tiny or gain little."""
        pricer, failures, gaps = self._pricer, 0, []
        for _ in range(MOST_ROUNDS):
            gaps.append(gap := self.best.gap(self._problem))
            if len(gaps) > STALL_ROUNDS and gaps[-STALL_ROUNDS] - gap < 0.1 * gap:
                return
            size = float(np.sqrt(np.mean(self._direction**2)))
            if gap <= 0 or size == 0 or step < pricer.scale / 200:
                return
            duals = pricer.as_duals(self.best.duals + step / size * self._direction)
            trial, subgradient = self._evaluate(duals)
            if trial.value > self.best.value:
                self.best, failures = trial, 0
                step *= 1.25 if subgradient @ self._direction > 0 else 1.0
            elif (failures := failures + 1) == FAILURES_TO_SHRINK:
                step, failures = step * 0.66, 0
            # The new subgradient gets the weight that makes the direction shortest, within limits.
            change = subgradient - self._direction
            weight = -(self._direction @ change) / (change @ change + 1e-12)
            self._direction += float(np.clip(weight, AVERAGING / 10, AVERAGING)) * change

    def _evaluate(self, duals: Ints) -> tuple[LagrangianBound, Floats]:
        minima, usage = self._pricer.relax(self._problem.restrictions, duals, self._cutoffs)
        return LagrangianBound.of(duals, minima), (1 - usage).astype(np.float64)
