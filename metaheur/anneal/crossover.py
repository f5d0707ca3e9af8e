"""Partition crossover of two schedules, after that of Whitley, Hains and Howe (2009) for tours.

Take the graph whose vertices are the periods, with an edge for each job from its period in one
parent to its period in the other. A connected component holds the same jobs in both parents, and
its cost does not depend on the other components. So the child takes each component from the parent
that has it cheaper, and is the best of all such mixtures.

Where the parents carry different set-ups into a period, an edge joins it to the period before. So
each period of the child starts with the set-up that it has in its parent.
"""

from typing import NamedTuple

import numpy as np

from metaheur.archive import Archive, count_by, insert_point
from metaheur.budget import EvaluationCounter, spend
from metaheur.evaluation import first_row, run_period
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.shop import Indices, Records, Shop, fields, new_schedules

_MOST_FAILURES = 6
"""So many parents in a row without a child end a direction: farther ones share ever less."""

_PART = np.dtype(fields("first stop setup_row cost end infeasible"), align=True)
_COMPONENT = np.dtype(fields("root saving needed barred"), align=True)


class Parents(NamedTuple):
    """Two schedules, parent 0 and parent 1. A vertex is a period that either of them uses.

    Attributes
    ----------
    schedules
        [parent, position]: `SCHEDULED` records.
    vertices
        [parent, job]: the vertex of the job's period.
    parts
        [parent, vertex]: the period's positions `first` to `stop`, the row of set-up times with
        which it starts, and what `run_period` gives.
    components
        [vertex]: a union-find forest. Each root holds the `saving` of taking its component from the
        other parent, and whether that is `needed` for feasibility or `barred`.
    """

    schedules: Records
    vertices: Indices
    parts: Records
    components: Records


def new_parents(shop: Shop) -> Parents:
    """Arrays for two schedules of the shop."""
    jobs = len(shop.jobs)
    parts = np.zeros((2, 2 * jobs), _PART)
    components = np.zeros(2 * jobs, _COMPONENT)
    return Parents(new_schedules(shop, 2), np.zeros((2, jobs), np.int32), parts, components)


@lean_kernel
def recombine(
    shop: Shop, archive: Archive, parents: Parents, makespan: int, counter: EvaluationCounter
) -> None:
    """Cross parent 0, which may be infeasible, with the archive's schedules around `makespan`.

    It goes outward in both directions, for as long as children enter the archive now and then.
    """
    for down in range(2):
        failures = 0
        reached = makespan + down
        while failures < _MOST_FAILURES:
            row = count_by(archive, reached - down) - down
            # Crossing takes about one evaluation's time for every 600 jobs.
            if not 0 <= row < archive.size[0] or not spend(counter, 1 + len(shop.jobs) // 600):
                break
            reached = archive.points[row, 0]
            slot = archive.points[row, 2]
            for position in range(len(shop.jobs)):
                parents.schedules[1, position] = archive.schedules[slot, position]
            count = _find_components(shop, parents)
            failures += 1
            for base in range(2):
                _compare_components(parents, count, base)
                failures = 0 if _insert_child(archive, parents, count, base) else failures


@inlined
def _find_components(shop: Shop, parents: Parents) -> int:
    """Evaluate the periods of both parents, and join them. Returns the number of vertices."""
    schedules, vertices, parts, forest = parents
    jobs = len(shop.jobs)
    count = 0
    one = 0
    two = 0
    while one < jobs or two < jobs:
        period = schedules[0, one].period if one < jobs else schedules[1, two].period
        period = min(period, schedules[1, two].period) if two < jobs else period
        for parent in range(2):
            part = parts[parent, count]
            schedule = schedules[parent]
            first = two if parent else one
            stop, part.cost, part.end, part.infeasible = run_period(shop, schedule, first, period)
            part.setup_row = first_row(shop, schedule, first, period)
            part.first = first
            part.stop = stop
            for position in range(first, stop):
                vertices[parent, schedule[position].job] = count
        one, two = parts[0, count].stop, parts[1, count].stop
        is_linked = parts[0, count].setup_row != parts[1, count].setup_row
        forest[count].root = forest[count - 1].root if is_linked else count
        count += 1
    for job in range(jobs):
        one, two = _root(forest, vertices[0, job]), _root(forest, vertices[1, job])
        forest[max(one, two)].root = min(one, two)
    for vertex in range(count):
        forest[vertex].root = forest[forest[vertex].root].root
    return count


@inlined
def _root(forest: Records, start: int) -> int:
    """The root of the vertex `start`, found with path halving."""
    vertex = np.int64(start)
    while forest[vertex].root != vertex:
        forest[vertex].root = forest[forest[vertex].root].root
        vertex = forest[vertex].root
    return vertex  # type: ignore[return-value]


@inlined
def _compare_components(parents: Parents, count: int, base: int) -> None:
    """The other parent's component is barred if it is infeasible or ends after `base` does."""
    makespan = 0
    components = parents.components
    for vertex in range(count):
        makespan = max(makespan, parents.parts[base, vertex].end)
        components[vertex].saving = components[vertex].needed = components[vertex].barred = 0
    for vertex in range(count):
        own, other = parents.parts[base, vertex], parents.parts[1 - base, vertex]
        component = components[components[vertex].root]
        component.saving += own.cost - other.cost
        component.needed |= own.infeasible
        component.barred |= other.infeasible | (other.end > makespan)


@lean
def _donor(parents: Parents, vertex: int, base: int) -> int:
    """The parent from which the child of `base` takes the period `vertex`."""
    root = parents.components[parents.components[vertex].root]
    return 1 - base if root.needed or (root.saving > 0 and not root.barred) else base


@inlined
def _insert_child(archive: Archive, parents: Parents, count: int, base: int) -> bool:
    """Whether the archive keeps the child of `base`. It is feasible, since parent 1 is."""
    makespan = cost = position = 0
    for vertex in range(count):
        part = parents.parts[_donor(parents, vertex, base), vertex]
        makespan, cost = max(makespan, part.end), cost + part.cost
    slot = insert_point(archive, makespan, cost)
    for vertex in range(count if slot >= 0 else 0):
        donor = _donor(parents, vertex, base)
        for source in range(parents.parts[donor, vertex].first, parents.parts[donor, vertex].stop):
            archive.schedules[slot, position] = parents.schedules[donor, source]
            position += 1
    return slot >= 0
