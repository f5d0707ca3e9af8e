"""Random moves on a sequence: a block goes elsewhere, or two change places.

These are the neighbourhoods of Subramanian, Battarra and Potts (2014) for weighted tardiness with
set-ups. A block is one job, a few, or a whole *batch*: a run of jobs with only short set-ups
between them. Few moves at random would suit the set-ups, so many are *guided*: they put an item
just before a job from its *candidate list*, the jobs with the shortest set-ups after it.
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
"""The percentage of moves that are drawn from the candidate lists."""
_SWAP, _FAR = 40, 25
"""The percentages of the other moves that exchange two blocks, and that may go any distance."""
_SINGLE, _BATCH = 50, 25
"""The percentages of blocks that are one job, and that are a whole batch."""

_CANDIDATES = 10
"""The length of a candidate list, as is usual for the travelling salesman problem."""
_SCALES = 5
"""The sizes of blocks and the distances of near moves are drawn on a scale of 1, 2, 4, 8 or 16."""
_MEMORY = 64
"""About how many moves the moving average of added set-up time covers."""


class Neighbourhood(NamedTuple):
    """What the moves are drawn with.

    Attributes
    ----------
    candidate_lists
        [item, rank]: the movable jobs with the shortest set-ups after the item. There are no ranks
        where there are no set-ups.
    mean_setup
        The mean set-up time between two jobs, rounded up.
    rng
        The state of the random number generator.
    """

    candidate_lists: Indices
    mean_setup: int
    rng: Ints


def candidate_lists_of(rules: RuleArrays, sequence: ItemSequence, rng: Generator) -> Indices:
    """The `candidate_lists` of a `Neighbourhood`. Ties are broken at random."""
    items = sequence.items[: sequence.stop]
    jobs = np.flatnonzero(items["is_job"])
    setups = rules.setups[np.ix_(items["setup_row"], items["family"][jobs])]
    ranks = min(_CANDIDATES, len(jobs) - 1) * bool(setups.any())
    keys = setups + rng.random(setups.shape)
    keys[jobs, np.arange(len(jobs))] = np.inf
    return np.ascontiguousarray(jobs[keys.argpartition(ranks)[:, :ranks]], np.int32)


@inlined
def random_move(sequence: ItemSequence, neighbourhood: Neighbourhood) -> Move:
    """A random move, which may be invalid."""
    rng = neighbourhood.rng
    start = 1 + below(rng, sequence.stop - 1)
    if neighbourhood.candidate_lists.shape[1] and below(rng, 100) < _GUIDED:
        return _guided_move(sequence, neighbourhood, start)
    first, stop = _block_around(sequence, neighbourhood, start)
    # The nearer of two positions is the likelier, also for a far move.
    reach = below(rng, sequence.stop) if below(rng, 100) < _FAR else 1 << below(rng, _SCALES)
    distance = below(rng, 1 + reach)
    other = stop + distance if below(rng, 2) else first - 1 - distance
    if below(rng, 100) >= _SWAP or not 0 < other < sequence.stop:
        return insertion(first, stop, other + (other >= stop))
    other_first, other_stop = _block_around(sequence, neighbourhood, other)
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
def three_opt(one: int, two: int, three: int) -> Move:
    """The 3-opt move without reversal that cuts before these three positions.

    Afterwards `two` follows the item before `one`, and `three` the item before `two`. The move is
    invalid unless the positions are in cyclic order.
    """
    first = min(one, two, three)
    stop = max(one, two, three)
    is_cyclic = (one < two) + (two < three) + (three < one) == 2
    middle = (one + two + three - first - stop) * is_cyclic
    return first, middle, middle, stop


@inlined
def moving_average(mean: float, added: int) -> float:
    """Update the exponential moving average of the set-up time added by moves that add any."""
    return mean + (added - mean) / _MEMORY if added > 0 else mean


@inlined
def _guided_move(sequence: ItemSequence, neighbourhood: Neighbourhood, start: int) -> Move:
    """A move after which the item before `start` is followed by a job from its candidate list.

    It is equally often a 3-opt move, a move of that job's block, or a move of the item's block.
    """
    successor = _successor_at(sequence, neighbourhood, start - 1)
    kind = below(neighbourhood.rng, 3)
    if kind == 0:
        return three_opt(start, successor, _successor_at(sequence, neighbourhood, successor - 1))
    size = random_size(neighbourhood.rng)
    batch_setup = _batch_setup(neighbourhood, size)
    if kind == 1:
        last = _block_end(sequence, successor, 1, size, batch_setup)
        return insertion(successor, last + 1, start)
    return insertion(_block_end(sequence, start - 1, -1, size, batch_setup), start, successor)


@inlined
def _successor_at(sequence: ItemSequence, neighbourhood: Neighbourhood, position: int) -> int:
    """The position of a random job from the candidate list of the item at `position`."""
    rank = below(neighbourhood.rng, neighbourhood.candidate_lists.shape[1])
    return int(
        sequence.positions[neighbourhood.candidate_lists[sequence.places[position].item, rank]]
    )


@inlined
def _block_around(
    sequence: ItemSequence, neighbourhood: Neighbourhood, position: int
) -> tuple[int, int]:
    """The first position and the stop of a random block that holds `position`."""
    size = random_size(neighbourhood.rng)
    batch_setup = _batch_setup(neighbourhood, size)
    first = position if size else _block_end(sequence, position, -1, size, batch_setup)
    return first, _block_end(sequence, position, 1, size, batch_setup) + 1


@inlined
def random_size(rng: Ints) -> int:
    """The number of items in a block; 0 stands for a batch."""
    kind = below(rng, 100)
    if kind < _SINGLE + _BATCH:
        return int(kind < _SINGLE)
    return 2 + below(rng, 1 << below(rng, _SCALES))


@inlined
def _batch_setup(neighbourhood: Neighbourhood, size: int) -> int:
    """The set-ups within a batch are shorter than this, which is at most the mean."""
    return (
        0
        if size
        else below(neighbourhood.rng, neighbourhood.mean_setup) + (neighbourhood.mean_setup > 0)
    )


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
