"""Orders the jobs of one long period under the shop rules, by simulated annealing.

A move takes a block of jobs elsewhere, exchanges two blocks, or reverses one: the neighbourhoods
that Subramanian, Battarra and Potts (2014) use for weighted tardiness with set-ups. It minimises

    cost + end_weight * end + weight * excess,

where the excess is the working time by which deadlines and the limit on the end are passed. The
penalty weight rises while there is an excess, and falls otherwise.

Few moves that add much set-up time are ever accepted. So half of all moves put jobs next to each
other that have short set-ups, and a move is seldom evaluated if it adds more set-up time than the
accepted ones have lately, much as by Subramanian and Farias (2017).

Without waiting, a move is evaluated from its first changed position. After the last one, the slopes
of the later jobs' costs estimate what their shift adds, and most moves are refused there.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from metaheur.archive import Archive, insert_point
from metaheur.budget import EvaluationCounter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean_kernel
from metaheur.rng import below, exponential
from metaheur.rules.arrays import RuleArrays, clock
from metaheur.rules.timing import MOST_VIOLATION, QUICK, time_period
from metaheur.shop import NEVER, Indices, Records, fields, job_cost

PREFIX = np.dtype(fields("end family cost lateness tardy early"), align=True)
"""The first jobs of the order: their end, the last one's family, their cost and their lateness.

`tardy` and `early` sum the weights of the tardy and the early jobs that follow without a break.
"""

BATCH = 100

# Shares of the moves, in percent.
_GUIDED, _EXCHANGE, _REVERSE, _FAR, _UNFILTERED = 50, 25, 5, 40, 1

_MOST_DRAWS, _TOLERANCE, _MEMORY = 12, 2.0, 64
_WEIGHT_GROWTH, _WEIGHT_DECAY, _PAUSE_SLOPE, _SHORT_TAIL = 1.25, 0.85, 3, 6


class SequencingRun(NamedTuple):
    """The parameters of one run.

    Attributes
    ----------
    movable
        Only so many of the first jobs of the order move.
    limit
        The working time by which the last job must end.
    temperatures
        The first and the last.
    weight
        The first penalty weight.
    end_weight
        The cost of each tick of the end.
    is_last
        Whether the end is the makespan, so that orders with different ends are worth keeping.
    stages, batches, evaluations
        The number of temperatures, the batches of moves at each, and what a batch counts as.
    """

    movable: int
    limit: int
    temperatures: tuple[float, float]
    weight: float
    end_weight: float
    is_last: bool
    stages: int = 1
    batches: int = 1
    evaluations: int = 1


class PeriodSequence(NamedTuple):
    """The order of one period, and the arrays with which it is annealed.

    Attributes
    ----------
    period
        One `PERIOD` record, whose origin and family are the end and the family of the job before.
    order, trial
        [position]: the job there; and a copy of that, in which moves are tried.
    positions, successors
        [job]: its position. [job, rank]: the movable jobs with the shortest set-ups after it.
    prefixes
        [number of jobs]: a `PREFIX` record. The first holds the period's origin and family.
    rng
        The state of the random number generator.
    """

    period: Records
    order: Indices
    trial: Indices
    positions: Indices
    successors: Indices
    prefixes: Records
    rng: Ints


@lean_kernel
def anneal_sequence(
    rules: RuleArrays,
    sequence: PeriodSequence,
    run: SequencingRun,
    found: Archive,
    counter: EvaluationCounter,
) -> None:
    """Anneal `sequence.order`. `found` gets the orders met that have no excess."""
    order, trial, rng = sequence.order, sequence.trial, sequence.rng
    (hot, cold), weight, usual_added = run.temperatures, run.weight, 0.0
    cost = end = excess = first = stop = added = 0
    for stage in range(run.stages if run.movable > 1 else 0):
        temperature = hot * math.exp(math.log(cold / hot) * stage / run.stages)
        weight = min(
            1e30, max(weight * (_WEIGHT_GROWTH if excess else _WEIGHT_DECAY), run.weight / 100)
        )
        for move in range(run.batches * BATCH):
            if move % BATCH == 0 and not spend(counter, run.evaluations):
                return
            allowed = np.inf
            if stage or move:
                tolerated = _TOLERANCE * usual_added + 1
                first, stop, added = _make_move(rules, sequence, run.movable, tolerated)
                if first == stop:
                    continue
                allowed = cost + run.end_weight * end + weight * excess
                allowed += temperature * exponential(rng)
            else:
                stop = len(order) + 1
            figures = _evaluate(rules, sequence, run, (first, stop), weight, allowed)
            accepted = figures[0] + run.end_weight * figures[1] + weight * figures[2] <= allowed
            for position in range(first, min(stop, len(order))):
                order[position] = trial[position] = (trial if accepted else order)[position]
            if accepted:
                cost, end, excess = figures
                usual_added += (added - usual_added) / _MEMORY if added > 0 else 0.0
                _update_prefixes(rules, sequence, first)
                slot = -1 if excess else insert_point(found, end * run.is_last, cost)
                for position in range(len(order) if slot >= 0 else 0):
                    found.schedules[slot, position].job = order[position]


@inlined
def _make_move(
    rules: RuleArrays, sequence: PeriodSequence, count: int, tolerated: float
) -> tuple[int, int, int]:
    """Write a random neighbour of the order to `trial`, moving only the first `count` jobs.

    Returns the first and the stop of the positions that differ, and the set-up time that is added.
    A move that adds s is passed over with probability about 1 - exp(-s / tolerated). All three are
    0 if that has happened too often.
    """
    order, rng, prefixes, setups = sequence.order, sequence.rng, sequence.prefixes, rules.setups
    for _ in range(_MOST_DRAWS):
        # The `head` jobs from `first` and the `tail` jobs before `stop` change places.
        first, stop, head, tail = _draw_blocks(sequence, count)
        if head == 0:
            continue
        before, last = prefixes[first].family, prefixes[stop].family
        head_first, head_last = prefixes[first + 1].family, prefixes[first + head].family
        tail_first, between = prefixes[stop - tail + 1].family, prefixes[stop - tail].family
        added = (
            setups[before, tail_first] - setups[before, head_first] - setups[between, tail_first]
        )
        if first + head + tail < stop:
            second = prefixes[first + head + 1].family
            added += setups[last, second] + setups[between, head_first] - setups[head_last, second]
        else:
            added += setups[last, head_first]
        if stop < len(order):
            after = prefixes[stop + 1].family
            added += setups[head_last, after] - setups[last, after]
        if added <= tolerated * exponential(rng) or below(rng, 100) < _UNFILTERED:
            reverses = first + head + tail < stop and below(rng, _EXCHANGE) < _REVERSE
            for position in range(first, stop):
                source = position + (
                    stop - tail - first if position < first + tail else head - tail
                )
                source = position + first + head - stop if position >= stop - head else source
                sequence.trial[position] = order[
                    first + stop - 1 - position if reverses else source
                ]
            return first, stop, added
    return 0, 0, 0


@inlined
def _draw_blocks(sequence: PeriodSequence, count: int) -> tuple[int, int, int, int]:
    """The first and the stop of some positions, and the sizes of a block at either end of them.

    The sizes are 0 if the draw has failed.
    """
    order, rng, ranks = sequence.order, sequence.rng, sequence.successors.shape[1]
    if ranks and below(rng, 100) < _GUIDED:
        # Three cuts in cyclic order, such that two of the three new neighbours suit each other.
        one = 1 + below(rng, count)
        two = sequence.positions[sequence.successors[order[one - 1], below(rng, ranks)]]
        three = sequence.positions[sequence.successors[order[max(two - 1, 0)], below(rng, ranks)]]
        first, stop = min(one, two, three), max(one, two, three)
        head = one + two + three - 2 * first - stop
        is_cyclic = (one < two) + (two < three) + (three < one) == 2
        return first, stop, head * is_cyclic, stop - first - head
    reach = count - 1 if below(rng, 100) < _FAR else min(count - 1, 2 << below(rng, 4))
    size, kind = 2 + below(rng, 1 + below(rng, reach) if reach > 16 else reach), below(rng, 100)
    first, block = below(rng, count - size + 1), 1 + below(rng, min(size - 1, 1 << below(rng, 5)))
    if kind < _EXCHANGE:
        return first, first + size, 1 + (block > 2), 1 + below(rng, 2) * (size > 3)
    head = block if kind & 1 else size - block
    return first, first + size, head, size - head


@inlined
def _evaluate(
    rules: RuleArrays,
    sequence: PeriodSequence,
    run: SequencingRun,
    changed: Any,
    weight: float,
    allowed: float,
) -> tuple[int, int, int]:
    """Cost, end and excess of `sequence.trial`; the cost is `NEVER` if it seems above `allowed`."""
    (first, stop), period, trial, prefixes = (
        changed,
        sequence.period[0],
        sequence.trial,
        sequence.prefixes,
    )
    if rules.step:
        for position in range(len(trial)):
            rules.slots[position].job = trial[position]
        cutoff, width = int(max(-1e18, min(allowed + 1, 1e18))), QUICK
        cost, end, lateness = time_period(rules, period, len(trial), run.limit, cutoff, width)
        return cost, end, lateness + max(0, end - run.limit)
    before, whole = prefixes[first], prefixes[len(trial)]
    end, family, cost, lateness = before.end, before.family, before.cost, before.lateness
    for position in range(first, len(trial)):
        job = rules.jobs[trial[position]]
        end = max(end + rules.setups[family, job.family], job.release) + job.length
        family, cost = job.family, cost + job_cost(job, clock(rules, period, end))
        lateness = min(lateness + max(0, end - job.deadline), MOST_VIOLATION)
        if position < stop:
            continue
        old = prefixes[position + 1]
        shift, rest, rest_lateness = (
            end - old.end,
            whole.cost - old.cost,
            whole.lateness - old.lateness,
        )
        if shift == 0:
            return cost + rest, whole.end, lateness + rest_lateness + max(0, whole.end - run.limit)
        if position == stop and len(trial) - position > _SHORT_TAIL:
            # Across pauses the clock runs faster than working time, which makes gains larger.
            factor = _PAUSE_SLOPE if period.last > period.first else 1
            slope = old.tardy - factor * old.early if shift > 0 else factor * old.tardy - old.early
            last = whole.end + min(shift, 0)
            excess = lateness + rest_lateness * (shift > 0) + max(0, last - run.limit)
            if cost + rest + shift * slope + run.end_weight * last + weight * excess > allowed:
                return NEVER, end, MOST_VIOLATION
    return cost, end, lateness + max(0, end - run.limit)


@inlined
def _update_prefixes(rules: RuleArrays, sequence: PeriodSequence, first: int) -> None:
    """Work out the prefixes anew after the order has changed from position `first` on."""
    period, order, prefixes = sequence.period[0], sequence.order, sequence.prefixes
    for position in range(first, len(order)):
        job, before, after = rules.jobs[order[position]], prefixes[position], prefixes[position + 1]
        sequence.positions[order[position]] = position
        ready = before.end + rules.setups[before.family, job.family]
        after.end, after.family = max(ready, job.release) + job.length, job.family
        after.cost = before.cost + job_cost(job, clock(rules, period, after.end))
        after.lateness = min(before.lateness + max(0, after.end - job.deadline), MOST_VIOLATION)
    for position in range(-1 if rules.step else len(order) - 1, -1, -1):
        job, before, after = rules.jobs[order[position]], prefixes[position], prefixes[position + 1]
        follows, tardy = after.end - job.length > job.release, after.end > job.target
        before.tardy = follows * (after.tardy + job.beta * tardy)
        before.early = follows * (after.early + job.alpha * (not tardy))
