"""What the solver must deliver under the shop rules. Each takes a seed, and enumerates."""

import functools
import math
import random

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.makespan import first_bounds
from jitpm_milp.exact.makespan.by_pricing import MakespanPricing
from jitpm_milp.exact.pattern.master import problem as master
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import TableShape
from tests.exact.strategies import formulation_with, strategy_with
from tests.shop_oracle import random_shop, setup_before, shop_front, unit_periods

WIDE = 10**4
true_front = functools.cache(shop_front)


def sample(seed, most_jobs=4, rules=None):
    """A shop whose units are its ticks, and any shape of table."""
    while True:
        shop, seed = random_shop(seed, most_jobs, rules), f"{seed}'"
        ticks, rng = Ticks.of(shop), random.Random(seed)
        if ticks.time_unit == ticks.cost_unit == 1 and not ticks.is_back_to_back:
            grain = rng.choice([1, 1, 2, 3])
            return (
                shop,
                ticks,
                TableShape(grain, grain > 1 or rng.random() < 0.6, rng.choice([0, 1, 6])),
                rng,
            )


def all_columns(shop, units):
    """{(set of jobs as bits, load): least cost} for the period of these working `units`."""
    columns, limit = {}, shop.max_jobs_per_period or len(shop.jobs)

    @functools.cache
    def extend(chosen, last, load, cost):
        columns[chosen, load] = min(cost, columns.get((chosen, load), math.inf))
        for index, job in enumerate(shop.jobs):
            if chosen >> index & 1 or chosen.bit_count() == limit:
                continue
            ready = load + setup_before(shop, last, job)
            starts = [at for at in range(ready, len(units)) if units[at] >= job.release_date]
            waits = [at for at in starts if shop.wait_step and units[at] % shop.wait_step == 0]
            for end in {at + job.processing_time for at in starts[:1] + waits}:
                if end <= len(units) and (job.deadline is None or units[end - 1] < job.deadline):
                    late = units[end - 1] + 1 - job.due_date
                    price = (
                        job.tardiness_weight * late if late > 0 else -job.earliness_weight * late
                    )
                    extend(chosen | 1 << index, job, end, cost + price)

    extend(0, None, 0, 0)
    return columns


def pricing_matches_every_column_that_it_claims_to(seed, rules=None):
    """Each column under `complete_below` is matched on cost and, in a last period, on load."""
    shop, ticks, shape, rng = sample(seed, 4, rules)
    periods = min(ticks.periods, rng.choice([1, 3, 3]))
    pricer, epsilon = (
        Pricer(ticks, strategy_with(ticks, table=shape)),
        ticks.timeline.end(periods - 1),
    )
    allowed = master.possible_slots(ticks, periods)
    problem = master.master_problem(pricer, 0, epsilon, Staircase(1), allowed)
    if problem is None:
        assert not [end for end, _ in true_front(shop) if end <= epsilon]
        return
    period = rng.randrange(periods)
    limits = problem.restrictions.limits[[period]]
    limits["least_load"], limits["may_be_last"] = 0, (may_be_last := rng.random() < 0.5)
    duals = np.array([rng.randint(-5, 40) for _ in shop.jobs]) * pricer.scale
    required = sum(1 << j for j, at in enumerate(problem.restrictions.only_slots) if at == period)
    # The order of identical jobs has a test of its own.
    twins = sum(1 << job for job, kind in enumerate(pricer.jobs.kinds) if kind >= 0)

    def priced(chosen, cost):
        return cost - sum(dual for job, dual in enumerate(duals) if chosen >> job & 1)

    columns = all_columns(shop, unit_periods(shop, epsilon)[period])
    wanted = {
        (chosen, load): priced(chosen, cost * pricer.scale)
        for (chosen, load), cost in columns.items()
        if chosen & required == required and chosen & twins in (0, twins)
        if chosen.bit_count() >= limits["least_count"][0]
    }
    if not wanted:
        return
    cutoffs = np.array([rng.choice(sorted(wanted.values())[: rng.choice([1, 5, 99])]) + 1])
    one = problem.restrictions.rows([period])._replace(limits=limits)
    width, job_bounds = rng.choice([2, WIDE, WIDE, WIDE]), np.full((1, len(duals)), NO_CUTOFF)
    pricing = PricingProblem(one, duals, cutoffs, width, width)
    found, (least,), (complete,) = pricer.price(pricing, job_bounds=job_bounds)
    for (chosen, _), value in wanted.items():
        lows = np.minimum(job_bounds[0], cutoffs)
        assert all(low <= value for job, low in enumerate(lows) if chosen >> job & 1)
    sets = [sum(1 << job for job in row if job < len(duals)) for row in found.jobs.tolist()]
    rows = list(zip(sets, found.loads.tolist(), found.costs.tolist(), strict=True))
    assert all(cost >= columns.get((s, load), math.inf) * pricer.scale for s, load, cost in rows)
    assert max(least, pricer.relax(one, duals, cutoffs)[0][0]) <= min(wanted.values())
    assert width < WIDE or complete == cutoffs[0]
    for (chosen, latest), value in wanted.items():
        matches = (
            s == chosen and priced(s, c) <= value
            for s, load, c in rows
            if load <= latest or not may_be_last
        )
        assert value >= complete or any(matches)


def pricing_finds_the_least_makespan(seed):
    shop, ticks, _, _ = sample(seed)
    least, high = min(true_front(shop), default=[math.inf])[0], ticks.latest_end() + 1
    assert first_bounds.makespan_bound(ticks) <= least
    assert all(plan.on(shop).makespan >= least for plan in first_bounds.first_plans(ticks))
    plans, (bound,), _ = MakespanPricing(ticks).narrow(1, high, 600, Stop())
    assert [plan.on(shop).makespan for plan in plans] == [least] * (least < math.inf)
    assert bound.makespan == min(least, high) - 1


def answers_hold_the_whole_front(seed, most_jobs=4, **changes):
    shop, ticks, shape, _ = sample(seed, most_jobs)
    whole_range = EpsilonProblem(ticks.latest_end(), since=1, attempt=20)
    plans, bounds, notice = formulation_with(ticks, table=shape, **changes).solve(
        whole_range, Stop()
    )
    found = {(schedule.makespan, schedule.cost) for schedule in (p.on(shop) for p in plans)}
    front = Staircase.under(true_front(shop))
    assert notice is None and set(true_front(shop)) <= found
    assert all(bound.cost == front.at(bound.since) == front.at(bound.makespan) for bound in bounds)
