"""The way into pricing from Python: it owns one thread's memory."""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.beam import new_beam
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import INFINITY, JobArrays, cost_scale, job_arrays, largest_value
from jitpm_milp.exact.pattern.pricing.completion_bounds import CompletionBounds, fill_bounds
from jitpm_milp.exact.pattern.pricing.labeling import ColumnBuffer
from jitpm_milp.exact.pattern.pricing.shop_rules import ShopRules, shop_rules
from jitpm_milp.exact.pattern.pricing.slots import PricingOutput, Workspace, price_slots
from jitpm_milp.exact.pattern.pricing.subproblem import (
    SHORTLIST_FIRST,
    PricingProblem,
    Restrictions,
)
from jitpm_milp.exact.pattern.symmetry import TwinSlots, alike_machines
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from jitpm_milp.strategy import Strategy
from metaheur.jit import Floats, Ints

BUFFER_ENTRIES = 8_000_000
"""The columns of one call of pricing take at most 64 MB."""
NO_CUTOFF = INFINITY // 2
"""A cutoff above every priced cost. A slot whose minimum stays there has no column at all."""

_NO_ROWS = np.zeros((0, 0), np.int64)
"""The `job_bounds` of a caller that wants none."""
_VARYING_LIMITS = ("least_load", "room", "least_count", "may_be_last")
"""The limits that a caller may have set otherwise for one twin than for another."""
_MOST_BAN_ROWS = 256
"""The cache of bans holds so many successors, so that it grows only linearly with the jobs."""


class Priced(NamedTuple):
    """The columns found, with `minima` and `complete_below` by slot as in `PricingOutput`."""

    columns: Columns
    minima: Ints
    complete_below: Ints


class Pricer:
    """One thread's pricing. Its methods raise `Stopped` once `stop` says so.

    Attributes
    ----------
    scale
        The factor on all costs and duals.
    largest_dual
        No sum in a kernel overflows while the duals stay within this, either way from zero.
    twins
        The slots that can trade their columns.
    """

    def __init__(self, ticks: Ticks, strategy: Strategy) -> None:
        self.ticks = ticks
        self.strategy = strategy
        self.shape = strategy.table
        terms = ticks.capacity if self.shape.counted else ticks.slots.longest
        self.scale, self.largest_dual = cost_scale(ticks, terms), largest_value(terms)
        self.jobs = job_arrays(ticks, self.scale)
        self.closing_beam = new_beam(ticks.jobs, len(ticks.by_machine) * bool(ticks.link_count))
        self.twins = TwinSlots(ticks)
        self.stop = Stop()
        order, table = np.argsort(self.jobs.due_dates, kind="stable"), self._new_table()
        copy, (duals, names, job_costs) = JobArrays(*self._vectors(7)), self._vectors(3)
        space = Workspace(
            self.jobs, order, copy, duals, names, job_costs, table, new_beam(ticks.jobs)
        )
        # Machines that differ only in their calendars are priced in one call of the kernel.
        alike = alike_machines(ticks)
        self._machine_of = np.array(alike)[ticks.slots.table["machine"]]
        self._machines: dict[int, tuple[ShopRules | None, Workspace]] = {}
        is_plain = applies(fill_bounds, ticks.rules)
        tables = np.empty((0 if is_plain else 2, *table.bounds.shape), np.int64)
        for number in set(alike):
            machine = ticks.by_machine[number]
            rules = None if is_plain else shop_rules(machine, ticks, tables)
            jobs = self.jobs._replace(lengths=np.array(machine.lengths))
            self._machines[number] = rules, space._replace(all_jobs=jobs)
        self._buffer = self._new_buffer(BUFFER_ENTRIES // (ticks.capacity + 6))

    def as_duals(self, values: Floats | Ints) -> Ints:
        """Round and clip `values`. Any numbers will do as duals, if they cannot overflow."""
        limit = float(self.largest_dual)
        return np.asarray(np.rint(np.clip(np.nan_to_num(values), -limit, limit)), np.int64)

    def price(self, problem: PricingProblem, job_bounds: Ints = _NO_ROWS) -> Priced:
        """Solve `problem`, and fill `job_bounds` as in `PricingOutput`."""
        count = len(problem.cutoffs) * (2 if problem.passes == SHORTLIST_FIRST else 1)
        if len(self._buffer.loads) < count:
            self._buffer = self._new_buffer(count)
        problem = problem._replace(keep=min(problem.keep, len(self._buffer.loads) // count))
        out = self._run(problem, job_bounds)
        columns = Columns(*out.columns[:-1]).take(slice(out.columns.size[0]))
        if self.ticks.link_count:
            # The kernel has one empty column for all entries.
            columns = columns.take(columns.loads > 0)
            if problem.by_links:
                columns = Columns.joined([columns, self.empty_columns(problem.restrictions)])
        return Priced(columns, out.minima, out.complete_below)

    def empty_columns(self, restrictions: Restrictions) -> Columns:
        """Where set-ups carry over: the empty column for each entry of each slot that has one."""
        rows, entries = np.nonzero(restrictions.entries & restrictions.may_be_empty[:, None])
        columns = Columns.empty(restrictions.limits["slot"][rows], self.ticks)
        columns.links[:] = entries[:, None]
        return columns

    def relax(self, restrictions: Restrictions, duals: Ints, cutoffs: Ints) -> tuple[Ints, Ints]:
        """The table's own bound for each slot, and how often its paths take each job."""
        out = self._run(
            PricingProblem(restrictions, duals, cutoffs, 0, 0, SHORTLIST_FIRST), _NO_ROWS
        )
        return out.minima, out.usage

    def _run(self, problem: PricingProblem, job_bounds: Ints) -> PricingOutput:
        minima, complete_below = np.empty((2, len(problem.cutoffs)), np.int64)
        usage = np.zeros(len(problem.duals), np.int64)
        out = PricingOutput(self._buffer, minima, complete_below, usage, job_bounds)
        self._buffer.size[0] = 0
        if len(self._machines) == 1 and not self.twins.exist:
            price_slots(problem, *self._machines[0], out, self.stop.flag)
        else:
            self._run_by_machine(problem, out)
        if self.stop():
            raise Stopped
        return out

    def _run_by_machine(self, problem: PricingProblem, out: PricingOutput) -> None:
        """Price the rows of each kind of machine together, and twins with one cutoff only once."""
        limits = problem.restrictions.limits
        is_copy = self.twins.among(problem.restrictions.allowed[: len(limits)], limits["slot"])
        terms = np.column_stack([problem.cutoffs, *(limits[name] for name in _VARYING_LIMITS)])
        is_copy[1:] &= (terms[1:] == terms[:-1]).all(axis=1)
        originals = np.flatnonzero(~is_copy)
        counts = np.diff(originals, append=len(limits))
        machines = self._machine_of[limits["slot"][originals]]
        for machine, count in sorted(set(zip(machines.tolist(), counts.tolist(), strict=True))):
            rows = originals[(machines == machine) & (counts == count)]
            self._run_rows(problem, rows, machine, count, out)

    def _run_rows(
        self, problem: PricingProblem, rows: Ints, machine: int, count: int, out: PricingOutput
    ) -> None:
        """Price `rows` by the rules of `machine`. Each stands for `count` slots from its own on."""
        restrictions = problem.restrictions.rows(rows)
        part = problem._replace(restrictions=restrictions, cutoffs=problem.cutoffs[rows])
        minima, complete_below = np.empty((2, len(rows)), np.int64)
        usage = np.zeros_like(out.usage)
        job_bounds = out.job_bounds[rows] if len(out.job_bounds) else _NO_ROWS
        size = out.columns.size
        begin = size[0]
        own = PricingOutput(out.columns, minima, complete_below, usage, job_bounds)
        price_slots(part, *self._machines[machine], own, self.stop.flag)
        found = slice(begin, size[0])
        out.usage[:] += count * usage
        for copy in range(count):
            out.minima[rows + copy] = minima
            out.complete_below[rows + copy] = complete_below
            if len(job_bounds):
                out.job_bounds[rows + copy] = job_bounds
            if copy:
                copies = slice(size[0], size[0] + found.stop - begin)
                for field in Columns(*out.columns[:-1]):
                    field[copies] = field[found]
                out.columns.slots[copies] += copy
                size[0] = copies.stop

    def _vectors(self, count: int) -> Ints:
        return np.zeros((count, self.ticks.jobs), np.int64)

    def _new_table(self) -> CompletionBounds:
        (grain, counted, successors), jobs = self.shape, self.ticks.jobs
        layers = self.ticks.capacity + 1 if counted else 1
        bounds = np.empty((layers, self.ticks.slots.longest // grain + 1, jobs), np.int64)
        bans = np.empty((min(jobs, _MOST_BAN_ROWS), jobs), np.int64)
        values, best, arc_costs, scratch, banned_at = self._vectors(5)
        room = values, best, arc_costs, scratch, bans, banned_at
        return CompletionBounds(bounds, grain, int(counted), successors, *room)

    def _new_buffer(self, size: int) -> ColumnBuffer:
        return ColumnBuffer(*Columns.zeros(size, self.ticks), np.zeros(1, np.int64))
