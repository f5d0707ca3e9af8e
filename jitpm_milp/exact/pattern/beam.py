"""The states of a dynamic programme over sets of jobs, layer by layer, in bounded memory.

Pricing and closing both use it. A layer that outgrows its width drops the states with the highest
bounds, as in beam search.

Invariant: every state whose bound is under `counters[DROPPED]` was kept, or was dominated by one
that was kept. So the programme is exact below that value, and a heuristic above it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.jobs import INFINITY
from metaheur.jit import Ints
from metaheur.lean import inlined, lean

# The columns of a state: its cost so far, a bound on its completions, its load, its reduced cost,
# the state before it and the move from there, its bucket and hash, and then one bit for each job.
VALUE, BOUND, LOAD, REDUCED, PARENT, MOVE, BUCKET, KEY, SET = range(9)
# The entries of `Beam.counters`: the rows and the width of the newest layer, the bound that a new
# state must be under, the least bound of a dropped state, how loads are compared, and the mask of
# the hash table.
BEGIN, END, WIDTH, CUTOFF, DROPPED, LOADS, MASK = range(7)
# A state can dominate a dearer one with the same set and key: only at the same load, also at a
# smaller load, or at any load.
SAME_LOAD, EARLIER_LOAD, ANY_LOAD = range(3)

MAX_BYTES = 384 * 2**20
"""A worker has two beams, so with its tables it stays under 1 GB."""
_ONE = np.int64(1)
"""Typed, so that a shift into the sign bit wraps in the interpreter as in machine code."""
_LOAD_HASH = 521
"""A prime, which spreads the loads of one set over the hash table."""


class Beam(NamedTuple):
    """`states` has one row for each state, and `buckets` is the newest layer's hash table."""

    states: Ints
    buckets: Ints
    scratch: Ints
    counters: Ints


def new_beam(jobs: int, words: int = 0) -> Beam:
    """Room for `MAX_BYTES` of states. Memory that is never touched costs nothing.

    So many more `words` follow a state's set. They are copied and compared as part of it.
    """
    columns = SET + (jobs + 63) // 64 + words
    rows = max(MAX_BYTES // (8 * (columns + 3)), 4 * jobs + 16)
    shapes = ((rows, columns), 1 << rows.bit_length(), rows, MASK + 1)
    return Beam(*(np.empty(shape, np.int64) for shape in shapes))


@inlined
def bit(index: int) -> int:
    """The bit of `index` within its word of 64."""
    return _ONE << (index & 63)  # type: ignore[return-value]


@inlined
def holds(beam: Beam, state: int, job: int) -> bool:
    """Whether `job` is in the set of `state`."""
    return bool(beam.states[state, SET + (job >> 6)] & bit(job))


def members(states: Ints, jobs: int) -> NDArray[np.bool_]:
    """[state, job]: whether the job is in the set, for some rows of a beam's `states`."""
    words = np.ascontiguousarray(states[:, SET:], "<i8").view(np.uint8)
    return np.unpackbits(words, axis=1, count=jobs, bitorder="little").view(bool)


@inlined
def add_job(beam: Beam, state: int, job: int, key: int) -> None:
    """Put `job`, whose hash is `key`, into the set of `state`."""
    beam.states[state, SET + (job >> 6)] |= bit(job)
    beam.states[state, KEY] ^= key


@inlined
def _copy(beam: Beam, source: int, target: int) -> None:
    for column in range(beam.states.shape[1]):
        beam.states[target, column] = beam.states[source, column]


@lean
def reset(beam: Beam) -> None:
    """Start afresh, with the empty set as the only state."""
    for column in range(beam.states.shape[1]):
        beam.states[0, column] = 0
    beam.counters[BEGIN], beam.counters[END], beam.counters[DROPPED] = 0, 1, INFINITY
    beam.counters[LOADS] = SAME_LOAD


@lean
def open_layer(beam: Beam, width: int, layers_left: int, cutoff: int) -> None:
    """Begin a layer for states with a bound under `cutoff`, leaving room for the layers to come."""
    counters = beam.counters
    counters[BEGIN], counters[CUTOFF] = counters[END], cutoff
    free = len(beam.states) - counters[END] - 1
    counters[WIDTH] = max(1, min(width, free // (layers_left + 2)))
    size = 16
    while size < 4 * counters[WIDTH] and size < len(beam.buckets):
        size *= 2
    counters[MASK] = size - 1


@inlined
def new_state(beam: Beam, parent: int, move: int, value: int, bound: int, load: int) -> int:
    """Write a state that still has its parent's set, and return its row. `insert` enters it."""
    row, states = beam.counters[END], beam.states
    states[row, VALUE], states[row, BOUND], states[row, LOAD] = value, bound, load
    states[row, PARENT], states[row, MOVE] = parent, move
    for column in range(KEY, states.shape[1]):
        states[row, column] = states[parent, column]
    return int(row)


@inlined
def comparable(beam: Beam, new: int, old: int) -> bool:
    """Whether one of two states with the same set and key is at least as good as the other."""
    later = beam.states[new, LOAD] - beam.states[old, LOAD]
    if later == 0 or beam.counters[LOADS] != EARLIER_LOAD:
        return bool(later == 0 or beam.counters[LOADS] == ANY_LOAD)
    dearer = beam.states[new, VALUE] - beam.states[old, VALUE]
    return bool(dearer == 0 or (dearer > 0) == (later > 0))


@inlined
def dominates(beam: Beam, new: int, old: int) -> bool:
    """Pruning rule: of two states that are `comparable`, the cheaper one stays.

    A tie goes to the smaller load, and then to the higher last move, which is the order that
    `interchange_wins` leaves standing.
    """
    saving = beam.states[old, VALUE] - beam.states[new, VALUE]
    if saving == 0 and beam.states[new, LOAD] != beam.states[old, LOAD]:
        return bool(beam.states[new, LOAD] < beam.states[old, LOAD])
    return bool(saving >= (beam.states[new, MOVE] <= beam.states[old, MOVE]))


@lean
def insert(beam: Beam) -> None:
    """Enter the state that `new_state` wrote into the newest layer, unless it is dominated."""
    counters, new = beam.counters, beam.counters[END]
    old = find_or_add(beam, new)
    if old == new:
        counters[END] += 1
        if counters[END] - counters[BEGIN] >= 2 * counters[WIDTH]:
            trim(beam)
    elif dominates(beam, new, old):
        beam.states[new, BUCKET] = beam.states[old, BUCKET]
        _copy(beam, new, old)


@lean
def find_or_add(beam: Beam, new: int) -> int:
    """A state of this layer that is `comparable` with `new`; or `new`, which then gets a bucket.

    The hash table is never cleared: an entry counts only if its state points back at it.
    """
    states = beam.states
    by_load = states[new, LOAD] * _LOAD_HASH if beam.counters[LOADS] == SAME_LOAD else 0
    bucket = (states[new, KEY] + by_load) & beam.counters[MASK]
    while True:
        old = beam.buckets[bucket]
        if old < beam.counters[BEGIN] or old >= new or states[old, BUCKET] != bucket:
            beam.buckets[bucket], states[new, BUCKET] = new, bucket
            return new
        differences = 0
        for column in range(KEY, states.shape[1]):
            differences |= states[old, column] ^ states[new, column]
        if differences == 0 and comparable(beam, new, old):
            return int(old)
        bucket = (bucket + 1) & beam.counters[MASK]


@lean
def trim(beam: Beam) -> None:
    """Keep the newest layer's states of least bound, as many as its width."""
    counters = beam.counters
    begin, end, width = counters[BEGIN], counters[END], counters[WIDTH]
    if end - begin <= width:
        return
    for row in range(begin, end):
        beam.scratch[row - begin] = beam.states[row, BOUND]
    cutoff, ties = select(beam.scratch, end - begin, width)
    counters[CUTOFF] = min(counters[CUTOFF], cutoff)
    counters[DROPPED] = min(counters[DROPPED], cutoff)
    kept = begin
    for row in range(begin, end):
        bound = beam.states[row, BOUND]
        if bound < cutoff or (bound == cutoff and ties > 0):
            ties -= bound == cutoff
            _copy(beam, row, kept)
            find_or_add(beam, kept)
            kept += 1
    counters[END] = kept


@lean
def select(values: Ints, count: int, wanted: int) -> tuple[int, int]:
    """Move the `wanted` least of `values[:count]` to the front (Hoare's selection).

    Returns the least value of the rest, and how many of those in front equal it.
    """
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = values[wanted], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < wanted:
            low = left
        if wanted < left:
            high = right
    ties = 0
    for index in range(wanted):
        ties += values[index] == values[wanted]
    return values[wanted], ties
