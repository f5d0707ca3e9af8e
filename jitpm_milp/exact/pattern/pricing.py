"""Prices periods under given duals, in memory of its own."""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.beam import new_beam
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import NEVER, Jobs, cost_scale, largest_value, scaled_jobs
from jitpm_milp.exact.pattern.labels import Harvest
from jitpm_milp.exact.pattern.slots import PERIOD, Bench, Slots, price_slots
from jitpm_milp.exact.pattern.table import Table
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from metaheur.jit import Floats, Ints

TABLE_ENTRIES = 8_000_000
HARVEST_ENTRIES = 8_000_000
NO_LIMIT = NEVER // 2
"""A limit above every reduced cost: a period whose bound stays there has no column at all."""

_MOST_BAN_ROWS = 256
_ROUGH_CELLS = 40


class Grid(NamedTuple):
    """The shape of the completion table; see `Table`."""

    grain: int
    counted: bool
    rounds: int

    @classmethod
    def of(cls, ticks: Ticks) -> "Grid":
        """As fine as is quick, whatever the unit of time."""
        length, capacity = ticks.period_length, ticks.capacity
        rounds = 3 if capacity <= 5 else 6 if capacity <= 12 else 48
        cells = max(256, 16 * capacity if capacity <= 12 else 128 * capacity)
        # A long period is bounded nearly as well, and far faster, without counting its jobs.
        limit_binds = capacity < ticks.jobs and ticks.least_loads[capacity + 1] <= length
        if (
            capacity > 12
            and not limit_binds
            and length <= min(cells, TABLE_ENTRIES // ticks.jobs)
            and ticks.magnitude < largest_value(length)
        ):
            return cls(1, False, rounds)
        if capacity > 12:
            cells = 32 * capacity
        cells = max(1, min(cells, TABLE_ENTRIES // (ticks.jobs * (capacity + 1))))
        return cls(-(-length // cells), True, rounds)


class Priced(NamedTuple):
    """Columns, and for each slot a bound on all its columns and one on those left out."""

    columns: Columns
    lows: Ints
    floors: Ints


class Pricer:
    """One thread's pricing. Every method raises `Stopped` once `stop` says so."""

    def __init__(self, ticks: Ticks, grid: Grid | None = None) -> None:
        self.ticks, self.grid = ticks, grid or Grid.of(ticks)
        steps = ticks.capacity if self.grid.counted else ticks.period_length
        self.scale = cost_scale(ticks, steps)
        self.largest_dual = largest_value(steps)
        self.jobs = scaled_jobs(ticks, self.scale)
        self.beam = new_beam(ticks.jobs)
        self.stop = Stop()
        order = np.argsort(self.jobs.due_dates, kind="stable")
        self._bench = Bench(order, Jobs(*self._vectors(7)), *self._vectors(3))
        self._table = self._rough_table = self._new_table()
        if self.grid.counted:
            grain = max(self.grid.grain, ticks.period_length // _ROUGH_CELLS)
            self._rough_table = self._table._replace(grain=grain)
        self._harvest = self._new_harvest(HARVEST_ENTRIES // (ticks.capacity + 6))

    def as_duals(self, values: Floats | Ints) -> Ints:
        """Any numbers will do as duals, once they are whole and cannot overflow."""
        limit = float(self.largest_dual)
        return np.asarray(np.rint(np.clip(np.nan_to_num(values), -limit, limit)), np.int64)

    def columns(
        self, slots: Slots, duals: Ints, limits: Ints, width: int, keep: int, rough: bool = False
    ) -> Priced:
        """For each slot up to `keep` columns under its limit, from a beam of `width`.

        A `rough` pass uses a coarser table: it is quicker, and its bounds are weaker.
        """
        count = len(slots.rows)
        if len(self._harvest.facts) < count:
            self._harvest = self._new_harvest(count)
        keep = min(keep, len(self._harvest.facts) // count)
        table = self._rough_table if rough else self._table
        lows, floors, _ = self._run(slots, duals, limits, width, keep, table)
        found = self._harvest.size[0]
        slot, loads, costs = self._harvest.facts[:found].T.copy()
        members = self._harvest.jobs[:found].copy()
        return Priced(Columns(slots.rows[slot, PERIOD], loads, costs, members), lows, floors)

    def walks(self, slots: Slots, duals: Ints, limits: Ints) -> tuple[Ints, Ints]:
        """The table's bound on each slot, and how often its walks take each job."""
        lows, _, usage = self._run(slots, duals, limits, 0, 0, self._table)
        return lows, usage

    def _run(
        self, slots: Slots, duals: Ints, limits: Ints, width: int, keep: int, table: Table
    ) -> tuple[Ints, Ints, Ints]:
        lows, floors, usage = limits.copy(), np.empty_like(limits), np.zeros_like(duals)
        self._harvest.size[0] = 0
        room, flag = (self._bench, table, self.beam, self._harvest), self.stop.flag
        price_slots(self.jobs, duals, slots, lows, width, keep, *room, floors, usage, flag)
        if self.stop():
            raise Stopped
        return lows, floors, usage

    def _vectors(self, count: int) -> list[Ints]:
        return [np.zeros(self.ticks.jobs, np.int64) for _ in range(count)]

    def _new_table(self) -> Table:
        (grain, counted, rounds), jobs = self.grid, self.ticks.jobs
        layers = self.ticks.capacity + 1 if counted else 1
        rest = np.empty((layers, self.ticks.period_length // grain + 1, jobs), np.int64)
        bans = np.empty((min(jobs, _MOST_BAN_ROWS), jobs), np.int64)
        values, leaders, steps, strides, banned_at = self._vectors(5)
        room = values, leaders, steps, strides, bans, banned_at
        return Table(rest, grain, int(counted), rounds, *room)

    def _new_harvest(self, size: int) -> Harvest:
        members = np.empty((size, self.ticks.capacity), np.int32)
        return Harvest(members, np.empty((size, 3), np.int64), np.zeros(1, np.int64))
