"""Combines columns into schedules: it runs the closing programme through the slots.

The programme can start from the first slot or from the last. Reduced costs are high where time
is scarce, so few states come through those slots, and with little of the gap left. So the direction
decides how much of the gap a beam of some width covers.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.beam import REDUCED
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.closing.enumeration import Enumerated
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
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Ints

_LOOK_AHEAD_ENTRIES = 2_000_000
"""The table by weight is filled anew for each run, so it is kept to 16 MB."""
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
        direction, within = -1 if backward else 1, within[~is_idle[columns.slots[within]]]
        self._slots = slots = np.flatnonzero(~is_idle)[::direction]
        order = within[np.lexsort((reduced_costs[within], direction * columns.slots[within]))]
        self._columns = columns = columns.take(order)
        # Any whole weights would be right. Four for each grain of length and one for each job
        # let the look-ahead tell sets apart by their load, and roughly by their size.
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
        no_bounds = np.zeros((len(slots), len(weights)), np.int64)
        job_bounds = no_bounds if found.job_bounds is None else found.job_bounds[slots]
        self._ahead = look_ahead(self._layers, job_bounds, int(weights.sum()), gap)

    def run(self, width: int, loads: Sequence[tuple[int, int]]) -> Assembled:
        pricer, beam, count = self._pricer, self._beam, len(self._slots)
        twins, used = _twins_done_first(pricer.jobs, self._backward), []
        groups = programme.start(beam, int(self._weights.sum()), loads)
        each = max(1, round(width / len(groups) ** _SHARING))
        for number in range(count):
            columns, layer = self._layer(number, groups)
            ahead = LookAhead(*(table[number + 1] for table in self._ahead))
            index, keys = LayerIndex.of(len(twins), columns.size), pricer.jobs.keys
            dp = Programme(layer, ahead, index, beam, groups, keys, twins, int(self._backward))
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

    def _layer(self, number: int, groups: Ints) -> tuple[Columns, Layer]:
        """The columns for the newest states. What is missing counts as dropped."""
        layers, slot = self._layers, int(self._slots[number])
        part, complete = slice(*layers.starts[number : number + 2]), int(layers.complete[number])
        columns, reduced_costs = self._columns.take(part), layers.reduced_costs[part]
        weights = layers.weights[part]
        if complete < self._gap:
            sizes = groups[:, END_STATE] - groups[:, FIRST_STATE]
            owners = np.repeat(np.arange(len(groups)), sizes)
            # Before the first layer, every group has the empty set in row 0.
            rows = programme.newest(groups) if number else np.zeros_like(owners)
            missed = bound_with_missing_column(self._beam.states[rows, REDUCED], complete)
            np.minimum.at(groups[:, LEAST_DROPPED], owners, missed)
        endings = columns.loads * (slot == self._problem.last_slot)
        return columns, Layer(columns.jobs, columns.costs, reduced_costs, weights, endings)


def _twins_done_first(jobs: JobArrays, backward: bool) -> Ints:
    """[job]: the identical job that the programme must place just before it, or -1."""
    order = np.lexsort((jobs.ranks, jobs.kinds))[:: -1 if backward else 1]
    kinds, twins = jobs.kinds[order], np.full(len(order), -1)
    follows = np.flatnonzero((kinds[1:] == kinds[:-1]) & (kinds[1:] >= 0))
    twins[order[follows + 1]] = order[follows]
    return twins
