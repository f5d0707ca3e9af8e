from itertools import permutations

import numpy as np
import pytest

from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.state import SearchState
from metaheur.budget import Budget
from tests.shops import figures, front_of_order, schedule, shop

# Two pairs of periods, each with one job a period. Job i is due at the end of period i.
FOUR = shop([(5, due, 1, 1) for due in (5, 10, 15, 20)], 5, capacity=2)


def search_state(shop):
    return SearchState(shop, Budget(), np.random.default_rng(1), SearchParameters())


def test_recombining_takes_each_component_from_the_schedule_that_has_it_cheaper():
    state = search_state(FOUR)
    state.insert(schedule([1, 0, 2, 3], [0, 1, 2, 3]))
    state.current["job"] = 0, 1, 3, 2
    state.recombine(20)
    assert state.front().points.tolist() == [[20, 0]]
    assert state.front().schedules["job"].tolist() == [[0, 1, 2, 3]]


def test_recombining_takes_the_feasible_components_of_an_overloaded_schedule_and_no_others():
    state = search_state(FOUR)
    state.insert(schedule([1, 0, 3, 2], [0, 1, 2, 3]))
    state.current[:] = schedule([0, 1, 2, 3], [0, 1, 2, 2])
    state.recombine(20)
    assert state.front().points.tolist() == [[20, 10]]
    assert state.front().schedules["job"].tolist() == [[0, 1, 3, 2]]


def test_splitting_archives_the_whole_front_of_the_order():
    state = search_state(shop([(2, 9, 1, 3), (3, 3, 1, 1), (1, 20, 1, 1)], 5, 2, latest_end=30))
    state.current["job"] = 1, 0, 2
    assert state.split(30)
    assert list(map(tuple, state.front_points().tolist())) == front_of_order(state.shop, [1, 0, 2])


@pytest.mark.parametrize("seed", range(12))
def test_resequencing_finds_the_best_order_of_a_period(seed):
    rows = np.random.default_rng(seed).integers([1, 50, -4, 0], [9, 90, 9, 9], (6, 4)).tolist()
    state = search_state(shop(rows, 50, maintenance=5, latest_end=200))
    state.insert(schedule(range(6), 1))
    state.resequence(0)
    best = min(figures(state.shop, schedule(order, 1)) for order in permutations(range(6)))
    assert figures(state.shop, state.current) == best
