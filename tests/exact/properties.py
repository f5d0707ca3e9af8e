"""What each part of the solver must deliver, by enumeration. Each takes a seed and asserts."""

import itertools
import math
import random

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.makespan import bisection, first_bounds
from jitpm_milp.exact.pattern.closing.assembly import assemble
from jitpm_milp.exact.pattern.closing.enumeration import enumerate_columns
from jitpm_milp.exact.pattern.master.cuts import no_cuts
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound, bounds_by_ending
from jitpm_milp.exact.pattern.master.pool import PoolMaster
from jitpm_milp.exact.pattern.master.problem import master_problem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import (
    SHORTLIST_FIRST,
    SHORTLIST_ONLY,
    PricingProblem,
)
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import TableShape
from tests.exact.strategies import formulation_with, strategy_with
from tests.exact.subsets import best_orders, least_costs, small_instance, subset_front

WIDE = 10**5


def sample(seed, most_jobs=7):
    """An instance whose units are its ticks, and any shape of table."""
    while True:
        instance, seed = small_instance(seed, 4, most_jobs), f"{seed}'"
        ticks, rng = Ticks.of(instance), random.Random(seed)
        if ticks.time_unit == ticks.cost_unit == 1:
            grain = rng.choice([1, 1, 2, 5]) * -(-ticks.timeline.longest // 50)
            shape = TableShape(grain, grain > 1 or rng.random() < 0.7, rng.choice([0, 1, 6]))
            return instance, ticks, shape, rng


def master_of(seed):
    """A master problem around one point of the front, whose upper bound that point just beats."""
    instance, ticks, shape, rng = sample(seed)
    pricer, (makespan, cost) = (
        Pricer(ticks, strategy_with(ticks, table=shape)),
        rng.choice(subset_front(instance)),
    )
    allowed = np.ones((ticks.timeline.periods_before(makespan), ticks.jobs), bool)
    since = rng.choice([1, makespan])
    problem = master_problem(pricer, since, makespan, Staircase(cost + 1), allowed)
    assert problem is not None
    duals = np.array([rng.randint(-2, 8) * ticks.timeline.longest for _ in ticks.lengths])
    return instance, pricer, problem, duals * pricer.scale, cost, rng


def skips_a_twin(jobs, chosen):
    """Whether identical jobs are in `chosen` without all those between them."""
    rows = [(j.processing_time, j.due_date, j.earliness_weight, j.tardiness_weight) for j in jobs]
    runs = ("".join(str(chosen >> i & 1) for i, r in enumerate(rows) if r == row) for row in rows)
    return any("0" in run.strip("0") for run in runs)


def pricing_finds_every_column_that_it_claims_to(seed):
    instance, pricer, problem, duals, _, rng = master_of(seed)
    period = rng.randrange(problem.slots)
    limits = problem.restrictions.limits[period]
    least_load, room, least_count = limits[["least_load", "room", "least_count"]]
    wanted = {
        chosen: cost * pricer.scale - sum(u for i, u in enumerate(duals) if chosen >> i & 1)
        for chosen, (load, cost) in best_orders(instance, period).items()
        if least_load <= load <= room and chosen.bit_count() >= least_count
        if not skips_a_twin(instance.jobs, chosen)
    }
    limit = rng.choice(sorted(wanted.values())[: rng.choice([1, 3, 99])]) + 1
    one = problem.restrictions.rows([period])
    width = rng.choice([1, 3, WIDE, WIDE])
    pricing = PricingProblem(one, duals, np.array([limit]), width, width)
    job_bounds = np.full((1, len(duals)), NO_CUTOFF)
    columns, (low,), (complete_below,) = pricer.price(pricing, job_bounds=job_bounds)
    for job, job_bound in enumerate(job_bounds[0]):
        values = [value for chosen, value in wanted.items() if chosen >> job & 1]
        assert min(job_bound, limit) <= min(values, default=limit)
    for passes in (SHORTLIST_FIRST, SHORTLIST_ONLY):
        _, (least,), (below,) = some = pricer.price(pricing._replace(passes=passes))
        values = set((some.columns.costs - some.columns.total(duals)).tolist())
        assert least <= min(wanted.values())
        assert all(value in values for value in wanted.values() if value < below)
        assert width < WIDE or passes == SHORTLIST_ONLY or least == min(wanted.values())
    sets = [sum(1 << job for job in row if job < len(duals)) for row in columns.jobs.tolist()]
    found = dict(zip(sets, columns.costs - columns.total(duals), strict=True))
    assert low <= min(wanted.values()) and (width < WIDE or complete_below == limit)
    assert all(
        found.get(chosen) == value for chosen, value in wanted.items() if value < complete_below
    )
    assert all(value >= wanted[chosen] for chosen, value in found.items())
    assert pricer.relax(one, duals, np.array([limit]))[0][0] <= min(wanted.values())


def pool_of(seed):
    _, pricer, problem, duals, cost, rng = master_of(seed)
    cutoffs = np.full(problem.slots, NO_CUTOFF)
    minima = pricer.price(PricingProblem(problem.restrictions, duals, cutoffs, WIDE, 1)).minima
    bound = LagrangianBound.of(duals, minima)
    gap = bound.gap(problem)
    assert gap > 0
    found = enumerate_columns(pricer, problem, bound, WIDE, WIDE)
    return pricer, problem, bound, found, cost * pricer.scale, rng


def closing_finds_the_best_schedule_that_it_covers(seed):
    pricer, problem, bound, found, least, rng = pool_of(seed)
    gap, width = bound.gap(problem), rng.choice([1, 2, WIDE, WIDE])
    for backward in (False, True):
        columns, schedules, (covered,) = assemble(pricer, problem, found, gap, width, backward)
        costs = [columns.costs[schedule].sum() for schedule in schedules]
        assert width < WIDE or covered == gap
        assert min(costs, default=math.inf) == least or bound.value + covered <= least


def closing_allows_for_the_columns_that_it_lacks(seed):
    pricer, problem, bound, _, least, rng = pool_of(seed)
    gap = bound.gap(problem)
    for keep, backward in itertools.product((1, 2, 4), (False, True)):
        few = enumerate_columns(pricer, problem, bound, WIDE, keep)
        for found in (few, few._replace(bound=None)):
            width = rng.choice([1, WIDE, WIDE]) if found.bound else WIDE
            columns, schedules, (covered,) = assemble(pricer, problem, found, gap, width, backward)
            costs = [columns.costs[schedule].sum() for schedule in schedules]
            assert width < WIDE or found.bound is None or covered == gap
            assert min(costs, default=math.inf) == least or bound.value + covered <= least


def each_range_of_makespans_gets_a_bound_of_its_own(seed):
    instance, ticks, shape, rng = sample(seed)
    pricer, timeline, costs = (
        Pricer(ticks, strategy_with(ticks, table=shape)),
        ticks.timeline,
        least_costs(instance),
    )
    periods = timeline.periods_before(rng.choice(subset_front(instance))[0])
    since, epsilon = timeline.start(periods - 1) + 1, timeline.end(periods - 1)
    ends = sorted(end for end in costs if since <= end <= epsilon)
    upper_bounds = Staircase(max(costs[end] for end in ends) + 1)
    allowed = np.ones((periods, ticks.jobs), bool)
    problem = master_problem(pricer, since, epsilon, upper_bounds, allowed)
    duals = np.array([rng.randint(-2, 8) * timeline.longest * pricer.scale for _ in ticks.lengths])
    pricing = PricingProblem(problem.restrictions, duals, np.full(periods, NO_CUTOFF), WIDE, 1)
    bound = LagrangianBound.of(duals, pricer.price(pricing).minima)
    ranges, gap = [(end, end) for end in ends], bound.gap(problem)
    found = enumerate_columns(pricer, problem, bound, WIDE, rng.choice([2, WIDE]))
    width = rng.choice([1, 4, WIDE])
    columns, schedules, covered = assemble(pricer, problem, found, gap, width, True, ranges)
    reached = dict(ticks.objectives(columns.plan(schedule, ticks)) for schedule in schedules)
    lows = bounds_by_ending(pricer, problem, bound, ranges)
    for end, low, each in zip(ends, lows, covered, strict=True):
        assert low <= costs[end] * pricer.scale
        assert width < WIDE or each == gap
        assert reached.get(end) == costs[end] or bound.value + each <= costs[end] * pricer.scale


def cuts_spare_the_best_schedule(seed):
    pricer, problem, bound, found, least, _ = pool_of(seed)
    columns, schedules, _ = assemble(pricer, problem, found, bound.gap(problem), WIDE, False)
    rows = [
        (*jobs, period)
        for jobs, period in zip(found.columns.jobs.tolist(), found.columns.slots, strict=True)
    ]
    best = [rows.index((*columns.jobs[each], columns.slots[each])) for each in schedules[0]]
    cuts = no_cuts(pricer.ticks.jobs, problem.slots)
    master = PoolMaster(pricer, problem, found.columns, bound.duals, cuts)
    solution = master.first
    for _ in range(4):
        solution = master.solve(solution.fixed(least).active, math.inf)
        kept = solution.fixed(least).active
        assert solution.bound.value <= least
        assert all(column in kept or not found.columns.loads[column] for column in best)
        if not master.separate(solution, 8):
            break


def repricing_bounds_the_columns_outside_a_pool(seed):
    pricer, problem, bound, found, least, rng = pool_of(seed)
    part = found.columns.take(np.array([rng.random() < 0.8 for _ in found.reduced_costs]))
    cuts = no_cuts(pricer.ticks.jobs, problem.slots)
    master = PoolMaster(pricer, problem, part, bound.duals, cuts)
    solution = master.first
    for _ in range(4):
        solution = master.solve(solution.active, math.inf)
        value, renewed = master.reprice(solution, least, rng.choice([1, 3, WIDE]))
        assert value <= least
        gap, backward = least - value + 1, rng.random() < 0.5
        columns, schedules, (covered,) = assemble(pricer, problem, renewed, gap, WIDE, backward)
        costs = [columns.costs[schedule].sum() for schedule in schedules]
        assert min(costs, default=math.inf) == least or value + covered <= least
        if not master.separate(solution, 8):
            break


def packing_finds_the_least_makespan(seed):
    instance, ticks, _, _ = sample(seed, 8)
    least = min(least_costs(instance))
    assert first_bounds.makespan_bound(ticks) <= least
    plans, (bound,), _ = bisection.MakespanBisection(
        ticks, 1, ticks.latest_end() + 1, Stop()
    ).narrow(600)
    assert plans and plans[0].on(instance).makespan == least > bound.makespan
    assert ticks.next_end(bound.makespan + 1) == least


def answers_hold_the_whole_front(seed, most_jobs=7, **changes):
    instance, ticks, shape, _ = sample(seed, most_jobs)
    whole_range = EpsilonProblem(ticks.latest_end(), since=1, attempt=20)
    plans, bounds, notice = formulation_with(ticks, table=shape, **changes).solve(
        whole_range, Stop()
    )
    found = sorted(
        (schedule.makespan, schedule.cost) for schedule in (p.on(instance) for p in plans)
    )
    front = Staircase.under(subset_front(instance))
    assert notice is None and all(front.at(m) <= cost for m, cost in found)
    assert set(subset_front(instance)) <= set(found)
    assert all(bound.cost == front.at(bound.since) == front.at(bound.makespan) for bound in bounds)
