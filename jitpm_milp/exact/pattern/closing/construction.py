"""A Lagrangian heuristic: beam search over the slots, guided by duals. It proves nothing.

It fills the slots from the last to the first, since a front's schedules have their spare time at
the start. A state is a set of jobs that are placed. It is ranked by its cost, plus a cost to go for
each other job: its dual, and more once the slot that would suit it best has been filled. The states
come in groups by makespan, so one search gives many points.
"""

import math
from collections.abc import Sequence

import numpy as np

from jitpm_milp.exact.pattern.beam import LOAD, REDUCED, VALUE, members
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.closing.look_ahead import LookAhead
from jitpm_milp.exact.pattern.closing.programme import (
    END_STATE,
    FIRST_STATE,
    Layer,
    LayerIndex,
    Programme,
)
from jitpm_milp.exact.pattern.closing.proposals import Proposals
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.problem import Mask, master_problem, possible_slots
from jitpm_milp.exact.pattern.master.warm_starts import WarmStarts
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.data.assumptions import SEPARATE_PERIODS, assumes
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Ints

_WIDTH, _PRICED_STATES = 60, 2
"""For each unit of effort: the states of a layer, and those for which its slot is priced."""
_WIDTH_EXPONENT = 0.4
"""Each of `g` groups has `width / g**0.4` states, so that together they have more than `width`."""


@assumes(SEPARATE_PERIODS)
def construct(
    pricer: Pricer, shared: WarmStarts, ranges: Sequence[tuple[int, int]], effort: int
) -> tuple[Columns, Ints] | None:
    """Schedules for each of some `ranges` of makespans; None if none is found.

    The ranges rise, and all end in one slot. The first may begin in an earlier one. A schedule is a
    row of indices of the columns, rising in slot. The duals come from what is `shared`.
    """
    ticks, cap = pricer.ticks, ranges[-1][1]
    last = ticks.slots.open_by(cap) - 1
    if not 0 <= last < pricer.strategy.most_slots_to_construct:
        return None
    problem = master_problem(pricer, 1, cap, Staircase(1), possible_slots(ticks, last + 1))
    if problem is None:
        return None
    duals = shared.duals(pricer, cap, shared.nearest(cap))
    estimates = shared.prices(cap).placements(pricer, problem)
    load_at, opening = ticks.slots.clock.load_at, ticks.slots.opening(last)
    loads = [
        (load_at(last, first - 1) + 1 if first >= opening else 0, load_at(last, end))
        for first, end in ranges
    ]
    proposals = Proposals(pricer, problem, duals, estimates, effort)
    return _BeamSearch(pricer, proposals, loads, effort).run(last)


class _BeamSearch:
    """One search, with a group of states for each of the ranges of `loads` of the last slot."""

    def __init__(
        self, pricer: Pricer, proposals: Proposals, loads: list[tuple[int, int]], effort: int
    ) -> None:
        self._pricer, self._proposals, self._loads = pricer, proposals, loads
        self._beam, self._jobs = pricer.closing_beam, pricer.ticks.jobs
        self._groups = programme.start(self._beam, self._jobs, loads)
        self._width = round(_WIDTH * effort / len(loads) ** _WIDTH_EXPONENT)
        self._priced_states = _PRICED_STATES * effort
        self._zeros = np.zeros(self._jobs + 1, np.int64)
        self._ahead = LookAhead(self._zeros, self._zeros, np.arange(self._jobs))
        self._no_twins = np.full(self._jobs, -1)

    def run(self, last: int) -> tuple[Columns, Ints] | None:
        """Go back from the slot `last`, until the best state of each group holds every job."""
        states, proposals = self._beam.states, self._proposals
        columns = proposals.for_last_slot(self._loads)
        used = [self._add_layer(last, columns, columns.loads)]
        for slot in reversed(range(last)):
            if not states[self._best_states(), LOAD].any():
                break
            left = self._rank_states(slot)
            best = self._best_states() - self._groups[0, FIRST_STATE]
            # The groups differ little, so only some are priced for. Which ones rotates by slot.
            stride = math.ceil(len(best) / self._priced_states)
            chosen = np.roll(best, slot)[::stride]
            columns = proposals.for_states(slot, np.asarray(left.any(axis=0)), left[chosen])
            used.append(self._add_layer(slot, columns, 0 * columns.loads))
        ends = np.r_[programme.newest(self._groups)]
        if not len(whole := ends[states[ends, LOAD] == 0]):
            return None
        columns = Columns.joined(programme.trace_back(self._beam, used, whole)[::-1])
        return columns, np.arange(columns.size).reshape(len(used), -1).T

    def _best_states(self) -> Ints:
        """The row of the best state of each group that has any."""
        ranks, spans = self._beam.states[:, REDUCED], self._groups[:, [FIRST_STATE, END_STATE]]
        return np.array([a + ranks[a:b].argmin() for a, b in spans.tolist() if a < b], np.int64)

    def _rank_states(self, slot: int) -> Mask:
        """Rank the newest states for `slot`. Returns [state, job]: whether the job is left."""
        live = self._beam.states[programme.newest(self._groups)]
        left = ~members(live, self._jobs)
        differ = np.flatnonzero(left.any(axis=0) & ~left.all(axis=0))
        costs_to_go = self._proposals.costs_to_go(slot)[differ].astype(float)
        ranks = live[:, VALUE] + left[:, differ] @ costs_to_go
        live[:, REDUCED] = np.minimum(ranks - ranks.min(), NO_CUTOFF // 4)
        return left

    def _add_layer(self, slot: int, columns: Columns, endings: Ints) -> Columns:
        """Extend the newest states by `columns`. Returns those in the order that moves refer to."""
        pricer, jobs = self._pricer, self._jobs
        priced = columns.costs - columns.total(self._proposals.costs_to_go(slot))
        order = priced.argsort()
        columns = columns.take(order)
        reduced = np.minimum(priced[order] - priced.min(initial=NO_CUTOFF), NO_CUTOFF // 4)
        sizes = (columns.jobs < jobs).sum(axis=1)
        layer = Layer(columns.jobs, columns.costs, reduced, sizes, endings[order], columns.links, 0)
        index, keys = LayerIndex.of(jobs, columns.size), pricer.jobs.keys
        beam, groups = self._beam, self._groups
        dp = Programme(
            layer, self._ahead, self._zeros, index, beam, groups, keys, self._no_twins, 1
        )
        programme.add_layer(dp, NO_CUTOFF, self._width, slot + 1, pricer.stop.flag)
        if pricer.stop():
            raise Stopped
        return columns
