"""What the solver must deliver under the shop rules. Each takes a seed, and enumerates."""

import functools
import math
import random

import numpy as np

from jitpm_milp import Instance, Job
from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.makespan import first_bounds
from jitpm_milp.exact.makespan.by_pricing import MakespanPricing
from jitpm_milp.exact.pattern.master import problem as master
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound, bounds_by_ending
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import TableShape
from tests.exact.strategies import formulation_with, strategy_with
from tests.shop_oracle import (
    INITIAL,
    random_machines,
    random_plant,
    random_shop,
    setup_after,
    shop_front,
    shop_schedules,
    unit_periods,
)

WIDE = 10**4
true_front = functools.cache(shop_front)


def sample(seed, most_jobs=4, rules=None, make=random_shop):
    """A shop whose units are its ticks, and any shape of table."""
    while True:
        shop, seed = make(seed, most_jobs, rules), f"{seed}'"
        ticks, rng = Ticks.of(shop), random.Random(seed)
        if ticks.time_unit == ticks.cost_unit == 1 and not ticks.is_back_to_back:
            grain = rng.choice([1, 1, 2, 3])
            return (
                shop,
                ticks,
                TableShape(grain, grain > 1 or rng.random() < 0.6, rng.choice([0, 1, 6])),
                rng,
            )


def all_columns(shop, units, before=None, limit=None):
    """{(set of jobs as bits, load): least cost} for the period of these working `units`.

    With a `limit` on its jobs, it follows the job `before`, and a key also has the last job.
    """
    columns, has_last = {}, limit is not None
    limit = limit if has_last else shop.max_jobs_per_period or len(shop.jobs)

    @functools.cache
    def extend(chosen, last, load, cost):
        key = (chosen, load, last) if has_last else (chosen, load)
        columns[key] = min(cost, columns.get(key, math.inf))
        for index, job in enumerate(shop.jobs):
            if chosen >> index & 1 or chosen.bit_count() == limit:
                continue
            ready = load + setup_after(shop, last, job)
            starts = [at for at in range(ready, len(units)) if units[at] >= job.release_date]
            step = shop.wait_step
            waits = [at for at in starts if step and units[at] % step == shop.wait_offset]
            for end in {at + job.processing_time for at in starts[:1] + waits}:
                if end <= len(units) and (job.deadline is None or units[end - 1] < job.deadline):
                    late = units[end - 1] + 1 - job.due_date
                    price = (
                        job.tardiness_weight * late if late > 0 else -job.earliness_weight * late
                    )
                    extend(chosen | 1 << index, job, end, cost + price)

    extend(0, before, 0, 0)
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


def pricing_matches_every_column_by_its_entry_and_exit(seed):
    """The same where set-ups carry over, at any potentials."""
    shop, ticks, shape, rng = sample(seed, 4, ("carry", "initial"), random_plant)
    periods = min(ticks.periods, 3)
    pricer, epsilon = (
        Pricer(ticks, strategy_with(ticks, table=shape)),
        ticks.timeline.end(periods - 1),
    )
    allowed = master.possible_slots(ticks, periods)
    problem = master.master_problem(pricer, 0, epsilon, Staircase(1), allowed)
    if problem is None or not ticks.resets:
        return
    potentials = np.array([[rng.randint(-9, 9) for _ in ticks.setups] for _ in range(periods)])
    problem = problem.with_potentials(potentials * pricer.scale)
    period = rng.randrange(periods)
    one = problem.restrictions.rows([period])._replace(only_slots=np.full(ticks.jobs, -1))
    one.limits["least_load"] = one.limits["least_count"] = 0
    duals = np.array([rng.randint(-5, 40) for _ in shop.jobs]) * pricer.scale
    twins = sum(1 << job for job, kind in enumerate(pricer.jobs.kinds) if kind >= 0)
    row_of = dict(zip(shop.jobs, ticks.families, strict=True))
    row_of |= {INITIAL: shop.whole.initial_family, None: ticks.fresh_row}
    units, wanted = unit_periods(shop, epsilon)[period], {}
    for before, entry in row_of.items():
        if entry is not None and problem.restrictions.entries[period, entry]:
            columns = all_columns(shop, units, before, ticks.capacity_of(period))
            for (chosen, load, last), cost in columns.items():
                value = cost * pricer.scale - sum(d for j, d in enumerate(duals) if chosen >> j & 1)
                value += one.link_costs[0, 0, entry] + one.link_costs[0, 1, row_of[last]]
                key = chosen, entry, row_of[last] * one.limits["hands_on"][0], load
                if chosen & twins in (0, twins):
                    wanted[key] = min(value, wanted.get(key, math.inf))
    cutoffs = np.array([rng.choice(sorted(wanted.values())[: rng.choice([1, 5, 99])]) + 1])
    for by_links in (False, True):
        found, (least,), (complete,) = pricer.price(
            PricingProblem(one, duals, cutoffs, WIDE, WIDE, by_links=by_links)
        )
        assert max(least, pricer.relax(one, duals, cutoffs)[0][0]) <= min(wanted.values())
    sets = [sum(1 << job for job in row if job < len(duals)) for row in found.jobs.tolist()]
    entries, exits = (found.links * [1, one.limits["hands_on"][0]]).T
    values = problem.objective(found) - found.total(duals)
    rows = list(zip(sets, entries, exits, found.loads, values, strict=True))
    assert complete == cutoffs[0]
    for (*key, latest), value in wanted.items():
        in_time = (row for row in rows if row[3] <= latest or not one.limits["may_be_last"][0])
        assert value >= complete or any(list(r[:3]) == key and r[4] <= value for r in in_time)


def each_part_of_a_plants_range_gets_a_bound(seed):
    """At any duals and potentials, no point of the front is under the bound of its makespan."""
    plant, ticks, shape, rng = sample(seed, make=random_machines)
    if not (front := true_front(plant)):
        return
    pricer, epsilon = Pricer(ticks, strategy_with(ticks, table=shape)), front[-1][0] + 5
    allowed = master.possible_slots(ticks, ticks.slots.open_by(epsilon))
    problem = master.master_problem(pricer, 1, epsilon, Staircase(front[0][1] + 1), allowed)
    potentials = [[rng.randint(-3, 3) for _ in range(ticks.link_count)] for _ in allowed]
    problem = problem.with_potentials(np.array(potentials, int) * pricer.scale)
    duals = np.array([rng.randint(0, 12) for _ in plant.jobs]) * pricer.scale
    cutoffs = np.full(problem.slots, NO_CUTOFF)
    minima = pricer.price(PricingProblem(problem.restrictions, duals, cutoffs, WIDE, 1)).minima
    parts = [(max(end - 2, ticks.slots.openings(0, end)[-1]), end) for end, _ in front]
    values = bounds_by_ending(pricer, problem, LagrangianBound.of(duals, minima), parts)
    assert all(value <= cost * pricer.scale for value, (_, cost) in zip(values, front, strict=True))


def awkward_changeovers(seed):
    """A shop in which a job may fit only after some families, or only just after a maintenance."""
    rng = random.Random(seed)
    jobs = [Job(f"J{k}", rng.randint(1, 2), 0, 0, 1, family=rng.choice("ABC")) for k in range(3)]
    times, usual = [0, 1, 2, 9, 9], rng.randint(2, 4)
    return Instance(
        jobs,
        maintenance=[(4, 4, rng.choice([5, 25, 40]))],
        setup_times={a: {b: rng.choice(times) for b in "ABC"} for a in "ABC"},
        first_setup_times={b: rng.choice(times[:4]) for b in "ABC"},
        setups_carry_over=rng.choice(["never", "breaks", "breaks", "always"]),
        initial_family=rng.choice(["A", None]),
        max_jobs_per_period=rng.choice([1, None]),
        initial_job_count=rng.choice([0, 1]),
        shifts=[(0, usual, 5), *rng.choice([[], [(5, 9)], [(10, 14)]])],
    )


def the_front_ends_by_the_horizon(seed):
    ticks = Ticks.of(shop := awkward_changeovers(seed))
    assert all(end <= ticks.horizon * ticks.time_unit for end, _, _ in shop_schedules(shop))


def pricing_finds_the_least_makespan(seed, make=random_shop):
    shop, ticks, _, _ = sample(seed, make=make)
    least, high = min(true_front(shop), default=[math.inf])[0], ticks.latest_end() + 1
    assert first_bounds.makespan_bound(ticks) <= least
    assert all(plan.on(shop).makespan >= least for plan in first_bounds.first_plans(ticks))
    plans, (bound,), _ = MakespanPricing(ticks).narrow(1, high, 600, Stop())
    assert [plan.on(shop).makespan for plan in plans] == [least] * (least < math.inf)
    assert bound.makespan == min(least, high) - 1


def answers_hold_the_whole_front(seed, most_jobs=4, make=random_shop, **changes):
    shop, ticks, shape, _ = sample(seed, most_jobs, make=make)
    whole_range = EpsilonProblem(ticks.latest_end(), since=1, attempt=20)
    plans, bounds, notice = formulation_with(ticks, table=shape, **changes).solve(
        whole_range, Stop()
    )
    found = {(schedule.makespan, schedule.cost) for schedule in (p.on(shop) for p in plans)}
    front = Staircase.under(true_front(shop))
    assert notice is None and set(true_front(shop)) <= found
    assert all(bound.cost == front.at(bound.since) == front.at(bound.makespan) for bound in bounds)
