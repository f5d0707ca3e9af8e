"""Recombines two schedules exactly, where they differ in independent groups of periods.

A job links its period in one schedule with its period in the other. A group of linked periods holds
the same jobs in both, so it can be taken from whichever has it cheaper.
"""

from typing import NamedTuple

import numpy as np

from metaheur.anneal.archive import Archive, claim, count_by
from metaheur.budget import Meter, spend
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.shop import Indices, Records, Shop, fields, job_cost

_PATIENCE = 6

_PART = np.dtype(fields("first stop cost end overfull"), align=True)
_GROUP = np.dtype(fields("root saving needed barred"), align=True)


class Pair(NamedTuple):
    """Two schedules, side 0 and side 1. A cell is a period that either of them uses.

    Attributes
    ----------
    orders, periods
        By side.
    cells
        By side and job.
    parts
        By side and cell: its places in the order, its cost and end, and whether it is overfull.
    groups
        By cell: a union-find forest, with the case for the other side's group at each root.
    """

    orders: Indices
    periods: Indices
    cells: Indices
    parts: Records
    groups: Records


def new_pair(jobs: int) -> Pair:
    orders, periods, cells = np.zeros((3, 2, jobs), np.int32)
    return Pair(orders, periods, cells, np.zeros((2, 2 * jobs), _PART), np.zeros(2 * jobs, _GROUP))


@lean_kernel
def spread(shop: Shop, archive: Archive, pair: Pair, makespan: int, meter: Meter) -> None:
    """Trade groups between side 0 and the archive, outward from `makespan` while that pays."""
    for down in range(2):
        failures, reached = 0, makespan + down
        while failures < _PATIENCE:
            row = count_by(archive, reached - down) - down
            if not 0 <= row < archive.size[0] or not spend(meter, 1 + len(shop.jobs) // 600):
                break
            reached, slot = archive.points[row, 0], archive.points[row, 2]
            for place in range(len(shop.jobs)):
                pair.orders[1, place] = archive.orders[slot, place]
                pair.periods[1, place] = archive.periods[slot, place]
            count = _link(shop, pair)
            failures += 1
            for base in range(2):
                _weigh(pair, count, base)
                if _enter(archive, pair, count, base):
                    failures = 0


@inlined
def _link(shop: Shop, pair: Pair) -> int:
    """Cut both sides into cells, and join those into groups. Returns the number of cells."""
    jobs, count, one, two = len(shop.jobs), 0, 0, 0
    while one < jobs or two < jobs:
        period = pair.periods[0, one] if one < jobs else pair.periods[1, two]
        period = min(period, pair.periods[1, two]) if two < jobs else period
        for side in range(2):
            part = pair.parts[side, count]
            place, end, cost = two if side else one, period * shop.cycle, 0
            part.first = place
            while place < jobs and pair.periods[side, place] == period:
                job = pair.orders[side, place]
                end += shop.jobs[job].length
                cost += job_cost(shop.jobs[job], end)
                pair.cells[side, job] = count
                place += 1
            part.stop, part.cost, part.end = place, cost, end if place > part.first else 0
            part.overfull = end - period * shop.cycle > shop.period_length
        one, two = pair.parts[0, count].stop, pair.parts[1, count].stop
        pair.groups[count].root = count
        count += 1
    for job in range(jobs):
        one, two = _root(pair.groups, pair.cells[0, job]), _root(pair.groups, pair.cells[1, job])
        pair.groups[max(one, two)].root = min(one, two)
    for cell in range(count):
        pair.groups[cell].root = pair.groups[pair.groups[cell].root].root
    return count


@inlined
def _root(groups: Records, start: int) -> int:
    cell = np.int64(start)
    while groups[cell].root != cell:
        groups[cell].root = groups[groups[cell].root].root
        cell = groups[cell].root
    return cell  # type: ignore[return-value]


@inlined
def _weigh(pair: Pair, count: int, base: int) -> None:
    """The other side's group is barred if overfull or later than the base's makespan."""
    makespan = 0
    for cell in range(count):
        makespan = max(makespan, pair.parts[base, cell].end)
        pair.groups[cell].saving = pair.groups[cell].needed = pair.groups[cell].barred = 0
    for cell in range(count):
        own, other = pair.parts[base, cell], pair.parts[1 - base, cell]
        group = pair.groups[pair.groups[cell].root]
        group.saving += own.cost - other.cost
        group.needed |= own.overfull
        group.barred |= other.overfull | (other.end > makespan)


@lean
def _side(pair: Pair, cell: int, base: int) -> int:
    group = pair.groups[pair.groups[cell].root]
    return 1 - base if group.needed or (group.saving > 0 and not group.barred) else base


@inlined
def _enter(archive: Archive, pair: Pair, count: int, base: int) -> bool:
    """Offer the archive the base with the other side's better groups. Side 1 is never overfull."""
    makespan = cost = place = 0
    for cell in range(count):
        part = pair.parts[_side(pair, cell, base), cell]
        makespan, cost = max(makespan, part.end), cost + part.cost
    slot = claim(archive, makespan, cost)
    for cell in range(count if slot >= 0 else 0):
        side = _side(pair, cell, base)
        for source in range(pair.parts[side, cell].first, pair.parts[side, cell].stop):
            archive.orders[slot, place] = pair.orders[side, source]
            archive.periods[slot, place] = pair.periods[side, source]
            place += 1
    return slot >= 0
