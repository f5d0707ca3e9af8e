"""Duals without an LP, by the volume algorithm (Barahona and Anbil 2000) on the table's bound.

This serves where a master converges too slowly: periods of many jobs, or very many periods.
"""

import numpy as np

from jitpm_milp.exact.pattern.frame import Frame
from jitpm_milp.exact.pattern.pricing import NO_LIMIT, Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation
from metaheur.jit import Floats, Ints

MEMORY = 0.1
PATIENCE = 8
STALL = 100
MOST_ROUNDS = 1_500


class Ascent:
    """Raises the bound of one frame. `best` is valid at all times, also after `Stopped`."""

    def __init__(self, pricer: Pricer, frame: Frame, duals: Ints) -> None:
        self._pricer, self._frame = pricer, frame
        self._limits = np.where(frame.may_be_empty, 0, NO_LIMIT)
        self.best, self._direction = self._probe(duals)

    def run(self, step: float) -> None:
        """Climb with steps of about `step` a job at first, until they are tiny or gain little."""
        pricer, failures, gaps = self._pricer, 0, []
        for _ in range(MOST_ROUNDS):
            gap = self.best.allowance(self._frame, pricer.scale)
            gaps.append(gap)
            if len(gaps) > STALL and gaps[-STALL] - gap < 0.1 * gap:
                return
            size = float(np.sqrt(np.mean(self._direction**2)))
            if gap <= 0 or size == 0 or step < pricer.scale / 200:
                return
            duals = pricer.as_duals(self.best.duals + step / size * self._direction)
            trial, slope = self._probe(duals)
            if trial.value > self.best.value:
                self.best, failures = trial, 0
                step *= 1.25 if slope @ self._direction > 0 else 1.0
            elif (failures := failures + 1) == PATIENCE:
                step, failures = step * 0.66, 0
            self._direction += self._blend(slope) * (slope - self._direction)

    def _blend(self, slope: Floats) -> float:
        """The share of the new slope that makes the direction shortest, within limits."""
        change = slope - self._direction
        shortest = -(self._direction @ change) / (change @ change + 1e-12)
        return float(np.clip(shortest, MEMORY / 10, MEMORY))

    def _probe(self, duals: Ints) -> tuple[Relaxation, Floats]:
        lows, usage = self._pricer.walks(self._frame.slots, duals, self._limits)
        return Relaxation.of(duals, lows), (1 - usage).astype(np.float64)
