"""Solves the sweep's epsilon-constraint problems by branch and price, a time slice at a time."""

import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.formulation import INFEASIBLE_COST, EpsilonProblem, Findings
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.branching.tree import SearchTree
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import least_costs
from jitpm_milp.exact.pattern.master.cuts import no_cuts
from jitpm_milp.exact.pattern.master.problem import possible_periods
from jitpm_milp.exact.pattern.pricing.labeling import grow_labels
from jitpm_milp.exact.pattern.pricing.pricer import TABLE_ENTRIES, Pricer, TableShape
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.assumptions import require
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop

FIRST_SLICE_SECONDS = 0.1
FIRST_NODE_SECONDS = 1.0
MOST_PLACEMENTS = 20_000_000
_MOST_WARM_STARTS = 64

TOO_LARGE = (
    "The instance is too large for pricing, so its bounds come from single jobs alone "
    "and the front is the search's."
)
OUT_OF_MEMORY = (
    "Part of the front stays unproven: its proof would need more memory than is allowed."
)


class SuspendedTree(NamedTuple):
    """What a time slice left: all schedules of the range under `upper_bounds` lie in `nodes`."""

    since: int
    epsilon: int
    upper_bounds: Staircase
    nodes: list[Node]


class PatternFormulation:
    """Threads may share one. Each prices in its own memory, and all share trees and warm starts."""

    def __init__(self, ticks: Ticks, shape: TableShape | None = None) -> None:
        require(grow_labels, ticks.rules, "the pattern formulation")
        self._ticks, self._shape = ticks, shape
        self._own, self._lock = threading.local(), threading.Lock()
        self._suspended: list[SuspendedTree] = []
        self._warm_starts: list[Node] = []

    def __reduce__(self) -> tuple[type, tuple[Ticks, TableShape | None]]:
        """A copy in another process starts without trees or warm starts."""
        return type(self), (self._ticks, self._shape)

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings:
        """Explore the tree of `problem` for one time slice, which doubles with each attempt."""
        ticks = self._ticks
        placements = ticks.jobs * ticks.timeline.periods_before(problem.epsilon)
        if placements > MOST_PLACEMENTS or ticks.jobs * ticks.capacity > TABLE_ENTRIES:
            return Findings(notice=TOO_LARGE)
        if not hasattr(self._own, "pricer"):
            self._own.pricer = Pricer(ticks, self._shape)
        pricer = self._own.pricer
        pricer.stop = stop
        # No schedule costs more than this, so a bound above it shows that there is none.
        dearest = ticks.magnitude * ticks.has_costs
        steps = problem.upper_bounds or ((0, problem.upper_bound),)
        upper_bounds = Staircase.under(steps, dearest + 1)
        incumbents = Incumbents(pricer, upper_bounds, had_schedule=bool(problem.plans))
        nodes = self._resume(problem, upper_bounds)
        tree = SearchTree(incumbents, [self._root(problem, pricer)] if nodes is None else nodes)
        growth = 2**problem.attempt
        tree.explore(FIRST_SLICE_SECONDS * growth, FIRST_NODE_SECONDS * growth)
        self._suspend(problem, upper_bounds, tree)
        bounds = tuple(
            bound._replace(cost=INFEASIBLE_COST) if bound.cost > dearest else bound
            for bound in tree.bounds(problem.since, problem.epsilon)
        )
        return Findings(incumbents.plans, bounds, OUT_OF_MEMORY if tree.is_stuck else None)

    def _root(self, problem: EpsilonProblem, pricer: Pricer) -> Node:
        ticks, epsilon = self._ticks, problem.epsilon
        duals = least_costs(ticks, pricer.jobs, epsilon)
        lower = Staircase(sum(duals.tolist()) // pricer.scale)
        columns = Columns.of(problem.plans, ticks, pricer.jobs)
        with self._lock:
            if self._warm_starts:
                nearest = min(self._warm_starts, key=lambda node: abs(node.epsilon - epsilon))
                duals, columns = nearest.duals, Columns.joined([columns, nearest.columns])
        allowed = possible_periods(ticks, max(1, ticks.timeline.periods_before(epsilon)))
        cuts = no_cuts(ticks.jobs, len(allowed))
        return Node(problem.since, epsilon, allowed, lower, duals, columns, cuts)

    def _resume(self, problem: EpsilonProblem, upper_bounds: Staircase) -> list[Node] | None:
        """The open nodes of an earlier tree that covers `problem`, if there is one."""
        since, epsilon = problem.since, problem.epsilon
        with self._lock:
            trees = [t for t in self._suspended if t.since <= since and epsilon <= t.epsilon]
        if not trees or trees[-1].upper_bounds.gaps(upper_bounds, since, epsilon):
            return None
        return [node.within(since, epsilon) for node in trees[-1].nodes]

    def _suspend(self, problem: EpsilonProblem, upper_bounds: Staircase, tree: SearchTree) -> None:
        """Keep `tree` in place of the earlier ones, as far as its range goes."""
        since, epsilon = problem.since, problem.epsilon
        with self._lock:
            trees = [
                SuspendedTree(first, last, old.upper_bounds, nodes)
                for old in self._suspended
                for first, last in (
                    (old.since, min(old.epsilon, since - 1)),
                    (max(old.since, epsilon + 1), old.epsilon),
                )
                if first <= last
                and (nodes := [n for n in old.nodes if n.since <= last and first <= n.epsilon])
            ]
            if tree.nodes:
                trees.append(SuspendedTree(since, epsilon, upper_bounds, tree.nodes))
            self._suspended = trees
            if tree.last_solved is not None:
                start = replace(tree.last_solved, allowed=np.zeros((0, 0), bool), pool=None)
                self._warm_starts = [*self._warm_starts[-_MOST_WARM_STARTS:], start]
