"""Branching on time windows. Both rules look at a mixture of relaxed paths with `weights`.

The *spread* of a moment is its mean distance from its mean in that mixture, in working time.
"""

import numpy as np

from jitpm_milp.exact.network.building import Grid
from jitpm_milp.exact.network.graph import Graph
from jitpm_milp.exact.network.relaxation import Path
from metaheur.jit import Floats, Ints


def branch_on_period(
    graph: Graph, grid: Grid, paths: list[Path], weights: Floats, least_spread: float
) -> list[Graph]:
    """Two children: the work up to the end of some period stops by a position, or after it.

    A mixture of paths that leave a period early with others that fill it is much like a path that
    may wait, and no memory of jobs mends that. The period is the one whose last end has the widest
    spread. There is no child if that is under `least_spread`, or if either would lose no arc.
    """
    origins = np.flatnonzero(grid.loads == 0)
    closings = np.append(origins[1:], len(grid.loads)) - 1
    stops = np.empty((len(paths), len(origins)), np.int64)
    for row, (_, positions) in zip(stops, paths, strict=True):
        last = np.append(0, positions)[np.searchsorted(positions, closings, "right")]
        row[:] = np.where(positions[-1] > closings, np.maximum(last, origins), last)
    means = weights @ stops
    spreads = weights @ np.abs(stops - means)
    period = int(spreads.argmax())
    if spreads[period] < least_spread:
        return []
    # Every path has just one arc that leaves the periods up to this one, or ends the schedule.
    tails = graph.positions[graph.incoming.others]
    leaves = graph.positions[graph.incoming.owners] > closings[period]
    leaves[graph.incoming.firsts[-2] :] = True
    leaves &= tails <= closings[period]
    is_early = tails <= means[period]
    if not (leaves & is_early).any() or not (leaves & ~is_early).any():
        return []
    return [graph.within(~(leaves & side)) for side in (is_early, ~is_early)]


def branch_on_job(graph: Graph, jobs: int, paths: list[Path], weights: Floats) -> list[Graph]:
    """Two children: the job with the widest spread ends by its mean position, or after it.

    If no job has a spread, one that has several vertices is taken, so that the search always ends.
    There is no child if every job has one vertex at most.
    """
    owners, positions = np.concatenate(paths, axis=1)
    masses = np.repeat(weights, [len(path.jobs) for path in paths])
    means = _by_job(owners, masses * positions, jobs) / (_by_job(owners, masses, jobs) + 1e-12)
    spreads = _by_job(owners, masses * np.abs(positions - means[owners]), jobs)
    has_choice = np.bincount(graph.kinds, minlength=jobs)[:jobs] > 1
    if not has_choice.any():
        return []
    job = int(np.where(has_choice, spreads, -1).argmax())
    is_own = graph.kinds == job
    window = graph.positions[is_own]
    is_early = graph.positions <= min(max(means[job], window[0]), window[-1] - 1)
    return [graph.without(is_own & side) for side in (is_early, ~is_early)]


def _by_job(owners: Ints, values: Floats, jobs: int) -> Floats:
    return np.asarray(np.bincount(owners, values, jobs), np.float64)
