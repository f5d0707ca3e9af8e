"""The search on several machines."""

from dataclasses import replace

import numpy as np
import pytest

from jitpm_milp import InputError, Instance, Job, KeyDecoder, Machine, Schedule, generate, search
from jitpm_milp.heuristic.arrays import plans_of
from jitpm_milp.heuristic.seeding import annealed_plans, search_plans
from jitpm_milp.problem.generators.generator import USUAL_MACHINES
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop
from metaheur.anneal.parameters import SearchParameters
from metaheur.budget import Budget
from metaheur.paper.decoders import Decoder
from metaheur.plant.state import PlantState
from metaheur.plant.steps import PlantSteps
from tests.heuristic.test_rules import figures, pairs, scaled
from tests.shop_oracle import random_machines, shop_front, stored_shops
from tests.shops import shop_for

PLANTS = list(stored_shops("machines"))

# B is quicker on P1, but A can run nowhere else, and both are due at 4.
PAIR = Instance(
    [Job("A", due_date=4, machines={"P1": 4}), Job("B", due_date=4, machines={"P1": 2, "P2": 5})],
    machines=[Machine("P1"), Machine("P2")],
)


def test_a_job_takes_the_slower_machine_to_leave_the_other_free():
    (point,) = search(PAIR, evaluations=50).points
    assert point.schedule.periods == {"P1": {1: ("A",)}, "P2": {1: ("B",)}}
    assert (point.makespan, point.cost) == (5, 1)


def test_the_default_search_finds_the_exact_fronts_of_small_plants():
    random = [(plant, shop_front(plant)) for plant in map(random_machines, range(20))]
    for plant, front in PLANTS[:48:2] + random:
        assert pairs(search(plant, evaluations=1500)) == front, plant.name


@pytest.mark.parametrize("decoder", ["split", "next-fit"])
@pytest.mark.parametrize("algorithm", ["nsga2", "nrga", "mopso"])
def test_the_papers_algorithms_find_a_schedule_just_where_there_is_one(algorithm, decoder):
    for plant, front in PLANTS[::9]:
        found = pairs(search(plant, algorithm=algorithm, decoder=decoder, evaluations=400))
        assert bool(found) == bool(front), plant.name
        assert all(any(m <= a and c <= b for m, c in front) for a, b in found)


@pytest.mark.parametrize("kind", ["all", "carry", "plant", "presses", "line-wait"])
def test_the_figures_that_the_kernels_keep_are_those_of_their_schedules(kind):
    plant = generate(30, rules=kind, machines=3)
    ticks, shop = Ticks.of(plant), shop_for(plant)
    rng = np.random.default_rng(1)
    fronts = [annealed_without_split(shop, rng).front()]
    for name in ("split", "next-fit"):
        decode = Decoder(shop, Budget(), name)
        keys = rng.random((20, decode.dimensions))
        keys[:, :30] = (shop.jobs["due"].argsort().argsort() + 3 * keys[:, :30]) / 33
        fronts.append(decode(keys).front())
    for front in fronts:
        assert len(front.points)
        assert figures(plans_of(shop, front), plant) == scaled(front.points, ticks)


def annealed_without_split(shop, rng):
    state = PlantState(shop, Budget(), rng, SearchParameters(most_split_work=0))
    state.construct()
    PlantSteps(state).anneal(shop.latest_end, 300)
    return state


def test_the_annealer_alone_lets_the_cheaper_of_two_jobs_give_way():
    """Both want to end at 10. A is early by 3 at 1 a unit, unless B is late by 3 for less."""
    for weight, cost in ((2, 3), (0.5, 1.5)):
        jobs = [Job("A", 3, 10, 1, 9), Job("B", 3, 10, 9, weight)]
        plant = Instance(jobs, wait_step=1, machines=[Machine("P1")])
        state = annealed_without_split(shop_for(plant), np.random.default_rng(1))
        assert scaled(state.front_points(), Ticks.of(plant))[-1][1] == cost


def test_fixed_jobs_keep_their_starts_among_free_ones():
    plant = generate(40, rules="plant")
    starts = {row.job: row.start for row in search(plant, evaluations=300).points[-1].schedule[::2]}
    jobs = [replace(job, fixed_start=starts.get(job.id)) for job in plant.jobs]
    points = search(replace(plant, jobs=jobs), evaluations=3000).points
    assert points
    assert all(starts.items() <= {(r.job, r.start) for r in p.schedule} for p in points)


def test_a_search_from_given_plans_loses_none_and_keeps_to_its_latest_end():
    plant = generate(20, rules="wait", machines=2)
    ticks = Ticks.of(plant)
    given = [Plan.of(point.schedule) for point in search(plant, evaluations=2000).points]
    again = search_plans(ticks, Stop(), latest_end=ticks.latest_end(), evaluations=1, start=given)
    assert figures(again, plant) == figures(given, plant)
    middle = given[len(given) // 2]
    makespan, cost = ticks.objectives(middle)
    found = [ticks.objectives(plan) for plan in annealed_plans(ticks, Stop(), middle, 200, 1)]
    assert found[-1][0] <= makespan and found[-1][1] <= cost


def test_a_run_is_repeated_by_its_seed_and_evaluations():
    plant = generate(25, rules="mixed")
    timed = search(plant, time_limit=0.2)
    assert pairs(search(plant, evaluations=timed.method["evaluations"])) == pairs(timed)


@pytest.mark.parametrize("name", ["split", "next-fit"])
def test_a_decoder_puts_a_job_where_it_ends_first_unless_its_machine_is_given(name):
    decoder = KeyDecoder(PAIR, name)
    assert decoder.dimensions == 4 + (name == "split")
    assert decoder.schedule("BA") == Schedule(PAIR, {"P1": [["B", "A"]]})
    assert decoder.schedule("BA", machines={"B": "P2"}).makespan == 5
    for wrong in ({"A": "P2"}, {"A": "P3"}, {"C": "P1"}):
        with pytest.raises(InputError, match="can run on a machine"):
            decoder.schedule("BA", machines=wrong)


@pytest.mark.parametrize("kind", USUAL_MACHINES)
def test_generated_plants_have_a_schedule_on_any_number_of_machines(kind):
    for machines in (1, 2, 5):
        assert search(generate(40, rules=kind, machines=machines), evaluations=1).points
