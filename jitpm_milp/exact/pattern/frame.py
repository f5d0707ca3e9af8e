"""What a range of makespans asks of each period."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.slots import (
    CAPACITY,
    LEAST_COUNT,
    LEAST_LOAD,
    PERIOD,
    ROOM,
    START,
    STEPS,
    Slots,
)
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.ticks import Ticks
from metaheur.jit import Ints

Allowed = NDArray[np.bool_]
"""Whether a job may run in a period, indexed by [period, job]."""


class Frame(NamedTuple):
    """The question whether any schedule that ends from `since` to `epsilon` beats the ceilings.

    Within one period the ceiling may fall with the makespan. Then the last column pays, as a
    surcharge, how far the ceiling at its load lies under `ceiling`, the first and highest one.
    That leaves one objective, and one bound for the whole range.
    """

    since: int
    epsilon: int
    ceiling: int
    slots: Slots

    @property
    def periods(self) -> int:
        return len(self.slots.rows)

    @property
    def is_pinned(self) -> bool:
        """Whether every schedule ends in the last period."""
        return bool(self.since > self.slots.rows[-1, START])

    @property
    def may_be_empty(self) -> NDArray[np.bool_]:
        rows = self.slots.rows
        return np.asarray((rows[:, LEAST_LOAD] <= 0) & (rows[:, LEAST_COUNT] <= 0))

    def charged(self, columns: Columns) -> Ints:
        """The columns' costs with their surcharges."""
        loads, surcharges = self.slots.steps
        extra = surcharges[np.searchsorted(loads, columns.loads, "right") - 1]
        return np.asarray(columns.costs + extra * (columns.periods == self.periods - 1))

    def fitting(self, columns: Columns) -> Columns:
        """Those of `columns` that may be used here."""
        columns = columns.take(columns.periods < self.periods)
        rows, jobs = self.slots.rows[columns.periods], self.slots.allowed.shape[1]
        used = columns.jobs < jobs
        allowed = self.slots.allowed[columns.periods[:, None], columns.jobs % jobs]
        return columns.take(
            (rows[:, LEAST_LOAD] <= columns.loads)
            & (columns.loads <= rows[:, ROOM])
            & (rows[:, LEAST_COUNT] <= used.sum(axis=1))
            & (allowed | ~used).all(axis=1)
        )


def frame_of(
    ticks: Ticks, since: int, epsilon: int, ceilings: Staircase, allowed: Allowed, scale: int
) -> Frame | None:
    """The frame, or None if the jobs cannot fit. Over several periods the ceiling must be flat."""
    last = ticks.periods_by(epsilon) - 1
    start = last * ticks.cycle
    room = ticks.usable(min(ticks.period_length, epsilon - start))
    rows = np.zeros((last + 1, 7), np.int64)
    rows[:, PERIOD] = np.arange(last + 1)
    rows[:, START] = rows[:, PERIOD] * ticks.cycle
    rows[:, ROOM], rows[:, CAPACITY] = ticks.usable(ticks.period_length), ticks.capacity
    rows[last, ROOM] = room
    rows[last, CAPACITY] = min(ticks.capacity, bisect_right(ticks.least_loads, room) - 1)
    rows[:, LEAST_LOAD] = least_share(rows[:, ROOM], ticks.least_loads[-1])
    rows[:, LEAST_COUNT] = least_share(rows[:, CAPACITY], ticks.jobs)
    rows[last, LEAST_LOAD] = max(rows[last, LEAST_LOAD], since - start)
    if (rows[:, LEAST_LOAD] > rows[:, ROOM]).any() or rows[0, LEAST_COUNT] > rows[0, CAPACITY]:
        return None
    ceiling = int(ceilings.at(since))
    pieces = list(ceilings.pieces(since, epsilon))
    loads = [0, *(first - start for first, _, _ in pieces[1:])]
    steps = np.array([loads, [(ceiling - level) * scale for _, _, level in pieces]], np.int64)
    rows[last, STEPS] = len(pieces)
    return Frame(since, epsilon, ceiling, Slots(rows, allowed, steps))


def least_share(limits: Ints, total: int) -> Ints:
    """Pruning rule: a period must take whatever all the others, filled to the limit, cannot."""
    spare = min(int(limits.sum()) - total, int(limits.max()))
    return np.asarray(np.maximum(0, limits - spare))
