"""The non-dominated schedules found so far."""

from typing import NamedTuple

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.shop import Front, Indices


class Archive(NamedTuple):
    """The first `size[0]` rows of `points` are in use, rising in makespan.

    Attributes
    ----------
    points
        Rows of makespan, cost and slot. The other rows hold the free slots.
    orders, periods
        By slot: the jobs in running order, and the period of each.
    """

    size: Ints
    points: Ints
    orders: Indices
    periods: Indices


def new_archive(jobs: int, most_points: int) -> Archive:
    points = np.zeros((most_points + 1, 3), np.int64)
    points[:, 2] = np.arange(most_points + 1)
    orders, periods = np.empty((2, most_points + 1, jobs), np.int32)
    return Archive(np.zeros(1, np.int64), points, orders, periods)


def front_of(archive: Archive, latest_end: int) -> Front:
    """A copy of the schedules that end in time."""
    rows = archive.points[: archive.size[0]]
    rows = rows[rows[:, 0] <= latest_end]
    return Front(rows[:, :2], archive.orders[rows[:, 2]], archive.periods[rows[:, 2]])


@inlined
def count_by(archive: Archive, makespan: int) -> int:
    """How many points end by `makespan`."""
    low, high = 0, archive.size[0]
    while low < high:
        middle = (low + high) >> 1
        if archive.points[middle, 0] <= makespan:
            low = middle + 1
        else:
            high = middle
    return low


@lean_kernel
def enter(archive: Archive, makespan: int, cost: int, order: Indices, periods: Indices) -> None:
    """Keep a feasible schedule, unless it is dominated."""
    slot = claim(archive, makespan, cost)
    for place in range(len(order) if slot >= 0 else 0):
        archive.orders[slot, place], archive.periods[slot, place] = order[place], periods[place]


@lean
def claim(archive: Archive, makespan: int, cost: int) -> int:
    """Enter a point, and return the slot to write its schedule to; -1 if it is not wanted.

    A full archive gives up the inner point that adds the least hypervolume.
    """
    points, place = archive.points, count_by(archive, makespan)
    if place and points[place - 1, 1] <= cost:
        return -1
    if place and points[place - 1, 0] == makespan:
        place -= 1
    else:
        _move_row(points, archive.size[0], place)
        archive.size[0] += 1
    points[place, 0], points[place, 1] = makespan, cost
    slot: int = points[place, 2]
    while place + 1 < archive.size[0] and points[place + 1, 1] >= cost:
        archive.size[0] -= 1
        _move_row(points, place + 1, archive.size[0])
    if archive.size[0] == len(points):
        weakest = _weakest(points)
        archive.size[0] -= 1
        _move_row(points, weakest, archive.size[0])
        if weakest == place:
            return -1
    return slot


@lean
def _move_row(points: Ints, source: int, target: int) -> None:
    step = 1 if target > source else -1
    makespan, cost, slot = points[source, 0], points[source, 1], points[source, 2]
    while source != target:
        for column in range(3):
            points[source, column] = points[source + step, column]
        source += step
    points[target, 0], points[target, 1], points[target, 2] = makespan, cost, slot


@inlined
def _weakest(points: Ints) -> int:
    weakest, least = 1, np.inf
    for row in range(1, len(points) - 1):
        area = float(points[row + 1, 0] - points[row, 0]) * (points[row - 1, 1] - points[row, 1])
        if area < least:
            weakest, least = row, area
    return weakest
