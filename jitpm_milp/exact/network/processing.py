"""One round of work at a node: raise its bound, remove arcs, try to close it, and else divide it.

Invariant: the children of a round hold every schedule of the node that beats the incumbents, also
when the run is stopped.
"""

import contextlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.network.branching import branch_on_job, branch_on_period
from jitpm_milp.exact.network.bundle import Bundle
from jitpm_milp.exact.network.closing import NetworkClosing
from jitpm_milp.exact.network.graph import Graph
from jitpm_milp.exact.network.node import NetworkNode
from jitpm_milp.exact.network.relaxation import Path, Relaxation, grown
from jitpm_milp.exact.network.setups import SetupBounds
from jitpm_milp.exact.pattern.jobs import JobArrays
from jitpm_milp.exact.staircase import FOREVER
from jitpm_milp.exact.trees import FoundSchedules
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from jitpm_milp.strategy import NetworkSizes
from metaheur.jit import Floats, Ints

_LEAST_PREDICTED, _AMPLE_PREDICTED = 0.001, 0.15
"""A round ends early once the bundle expects only the first share of the gap from a step. While it
expects the second, the duals are too poor to learn from, and the round lasts up to thrice as long.
"""

_LEAST_GAIN = 0.1
"""Neighbourhoods do not grow after a round that finds nothing and gains less of the gap."""

_COVERED_TO_WIDEN = (0.4, 0.55, 0.75)
"""The shares of the gap from which closing tries a beam four times as wide: each covers about a
fifth more."""

_PATHS_TO_LEARN_FROM = 8
"""The cycles of so many of the mixture's paths are forbidden in each round."""


class Context(NamedTuple):
    """What all rounds of a tree share. The `jobs` are not scaled.

    No sum overflows with costs times `scale`, and duals up to `largest_dual` either way from 0.
    """

    ticks: Ticks
    sizes: NetworkSizes
    jobs: JobArrays
    setups: SetupBounds
    scale: int
    largest_dual: int
    found: FoundSchedules
    stop: Stop


class _Mixture(NamedTuple):
    """Relaxed paths, with `weights` under which they take each job about once."""

    paths: list[Path]
    weights: Floats


class _Closed(Exception):
    """No ending of the node is open any more."""


def process(context: Context, node: NetworkNode) -> list[NetworkNode]:
    """The children of `node`, which must have an open ending. Closed ones may be among them."""
    work = _Round(context, node)
    with contextlib.suppress(Stopped, _Closed):
        return work.run()
    return [work.node]


class _Round:
    """`node` records all that is proven so far."""

    def __init__(self, context: Context, node: NetworkNode) -> None:
        self._context = context
        self._upper_bounds = context.found.upper_bounds
        positions, _, self._highs = node.gaps(self._upper_bounds)
        node = node.ending_at(positions)
        costs = node.graph.costs.copy()
        costs[node.graph.endings] = (1 - self._highs) * context.scale
        graph = node.graph._replace(costs=costs)
        self.node = replace(node, graph=graph, lower_bounds=node.lower_bounds.copy())
        self._relaxation = Relaxation(
            context.ticks, graph, node.neighbourhoods, context.sizes, context.stop
        )

    def run(self) -> list[NetworkNode]:
        """The children. Raises `_Closed` if there are none, and `Stopped`."""
        context = self._context
        found = context.found.count
        gap, mixture = self._raise_bound()
        outgoing = self.node.graph.outgoing()
        backward = self._relaxation.backward(outgoing)
        periods = self.node.grid.periods
        self._close(
            NetworkClosing(
                self._relaxation, outgoing, backward, context.jobs, context.setups, periods
            ),
            gap,
        )
        reduced = replace(self.node, graph=self._relaxation.reduced(backward), last_gap=gap)
        has_gained = context.found.count > found or gap < (1 - _LEAST_GAIN) * self.node.last_gap
        return self._divided(reduced, mixture, has_gained)

    def _raise_bound(self) -> tuple[float, _Mixture]:
        """Run the bundle method, and leave the relaxation solved at its best duals.

        Returns their gap in ticks, and the paths that it met.
        """
        node = self.node
        evaluations = self._context.sizes.evaluations
        value, subgradient, path = self._evaluate(node.duals)
        paths = [path]
        if not subgradient.any():
            return -value, _Mixture(paths, np.ones(1))
        # Without a schedule the gap is vast, and the duals' own size is the better scale.
        jobs = self._context.jobs
        size = 1 + float(np.abs(node.duals).sum() + jobs.lengths @ (abs(jobs.alphas) + jobs.betas))
        step = node.step or min(1 - value, size) / float(subgradient @ node.metric @ subgradient)
        bundle = Bundle(node.duals, value, subgradient, node.metric, step)
        while True:
            trial = bundle.trial()
            share = bundle.predicted_gain / min(1 - bundle.value, size)
            is_due = len(paths) >= evaluations * (3 if share > _AMPLE_PREDICTED else 1)
            if is_due or share < _LEAST_PREDICTED or not subgradient.any():
                break
            value, subgradient, path = self._evaluate(trial)
            bundle.add(value, subgradient)
            paths.append(path)
            self.node = replace(self.node, duals=bundle.centre, step=bundle.step)
        return -self._evaluate(bundle.centre)[0], _Mixture(paths, bundle.weights)

    def _evaluate(self, duals: Floats) -> tuple[float, Floats, Path]:
        """The bound on the objective in ticks, a subgradient, and the path that gives both."""
        scale = self._context.scale
        limit = float(self._context.largest_dual)
        scaled = np.rint(np.nan_to_num(duals * scale).clip(-limit, limit)).astype(np.int64)
        bounds, path = self._relaxation.solve(scaled)
        subgradient = (1 - np.bincount(path.jobs, minlength=len(duals))).astype(np.float64)
        if not subgradient.any():
            self._offer(path)
        self._record(bounds)
        return float(bounds.min()) / scale, subgradient, path

    def _close(self, closing: NetworkClosing, gap: float) -> None:
        """Run the closing programme, with wider beams while they may cover the gap."""
        width = self._first_width
        for enough in (*_COVERED_TO_WIDEN, np.inf):
            schedules, bound = closing.run(width, self._context.stop)
            for schedule in schedules:
                self._offer(schedule)
            self._record(np.full(len(self._highs), bound))
            covered = 1 + bound / self._context.scale / max(gap, 1)
            if covered < enough or not self._can_widen(width):
                return
            width *= 4

    @property
    def _first_width(self) -> int:
        """At first closing takes a fraction of the bound's time, and more with each stall."""
        states = int(self._context.sizes.states_a_label * self._relaxation.labels)
        return int((1 + states // self._context.ticks.jobs) * 4**self.node.stalls)

    def _can_widen(self, width: int) -> bool:
        return width * self._context.ticks.jobs < self._context.sizes.most_states

    def _divided(self, node: NetworkNode, mixture: _Mixture, has_gained: bool) -> list[NetworkNode]:
        """The children by the first of these steps that is due, the cheapest first.

        Split the makespans; branch on a period; grow the neighbourhoods; widen closing; branch on a
        job. Growing and widening give one child, which is the node for another round.
        """
        context = self._context
        sizes = context.sizes
        positions, lows, highs = node.gaps(self._upper_bounds)
        fresh = replace(node, last_gap=np.inf, stalls=0)
        # Where the cost to beat falls steeply, a mixture of makespans makes up much of the gap.
        if len(highs) and 2 * (highs[0] - highs[-1]) > (highs - lows).max():
            middle = int(node.grid.ends[positions[2 * highs < highs[0] + highs[-1]][0]])
            return [fresh.within(0, middle - 1), fresh.within(middle, FOREVER)]
        if halves := branch_on_period(node.graph, node.grid, *mixture, context.jobs.lengths.mean()):
            return _with_graphs(fresh, halves)
        if has_gained and self._relaxation.labels < sizes.most_labels // 2:
            heaviest = np.argsort(-mixture.weights)[:_PATHS_TO_LEARN_FROM]
            paths = [mixture.paths[index] for index in heaviest if mixture.weights[index] > 0]
            return [replace(node, neighbourhoods=grown(node.neighbourhoods, paths, sizes.memory))]
        if self._can_widen(self._first_width):
            return [replace(node, stalls=node.stalls + 1)]
        halves = branch_on_job(node.graph, context.ticks.jobs, *mixture)
        return _with_graphs(fresh, halves) or [replace(node, stalls=node.stalls + 1)]

    def _record(self, bounds: Ints) -> None:
        """Take a scaled bound on the objective for each ending. Raises `_Closed` if that is all."""
        lower_bounds = self.node.lower_bounds
        positions = self.node.endings
        lows = np.minimum(self._highs - 1 - (-bounds // self._context.scale), self._highs)
        lower_bounds[positions] = np.maximum(lower_bounds[positions], lows)
        if not len(self.node.gaps(self._upper_bounds)[0]):
            raise _Closed

    def _offer(self, path: Path) -> None:
        """Take a path that has each job once, if it beats the incumbents."""
        plan = self.node.grid.plan(self._context.ticks, *path)
        makespan, cost = self._context.ticks.objectives(plan)
        if cost < self._upper_bounds.at(makespan):
            self._context.found.add(makespan, cost, plan)


def _with_graphs(node: NetworkNode, graphs: list[Graph]) -> list[NetworkNode]:
    return [replace(node, graph=graph) for graph in graphs]
