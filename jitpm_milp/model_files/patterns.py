"""Every set of jobs that fits a period, in its cheapest order for each period."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.problem.ticks import Ticks

JobSet = tuple[int, ...]


def fitting_sets(ticks: Ticks, room: int, most: int) -> list[tuple[JobSet, int]]:
    """Up to `most` sets of jobs that take at most `room`, small ones first, each with its load."""
    return list(islice(_sets(ticks, room), most))


def _sets(ticks: Ticks, room: int) -> Iterator[tuple[JobSet, int]]:
    shortest_first = sorted(range(ticks.jobs), key=ticks.lengths.__getitem__)
    level: list[tuple[JobSet, int, int]] = [((), 0, 0)]
    for _ in range(ticks.capacity):
        smaller, level = level, []
        for jobs, load, first in smaller:
            for rank in range(first, ticks.jobs):
                job = shortest_first[rank]
                if load + ticks.lengths[job] > room:
                    break
                level.append(((*jobs, job), load + ticks.lengths[job], rank + 1))
                yield level[-1][:2]


class CheapestOrders:
    """The last job of a set ends at its load, whatever the order: so add one job at a time."""

    def __init__(self, ticks: Ticks, sets: list[tuple[JobSet, int]], periods: int) -> None:
        # Python's own integers keep the sums exact where 64 bits would not.
        kind = np.int64 if ticks.magnitude < 2**62 else object
        openings = np.arange(periods).astype(kind) * ticks.cycle
        self._costs: dict[JobSet, NDArray[Any]] = {(): np.zeros(periods, kind)}
        self._last: dict[JobSet, NDArray[np.intp]] = {}
        for jobs, load in sets:
            options = np.array(
                [
                    self._costs[_without(jobs, at)] + _cost(ticks, job, openings + load)
                    for at, job in enumerate(jobs)
                ]
            )
            self._costs[jobs], self._last[jobs] = options.min(axis=0), options.argmin(axis=0)

    def cost(self, jobs: JobSet, period: int) -> int:
        """In ticks, for a period counted from 0."""
        return int(self._costs[jobs][period])

    def order(self, jobs: JobSet, period: int) -> list[int]:
        backwards = []
        while jobs:
            at = int(self._last[jobs][period])
            backwards.append(jobs[at])
            jobs = _without(jobs, at)
        return backwards[::-1]


def _without(jobs: JobSet, at: int) -> JobSet:
    return jobs[:at] + jobs[at + 1 :]


def _cost(ticks: Ticks, job: int, ends: NDArray[Any]) -> NDArray[Any]:
    late = ends - ticks.due_dates[job]
    alpha, beta = ticks.earliness_weights[job], ticks.tardiness_weights[job]
    return np.asarray(np.where(late > 0, beta * late, -alpha * late))
