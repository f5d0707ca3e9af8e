"""Sets of columns. A column is a sequence of jobs in one period."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.jobs import JobArrays, costs_at
from jitpm_milp.problem.ticks import Plan, Ticks
from metaheur.jit import Ints


class Columns(NamedTuple):
    """One row for each column.

    Attributes
    ----------
    periods
        Its period, from 0.
    loads
        The working time of the period that has passed when its last job ends.
    costs
        The scaled earliness and tardiness of its jobs.
    jobs
        [column, position]: its jobs in running order, padded with the number of jobs.
    """

    periods: Ints
    loads: Ints
    costs: Ints
    jobs: NDArray[np.int32]

    @classmethod
    def of(cls, plans: Iterable[Plan], ticks: Ticks, jobs: JobArrays) -> "Columns":
        """The columns that `plans` are made of, each once."""
        runs = {
            tuple(run): None
            for plan in plans
            for _, run in groupby(ticks.timing(plan), lambda placed: placed.period)
        }
        members = np.full((len(runs), ticks.capacity), ticks.jobs, np.int32)
        periods, loads, costs = np.zeros((3, len(runs)), np.int64)
        for row, run in enumerate(runs):
            chosen, _, _, ends = np.array(run).T
            members[row, : len(run)], periods[row], loads[row] = chosen, run[0].period, run[-1].load
            costs[row] = costs_at(jobs, ends, chosen).sum()
        return cls(periods, loads, costs, members)

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        """All columns of `parts`, in order."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.periods)

    def take(self, chosen: Ints | NDArray[np.bool_]) -> "Columns":
        """The columns that an array of indices or a mask selects."""
        return Columns._make(array[chosen] for array in self)

    def total(self, per_job: Ints) -> Ints:
        """For each column, the sum of `per_job` over its jobs."""
        return np.asarray(np.append(per_job, 0)[self.jobs].sum(axis=1))

    def plan(self, chosen: Sequence[int], jobs: int) -> Plan:
        """The schedule of so many `jobs` that is made of the `chosen` columns, in that order."""
        members = self.jobs[chosen]
        used = members < jobs
        periods = np.repeat(self.periods[chosen], used.sum(axis=1))
        return Plan(tuple(members[used].tolist()), tuple(periods.tolist()))
