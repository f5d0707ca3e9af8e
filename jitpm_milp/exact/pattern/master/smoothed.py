"""Column generation for many jobs, where the simplex method would take nearly all the time.

The restricted master is replaced by a smooth dual (Nesterov 2005), with a soft minimum in each
slot and a proximal term around the last duals `centre`:

    maximise  sum_j pi_j - T sum_s log sum_{q in s} exp(-priced cost of q / T)
              - |pi - centre|^2 / (2 proximal_step).

A job shares its slots with few others, so the Hessian is sparse and Newton's method is quick.
Each column's share of its slot's soft minimum stands in for `y`. The `temperature` T is in
units of cost.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.column_generation import (
    PRECISION,
    ColumnGeneration,
    dual_error,
)
from jitpm_milp.exact.pattern.master.lagrangian import (
    LagrangianBound,
    least_priced_costs,
    priced_costs,
)
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import Floats, Ints

_FIRST_TEMPERATURE, _COOLINGS = 0.6, 2
"""The soft minimum starts about as wide as the duals are off, and is sharpened so many times."""
_FIRST_STEP, _LONGEST_STEP, _STEP_FACTOR = 20, 700, 3
"""The proximal step in temperatures. It starts short, since the first columns model the dual
only near the centre. Later many duals may have to shift together, which takes a long step."""
_NEWTON_STEPS = 10
"""Pricing will change the columns anyway, so the dual is not maximised exactly."""
_LEAST_SHARE, _MOST_COLUMNS_A_SLOT = 1e-3, 250
"""Columns of less weight are left out of the Hessian and the dual, to keep both sparse."""


class SmoothedColumnGeneration(ColumnGeneration):
    """Column generation with a smooth dual. A soft minimum needs more columns than an LP."""

    _least_width = _columns_a_slot = 64
    _has_link_rows = False

    def run(self, has_moved: bool, deadline: float, least_gain: float = -math.inf) -> None:
        """Go on until a round gains under `PRECISION` of the gap, at each of a few temperatures.

        As in a proximal bundle method, a step that does harm is a *null step*: its columns are
        kept, and a shorter one starts from the same centre. It matters little whether the makespan
        `has_moved`, since steps that do as well as predicted grow fast.
        """
        pricer, problem, centre = self._pricer, self._problem, self._start
        error = min(dual_error(pricer), pricer.largest_dual / 8)
        temperature, coolings, most_gain = _FIRST_TEMPERATURE * error, 0, error * len(centre.duals)
        step, longest = _FIRST_STEP * temperature, _LONGEST_STEP * temperature
        for _ in self._rounds_until(deadline, least_gain):
            if self.best.gap(problem) <= 0:
                return
            self.columns = self.best_columns(_MOST_COLUMNS_A_SLOT * problem.slots, centre)
            dual = _SmoothDual(problem, self.columns, centre.duals, temperature, step)
            duals, self.values = dual.maximise(pricer.stop)
            predicted, found = self._price(pricer.as_duals(duals))
            gain, predicted_gain = found.value - centre.value, predicted.value - centre.value
            # Smoothing alone can cost a share of the temperature in each slot.
            if -2 * gain > max(predicted_gain, temperature * problem.slots):
                step /= _STEP_FACTOR
                # The new columns may show that the centre was worth less than it seemed.
                known = least_priced_costs(problem, self.columns, centre.duals)
                centre = LagrangianBound.of(centre.duals, np.minimum(centre.minima, known))
                continue
            if gain > 0 and np.abs(found.duals - centre.duals).mean() > longest / 4:
                longest, temperature = 2 * longest, 2 * temperature  # the duals have far to go
            if 2 * gain > max(0, predicted_gain):
                step = min(_STEP_FACTOR * step, longest)
            centre, tolerance = found, PRECISION * min(self.best.gap(problem), most_gain)
            if max(predicted.value - found.value, abs(gain)) <= tolerance:
                coolings += 1
                if coolings > _COOLINGS or temperature * problem.slots <= 2 * tolerance:
                    return
                temperature /= 3


class _SmoothDual:
    """The objective above, over `columns`. Its argument is `(pi - centre) / temperature`."""

    def __init__(
        self,
        problem: MasterProblem,
        columns: Columns,
        centre: Ints,
        temperature: float,
        proximal_step: float,
    ) -> None:
        self._centre, self._temperature, self._slots = centre, temperature, columns.slots
        self._weight = temperature / proximal_step
        self._costs = priced_costs(problem, columns, centre) / temperature
        self._empty_costs = np.where(problem.may_be_empty, 0.0, np.inf)
        used = columns.jobs < len(centre)
        starts = np.append(0, np.cumsum(used.sum(axis=1)))
        entries = np.ones(starts[-1]), columns.jobs[used], starts
        self._holds = sparse.csr_array(entries, shape=(columns.size, len(centre)))

    def maximise(self, stop: Stop) -> tuple[Floats, Floats]:
        """The duals by job and the shares by column, after some damped Newton steps."""
        point, damping = np.zeros(len(self._centre)), 0.3
        value, shares = self._evaluate(point)
        for _ in range(_NEWTON_STEPS):
            gradient = 1 - shares @ self._holds - self._weight * point
            step = self._factorised(shares, self._weight + damping * abs(gradient)).solve(gradient)
            if stop() or gradient @ step < len(self._empty_costs) / 1000:
                break
            for size in 0.5 ** np.arange(10):
                if (found := self._evaluate(point + size * step))[0] > value:
                    point, (value, shares) = point + size * step, found
                    break
            damping *= 0.4 if size == 1 else 1 if size == 0.5 else 2
        return self._centre + point * self._temperature, shares

    def _evaluate(self, point: Floats) -> tuple[float, Floats]:
        costs, least, slots = (
            self._costs - self._holds @ point,
            self._empty_costs.copy(),
            self._slots,
        )
        np.minimum.at(least, slots, costs)
        least[least == np.inf] = 0  # a slot that has no column yet
        terms = np.exp(np.maximum(least[slots] - costs, -50))
        sums = np.maximum(
            1, np.bincount(slots, terms, len(least)) + np.exp(least - self._empty_costs)
        )
        value = point.sum() + (least - np.log(sums)).sum() - self._weight / 2 * point @ point
        return float(value), terms / sums[slots]

    def _factorised(self, shares: Floats, diagonal: Floats) -> Any:
        """The LU factors of `diagonal` plus the covariance of the jobs within each slot."""
        active = np.flatnonzero(shares > _LEAST_SHARE)
        holds, shape = self._holds[active], (len(self._empty_costs), len(active))
        by_slot = sparse.csr_array(
            (shares[active], (self._slots[active], np.arange(len(active)))), shape
        )
        means = by_slot @ holds
        hessian = holds.T @ (holds * shares[active, None]) - means.T @ means
        hessian += sparse.dia_array((diagonal, 0), shape=hessian.shape)
        return splu(hessian.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
