"""Sets of columns. A column is a sequence of jobs in one slot."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.jobs import JobArrays, costs_at
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from metaheur.jit import Ints

_PADDING = np.zeros(1, np.int64)
"""What the padding of `Columns.jobs` adds to a total."""


class Columns(NamedTuple):
    """One row for each column.

    Attributes
    ----------
    slots
        Its slot, from 0.
    loads
        The working time of the slot that has passed when its last job ends.
    costs
        The scaled earliness and tardiness of its jobs.
    jobs
        [column, position]: its jobs in running order, padded with the number of jobs.
    ends
        [column, position]: the load at which that job ends; no positions unless jobs may wait.
    links
        [column, 0 or 1]: the rows of set-up times that it takes over and that it leaves, which are
        its *entry* and its *exit*; neither unless set-ups carry over.
    """

    slots: Ints
    loads: Ints
    costs: Ints
    jobs: NDArray[np.int32]
    ends: Ints
    links: Ints

    @classmethod
    def zeros(cls, size: int, ticks: Ticks) -> "Columns":
        """Room for so many columns. Memory that is never touched costs nothing."""
        slots, loads, costs = np.zeros((3, size), np.int64)
        members = np.zeros((size, ticks.capacity), np.int32)
        ends = np.zeros((size, ticks.capacity * bool(ticks.wait_step)), np.int64)
        links = np.zeros((size, 2 * bool(ticks.link_count)), np.int64)
        return cls(slots, loads, costs, members, ends, links)

    @classmethod
    def of(cls, plans: Iterable[Plan], ticks: Ticks, jobs: JobArrays) -> "Columns":
        """The columns that `plans` are made of, each once."""
        runs = {
            tuple(run): None
            for plan in plans
            for _, run in groupby(ticks.timing(plan), attrgetter("machine", "period"))
        }
        columns = cls.empty(np.zeros(len(runs), np.int64), ticks)
        slots, loads, costs, members, ends, links = columns
        for row, run in enumerate(runs):
            chosen, _, job_loads, times, _, _ = np.array(run).T
            ends[row, : len(run)] = job_loads if ticks.wait_step else 0
            members[row, : len(run)] = chosen
            slots[row] = ticks.slots.on_machine[run[0].machine][run[0].period]
            loads[row] = run[-1].load
            costs[row] = costs_at(jobs, times, chosen).sum()
            if ticks.link_count:
                links[row] = run[0].setup_row, ticks.families[run[-1].job]
        return columns

    @classmethod
    def empty(cls, slots: Ints | list[int], ticks: Ticks) -> "Columns":
        """For each of `slots`, a column that holds no job."""
        columns = cls.zeros(len(slots), ticks)
        columns.slots[:] = slots
        columns.jobs[:] = ticks.jobs
        return columns

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        """All columns of `parts`, in order."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.slots)

    def take(self, chosen: Ints | NDArray[np.bool_] | slice) -> "Columns":
        """The columns that an array of indices, a mask or a slice selects."""
        if isinstance(chosen, slice):
            return Columns._make([array[chosen].copy() for array in self])
        indices = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Columns._make([array.take(indices, axis=0) for array in self])

    def total(self, per_job: Ints) -> Ints:
        """For each column, the sum of `per_job` over its jobs."""
        return np.asarray(
            np.concatenate((per_job, _PADDING)).take(self.jobs)
            @ np.ones(self.jobs.shape[1], np.int64)
        )

    def plan(self, chosen: Sequence[int], ticks: Ticks) -> Plan:
        """The schedule that is made of the `chosen` columns, which rise in slot."""
        table = ticks.slots.table
        rows = np.asarray(chosen)[table["machine"][self.slots[chosen]].argsort(kind="stable")]
        used = self.jobs[rows] < ticks.jobs
        order = self.jobs[rows][used].tolist()
        slots = np.repeat(self.slots[rows], used.sum(axis=1)).tolist()
        machines = table["machine"][slots].tolist()
        ends = self.ends[rows][used].tolist() if ticks.wait_step else ()
        placed = zip(order, machines, ends, strict=False)
        loads = (end - ticks.by_machine[machine].lengths[job] for job, machine, end in placed)
        starts = tuple(map(ticks.slots.clock.start_at, slots, loads))
        periods = tuple(table["period"][slots].tolist())
        return Plan(tuple(order), periods, starts, tuple(machines) if ticks.machines else ())
