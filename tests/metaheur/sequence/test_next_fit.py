"""The search by next-fit, against schedules that `Schedule` checks and scores."""

import random
from dataclasses import replace

import numpy as np

from jitpm_milp import InputError, generate
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.strategy import search_parameters
from metaheur.anneal.loop import run
from metaheur.budget import Budget
from metaheur.jit import kernel
from metaheur.sequence.evaluation import is_valid, write_trial
from metaheur.sequence.items import without_delimiters
from metaheur.sequence.next_fit import update_periods, value_by_next_fit
from tests.metaheur.sequence.test_evaluation import ANY_VALUE, call, random_moves, whole_sequence
from tests.shop_oracle import random_plant
from tests.shops import shop_for


@kernel
def _refresh(rules, sequence):
    update_periods(rules, sequence, 1, len(sequence.places))


@kernel
def _foresee_and_make(rules, sequence, move):
    if not is_valid(sequence, move):
        return None
    value = value_by_next_fit(rules, sequence, move, ANY_VALUE)
    write_trial(sequence, move, move[0], move[3])
    for position in range(move[0], move[3]):
        sequence.places[position].item = sequence.trial[position]
    update_periods(rules, sequence, move[0], move[3])
    return value


def checked_cost(instance, sequence):
    """The cost in ticks, or None if the sequence breaks a rule."""
    places = sequence.places[1:-1]
    order = sequence.items["label"][places["item"]]
    try:
        schedule = Plan(tuple(order.tolist()), tuple(places["period"].tolist())).on(instance)
    except (InputError, ValueError):
        return None
    return schedule.cost / Ticks.of(instance).cost_unit


def test_a_move_gives_the_value_foreseen_and_the_cost_that_a_schedule_has():
    rng, feasible, infeasible = random.Random(1), 0, 0
    plants = [replace(random_plant(seed, 9), wait_step=None) for seed in range(50)]
    for instance in [*plants, generate(25, rules="shifts")]:
        shop = shop_for(instance)
        if not (sequence := whole_sequence(shop)):
            continue
        sequence = without_delimiters(sequence)
        sequence.items["skips"][rng.randrange(1, sequence.stop)] += 1
        call(_refresh, shop.rules, sequence)
        for move in random_moves(sequence, rng, 25):
            if (foreseen := call(_foresee_and_make, shop.rules, sequence, move)) is not None:
                last = sequence.places[-1]
                cost = checked_cost(instance, sequence)
                assert foreseen == last["value"], instance.name
                assert cost == (None if last["time_warp"] else foreseen), instance.name
                feasible += cost is not None
                infeasible += cost is None
    assert min(feasible, infeasible) > 50


def test_moving_whole_batches_gives_a_press_on_shifts_a_cheaper_plan():
    shifts = generate(1, rules="shifts").shifts
    press = generate(150, rules="press")
    press = replace(press, shifts=shifts, jobs_may_pause=False, setups_carry_over="breaks")
    chosen = search_parameters(Ticks.of(press))

    def least_cost(parameters):
        rng = np.random.default_rng(1)
        *_, last = run(shop_for(press), Budget(20_000), rng, parameters, cheapest_only=True)
        return last.front_points()[-1, 1]

    assert least_cost(chosen) < 0.95 * least_cost(replace(chosen, next_fit_share=0))
