"""The rows of the master problem that hand a set-up on from one slot to the next.

For a slot `s` into which the set-up carries over, and each row `f` of the set-up times,

    sum of y_q over the q of s with entry f  =  sum of y_q over the q before s with exit f.

The slot before `s` is its predecessor on the same machine, and `s + 1` stands for its successor.
These rows of flow conservation are relaxed, with a dual `lambda[s, f]` that is called a
*potential*. A column of `s` pays `lambda[s + 1, exit] - lambda[s, entry]`. Over the columns of a
schedule those terms cancel, so any potentials leave every schedule's objective as it is. With
potentials of 0, each slot takes the entry that suits it best. The closing programme then keeps only
the columns whose entries and exits match.
"""

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import INFINITY
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.jit import Ints

NO_POTENTIALS = np.zeros((0, 0), np.int64)
"""Potentials by [slot, row of set-up times]. Those that are left out are 0."""


class LinkRows:
    """The rows that an LP has, numbered from 0: those that are `wanted` by [slot, entry]."""

    def __init__(self, wanted: NDArray[np.bool_], predecessors: Ints) -> None:
        self._wanted = wanted
        self._sides = np.column_stack([np.arange(len(wanted)), successors(predecessors)])
        self.count = int(wanted.sum())
        self._numbers = np.full((len(wanted) + 1, wanted.shape[1]), -1)
        self._numbers[:-1][wanted] = np.arange(self.count)

    def of(self, columns: Columns) -> tuple[Ints, Ints]:
        """[column, side]: the row of its entry and of its exit, or -1; [side]: the coefficient."""
        sides = np.arange(columns.links.shape[1])
        slots = self._sides[columns.slots[:, None], sides]
        return self._numbers[slots, columns.links], 1 - 2 * sides

    def added(self, potentials: Ints, duals: Ints, most: int) -> Ints:
        """`potentials` plus the `duals` of these rows, but at most `most` either way from 0."""
        total = potentials.copy()
        total[self._wanted] += duals
        return total.clip(-most, most)


def successors(predecessors: Ints) -> Ints:
    """For each slot, the next one on its machine; -1 if it is not among the slots given."""
    following = np.full(len(predecessors) + 1, -1)
    following[predecessors] = np.arange(len(predecessors))
    return following[:-1]


def is_linked(ticks: Ticks, count: int) -> NDArray[np.bool_]:
    """For the first `count` periods of a machine, whether each takes over the set-up before it."""
    return np.asarray(_resets(ticks, count) < np.arange(count))


def _resets(ticks: Ticks, count: int) -> Ints:
    return np.array(ticks.resets[:count] or range(count), np.int64)


def possible_entries(
    ticks: Ticks, allowed: NDArray[np.bool_], may_be_empty: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Pruning rule: [slot, row] is False if no schedule starts the slot with that row of set-ups.

    The row is the family of a job that is `allowed` in an earlier slot, or the one with which the
    last reset began. All slots in between must be linked, and able to stay empty. The arguments
    are those of one machine.
    """
    slots = np.arange(len(allowed))
    resets = _resets(ticks, len(slots))
    # [slot, row]: the last slot before this one that can leave that row, or -1.
    leaves = np.full((len(slots) + 1, len(ticks.setups)), -1)
    where, jobs = np.nonzero(allowed)
    leaves[where + 1, np.array(ticks.families)[jobs]] = where
    leaves = np.maximum.accumulate(leaves[:-1])
    last_used = np.maximum.accumulate(np.append(-1, np.where(may_be_empty, -1, slots)[:-1]))
    entries = leaves >= np.maximum(resets, last_used)[:, None]
    entries[slots, np.where(resets == 0, ticks.initial_row, ticks.fresh_row)] |= last_used < resets
    return np.asarray(entries)


def link_costs(
    entries: NDArray[np.bool_], linked: NDArray[np.bool_], predecessors: Ints, potentials: Ints
) -> Ints:
    """[slot, 0 or 1, row]: the cost of an entry and of an exit. An impossible entry is infinite."""
    known = np.zeros((len(entries) + 1, entries.shape[1]), np.int64)
    given = potentials[: len(entries)]
    known[: len(given), : given.shape[1]] = given * linked[: len(given), None]
    return np.stack(
        [np.where(entries, -known[:-1], INFINITY), known[successors(predecessors)]], axis=1
    )
