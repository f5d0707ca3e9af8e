"""Puts columns together into schedules: a dynamic programme over the set of jobs done.

A schedule costs the Lagrangian bound plus the excess of each of its columns over the best of its
period. So only schedules whose excesses add up to less than an allowance are of interest.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.beam import (
    BEGIN,
    CUT,
    END,
    EXCESS,
    KEY,
    LOAD,
    VALUE,
    Beam,
    add_job,
    bit,
    draft,
    holds,
    offer,
    open_layer,
    plant_root,
    trim,
)
from jitpm_milp.exact.pattern.jobs import Jobs
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel


class Pool(NamedTuple):
    """Columns by layer, and within a layer by excess. Layer `s` begins at `starts[s]`.

    `jobs` is padded with the number of jobs. A column's `weight` is a sum over its jobs, and
    `endings` tells apart the columns of the last layer that give different makespans.
    """

    starts: Ints
    jobs: NDArray[np.int32]
    costs: Ints
    excesses: Ints
    weights: Ints
    endings: Ints


class Outlook(NamedTuple):
    """What the layers from `s` on add at least.

    `by_weight[s, w]` if their jobs weigh `w` in all; `by_job[s, j]` if job `j` is among them.
    `urgency[s]` lists the jobs by falling `by_job[s]`.
    """

    by_weight: Ints
    by_job: Ints
    urgency: Ints


class Index(NamedTuple):
    """For the layer at hand, a bit for each column: those that hold a job, and those that fit."""

    holders: Ints
    present: Ints
    fitting: Ints
    waiting: Ints


def _lowest_bit(word: int) -> int:
    return (int(word) & -int(word)).bit_length() - 1


overload(_lowest_bit)(lambda word: lambda word: trailing_zeros(word))


@lean_kernel
def look_ahead(pool: Pool, allowance: int, by_weight: Ints, by_job: Ints, seen: Ints) -> None:
    """Fill the tables of an `Outlook`, which hold `NEVER` at first."""
    by_weight[len(by_weight) - 1, 0] = 0
    for layer in range(len(pool.starts) - 2, -1, -1):
        for job in range(by_job.shape[1]):
            by_job[layer, job] = by_job[layer + 1, job]
        here, later = by_weight[layer], by_weight[layer + 1]
        low, high = len(later), 0
        for total in range(len(later)):
            if later[total] < allowance:
                low, high = min(low, total), total + 1
        for column in range(pool.starts[layer], pool.starts[layer + 1]):
            excess, weight = pool.excesses[column], pool.weights[column]
            for position in range(pool.jobs.shape[1]):
                job = pool.jobs[column, position]
                by_job[layer, job] = min(by_job[layer, job], excess)
            if seen[weight] != layer:
                seen[weight] = layer
                for total in range(low, min(high, len(later) - weight)):
                    value = min(later[total], allowance) + excess
                    here[total + weight] = min(here[total + weight], value)


@lean_kernel
def combine(
    jobs: Jobs,
    elders: Ints,
    pool: Pool,
    outlook: Outlook,
    allowance: int,
    width: int,
    index: Index,
    beam: Beam,
    flag: Ints,
) -> None:
    """Leave in the beam's newest layer the cheapest schedule under `allowance` for each ending."""
    layers = len(pool.starts) - 1
    plant_root(beam)
    beam.rows[0, LOAD] = outlook.by_weight.shape[1] - 1
    for layer in range(layers):
        begin, end = beam.marks[BEGIN], beam.marks[END]
        open_layer(beam, width, layers - layer, allowance)
        if begin == end:
            return
        _index_layer(pool, layer, index)
        for state in range(begin, end):
            if raised(flag):
                return
            words, waiting = _sift(pool, outlook, layer, index, beam, state)
            for word in range(words):
                bits = index.fitting[word]
                while bits:
                    place = _lowest_bit(bits)
                    bits ^= bit(place)
                    column = pool.starts[layer] + 64 * word + place
                    _append(jobs, elders, pool, outlook, layer, index, beam, state, column, waiting)
        trim(beam)


@lean
def _index_layer(pool: Pool, layer: int, index: Index) -> None:
    first, count = pool.starts[layer], pool.starts[layer + 1] - pool.starts[layer]
    for job in range(len(index.present)):
        index.present[job] = 0
    for column in range(count):
        for position in range(pool.jobs.shape[1]):
            job = pool.jobs[first + column, position]
            if not index.present[job]:
                index.present[job] = 1
                for word in range((count + 63) // 64):
                    index.holders[job, word] = 0
            index.holders[job, column >> 6] |= bit(column)


@inlined
def is_due(later: int, slack: int) -> bool:
    """Pruning rule: a job must run now if each later column that holds it is too dear."""
    return later >= slack


@lean
def _sift(
    pool: Pool, outlook: Outlook, layer: int, index: Index, beam: Beam, state: int
) -> tuple[int, int]:
    """Mark the columns that can follow `state`, and list the jobs that can wait.

    Returns how many words and how many jobs that takes.
    """
    slack = beam.marks[CUT] - beam.rows[state, EXCESS]
    low, high = pool.starts[layer], pool.starts[layer + 1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if pool.excesses[middle] < slack else (low, middle)
    count, waiting, fitting = low - pool.starts[layer], 0, index.fitting
    words = (count + 63) // 64
    for word in range(words):
        fitting[word] = -1 if word < count // 64 else ~-bit(count)
    for rank in range(outlook.urgency.shape[1]):
        job = outlook.urgency[layer + 1, rank]
        if holds(beam, state, job):
            flip = -1
        elif is_due(outlook.by_job[layer + 1, job], slack):
            flip = 0
            if not index.present[job]:
                return 0, 0
        else:
            index.waiting[waiting] = job
            waiting += 1
            continue
        if index.present[job]:
            holders = index.holders[job]
            for word in range(words):
                fitting[word] &= holders[word] ^ flip
    return words, waiting


@inlined
def still_to_pay(outlook: Outlook, layer: int, weight: int) -> int:
    """Pruning rule: the later columns must weigh exactly what the remaining jobs do."""
    return outlook.by_weight[layer, weight]  # type: ignore[no-any-return]


@inlined
def _append(
    jobs: Jobs,
    elders: Ints,
    pool: Pool,
    outlook: Outlook,
    layer: int,
    index: Index,
    beam: Beam,
    state: int,
    column: int,
    waiting: int,
) -> None:
    excess = beam.rows[state, EXCESS] + pool.excesses[column]
    weight = beam.rows[state, LOAD] - pool.weights[column]
    rest = still_to_pay(outlook, layer + 1, weight)
    if rest >= beam.marks[CUT] - excess:
        return
    for rank in range(waiting):
        job = index.waiting[rank]
        if not (index.present[job] and _holds_job(pool, index, layer, column, job)):
            rest = max(rest, outlook.by_job[layer + 1, job])
            break
    if rest >= beam.marks[CUT] - excess:
        return
    cost = beam.rows[state, VALUE] + pool.costs[column]
    row = draft(beam, state, column, cost, excess + rest, weight)
    beam.rows[row, EXCESS] = excess
    for position in range(pool.jobs.shape[1]):
        job = pool.jobs[column, position]
        if job == len(elders):
            break
        # Identical jobs run in order of rank, from period to period as within one.
        if elders[job] >= 0 and not holds(beam, row, elders[job]):
            return
        add_job(beam, row, job, jobs.keys[job])
    beam.rows[row, KEY] ^= pool.endings[column]
    offer(beam)


@inlined
def _holds_job(pool: Pool, index: Index, layer: int, column: int, job: int) -> bool:
    place = column - pool.starts[layer]
    return bool(index.holders[job, place >> 6] & bit(place))
