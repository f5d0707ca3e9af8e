"""MOPSO's repository of non-dominated particles, on an adaptive grid."""

import numpy as np
from numpy.random import Generator

from metaheur.jit import Ints
from metaheur.paper.ranking import non_dominated


def grid_cells(points: Ints, divisions: int) -> Ints:
    """Each point's cell, numbered from 0, in a grid that just spans the points."""
    offsets = points - points.min(axis=0)
    shares = offsets / np.maximum(offsets.max(axis=0), 1)
    places = np.minimum((shares * divisions).astype(np.int64), divisions - 1)
    return np.unique(places[:, 0] * divisions + places[:, 1], return_inverse=True)[1]


def choose_leaders(points: Ints, divisions: int, count: int, rng: Generator) -> Ints:
    """Draw cells by roulette on 10 / members, and any member of each."""
    cells = grid_cells(points, divisions)
    members = np.bincount(cells)[cells]
    wheel = np.cumsum(10 / members / members)
    leaders: Ints = np.searchsorted(wheel[:-1], rng.random(count) * wheel[-1], side="right")
    return leaders


def admit(points: Ints, size: int, divisions: int, rng: Generator) -> Ints:
    """The rows to keep: non-dominated, and at most `size`, dropping from the most crowded cell."""
    rows = non_dominated(points)
    if len(rows) <= size:
        return rows
    rows = rng.permutation(rows)
    cells = grid_cells(points[rows], divisions)
    # Number each cell's members in their random order. Dropping the highest numbers first takes
    # one member at a time from whichever cell is then the fullest.
    by_cell = np.argsort(cells, kind="stable")
    numbers = np.empty_like(cells)
    numbers[by_cell] = np.arange(len(rows)) - np.searchsorted(cells[by_cell], cells[by_cell])
    return np.sort(rows[np.lexsort((rng.random(len(rows)), numbers))[:size]])
