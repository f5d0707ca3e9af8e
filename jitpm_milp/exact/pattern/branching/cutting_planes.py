"""The third step at a node: raise its bound with cuts over a pool of columns, and close again."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.pattern.branching.candidates import LpSupport
from jitpm_milp.exact.pattern.branching.closing import close
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.closing.enumeration import Enumerated
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.pool import PoolMaster
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF
from jitpm_milp.exact.staircase import Level
from jitpm_milp.runtime.stopping import Stopped

_MOST_ROUNDS = 12
"""Rounds of cuts tail off, and each makes the LP denser."""
_LEAST_FIRST_SHARE = 0.08
"""If the first beam covers less of the gap than this, no wider one is tried."""


class CuttingPlanes:
    """The cutting-plane method for one node, over the columns `pool`.

    A schedule that beats the incumbents and is not made of `pool` has an objective of `outside` or
    more, so no bound from the pool alone is claimed beyond that.
    """

    def __init__(
        self,
        incumbents: Incumbents,
        node: Node,
        problem: MasterProblem,
        pool: Columns,
        outside: Level,
    ) -> None:
        self._incumbents, self._node, self._problem = incumbents, node, problem
        self._master = PoolMaster(incumbents.pricer, problem, pool, node.duals, node.cuts)
        self._solution, self._outside = self._master.first, outside
        self._pool_gap = outside - self._solution.bound.value

    @property
    def is_complete(self) -> bool:
        """Whether every schedule that beats the incumbents is made of the pool."""
        return self._outside > self._problem.max_objective

    @property
    def lp(self) -> LpSupport:
        """The last solution of the LP."""
        return self._master.pool.take(self._solution.support), self._solution.values

    def run(self) -> tuple[Node, bool]:
        """The node with all that was proven of it, and whether a better schedule turned up."""
        with contextlib.suppress(Stopped):
            is_open = self._add_cuts(_MOST_ROUNDS) and (self.is_complete or self._reprice())
            if is_open and self._solution.bound.value <= self._problem.max_objective:
                improved = self._close()
                return self._node, improved
        return self._node, False

    def branching_score(self, job: int, slot: int) -> float:
        """Strong branching: the product of what both children would gain, by a few pivots each."""
        master, active, value = self._master, self._solution.active, self._solution.bound.value
        holds = (master.pool.jobs[active] == job).any(axis=1)
        early, now = master.pool.slots[active] <= slot, value - master.first.bound.value
        gains = (master.estimate(active[~(holds & side)]) - now for side in (early, ~early))
        return math.prod(max(1.0, min(gain, self._problem.max_objective - value)) for gain in gains)

    def _record(self, value: Level) -> bool:
        """Record a lower bound on the objective. Returns whether the node is still open."""
        self._node = self._node.bounded(self._problem, value)
        return bool(self._incumbents.gaps(self._node))

    def _add_cuts(self, rounds: int) -> bool:
        """Rounds of cuts, until the last two gain little. Returns whether the node is open."""
        master, max_objective, jobs = (
            self._master,
            self._problem.max_objective,
            len(self._node.duals),
        )
        master.enter(np.argsort(master.first.reduced_costs)[: 4 * jobs])
        values: list[Level] = []
        # Where no proof is in sight, the bound itself is the result, and small gains count.
        has_few_slots = self._problem.slots <= self._incumbents.pricer.strategy.most_slots_to_close
        gain = 0.15 if self.is_complete or has_few_slots else 0.04
        while True:
            self._solution = master.solve(self._solution.fixed(max_objective).active, max_objective)
            values.append(self._solution.bound.value)
            if not self._record(min(self._outside, values[-1])):
                return False
            gap = max_objective - values[-1]
            if gap < 0 or (len(values) > 2 and values[-1] - values[-3] < gain * gap):
                return True
            if len(values) == rounds or not master.separate(self._solution, max(8, jobs // 6)):
                return True

    def _reprice(self) -> bool:
        """Prove the cuts' gain for all columns, and take the pool that the new duals favour.

        Returns whether the node is open.
        """
        problem, master, duals = self._problem, self._master, self._solution.bound.duals
        width = 4 * self._incumbents.pricer.strategy.cut_widths[0]
        value, found = master.reprice(self._solution, problem.max_objective, width)
        if not (is_open := self._record(value)) or value + found.complete_below <= self._outside:
            return is_open
        most = min(problem.max_objective - value, max(found.complete_below, self._pool_gap))
        pool = found.columns.take(found.reduced_costs <= most)
        self._master = PoolMaster(
            self._incumbents.pricer, master.problem, pool, duals, master.binding_cuts
        )
        self._solution, self._outside = self._master.first, value + found.complete_below
        return self._add_cuts(1)

    def _may_exhaust(self) -> bool:
        """Whether this is a root with all columns at hand, in whose range no schedule is known."""
        pricer = self._incumbents.pricer
        is_packing = self._problem.upper_bound > pricer.ticks.magnitude * pricer.ticks.has_costs
        is_root = self._node.depth == 0
        return bool(pricer.strategy.packing_widths) and is_packing and is_root and self.is_complete

    def _close(self) -> bool:
        """Run the closing programme with ever wider beams. Returns whether a schedule improved."""
        problem, outside, max_objective = self._problem, self._outside, self._problem.max_objective
        solution = self._solution = self._solution.fixed(max_objective)
        columns = self._master.pool.take(solution.active)
        found = Enumerated(columns, solution.reduced_costs, np.full(problem.slots, NO_CUTOFF))
        value = solution.bound.value
        covered, within_pool = 0, min(max_objective + 1, outside) - value
        self._node = replace(self._node, cuts=self._master.binding_cuts)
        if self.is_complete:
            duals, potentials = solution.bound.duals, self._master.problem.potentials
            self._node = replace(self._node.with_pool(columns), duals=duals, potentials=potentials)
        self._node = replace(self._node, closes_backward=None)
        widths = self._incumbents.pricer.strategy.cut_widths
        if is_exhaustive := self._may_exhaust():
            widths = self._incumbents.pricer.strategy.packing_widths
            self._node = replace(self._node, closes_backward=False)
        for tried, width in enumerate(widths if value < outside else (), 1):
            closing = close(self._incumbents, self._node, problem, value, found, width, outside)
            self._node = closing.node
            if closing.improved or not self._incumbents.gaps(self._node):
                return closing.improved
            gain, covered = closing.covered - covered, closing.covered
            if tried == 1:
                is_promising = covered >= _LEAST_FIRST_SHARE * within_pool
            else:
                reach = covered + 1.1 * gain * (len(widths) - tried)
                is_promising = self.is_complete and reach > max_objective - value
            if covered >= within_pool or not (is_promising or is_exhaustive):
                break
        return False
