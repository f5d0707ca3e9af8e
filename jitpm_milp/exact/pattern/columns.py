"""Sets of columns."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.jobs import Jobs, costs_at
from jitpm_milp.problem.ticks import Plan, Ticks
from metaheur.jit import Ints


class Columns(NamedTuple):
    """A row for each column. `jobs` is in running order, padded with the number of jobs."""

    periods: Ints
    loads: Ints
    costs: Ints
    jobs: NDArray[np.int32]

    @classmethod
    def of(cls, plans: Iterable[Plan], ticks: Ticks, jobs: Jobs) -> "Columns":
        """The periods of `plans`, each once."""
        runs = {
            (period, tuple(job for _, job in run)): None
            for plan in plans
            for period, run in groupby(zip(plan.periods, plan.order, strict=True), lambda p: p[0])
        }
        members = np.full((len(runs), ticks.capacity), ticks.jobs, np.int32)
        for row, (_, run) in zip(members, runs, strict=True):
            row[: len(run)] = run
        periods = np.array([period for period, _ in runs], np.int64)
        used, chosen = members < ticks.jobs, (members % ticks.jobs).astype(np.int64)
        loads = np.cumsum(jobs.lengths[chosen] * used, axis=1)
        costs = costs_at(jobs, loads + ticks.cycle * periods[:, None], chosen) * used
        return cls(periods, loads[:, -1], costs.sum(axis=1), members)

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.periods)

    def take(self, chosen: Ints | NDArray[np.bool_]) -> "Columns":
        periods, loads, costs, jobs = self
        return Columns(periods[chosen], loads[chosen], costs[chosen], jobs[chosen])

    def total(self, per_job: Ints) -> Ints:
        """For each column, the sum of `per_job` over its jobs."""
        return np.asarray(np.append(per_job, 0)[self.jobs].sum(axis=1))

    def plan(self, chosen: Sequence[int], jobs: int) -> Plan:
        """The schedule made of the `chosen` columns, which rise in period."""
        members = self.jobs[chosen]
        used = members < jobs
        periods = np.repeat(self.periods[chosen], used.sum(axis=1))
        return Plan(tuple(members[used].tolist()), tuple(periods.tolist()))
