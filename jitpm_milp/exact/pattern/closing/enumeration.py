"""Enumerates the columns whose reduced cost is under a gap, and combines them into schedules."""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.beam import BEGIN, DROPPED, END, MOVE, PARENT
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.closing.programme import LayerIndex, Layers, LookAhead, Programme
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import INFINITY, JobArrays
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Ints

_LOOK_AHEAD_ENTRIES = 2_000_000


class Enumerated(NamedTuple):
    """Columns and their reduced costs. Every column under `complete_below` is among them."""

    columns: Columns
    reduced_costs: Ints
    complete_below: int


class Assembled(NamedTuple):
    """`schedules[schedule, layer]` holds indices of columns.

    Every schedule whose reduced costs add up to less than `complete_below` is matched or beaten by
    one of them.
    """

    schedules: Ints
    complete_below: int


def enumerate_columns(
    pricer: Pricer, problem: MasterProblem, bound: LagrangianBound, width: int, keep: int
) -> Enumerated:
    """Up to `keep` columns of each period within the gap of `bound`, from layers of `width`."""
    cutoffs = np.minimum(bound.minima + int(min(bound.gap(problem), NO_CUTOFF // 2)), NO_CUTOFF)
    priced = pricer.price(PricingProblem(problem.restrictions, bound.duals, cutoffs, width, keep))
    complete_below = int((priced.complete_below - bound.minima).min())
    return Enumerated(priced.columns, bound.reduced_costs(problem, priced.columns), complete_below)


def assemble(
    pricer: Pricer, problem: MasterProblem, found: Enumerated, gap: int, width: int
) -> Assembled:
    """The cheapest schedule within `gap`, from layers of `width` states.

    If the range of makespans lies in one period, there is one for each load of that period.
    """
    columns, gap = found.columns, min(gap, NO_CUTOFF // 2)
    counts = np.bincount(columns.periods, minlength=problem.periods)
    if not counts.all():
        return Assembled(np.zeros((0, 0), np.int64), min(gap, found.complete_below))
    # A period that can only stay empty, at no reduced cost, needs no layer.
    idle = (counts[columns.periods] == 1) & (columns.loads == 0) & (found.reduced_costs == 0)
    order = np.lexsort((found.reduced_costs, columns.periods))
    order = order[~idle[order]]
    dp = _programme(pricer, problem, columns.take(order), found.reduced_costs[order], gap)
    programme.combine(dp, gap, width, pricer.stop.flag)
    if pricer.stop():
        raise Stopped
    states, counters = dp.beam.states, dp.beam.counters
    ends = np.arange(counters[BEGIN], counters[END])
    schedules = np.empty((len(ends), len(dp.layers.starts) - 1), np.int64)
    for layer in reversed(range(schedules.shape[1])):
        schedules[:, layer], ends = order[states[ends, MOVE]], states[ends, PARENT]
    return Assembled(schedules, min(gap, found.complete_below, int(counters[DROPPED])))


def _programme(
    pricer: Pricer, problem: MasterProblem, columns: Columns, reduced_costs: Ints, gap: int
) -> Programme:
    """The closing programme for `columns`, which are sorted by period and then reduced cost."""
    jobs, work = pricer.ticks.jobs, pricer.ticks.least_loads[-1]
    starts = np.append(np.flatnonzero(np.diff(columns.periods, prepend=-1)), columns.size)
    # Any whole weights would be right. These follow the lengths, and add a trace of the count.
    grain = max(pricer.shape.grain, -(-4 * work * len(starts) // _LOOK_AHEAD_ENTRIES))
    weights = pricer.jobs.lengths // grain * 4 + 1
    is_last = problem.ends_in_last_period & (columns.periods == problem.periods - 1)
    by_column = columns.costs, reduced_costs, columns.total(weights), columns.loads * is_last
    layers = Layers(starts, columns.jobs, *by_column, pricer.jobs.keys, _twins_before(pricer.jobs))
    by_weight = np.full((len(starts), int(weights.sum()) + 1), INFINITY)
    by_job = np.full((len(starts), jobs + 1), INFINITY)
    programme.look_ahead(layers, gap, by_weight, by_job, np.full(by_weight.shape[1], -1))
    ahead = LookAhead(by_weight, by_job, np.argsort(-by_job[:, :-1], axis=1, kind="stable"))
    words = int(np.diff(starts).max(initial=0)) // 64 + 1
    index = LayerIndex(*(np.empty(s, np.int64) for s in ((jobs + 1, words), jobs + 1, words, jobs)))
    return Programme(layers, ahead, index, pricer.beam)


def _twins_before(jobs: JobArrays) -> Ints:
    order = np.lexsort((jobs.ranks, jobs.kinds))
    twins = np.empty_like(order)
    twins[order] = np.where(jobs.ranks[order] > 0, np.roll(order, 1), -1)
    return twins
