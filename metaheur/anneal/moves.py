"""The annealer's moves: reorder a bin, swap two bins, or exchange up to two jobs each way."""

from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.dice import below, exponential
from metaheur.anneal.layout import NONE, Layout, charge, store
from metaheur.anneal.listing import relist
from metaheur.anneal.offers import best_offers, list_offers, rough_change
from metaheur.jit import Ints
from metaheur.lean import inlined, lean
from metaheur.shop import Indices, Records

# Shares, in percent.
_ANYWHERE, _NEAR_DUE_DATE = 25, 30
_REORDER, _SWAP_BINS, _SEND_TWO = 3, 3, 40

_REACH_BITS = 5
_BLUR, _BLUR_BY_HEAT, _DOUBT = 0.3, 0.25, 2.5


class Scratch(NamedTuple):
    """Room for the new orders of two bins, and for one's offers."""

    here: Indices
    there: Indices
    offers: Records


@lean
def pick_job(seats: Records, bin_: Any, dice: Ints) -> int:
    job: int = bin_.first
    for _ in range(below(dice, bin_.count)):
        job = seats[job].next
    return job


@inlined
def pick_bin(seat: Any, low: int, high: int, dice: Ints) -> int:
    """Where to send a job: nearby, near its due date, or anywhere from `low` to `high`."""
    kind = below(dice, 100)
    step = (1 + below(dice, 1 << below(dice, _REACH_BITS))) * (2 * (kind & 1) - 1)
    target: int = seat.home + (step >> 1) if kind < _NEAR_DUE_DATE else seat.bin + step
    if kind >= 100 - _ANYWHERE or target < low or target > high:
        return low + below(dice, high - low + 1)
    return target


@inlined
def try_move(
    layout: Layout, scratch: Scratch, job: int, target: int, heat: float, scale: float, dice: Ints
) -> bool:
    """Try to send `job` to the bin `target`. `scale` is what a small change of order costs."""
    seats, source = layout.seats, layout.seats[job].bin
    here, there = layout.bins[source], layout.bins[target]
    nothing = np.int64(NONE)
    sent: Any = (job, nothing)
    back: Any = (nothing, nothing)
    kind, first, second = below(dice, 100), here.first, there.first
    if source == target or kind < _REORDER:
        count, cost = relist(seats, first, here.start, sent, sent, scratch.here)
        if cost >= here.cost:
            return False
        store(layout, source, scratch.here, 0, count)
        return True
    allowed = heat * exponential(dice) + charge(here, here.load) + charge(there, there.load)
    if kind < _REORDER + _SWAP_BINS:
        sent, first, second, shift = back, second, first, here.load - there.load
    else:
        length, change, moved = seats[job].length, rough_change(seats[job], here, there), 1
        mate = pick_job(seats, here, dice) if kind >= 100 - _SEND_TWO else job
        if mate != job:
            sent, length, moved = (job, mate), length + seats[mate].length, 2
            change += rough_change(seats[mate], here, there)
        capacity, blur = layout.tally[0].capacity, _BLUR * scale + _BLUR_BY_HEAT * heat
        spare = (there.count + moved - capacity, capacity - here.count + moved)
        count = list_offers(seats, there, here, scratch.offers, blur, dice)
        estimate, back, shift = best_offers(here, there, length, spare, scratch.offers, count)
        if change + estimate > allowed + _DOUBT * scale * exponential(dice):
            return False
    allowed -= charge(here, here.load - shift) + charge(there, there.load + shift)
    count, cost = relist(seats, first, here.start, sent, back, scratch.here)
    other, more = relist(seats, second, there.start, back, sent, scratch.there)
    if cost + more - here.cost - there.cost > allowed:
        return False
    store(layout, source, scratch.here, 0, count)
    store(layout, target, scratch.there, 0, other)
    return True
