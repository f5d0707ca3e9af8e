import numpy as np
import pytest

from metaheur.paper.ranking import non_dominated, rank


def test_points_are_sorted_into_fronts_and_equal_points_share_one():
    points = np.array([[1, 5], [2, 3], [4, 1], [2, 5], [4, 3], [5, 5], [2, 3]])
    assert rank(points).fronts.tolist() == [0, 0, 0, 1, 1, 2, 0]


def test_crowding_is_the_scaled_gap_between_neighbours_and_infinite_at_the_ends():
    points = np.array([[16, 15], [5, 20], [21, 12], [8, 16]])
    expected = [13 / 16 + 4 / 8, np.inf, np.inf, 11 / 16 + 5 / 8]
    assert rank(points).crowding.tolist() == pytest.approx(expected)


def test_the_best_come_by_front_and_then_the_less_crowded():
    points = np.array([[30, 30], [16, 15], [5, 20], [21, 12], [12, 16]])
    assert rank(points).best_first().tolist() == [2, 3, 4, 1, 0]


@pytest.mark.parametrize("seed", range(10))
def test_fronts_are_those_found_by_peeling(seed):
    points = np.random.default_rng(seed).integers(8, size=(40, 2))
    left, fronts, number = set(range(40)), [0] * 40, 0
    beats = (points[:, None] <= points).all(axis=2) & (points[:, None] < points).any(axis=2)
    while left:
        front = {row for row in left if not beats[list(left), row].any()}
        for row in front:
            fronts[row] = number
        left, number = left - front, number + 1
    assert rank(points).fronts.tolist() == fronts


def test_non_dominated_drops_ties_and_copies():
    assert non_dominated(np.array([[4, 1], [2, 3], [2, 3], [3, 3], [4, 2]])).tolist() == [1, 0]
