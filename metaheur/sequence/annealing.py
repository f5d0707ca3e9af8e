"""Simulated annealing on a sequence.

Few moves that add much set-up time are ever accepted. So a move is seldom evaluated if it adds more
than the accepted ones have lately, much as by Subramanian and Farias (2017).

After each stage of the cooling, the penalty weight of each item rises if it has an excess, and
falls if it has none.
"""

import math
from typing import NamedTuple

from metaheur.archive import Archive
from metaheur.budget import EvaluationCounter, spend
from metaheur.lean import inlined, lean_kernel
from metaheur.rng import below, exponential
from metaheur.rules.arrays import RuleArrays
from metaheur.sequence.evaluation import (
    added_setup,
    archive_order,
    is_move,
    make_move,
    present_value,
    update_places,
    value_after,
)
from metaheur.sequence.items import ItemSequence
from metaheur.sequence.moves import Neighbourhood, random_move, running_mean

DRAWS = 200
"""The moves that are drawn between two looks at the budget."""

_TOLERANCE = 2.0
"""A move that adds s, where u is usual, is evaluated with probability exp(-s / (2 u + 1))."""
_UNFILTERED = 128
"""One move in so many is evaluated whatever it adds, so that `usual` can also rise."""

_FIRST_WEIGHT, _LEAST_WEIGHT = 5.0, 0.05
"""Penalty weights, over the typical cost of a tick."""
_WEIGHT_GROWTH, _WEIGHT_DECAY = 1.25, 0.9


class SequenceCooling(NamedTuple):
    """The parameters of one run.

    Attributes
    ----------
    hot, cold
        The first and the last temperature.
    stages, rounds
        The number of temperatures, and how often `DRAWS` moves are drawn at each.
    price
        The evaluations that a round counts as.
    slope
        The typical cost of moving a job by one tick, which scales the penalty weights.
    """

    hot: float
    cold: float
    stages: int
    rounds: int
    price: int
    slope: float


@lean_kernel
def anneal_sequence(
    rules: RuleArrays,
    sequence: ItemSequence,
    hood: Neighbourhood,
    run: SequenceCooling,
    found: Archive,
    counter: EvaluationCounter,
) -> None:
    """Anneal the sequence, and archive in `found` the orders met that have no excess."""
    rng = hood.rng
    usual = float(hood.mean_setup)
    for item in sequence.items:
        item.weight = _FIRST_WEIGHT * run.slope
    for stage in range(run.stages):
        temperature = run.hot * math.exp(math.log(run.cold / run.hot) * stage / run.stages)
        _adapt_weights(sequence, _LEAST_WEIGHT * run.slope)
        update_places(rules, sequence, 1, len(sequence.places))
        value = present_value(rules, sequence)
        archive_order(sequence, value, found)
        for draw in range(run.rounds * DRAWS):
            if draw % DRAWS == 0 and not spend(counter, run.price):
                return
            move = random_move(sequence, hood)
            if not is_move(sequence, move):
                continue
            added = added_setup(rules, sequence, move)
            if added > (_TOLERANCE * usual + 1) * exponential(rng) and below(rng, _UNFILTERED):
                continue
            allowed = value + temperature * exponential(rng)
            after = value_after(rules, sequence, move, allowed)
            if after <= allowed and make_move(rules, sequence, move):
                value = present_value(rules, sequence)
                usual = running_mean(usual, added)
                archive_order(sequence, value, found)


@inlined
def _adapt_weights(sequence: ItemSequence, least: float) -> None:
    places = sequence.places
    for position in range(1, len(places)):
        item = sequence.items[places[position].item]
        has_excess = places[position].excess > places[position - 1].excess
        item.weight = max(least, item.weight * (_WEIGHT_GROWTH if has_excess else _WEIGHT_DECAY))
