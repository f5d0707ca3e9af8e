"""The Lagrangian relaxation of "each job once" on one graph, and what its labels prove.

An ending costs `1 - U` for the cost `U` to beat at its makespan. So a schedule that beats the upper
bounds is a path whose *objective* is at most 0. For any duals `pi`, that objective is the path's
value in `labels` plus the sum of all `pi`, since it takes each job once.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.network.graph import Arcs, Flags, Graph
from jitpm_milp.exact.network.labels import (
    KEEP_LOW,
    OWN_LOW,
    PRICE,
    Labels,
    fill_labels,
    mark_open_arcs,
    trace,
)
from jitpm_milp.exact.pattern.jobs import INFINITY
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from jitpm_milp.strategy import NETWORK_JOBS, NetworkSizes
from metaheur.jit import Ints


class Path(NamedTuple):
    """The `jobs` of a path in running order, and the `positions` at which they end."""

    jobs: Ints
    positions: Ints


class Relaxation:
    """`neighbourhoods[job, other]` says whether a path that takes `job` still remembers `other`.

    The methods raise `Stopped`.

    Attributes
    ----------
    kinds
        The table of `fill_labels`, with the duals of the last `solve`.
    labels
        How many labels the last `solve` had.
    """

    def __init__(
        self,
        ticks: Ticks,
        graph: Graph,
        neighbourhoods: Flags,
        sizes: NetworkSizes,
        stop: Stop,
    ) -> None:
        self.graph = graph
        self.labels = 0
        self._jobs = ticks.jobs
        self._width = sizes.labels_a_vertex
        self._most_labels = sizes.most_labels
        self._stop = stop
        self._forward = Labels.room(len(graph.kinds), sizes.most_labels)
        self._path = np.empty(len(graph.kinds), np.int64)
        # A junction remembers what any job of its family does, and the last kind remembers all.
        of_junctions = np.zeros((len(ticks.setups) + 1, ticks.jobs), bool)
        np.logical_or.at(of_junctions, list(ticks.families), neighbourhoods)
        of_junctions[-1] = True
        self.kinds = np.zeros((ticks.jobs + len(of_junctions), 5), np.int64)
        self.kinds[: ticks.jobs, OWN_LOW:KEEP_LOW] = words(np.eye(ticks.jobs, dtype=bool))
        self.kinds[:, KEEP_LOW:] = words(np.vstack([neighbourhoods, of_junctions]))

    @property
    def cutoff(self) -> int:
        """Pruning rule: a schedule that beats the upper bounds has a lower value than this."""
        return 1 - int(self.kinds[:, PRICE].sum())

    def solve(self, duals: Ints) -> tuple[Ints, Path]:
        """For each ending, a bound on the objective of its schedules; and the cheapest path.

        If there is no path, the bounds are `INFINITY` and that one is empty.
        """
        self.kinds[: self._jobs, PRICE] = duals
        self.labels = self._fill(self.graph.incoming, False, self._forward)
        least = self._forward.least[self.graph.endings]
        bounds = np.where(least < INFINITY, least + duals.sum(), INFINITY)
        if self._forward.least[-1] == INFINITY:
            return bounds, Path(duals[:0], duals[:0])
        vertices = self._path[: trace(self._forward, len(self._path) - 1, self._path)][::-1]
        vertices = vertices[self.graph.kinds[vertices] < self._jobs]
        fields = self.graph.kinds[vertices], self.graph.positions[vertices]
        return bounds, Path(*np.array(fields, np.int64))

    def backward(self, outgoing: Arcs) -> Labels:
        """The labels from each vertex to the end, at the duals of the last `solve`."""
        labels = Labels.room(len(self.graph.kinds), self._most_labels)
        self._fill(outgoing, True, labels)
        return labels

    def reduced(self, backward: Labels) -> Graph:
        """The graph without the arcs that no schedule under the upper bounds can use."""
        is_open = np.empty(self.graph.size, bool)
        mark_open_arcs(self.graph.incoming, self._forward, backward, self.cutoff, is_open)
        return self.graph.within(is_open)

    def _fill(self, arcs: Arcs, backward: bool, out: Labels) -> int:
        flag = self._stop.flag
        count = fill_labels(self.graph, arcs, self.kinds, int(backward), self._width, out, flag)
        if self._stop():
            raise Stopped
        return count


def words(sets: Flags) -> Ints:
    """[set, 0 or 1]: the two words of each set of jobs."""
    padded = np.pad(sets, ((0, 0), (0, NETWORK_JOBS - sets.shape[1])))
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


def grown(neighbourhoods: Flags, paths: list[Path], most: int) -> Flags:
    """`neighbourhoods` that forbid the cycles of `paths`, short ones first.

    None grows past `most` jobs. This is the dynamic ng-route of Roberti and Mingozzi (2014).
    """
    neighbourhoods = neighbourhoods.copy()
    cycles = []
    for path in paths:
        jobs = path.jobs.tolist()
        seen: dict[int, int] = {}
        for place, job in enumerate(jobs):
            if job in seen:
                cycles.append((place - seen[job], job, jobs[seen[job] + 1 : place]))
            seen[job] = place
    for _, job, between in sorted(cycles):
        if (neighbourhoods[between, job] | (neighbourhoods[between].sum(axis=1) < most)).all():
            neighbourhoods[between, job] = True
    return neighbourhoods
