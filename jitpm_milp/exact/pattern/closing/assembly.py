"""Combines columns into schedules: it runs the closing programme through the slots.

The programme can start from the first slot or from the last. Reduced costs are high where time
is scarce, so few states come through those slots, and with little of the gap left. If they come
first, the other slots need only the columns within that remainder, and only those without the
jobs that are done. Such columns are enumerated when the programme gets to their slot.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern import beam as states
from jitpm_milp.exact.pattern.beam import REDUCED
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.closing.enumeration import Enumerated, enumerate_slot
from jitpm_milp.exact.pattern.closing.look_ahead import Layers, LookAhead, look_ahead
from jitpm_milp.exact.pattern.closing.programme import (
    ANY_ENDING,
    END_STATE,
    FIRST_STATE,
    LEAST_DROPPED,
    Layer,
    LayerIndex,
    Programme,
)
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import JobArrays
from jitpm_milp.exact.pattern.master.problem import Mask, MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.symmetry import twins_of
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Ints

_LOOK_AHEAD_ENTRIES = 2_000_000
"""The table by weight is filled anew for each run, so it is kept to 16 MB."""
_STATES_TO_PRICE_FOR = 8
"""Where no state limits the proof, the best few still get columns, for a better schedule."""
_LABELS_A_STATE = 4
"""Pricing's width for each unit of closing's, as most labels never become columns."""
_SHARING = 0.6
"""Each of `g` groups gets the width over `g` to this power, so that together they get more."""


class Assembled(NamedTuple):
    """`schedules[schedule, layer]` holds indices of `columns`, rising in slot.

    In each range of makespans, every schedule whose objective is less than the bound plus its entry
    of `covered` is matched or beaten by one of them.
    """

    columns: Columns
    schedules: Ints
    covered: list[int]


def assemble(
    pricer: Pricer,
    problem: MasterProblem,
    found: Enumerated,
    gap: int,
    width: int,
    backward: bool,
    ranges: Sequence[tuple[int, int]] = (),
) -> Assembled:
    """The cheapest schedule within `gap`, from layers of about `width` states.

    If the problem's makespans lie in one slot, there is one for each load of that slot. Going
    `backward`, it may be given `ranges` of makespans in that slot. It then keeps to those, and
    gives each its own states, so that a hard range does not crowd out an easy one.
    """
    loads = [ANY_ENDING]
    if ranges and problem.last_slot is not None:
        load_at = functools.partial(pricer.ticks.slots.clock.load_at, problem.last_slot)
        loads = [(load_at(first - 1) + 1, load_at(last)) for first, last in ranges]
    return _Assembly(pricer, problem, found, min(gap, NO_CUTOFF // 2), backward).run(width, loads)


def bound_with_missing_column(reduced: Ints, complete: int) -> Ints:
    """Pruning rule: a state that goes on with a missing column adds at least `complete`."""
    return reduced + complete


class _Assembly:
    """One run of the closing programme."""

    def __init__(
        self, pricer: Pricer, problem: MasterProblem, found: Enumerated, gap: int, backward: bool
    ) -> None:
        self._pricer, self._problem, self._gap, self._backward = pricer, problem, gap, backward
        self._beam = pricer.closing_beam
        columns, reduced_costs = found.columns, found.reduced_costs
        within = np.flatnonzero(reduced_costs < gap)
        # A slot that can only stay empty, at no reduced cost, needs no layer.
        counts = np.bincount(columns.slots[within], minlength=problem.slots)
        is_idle = np.zeros(problem.slots, bool)
        is_idle[columns.slots[(columns.loads == 0) & (reduced_costs == 0)]] = True
        is_idle &= (counts == 1) & (found.complete >= gap)
        self._is_linked = np.column_stack(
            [problem.linked, problem.restrictions.limits["hands_on"] > 0]
        )
        is_idle &= ~self._is_linked.any(axis=1)
        direction, within = -1 if backward else 1, within[~is_idle[columns.slots[within]]]
        self._slots = slots = np.flatnonzero(~is_idle)[::direction]
        self._bound = (
            found.bound if len(slots) <= pricer.strategy.most_slots_to_price_late else None
        )
        keys = [reduced_costs[within], direction * columns.slots[within]]
        if pricer.ticks.machines:
            # Many columns of a plant tie, and a full layer keeps the first: let those do most work.
            keys.insert(0, -columns.total(pricer.jobs.lengths)[within])
        order = within[np.lexsort(keys)]
        self._columns = columns = columns.take(order)
        # Any whole weights would be right. Four for each grain of length and one for each job
        # let the look-ahead tell sets apart by their load, and roughly by their size. A job
        # weighs the same on every machine, by its least length.
        entries = 4 * pricer.ticks.least_loads[-1] * (len(slots) + 1)
        grain = max(pricer.shape.grain, -(-entries // _LOOK_AHEAD_ENTRIES))
        self._weights = weights = pricer.jobs.lengths // grain * 4 + 1
        limits = problem.restrictions.limits[slots]
        self._layers = Layers(
            np.append(0, np.cumsum(counts[slots])),
            columns.jobs,
            reduced_costs[order],
            columns.total(weights),
            np.minimum(found.complete[slots], gap),
            limits["room"] // grain * 4 + limits["capacity"],
        )
        rising = slots[::direction]
        twin_slots = pricer.twins.among(problem.restrictions.allowed[rising], rising)
        # A mark joins a layer to the one before it, so going backward it moves on by one.
        self._twin_layers = np.roll(twin_slots[::-1], 1) if backward else twin_slots
        no_bounds = np.zeros((len(slots), len(weights)), np.int64)
        job_bounds = no_bounds if found.job_bounds is None else found.job_bounds[slots]
        self._ahead = look_ahead(self._layers, job_bounds, int(weights.sum()), gap)

    def run(self, width: int, loads: Sequence[tuple[int, int]]) -> Assembled:
        pricer, beam, count = self._pricer, self._beam, len(self._slots)
        twins, used = _twins_done_first(pricer.jobs, self._backward), []
        groups = programme.start(beam, int(self._weights.sum()), loads)
        each = max(1, round(width / len(groups) ** _SHARING))
        for number in range(count):
            columns, layer = self._layer(number, groups, width)
            ahead = LookAhead(*(table[number + 1] for table in self._ahead))
            after = self._ahead.by_job[twins_of(self._twin_layers, number).stop]
            index, keys = LayerIndex.of(len(twins), columns.size), pricer.jobs.keys
            dp = Programme(
                layer, ahead, after, index, beam, groups, keys, twins, int(self._backward)
            )
            programme.add_layer(dp, self._gap, each, count - number, pricer.stop.flag)
            if pricer.stop():
                raise Stopped
            used.append(columns)
            if groups[0, FIRST_STATE] == groups[-1, END_STATE]:
                break
        covered = np.minimum(self._gap, groups[:, LEAST_DROPPED]).tolist()
        if not (count and len(ends := np.r_[programme.newest(groups)])):
            return Assembled(self._columns, np.zeros((0, 0), np.int64), covered)
        used = programme.trace_back(beam, used, ends)
        columns = Columns.joined(used[::-1] if self._backward else used)
        return Assembled(columns, np.arange(columns.size).reshape(count, -1).T, covered)

    def _layer(self, number: int, groups: Ints, width: int) -> tuple[Columns, Layer]:
        """The columns for the newest states. What is still missing counts as dropped."""
        layers, slot = self._layers, int(self._slots[number])
        part, complete = slice(*layers.starts[number : number + 2]), int(layers.complete[number])
        columns, reduced_costs = self._columns.take(part), layers.reduced_costs[part]
        weights = layers.weights[part]
        if complete < self._gap:
            sizes = groups[:, END_STATE] - groups[:, FIRST_STATE]
            owners = np.repeat(np.arange(len(groups)), sizes)
            # Before the first layer, every group has the empty set in row 0.
            rows = programme.newest(groups) if number else np.zeros_like(owners)
            live = self._beam.states[rows]
            missed = bound_with_missing_column(live[:, REDUCED], complete)
            served = self._states_to_price_for(missed, owners, groups)
            more = self._priced_for(live[served], slot, width)
            if more is not None and more.complete_below > complete:
                fresh = np.flatnonzero(more.reduced_costs >= complete)
                fresh = fresh[np.argsort(more.reduced_costs[fresh])]
                kept = slice(np.searchsorted(reduced_costs, complete))
                columns = Columns.joined([columns.take(kept), more.columns.take(fresh)])
                reduced_costs = np.append(reduced_costs[kept], more.reduced_costs[fresh])
                weights = columns.total(self._weights)
                missed[served] = bound_with_missing_column(
                    live[served, REDUCED], more.complete_below
                )
            np.minimum.at(groups[:, LEAST_DROPPED], owners, missed)
        endings = columns.loads * (slot == self._problem.last_slot)
        links = columns.links
        if links.size:
            links = (links * self._is_linked[slot])[:, :: -1 if self._backward else 1].copy()
        machine = int(self._pricer.ticks.slots.table["machine"][slot])
        layer = Layer(columns.jobs, columns.costs, reduced_costs, weights, endings, links, machine)
        return columns, layer

    def _states_to_price_for(self, missed: Ints, owners: Ints, groups: Ints) -> Ints:
        """The states whose missing columns would limit the proof, and else the best few."""
        limits = np.minimum(self._gap, groups[owners, LEAST_DROPPED])
        if len(limiting := np.flatnonzero(missed < limits)):
            return limiting
        best = np.argsort(missed)[:_STATES_TO_PRICE_FOR]
        return best[missed[best] < self._gap]

    def _priced_for(self, live: Ints, slot: int, width: int) -> Enumerated | None:
        """More columns of `slot` that can follow the states `live`, if pricing can give any."""
        if self._bound is None or not len(live):
            return None
        slack, jobs = self._gap - int(live[:, REDUCED].min()), _jobs_left(live, len(self._weights))
        return enumerate_slot(
            self._pricer, self._problem, self._bound, slot, jobs, slack, _LABELS_A_STATE * width
        )


def _jobs_left(live: Ints, jobs: int) -> Mask:
    """Pruning rule: no column can follow these states if it holds a job that they all have."""
    return np.asarray(~states.members(np.bitwise_and.reduce(live, keepdims=True), jobs)[0])


def _twins_done_first(jobs: JobArrays, backward: bool) -> Ints:
    """[job]: the identical job that the programme must place just before it, or -1."""
    order = np.lexsort((jobs.ranks, jobs.kinds))[:: -1 if backward else 1]
    kinds, twins = jobs.kinds[order], np.full(len(order), -1)
    follows = np.flatnonzero((kinds[1:] == kinds[:-1]) & (kinds[1:] >= 0))
    twins[order[follows + 1]] = order[follows]
    return twins
