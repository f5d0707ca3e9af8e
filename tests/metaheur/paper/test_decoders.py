import numpy as np
import pytest

from metaheur.budget import Budget
from metaheur.paper.decoders import Decoder
from metaheur.shop import horizon
from tests.oracle import tiny_instance
from tests.shops import figures, front_of_order, shop, shop_for

THREE = shop([(2, 9, 1, 3), (3, 3, 1, 1), (1, 20, 1, 1)], 5, maintenance=2)


def test_sorting_the_keys_upward_gives_the_order():
    front = Decoder(THREE, Budget(), "next-fit")(np.array([[0.7, 0.1, 1.0]])).front()
    assert front.schedules["job"].tolist() == [[1, 0, 2]]
    assert front.schedules["period"].tolist() == [[0, 0, 1]]
    assert front.points.tolist() == [[8, 0 + 4 + 12]]


def test_next_fit_opens_a_period_at_the_job_limit():
    decoded = Decoder(THREE._replace(capacity=1), Budget(), "next-fit")(np.array([[0.1, 0.2, 0.3]]))
    assert decoded.schedules["period"].tolist() == [[0, 1, 2]]


def test_close_and_equal_keys_are_sorted_as_numpy_sorts_them():
    rng = np.random.default_rng(1)
    many = shop([(1, due, 1, 2) for due in range(30)], 7)
    keys = rng.choice([0, 1, 0.5, 0.5 + 1e-9, 0.5 - 1e-9, 0.3], (20, 30))
    decoded = Decoder(many, Budget(), "next-fit")(keys)
    for row, schedule, point in zip(keys, decoded.schedules, decoded.points, strict=True):
        assert schedule["job"].tolist() == np.argsort(row, kind="stable").tolist()
        assert figures(many, schedule) == tuple(point)


@pytest.mark.parametrize("seed", range(60))
def test_split_finds_the_front_that_enumerating_all_period_breaks_finds(seed):
    tiny, rng = shop_for(tiny_instance(seed, most_jobs=5)), np.random.default_rng(seed)
    if seed % 3 == 0:
        tiny = tiny._replace(latest_end=int(tiny.latest_end * 0.7))
    keys = rng.random(len(tiny.jobs))
    picks = np.linspace(0, 1, 2 * horizon(tiny) * tiny.capacity + 1)
    decoded = Decoder(tiny, Budget(), "split")(np.array([[*keys, pick] for pick in picks]))
    front = decoded.front()
    assert list(map(tuple, front.points.tolist())) == front_of_order(tiny, np.argsort(keys))
    for point, schedule in zip(*front, strict=True):
        assert figures(tiny, schedule) == tuple(point)


def test_the_extra_key_picks_a_point_from_the_shortest_to_the_cheapest():
    one = shop([(2, 16, 1, 1)], 5, maintenance=2)
    decoded = Decoder(one, Budget(), "split")(np.array([[0, 0], [0, 0.5], [0, 1]]))
    assert decoded.points.tolist() == [[2, 14], [9, 7], [16, 0]]


def test_a_decoder_stops_where_the_budget_ends():
    assert len(Decoder(THREE, Budget(evaluations=3), "next-fit")(np.zeros((5, 3))).points) == 3


@pytest.mark.parametrize("row", [[0, 1.5, 1], [-0.1, 0, 1], [np.nan, 0, 1], [0, 1]])
def test_keys_that_would_index_out_of_bounds_are_refused(row):
    with pytest.raises(ValueError, match="keys must"):
        Decoder(THREE, Budget(), "next-fit")(np.array([row], float))
