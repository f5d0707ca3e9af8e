"""A bounded archive of the non-dominated schedules found so far.

Invariant: along the rows in use, makespans rise strictly and costs fall strictly. The archive is
bounded by hypervolume contribution, as by Knowles, Corne and Fleischer (2003).
"""

from typing import Any, NamedTuple

import numpy as np

from metaheur.evaluation import run_period
from metaheur.jit import Ints
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.shop import Records, Shop


class Archive(NamedTuple):
    """Points, and the slots that hold their schedules.

    Attributes
    ----------
    size
        How many rows of `points` are in use, and how many points were given up for lack of room.
    points
        [row, 3]: makespan, cost and slot. The rows not in use hold the free slots.
    schedules
        [slot, position]: `SCHEDULED` records.
    """

    size: Ints
    points: Ints
    schedules: Records


def new_archive(schedules: Records) -> Archive:
    """An empty archive whose slots are the rows of `schedules`. One slot always stays free."""
    points = np.arange(len(schedules))[:, None] * np.array([0, 0, 1], np.int64)
    return Archive(np.zeros(2, np.int64), points, schedules)


@inlined
def count_by(archive: Archive, makespan: int) -> int:
    """How many of the archive's points end by `makespan`."""
    low, high = 0, archive.size[0]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if archive.points[middle, 0] <= makespan else (low, middle)
    return low


@lean_kernel
def insert_schedule(shop: Shop, archive: Archive, schedule: Records) -> None:
    """Evaluate a schedule, and keep a copy of it unless it breaks a rule or is dominated."""
    position = makespan = total = 0
    while position < len(schedule):
        period: Any = np.int64(schedule[position].period)
        position, cost, makespan, infeasible = run_period(shop, schedule, position, period)
        if infeasible:
            return
        total += cost
    slot = insert_point(archive, makespan, total)
    for position in range(len(schedule) if slot >= 0 else 0):
        archive.schedules[slot, position] = schedule[position]


@lean
def insert_point(archive: Archive, makespan: int, cost: int) -> int:
    """Add a point, and remove those that it dominates.

    Returns the slot to which the caller must write its schedule, or -1 if the point is not kept.
    A full archive gives up the inner point that adds the least hypervolume.
    """
    points = archive.points
    row = count_by(archive, makespan)
    if row and points[row - 1, 1] <= cost:
        return -1
    if row and points[row - 1, 0] == makespan:
        row -= 1
    else:
        _move_row(points, archive.size[0], row)
        archive.size[0] += 1
    points[row, 0], points[row, 1] = makespan, cost
    slot: int = points[row, 2]
    while row + 1 < archive.size[0] and points[row + 1, 1] >= cost:
        archive.size[0] -= 1
        _move_row(points, row + 1, archive.size[0])
    if archive.size[0] == len(points):
        weakest = _weakest(points)
        archive.size[0] -= 1
        archive.size[1] += 1
        _move_row(points, weakest, archive.size[0])
        if weakest == row:
            return -1
    return slot


@lean
def _move_row(points: Ints, source: int, target: int) -> None:
    """Move a row of `points`, shifting the rows in between by one."""
    step = 1 if target > source else -1
    makespan = points[source, 0]
    cost = points[source, 1]
    slot = points[source, 2]
    while source != target:
        for column in range(3):
            points[source, column] = points[source + step, column]
        source += step
    points[target, 0], points[target, 1], points[target, 2] = makespan, cost, slot


@inlined
def _weakest(points: Ints) -> int:
    """The inner row whose point alone dominates the least area."""
    weakest = 1
    least = np.inf
    for row in range(1, len(points) - 1):
        area = float(points[row + 1, 0] - points[row, 0]) * (points[row - 1, 1] - points[row, 1])
        if area < least:
            weakest = row
            least = area
    return weakest
