from itertools import permutations

import numpy as np
import pytest

from metaheur.anneal.workshop import Workshop
from metaheur.budget import Budget
from tests.shops import figures, front_of_order, indices, shop

# Two pairs of periods, each with one job a period. Job i is due at the end of period i.
FOUR = shop([(5, due, 1, 1) for due in (5, 10, 15, 20)], 5, capacity=2)


def workshop(shop):
    return Workshop(shop, Budget(), np.random.default_rng(1))


def test_spreading_takes_each_independent_group_from_the_schedule_that_has_it_cheaper():
    work = workshop(FOUR)
    work.enter(indices(1, 0, 2, 3), indices(0, 1, 2, 3))
    work.order[:] = 0, 1, 3, 2
    work.spread(20)
    assert work.front().points.tolist() == [[20, 0]]
    assert work.front().orders.tolist() == [[0, 1, 2, 3]]


def test_spreading_takes_the_sound_groups_of_an_overfull_schedule_and_no_others():
    work = workshop(FOUR)
    work.enter(indices(1, 0, 3, 2), indices(0, 1, 2, 3))
    work.order[:], work.periods[:] = (0, 1, 2, 3), (0, 1, 2, 2)
    work.spread(20)
    assert work.front().points.tolist() == [[20, 10]]
    assert work.front().orders.tolist() == [[0, 1, 3, 2]]


def test_recutting_enters_the_whole_front_of_the_order():
    work = workshop(shop([(2, 9, 1, 3), (3, 3, 1, 1), (1, 20, 1, 1)], 5, 2, latest_end=30))
    work.order[:] = 1, 0, 2
    assert work.recut(30)
    assert list(map(tuple, work.front_points().tolist())) == front_of_order(work.shop, [1, 0, 2])


@pytest.mark.parametrize("seed", range(12))
def test_resequencing_finds_the_best_order_of_a_period(seed):
    rows = np.random.default_rng(seed).integers([1, 50, -4, 0], [9, 90, 9, 9], (6, 4)).tolist()
    work = workshop(shop(rows, 50, maintenance=5, latest_end=200))
    work.enter(indices(*range(6)), indices(*[1] * 6))
    work.resequence(0, 40)
    best = min(figures(work.shop, order, work.periods) for order in permutations(range(6)))
    assert figures(work.shop, work.order, work.periods) == best
