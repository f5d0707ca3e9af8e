"""Answers the sweep's questions by branch and price, in turns that it can take up again."""

import contextlib
import threading
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.formulation import INFEASIBLE_COST, EpsilonProblem, Findings
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.cuts import no_cuts
from jitpm_milp.exact.pattern.incumbents import Incumbents
from jitpm_milp.exact.pattern.jobs import least_costs
from jitpm_milp.exact.pattern.node import Node
from jitpm_milp.exact.pattern.pricing import TABLE_ENTRIES, Grid, Pricer
from jitpm_milp.exact.pattern.tree import Tree
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped

FIRST_TURN = 0.1
MOST_PLACEMENTS = 20_000_000
_MOST_WARM_STARTS = 64

TOO_LARGE = (
    "The instance is too large for pricing, so its bounds come from single jobs alone "
    "and the front is the search's."
)
OUT_OF_MEMORY = (
    "Part of the front stays unproven: its proof would need more memory than is allowed."
)


class Unfinished(NamedTuple):
    """What a turn left: all schedules of the range that beat `ceilings` lie in `nodes`."""

    since: int
    epsilon: int
    ceilings: Staircase
    nodes: list[Node]


class PatternFormulation:
    """Threads may share one: each prices in its own memory, and all learn from each other."""

    def __init__(self, ticks: Ticks, grid: Grid | None = None) -> None:
        self._ticks, self._grid = ticks, grid
        self._own, self._lock = threading.local(), threading.Lock()
        self._unfinished: list[Unfinished] = []
        self._warm_starts: list[Node] = []

    def __reduce__(self) -> tuple[type, tuple[Ticks, Grid | None]]:
        """A copy in another process starts with nothing learnt."""
        return type(self), (self._ticks, self._grid)

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings:
        ticks = self._ticks
        placements = ticks.jobs * ticks.periods_by(problem.epsilon)
        if placements > MOST_PLACEMENTS or ticks.jobs * ticks.capacity > TABLE_ENTRIES:
            return Findings(notice=TOO_LARGE)
        if not hasattr(self._own, "pricer"):
            self._own.pricer = Pricer(ticks, self._grid)
        pricer = self._own.pricer
        pricer.stop = stop
        steps = problem.upper_bounds or ((0, problem.upper_bound),)
        # No cost passes the magnitude, so a bound above it shows that there is no schedule.
        ceilings = Staircase.under(steps, ticks.magnitude + 1)
        incumbents = Incumbents(ticks, pricer.scale, ceilings, (None, *problem.plans)[-1])
        nodes = self._resumed(problem, ceilings)
        tree = Tree(pricer, incumbents, [self._root(problem, pricer)] if nodes is None else nodes)
        with contextlib.suppress(Stopped):
            tree.grow(time.monotonic() + FIRST_TURN * 2**problem.attempt)
        self._remember(problem, ceilings, tree)
        bounds = tuple(
            bound._replace(cost=INFEASIBLE_COST) if bound.cost > ticks.magnitude else bound
            for bound in tree.bounds(problem.since, problem.epsilon)
        )
        return Findings(incumbents.plans, bounds, OUT_OF_MEMORY if tree.is_stuck else None)

    def _root(self, problem: EpsilonProblem, pricer: Pricer) -> Node:
        ticks, epsilon = self._ticks, problem.epsilon
        duals = least_costs(pricer.jobs, epsilon)
        lower = Staircase(sum(duals.tolist()) // pricer.scale)
        columns = [Columns.of(problem.plans, ticks, pricer.jobs)]
        with self._lock:
            if self._warm_starts:
                nearest = min(self._warm_starts, key=lambda node: abs(node.epsilon - epsilon))
                duals, columns = nearest.duals, [*columns, nearest.columns]
        allowed = np.ones((ticks.periods_by(epsilon), ticks.jobs), bool)
        return Node(
            problem.since,
            epsilon,
            allowed,
            lower,
            duals,
            Columns.joined(columns),
            no_cuts(ticks.jobs, len(allowed)),
        )

    def _resumed(self, problem: EpsilonProblem, ceilings: Staircase) -> list[Node] | None:
        since, epsilon = problem.since, problem.epsilon
        with self._lock:
            turns = [t for t in self._unfinished if t.since <= since and epsilon <= t.epsilon]
        if not turns or turns[-1].ceilings.gaps(ceilings, since, epsilon):
            return None
        return [node.within(since, epsilon) for node in turns[-1].nodes]

    def _remember(self, problem: EpsilonProblem, ceilings: Staircase, tree: Tree) -> None:
        """This turn takes the place of earlier ones, as far as its range goes."""
        since, epsilon = problem.since, problem.epsilon
        with self._lock:
            turns = [
                Unfinished(first, last, turn.ceilings, nodes)
                for turn in self._unfinished
                for first, last in (
                    (turn.since, min(turn.epsilon, since - 1)),
                    (max(turn.since, epsilon + 1), turn.epsilon),
                )
                if first <= last
                and (nodes := [n for n in turn.nodes if n.since <= last and first <= n.epsilon])
            ]
            if tree.nodes:
                turns.append(Unfinished(since, epsilon, ceilings, tree.nodes))
            self._unfinished = turns
            if tree.latest is not None:
                start = replace(tree.latest, allowed=np.zeros((0, 0), bool), pool=None)
                self._warm_starts = [*self._warm_starts[-_MOST_WARM_STARTS:], start]
