"""The annealer's moves: reorder a bin, swap two bins, or exchange up to two jobs each way.

A move that adds d to cost plus penalty is accepted with probability exp(-d / T) at the temperature
T (Kirkpatrick, Gelatt and Vecchi 1983). The largest d that would be accepted is drawn first, so
that a move whose estimate is far above it can be dropped before it is evaluated.
"""

from typing import Any

import numpy as np

from metaheur.anneal.bins import NONE, LinkedSchedule, penalty, store
from metaheur.anneal.exchange import (
    MoveWorkspace,
    best_exchange,
    estimated_change,
    fits,
    list_candidates,
    pick_job,
)
from metaheur.anneal.insertion import carry_over, reorder
from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.rng import below, exponential

_ANYWHERE = 25
"""The percentage of target bins that are drawn from all, so that every schedule can be reached."""
_NEAR_DUE_DATE = 30
"""The percentage that lie near the job's due date, where it costs least. The rest lie near it."""
_DISTANCE_BITS = 5
"""A near bin is up to 1, 2, 4, 8 or 16 bins away, so that most moves change the cost little."""

_REORDER = 5
"""The percentage of moves within one bin. Few are needed, since an exchange reorders too."""
_SWAP_BINS = 3
"""The percentage that swap two bins, which keeps both loads but is seldom accepted."""
_SEND_TWO = 38
"""The percentage that send two jobs, which gives nearly full bins more ways to fit."""

_NOISE = 0.3
"""The noise on a candidate's estimate, as a multiple of `scale`. It varies the exchanges."""
_NOISE_BY_TEMPERATURE = 0.25
"""More noise, as a multiple of the temperature, so that a hot run tries worse exchanges too."""
_ESTIMATE_ERROR = 2.5
"""The mean allowance for an estimate, as a multiple of `scale`: it ignores the other jobs' ends."""


@inlined
def pick_bin(job: Any, low: int, high: int, rng: Ints) -> int:
    """A random bin from `low` to `high`: near the job, near its due date, or anywhere."""
    kind = below(rng, 100)
    step = (1 + below(rng, 1 << below(rng, _DISTANCE_BITS))) * (2 * (kind & 1) - 1)
    target: int = job.due_bin + (step >> 1) if kind < _NEAR_DUE_DATE else job.bin + step
    if kind >= 100 - _ANYWHERE or target < low or target > high:
        return low + below(rng, high - low + 1)
    return target


@inlined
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
    jobs = linked.jobs
    rng = work.rng
    source = jobs[job].bin
    kind = below(rng, 100)
    target = source if kind < _REORDER else target
    here, there = linked.bins[source], linked.bins[target]
    first, second = here.first, there.first
    other = pick_job(jobs, here, rng) if kind >= 100 - _SEND_TWO or source == target else job
    nothing = np.int64(NONE)
    sent: Any = (job, nothing if other == job else other)
    back: Any = (nothing, nothing)
    allowed = temperature * exponential(rng) + penalty(here, here.load)
    if source == target:
        allowed += here.cost
        row = here.setup_row
        cutoff = np.inf if here.keeps_setup else allowed
        count, value = reorder(linked, here, (first, sent, sent, row), work.here, cutoff, rng)
        value += carry_over(linked, source, row, work.here[:count], source)[0]
        if value <= allowed:
            store(linked, source, work.here[:count])
        return bool(value <= allowed)

    allowed += penalty(there, there.load)
    if kind < _REORDER + _SWAP_BINS:
        if here.count > there.capacity or there.count > here.capacity:
            return False
        sent = back
        first, second = second, first
    else:
        length = change = moved = 0
        for one in sent:
            if one >= 0:
                if not here.infeasible and not fits(linked, one, there):
                    return False
                length += jobs[one].length
                change += estimated_change(jobs[one], here, there)
                moved += 1
        noise = _NOISE * scale + _NOISE_BY_TEMPERATURE * temperature
        count = list_candidates(linked, there, here, work.candidates, noise, rng)
        loads = (_lightened(here, rng) - length, _lightened(there, rng) + length)
        returned = (there.count + moved - there.capacity, here.capacity - here.count + moved)
        estimate, back = best_exchange(here, there, loads, returned, work.candidates[:count])
        if change + estimate > allowed + _ESTIMATE_ERROR * scale * exponential(rng):
            return False

    allowed += here.cost + there.cost
    if target < source and there.keeps_setup:
        # The earlier bin goes first, since the later one may start with the set-up that it leaves.
        source, target = target, source
        here, there = there, here
        first, second = second, first
        sent, back = back, sent
    row = here.setup_row
    count, value = reorder(linked, here, (first, sent, back, row), work.here, np.inf, rng)
    change_between, row = carry_over(linked, source, row, work.here[:count], target)
    allowed -= value + change_between
    cutoff = np.inf if there.keeps_setup else allowed
    theirs, value = reorder(linked, there, (second, back, sent, row), work.there, cutoff, rng)
    if value + carry_over(linked, target, row, work.there[:theirs], target)[0] > allowed:
        return False
    # The later bin goes first, so that no bin is timed while its list still holds a job that left.
    store(linked, target, work.there[:theirs])
    store(linked, source, work.here[:count])
    return True


@inlined
def _lightened(bin_: Any, rng: Ints) -> int:
    """The bin's load less a random part of its set-ups, since an exchange may save any of them."""
    return int(bin_.load - (bin_.setups * below(rng, 5) >> 2) if bin_.setups else bin_.load)
