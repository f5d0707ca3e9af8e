"""Lowers a plan's cost before its windows are solved. It proves nothing.

Three steps take turns, and none changes the makespan: the periods' contents are assigned to the
periods, the jobs of each length to the places of that length, and neighbours in a period trade
places. The first two are linear assignment problems. It gains most on a packing, which was made
without regard to cost.
"""

import numpy as np

from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, assumes
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop
from metaheur.cost import earliness_tardiness
from metaheur.jit import Floats, Ints

_MOST_ASSIGNED = 1_200
"""An assignment problem is dense and cubic in its rows, and cannot be stopped."""
_MOST_ROUNDS, _LEAST_GAIN = 30, 0.001
"""The rounds tail off, so they end after so many, or once one gains under this share."""


@assumes(EQUAL_PERIODS)
def reassigned(ticks: Ticks, plan: Plan, stop: Stop) -> Plan:
    """A plan with the makespan of `plan` and no higher cost, or else `plan` itself."""
    if not 0 < plan.periods[-1] <= _MOST_ASSIGNED:
        return plan
    packing = _Packing(ticks, plan)
    for _ in range(_MOST_ROUNDS):
        before = packing.cost
        if stop():
            break
        packing.assign_equal_jobs()
        packing.assign_periods()
        packing.swap_neighbours()
        if before - packing.cost <= _LEAST_GAIN * abs(before):
            break
    return Plan(tuple(packing.order.tolist()), tuple(packing.periods.tolist()))


class _Packing:
    """A plan on the paper's machine, as arrays by place in the running order."""

    def __init__(self, ticks: Ticks, plan: Plan) -> None:
        self.order, self.periods = np.array(plan.order), np.array(plan.periods)
        self._lengths, self._dues, self._alphas, self._betas = np.array(ticks.paper_fields, float)
        self._spacing = float(ticks.timeline.spacing)

    @property
    def cost(self) -> float:
        return float(self._costs(self.order, self._ends()).sum())

    def assign_equal_jobs(self) -> None:
        ends, lengths = self._ends(), self._lengths[self.order]
        for length in np.unique(lengths):
            places = np.flatnonzero(lengths == length)[:_MOST_ASSIGNED]
            jobs = self.order[places]
            self.order[places[_assignment(self._costs(jobs[:, None], ends[places]))]] = jobs

    def assign_periods(self) -> None:
        """The last period keeps its jobs, since they decide the makespan."""
        last, loads = self.periods[-1], self._ends() - self.periods * self._spacing
        starts, costs = np.arange(last) * self._spacing, np.zeros((last + 1, last))
        for job, period, load in zip(self.order, self.periods, loads, strict=True):
            costs[period] += self._costs(job, starts + load)
        periods = np.append(_assignment(costs[:-1]), last)[self.periods]
        places = np.argsort(periods, kind="stable")
        self.order, self.periods = self.order[places], periods[places]

    def swap_neighbours(self) -> None:
        for parity in (0, 1, 0, 1):
            places = np.arange(parity, len(self.order) - 1, 2)
            places = places[self.periods[places] == self.periods[places + 1]]
            first, second, ends = (
                self.order[places],
                self.order[places + 1],
                self._ends()[places + 1],
            )
            now = self._costs(first, ends - self._lengths[second]) + self._costs(second, ends)
            gains = (
                self._costs(second, ends - self._lengths[first]) + self._costs(first, ends) < now
            )
            self.order[places[gains]], self.order[places[gains] + 1] = second[gains], first[gains]

    def _ends(self) -> Floats:
        lengths = self._lengths[self.order]
        worked = np.cumsum(lengths)
        before = (worked - lengths)[np.searchsorted(self.periods, self.periods)]
        return np.asarray(self.periods * self._spacing + worked - before)

    def _costs(self, jobs: Ints, ends: Floats) -> Floats:
        lateness = ends - self._dues[jobs]
        return np.asarray(earliness_tardiness(lateness, self._alphas[jobs], self._betas[jobs]))


def _assignment(costs: Floats) -> Ints:
    """The column of each row in a cheapest assignment."""
    # This part of SciPy takes longer to import than a small instance takes to solve.
    from scipy.optimize import linear_sum_assignment

    return np.asarray(linear_sum_assignment(costs)[1])
