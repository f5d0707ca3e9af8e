"""The annealer's moves under the shop rules. `metaheur.anneal.moves` describes them.

The order of a bin is chosen by timing each trial with `metaheur.rules.timing`, since an insertion
changes set-ups and waits as well as ends.
"""

from typing import Any

import numpy as np

from metaheur.anneal.bins import NONE, LinkedSchedule, penalty, store
from metaheur.anneal.exchange import (
    MoveWorkspace,
    best_exchange,
    estimated_change,
    list_candidates,
    pick_job,
)
from metaheur.jit import Ints
from metaheur.lean import inlined, lean
from metaheur.rng import below, exponential
from metaheur.rules.arrays import RuleArrays
from metaheur.rules.timing import QUICK, time_period
from metaheur.shop import Indices

# Shares of the moves, in percent.
_REORDER, _SWAP_BINS, _SEND_TWO = 6, 3, 35

_POSITIONS, _SKIPPED_PERCENT = 7, 5
_NOISE, _NOISE_BY_TEMPERATURE, _ESTIMATE_ERROR = 0.3, 0.25, 2.5


def try_move(
    linked: LinkedSchedule,
    work: MoveWorkspace,
    job: int,
    target: int,
    temperature: float,
    scale: float,
) -> bool:
    """The general form of `metaheur.anneal.moves.try_move`."""
    jobs, rules, rng, nothing = linked.jobs, linked.rules, work.rng, np.int64(NONE)
    source, kind = jobs[job].bin, below(rng, 100)
    target = source if kind < _REORDER else target
    here, there = linked.bins[source], linked.bins[target]
    other = pick_job(jobs, here, rng) if kind >= 100 - _SEND_TWO or source == target else job
    sent: Any = (job, nothing if other == job else other)
    back: Any = (nothing, nothing)
    first, second = here.first, there.first
    allowed = temperature * exponential(rng) + penalty(here, here.load)
    allowed += penalty(there, there.load) if source != target else 0.0
    if source == target:
        back = sent
    elif kind < _REORDER + _SWAP_BINS:
        sent, first, second = back, second, first
    else:
        length, change, moved = 0, 0, 0
        for one in sent:
            if one >= 0:
                if not here.infeasible and not _fits(rules, one, there):
                    return False
                length, moved = length + jobs[one].length, moved + 1
                change += estimated_change(jobs[one], here, there)
        noise = _NOISE * scale + _NOISE_BY_TEMPERATURE * temperature
        candidates = work.candidates[
            : list_candidates(jobs, there, here, work.candidates, noise, rng)
        ]
        for candidate in candidates[1:]:
            candidate.change = candidate.change if _fits(rules, candidate.job, here) else np.inf
        # The exchange may save any part of the bins' set-ups.
        own, theirs = here.load - length - _share(here.setups, rng), there.load + length
        loads, most = (own, theirs - _share(there.setups, rng)), linked.totals[0].capacity
        returned = (there.count + moved - most, most - here.count + moved)
        estimate, back, _ = best_exchange(here, there, loads, returned, candidates)
        if change + estimate > allowed + _ESTIMATE_ERROR * scale * exponential(rng):
            return False
    allowed += here.cost + (there.cost if source != target else 0)
    cutoff = allowed if source == target else np.inf
    count, value = _reorder(linked, source, (first, sent, back), work.here, cutoff, rng)
    if source != target:
        exchange = (second, back, sent)
        theirs, more = _reorder(linked, target, exchange, work.there, allowed - value, rng)
        if value + more > allowed:
            return False
        store(linked, target, work.there[:theirs])
    elif value > allowed:
        return False
    store(linked, source, work.here[:count])
    return True


@inlined
def _share(amount: int, rng: Ints) -> int:
    """A random part of `amount`."""
    return (amount * below(rng, 5)) >> 2


@inlined
def _fits(rules: RuleArrays, index: int, bin_: Any) -> bool:
    """Whether the job `index` could run in the bin if it were alone there."""
    job, period = rules.jobs[index], rules.periods[bin_.period]
    return bool(max(job.release, period.origin) + job.length <= min(job.deadline, period.limit))


@lean
def _reorder(
    linked: LinkedSchedule, index: int, exchange: Any, order: Indices, cutoff: float, rng: Ints
) -> tuple[int, float]:
    """Write to `order` a new content for the bin `index`. Returns its count, and cost plus penalty.

    `exchange` holds the first job of a list, two jobs to remove from it, and two to add. Each is
    added at the cheapest of some positions. Now and then a position is skipped, as in the string
    removals of Christiaens and Vanden Berghe (2020). A value above `cutoff` may be a lower bound.
    """
    (job, removed, added), slots, bin_, count = exchange, linked.rules.slots, linked.bins[index], 0
    while job >= 0:
        slots[count].job = job
        count += (job != removed[0]) & (job != removed[1])
        job = linked.jobs[job].next
    least = _value(linked.rules, bin_, count, cutoff) if max(added) < 0 else np.inf
    for turn in range(2):
        job = added[turn]
        if job < 0:
            continue
        low = _first_position(linked, job, count, rng) if count >= _POSITIONS else 0
        high = best = min(count, low + _POSITIONS - 1)
        least, bound = np.inf, np.inf if turn == 0 and added[1] >= 0 else cutoff
        for position in range(count, low - 1, -1):
            slots[position].job = job
            if position <= high and (position == high or below(rng, 100) >= _SKIPPED_PERCENT):
                value = _value(linked.rules, bin_, count + 1, min(least, bound))
                best, least = position if value < least else best, min(least, value)
            slots[position].job = slots[position - 1].job if position > low else job
        for position in range(low, best):
            slots[position].job = slots[position + 1].job
        slots[best].job, count = job, count + 1
    for position in range(count):
        order[position] = slots[position].job
    return count, least


@inlined
def _first_position(linked: LinkedSchedule, job: int, count: int, rng: Ints) -> int:
    """The first of the positions to try in a long list: around the job's due date, or anywhere."""
    position = 0
    while (
        position < count
        and linked.jobs[linked.rules.slots[position].job].end < linked.jobs[job].due
    ):
        position += 1
    middle = position if below(rng, 2) else below(rng, count + 1)
    return max(0, min(middle - _POSITIONS // 2, count + 1 - _POSITIONS))


@inlined
def _value(rules: RuleArrays, bin_: Any, count: int, cutoff: float) -> float:
    """Cost plus penalty of the jobs in the first `count` slots, if they were the bin's content."""
    period, bound = rules.periods[bin_.period], int(max(-1e18, min(cutoff + 1, 1e18)))
    limit = period.origin + bin_.room
    cost, end, lateness = time_period(rules, period, count, limit, bound, QUICK)
    return cost + penalty(bin_, bin_.room + lateness + max(0, end - limit))
