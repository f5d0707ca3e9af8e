"""States of a dynamic programme over sets of jobs, layer by layer, in bounded memory.

A layer that outgrows its width drops its worst states, and the least bound among those is kept as
the `FLOOR`. So the search is exact for everything below the floor, and a heuristic above it.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.jobs import NEVER
from metaheur.jit import Ints
from metaheur.lean import inlined, lean

# Columns of a state. From SET on, it holds one bit for each job.
VALUE, BOUND, LOAD, EXCESS, PARENT, MOVE, PLACE, KEY, SET = range(9)
# Entries of `Beam.marks`: the rows of the newest layer, its width, and the bound a state must beat.
BEGIN, END, WIDTH, CUT, FLOOR, MASK = range(6)

MAX_BYTES = 384 * 2**20
_ONE = np.int64(1)


class Beam(NamedTuple):
    rows: Ints
    places: Ints
    scratch: Ints
    marks: Ints


def new_beam(jobs: int) -> Beam:
    """Room for `MAX_BYTES` of states. Memory that is never touched costs nothing."""
    columns = SET + (jobs + 63) // 64
    rows = max(MAX_BYTES // (8 * (columns + 3)), 4 * jobs + 16)
    places = 1 << rows.bit_length()
    arrays = (np.empty(shape, np.int64) for shape in ((rows, columns), places, rows))
    return Beam(*arrays, np.zeros(6, np.int64))  # type: ignore[call-arg]


@inlined
def bit(index: int) -> int:
    return _ONE << (index & 63)  # type: ignore[return-value]


@inlined
def holds(beam: Beam, row: int, job: int) -> bool:
    return bool(beam.rows[row, SET + (job >> 6)] & bit(job))


@inlined
def add_job(beam: Beam, row: int, job: int, key: int) -> None:
    beam.rows[row, SET + (job >> 6)] |= bit(job)
    beam.rows[row, KEY] ^= key


@inlined
def copy_row(beam: Beam, source: int, target: int) -> None:
    for column in range(beam.rows.shape[1]):
        beam.rows[target, column] = beam.rows[source, column]


@lean
def plant_root(beam: Beam) -> None:
    """Start afresh, with the empty set as the only state."""
    for column in range(beam.rows.shape[1]):
        beam.rows[0, column] = 0
    beam.marks[BEGIN], beam.marks[END], beam.marks[FLOOR] = 0, 1, NEVER


@lean
def open_layer(beam: Beam, width: int, layers_left: int, cut: int) -> None:
    """Begin a layer for states with a bound below `cut`, leaving room for the layers to come."""
    marks = beam.marks
    marks[BEGIN], marks[CUT] = marks[END], cut
    marks[WIDTH] = max(1, min(width, (len(beam.rows) - marks[END] - 1) // (layers_left + 2)))
    size = 16
    while size < 4 * marks[WIDTH] and size < len(beam.places):
        size *= 2
    marks[MASK] = size - 1


@inlined
def draft(beam: Beam, parent: int, move: int, value: int, bound: int, load: int) -> int:
    """The row of a new state, still with its parent's set. `offer` enters it."""
    row, rows = beam.marks[END], beam.rows
    rows[row, VALUE], rows[row, BOUND], rows[row, LOAD] = value, bound, load
    rows[row, PARENT], rows[row, MOVE] = parent, move
    for column in range(KEY, rows.shape[1]):
        rows[row, column] = rows[parent, column]
    return int(row)


@inlined
def supersedes(beam: Beam, new: int, old: int) -> bool:
    """Pruning rule: states with the same set have the same future, so the cheaper one stays.

    A tie goes to the higher last move, which is the order that `swap_wins` leaves standing.
    """
    saving = beam.rows[old, VALUE] - beam.rows[new, VALUE]
    return bool(saving >= (beam.rows[new, MOVE] <= beam.rows[old, MOVE]))


@lean
def offer(beam: Beam) -> None:
    """Enter the drafted state in the newest layer."""
    marks, new = beam.marks, beam.marks[END]
    old = _enter(beam, new)
    if old == new:
        marks[END] += 1
        if marks[END] - marks[BEGIN] >= 2 * marks[WIDTH]:
            trim(beam)
    elif supersedes(beam, new, old):
        beam.rows[new, PLACE] = beam.rows[old, PLACE]
        copy_row(beam, new, old)


@lean
def _enter(beam: Beam, new: int) -> int:
    """The earlier row of this layer with the set of `new`; or `new`, which then gets a place.

    The hash table is never cleared: an entry counts only if its row points back at it.
    """
    rows = beam.rows
    place = rows[new, KEY] & beam.marks[MASK]
    while True:
        old = beam.places[place]
        if old < beam.marks[BEGIN] or old >= new or rows[old, PLACE] != place:
            beam.places[place], rows[new, PLACE] = new, place
            return new
        differences = 0
        for column in range(KEY, rows.shape[1]):
            differences |= rows[old, column] ^ rows[new, column]
        if differences == 0:
            return int(old)
        place = (place + 1) & beam.marks[MASK]


@lean
def trim(beam: Beam) -> None:
    """Keep the newest layer's best states, as many as its width."""
    marks = beam.marks
    begin, end, width = marks[BEGIN], marks[END], marks[WIDTH]
    if end - begin <= width:
        return
    for row in range(begin, end):
        beam.scratch[row - begin] = beam.rows[row, BOUND]
    cut, ties = select(beam.scratch, end - begin, width)
    marks[CUT], marks[FLOOR] = min(marks[CUT], cut), min(marks[FLOOR], cut)
    kept = begin
    for row in range(begin, end):
        bound = beam.rows[row, BOUND]
        if bound < cut or (bound == cut and ties > 0):
            ties -= bound == cut
            copy_row(beam, row, kept)
            _enter(beam, kept)
            kept += 1
    marks[END] = kept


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
