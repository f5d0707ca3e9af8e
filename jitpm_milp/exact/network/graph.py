"""A directed acyclic graph whose paths from the first vertex to the last stand for schedules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.jit import Ints
from metaheur.lean import lean_kernel

Indices = NDArray[np.uint32]
"""Unsigned, so that kernels need not allow for indices that count from the end."""
Flags = NDArray[np.bool_]


class Arcs(NamedTuple):
    """The arcs at vertex `v` lead to or from `others[firsts[v] : firsts[v + 1]]`."""

    firsts: Ints
    others: Indices

    @classmethod
    def of(cls, vertices: int, owners: Indices, others: Indices) -> "Arcs":
        """The arcs between `owners` and `others`, grouped by the former."""
        arcs = cls(np.zeros(vertices + 2, np.int64), np.empty_like(others))
        _group(owners, others, arcs)
        return arcs._replace(firsts=arcs.firsts[:-1])

    @property
    def owners(self) -> Indices:
        """For each arc, the vertex under which it is listed."""
        return np.repeat(np.arange(len(self.firsts) - 1, dtype=np.uint32), np.diff(self.firsts))


@lean_kernel
def _group(owners: Indices, others: Indices, arcs: Arcs) -> None:
    """A counting sort."""
    firsts = arcs.firsts
    for arc in range(len(owners)):
        firsts[owners[arc] + 2] += 1
    for vertex in range(2, len(firsts)):
        firsts[vertex] += firsts[vertex - 1]
    for arc in range(len(owners)):
        arcs.others[firsts[owners[arc] + 1]] = others[arc]
        firsts[owners[arc] + 1] += 1


class Graph(NamedTuple):
    """The vertices are numbered so that every arc leads to a higher one.

    Attributes
    ----------
    kinds
        [vertex]: the job that ends there. A higher number is that of a *junction*, which runs no
        job: the number of jobs plus a family, or one past all families.
    positions
        [vertex]: its place on the `Grid`.
    costs
        [vertex]: the scaled cost of its job. An ending may have a cost too.
    incoming
        The arcs by their head. The tails of those into the last vertex are the *endings*: one
        junction for each makespan, which its position gives.
    """

    kinds: Indices
    positions: Indices
    costs: Ints
    incoming: Arcs

    @property
    def size(self) -> int:
        """The number of arcs."""
        return len(self.incoming.others)

    @property
    def endings(self) -> Indices:
        """The vertices just before the last."""
        return self.incoming.others[self.incoming.firsts[-2] :]

    def outgoing(self) -> Arcs:
        """The arcs by their tail."""
        return Arcs.of(len(self.kinds), self.incoming.others, self.incoming.owners)

    def within(self, kept: Flags) -> "Graph":
        """The paths that use only the `kept` arcs of `incoming`."""
        marks = np.zeros(len(self.kinds), np.int64)
        firsts = np.zeros_like(self.incoming.firsts)
        others = np.empty(np.count_nonzero(kept), np.uint32)
        count = _compact(self.incoming, kept, marks, Arcs(firsts, others))
        used = np.flatnonzero(marks >= 0)
        arcs = Arcs(firsts[: count + 1].copy(), others[: firsts[count]])
        return Graph(self.kinds[used], self.positions[used], self.costs[used], arcs)

    def without(self, vertices: Flags) -> "Graph":
        """The paths that avoid the flagged `vertices`."""
        return self.within(~vertices[self.incoming.others])


_REACHED, _ON_PATH = 1, 2


@lean_kernel
def _compact(arcs: Arcs, kept: Flags, marks: Ints, out: Arcs) -> int:
    """Write the arcs that lie on a path to `out`, and return the number of its vertices.

    `marks` starts at 0, and ends as the new number of each vertex or else -1. The first and the
    last vertex always stay.
    """
    last = len(marks) - 1
    marks[0] = _REACHED
    for vertex in range(1, last):
        for arc in range(arcs.firsts[vertex], arcs.firsts[vertex + 1]):
            if kept[arc] and marks[arcs.others[arc]]:
                marks[vertex] = _REACHED
                break
    marks[0] = marks[last] = _ON_PATH
    for vertex in range(last, 0, -1):
        if marks[vertex] == _ON_PATH:
            for arc in range(arcs.firsts[vertex], arcs.firsts[vertex + 1]):
                if kept[arc] and marks[arcs.others[arc]]:
                    marks[arcs.others[arc]] = _ON_PATH
    count = size = 0
    for vertex in range(last + 1):
        if marks[vertex] != _ON_PATH:
            marks[vertex] = -1
            continue
        for arc in range(arcs.firsts[vertex], arcs.firsts[vertex + 1]):
            if kept[arc] and marks[arcs.others[arc]] >= 0:
                out.others[size] = marks[arcs.others[arc]]
                size += 1
        marks[vertex] = count
        count += 1
        out.firsts[count] = size
    return count
