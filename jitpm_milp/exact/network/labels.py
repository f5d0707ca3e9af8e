"""Cheapest paths that remember some of their jobs: the ng-route relaxation.

Each job has a *neighbourhood*. A path's *memory* holds each job that it has taken, for as long as
all jobs since have had it in their neighbourhood, and it may not take a job that it remembers
(Baldacci, Mingozzi and Roberti 2011). A *label* is a path's value and its memory. With `N_v` the
neighbourhood of the vertex `v`, whose job is `j`, a label `(value, M)` without `j` in `M` becomes

    (value + cost_v - pi_j,  (M and N_v) or {j}).

Invariant: for every path from the start to `v` that repeats no job, `v` has a label of no higher
value whose memory is among that path's jobs. The same holds from the end, in a backward pass.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.network.graph import Arcs, Flags, Graph
from jitpm_milp.exact.pattern.jobs import INFINITY
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean_kernel

VALUE, LOW, HIGH, PARENT = range(4)
"""The columns of a label: its value, the two words of its memory, and the label before it."""

PRICE, OWN_LOW, OWN_HIGH, KEEP_LOW, KEEP_HIGH = range(5)
"""The columns for a kind of vertex: its job's dual and bit, and its neighbourhood."""


class Labels(NamedTuple):
    """The labels of one pass. Those of vertex `v` are `rows[spans[v, 0] : spans[v, 1]]`, by value.

    `least[v]` is the value of the first, or `INFINITY` if there is none.
    """

    rows: Ints
    spans: Ints
    least: Ints

    @classmethod
    def room(cls, vertices: int, labels: int) -> "Labels":
        """Room for a pass. Memory that is never touched costs nothing."""
        rows = np.empty((max(labels, 2 * vertices + 2), 4), np.int64)
        return cls(rows, np.empty((vertices, 2), np.int64), np.empty(vertices, np.int64))


@lean_kernel
def fill_labels(
    graph: Graph,
    arcs: Arcs,
    kinds: Ints,
    backward: int,
    width: int,
    out: Labels,
    flag: Ints,
) -> int:
    """One pass along the incoming `arcs`, or `backward` along the outgoing ones.

    `kinds` has a row for each kind of vertex. A vertex keeps at most `width` labels.
    Returns the number of all labels.
    """
    rows = out.rows
    last = len(graph.kinds) - 1
    size = 0
    for step in range(last + 1):
        if raised(flag):
            break
        vertex = last - step if backward else step
        kind = kinds[graph.kinds[vertex]]
        own_low, own_high = kind[OWN_LOW], kind[OWN_HIGH]
        keep_low, keep_high = kind[KEEP_LOW], kind[KEEP_HIGH]
        most = size + min(width, len(rows) - size - (last - step) - 1)
        end = size
        # A label without a memory dominates all that are dearer.
        to_beat = INFINITY
        if not step:
            end = _insert(rows, size, end, most, 0, 0, 0, -1)
        others = arcs.others[arcs.firsts[vertex] : arcs.firsts[vertex + 1]]
        # The best neighbour goes first, since its labels dominate most of the others.
        best, least = 0, INFINITY
        for arc in range(len(others)):
            if out.least[others[arc]] < least:
                best, least = arc, out.least[others[arc]]
        for arc in range(len(others)):
            other = others[0 if arc == best else arc if arc else best]
            if out.least[other] >= to_beat:
                continue
            for label in range(out.spans[other, 0], out.spans[other, 1]):
                value = rows[label, VALUE]
                if value >= to_beat:
                    break
                low, high = rows[label, LOW], rows[label, HIGH]
                if (low & own_low) | (high & own_high):
                    continue
                low &= keep_low
                high &= keep_high
                end = _insert(rows, size, end, most, value, low, high, label)
                if not rows[end - 1, LOW] | rows[end - 1, HIGH]:
                    to_beat = rows[end - 1, VALUE]
        for label in range(size, end):
            rows[label, VALUE] += graph.costs[vertex] - kind[PRICE]
            rows[label, LOW] |= own_low
            rows[label, HIGH] |= own_high
        out.spans[vertex, 0], out.spans[vertex, 1] = size, end
        out.least[vertex] = rows[size, VALUE] if end > size else INFINITY
        size = end
    return size


@inlined
def is_subset(low: int, high: int, of_low: int, of_high: int) -> bool:
    """Pruning rule: a label dominates a dearer one only if it remembers nothing more."""
    return not (low & ~of_low) | (high & ~of_high)


@inlined
def _insert(
    rows: Ints, begin: int, end: int, most: int, value: int, low: int, high: int, parent: int
) -> int:
    """Enter a label among `rows[begin:end]` unless it is dominated, and return their new end.

    If that would pass `most`, the two dearest become one with the lower value and the memory that
    they share, which dominates both.
    """
    place = begin
    while place < end and rows[place, VALUE] <= value:
        if is_subset(rows[place, LOW], rows[place, HIGH], low, high):
            return end
        place += 1
    new_low, new_high = low, high
    for old in range(place, end):
        if not is_subset(new_low, new_high, rows[old, LOW], rows[old, HIGH]):
            moved = rows[old, VALUE], rows[old, LOW], rows[old, HIGH], rows[old, PARENT]
            rows[place, VALUE], rows[place, LOW], rows[place, HIGH] = value, low, high
            rows[place, PARENT] = parent
            value, low, high, parent = moved
            place += 1
    if place == most:
        rows[place - 1, LOW] &= low
        rows[place - 1, HIGH] &= high
        return place
    rows[place, VALUE], rows[place, LOW], rows[place, HIGH] = value, low, high
    rows[place, PARENT] = parent
    return place + 1


@lean_kernel
def trace(labels: Labels, vertex: int, path: Ints) -> int:
    """Write the vertices of the cheapest forward path to `vertex`, last first. Returns how many."""
    label = labels.spans[vertex, 0]
    count = 0
    while label >= 0:
        low = 0
        while low < vertex:
            middle = (low + vertex) // 2
            if labels.spans[middle, 1] <= label:
                low = middle + 1
            else:
                vertex = middle
        path[count] = vertex
        count += 1
        label = labels.rows[label, PARENT]
    return count


@inlined
def least_completion(labels: Labels, vertex: int, low: int, high: int, to_beat: int) -> int:
    """Pruning rule: a path with these jobs can go on only as a label that remembers none of them.

    Returns the least value of such a label of `vertex`, or `to_beat` if none is lower.
    """
    if labels.least[vertex] < to_beat:
        for label in range(labels.spans[vertex, 0], labels.spans[vertex, 1]):
            if labels.rows[label, VALUE] >= to_beat:
                break
            if not (labels.rows[label, LOW] & low) | (labels.rows[label, HIGH] & high):
                return int(labels.rows[label, VALUE])
    return to_beat


@lean_kernel
def mark_open_arcs(arcs: Arcs, forward: Labels, backward: Labels, cutoff: int, out: Flags) -> None:
    """For each of the incoming `arcs`, whether some path through it has a value under `cutoff`."""
    for head in range(len(arcs.firsts) - 1):
        for arc in range(arcs.firsts[head], arcs.firsts[head + 1]):
            tail = arcs.others[arc]
            out[arc] = False
            for label in range(forward.spans[tail, 0], forward.spans[tail, 1]):
                rest = cutoff - forward.rows[label, VALUE]
                if out[arc] or backward.least[head] >= rest:
                    break
                low, high = forward.rows[label, LOW], forward.rows[label, HIGH]
                out[arc] = least_completion(backward, head, low, high, rest) < rest
