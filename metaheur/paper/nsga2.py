"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002)."""

from functools import partial

import numpy as np
from numpy.random import Generator

from metaheur.jit import Ints
from metaheur.paper.genetic import evolve
from metaheur.paper.ranking import Ranks


def binary_tournament(ranks: Ranks, count: int, rng: Generator) -> Ints:
    """Of two rivals the one in the better front wins, or else the less crowded.

    As in Deb's own program, rivals come from shuffles of the population, so that all compete
    equally often.
    """
    size = len(ranks.fronts)
    shuffles = [rng.permutation(size) for _ in range(-(-2 * count // size))]
    one, other = np.concatenate(shuffles)[: 2 * count].reshape(count, 2).T
    lead = ranks.fronts[other] - ranks.fronts[one]
    wins = (lead > 0) | ((lead == 0) & (ranks.crowding[one] >= ranks.crowding[other]))
    return np.where(wins, one, other)


run = partial(evolve, binary_tournament)
