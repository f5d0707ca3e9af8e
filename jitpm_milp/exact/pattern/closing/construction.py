"""A Lagrangian heuristic: beam search over the slots, guided by duals. It proves nothing.

It fills the slots from the last to the first, since a front's schedules have their spare time at
the start. A state is a set of jobs that are placed. It is ranked by its cost, plus what the other
jobs are worth in the slots that are left: a job's dual, and more once the slot that would suit
it best has been filled. Pricing at those values proposes the columns of each slot.
"""

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.beam import LOAD, REDUCED, VALUE, members
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.closing.look_ahead import LookAhead
from jitpm_milp.exact.pattern.closing.programme import Layer, LayerIndex, Programme
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.problem import (
    Mask,
    MasterProblem,
    master_problem,
    possible_slots,
)
from jitpm_milp.exact.pattern.master.warm_starts import WarmStarts
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import SHORTLIST_ONLY, PricingProblem
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.data.assumptions import SEPARATE_PERIODS, assumes
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Ints

_WIDTH = _COLUMNS = _CANDIDATES = 60
"""The states, proposed columns and candidate jobs of a slot. They are few, since a front gains more
from schedules for many makespans than from a better one for each."""
_URGENCY = 100
"""A job in its last possible slot counts as if it would else be so many slots late, at the
steepest cost."""


@assumes(SEPARATE_PERIODS)
def construct(pricer: Pricer, shared: WarmStarts, cap: int, effort: int) -> Columns | None:
    """The columns of a schedule that ends by `cap`, by slot; None if none is found.

    Each slot is priced once over the jobs that any state has left, and once for each of the
    `effort` best states. The duals are a guess from what is `shared`.
    """
    slots = pricer.ticks.slots.open_by(cap)
    if slots > pricer.strategy.most_slots_to_construct:
        return None
    allowed = possible_slots(pricer.ticks, slots)
    if (problem := master_problem(pricer, 1, cap, Staircase(1), allowed)) is None:
        return None
    placements = shared.prices(cap).placements(pricer, problem)
    duals = shared.duals(pricer, cap, shared.nearest(cap))
    return _beam_search(pricer, problem, duals, placements, effort)


def _beam_search(
    pricer: Pricer,
    problem: MasterProblem,
    duals: Ints,
    placements: NDArray[np.float32],
    effort: int,
) -> Columns | None:
    ticks, beam, jobs = pricer.ticks, pricer.closing_beam, len(duals)
    steepest = float((np.abs(pricer.jobs.alphas) + pricer.jobs.betas).max()) + pricer.scale
    urgent = min(_URGENCY * steepest * ticks.slots.spacing, pricer.largest_dual / 4)
    duals = duals.clip(-pricer.largest_dual // 2, pricer.largest_dual // 2)
    # [slot, job]: what the job loses if it must run before that slot.
    losses = np.full(placements.shape, urgent, np.float32)
    np.minimum.accumulate(placements[:-1], out=losses[1:])
    np.minimum(losses, urgent, out=losses)
    ones, no_twins, used = np.ones(jobs, np.int64), np.full(jobs, -1), []
    zeros = np.zeros(jobs + 1, np.int64)
    ahead = LookAhead(zeros, zeros, np.arange(jobs))
    first_slots = problem.restrictions.allowed.argmax(axis=0)
    candidates = _CANDIDATES + 6 * ticks.capacity
    groups = programme.start(beam, jobs)
    for slot in reversed(range(problem.slots)):
        worth = duals + losses[slot].astype(np.int64)
        live = beam.states[programme.newest(groups)]
        left = ~members(live, jobs)
        if left[:, first_slots > slot].any(axis=1).all():
            return None  # every state has left out a job that cannot run this early
        anywhere = left.any(axis=0)
        differ = np.flatnonzero(anywhere & ~left.all(axis=0))
        ranks = live[:, VALUE] + left[:, differ] @ worth[differ].astype(float)
        live[:, REDUCED] = np.minimum(ranks - ranks.min(), NO_CUTOFF // 4)
        choices = left[np.argsort(ranks)[:effort]]
        if len(live) > 1:
            choices = np.vstack([choices, anywhere])
        if np.count_nonzero(anywhere) > candidates:
            regrets = np.where(anywhere, placements[slot] - losses[slot], np.inf)
            choices &= regrets <= np.partition(regrets, candidates)[candidates]
        if not (columns := _proposals(pricer, problem, slot, worth, choices)).size:
            return None
        priced_costs = columns.costs - columns.total(worth)
        order = priced_costs.argsort()
        columns = columns.take(order)
        reduced_costs = np.minimum(priced_costs[order] - priced_costs[order[0]], NO_CUTOFF // 4)
        weights = columns.total(ones)
        layer = Layer(
            columns.jobs, columns.costs, reduced_costs, weights, 0 * weights, columns.links, 0
        )
        index = LayerIndex.of(jobs, columns.size)
        dp = Programme(layer, ahead, zeros, index, beam, groups, pricer.jobs.keys, no_twins, 1)
        programme.add_layer(dp, NO_CUTOFF, _WIDTH, slot + 1, pricer.stop.flag)
        if pricer.stop():
            raise Stopped
        used.append(columns)
        ends = np.r_[programme.newest(groups)]
        if not len(ends):
            return None
        best = ends[np.argmin(beam.states[ends, REDUCED])]
        whole = ends[beam.states[ends, LOAD] == 0]
        if best in whole or (len(whole) and not slot):
            cheapest = whole[[np.argmin(beam.states[whole, VALUE])]]
            return Columns.joined(programme.trace_back(beam, used, cheapest)[::-1])
    return None


def _proposals(
    pricer: Pricer, problem: MasterProblem, slot: int, worth: Ints, choices: Mask
) -> Columns:
    """The best columns of `slot` for each set of jobs in `choices`, and the empty one."""
    restrictions = problem.restrictions.rows([slot] * len(choices), choices)
    cutoffs = np.full(len(choices), NO_CUTOFF)
    pricing = PricingProblem(restrictions, worth, cutoffs, _COLUMNS, _COLUMNS, SHORTLIST_ONLY)
    columns, limits = pricer.price(pricing).columns, restrictions.limits[0]
    if limits["least_load"] > 0 or limits["least_count"] > 0:
        return columns
    return Columns.joined([columns, Columns.empty([slot], pricer.ticks)])
