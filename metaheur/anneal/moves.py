"""The annealer's moves: reorder a bin, swap two bins, or exchange up to two jobs each way.

A move that adds d to cost plus penalty is accepted with probability exp(-d / T) at the temperature
T (Kirkpatrick, Gelatt and Vecchi 1983). The largest d that would be accepted is drawn first, so
that a move whose estimate is far above it can be dropped before it is evaluated.
"""

from typing import Any

import numpy as np

from metaheur.anneal import rule_moves
from metaheur.anneal.bins import NONE, LinkedSchedule, penalty, store
from metaheur.anneal.exchange import (
    MoveWorkspace,
    best_exchange,
    estimated_change,
    list_candidates,
    pick_job,
)
from metaheur.anneal.insertion import reorder
from metaheur.jit import Ints
from metaheur.lean import inlined, unless_rules
from metaheur.rng import below, exponential

# Shares, in percent: of the target bins, and of the kinds of move.
_ANYWHERE, _NEAR_DUE_DATE = 25, 30
_REORDER, _SWAP_BINS, _SEND_TWO = 3, 3, 40

_DISTANCE_BITS = 5
_NOISE, _NOISE_BY_TEMPERATURE, _ESTIMATE_ERROR = 0.3, 0.25, 2.5


@inlined
def pick_bin(job: Any, low: int, high: int, rng: Ints) -> int:
    """A random bin from `low` to `high`: near the job, near its due date, or anywhere."""
    kind = below(rng, 100)
    step = (1 + below(rng, 1 << below(rng, _DISTANCE_BITS))) * (2 * (kind & 1) - 1)
    target: int = job.due_bin + (step >> 1) if kind < _NEAR_DUE_DATE else job.bin + step
    if kind >= 100 - _ANYWHERE or target < low or target > high:
        return low + below(rng, high - low + 1)
    return target


@unless_rules(rule_moves.try_move, inline=True)
def try_move(
    linked: LinkedSchedule,
    work: MoveWorkspace,
    job: int,
    target: int,
    temperature: float,
    scale: float,
) -> bool:
    """Try to send `job` to the bin `target`, and return whether the schedule changed.

    `scale` is the typical cost of moving a job by one position.
    """
    jobs, source, rng, nothing = linked.jobs, linked.jobs[job].bin, work.rng, np.int64(NONE)
    here, there = linked.bins[source], linked.bins[target]
    sent: Any = (job, nothing)
    back: Any = (nothing, nothing)
    kind, first, second = below(rng, 100), here.first, there.first
    if source == target or kind < _REORDER:
        count, cost = reorder(jobs, first, here.start, sent, sent, work.here)
        if cost >= here.cost:
            return False
        store(linked, source, work.here[:count])
        return True
    allowed = temperature * exponential(rng) + penalty(here, here.load) + penalty(there, there.load)
    if kind < _REORDER + _SWAP_BINS:
        sent, first, second, shift = back, second, first, here.load - there.load
    else:
        length, change, moved = jobs[job].length, estimated_change(jobs[job], here, there), 1
        other = pick_job(jobs, here, rng) if kind >= 100 - _SEND_TWO else job
        if other != job:
            sent, length, moved = (job, other), length + jobs[other].length, 2
            change += estimated_change(jobs[other], here, there)
        most, noise = (
            linked.totals[0].capacity,
            _NOISE * scale + _NOISE_BY_TEMPERATURE * temperature,
        )
        returned = (there.count + moved - most, most - here.count + moved)
        count = list_candidates(jobs, there, here, work.candidates, noise, rng)
        loads, candidates = (here.load - length, there.load + length), work.candidates[:count]
        estimate, back, given = best_exchange(here, there, loads, returned, candidates)
        shift = length - given
        if change + estimate > allowed + _ESTIMATE_ERROR * scale * exponential(rng):
            return False
    allowed -= penalty(here, here.load - shift) + penalty(there, there.load + shift)
    count, cost = reorder(jobs, first, here.start, sent, back, work.here)
    their_count, their_cost = reorder(jobs, second, there.start, back, sent, work.there)
    if cost + their_cost - here.cost - there.cost > allowed:
        return False
    store(linked, source, work.here[:count])
    store(linked, target, work.there[:their_count])
    return True
