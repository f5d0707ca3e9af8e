"""MOPSO (Coello Coello, Toscano Pulido and Salazar Lechuga 2004)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from metaheur.jit import Floats, Ints, kernel
from metaheur.paper.decoders import Decoder, Population
from metaheur.paper.repository import admit, choose_leaders


@dataclass(frozen=True)
class SwarmSettings:
    """The parameters of MOPSO.

    Attributes
    ----------
    population, iterations
        N-Particle and N-It.
    c1, c2, inertia
        C1, C2 and w of equation (11).
    repository, grid
        N_Rep and N_Grid: the most particles kept, and the grid's divisions of each objective.
    mutation_rate
        The higher, the more slowly mutation fades; 0 for none.
    """

    population: int
    iterations: int
    c1: float
    c2: float
    inertia: float
    repository: int
    grid: int
    mutation_rate: float = 0.5

    @property
    def evaluations(self) -> int:
        """What `iterations` flights take."""
        return self.population * (self.iterations + 1)


def mopso(decode: Decoder, settings: SwarmSettings, rng: Generator) -> Iterator[Population]:
    """Yield the repository after each flight, until the decoder's budget is spent."""
    swarm = decode(rng.random((settings.population, decode.dimensions)))
    positions, velocities = swarm.keys, np.zeros_like(swarm.keys)
    best_positions, best_points = positions.copy(), swarm.points.copy()
    repository = swarm.take(admit(swarm.points, settings.repository, settings.grid, rng))
    factors = (float(settings.inertia), float(settings.c1), float(settings.c2))
    yield repository
    while not decode.budget.exhausted:
        leaders = choose_leaders(repository.points, settings.grid, len(positions), rng)
        draws = rng.random((2, *positions.shape))
        fly(positions, velocities, best_positions, repository.keys[leaders], draws, factors)
        mutate(positions, mutation_strength(decode.budget.share, settings.mutation_rate), rng)
        swarm = decode(positions)
        merged = repository.join(swarm)
        repository = merged.take(admit(merged.points, settings.repository, settings.grid, rng))
        moved = np.flatnonzero(replaces_best(swarm.points, best_points[: len(swarm.points)], rng))
        best_positions[moved], best_points[moved] = positions[moved], swarm.points[moved]
        yield repository


@kernel
def fly(
    positions: Floats,
    velocities: Floats,
    bests: Floats,
    leaders: Floats,
    draws: Floats,
    factors: tuple[float, float, float],
) -> None:
    """Equations (11) and (12). A particle that meets a bound stops there and turns round."""
    w, c1, c2 = factors
    for i in range(positions.shape[0]):
        for j in range(positions.shape[1]):
            x, r1, r2 = positions[i, j], draws[0, i, j], draws[1, i, j]
            v = w * velocities[i, j] + c1 * r1 * (bests[i, j] - x) + c2 * r2 * (leaders[i, j] - x)
            positions[i, j] = min(1.0, max(0.0, x + v))
            velocities[i, j] = v if 0 <= x + v <= 1 else -v


def mutation_strength(share_used: float, rate: float) -> float:
    """Both the share of particles that mutate and how far they may move."""
    return float((1 - share_used) ** (5 / rate)) if rate else 0.0


def mutate(positions: Floats, strength: float, rng: Generator) -> None:
    """With probability `strength`, redraw one key of a particle within `strength` of its value."""
    rows = np.flatnonzero(rng.random(len(positions)) < strength)
    columns = rng.integers(positions.shape[1], size=len(rows))
    keys = positions[rows, columns]
    low, high = np.maximum(keys - strength, 0), np.minimum(keys + strength, 1)
    positions[rows, columns] = rng.uniform(low, high)


def replaces_best(points: Ints, bests: Ints, rng: Generator) -> NDArray[np.bool_]:
    """A personal best gives way if dominated, and on a coin toss if neither dominates."""
    better, worse = (points < bests).any(axis=1), (points > bests).any(axis=1)
    return np.where(better == worse, rng.random(len(points)) < 0.5, better)
