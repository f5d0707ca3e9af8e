"""NRGA (Al Jadaan, Rajamani and Rao 2008): NSGA-II with rank roulette for the tournament."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from metaheur.jit import Ints
from metaheur.paper.decoders import Decoder, Population
from metaheur.paper.genetic import GeneticSettings, evolve
from metaheur.paper.ranking import Standing


def nrga(decode: Decoder, settings: GeneticSettings, rng: Generator) -> Iterator[Population]:
    """Yield each generation."""
    return evolve(decode, settings, rng, rank_roulette)


def rank_roulette(ranks: Standing, count: int, rng: Generator) -> Ints:
    """Draw a front by its rank, then a member by the rank of its crowding distance."""
    sizes = np.bincount(ranks.fronts)
    fronts = _spin(np.full(count, len(sizes)), rng)
    firsts = np.cumsum(sizes) - sizes
    return ranks.best_first()[firsts[fronts] + _spin(sizes[fronts], rng)]


def _spin(sizes: Ints, rng: Generator) -> Ints:
    """For each F, a place from 0: rank r = F - place comes with probability 2r / (F (F + 1))."""
    tickets = rng.integers(sizes * (sizes + 1) // 2)
    # Ranks 1 to r hold r (r + 1) / 2 tickets together.
    ranks: Ints = ((np.sqrt(8 * tickets + 1) + 1) // 2).astype(np.int64)
    return sizes - ranks
