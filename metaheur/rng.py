"""Random numbers inside kernels, at about a nanosecond each.

`rng` is an array of one number, the state of a SplitMix64 generator (Steele, Lea and Flood 2014).
"""

import numpy as np
from numpy.random import Generator

from metaheur.jit import Ints
from metaheur.lean import inlined

_STEP, _FIRST, _LAST = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))
"""The increment and the two multipliers that define SplitMix64."""
_EXPONENTIALS = -np.log((np.arange(512) + 0.5) / 512)


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """For Python code: a number from `low` to `high` whose logarithm is uniform."""
    return float(low * (high / low) ** rng.random())


@inlined
def random_bits(rng: Ints) -> int:
    """A uniform whole number from 0 to 2**63 - 1."""
    word = np.uint64(np.int64(rng[0])) + _STEP
    rng[0] = np.int64(word)
    word = (word ^ (word >> np.uint64(30))) * _FIRST
    word = (word ^ (word >> np.uint64(27))) * _LAST
    return int(np.int64(word >> np.uint64(1)))


@inlined
def below(rng: Ints, count: int) -> int:
    """A uniform whole number from 0 to `count` - 1; 0 if `count` is 0."""
    return ((random_bits(rng) >> 32) * count) >> 31


@inlined
def exponential(rng: Ints) -> float:
    """An exponential variate with mean 1, from a table of 512 quantiles."""
    return float(_EXPONENTIALS[random_bits(rng) >> 54])
