"""The values of sequences and moves, against schedules that `Schedule` checks and scores."""

import random
from dataclasses import replace

import numpy as np
import pytest

from jitpm_milp import Instance, Job, generate
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from metaheur.anneal.construction import delayed_next_fit
from metaheur.interpreter import interpret
from metaheur.jit import kernel
from metaheur.sequence.evaluation import (
    added_setup,
    is_valid,
    make_move,
    update_places,
    value_after,
)
from metaheur.sequence.items import Window, sequence_of, write_order
from metaheur.shop import new_schedules
from tests.shop_oracle import random_plant, random_shop
from tests.shops import shop_for

ANY_VALUE = 2.0**45
NO_WAITS = ("shifts", "maintenance", "pause", "setups", "release", "deadline")


@kernel
def _refresh(rules, sequence):
    update_places(rules, sequence, 1, len(sequence.places))


@kernel
def _foresee(rules, sequence, move, allowed):
    if not is_valid(sequence, move):
        return None
    return value_after(rules, sequence, move, allowed), added_setup(rules, sequence, move)


@kernel
def _make(rules, sequence, move):
    return make_move(rules, sequence, move)


def call(function, *arguments):
    return interpret(function, arguments, lambda: None)


def whole_sequence(shop):
    """All jobs in the order of their due dates, and a spare period if there is one."""
    schedule = delayed_next_fit(shop, shop.jobs["due"].argsort(kind="stable"), 0)
    periods = np.arange(min(schedule["period"][-1] + 2, len(shop.rules.periods)))
    if schedule["period"][-1] > periods[-1]:
        return None
    window = Window(0, len(schedule), 0, periods, int(shop.rules.periods["limit"][-1]))
    sequence = sequence_of(shop.rules, shop.capacity, schedule, window, 1)
    sequence.items["weight"] = 7
    call(_refresh, shop.rules, sequence)
    return sequence


def checked_cost(instance, shop, sequence):
    """The cost in ticks, or None if the sequence breaks a rule."""
    schedule = new_schedules(shop)
    write_order(sequence.items, sequence.places["item"], schedule)
    plan = Plan(tuple(schedule["job"].tolist()), tuple(schedule["period"].tolist()))
    try:
        return plan.on(instance).cost / Ticks.of(instance).cost_unit
    except (InputError, ValueError):
        return None


def random_moves(sequence, rng, count):
    for _ in range(count):
        first, second, third, stop = sorted(rng.randint(1, sequence.stop) for _ in range(4))
        yield first, second, rng.choice([second, third]), stop


def test_a_move_gives_the_value_and_set_up_time_foreseen_and_the_cost_that_a_schedule_has():
    rng, feasible, infeasible = random.Random(1), 0, 0
    shops = [random_shop(seed, 9, {"setups", *rng.sample(NO_WAITS, 3)}) for seed in range(60)]
    for instance in [*shops, *(generate(25, rules=kind) for kind in ("line", "press", "endless"))]:
        shop = shop_for(instance)
        sequence = shop.rules and whole_sequence(shop)
        for move in random_moves(sequence, rng, 40) if sequence else ():
            places, setups = sequence.places, sequence.places["setup"].sum()
            foreseen = call(_foresee, shop.rules, sequence, move, ANY_VALUE)
            if foreseen is None or not call(_make, shop.rules, sequence, move):
                continue
            assert foreseen == (places["value"][-1], places["setup"].sum() - setups), instance.name
            kept = places.tolist()
            places["end"][1:] = -1
            call(_refresh, shop.rules, sequence)
            assert places.tolist() == kept, instance.name
            cost = checked_cost(instance, shop, sequence)
            assert cost == (None if places["time_warp"][-1] else places["value"][-1]), instance.name
            feasible, infeasible = feasible + (cost is not None), infeasible + (cost is None)
    assert min(feasible, infeasible) > 100


def test_a_move_gives_the_cost_that_a_schedule_has_where_setups_carry_over():
    rng, feasible = random.Random(1), 0
    plants = [replace(random_plant(seed, 9), wait_step=None) for seed in range(40)]
    for instance in [*plants, generate(25, rules="shifts")]:
        shop = shop_for(instance)
        sequence = whole_sequence(shop)
        for move in random_moves(sequence, rng, 40) if sequence else ():
            places = sequence.places
            foreseen = call(_foresee, shop.rules, sequence, move, ANY_VALUE)
            if foreseen and call(_make, shop.rules, sequence, move):
                assert foreseen[0] == places["value"][-1], instance.name
                cost = checked_cost(instance, shop, sequence)
                assert cost == (None if places["time_warp"][-1] else foreseen[0]), instance.name
                feasible += cost is not None
    assert feasible > 30


@pytest.mark.parametrize("seed", range(3))
def test_the_early_exit_loses_no_move_where_costs_are_convex(seed):
    shop, rng, tried = shop_for(generate(30, seed=seed, rules="endless")), random.Random(seed), 0
    sequence = whole_sequence(shop)
    for move in random_moves(sequence, rng, 80):
        if foreseen := call(_foresee, shop.rules, sequence, move, ANY_VALUE):
            assert call(_foresee, shop.rules, sequence, move, foreseen[0]) == foreseen
            assert call(_foresee, shop.rules, sequence, move, foreseen[0] - 1)[0] > foreseen[0] - 1
            tried += 1
    assert tried > 40


def test_no_move_puts_more_jobs_into_a_period_than_it_may_hold():
    jobs = [Job(name, 1, 1, release_date=1) for name in "ABCD"]
    shop = shop_for(Instance(jobs, 10, 0, max_jobs_per_period=2))
    sequence = whole_sequence(shop)
    assert sequence.places["is_job"][:7].tolist() == [0, 1, 1, 0, 1, 1, 0]
    assert not call(_make, shop.rules, sequence, (2, 3, 3, 4))
    assert not call(_make, shop.rules, sequence, (3, 4, 4, 5))
    assert call(_make, shop.rules, sequence, (2, 3, 4, 5))
