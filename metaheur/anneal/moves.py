"""The annealer's moves. Each lists the new content of two bins, for `cool` to judge."""

from typing import Any

import numpy as np

from metaheur.anneal.dice import below, roll
from metaheur.anneal.layout import NONE, Layout, charge
from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.shop import Records, job_cost

OFFER = np.dtype([("job", np.int64), ("length", np.int64), ("change", np.float64)], align=True)
MOST_OFFERS = 9


@inlined
def pick_bin(seat: Any, low: int, high: int, dice: Ints, knobs) -> int:
    """Where to send a job: mostly nearby, else near its due date, or anywhere from low to high."""
    kind, span = below(dice, 100), high - low + 1
    if kind < knobs[0]:
        return low + below(dice, span)
    step = 1 + below(dice, span if span < 3 else min(span, 1 << below(dice, int(knobs[2]))))
    step = step if roll(dice) >> 62 else -step
    target = seat.home + (step >> 1) if kind < knobs[0] + knobs[1] else seat.bin + step
    if target < low or target > high:
        target = seat.bin - step
    return min(high, max(low, target))


@inlined
def pick_job(seats: Records, bin_: Any, dice: Ints) -> int:
    job: int = bin_.first
    for _ in range(below(dice, bin_.count)):
        job = seats[job].next
    return job


@inlined
def best_return(
    layout: Layout, sent: Any, target: int, offers: Records, blur: float, dice: Ints
) -> tuple[float, int, int]:
    """The none, one or two jobs that `target` had best give for the pair `sent`, by a rough
    estimate. Returns the estimated change, charges included, and the jobs."""
    seats = layout.seats
    here, there = layout.bins[seats[sent[0]].bin], layout.bins[target]
    length, change, moved = 0, -charge(here, here.load) - charge(there, there.load), 0
    for job in sent:
        if job >= 0:
            length += seats[job].length
            change += _rough_change(seats[job], here, there)
            moved += 1
    count = _list_offers(seats, there, here, offers, blur, dice)
    fewest, most = there.count + moved - layout.capacity, layout.capacity - here.count + moved
    least, best = np.inf, 0
    for one in range(count):
        for two in range(max(one, 1)):
            shift = length - offers[one].length - offers[two].length
            estimate = offers[one].change + offers[two].change
            estimate += charge(here, here.load - shift) + charge(there, there.load + shift)
            returned = (one > 0) + (two > 0)
            estimate = estimate if (fewest <= returned) & (returned <= most) else np.inf
            best = one * 16 + two if estimate < least else best
            least = min(least, estimate)
    return change + least, offers[best >> 4].job, offers[best & 15].job


@inlined
def _list_offers(
    seats: Records, source: Any, target: Any, offers: Records, blur: float, dice: Ints
) -> int:
    """Offer 0 is no job. The noise lets every offer be the best now and then."""
    offers[0].job, offers[0].length, offers[0].change = NONE, 0, 0.0
    count, job = min(source.count, MOST_OFFERS), source.first
    for _ in range(below(dice, source.count - count + 1)):
        job = seats[job].next
    noise = roll(dice)
    for place in range(1, count + 1):
        offer, seat = offers[place], seats[job]
        offer.job, offer.length = job, seat.length
        offer.change = _rough_change(seat, source, target) + blur * ((noise & 127) / 64 - 1)
        job, noise = seat.next, noise >> 7
    return count + 1


@inlined
def _rough_change(seat: Any, source: Any, target: Any) -> int:
    """As if the job kept its time within the period, or met a due date that lies there."""
    offset = seat.due - target.start
    on_time = (offset >= seat.length) & (offset <= target.room)
    cost = job_cost(seat, seat.end + target.start - source.start)
    return (min(cost, 0) if on_time else cost) - job_cost(seat, seat.end)
