from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from jitpm_milp import Instance, Job, generate, search
from jitpm_milp.heuristic.arrays import plans_of
from jitpm_milp.heuristic.seeding import search_plans
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import search_parameters
from metaheur.anneal.construction import least_makespan_bound
from metaheur.anneal.loop import run
from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.state import SearchState
from metaheur.budget import Budget
from tests.shop_oracle import random_plant, random_shop, shop_front, stored_shops
from tests.shops import shop_for

TINY, SMALL, LARGE, CARRY = (
    list(stored_shops(name)) for name in ("tiny", "small", "large", "carry")
)


def pairs(result):
    return [(point.makespan, point.cost) for point in result.points]


def figures(plans, instance):
    return [(schedule.makespan, schedule.cost) for schedule in (p.on(instance) for p in plans)]


def scaled(points, ticks):
    return [(m * ticks.time_unit, c * ticks.cost_unit) for m, c in points.tolist()]


def test_the_default_search_finds_the_exact_fronts_of_small_shops():
    for instance, front in TINY[1::2] + SMALL + CARRY[:48]:
        assert pairs(search(instance, evaluations=1500)) == front, instance.name


@pytest.mark.parametrize("decoder", ["split", "next-fit"])
@pytest.mark.parametrize("algorithm", ["nsga2", "nrga", "mopso"])
def test_the_papers_algorithms_find_a_schedule_just_where_there_is_one(algorithm, decoder):
    for instance, front in TINY[::8] + CARRY[:48:6]:
        found = pairs(search(instance, algorithm=algorithm, decoder=decoder, evaluations=600))
        assert bool(found) == bool(front), instance.name
        assert all(any(m <= a and c <= b for m, c in front) for a, b in found)


@pytest.mark.parametrize("random_instance", [random_shop, random_plant])
def test_splitting_every_order_gives_the_exact_front_and_none_ends_before_the_bound(
    random_instance,
):
    for seed in range(100):
        instance = random_instance(seed, most_jobs=4)
        ticks, shop, front = Ticks.of(instance), shop_for(instance), shop_front(instance)
        state = SearchState(shop, Budget(), np.random.default_rng(1), SearchParameters())
        for order in permutations(range(ticks.jobs)):
            state.current["job"] = order
            state.split(shop.latest_end)
        assert scaled(state.front_points(), ticks) == front, seed
        assert figures(plans_of(shop, state.front()), instance) == front, seed
        assert not front or least_makespan_bound(shop) * ticks.time_unit <= front[0][0], seed


@pytest.mark.parametrize("endless", [False, True])
@pytest.mark.parametrize("kind", ["windows", "setups", "pause", "wait", "all"])
def test_the_figures_that_the_kernels_keep_are_those_of_their_schedules(kind, endless):
    instance = generate(70, rules=kind)
    if endless:
        instance = replace(instance, maintenance=(), jobs_may_pause=True, max_jobs_per_period=None)
    shop = shop_for(instance)
    parameters = search_parameters(Ticks.of(instance))
    *_, last = run(shop, Budget(4000), np.random.default_rng(1), parameters)
    checked = figures(plans_of(shop, last.front()), instance)
    assert checked and checked == scaled(last.front_points(), Ticks.of(instance))


def test_the_figures_are_right_where_setups_carry_over_and_the_machine_has_a_state():
    points = 0
    for seed in range(80):
        instance = random_plant(seed, most_jobs=20)
        if seed % 4:  # with deadlines, few have a schedule
            instance = replace(instance, jobs=[replace(j, deadline=None) for j in instance.jobs])
        shop = shop_for(instance)
        *_, last = run(shop, Budget(600), np.random.default_rng(1), SearchParameters(window_jobs=6))
        checked = figures(plans_of(shop, last.front()), instance)
        assert checked == scaled(last.front_points(), Ticks.of(instance)), seed
        points += len(checked)
    assert points > 100


def test_only_unequal_periods_keep_the_faster_kernels():
    kinds = {instance.name.split("-")[1]: shop_for(instance).rules for instance, _ in SMALL}
    assert [kind for kind, rules in kinds.items() if rules is None] == ["week"]


@pytest.mark.parametrize("unit", [1, 10**6])
def test_a_wait_is_timed_to_the_tick_however_fine_that_is(unit):
    # One of the two is early by the other's length at best, and that is cheaper for A.
    due = 700 * unit + 3
    jobs = [Job("A", 20 * unit, due, 1, 9), Job("B", 30 * unit + 1, due, 5, 9)]
    result = search(Instance(jobs, wait_step=1), evaluations=300)
    assert pairs(result)[-1] == (due, 30 * unit + 1)


@pytest.mark.parametrize("period_length", [None, 60])
def test_a_hidden_schedule_is_found_under_tight_time_windows(period_length):
    rng, jobs, end, before = np.random.default_rng(1), [], 0, None
    setups = {a: {b: int(rng.integers(1, 6)) for b in "ABCD" if b != a} for a in "ABCD"}
    for number in range(60):
        length, family = int(rng.integers(3, 15)), "ABCD"[rng.integers(4)]
        start = end + setups.get(before, {}).get(family, 0)
        if period_length and (start + length - 1) // 60 != end // 60:
            start = (end // 60 + 1) * 60
        end, before = start + length, family
        window = max(0, start - int(rng.integers(60))), end + int(rng.integers(20))
        rules = dict(zip(("release_date", "deadline"), window, strict=True), family=family)
        jobs.append(Job(f"J{number}", length, int(rng.integers(600)), **rules))
    instance = Instance(jobs[::-1], period_length, period_length and 0, setup_times=setups)
    assert not search(instance, evaluations=5).points
    assert search(instance, evaluations=5000).points[0].makespan <= end


def test_finding_no_schedule_is_not_called_infeasible():
    result = search(Instance([Job("A", 3, 3, deadline=4), Job("B", 3, 3, deadline=5)], 10, 0))
    assert (result.status, result.points) == ("heuristic", ())
    assert result.notices == ("No schedule found keeps all the rules; solve tells if any does.",)


def test_going_on_from_plans_with_waits_loses_none_of_their_points():
    instance = LARGE[-1][0]
    ticks = Ticks.of(instance)
    first = search_plans(ticks, Stop(), latest_end=ticks.horizon, evaluations=3000)
    later = search_plans(ticks, Stop(0), latest_end=ticks.horizon, start=first)
    found = figures(later, instance)
    assert all(any(m <= a and c <= b for m, c in found) for a, b in figures(first, instance))
    for end in (0, 100, found[0][0] - 1, found[1][0]):
        capped = search_plans(ticks, Stop(), latest_end=end, evaluations=200, start=first)
        assert all(makespan <= end for makespan, _ in figures(capped, instance))
        assert capped or end < found[0][0]


def test_a_search_that_gives_up_points_says_so():
    instance = Instance([Job("A", 1, 9000)], 1, 0)
    assert "kept 5,000" in search(instance, evaluations=20_000).notices[0]
    assert "kept 4 " in search(instance, algorithm="mopso", repository=4, iterations=1).notices[0]
    assert search(instance, evaluations=100, max_makespan=50).notices == ()
