"""Ways to fill one period with jobs that are told apart by length alone."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jitpm_milp.runtime.stopping import Stop, Stopped
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean_kernel

_TABLE_ENTRIES = 4_000_000
_CELLS = 2_048
_STEPS_A_SECOND = 30_000_000
_LEAST_STEPS = 100_000


class Undecided(Exception):
    """The search ran out of steps or of time."""


class Stock(NamedTuple):
    """Distinct lengths, longest first, with how many jobs have each and what one is worth."""

    lengths: Ints
    counts: Ints
    values: Ints


class Wanted(NamedTuple):
    """What a filling must meet. With `longest` it holds one of the longest jobs in stock."""

    room: int
    capacity: int
    least_value: int
    least_load: int = 0
    least_count: int = 0
    longest: bool = False


class Filler:
    """Searches the fillings of a stock, as counts for each length."""

    def __init__(self, stock: Stock, room: int, capacity: int, stop: Stop, deadline: float) -> None:
        self._held = np.flatnonzero(stock.counts)
        self._stock, self._size = Stock(*(array[self._held] for array in stock)), len(stock.counts)
        self._stop, self._deadline = stop, deadline
        shortest = np.repeat(self._stock.lengths, np.minimum(self._stock.counts, capacity + 1))
        binds = len(shortest) > capacity and shortest[-capacity - 1 :].sum() <= room
        layers = capacity + 1 if binds and capacity < 32 else 1
        cells = min(_CELLS // layers, _TABLE_ENTRIES // (layers * (len(self._held) + 1)))
        step = int(np.gcd.reduce(self._stock.lengths))
        self._grain = step * -(-room // (step * max(1, cells)))
        self._best = np.zeros((len(self._held) + 1, layers, room // self._grain + 1), np.int64)
        _fill_table(self._stock, self._grain, self._best, stop.flag)

    def richest(self, room: int, capacity: int, least_value: int) -> tuple[int, Ints]:
        """No filling is worth more than the figure; and some worth `least_value` or more."""
        found = self._search(Wanted(room, capacity, least_value), 0, 8, True)
        values = found[:, self._held] @ self._stock.values
        return int(values.max(initial=least_value - 1)), found

    def full(self, wanted: Wanted) -> Iterator[Ints]:
        """Every filling that meets `wanted` and has no place for another job, in batches."""
        skip, batch = 0, 32
        while True:
            found = self._search(wanted, skip, batch, False)
            yield found
            if len(found) < batch:
                return
            skip, batch = skip + batch, min(2 * batch, max(32, _TABLE_ENTRIES // self._size))

    def _search(self, wanted: Wanted, skip: int, batch: int, improving: bool) -> Ints:
        out = np.zeros((batch, len(self._held)), np.int64)
        picks, taken = np.zeros(wanted.capacity + 1, np.int64), np.zeros_like(self._held)
        state = picks, taken, out, self._stop.flag
        seconds = min(self._deadline - time.monotonic(), 1e9)
        steps = max(_LEAST_STEPS, int(seconds * _STEPS_A_SECOND))
        count = _walk(self._stock, wanted, self._best, self._grain, skip, improving, steps, *state)
        if self._stop():
            raise Stopped
        if count < 0:
            raise Undecided
        found = np.zeros((min(count, batch), self._size), np.int64)
        found[:, self._held] = out[: len(found)]
        return found


@lean_kernel
def _fill_table(stock: Stock, grain: int, best: Ints, flag: Ints) -> None:
    """`best[kind, places, cells]`: the most that lengths from `kind` on are worth in that room.

    Lengths are rounded down to whole cells, so whatever fits in fact fits here.
    """
    counted = int(best.shape[1] > 1)
    for kind in range(len(stock.lengths) - 1, -1, -1):
        if raised(flag):
            return
        for places in range(best.shape[1]):
            row = best[kind, places]
            for copies in range(min(stock.counts[kind], places if counted else 2**62) + 1):
                cells, value = copies * (stock.lengths[kind] // grain), copies * stock.values[kind]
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
def has_place(stock: Stock, taken: Ints, room: int) -> bool:
    """Pruning rule: a job that fits here can be moved here, so only full fillings are tried."""
    for kind in range(len(taken) - 1, -1, -1):
        if taken[kind] < stock.counts[kind]:
            return bool(stock.lengths[kind] <= room)
    return False


@lean_kernel
def _walk(
    stock: Stock,
    wanted: Wanted,
    best: Ints,
    grain: int,
    skip: int,
    improving: bool,
    steps: int,
    picks: Ints,
    taken: Ints,
    out: Ints,
    flag: Ints,
) -> int:
    """Depth first through the fillings, longest jobs first.

    Returns how many were written, or -1 if `steps` did not suffice.
    """
    depth = load = value = kind = found = 0
    least_value, kinds, fresh = wanted.least_value, len(taken), True
    while not raised(flag):
        steps -= 1
        if steps < 0:
            return -1
        room, places = wanted.room - load, wanted.capacity - depth
        enough = value >= least_value and load >= wanted.least_load and depth >= wanted.least_count
        if fresh and enough and (improving or places == 0 or not has_place(stock, taken, room)):
            if found >= skip:
                for each in range(kinds):
                    out[(found - skip) % len(out), each] = taken[each]
            found += 1
            if improving:
                least_value = value + 1
            elif found - skip == len(out):
                break
        while kind < kinds and (stock.lengths[kind] > room or taken[kind] == stock.counts[kind]):
            kind += 1
        fresh = (
            kind < kinds
            and places > 0
            and not (wanted.longest and depth == 0 and kind > 0)
            and not falls_short(load, places * stock.lengths[kind], wanted.least_load)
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
        load, value = load + change * stock.lengths[kind], value + change * stock.values[kind]
        kind += not fresh
    return max(0, found - skip)
