"""Solves the sweep's epsilon-constraint problems on the network, a time slice at a time.

Invariant: every point of the front in the range that beats the incumbents lies in an open node.
"""

import time
from functools import cached_property

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem, Findings
from jitpm_milp.exact.network.building import Grid, build, last_useful_end
from jitpm_milp.exact.network.node import NetworkNode
from jitpm_milp.exact.network.processing import Context, process
from jitpm_milp.exact.network.setups import SetupBounds
from jitpm_milp.exact.pattern.jobs import (
    cost_scale,
    costs_at,
    job_arrays,
    largest_value,
    least_costs,
)
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.exact.trees import (
    MOST_NODE_BYTES,
    FoundSchedules,
    SuspendedTrees,
    bounds_of,
    costs_to_beat,
)
from jitpm_milp.problem.data.assumptions import LINKED_BY_FAMILY, applies, assumes
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from jitpm_milp.strategy import NETWORK_JOBS, NetworkSizes

_CORRELATED_JOBS = 20
"""A dual is mostly the job's length times a price of time, which changes over about so many jobs.
Steps that move such duals together take half as many evaluations."""


@assumes(LINKED_BY_FAMILY)
class NetworkFormulation:
    """Branch and bound on the time-indexed network of one machine. Threads may share one."""

    def __init__(self, ticks: Ticks, sizes: NetworkSizes) -> None:
        self._ticks = ticks
        self._sizes = sizes
        self._trees = SuspendedTrees[NetworkNode]()
        # The terms in a path's value. It may repeat jobs, at most the shortest in all working time.
        working_time = int(ticks.slots.table["working_time"].sum())
        self._terms = ticks.jobs + 2 + min(working_time, sizes.most_vertices) // min(ticks.lengths)

    def __reduce__(self) -> tuple[type, tuple[Ticks, NetworkSizes]]:
        """A copy in another process starts without trees."""
        return type(self), (self._ticks, self._sizes)

    @cached_property
    def holds_instance(self) -> bool:
        """Whether every path that takes each job once is a schedule, and no sum can overflow."""
        ticks = self._ticks
        return (
            applies(self, ticks.rules)
            and not ticks.limit_binds
            and ticks.jobs <= NETWORK_JOBS
            and ticks.magnitude < largest_value(self._terms)
        )

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings | None:
        """Work on `problem` for one time slice; None if the network cannot hold it."""
        if not self.holds_instance:
            return None
        ticks = self._ticks
        found = FoundSchedules(costs_to_beat(problem, ticks), problem.gap)
        scale = cost_scale(ticks, self._terms)
        jobs = job_arrays(ticks, 1)
        largest = largest_value(self._terms)
        context = Context(ticks, self._sizes, jobs, self._setups, scale, largest, found, stop)
        try:
            nodes = self._trees.resume(problem, found.upper_bounds)
            nodes = self._roots(problem, context) if nodes is None else nodes
        except Stopped:
            return Findings()
        if nodes is None:
            return None
        nodes = _explore(context, nodes, self._sizes.slice_seconds * 2**problem.attempt)
        self._trees.suspend(problem, found.upper_bounds, nodes)
        while _bytes(self._trees.nodes) > 2 * MOST_NODE_BYTES and self._trees.forget_oldest():
            pass
        return Findings(found.plans, bounds_of(_proven(found.upper_bounds, nodes), problem, ticks))

    @cached_property
    def _setups(self) -> SetupBounds:
        return SetupBounds.of(self._ticks)

    def _roots(self, problem: EpsilonProblem, context: Context) -> list[NetworkNode] | None:
        """One node, or none if no job can end in the range; None if its graph is too large."""
        ticks = self._ticks
        upper_bounds = context.found.upper_bounds
        epsilon = last_useful_end(ticks, upper_bounds, problem.since, problem.epsilon)
        if not (rooms := ticks.slots.rooms_by(epsilon)).size:
            return []
        if (
            int((rooms + 1).sum()) * (ticks.jobs + 4 * len(ticks.setups))
            > self._sizes.most_vertices
        ):
            return None
        grid = Grid.of(ticks, epsilon)
        graph = build(ticks, grid, upper_bounds, context.scale, self._sizes.most_arcs, context.stop)
        if graph is None:
            return None
        duals = least_costs(ticks, context.jobs, epsilon)
        lower_bounds = np.full(len(grid.ends), duals.sum())
        ends = np.array(ticks.due_dates)
        if problem.plans:  # each job's cost in a good schedule is the best start that was found
            ends[list(problem.plans[-1].order)] = [
                job.end for job in ticks.timing(problem.plans[-1])
            ]
            duals = costs_at(context.jobs, ends)
        places = ends.argsort(kind="stable").argsort()
        lengths = context.jobs.lengths / context.jobs.lengths.mean()
        alone = np.eye(ticks.jobs, dtype=bool)
        nearness = np.exp(-np.abs(places[:, None] - places) / _CORRELATED_JOBS)
        metric = alone + np.outer(lengths, lengths) * nearness
        start = duals.astype(np.float64)
        return [
            NetworkNode(problem.since, epsilon, grid, graph, lower_bounds, alone, start, metric)
        ]


def _proven(upper_bounds: Staircase, nodes: list[NetworkNode]) -> Staircase:
    """What is proven. A node's least bound stands for all its open endings within one step."""
    proven = upper_bounds.copy()
    for node in nodes:
        positions, lows, highs = node.gaps(upper_bounds)
        for level in np.unique(highs):
            makespans = node.grid.ends[positions[highs == level]].tolist()
            proven.lower_to(makespans[0], makespans[-1], int(lows[highs == level].min()))
    return proven


def _explore(context: Context, nodes: list[NetworkNode], seconds: float) -> list[NetworkNode]:
    """Process the node of the widest relative gap for about `seconds`. Returns the open nodes."""

    def gap(node: NetworkNode) -> float:
        _, lows, highs = node.gaps(context.found.upper_bounds)
        return float(((highs - lows) / (np.abs(highs) + np.abs(lows) + 1)).max(initial=0))

    deadline = time.monotonic() + seconds
    while True:
        gaps = list(map(gap, nodes))
        nodes = [node for node, each in zip(nodes, gaps, strict=True) if each]
        if not nodes or context.stop() or time.monotonic() > deadline:
            return nodes
        is_deep = _bytes(nodes) > MOST_NODE_BYTES
        node = nodes.pop(-1 if is_deep else int(np.argmax([each for each in gaps if each])))
        nodes += process(context, node)


def _bytes(nodes: list[NetworkNode]) -> int:
    """The memory of `nodes`, which may share their graphs."""
    return sum({id(node.graph): node.bytes for node in nodes}.values())
