import numpy as np
import pytest

from metaheur.paper.operators import cross_keys, mutate_keys, polynomial, simulated_binary


def crossed(low, high, draw, index, exchanged=False):
    first, second = np.array([low]), np.array([high])
    cross_keys(first, second, np.array([0]), np.array([draw]), np.array([exchanged]), index)
    return [first[0], second[0]]


def test_crossover_spreads_children_about_the_mean_of_their_parents():
    # With index 0 and a bound one half gap away, alpha = 2 - 1/2, and the spread is 1.5 * 0.2.
    assert crossed(0.25, 0.75, 0.2, 0.0) == pytest.approx([0.425, 0.575])
    assert crossed(0.25, 0.75, 0.2, 0.0, exchanged=True) == pytest.approx([0.575, 0.425])


def test_the_widest_crossover_just_reaches_the_bounds():
    assert crossed(0.25, 0.75, 1.0, 0.0) == pytest.approx([0, 1])


def test_crossover_changes_half_of_the_keys_and_leaves_the_parents():
    rng = np.random.default_rng(1)
    mothers, fathers = rng.random((2, 100, 100))
    kept = mothers.copy()
    daughters, sons = simulated_binary(mothers, fathers, rng)
    assert (daughters != mothers).mean() == pytest.approx(0.5, abs=0.02)
    assert ((daughters != mothers) == (sons != fathers)).all()
    assert (mothers == kept).all()
    assert 0 <= min(daughters.min(), sons.min()) <= max(daughters.max(), sons.max()) <= 1


def test_mutation_moves_a_key_from_one_bound_to_the_other_as_the_draw_rises():
    keys = np.full(5, 0.4)
    mutate_keys(keys, np.arange(5), np.array([0, 0.25, 0.5, 0.75, 1]), 0.0)
    assert keys.tolist() == pytest.approx([0, 0.2, 0.4, 0.7, 1])


def test_every_mutant_differs_from_its_parent_in_one_to_four_keys():
    rng = np.random.default_rng(1)
    parents = rng.random((500, 10))
    changed = (polynomial(parents, rng) != parents).sum(axis=1)
    assert changed.min() >= 1
    assert changed.max() == 4
