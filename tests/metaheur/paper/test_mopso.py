import numpy as np
import pytest

from metaheur.paper.mopso import move_particles, mutate, mutation_strength, replaces_best
from metaheur.paper.repository import admit, choose_leaders, grid_cells

# On a grid of 2 by 2, three share a cell and the last is alone.
CROWDED = np.array([[0, 100], [1, 99], [2, 98], [100, 0]])


def flown(position, velocity, best, leader):
    x, v, best, leader = (np.array([[value]]) for value in (position, velocity, best, leader))
    move_particles(x, v, best, leader, np.array([[[0.5]], [[0.25]]]), (0.8, 1.0, 2.0))
    return [x[0, 0], v[0, 0]]


def test_velocity_and_position_follow_equations_11_and_12():
    # 0.8 * 0.1 + 1 * 0.5 * (0.7 - 0.5) + 2 * 0.25 * (0.2 - 0.5) = 0.03
    assert flown(0.5, 0.1, 0.7, 0.2) == pytest.approx([0.53, 0.03])


def test_a_particle_stops_at_a_bound_and_turns_round():
    assert flown(0.9, 0.5, 0.9, 0.9) == pytest.approx([1, -0.4])
    assert flown(0.1, -0.5, 0.1, 0.1) == pytest.approx([0, 0.4])


def test_mutation_fades_with_the_budget():
    assert [mutation_strength(share, 0.5) for share in (0, 0.5, 1)] == [1, 0.5**10, 0]
    assert mutation_strength(0, 0) == 0


def test_strength_is_both_the_share_that_mutates_and_its_reach():
    positions = np.full((5000, 3), 0.5)
    mutate(positions, 0.2, np.random.default_rng(1))
    assert (positions != 0.5).sum() / 5000 == pytest.approx(0.2, abs=0.02)
    assert np.abs(positions - 0.5).max() == pytest.approx(0.2, abs=0.01)


def test_a_personal_best_yields_if_dominated_and_on_a_coin_toss_if_neither_is():
    points = np.tile([[1, 2], [3, 2], [1, 3]], (2000, 1))
    replaced = replaces_best(points, np.full_like(points, 2), np.random.default_rng(1))
    assert replaced.reshape(-1, 3).mean(axis=0).tolist() == [1, 0, pytest.approx(0.5, abs=0.04)]


def test_the_grid_adapts_to_the_points():
    assert grid_cells(CROWDED, 2).tolist() == [0, 0, 0, 1]
    assert grid_cells(CROWDED[:3], 3).tolist() == [0, 1, 2]
    assert grid_cells(CROWDED[:1], 5).tolist() == [0]


def test_leaders_come_from_cells_in_inverse_proportion_to_their_members():
    drawn = choose_leaders(CROWDED, 2, 40_000, np.random.default_rng(1))
    assert (np.bincount(drawn) / 40_000).tolist() == pytest.approx([1 / 12] * 3 + [3 / 4], abs=0.01)


def test_the_repository_admits_no_dominated_or_repeated_point():
    points = np.array([[1, 5], [2, 5], [1, 5], [3, 1]])
    assert admit(points, 10, 2, np.random.default_rng(1)).tolist() == [0, 3]


def test_a_full_repository_drops_any_member_of_the_most_crowded_cell():
    kept = {tuple(admit(CROWDED, 2, 2, np.random.default_rng(seed))) for seed in range(30)}
    assert kept == {(0, 3), (1, 3), (2, 3)}
