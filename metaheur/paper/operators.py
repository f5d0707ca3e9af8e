"""Simulated binary crossover and polynomial mutation on [0, 1], in Deb's bounded forms.

With the distribution index n, crossover (Deb and Agrawal 1995) puts two children at
mean -+ b * gap / 2, where the spread factor b has a density proportional to b**n up to 1 and to
b**-(n + 2) beyond. Mutation moves a key by d, with a density proportional to (1 - |d|)**n. Both are
adjusted so that keys stay within [0, 1]. Parents and children are arrays [individual, key].
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from metaheur.jit import Floats, Ints, kernel
from metaheur.lean import inlined

Flags = NDArray[np.bool_]

_SAME = 1e-14
"""Keys nearer than this are not crossed, since the spread divides by their gap."""
_MUTATED_KEYS = 4
"""See `polynomial`."""


def simulated_binary(
    mothers: Floats, fathers: Floats, rng: Generator, index: float = 20.0
) -> tuple[Floats, Floats]:
    """Cross each key with probability 1/2. A larger `index` keeps children nearer their parents."""
    daughters, sons = mothers.copy(), fathers.copy()
    crossed = np.flatnonzero(rng.integers(2, size=mothers.size, dtype=bool))
    exchanged = rng.integers(2, size=len(crossed), dtype=bool)
    draws = rng.random(len(crossed))
    cross_keys(daughters.reshape(-1), sons.reshape(-1), crossed, draws, exchanged, float(index))
    return daughters, sons


def polynomial(parents: Floats, rng: Generator, index: float = 20.0) -> Floats:
    """Mutate four keys of each parent, drawn with replacement.

    Deb mutates one key of every child on average. Here only a share of the children are mutants, so
    at a share of 1/4 a generation gets as many mutations as his.
    """
    count, dimensions = parents.shape
    columns = rng.integers(dimensions, size=(count, _MUTATED_KEYS))
    mutants = parents.copy()
    places = (np.arange(count)[:, None] * dimensions + columns).ravel()
    mutate_keys(mutants.reshape(-1), places, rng.random(len(places)), float(index))
    return mutants


@kernel
def cross_keys(
    first: Floats, second: Floats, places: Ints, draws: Floats, exchanged: Flags, index: float
) -> None:
    """Spread the keys at each place about their mean; `first` gets the lower unless exchanged."""
    for step in range(len(places)):
        place = places[step]
        low, high = min(first[place], second[place]), max(first[place], second[place])
        gap = high - low
        mean = (high + low) / 2
        if gap > _SAME:
            below, above = _alpha(low / gap, index), _alpha((1 - high) / gap, index)
            down = _spread(draws[step] * below, index)
            up = down if above == below else _spread(draws[step] * above, index)
            low, high = max(0.0, mean - down * gap / 2), min(1.0, mean + up * gap / 2)
            first[place] = high if exchanged[step] else low
            second[place] = low if exchanged[step] else high


@kernel
def mutate_keys(keys: Floats, places: Ints, draws: Floats, index: float) -> None:
    """Move the key at each place: down for a draw under 1/2, else up."""
    power = index + 1
    for step in range(len(places)):
        key = keys[places[step]]
        draw = draws[step]
        if draw < 0.5:
            key += (2 * draw + (1 - 2 * draw) * (1 - key) ** power) ** (1 / power) - 1
        else:
            key += 1 - (2 - 2 * draw + (2 * draw - 1) * key**power) ** (1 / power)
        keys[places[step]] = min(1.0, max(0.0, key))


@inlined
def _alpha(room: float, index: float) -> float:
    """Deb's alpha: twice the share of the spread that stays within `room` gaps past the parent."""
    power = index + 1
    beta = 1 + 2 * room
    # Far from the bound the cut-off share is lost in rounding, and its power need not be taken.
    return 2.0 if beta > 6 and power >= 21 else float(2 - beta**-power)


@inlined
def _spread(draw: float, index: float) -> float:
    """The spread factor for a draw from 0 to alpha."""
    base = draw if draw <= 1 else 1 / (2 - draw)
    return float(base ** (1 / (index + 1)))
