"""What each part of the solver must deliver, by enumeration. Each takes a seed and asserts."""

import math
import random

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.packing import shortest
from jitpm_milp.exact.pattern.assembly import assemble, enumerate_columns
from jitpm_milp.exact.pattern.cuts import no_cuts
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.pattern.frame import frame_of
from jitpm_milp.exact.pattern.pool import PoolMaster
from jitpm_milp.exact.pattern.pricing import NO_LIMIT, Grid, Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from tests.exact.subsets import best_orders, least_costs, small_instance, subset_front

WIDE = 10**5


def case(seed, most_jobs=7):
    """An instance whose units are its ticks, and any shape of table."""
    while True:
        instance, seed = small_instance(seed, 4, most_jobs), f"{seed}'"
        ticks, rng = Ticks.of(instance), random.Random(seed)
        if ticks.time_unit == ticks.cost_unit == 1:
            grain = rng.choice([1, 1, 2, 5]) * -(-ticks.period_length // 50)
            grid = Grid(grain, grain > 1 or rng.random() < 0.7, rng.choice([0, 1, 6]))
            return instance, ticks, grid, rng


def framed(seed):
    """A frame around one point of the front, whose ceiling that point just beats."""
    instance, ticks, grid, rng = case(seed)
    pricer, (makespan, cost) = Pricer(ticks, grid), rng.choice(subset_front(instance))
    allowed = np.ones((ticks.periods_by(makespan), ticks.jobs), bool)
    since = rng.choice([1, makespan])
    frame = frame_of(ticks, since, makespan, Staircase(cost + 1), allowed, pricer.scale)
    assert frame is not None
    duals = np.array([rng.randint(-2, 8) * ticks.period_length for _ in ticks.lengths])
    return instance, pricer, frame, duals * pricer.scale, cost, rng


def skips_a_twin(jobs, chosen):
    """Whether identical jobs are in `chosen` without all those between them."""
    rows = [(j.processing_time, j.due_date, j.earliness_weight, j.tardiness_weight) for j in jobs]
    runs = ("".join(str(chosen >> i & 1) for i, r in enumerate(rows) if r == row) for row in rows)
    return any("0" in run.strip("0") for run in runs)


def pricing_finds_every_column_under_its_floor(seed):
    instance, pricer, frame, duals, _, rng = framed(seed)
    period = rng.randrange(frame.periods)
    _, _, least_load, room, least_count, _, _ = frame.slots.rows[period]
    wanted = {
        chosen: cost * pricer.scale - sum(u for i, u in enumerate(duals) if chosen >> i & 1)
        for chosen, (load, cost) in best_orders(instance, period).items()
        if least_load <= load <= room and chosen.bit_count() >= least_count
        if not skips_a_twin(instance.jobs, chosen)
    }
    limit = rng.choice(sorted(wanted.values())[: rng.choice([1, 3, 99])]) + 1
    slot, width = (
        frame.slots._replace(rows=frame.slots.rows[[period]]),
        rng.choice([1, 3, WIDE, WIDE]),
    )
    columns, (low,), (floor,) = pricer.columns(slot, duals, np.array([limit]), width, width)
    sets = [sum(1 << job for job in row if job < len(duals)) for row in columns.jobs.tolist()]
    found = dict(zip(sets, columns.costs - columns.total(duals), strict=True))
    assert low <= min(wanted.values()) and (width < WIDE or floor == limit)
    assert all(found.get(chosen) == value for chosen, value in wanted.items() if value < floor)
    assert all(value >= wanted[chosen] for chosen, value in found.items())
    assert pricer.walks(slot, duals, np.array([limit]))[0][0] <= min(wanted.values())


def pool_of(seed):
    _, pricer, frame, duals, cost, rng = framed(seed)
    lows = pricer.columns(frame.slots, duals, np.full(frame.periods, NO_LIMIT), WIDE, 1).lows
    relaxation = Relaxation.of(duals, lows)
    allowance = relaxation.allowance(frame, pricer.scale)
    assert allowance > 0
    found = enumerate_columns(pricer, frame, relaxation, allowance, WIDE, WIDE)
    return pricer, frame, relaxation, found, cost * pricer.scale, rng


def closing_finds_the_best_schedule_within_its_reach(seed):
    pricer, frame, relaxation, found, least, rng = pool_of(seed)
    allowance, width = relaxation.allowance(frame, pricer.scale), rng.choice([1, 2, WIDE, WIDE])
    schedules, reach = assemble(pricer, frame, found, allowance, width)
    costs = [found.columns.costs[schedule].sum() for schedule in schedules]
    assert width < WIDE or reach == allowance
    assert min(costs, default=math.inf) == least or relaxation.value + reach <= least


def cuts_spare_the_best_schedule(seed):
    pricer, frame, relaxation, found, least, _ = pool_of(seed)
    best = assemble(
        pricer, frame, found, relaxation.allowance(frame, pricer.scale), WIDE
    ).schedules[0]
    cuts = no_cuts(pricer.ticks.jobs, frame.periods)
    master = PoolMaster(pricer, frame, found.columns, relaxation.duals, cuts)
    solved = master.first
    for _ in range(4):
        solved = master.solve(solved.within(least).alive, math.inf)
        kept = solved.within(least).alive
        assert solved.relaxation.value <= least
        assert all(column in kept or not found.columns.loads[column] for column in best)
        if not master.cut(solved, 8):
            break


def repricing_bounds_the_columns_outside_a_pool(seed):
    pricer, frame, relaxation, found, least, rng = pool_of(seed)
    part = found.columns.take(np.array([rng.random() < 0.8 for _ in found.excesses]))
    cuts = no_cuts(pricer.ticks.jobs, frame.periods)
    master = PoolMaster(pricer, frame, part, relaxation.duals, cuts)
    solved = master.first
    for _ in range(4):
        solved = master.solve(solved.alive, math.inf)
        value, renewed = master.reprice(solved, least, rng.choice([1, 3, WIDE]))
        assert value <= least
        schedules, reach = assemble(pricer, frame, renewed, least - value + 1, WIDE)
        costs = [renewed.columns.costs[schedule].sum() for schedule in schedules]
        assert min(costs, default=math.inf) == least or value + reach <= least
        if not master.cut(solved, 8):
            break


def packing_finds_the_least_makespan(seed):
    instance, ticks, _, _ = case(seed, 8)
    least = min(least_costs(instance))
    assert shortest.counting_bound(ticks) <= least
    plans, (bound,), _ = shortest.Shortest(ticks, 1, ticks.latest_end() + 1, Stop()).narrow(600)
    assert plans and plans[0].on(instance).makespan == least > bound.makespan
    assert ticks.next_end(bound.makespan + 1) == least


def answers_hold_the_whole_front(seed, most_jobs=7):
    instance, ticks, grid, _ = case(seed, most_jobs)
    question = EpsilonProblem(ticks.latest_end(), since=1, attempt=20)
    plans, bounds, notice = PatternFormulation(ticks, grid).solve(question, Stop())
    found = sorted(
        (schedule.makespan, schedule.cost) for schedule in (p.on(instance) for p in plans)
    )
    front = Staircase.under(subset_front(instance))
    assert notice is None and all(front.at(m) <= cost for m, cost in found)
    assert set(subset_front(instance)) <= set(found)
    assert all(bound.cost == front.at(bound.since) == front.at(bound.makespan) for bound in bounds)
