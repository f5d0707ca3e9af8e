"""Every set of jobs that fits a period, in its cheapest order for each period."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, assumes
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.cost import earliness_tardiness

JobSet = tuple[int, ...]


def fitting_sets(ticks: Ticks, room: int) -> Iterator[tuple[JobSet, int]]:
    """Each set of jobs that takes at most `room` ticks, with its load; small sets come first."""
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


@assumes(EQUAL_PERIODS)
class CheapestOrders:
    """The cheapest order of each set of jobs in each period, by dynamic programming over subsets.

    The last job of a set S ends at the period's start plus the load p(S), whatever the order. So
    f(S) = min over j in S of f(S - j) + cost_j(start + p(S)). `sets` lists subsets before their
    supersets.
    """

    def __init__(self, ticks: Ticks, sets: list[tuple[JobSet, int]], periods: int) -> None:
        # Python's own integers keep the sums exact where 64 bits would not.
        kind = np.int64 if ticks.magnitude < 2**62 else object
        starts = np.array([ticks.timeline.start(period) for period in range(periods)], kind)
        data = np.array([ticks.due_dates, ticks.earliness_weights, ticks.tardiness_weights], kind)
        self._costs: dict[JobSet, NDArray[Any]] = {(): np.zeros(periods, kind)}
        self._last: dict[JobSet, NDArray[np.intp]] = {}
        for jobs, load in sets:
            before = [self._costs[_without(jobs, at)] for at in range(len(jobs))]
            due, alpha, beta = data[:, jobs, None]
            options = before + earliness_tardiness(starts + load - due, alpha, beta)
            self._costs[jobs], self._last[jobs] = options.min(axis=0), options.argmin(axis=0)

    def cost(self, jobs: JobSet, period: int) -> int:
        """The least cost, in ticks, of `jobs` in `period` (from 0)."""
        return int(self._costs[jobs][period])

    def order(self, jobs: JobSet, period: int) -> list[int]:
        """An order of `jobs` that has that cost."""
        backwards = []
        while jobs:
            at = int(self._last[jobs][period])
            backwards.append(jobs[at])
            jobs = _without(jobs, at)
        return backwards[::-1]


def _without(jobs: JobSet, at: int) -> JobSet:
    return jobs[:at] + jobs[at + 1 :]
