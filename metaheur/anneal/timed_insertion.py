"""Orders the jobs of one bin after an exchange, under the shop rules.

An insertion changes set-ups and waits as well as ends, so each trial order is timed in full with
`metaheur.rules.timing`. Now and then a position is skipped, as in the string removals of
Christiaens and Vanden Berghe (2020).
"""

from typing import Any

import numpy as np

from metaheur.anneal.bins import LinkedSchedule, fill_slots, penalty
from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.rng import below
from metaheur.rules.arrays import RuleArrays
from metaheur.rules.timing import QUICK, time_period
from metaheur.shop import Indices

_POSITIONS = 7
"""The most positions that are tried for a job, so that a move in a long bin stays affordable."""
_SKIPPED_PERCENT = 5
"""The share of positions that are skipped, so that a job does not always take the same one."""


def reorder(
    linked: LinkedSchedule, bin_: Any, exchange: Any, order: Indices, cutoff: float, rng: Ints
) -> tuple[int, float]:
    """The general form of `metaheur.anneal.insertion.reorder`."""
    job, removed, added, row = exchange
    slots = linked.rules.slots
    count = 0
    while job >= 0:
        slots[count].job = job
        count += (job != removed[0]) & (job != removed[1])
        job = linked.jobs[job].next
    least = _value(linked.rules, bin_, row, count, cutoff) if max(added) < 0 else np.inf
    for turn in range(2):
        job = added[turn]
        if job < 0:
            continue
        low = _first_position(linked, job, count, rng) if count >= _POSITIONS else 0
        high = best = min(count, low + _POSITIONS - 1)
        least = np.inf
        bound = np.inf if turn == 0 and added[1] >= 0 else cutoff
        for position in range(count, low - 1, -1):
            slots[position].job = job
            if position <= high and (position == high or below(rng, 100) >= _SKIPPED_PERCENT):
                value = _value(linked.rules, bin_, row, count + 1, min(least, bound))
                best = position if value < least else best
                least = min(least, value)
            slots[position].job = slots[position - 1].job if position > low else job
        for position in range(low, best):
            slots[position].job = slots[position + 1].job
        slots[best].job = job
        count += 1
    for position in range(count):
        order[position] = slots[position].job
    return count, least


def carry_over(
    linked: LinkedSchedule, index: int, row: int, order: Indices, other: int
) -> tuple[float, int]:
    """The general form of `metaheur.anneal.insertion.carry_over`."""
    bins = linked.bins
    row = linked.rules.jobs[order[len(order) - 1]].family if len(order) else row
    while bins[index].keeps_setup and bins[index + 1].setup_row != row:
        index += 1
        bin_ = bins[index]
        if index == other:
            return 0.0, row
        if bin_.count:
            fill_slots(linked, bin_)
            value = _value(linked.rules, bin_, row, bin_.count, np.inf)
            return value - bin_.cost - penalty(bin_, bin_.load), bins[other].setup_row
    return 0.0, bins[other].setup_row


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
def _value(rules: RuleArrays, bin_: Any, row: int, count: int, cutoff: float) -> float:
    """Cost plus penalty of the jobs in the first `count` slots, in the bin from `row` on."""
    period = rules.periods[bin_.period]
    bound = int(max(-1e18, min(cutoff + 1, 1e18)))
    limit = period.origin + bin_.room
    cost, end, lateness = time_period(rules, period, row, count, limit, bound, QUICK)
    return cost + penalty(bin_, bin_.room + lateness + max(0, end - limit))
