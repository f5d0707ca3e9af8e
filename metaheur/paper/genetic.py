"""The generations that NSGA-II and NRGA share. They differ only in how they choose parents.

Each generation breeds children, and keeps the best of parents and children together: by
non-dominated front first, and by crowding distance within a front (Deb et al. 2002). As in
Shahriari et al. (2016), and unlike in Deb's, Pc and Pm are shares of the population.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from metaheur.budget import Budget
from metaheur.jit import Ints
from metaheur.paper.decoders import Decoder, Population
from metaheur.paper.operators import polynomial, simulated_binary
from metaheur.paper.ranking import Ranks, rank
from metaheur.shop import Shop

Selection = Callable[[Ranks, int, Generator], Ints]
"""From the ranks of a population and a count, to the rows of so many parents."""


def evolve(
    select: Selection, shop: Shop, budget: Budget, rng: Generator, parameters: Any
) -> Iterator[Population]:
    """Yield each generation, until the budget is spent or `parameters.iterations` are done.

    `parameters.crossover(mothers, fathers, rng)` and `parameters.mutation(parents, rng)`, if they
    are given, replace the default operators.
    """
    size = parameters.population
    decode = Decoder(shop, budget, parameters.decoder)
    pairs = round(parameters.crossover_share * size / 2)
    mutants = round(parameters.mutation_share * size)
    cross = parameters.crossover or partial(simulated_binary, index=parameters.crossover_index)
    mutate = parameters.mutation or partial(polynomial, index=parameters.mutation_index)
    if parameters.iterations:
        budget.limit_to(size + parameters.iterations * (2 * pairs + mutants))
    population = decode(rng.random((size, decode.dimensions)))
    ranks = rank(population.points)
    yield population
    while not budget.exhausted:
        parents = population.keys[select(ranks, 2 * pairs + mutants, rng)]
        children = [*cross(parents[:pairs], parents[pairs : 2 * pairs], rng)]
        children += [mutate(parents[2 * pairs :], rng)] if mutants else []
        merged = population.join(decode(np.concatenate(children)))
        ranks = rank(merged.points)
        survivors = ranks.best_first()[:size]
        population = merged.take(survivors)
        ranks = ranks.take(survivors)
        yield population
