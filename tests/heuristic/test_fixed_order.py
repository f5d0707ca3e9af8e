"""The programme for a given order, against plain enumeration of all starts."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

from jitpm_milp import Instance, Job
from jitpm_milp.heuristic.fixed_order.mending import THOROUGH, mended
from jitpm_milp.heuristic.fixed_order.placing import Placer
from jitpm_milp.heuristic.fixed_order.programme import OrderProgramme
from tests.order_oracle import front_of_orders, interleavings
from tests.shop_oracle import random_machines, random_plant, random_shop, shop_front


def pairs(front):
    return [(plan.exact_makespan, plan.exact_cost) for plan in front]


def shops(count):
    for seed in range(count):
        yield (random_plant if seed % 3 else random_shop)(seed, 4)


def test_the_front_of_an_order_with_loose_jobs_is_exact():
    feasible = 0
    for seed, shop in enumerate(shops(120)):
        rng = random.Random(seed)
        jobs = rng.sample(range(len(shop.jobs)), len(shop.jobs))
        count = rng.choice([0, 0, 1, 2])
        programme = OrderProgramme(Placer(shop), jobs, None)
        front = programme.front(jobs[count:], jobs[:count], most=1000)
        expected = front_of_orders(shop, interleavings(jobs[count:], jobs[:count]))
        assert (pairs(front), programme.is_exact) == (expected, True), seed
        feasible += bool(front)
    assert feasible > 60


def test_with_all_jobs_loose_it_is_the_true_front():
    for shop in itertools.islice(shops(40), 20, None):
        assert pairs(mended(shop, {}, THOROUGH).front) == shop_front(shop)


def test_with_all_jobs_loose_it_is_the_true_front_of_a_plant():
    for seed in range(20):
        found = mended(plant := random_machines(seed, 3), {}, THOROUGH)
        assert (pairs(found.front), found.is_exact) == (shop_front(plant), True), seed


def test_a_narrow_programme_says_that_it_is_not_exact_and_keeps_the_fastest_plan():
    jobs = [Job(f"J{i}", 3 + i % 4, 11 * i, 2, 3) for i in range(12)]
    shop = Instance(jobs, shifts=[(0, 16, 24)], wait_step=1)
    order = range(len(jobs))
    wide, narrow = (OrderProgramme(Placer(shop), order, width) for width in (None, 5))
    best, found = (pairs(programme.front(order, most=1000)) for programme in (wide, narrow))
    assert (wide.is_exact, narrow.is_exact) == (True, False)
    assert found[0][0] == best[0][0] and found[-1][1] >= best[-1][1]


def test_times_too_fine_for_64_bits_give_the_same_plans():
    jobs = [Job("a", 3, 20, 2, 3), Job("b", 4, 31, 1, 5), Job("c", 2, 33)]
    shop = Instance(jobs, shifts=[(0, 8, 24)], wait_step=1, max_jobs_per_period=2)
    fine = replace(shop, jobs=[*jobs[:2], replace(jobs[2], due_date=33 + Fraction(1, 10**25))])
    times = {job.id: (0, 0) for job in jobs}
    plain, exact = ([p.exact_starts for p in mended(i, times).front] for i in (shop, fine))
    assert plain == exact and len(plain) > 2


def test_a_job_that_no_longer_fits_before_a_fixed_one_goes_behind_it():
    jobs = [Job("a", 5, 4), Job("fixed", 2, 6, fixed_start=4), Job("b", 1, 7)]
    found = mended(Instance(jobs), {"a": (0, 4), "fixed": (4, 6), "b": (6, 7)})
    assert [row.job for row in found.front[-1]] == ["fixed", "a", "b"]
    assert (found.displaced, found.is_exact) == (["a"], False)
