"""The table of slots. A *slot* is one period of one machine, and holds one column of a schedule.

Slots are numbered by the time at which they start, across all machines. So the slots that are open
by some makespan are the first so many, and a slot's number says nothing of its machine. Branch and
price asks this table, and never a machine's own `Timeline`.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.problem.calendar.timeline import ListedPeriods, Timeline

Ints = NDArray[np.int64]

_FIELDS = ("start", "machine", "period", "end", "working_time", "capacity", "predecessor")
_SLOT = np.dtype([(name, np.int64) for name in _FIELDS])


class Slots:
    """The first `count` periods of each of `timelines`, whose machines have these `capacities`.

    The first period of each machine holds fewer jobs by its entry of `initial_jobs`.

    Attributes
    ----------
    table
        One record for each slot, in ticks: its `machine` and its `period` there, the times of its
        `start` and `end`, its `working_time`, the most jobs that it holds as `capacity`, and its
        `predecessor`, which is the slot before it on its machine or else -1.
    on_machine
        [machine][period]: the slot.
    clock
        Converts between loads and times, with a slot's number in place of a period's.
    longest
        The most working time that any slot has.
    spacing
        The typical time from a slot's start to its successor's. It is a scale for heuristics.
    """

    def __init__(
        self,
        timelines: Sequence[Timeline],
        capacities: Sequence[int],
        count: int,
        initial_jobs: Sequence[int] = (),
    ) -> None:
        parts = []
        for machine, timeline in enumerate(timelines):
            starts, lengths, firsts, stretch_starts, stretch_loads = timeline.arrays(count)
            last = firsts[1:] - 1
            ends = stretch_starts[last] + lengths - stretch_loads[last]
            fields = starts, machine, np.arange(len(starts)), ends, lengths, capacities[machine], -1
            parts.append(np.rec.fromarrays(np.broadcast_arrays(*fields), _SLOT))
        table = np.concatenate(parts)
        self.table: NDArray[Any] = np.asarray(table[table["start"].argsort(kind="stable")])
        self.on_machine = [np.flatnonzero(self.table["machine"] == m) for m in range(len(parts))]
        for own in self.on_machine:
            self.table["predecessor"][own[1:]] = own[:-1]
        for own, jobs in zip(self.on_machine, initial_jobs, strict=False):
            self.table["capacity"][own[0]] -= jobs
        self.clock = timelines[0]
        if len(timelines) > 1:
            places = self.table[["machine", "period"]].tolist()
            self.clock = ListedPeriods(timelines[m].stretches(period) for m, period in places)
        self._starts: list[int] = self.table["start"].tolist()
        self.longest = self.clock.longest
        self.spacing = max(timeline.spacing for timeline in timelines)

    def open_by(self, makespan: int) -> int:
        """How many slots start before `makespan`. A schedule that ends by then uses no other."""
        return bisect_left(self._starts, makespan)

    def opening(self, slot: int) -> int:
        """The least makespan by which `slot` is open."""
        return self._starts[slot] + 1

    def first_periods(self, machine: int, count: int) -> Ints:
        """Those of the first `count` slots that are on `machine`."""
        own = self.on_machine[machine]
        return own[: own.searchsorted(count)]

    def newest(self, makespan: int) -> list[int]:
        """The last slot of each machine that has one open by `makespan`."""
        count = self.open_by(makespan)
        return sorted(
            int(own[at - 1]) for own in self.on_machine if (at := own.searchsorted(count))
        )

    def openings(self, since: int, epsilon: int) -> list[int]:
        """The `opening` of each slot that is open by `epsilon`, but not by `since`."""
        return [start + 1 for start in self._starts[self.open_by(since) : self.open_by(epsilon)]]

    def ending(self, since: int, epsilon: int) -> list[int]:
        """The slots whose last job can end a schedule with a makespan from `since` to `epsilon`."""
        under_way = (slot for slot in self.newest(since) if self.end(slot) >= since)
        return [*under_way, *range(self.open_by(since), self.open_by(epsilon))]

    def rooms_by(self, makespan: int) -> Ints:
        """The working time before `makespan` of each slot that is open by then."""
        rooms: Ints = self.table["working_time"][: self.open_by(makespan)].copy()
        for slot in self.ending(makespan, makespan):
            rooms[slot] = self.clock.load_at(slot, makespan)
        return rooms

    def end(self, slot: int) -> int:
        """The time at which `slot` ends. Past the last slot, the time at which that ends."""
        return int(self.table["end"][min(slot, len(self.table) - 1)])
