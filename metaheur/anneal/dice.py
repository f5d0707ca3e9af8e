"""Random numbers inside kernels, at a nanosecond each."""

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import inlined

_STEP, _FIRST, _SECOND = (
    np.uint64(word) for word in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)
_EXPONENTIALS = -np.log((np.arange(512) + 0.5) / 512)


@inlined
def roll(dice: Ints) -> int:
    """63 random bits, by SplitMix64 (Steele, Lea and Flood 2014). `dice[0]` is the state."""
    word = np.uint64(dice[0]) + _STEP
    dice[0] = np.int64(word)
    word = (word ^ (word >> np.uint64(30))) * _FIRST
    word = (word ^ (word >> np.uint64(27))) * _SECOND
    return np.int64(word >> np.uint64(1))  # type: ignore[return-value]


@inlined
def below(dice: Ints, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return ((roll(dice) >> 32) * count) >> 31


@inlined
def exponential(dice: Ints) -> float:
    """A draw with mean 1."""
    draw: float = _EXPONENTIALS[roll(dice) >> 54]
    return draw
