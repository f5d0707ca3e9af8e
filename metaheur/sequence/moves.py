"""Random moves on a sequence: a block goes elsewhere, or two change places.

These are the neighbourhoods of Subramanian, Battarra and Potts (2014) for weighted tardiness with
set-ups. A block is one job, a few, or a whole *batch*: a run of jobs with only short set-ups
between them. Few moves at random would suit the set-ups, so many are *guided*: they put an item
next to one of its successors, the jobs with the shortest set-ups after it.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.rng import below
from metaheur.rules.arrays import RuleArrays
from metaheur.sequence.evaluation import Move
from metaheur.sequence.items import ItemSequence
from metaheur.shop import Indices

# The shares of the draws, in percent. Order books gain little from other values.
_GUIDED = 45
"""Of all moves. A third each cut thrice, bring a successor's block, or take a block to one."""
_SWAP, _FAR = 40, 25
"""Of the other moves: those that exchange two blocks, and those that may go any distance."""
_SINGLE, _BATCH = 50, 25
"""Of all blocks."""

_SUCCESSORS = 10
_SCALES = 5
"""Blocks and near moves span up to 1, 2, 4, 8 or 16 items, each scale being as likely."""
_MEMORY = 64


class Neighbourhood(NamedTuple):
    """What the moves are drawn with.

    Attributes
    ----------
    successors
        [item, rank]: the movable jobs with the shortest set-ups after the item. There are no ranks
        where there are no set-ups.
    mean_setup
        The mean set-up time between two jobs, rounded up.
    rng
        The state of the random number generator.
    """

    successors: Indices
    mean_setup: int
    rng: Ints


def successors_of(rules: RuleArrays, sequence: ItemSequence, rng: Generator) -> Indices:
    """The `successors` of a `Neighbourhood`. Ties are broken at random."""
    items = sequence.items[: sequence.stop]
    jobs = np.flatnonzero(items["is_job"])
    setups = rules.setups[np.ix_(items["exit"], items["family"][jobs])]
    ranks = min(_SUCCESSORS, len(jobs) - 1) * bool(setups.any())
    keys = setups + rng.random(setups.shape)
    keys[jobs, np.arange(len(jobs))] = np.inf
    return np.ascontiguousarray(jobs[keys.argpartition(ranks)[:, :ranks]], np.int32)


@inlined
def random_move(sequence: ItemSequence, hood: Neighbourhood) -> Move:
    """Four cuts, which are of use only if `is_move` holds for them."""
    rng = hood.rng
    start = 1 + below(rng, sequence.stop - 1)
    if hood.successors.shape[1] and below(rng, 100) < _GUIDED:
        return _guided_move(sequence, hood, start)
    first, stop = _block_around(sequence, hood, start)
    # The nearer of two positions is the likelier, also for a far move.
    reach = below(rng, sequence.stop) if below(rng, 100) < _FAR else 1 << below(rng, _SCALES)
    distance = below(rng, 1 + reach)
    other = stop + distance if below(rng, 2) else first - 1 - distance
    if below(rng, 100) >= _SWAP or not 0 < other < sequence.stop:
        return insertion(first, stop, other + (other >= stop))
    other_first, other_stop = _block_around(sequence, hood, other)
    return swap(first, stop, other_first, other_stop)


@inlined
def insertion(first: int, stop: int, place: int) -> Move:
    """The move that takes the block from `first` to `stop` to just before position `place`."""
    if place < first:
        return place, first, first, stop
    return first, stop, stop, place


@inlined
def swap(first: int, stop: int, other_first: int, other_stop: int) -> Move:
    """The move that exchanges two blocks."""
    if other_first < first:
        return other_first, other_stop, first, stop
    return first, stop, other_first, other_stop


@inlined
def three_cuts(one: int, two: int, three: int) -> Move:
    """The move after which `two` follows the item before `one`, and `three` that before `two`.

    It is one only if the three positions are in cyclic order.
    """
    first = min(one, two, three)
    stop = max(one, two, three)
    is_cyclic = (one < two) + (two < three) + (three < one) == 2
    middle = (one + two + three - first - stop) * is_cyclic
    return first, middle, middle, stop


@inlined
def running_mean(usual: float, added: int) -> float:
    """The mean set-up time of the last moves that added any, after one that has `added` so much."""
    return usual + (added - usual) / _MEMORY if added > 0 else usual


@inlined
def _guided_move(sequence: ItemSequence, hood: Neighbourhood, start: int) -> Move:
    """A move after which the item before `start` is followed by one of its successors."""
    successor = _successor_at(sequence, hood, start - 1)
    kind = below(hood.rng, 3)
    if kind == 0:
        return three_cuts(start, successor, _successor_at(sequence, hood, successor - 1))
    size = _random_size(hood.rng)
    batch_setup = _batch_setup(hood, size)
    if kind == 1:
        last = _block_end(sequence, successor, 1, size, batch_setup)
        return insertion(successor, last + 1, start)
    return insertion(_block_end(sequence, start - 1, -1, size, batch_setup), start, successor)


@inlined
def _successor_at(sequence: ItemSequence, hood: Neighbourhood, position: int) -> int:
    """The position of a random one of the successors of the item at `position`."""
    rank = below(hood.rng, hood.successors.shape[1])
    return int(sequence.positions[hood.successors[sequence.places[position].item, rank]])


@inlined
def _block_around(sequence: ItemSequence, hood: Neighbourhood, position: int) -> tuple[int, int]:
    """The first position and the stop of a random block that holds `position`."""
    size = _random_size(hood.rng)
    batch_setup = _batch_setup(hood, size)
    first = position if size else _block_end(sequence, position, -1, size, batch_setup)
    return first, _block_end(sequence, position, 1, size, batch_setup) + 1


@inlined
def _random_size(rng: Ints) -> int:
    """The number of items in a block; 0 stands for a batch."""
    kind = below(rng, 100)
    if kind < _SINGLE + _BATCH:
        return int(kind < _SINGLE)
    return 2 + below(rng, 1 << below(rng, _SCALES))


@inlined
def _batch_setup(hood: Neighbourhood, size: int) -> int:
    """The set-ups within a batch are shorter than this, which is at most the mean."""
    return 0 if size else below(hood.rng, hood.mean_setup) + (hood.mean_setup > 0)


@inlined
def _block_end(
    sequence: ItemSequence, start: int, direction: int, size: int, batch_setup: int
) -> int:
    """The other end of a block that runs from `start`, forward (1) or backward (-1)."""
    if size:
        return min(start + direction * (size - 1), sequence.stop - 1)
    while 0 < start + direction < sequence.stop and sequence.places[start + direction].is_job:
        if sequence.places[max(start, start + direction)].setup >= batch_setup:
            break
        start += direction
    return start
