"""Chooses, by a rough estimate, what one bin gives another in an exchange."""

from typing import Any

import numpy as np

from metaheur.anneal.dice import below, roll
from metaheur.anneal.layout import NONE, charge
from metaheur.anneal.listing import Two
from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.shop import Records, fields, job_cost

OFFER = np.dtype([*fields("job length"), ("change", float)], align=True)
"""A job that could be given, with the change to its own cost. Offer 0 is no job."""

MOST_OFFERS = 9

# Every choice of none, one or two offers, with those among the first k offers first.
_CHOICES = np.array(
    [
        (one, two, (one > 0) + (two > 0))
        for one in range(MOST_OFFERS + 1)
        for two in range(max(one, 1))
    ]
)


@inlined
def list_offers(
    seats: Records, source: Any, target: Any, offers: Records, blur: float, dice: Ints
) -> int:
    """List neighbouring jobs of `source`. Noise up to `blur` lets each be the best now and then."""
    count, job = min(source.count, MOST_OFFERS), source.first
    for _ in range(below(dice, source.count - count + 1)):
        job = seats[job].next
    noise = roll(dice)
    for place in range(1, count + 1):
        offer, seat = offers[place], seats[job]
        offer.job, offer.length = job, seat.length
        offer.change = rough_change(seat, source, target) + blur * ((noise & 127) / 64 - 1)
        job, noise = seat.next, noise >> 7
    return int(count)


@inlined
def best_offers(
    here: Any, there: Any, length: int, spare: Two, offers: Records, count: int
) -> tuple[float, Two, int]:
    """What `there` had best give `here` for jobs of `length`: from `spare[0]` to `spare[1]` jobs.

    Returns their change of cost with both bins' new charges, the jobs, and the net load shifted.
    """
    least, best = np.inf, 0
    for choice in range(1 + (count * (count + 1) >> 1)):
        one, two, given = (
            offers[_CHOICES[choice, 0]],
            offers[_CHOICES[choice, 1]],
            _CHOICES[choice, 2],
        )
        shift = length - one.length - two.length
        estimate = charge(here, here.load - shift) + charge(there, there.load + shift)
        estimate += one.change + two.change
        better = (estimate < least) & (spare[0] <= given) & (given <= spare[1])
        least, best = estimate if better else least, choice if better else best
    one, two = offers[_CHOICES[best, 0]], offers[_CHOICES[best, 1]]
    return least, (one.job, two.job), length - one.length - two.length


@inlined
def rough_change(seat: Any, source: Any, target: Any) -> int:
    """As if the job kept its time within the period, or met a due date that lies in `target`."""
    offset = seat.due - target.start
    cost = job_cost(seat, seat.end + target.start - source.start)
    on_time = (offset >= seat.length) & (offset <= target.room) & (cost > 0)
    return (0 if on_time else cost) - job_cost(seat, seat.end)


def new_offers() -> Records:
    offers = np.zeros(MOST_OFFERS + 1, OFFER)
    offers["job"] = NONE
    return offers
