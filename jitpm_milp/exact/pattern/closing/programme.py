"""The closing programme: a dynamic programme that combines columns into schedules.

With `G(s, S)` the least cost of covering the set of jobs `S` with one column for each of the
`s` slots that it takes first,

    G(s + 1, S) = min over the columns q of the next slot within S of G(s, S - q) + cost_q.

A schedule's objective is at least the Lagrangian bound plus its columns' reduced costs. So a state
is pruned once the reduced costs so far, plus a bound on those to come, reach the gap. This is route
enumeration as in Baldacci, Christofides and Mingozzi (2008), with the MIP replaced by a programme.

Where set-ups carry over, a state also has, for each machine, the *link* that its last column there
leaves. Only columns that take over that link can follow on that machine.

Invariant: for each makespan, the cheapest schedule is found if its objective exceeds the bound by
less than both the gap and its group's `LEAST_DROPPED`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload
from numpy.typing import NDArray

from jitpm_milp.exact.pattern import beam as states
from jitpm_milp.exact.pattern.beam import (
    BEGIN,
    CUTOFF,
    DROPPED,
    END,
    KEY,
    LOAD,
    MOVE,
    PARENT,
    REDUCED,
    VALUE,
    Beam,
    bit,
    holds,
)
from jitpm_milp.exact.pattern.closing.look_ahead import LookAhead
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import INFINITY
from jitpm_milp.exact.pattern.pricing.links import FAMILY_HASH
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel

# The fields of a group: the rows of its newest states, the least bound of a state that it dropped,
# and the loads of the last slot that belong to it.
FIRST_STATE, END_STATE, LEAST_DROPPED, LEAST_ENDING, MOST_ENDING = range(5)
ANY_ENDING = (0, INFINITY)
"""The range of loads of a group that takes every makespan."""
_MACHINE_HASH = 40_503
"""Gives the links of each machine other buckets of the hash table."""


class Layer(NamedTuple):
    """The columns of one slot, by reduced cost.

    Attributes
    ----------
    jobs, costs
        As in `Columns`.
    weights
        [column]: the sum of a whole weight for each of its jobs.
    endings
        [column]: its load if that decides the makespan, and else 0.
    links
        [column, 0 or 1]: its link to its machine's layer before and to the next, or 0 where they
        are not linked; neither unless set-ups carry over.
    machine
        The number of the slot's machine. The last words of a state hold the links, last first.
    """

    jobs: NDArray[np.int32]
    costs: Ints
    reduced_costs: Ints
    weights: Ints
    endings: Ints
    links: Ints
    machine: int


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

    @classmethod
    def of(cls, jobs: int, columns: int) -> "LayerIndex":
        """Room for a layer of so many `columns`."""
        words = columns // 64 + 1
        return cls(*(np.empty(s, np.int64) for s in ((jobs + 1, words), jobs + 1, words, jobs)))


class Programme(NamedTuple):
    """All that `add_layer` reads and writes.

    Attributes
    ----------
    ahead
        The bounds for the layers after this one.
    after_twins
        As `ahead.by_job`, for the layers after this one and those of its slot's twins.
    groups
        [group, field]: the states come in groups by makespan, each with a width of its own.
    keys, twins
        [job]: its hash, and the identical job that must be placed before it or else -1.
    backward
        1 if the programme goes from the last slot to the first, and else 0.
    """

    layer: Layer
    ahead: LookAhead
    after_twins: Ints
    lookup: LayerIndex
    beam: Beam
    groups: Ints
    keys: Ints
    twins: Ints
    backward: int


def _lowest_bit(word: int) -> int:
    return (int(word) & -int(word)).bit_length() - 1


overload(_lowest_bit)(lambda word: lambda word: trailing_zeros(word))


def start(beam: Beam, weight: int, loads: Sequence[tuple[int, int]]) -> Ints:
    """Begin with the empty set, and return the `groups` for these ranges of ending `loads`.

    A state's `LOAD` is the weight of the jobs that are not in it yet.
    """
    states.reset(beam)
    beam.states[0, LOAD] = weight
    return np.array([(0, 1, INFINITY, *each) for each in loads], np.int64)


def newest(groups: Ints) -> slice:
    """The rows of the beam that hold the newest states of all `groups`."""
    return slice(groups[0, FIRST_STATE], groups[-1, END_STATE])


def trace_back(beam: Beam, layers: list[Columns], ends: Ints) -> list[Columns]:
    """For each of `layers`, the column that each of the states `ends` took there."""
    taken = []
    for columns in reversed(layers):
        taken.append(columns.take(beam.states[ends, MOVE]))
        ends = beam.states[ends, PARENT]
    return taken[::-1]


@lean_kernel
def add_layer(dp: Programme, gap: int, width: int, layers_left: int, flag: Ints) -> None:
    """Extend each group's newest states by the layer's columns, within `gap`."""
    beam, counters = dp.beam, dp.beam.counters
    _index_layer(dp.layer, dp.lookup)
    for number in range(len(dp.groups)):
        group = dp.groups[number]
        states.open_layer(beam, width, layers_left * len(dp.groups), gap)
        counters[DROPPED] = group[LEAST_DROPPED]
        for state in range(group[FIRST_STATE], group[END_STATE]):
            if raised(flag):
                return
            words, postponable = _find_compatible(dp, state)
            for word in range(words):
                bits = dp.lookup.compatible[word]
                while bits:
                    place = _lowest_bit(bits)
                    bits ^= bit(place)
                    ending = dp.layer.endings[64 * word + place]
                    if ending == 0 or group[LEAST_ENDING] <= ending <= group[MOST_ENDING]:
                        _append(dp, state, 64 * word + place, postponable)
        states.trim(beam)
        group[FIRST_STATE], group[END_STATE] = counters[BEGIN], counters[END]
        group[LEAST_DROPPED] = counters[DROPPED]


@lean
def _index_layer(layer: Layer, index: LayerIndex) -> None:
    count = len(layer.costs)
    for job in range(len(index.present)):
        index.present[job] = 0
    for column in range(count):
        for position in range(layer.jobs.shape[1]):
            job = layer.jobs[column, position]
            if not index.present[job]:
                index.present[job] = 1
                for word in range((count + 63) // 64):
                    index.holders[job, word] = 0
            index.holders[job, column >> 6] |= bit(column)


@inlined
def must_run_now(least_later: int, slack: int) -> bool:
    """Pruning rule: a job runs now if each later column that holds it would use up the slack."""
    return least_later >= slack


@inlined
def may_lead_twins(dp: Programme, state: int, job: int, slack: int) -> bool:
    """Pruning rule: one job that must run in this slot or in a twin of it is taken to run in this.

    Of identical jobs, that must be the next in order.
    """
    is_next = dp.twins[job] < 0 or holds(dp.beam, state, dp.twins[job])
    return bool(must_run_now(dp.after_twins[job], slack) and is_next)


@lean
def _find_compatible(dp: Programme, state: int) -> tuple[int, int]:
    """Fill `compatible` and `postponable` for `state`, and return how many entries each has."""
    layer, ahead, index, beam = dp.layer, dp.ahead, dp.lookup, dp.beam
    slack = beam.counters[CUTOFF] - beam.states[state, REDUCED]
    low, high = 0, len(layer.costs)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if layer.reduced_costs[middle] < slack else (low, middle)
    count, postponable, compatible = low, 0, index.compatible
    words = (count + 63) // 64
    for word in range(words):
        compatible[word] = -1 if word < count // 64 else ~-bit(count)
    has_leader = False
    for rank in range(len(ahead.urgency)):
        job = ahead.urgency[rank]
        if holds(beam, state, job):
            flip = -1
        elif must_run_now(ahead.by_job[job], slack) or (
            not has_leader and may_lead_twins(dp, state, job, slack)
        ):
            flip = 0
            has_leader = True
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


@inlined
def bound_by_weight(ahead: LookAhead, weight: int) -> int:
    """Pruning rule: the later columns must weigh exactly what the remaining jobs do."""
    return ahead.by_weight[weight]  # type: ignore[no-any-return]


@inlined
def link_word(beam: Beam, machine: int) -> int:
    """Pruning rule: a state dominates only those that leave the same link on every machine.

    So each machine has a word of the state, which this locates.
    """
    return int(beam.states.shape[1] - 1 - machine)


@inlined
def _append(dp: Programme, state: int, column: int, postponable: int) -> None:
    """Extend `state` by `column`, unless the result is pruned."""
    layer, ahead, index, beam = dp.layer, dp.ahead, dp.lookup, dp.beam
    key = layer.endings[column]
    word = link_word(beam, layer.machine)
    if layer.links.shape[1]:
        link = beam.states[state, word]
        if link != layer.links[column, 0]:
            return
        spread = FAMILY_HASH + 2 * layer.machine * _MACHINE_HASH
        key ^= (link * spread) ^ (layer.links[column, 1] * spread)
    reduced = beam.states[state, REDUCED] + layer.reduced_costs[column]
    weight = beam.states[state, LOAD] - layer.weights[column]
    rest = bound_by_weight(ahead, weight)
    if rest >= beam.counters[CUTOFF] - reduced:
        return
    for rank in range(postponable):
        job = index.postponable[rank]
        if not (index.present[job] and index.holders[job, column >> 6] & bit(column)):
            rest = max(rest, ahead.by_job[job])
            break
    if rest >= beam.counters[CUTOFF] - reduced:
        return
    cost = beam.states[state, VALUE] + layer.costs[column]
    new = states.new_state(beam, state, column, cost, reduced + rest, weight)
    beam.states[new, REDUCED] = reduced
    for step in range(layer.jobs.shape[1]):
        job = layer.jobs[column, layer.jobs.shape[1] - 1 - step if dp.backward else step]
        if job == len(dp.keys):
            continue
        # Identical jobs run in order of rank, from slot to slot as within one.
        if dp.twins[job] >= 0 and not holds(beam, new, dp.twins[job]):
            return
        states.add_job(beam, new, job, dp.keys[job])
    beam.states[new, KEY] ^= key
    if layer.links.shape[1]:
        beam.states[new, word] = layer.links[column, 1]
    states.insert(beam)
