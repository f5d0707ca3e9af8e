"""NRGA (Al Jadaan, Rajamani and Rao 2008): NSGA-II with rank roulette for the tournament."""

from functools import partial

import numpy as np
from numpy.random import Generator

from metaheur.jit import Ints
from metaheur.paper.genetic import evolve
from metaheur.paper.ranking import Ranks


def rank_roulette(ranks: Ranks, count: int, rng: Generator) -> Ints:
    """Draw a front by its rank, then a member by the rank of its crowding distance."""
    sizes = np.bincount(ranks.fronts)
    fronts = _draw_by_rank(np.full(count, len(sizes)), rng)
    firsts = np.cumsum(sizes) - sizes
    return ranks.best_first()[firsts[fronts] + _draw_by_rank(sizes[fronts], rng)]


def _draw_by_rank(sizes: Ints, rng: Generator) -> Ints:
    """For each F, a place from 0: rank r = F - place comes with probability 2r / (F (F + 1))."""
    tickets = rng.integers(sizes * (sizes + 1) // 2)
    # Ranks 1 to r hold r (r + 1) / 2 tickets together.
    ranks: Ints = ((np.sqrt(8 * tickets + 1) + 1) // 2).astype(np.int64)
    return sizes - ranks


run = partial(evolve, rank_roulette)
