"""MOPSO (Coello Coello, Toscano Pulido and Salazar Lechuga 2004).

Each particle has a position x, which is a vector of random keys, and a velocity v. With its
personal best p, a leader g from the repository, and uniform r1 and r2 for each key,

    v <- w v + c1 r1 (p - x) + c2 r2 (g - x),    x <- x + v.

These are equations (11) and (12) of Shahriari et al. (2016).
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from metaheur.budget import Budget
from metaheur.jit import Floats, Ints, kernel
from metaheur.paper.decoders import Decoder, Population
from metaheur.paper.repository import admit, choose_leaders
from metaheur.shop import Shop


def run(shop: Shop, budget: Budget, rng: Generator, parameters: Any) -> Iterator[Population]:
    """Yield the repository after each iteration, until the budget or `iterations` is spent."""
    decode = Decoder(shop, budget, parameters.decoder)
    if parameters.iterations:
        budget.limit_to(parameters.population * (parameters.iterations + 1))
    swarm = decode(rng.random((parameters.population, decode.dimensions)))
    positions = swarm.keys
    velocities = np.zeros_like(swarm.keys)
    best_positions = positions.copy()
    best_points = swarm.points.copy()
    repository = swarm.take(admit(swarm.points, parameters.repository, parameters.grid, rng))
    factors = (float(parameters.inertia), float(parameters.c1), float(parameters.c2))
    yield repository
    while not budget.exhausted:
        rows = choose_leaders(repository.points, parameters.grid, len(positions), rng)
        leaders = repository.keys[rows]
        draws = rng.random((2, *positions.shape))
        move_particles(positions, velocities, best_positions, leaders, draws, factors)
        mutate(positions, mutation_strength(budget.share, parameters.mutation_rate), rng)
        swarm = decode(positions)
        merged = repository.join(swarm)
        repository = merged.take(admit(merged.points, parameters.repository, parameters.grid, rng))
        moved = np.flatnonzero(replaces_best(swarm.points, best_points[: len(swarm.points)], rng))
        best_positions[moved], best_points[moved] = positions[moved], swarm.points[moved]
        yield repository


@kernel
def move_particles(
    positions: Floats,
    velocities: Floats,
    bests: Floats,
    leaders: Floats,
    draws: Floats,
    factors: tuple[float, float, float],
) -> None:
    """Update velocities and positions. A particle that meets a bound stops there and turns round.

    The arrays are [particle, key]; `draws` holds r1 and r2, and `factors` is (w, c1, c2).
    """
    w, c1, c2 = factors
    for i in range(positions.shape[0]):
        for j in range(positions.shape[1]):
            x = positions[i, j]
            r1 = draws[0, i, j]
            r2 = draws[1, i, j]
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
