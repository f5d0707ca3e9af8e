"""The closing programme: a dynamic programme that combines columns into schedules.

With `G(s, S)` the least cost of covering the set of jobs `S` with one column for each period before
`s`,

    G(s + 1, S) = min over the columns q of period s within S of  G(s, S - q) + cost_q.

A schedule's objective is the Lagrangian bound plus its columns' reduced costs. So a state is pruned
once the reduced costs so far, plus a bound on those to come, reach the gap. This is route
enumeration as in Baldacci, Christofides and Mingozzi (2008), with the MIP replaced by a programme.

Invariant: for each makespan, the cheapest schedule whose reduced costs add up to less than both the
gap and the beam's `DROPPED` is found.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload
from numpy.typing import NDArray

from jitpm_milp.exact.pattern import beam as states
from jitpm_milp.exact.pattern.beam import CUTOFF, KEY, LOAD, REDUCED, VALUE, Beam, bit, holds
from jitpm_milp.problem.assumptions import SEPARATE_PERIODS, assumes
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel


class Layers(NamedTuple):
    """The columns, by layer and within a layer by reduced cost. A layer is a period in use.

    Attributes
    ----------
    starts
        [layer]: its first column. The last entry is the number of columns.
    jobs, costs
        As in `Columns`.
    weights
        [column]: the sum of a whole weight for each of its jobs.
    endings
        [column]: its load if that decides the makespan, and else 0.
    keys, twins_before
        [job]: its hash, and the identical job of the rank before it or else -1.
    """

    starts: Ints
    jobs: NDArray[np.int32]
    costs: Ints
    reduced_costs: Ints
    weights: Ints
    endings: Ints
    keys: Ints
    twins_before: Ints


class LookAhead(NamedTuple):
    """Lower bounds on the reduced costs of the layers from `s` on.

    Attributes
    ----------
    by_weight
        [s, w]: if their jobs weigh `w` in all.
    by_job
        [s, j]: if job `j` is among them.
    urgency
        [s]: the jobs in falling order of `by_job[s]`.
    """

    by_weight: Ints
    by_job: Ints
    urgency: Ints


class LayerIndex(NamedTuple):
    """Bit sets over the columns of the layer at hand.

    Attributes
    ----------
    holders, present
        [job]: the columns that hold it, and whether there are any.
    compatible, postponable
        For the state at hand: the columns that can follow it, and the jobs that can run later.
    """

    holders: Ints
    present: Ints
    compatible: Ints
    postponable: Ints


class Programme(NamedTuple):
    """All that `combine` reads and writes."""

    layers: Layers
    ahead: LookAhead
    lookup: LayerIndex
    beam: Beam


def _lowest_bit(word: int) -> int:
    return (int(word) & -int(word)).bit_length() - 1


overload(_lowest_bit)(lambda word: lambda word: trailing_zeros(word))


@lean_kernel
def look_ahead(layers: Layers, gap: int, by_weight: Ints, by_job: Ints, seen: Ints) -> None:
    """Fill the tables of a `LookAhead`, which hold `INFINITY`. `seen` holds -1 for each weight."""
    by_weight[len(by_weight) - 1, 0] = 0
    for layer in range(len(layers.starts) - 2, -1, -1):
        for job in range(by_job.shape[1]):
            by_job[layer, job] = by_job[layer + 1, job]
        here, later = by_weight[layer], by_weight[layer + 1]
        low, high = len(later), 0
        for total in range(len(later)):
            if later[total] < gap:
                low, high = min(low, total), total + 1
        for column in range(layers.starts[layer], layers.starts[layer + 1]):
            reduced, weight = layers.reduced_costs[column], layers.weights[column]
            for position in range(layers.jobs.shape[1]):
                job = layers.jobs[column, position]
                by_job[layer, job] = min(by_job[layer, job], reduced)
            if seen[weight] != layer:
                seen[weight] = layer
                for total in range(low, min(high, len(later) - weight)):
                    value = min(later[total], gap) + reduced
                    here[total + weight] = min(here[total + weight], value)


@lean_kernel
def combine(dp: Programme, gap: int, width: int, flag: Ints) -> None:
    """Leave in the beam's newest layer the cheapest schedule within `gap` for each ending.

    Here a state's `LOAD` is the weight of the jobs that are not in it yet.
    """
    beam, count = dp.beam, len(dp.layers.starts) - 1
    states.reset(beam)
    beam.states[0, LOAD] = dp.ahead.by_weight.shape[1] - 1
    for layer in range(count):
        begin, end = beam.counters[states.BEGIN], beam.counters[states.END]
        states.open_layer(beam, width, count - layer, gap)
        if begin == end:
            return
        _index_layer(dp.layers, layer, dp.lookup)
        for state in range(begin, end):
            if raised(flag):
                return
            words, postponable = _find_compatible(dp, layer, state)
            for word in range(words):
                bits = dp.lookup.compatible[word]
                while bits:
                    place = _lowest_bit(bits)
                    bits ^= bit(place)
                    _append(dp, layer, state, 64 * word + place, postponable)
        states.trim(beam)


@lean
def _index_layer(layers: Layers, layer: int, index: LayerIndex) -> None:
    first, count = layers.starts[layer], layers.starts[layer + 1] - layers.starts[layer]
    for job in range(len(index.present)):
        index.present[job] = 0
    for column in range(count):
        for position in range(layers.jobs.shape[1]):
            job = layers.jobs[first + column, position]
            if not index.present[job]:
                index.present[job] = 1
                for word in range((count + 63) // 64):
                    index.holders[job, word] = 0
            index.holders[job, column >> 6] |= bit(column)


@assumes(SEPARATE_PERIODS)
@inlined
def must_run_now(least_later: int, slack: int) -> bool:
    """Pruning rule: a job runs now if each later column that holds it would use up the slack."""
    return least_later >= slack


@lean
def _find_compatible(dp: Programme, layer: int, state: int) -> tuple[int, int]:
    """Fill `compatible` and `postponable` for `state`, and return how many entries each has."""
    layers, ahead, index, beam = dp
    slack = beam.counters[CUTOFF] - beam.states[state, REDUCED]
    low, high = layers.starts[layer], layers.starts[layer + 1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if layers.reduced_costs[middle] < slack else (low, middle)
    count, postponable, compatible = low - layers.starts[layer], 0, index.compatible
    words = (count + 63) // 64
    for word in range(words):
        compatible[word] = -1 if word < count // 64 else ~-bit(count)
    for rank in range(ahead.urgency.shape[1]):
        job = ahead.urgency[layer + 1, rank]
        if holds(beam, state, job):
            flip = -1
        elif must_run_now(ahead.by_job[layer + 1, job], slack):
            flip = 0
            if not index.present[job]:
                return 0, 0
        else:
            index.postponable[postponable] = job
            postponable += 1
            continue
        if index.present[job]:
            holders = index.holders[job]
            for word in range(words):
                compatible[word] &= holders[word] ^ flip
    return words, postponable


@assumes(SEPARATE_PERIODS)
@inlined
def bound_by_weight(ahead: LookAhead, layer: int, weight: int) -> int:
    """Pruning rule: the later columns must weigh exactly what the remaining jobs do."""
    return ahead.by_weight[layer, weight]  # type: ignore[no-any-return]


@inlined
def _append(dp: Programme, layer: int, state: int, place: int, postponable: int) -> None:
    """Extend `state` by the column at `place` in its layer, unless the result is pruned."""
    layers, ahead, index, beam = dp
    column = layers.starts[layer] + place
    reduced = beam.states[state, REDUCED] + layers.reduced_costs[column]
    weight = beam.states[state, LOAD] - layers.weights[column]
    rest = bound_by_weight(ahead, layer + 1, weight)
    if rest >= beam.counters[CUTOFF] - reduced:
        return
    for rank in range(postponable):
        job = index.postponable[rank]
        if not (index.present[job] and index.holders[job, place >> 6] & bit(place)):
            rest = max(rest, ahead.by_job[layer + 1, job])
            break
    if rest >= beam.counters[CUTOFF] - reduced:
        return
    cost = beam.states[state, VALUE] + layers.costs[column]
    new = states.new_state(beam, state, column, cost, reduced + rest, weight)
    beam.states[new, REDUCED] = reduced
    for position in range(layers.jobs.shape[1]):
        job = layers.jobs[column, position]
        if job == len(layers.keys):
            break
        # Identical jobs run in order of rank, from period to period as within one.
        if layers.twins_before[job] >= 0 and not holds(beam, new, layers.twins_before[job]):
            return
        states.add_job(beam, new, job, layers.keys[job])
    beam.states[new, KEY] ^= layers.endings[column]
    states.insert(beam)
