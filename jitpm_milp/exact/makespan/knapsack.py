"""The bounded knapsack problem of one period, for jobs that are told apart by length alone.

A *filling* says how many jobs of each length the period holds. Fillings are searched depth first,
longest jobs first, and pruned by the table

    best(i, k, w) = max over c of  c value_i + best(i + 1, k - c, w - c length_i),

the most that `k` jobs of the lengths from `i` on are worth within the room `w`.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jitpm_milp.runtime.stopping import Stop, Stopped
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean_kernel

_TABLE_ENTRIES, _CELLS = 4_000_000, 2_048
"""The table is filled anew at each step of the packing, so loads are rounded to keep it small."""
_STEPS_A_SECOND, _LEAST_STEPS = 30_000_000, 100_000
"""A kernel has no clock, so its time is turned into steps. It always gets a few milliseconds."""


class Undecided(Exception):
    """The search ran out of steps or of time."""


class Items(NamedTuple):
    """Distinct lengths, longest first, with how many jobs have each and what one is worth."""

    lengths: Ints
    counts: Ints
    values: Ints


class Requirement(NamedTuple):
    """What a filling must meet. With `longest` it holds one of the longest jobs there are."""

    room: int
    capacity: int
    least_value: int
    least_load: int = 0
    least_count: int = 0
    longest: bool = False


class _Walk(NamedTuple):
    """A search of up to `steps` steps, which skips `skip` fillings and writes the next to `out`.

    With `improving`, each must be worth more than the last. `picks` and `taken` are room for the
    current filling, as the length at each depth and as a count for each length.
    """

    best: Ints
    grain: int
    skip: int
    improving: bool
    steps: int
    picks: Ints
    taken: Ints
    out: Ints


class Knapsack:
    """Searches the fillings of a period of this `room` and `capacity`, until `deadline`."""

    def __init__(self, items: Items, room: int, capacity: int, stop: Stop, deadline: float) -> None:
        self._held = np.flatnonzero(items.counts)
        self._items, self._size = Items(*(array[self._held] for array in items)), len(items.counts)
        self._stop, self._deadline = stop, deadline
        shortest = np.repeat(self._items.lengths, np.minimum(self._items.counts, capacity + 1))
        binds = len(shortest) > capacity and shortest[-capacity - 1 :].sum() <= room
        layers = capacity + 1 if binds and capacity < 32 else 1
        cells = min(_CELLS // layers, _TABLE_ENTRIES // (layers * (len(self._held) + 1)))
        step = int(np.gcd.reduce(self._items.lengths))
        self._grain = step * -(-room // (step * max(1, cells)))
        self._best = np.zeros((len(self._held) + 1, layers, room // self._grain + 1), np.int64)
        _fill_table(self._items, self._grain, self._best, stop.flag)

    def most_valuable(self, room: int, capacity: int, least_value: int) -> tuple[int, Ints]:
        """No filling is worth more than the figure; and some worth `least_value` or more."""
        found = self._search(Requirement(room, capacity, least_value), 0, 8, True)
        values = found[:, self._held] @ self._items.values
        return int(values.max(initial=least_value - 1)), found

    def maximal(self, wanted: Requirement) -> Iterator[Ints]:
        """Every filling that meets `wanted` and has no place for another job, in batches."""
        skip, batch = 0, 32
        while True:
            found = self._search(wanted, skip, batch, False)
            yield found
            if len(found) < batch:
                return
            skip, batch = skip + batch, min(2 * batch, max(32, _TABLE_ENTRIES // self._size))

    def _search(self, wanted: Requirement, skip: int, batch: int, improving: bool) -> Ints:
        out = np.zeros((batch, len(self._held)), np.int64)
        picks, taken = np.zeros(wanted.capacity + 1, np.int64), np.zeros_like(self._held)
        seconds = min(self._deadline - time.monotonic(), 1e9)
        steps = max(_LEAST_STEPS, int(seconds * _STEPS_A_SECOND))
        walk = _Walk(self._best, self._grain, skip, improving, steps, picks, taken, out)
        count = _depth_first(self._items, wanted, walk, self._stop.flag)
        if self._stop():
            raise Stopped
        if count < 0:
            raise Undecided
        found = np.zeros((min(count, batch), self._size), np.int64)
        found[:, self._held] = out[: len(found)]
        return found


@lean_kernel
def _fill_table(items: Items, grain: int, best: Ints, flag: Ints) -> None:
    """`best[kind, places, cells]`: the most that lengths from `kind` on are worth in that room.

    Lengths are rounded down to whole cells, so whatever fits in fact fits here.
    """
    counted = int(best.shape[1] > 1)
    for kind in range(len(items.lengths) - 1, -1, -1):
        if raised(flag):
            return
        for places in range(best.shape[1]):
            row = best[kind, places]
            for copies in range(min(items.counts[kind], places if counted else 2**62) + 1):
                cells, value = copies * (items.lengths[kind] // grain), copies * items.values[kind]
                if cells >= len(row):
                    break
                rest = best[kind + 1, places - copies * counted]
                for cell in range(cells, len(row)):
                    row[cell] = max(row[cell], rest[cell - cells] + value)


@inlined
def falls_short(have: int, at_most_more: int, least: int) -> bool:
    """Pruning rule: give up a filling that cannot reach the value or the load that it needs."""
    return have + at_most_more < least


@inlined
def has_place(items: Items, taken: Ints, room: int) -> bool:
    """Pruning rule: a job that fits here can be moved here, so only maximal fillings are tried."""
    for kind in range(len(taken) - 1, -1, -1):
        if taken[kind] < items.counts[kind]:
            return bool(items.lengths[kind] <= room)
    return False


@lean_kernel
def _depth_first(items: Items, wanted: Requirement, walk: _Walk, flag: Ints) -> int:
    """Depth first through the fillings, longest jobs first.

    Returns how many were written, or -1 if `steps` did not suffice.
    """
    best, grain, skip, improving, steps, picks, taken, out = walk
    depth = load = value = kind = found = 0
    least_value, kinds, fresh = wanted.least_value, len(taken), True
    while not raised(flag):
        steps -= 1
        if steps < 0:
            return -1
        room, places = wanted.room - load, wanted.capacity - depth
        enough = value >= least_value and load >= wanted.least_load and depth >= wanted.least_count
        if fresh and enough and (improving or places == 0 or not has_place(items, taken, room)):
            if found >= skip:
                for each in range(kinds):
                    out[(found - skip) % len(out), each] = taken[each]
            found += 1
            if improving:
                least_value = value + 1
            elif found - skip == len(out):
                break
        while kind < kinds and (items.lengths[kind] > room or taken[kind] == items.counts[kind]):
            kind += 1
        fresh = (
            kind < kinds
            and places > 0
            and not (wanted.longest and depth == 0 and kind > 0)
            and not falls_short(load, places * items.lengths[kind], wanted.least_load)
            and not falls_short(
                value, best[kind, min(places, best.shape[1] - 1), room // grain], least_value
            )
        )
        if fresh:
            picks[depth], change = kind, 1
        elif depth > 0:
            kind, change = picks[depth - 1], -1
        else:
            break
        depth, taken[kind] = depth + change, taken[kind] + change
        load, value = load + change * items.lengths[kind], value + change * items.values[kind]
        kind += not fresh
    return max(0, found - skip)
