import numpy as np
import pytest

from metaheur.paper.nrga import rank_roulette
from metaheur.paper.nsga2 import binary_tournament
from metaheur.paper.ranking import Ranks

DRAWS = 60_000


def frequencies(select, fronts, crowding):
    ranks = Ranks(np.array(fronts), np.array(crowding, float))
    drawn = select(ranks, DRAWS, np.random.default_rng(1))
    return (np.bincount(drawn, minlength=len(fronts)) / DRAWS).tolist()


def test_a_tournament_goes_by_front_and_then_by_crowding():
    # Of the six pairs, the best wins three, the next two, the next one.
    found = frequencies(binary_tournament, [1, 0, 0, 2], [np.inf, 1, 2, np.inf])
    assert found == pytest.approx([1 / 6, 2 / 6, 3 / 6, 0], abs=0.01)


def test_rank_roulette_draws_a_front_and_then_a_member_in_proportion_to_rank():
    # The fronts get 3/6, 2/6 and 1/6, and so do the three members of the first.
    found = frequencies(rank_roulette, [0, 0, 0, 1, 1, 2], [1, np.inf, 2, 5, 1, 0])
    assert found == pytest.approx([1 / 12, 3 / 12, 2 / 12, 2 / 9, 1 / 9, 1 / 6], abs=0.01)
