"""Simulated annealing on a sequence.

Few moves that add much set-up time are ever accepted. So a move is seldom evaluated if it adds more
than the accepted ones have lately, much as by Subramanian and Farias (2017).

After each stage of the cooling, the penalty weight of each item rises if it misses its deadline,
and falls if it does not.
"""

import math
from typing import NamedTuple

from metaheur.archive import Archive
from metaheur.budget import EvaluationCounter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean_kernel
from metaheur.rng import below, exponential
from metaheur.rules.arrays import RuleArrays
from metaheur.sequence.evaluation import (
    added_setup,
    archive_order,
    is_valid,
    make_move,
    present_value,
    update_places,
    value_after,
)
from metaheur.sequence.items import ItemSequence
from metaheur.sequence.moves import Neighbourhood, moving_average, random_move

DRAWS = 200
"""The moves that are drawn between two looks at the budget."""

_TOLERANCE = 2.0
"""A move that adds the set-up time s is evaluated with probability exp(-s / (2 m + 1)), where m is
the moving average of what accepted moves have added."""
_UNFILTERED = 128
"""One move in so many is evaluated whatever it adds, so that this average can also rise."""

_FIRST_WEIGHT, _LEAST_WEIGHT = 5.0, 0.05
"""Penalty weights, as multiples of the typical cost of a tick. A run starts nearly feasible."""
_WEIGHT_GROWTH, _WEIGHT_DECAY = 1.25, 0.9
"""With these factors a weight is steady if its item misses its deadline in one stage of three."""


class SequenceCooling(NamedTuple):
    """The parameters of one run.

    Attributes
    ----------
    hot, cold
        The first and the last temperature.
    stages, rounds
        The number of temperatures, and how often `DRAWS` moves are drawn at each.
    evaluations_a_round
        The evaluations that a round counts as.
    slope
        The typical cost of moving a job by one tick, which scales the penalty weights.
    """

    hot: float
    cold: float
    stages: int
    rounds: int
    evaluations_a_round: int
    slope: float


@lean_kernel
def anneal_sequence(
    rules: RuleArrays,
    sequence: ItemSequence,
    neighbourhood: Neighbourhood,
    run: SequenceCooling,
    found: Archive,
    counter: EvaluationCounter,
) -> None:
    """Anneal the sequence, and archive in `found` the feasible orders that it meets."""
    rng = neighbourhood.rng
    mean_added = float(neighbourhood.mean_setup)
    for stage in range(run.stages):
        temperature = start_stage(sequence, run, stage)
        update_places(rules, sequence, 1, len(sequence.places))
        value = present_value(rules, sequence)
        archive_order(sequence, value, found)
        for draw in range(run.rounds * DRAWS):
            if draw % DRAWS == 0 and not spend(counter, run.evaluations_a_round):
                return
            move = random_move(sequence, neighbourhood)
            if not is_valid(sequence, move):
                continue
            added = added_setup(rules, sequence, move)
            if not is_worth_trying(added, mean_added, rng):
                continue
            threshold = value + temperature * exponential(rng)
            after = value_after(rules, sequence, move, threshold)
            if after <= threshold and make_move(rules, sequence, move):
                value = present_value(rules, sequence)
                mean_added = moving_average(mean_added, added)
                archive_order(sequence, value, found)


@inlined
def is_worth_trying(added: int, mean_added: float, rng: Ints) -> bool:
    """Whether to evaluate a move that adds so much set-up time."""
    tolerated = (_TOLERANCE * mean_added + 1) * exponential(rng)
    return added <= tolerated or below(rng, _UNFILTERED) == 0


@inlined
def start_stage(sequence: ItemSequence, run: SequenceCooling, stage: int) -> float:
    """Set the penalty weights for a stage, and return its temperature."""
    places = sequence.places
    for position in range(1, len(places)):
        item = sequence.items[places[position].item]
        is_late = places[position].time_warp > places[position - 1].time_warp
        weight = item.weight if stage else _FIRST_WEIGHT * run.slope
        weight *= _WEIGHT_GROWTH if is_late else _WEIGHT_DECAY
        item.weight = max(_LEAST_WEIGHT * run.slope, weight)
    return run.hot * math.exp(math.log(run.cold / run.hot) * stage / run.stages)
