"""The generations that NSGA-II and NRGA share. They differ only in how they choose parents."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from metaheur.jit import Floats, Ints
from metaheur.paper.decoders import Decoder, Population
from metaheur.paper.operators import Crossover, Mutation, polynomial, simulated_binary
from metaheur.paper.ranking import Standing, standing

Selection = Callable[[Standing, int, Generator], Ints]
"""Draws so many parents."""


@dataclass(frozen=True)
class GeneticSettings:
    """As in the paper, and unlike in Deb's, the two rates are shares of the population.

    Attributes
    ----------
    population, iterations
        N_pop and Max_It.
    crossover_share, mutation_share
        Pc and Pm: children bred each way in a generation, as shares of the population.
    crossover_index, mutation_index
        The distribution indices of the default operators.
    crossover, mutation
        Operators to use instead.
    """

    population: int
    iterations: int
    crossover_share: float
    mutation_share: float
    crossover_index: float = 20
    mutation_index: float = 20
    crossover: Crossover | None = None
    mutation: Mutation | None = None

    @property
    def pairs(self) -> int:
        return round(self.crossover_share * self.population / 2)

    @property
    def mutants(self) -> int:
        return round(self.mutation_share * self.population)

    @property
    def evaluations(self) -> int:
        """What `iterations` generations take."""
        return self.population + self.iterations * (2 * self.pairs + self.mutants)


def evolve(
    decode: Decoder, settings: GeneticSettings, rng: Generator, select: Selection
) -> Iterator[Population]:
    """Yield each generation, until the decoder's budget is spent."""
    population = decode(rng.random((settings.population, decode.dimensions)))
    ranks = standing(population.points)
    yield population
    while not decode.budget.exhausted:
        parents = population.keys[select(ranks, 2 * settings.pairs + settings.mutants, rng)]
        merged = population.join(decode(_breed(parents, settings, rng)))
        ranks = standing(merged.points)
        survivors = ranks.best_first()[: settings.population]
        population, ranks = merged.take(survivors), ranks.take(survivors)
        yield population


def _breed(parents: Floats, settings: GeneticSettings, rng: Generator) -> Floats:
    pairs = settings.pairs
    mothers, fathers, singles = parents[:pairs], parents[pairs : 2 * pairs], parents[2 * pairs :]
    if settings.crossover:
        children = settings.crossover(mothers, fathers, rng)
    else:
        children = simulated_binary(mothers, fathers, rng, settings.crossover_index)
    if not settings.mutants:
        return np.concatenate(children)
    if settings.mutation:
        mutants = settings.mutation(singles, rng)
    else:
        mutants = polynomial(singles, rng, settings.mutation_index)
    return np.concatenate((*children, mutants))
