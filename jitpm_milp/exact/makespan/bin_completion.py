"""Do the jobs fit into so many whole periods and a shorter last one?

The search is bin completion (Korf 2003): it fills one period at a time, and tries only maximal
fillings. It is complete, so a failure proves that the jobs do not fit.
"""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.makespan.gilmore_gomory import BIN_VALUE, CoverSolution, GilmoreGomory
from jitpm_milp.exact.makespan.knapsack import Items, Knapsack, Requirement, Undecided
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from metaheur.jit import Ints

_MOST_REMEMBERED_BYTES = 100_000_000
"""Remembering failures only saves work, so it ends at this much memory."""
_MOST_LP_ROWS = 2_000
"""The LP's fillings are dense over the distinct lengths. With more, the search goes unguided."""


class Remaining(NamedTuple):
    """Jobs of each length still to place, whole periods free, and the last period's room."""

    counts: Ints
    periods: int
    last_room: int


class BinCompletion:
    """Fills the last period first, and then always a period that takes the longest job left.

    Give each length any worth. The jobs can only fit if the periods can hold their total worth,
    and a filling is only of use if the other periods can hold the rest. A plain search takes the
    lengths themselves as the worth; a `guided` one takes the LP's duals, and tries its fillings.
    """

    def __init__(self, ticks: Ticks, lengths: Ints, guided: bool, stop: Stop) -> None:
        self._ticks, self._lengths, self._stop = ticks, lengths, stop
        self._lp = GilmoreGomory(len(lengths)) if guided and len(lengths) < _MOST_LP_ROWS else None
        self._length, self._deadline = ticks.usable(ticks.timeline.longest), math.inf

    def fillings(self, left: Remaining, steps: float, deadline: float) -> list[Ints] | None:
        """The last period's filling and those of the others, or None if there are none."""
        self._deadline = deadline
        failed: set[tuple[bytes, int]] = set()
        path = [(left, self._moves(left), list[Ints]())]
        while path:
            if (steps := steps - 1) < 0:
                raise Undecided
            self._check_time()
            left, moves, _ = path[-1]
            if (move := next(moves, None)) is None:
                if len(failed) * left.counts.nbytes < _MOST_REMEMBERED_BYTES:
                    failed.add((left.counts.tobytes(), left.periods))
                path.pop()
                continue
            periods = left.periods - len(move) + (left.last_room > 0)
            rest = Remaining(left.counts - np.sum(move, axis=0), periods, 0)
            if periods >= 0 and not rest.counts.any():
                return [filling for _, _, made in path for filling in made] + move
            if periods > 0 and (rest.counts.tobytes(), periods) not in failed:
                path.append((rest, self._moves(rest), move))
        return None

    def _check_time(self) -> None:
        if self._stop():
            raise Stopped
        if time.monotonic() > self._deadline:
            raise Undecided

    def _moves(self, left: Remaining) -> Iterator[list[Ints]]:
        values = self._lengths
        if self._lp is not None and left.periods > 1:
            cover = self._cover(self._lp, left, left.periods + 1e-7)
            if cover is not None and cover.periods <= left.periods + 1e-7:
                yield from _rounded(self._lp, cover, left)
                cover = self._cover(self._lp, left, 0.0)
            values = values if cover is None else cover.values
        yield from self._every_move(left, values)

    def _every_move(self, left: Remaining, values: Ints) -> Iterator[list[Ints]]:
        length, capacity = self._length, self._ticks.capacity
        knapsack = Knapsack(
            Items(self._lengths, left.counts, values), length, capacity, self._stop, self._deadline
        )
        most = length if values is self._lengths else knapsack.most_valuable(length, capacity, 0)[0]
        others = left.periods - (left.last_room == 0)
        wanted = Requirement(
            left.last_room or length,
            capacity,
            left_over(int(left.counts @ values), others, most),
            left_over(int(left.counts @ self._lengths), others, length),
            left_over(int(left.counts.sum()), others, capacity),
            left.last_room == 0,
        )
        for batch in knapsack.maximal(wanted):
            for index in np.lexsort((-(batch @ self._lengths), -(batch @ values))):
                yield [batch[index]]

    def _cover(self, lp: GilmoreGomory, left: Remaining, enough: float) -> CoverSolution | None:
        """Add fillings until the LP needs only `enough` periods, or no filling would help it."""
        length, capacity = self._length, self._ticks.capacity
        margin = BIN_VALUE // 10**6
        lp.restrict(left.counts, left.last_room > 0)
        while (cover := lp.solve(self._stop)) is not None and cover.periods > enough:
            self._check_time()
            items = Items(self._lengths, left.counts, cover.values)
            knapsack = Knapsack(items, length, capacity, self._stop, self._deadline)
            most, whole = knapsack.most_valuable(length, capacity, BIN_VALUE + margin)
            last_value, last = 0, whole[:0]
            if left.last_room:
                last_value, last = knapsack.most_valuable(
                    left.last_room, capacity, cover.last_value + margin
                )
            hopeless = left_over(int(left.counts @ cover.values), left.periods, most) > last_value
            if hopeless or len(whole) + len(last) == 0:
                break
            lp.add(whole, False)
            lp.add(last, True)
        return cover


def left_over(total: int, periods: int, most: int) -> int:
    """Pruning rule: what so many periods cannot hold, if each holds at most `most`."""
    return max(0, total - periods * most)


def _rounded(lp: GilmoreGomory, cover: CoverSolution, left: Remaining) -> Iterator[list[Ints]]:
    """A guess from the LP: the fillings that it uses whole, or else the one that it uses most."""
    usage = np.where(lp.is_last == (left.last_room > 0), cover.usage, 0.0)
    if usage.max() < 1e-6:
        return
    copies = np.floor(usage + 1e-6).astype(np.int64)
    copies[usage.argmax()] = max(1, copies[usage.argmax()])
    counts, move = left.counts.copy(), []
    for filling in np.repeat(lp.fillings, copies, axis=0):
        move.append(np.minimum(filling, counts))
        counts -= move[-1]
    yield move
