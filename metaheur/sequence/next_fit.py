"""Simulated annealing on a sequence of jobs alone, which next-fit cuts into periods.

Where a period holds few jobs and set-ups carry over, a batch spans several periods. It can go
elsewhere only if all jobs in between change their periods, which no move past delimiters does. Here
a job goes to the next period if it does not fit, and only the last period can be overloaded. To be
less early, a job may also *skip* to a later period than it needs. No job waits.

Moves, penalties and the filter on set-up time are those of `annealing`. There is no estimate: a
move is timed job by job, but only until a job ends as it did before.
"""

from typing import Any

import numpy as np

from metaheur.archive import Archive, insert_point
from metaheur.budget import EvaluationCounter, spend
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.rng import below, exponential
from metaheur.rules.arrays import RuleArrays
from metaheur.sequence.annealing import DRAWS, SequenceCooling, is_worth_trying, start_stage
from metaheur.sequence.evaluation import (
    Move,
    added_setup,
    append,
    is_valid,
    setup_between,
    write_trial,
)
from metaheur.sequence.items import ItemSequence
from metaheur.sequence.moves import Neighbourhood, moving_average, random_move
from metaheur.shop import NEVER

_SKIP_PERCENT = 3
"""The percentage of moves that make a job skip one period more or less."""

NextFitState = tuple[int, int, int, int]
"""What a job hands on to the next: the row of set-up times, its end, its period, and the number of
jobs in that period."""


@lean_kernel
def anneal_next_fit(
    rules: RuleArrays,
    sequence: ItemSequence,
    neighbourhood: Neighbourhood,
    run: SequenceCooling,
    found: Archive,
    counter: EvaluationCounter,
) -> None:
    """Anneal a sequence that has no delimiters, and archive in `found` the feasible orders met."""
    rng = neighbourhood.rng
    places = sequence.places
    last = places[len(places) - 1]
    mean_added = float(neighbourhood.mean_setup)
    for stage in range(run.stages):
        temperature = start_stage(sequence, run, stage)
        update_periods(rules, sequence, 1, len(places))
        _archive_order(sequence, found)
        for draw in range(run.rounds * DRAWS):
            if draw % DRAWS == 0 and not spend(counter, run.evaluations_a_round):
                return
            move = random_move(sequence, neighbourhood)
            if not is_valid(sequence, move):
                continue
            item = sequence.items[places[move[0]].item]
            skips = item.skips
            added = 0
            if below(rng, 100) < _SKIP_PERCENT:
                gap = places[move[0]].period - places[move[0] - 1].period
                item.skips = skips - 1 if skips and below(rng, 2) else gap + 1
                move = move[0], move[0], move[0], move[0] + 1
            else:
                added = added_setup(rules, sequence, move)
                if not is_worth_trying(added, mean_added, rng):
                    continue
            threshold = last.value + temperature * exponential(rng)
            if value_by_next_fit(rules, sequence, move, threshold) > threshold:
                item.skips = skips
                continue
            write_trial(sequence, move, move[0], move[3])
            for position in range(move[0], move[3]):
                places[position].item = sequence.trial[position]
            update_periods(rules, sequence, move[0], move[3])
            mean_added = moving_average(mean_added, added)
            _archive_order(sequence, found)


@inlined
def _state_at(place: Any) -> NextFitState:
    return place.setup_row, place.end, place.period, place.job_count


@inlined
def _fit(
    rules: RuleArrays, sequence: ItemSequence, item: Any, skips: int, state: NextFitState
) -> tuple[NextFitState, int, float]:
    """The state after `item`, if it skips at least so many periods; its time warp; its value."""
    row, end, index, count = state
    last_period = sequence.items[len(sequence.items) - 1].label
    least = index + skips
    period = rules.periods[index]
    setup = rules.setups[row, item.family] * item.is_job
    while item.is_job and index < last_period:
        fits = max(end + setup, item.release) + item.length <= period.limit
        if fits and count < sequence.capacity and index >= least:
            break
        index += 1
        period = rules.periods[index]
        row = period.setup_row if period.reset == index else row
        setup = rules.setups[row, item.family]
        end = period.origin
        count = 0
    end, time_warp, value = append(rules, item, setup, end)
    excess = item.length * (count >= sequence.capacity)
    return (item.setup_row, end, index, count + 1), time_warp + excess, value + item.weight * excess


@inlined
def value_by_next_fit(
    rules: RuleArrays, sequence: ItemSequence, move: Move, threshold: float
) -> float:
    """The value after `move`, or infinity once it is unlikely to stay within `threshold`.

    The items after the move are taken to gain nothing if they end later, and at most the value of
    the tardy ones if they end sooner.
    """
    first, second, third, stop = move
    places = sequence.places
    last = places[len(places) - 1]
    state = _state_at(places[first - 1])
    total: float = places[first - 1].value
    moved = places[stop - 1]
    most = threshold - (last.value - moved.value) + (last.tardy_value - moved.tardy_value)
    for low, high in ((third, stop), (second, third), (first, second), (stop, len(places))):
        for position in range(low, high):
            place = places[position]
            item = sequence.items[place.item]
            state, _, value = _fit(rules, sequence, item, item.skips, state)
            total += value
            if state == _state_at(place):
                total += places[high - 1].value - place.value
                state = _state_at(places[high - 1])
                break
            _, end, _, job_count = state
            if low == stop and job_count == 1:
                gain = (last.tardy_value - place.tardy_value) * (end < place.end)
                if total + last.value - place.value - gain > threshold:
                    return np.inf
            elif low < stop and total > most:
                return np.inf
    return total


@lean
def update_periods(rules: RuleArrays, sequence: ItemSequence, first: int, stop: int) -> None:
    """Work out the places anew, after the items at the positions `first` to `stop` have changed.

    A job that would fit no sooner anyway loses its `skips`.
    """
    places = sequence.places
    for position in range(first, len(places)):
        before = places[position - 1]
        place = places[position]
        item = sequence.items[place.item]
        state, time_warp, value = _fit(rules, sequence, item, 0, _state_at(before))
        _, _, period, _ = state
        if period >= before.period + item.skips:
            item.skips = 0
        else:
            state, time_warp, value = _fit(rules, sequence, item, item.skips, _state_at(before))
        place.setup = setup_between(rules, before, item)
        more_warp = before.time_warp + time_warp - place.time_warp
        more_value = before.value + value - place.value
        _, end, _, _ = state
        is_tardy = end > item.target or time_warp > 0
        more_tardy = before.tardy_value + value * is_tardy - place.tardy_value
        is_same = position >= stop and state == _state_at(place)
        for later in range(position, len(places) if is_same else position + 1):
            places[later].time_warp += more_warp
            places[later].value += more_value
            places[later].tardy_value += more_tardy
        if is_same:
            return
        sequence.positions[place.item] = position
        place.is_job = item.is_job
        place.family = item.family
        place.setup_row, place.end, place.period, place.job_count = state


@inlined
def _archive_order(sequence: ItemSequence, found: Archive) -> None:
    """Like `archive_order`, but each slot of `found` has a row of items and one of periods."""
    places = sequence.places
    last = places[len(places) - 1]
    end = last.end * sequence.ends_schedule
    slot = -1 if last.time_warp else insert_point(found, end, round(min(last.value, NEVER)))
    for position in range(len(places) if slot >= 0 else 0):
        found.schedules[slot, 0, position] = places[position].item
        found.schedules[slot, 1, position] = places[position].period
