"""Solves the sweep's epsilon-constraint problems by branch and price, a time slice at a time."""

import threading

from jitpm_milp.exact.formulation import EpsilonProblem, Findings
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.branching.tree import SearchTree
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import least_costs
from jitpm_milp.exact.pattern.master.cuts import no_cuts
from jitpm_milp.exact.pattern.master.problem import possible_slots
from jitpm_milp.exact.pattern.master.warm_starts import WarmStarts
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.exact.trees import SuspendedTrees, bounds_of, costs_to_beat
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, assumes, require
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import Strategy

TOO_LARGE = (
    "The instance is too large for pricing, so its bounds come from single jobs alone "
    "and the front is the search's."
)
OUT_OF_MEMORY = (
    "Part of the front stays unproven: its proof would need more memory than is allowed."
)


@assumes(SEPARATE_MACHINES)
class PatternFormulation:
    """Branch and price on one instance.

    Its assumption is that of the master problem: any columns that cover each job once, and whose
    entries and exits match, make a schedule whose cost is their sum. Pricing, closing and the cuts
    need no more than that, so a rule of theirs declares an assumption only if it needs more, or can
    be switched off.

    Threads may share one. Each prices in its own memory, and all share trees and warm starts.
    """

    def __init__(self, ticks: Ticks, strategy: Strategy) -> None:
        require(self, ticks.rules, "the pattern formulation")
        self._ticks = ticks
        self.strategy = strategy
        self._own = threading.local()
        self._trees = SuspendedTrees[Node]()
        self._warm_starts = WarmStarts(ticks, strategy.buckets)

    def __reduce__(self) -> tuple[type, tuple[Ticks, Strategy]]:
        """A copy in another process starts without trees or warm starts."""
        return type(self), (self._ticks, self.strategy)

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings:
        """Explore the tree of `problem` for one time slice, which doubles with each attempt."""
        ticks = self._ticks
        if (pricer := self._pricer(problem.epsilon, stop)) is None:
            return Findings(notice=TOO_LARGE)
        upper_bounds = costs_to_beat(problem, ticks)
        incumbents = Incumbents(
            pricer, upper_bounds, bool(problem.plans), self._warm_starts, problem.gap
        )
        nodes = self._trees.resume(problem, upper_bounds)
        tree = SearchTree(incumbents, [self._root(problem, pricer)] if nodes is None else nodes)
        growth = 2**problem.attempt
        tree.explore(self.strategy.slice_seconds * growth, self.strategy.node_seconds * growth)
        self._trees.suspend(problem, upper_bounds, tree.nodes)
        bounds = bounds_of(tree.proven(), problem, ticks)
        return Findings(incumbents.plans, bounds, OUT_OF_MEMORY if tree.is_stuck else None)

    def _pricer(self, epsilon: int, stop: Stop) -> Pricer | None:
        """This thread's pricer; None if the makespans up to `epsilon` are too much for it."""
        if self._ticks.slots.open_by(epsilon) > self.strategy.most_slots:
            return None
        if not hasattr(self._own, "pricer"):
            self._own.pricer = Pricer(self._ticks, self.strategy)
        pricer: Pricer = self._own.pricer
        pricer.stop = stop
        return pricer

    def _root(self, problem: EpsilonProblem, pricer: Pricer) -> Node:
        ticks, epsilon = self._ticks, problem.epsilon
        duals = least_costs(ticks, pricer.jobs, epsilon)
        lower = Staircase(sum(duals.tolist()) // pricer.scale)
        columns = Columns.of(problem.plans, ticks, pricer.jobs)
        allowed = possible_slots(ticks, max(1, ticks.slots.open_by(epsilon)))
        cuts = no_cuts(ticks.jobs, len(allowed))
        return Node(problem.since, epsilon, allowed, lower, duals, columns, cuts)
