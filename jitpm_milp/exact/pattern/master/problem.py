"""The master problem of a node: choose one column for each slot, and cover each job once.

With `P_s` the columns of slot `s`, the empty one included where it is allowed,

    minimise    sum over s, and q in P_s, of (cost_q + surcharge_q) y_q
    subject to  sum over the q that hold job j of y_q = 1      for each job j      (dual pi_j)
                sum over q in P_s of y_q = 1                   for each slot s     (dual mu_s)
                y_q in {0, 1}.

This is the Dantzig-Wolfe reformulation of the paper's model, as in Barnhart et al. (1998). Where
set-ups carry over, `links` adds rows that join each slot to the next.

The surcharge lets one problem stand for a range of makespans. Within the last slot the cost of
the best known schedule falls with the makespan, and the last column pays how far it has fallen at
its load. So a schedule beats the known front just when its objective is under `upper_bound`.

Where several slots can end the range, as on several machines, there is no surcharge. The range then
has one upper bound, and the problem holds all schedules that end by `epsilon`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.links import (
    NO_POTENTIALS,
    LinkRows,
    is_linked,
    link_costs,
    possible_entries,
)
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import SLOT_LIMITS, Restrictions
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, applies, assumes
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.jit import Floats, Ints

Mask = NDArray[np.bool_]

_MOST_MAKESPAN_STEPS = 128
"""Pricing scans the steps of the surcharge for every label, so they must be few."""


class MasterProblem(NamedTuple):
    """Does a schedule that ends from `since` to `epsilon` cost less than `upper_bounds` there?

    Attributes
    ----------
    upper_bounds
        The cost to beat at each makespan, in ticks.
    scale
        The factor from ticks of cost to the objective.
    restrictions
        The columns that may be used, and their surcharges.
    last_slot
        The slot that decides the makespan, if only one can end the range; else None.
    predecessors
        [slot]: the slot before it on its machine, or -1.
    """

    since: int
    epsilon: int
    upper_bounds: Staircase
    scale: int
    restrictions: Restrictions
    last_slot: int | None
    predecessors: Ints

    @property
    def slots(self) -> int:
        """The number of slots."""
        return len(self.restrictions.limits)

    @property
    def upper_bound(self) -> int:
        """The first and highest cost to beat, in ticks."""
        return int(self.upper_bounds.at(self.since))

    @property
    def max_objective(self) -> int:
        """The highest objective of a schedule that beats the upper bounds, as costs are whole."""
        return (self.upper_bound - 1) * self.scale

    @property
    def may_be_empty(self) -> Mask:
        """For each slot, whether its empty column is allowed."""
        return self.restrictions.may_be_empty

    @property
    def linked(self) -> Mask:
        """For each slot, whether it takes over the set-up of the one before."""
        return np.asarray(np.append(self.restrictions.limits["hands_on"], 0)[self.predecessors] > 0)

    @property
    def potentials(self) -> Ints:
        """[slot, row of set-up times]: the potentials that are part of the objective."""
        return np.where(self.linked[:, None], self.restrictions.link_costs[self.predecessors, 1], 0)

    def with_potentials(self, potentials: Ints) -> "MasterProblem":
        """The same problem with other `potentials`. Every schedule keeps its objective."""
        if not self.restrictions.link_costs.size:
            return self
        costs = link_costs(self.restrictions.entries, self.linked, self.predecessors, potentials)
        return self._replace(restrictions=self.restrictions._replace(link_costs=costs))

    def link_rows(self, are_wanted: bool) -> LinkRows:
        """One row for each possible entry of each linked slot, if any `are_wanted`."""
        return LinkRows(
            self.restrictions.entries & self.linked[:, None] & are_wanted, self.predecessors
        )

    def shifted(self, rows: LinkRows, duals: Ints, pricer: Pricer) -> "MasterProblem":
        """The problem with the `duals` of `rows` added to its potentials."""
        if not rows.count:
            return self
        # A column pays two potentials beside all its other terms, which must not overflow.
        return self.with_potentials(rows.added(self.potentials, duals, pricer.largest_dual // 8))

    def empty_costs(self, otherwise: int) -> Ints:
        """For each slot, the least objective of an empty column if it has one."""
        costs = self.restrictions.link_costs
        return np.where(
            self.may_be_empty, costs.sum(axis=1).min(axis=1) if costs.size else 0, otherwise
        )

    def objective(self, columns: Columns) -> Ints:
        """The scaled cost plus the surcharge of each column, and the cost of its entry and exit."""
        loads, surcharges = self.restrictions.surcharges
        extra = surcharges[np.searchsorted(loads, columns.loads, "right") - 1]
        objective = columns.costs + extra * (columns.slots == self.last_slot)
        if columns.links.size:
            costs = self.restrictions.link_costs[columns.slots[:, None], [0, 1], columns.links]
            objective += costs.sum(axis=1)
        return np.asarray(objective)

    def allowed_among(self, columns: Columns) -> Columns:
        """Those of `columns` that may be used in this problem."""
        columns = columns.take(columns.slots < self.slots)
        if columns.links.size:
            columns = columns.take(self.restrictions.entries[columns.slots, columns.links[:, 0]])
        allowed = self.restrictions.allowed
        limits = self.restrictions.limits[columns.slots]
        used = columns.jobs < allowed.shape[1]
        return columns.take(
            (limits["least_load"] <= columns.loads)
            & (columns.loads <= limits["room"])
            & (limits["least_count"] <= used.sum(axis=1))
            & (allowed[columns.slots[:, None], columns.jobs % allowed.shape[1]] | ~used).all(1)
        )


def master_problem(
    pricer: Pricer,
    since: int,
    epsilon: int,
    upper_bounds: Staircase,
    allowed: Mask,
    counts_jobs: bool = True,
) -> MasterProblem | None:
    """The problem for a range of makespans, or None if the jobs cannot fit by `epsilon`.

    `allowed[slot, job]` says where each job may run. If several slots can end the range, the
    upper bounds must be flat in it. Without `counts_jobs`, no slot has jobs that it must take, nor
    a least number of them, as in the checker of certificates.
    """
    ticks = pricer.ticks
    rooms = ticks.slots.rooms_by(epsilon)
    count = len(rooms)
    table = ticks.slots.table[:count]
    limits = np.zeros(count, SLOT_LIMITS)
    limits["slot"] = np.arange(count)
    limits["start"] = table["start"]
    limits["room"] = rooms - rooms % ticks.load_step
    parts = [(each, ticks.slots.first_periods(m, count)) for m, each in enumerate(ticks.by_machine)]
    for machine, own in parts:
        limits["entry"][own] = machine.fresh_row
        limits["entry"][own[:1]] = machine.initial_row
        limits["capacity"][own] = most_jobs_in(machine, rooms[own])
    limits["capacity"] = fitting = np.minimum(limits["capacity"], table["capacity"])
    if applies(least_share, ticks.rules):
        limits["least_count"] = least_share(fitting, ticks.jobs) * counts_jobs
        limits["least_load"] = least_share(limits["room"], ticks.least_loads[-1])
    ending = ticks.slots.ending(since, epsilon)
    limits["may_be_last"][ending] = 1
    last = ending[0] if len(ending) == 1 else None
    surcharges = np.zeros((2, 1), np.int64)
    if last is not None:
        pieces = list(upper_bounds.pieces(since, epsilon))
        loads = [ticks.slots.clock.load_at(last, first - 1) + 1 for first, _, _ in pieces]
        amounts = [(pieces[0][2] - level) * pricer.scale for _, _, level in pieces]
        surcharges = np.array([[0, *loads[1:]], amounts], np.int64)
        limits["surcharge_steps"][last] = len(pieces)
        limits["least_load"][last] = max(limits["least_load"][last], loads[0])
    only_slots = np.full(ticks.jobs, -1)
    if counts_jobs and not ticks.is_back_to_back:
        if not (choices := allowed.sum(axis=0)).all():
            return None
        only_slots[choices == 1] = allowed[:, choices == 1].argmax(axis=0)
        required = np.bincount(only_slots + 1, minlength=count + 1)[1:]
        limits["least_count"] = np.maximum(limits["least_count"], required)
    is_infeasible = (limits["least_load"] > limits["room"]) | (limits["least_count"] > fitting)
    if is_infeasible.any():
        return None
    restrictions = Restrictions(
        limits, allowed, surcharges, only_slots, np.zeros((count, 2, 0), int)
    )
    predecessors = table["predecessor"]
    if ticks.link_count:
        linked = np.zeros(count, bool)
        entries = np.zeros((count, ticks.link_count), bool)
        for machine, own in parts:
            linked[own] = is_linked(machine, len(own))
            possible = possible_entries(machine, allowed[own], restrictions.may_be_empty[own])
            entries[own, : len(machine.setups)] = possible
        if not entries.any(axis=1).all():
            return None
        limits["hands_on"][predecessors[linked]] = 1
        costs = link_costs(entries, linked, predecessors, NO_POTENTIALS)
        restrictions = restrictions._replace(link_costs=costs)
    return MasterProblem(
        since, epsilon, upper_bounds, pricer.scale, restrictions, last, predecessors
    )


def most_jobs_in(ticks: Ticks, rooms: Ints | Floats) -> Ints:
    """For each of `rooms`, how many of the shortest jobs fit in it, up to the limit on jobs."""
    return np.searchsorted(ticks.least_loads[: ticks.capacity + 1], rooms, "right") - 1


def makespan_objective(since: int, epsilon: int) -> Staircase:
    """Upper bounds whose surcharges make the makespan the objective, for jobs that cost nothing.

    Without them every column would cost 0, and the duals could not tell a good one from a bad one.
    They end at 1, so every schedule in the range is under them.
    """
    width = 1 + (epsilon - since) // _MOST_MAKESPAN_STEPS
    lasts = range(epsilon, since - 1, -width)
    return Staircase.under((max(0, last - width + 1), 1 + epsilon - last) for last in lasts)


@assumes(SEPARATE_MACHINES)
def least_share(limits: Ints, total: int) -> Ints:
    """Pruning rule: a slot must take what all the others, filled to their `limits`, cannot."""
    spare = min(int(limits.sum()) - total, int(limits.max()))
    return np.asarray(np.maximum(0, limits - spare))


def possible_slots(ticks: Ticks, count: int) -> Mask:
    """Pruning rule: [slot, job] is False if the job's dates or its length rule the slot out."""
    possible = np.zeros((min(count, len(ticks.slots.table)), ticks.jobs), bool)
    for number, machine in enumerate(ticks.by_machine):
        own = ticks.slots.first_periods(number, count)
        table = ticks.slots.table[own, None]
        jobs = np.array(machine.lengths)
        fits = (jobs <= table["working_time"]) & (table["start"] <= machine.deadlines - jobs)
        possible[own] = fits & (machine.release_dates + jobs <= table["end"])
    return possible
