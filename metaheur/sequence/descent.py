"""Iterated local search on a sequence, as a large-step Markov chain (Martin, Otto and Felten 1991).

A descent makes improving moves until there is none. Its local optimum is accepted as in simulated
annealing at a fixed temperature. Then a random double bridge perturbs the accepted order, and
another descent follows. Where few jobs share a family, this finds optima that annealing misses.

A descent tries only moves that cut where the sequence has lately changed (the *don't-look bits* of
Bentley 1992). Of those it evaluates only the ones that add no more set-up time than improving moves
usually do (Subramanian and Farias 2017).
"""

from typing import NamedTuple

import numpy as np

from metaheur.archive import Archive
from metaheur.budget import EvaluationCounter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.rng import below, exponential
from metaheur.rules.arrays import RuleArrays
from metaheur.sequence.evaluation import (
    Move,
    added_setup,
    archive_order,
    is_valid,
    make_move,
    present_value,
    setup_between,
    update_places,
    value_after,
)
from metaheur.sequence.items import ItemSequence
from metaheur.sequence.moves import Neighbourhood, insertion, moving_average, swap, three_opt
from metaheur.shop import Indices

_TOLERANCE, _FIRST_ARC_TOLERANCE, _ONE_JOB_TOLERANCE = 0.8, 0.25, 1.6
"""The set-up time that a move, its first new arc, and a move of single jobs may add, as multiples
of what improving moves have added on average. Looser filters leave time for too few descents, and
tighter ones miss moves."""

_LONGEST_BRIDGE = 15
"""The most items in each of the two blocks that a double bridge exchanges."""

_CANDIDATES_AN_EVALUATION = 200
"""So many moves take about the time that the budget counts as one evaluation."""


class Descent(NamedTuple):
    """The parameters and the work arrays of one run.

    Attributes
    ----------
    temperature
        The mean amount by which an accepted local optimum may be worse than the one before.
    patience
        The run ends after so many descents in a row that find no better order than all before.
    accepted
        [position]: the item there in the accepted order.
    is_changed
        [item]: whether the moves that cut before it are still to be tried.
    candidates
        [row, 4]: the moves that have passed the filter.
    """

    temperature: float
    patience: int
    accepted: Indices
    is_changed: Indices
    candidates: Ints


def new_descent(sequence: ItemSequence, temperature: float, patience: int) -> Descent:
    """A run whose first descent tries all moves."""
    count = len(sequence.items)
    accepted, is_changed = np.ones((2, count), np.int32)
    candidates = np.empty((count * (count + 4), 4), np.int64)
    return Descent(temperature, patience, accepted, is_changed, candidates)


@lean_kernel
def iterate_descent(
    rules: RuleArrays,
    sequence: ItemSequence,
    neighbourhood: Neighbourhood,
    run: Descent,
    found: Archive,
    counter: EvaluationCounter,
) -> None:
    """Improve the sequence, and archive in `found` the feasible orders that it meets."""
    places = sequence.places
    mean_added = neighbourhood.mean_setup / 2
    accepted_value = least = np.inf
    failures = 0
    while failures < run.patience and spend(counter, 1):
        # Descend, going round the positions until a whole round has brought no move.
        value = present_value(rules, sequence)
        archive_order(sequence, value, found)
        cut = below(neighbourhood.rng, sequence.stop)
        quiet = 0
        while quiet < sequence.stop:
            cut = cut % sequence.stop + 1
            quiet += 1
            if not run.is_changed[places[cut].item]:
                continue
            run.is_changed[places[cut].item] = 0
            count = _filter_moves(rules, sequence, cut, mean_added + 1, run.candidates)
            if not spend(counter, 1 + count // _CANDIDATES_AN_EVALUATION):
                return
            move = _best_move(rules, sequence, run.candidates, count, value)
            added = added_setup(rules, sequence, move) if move[0] else 0
            if move[0] and _make_and_mark(rules, sequence, move, run):
                mean_added = moving_average(mean_added, added)
                value = present_value(rules, sequence)
                archive_order(sequence, value, found)
                quiet = 0

        failures = 0 if value < least else failures + 1
        least = min(least, value)
        if value <= accepted_value + run.temperature * exponential(neighbourhood.rng):
            accepted_value = value
            for position in range(len(places)):
                run.accepted[position] = places[position].item
        else:
            for position in range(len(places)):
                places[position].item = run.accepted[position]
            update_places(rules, sequence, 1, len(places))
        bridge = _double_bridge(sequence, neighbourhood.rng)
        if is_valid(sequence, bridge):
            _make_and_mark(rules, sequence, bridge, run)


@inlined
def _filter_moves(
    rules: RuleArrays, sequence: ItemSequence, one: int, mean_added: float, candidates: Ints
) -> int:
    """Write the moves that cut before position `one` and pass the filter. Returns their number."""
    places = sequence.places
    count = 0
    for two in range(1, sequence.stop + 1):
        for move in (
            swap(one, one + 1, two, two + 1),
            insertion(one, one + 1, two),
            insertion(one - 1, one, two),
            insertion(two, two + 1, one),
        ):
            tolerated = _ONE_JOB_TOLERANCE * mean_added
            if is_valid(sequence, move) and added_setup(rules, sequence, move) <= tolerated:
                count = _add_candidate(candidates, count, move)
        first_arc = setup_between(rules, places[one - 1], places[two]) - places[one].setup
        if two == one or first_arc > _FIRST_ARC_TOLERANCE * mean_added:
            continue
        three = two % sequence.stop + 1
        while three != one:
            added = first_arc + setup_between(rules, places[two - 1], places[three])
            added += setup_between(rules, places[three - 1], places[one])
            added -= places[two].setup + places[three].setup
            if added <= _TOLERANCE * mean_added and is_valid(sequence, three_opt(one, two, three)):
                count = _add_candidate(candidates, count, three_opt(one, two, three))
            three = three + 1 if three < sequence.stop else 1
    return count


@inlined
def _add_candidate(candidates: Ints, count: int, move: Move) -> int:
    for column in range(4):
        candidates[count, column] = move[column]
    return count + 1


@inlined
def _best_move(
    rules: RuleArrays, sequence: ItemSequence, candidates: Ints, count: int, value: float
) -> Move:
    """The candidate that lowers `value` most, by more than rounding could; or else four zeros.

    It may put too many jobs into a period. `make_move` then refuses it, and the cut is passed over.
    """
    margin = 0.5 + 1e-9 * abs(value)
    best = 0, 0, 0, 0
    for row in range(count):
        move = candidates[row, 0], candidates[row, 1], candidates[row, 2], candidates[row, 3]
        after = value_after(rules, sequence, move, value - margin)
        if after <= value - margin:
            value = after
            best = move
    return best


@inlined
def _double_bridge(sequence: ItemSequence, rng: Ints) -> Move:
    """A random move that exchanges two blocks. It is invalid if 100 draws find none."""
    move = 0, 0, 0, 0
    for _ in range(100):
        first = 1 + below(rng, sequence.stop - 1)
        second = first + 1 + below(rng, _LONGEST_BRIDGE)
        third = second + below(rng, sequence.stop - first)
        move = first, second, third, third + 1 + below(rng, _LONGEST_BRIDGE)
        if is_valid(sequence, move):
            break
    return move


@lean
def _make_and_mark(rules: RuleArrays, sequence: ItemSequence, move: Move, run: Descent) -> bool:
    for cut in move:
        run.is_changed[sequence.places[cut].item] = 1
    return make_move(rules, sequence, move)
