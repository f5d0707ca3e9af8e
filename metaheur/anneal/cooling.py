"""One run of simulated annealing, in which periods may be overfull at a charge."""

import math
from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.archive import Archive, claim
from metaheur.anneal.dice import below
from metaheur.anneal.layout import Layout, fill, makespan, write_out
from metaheur.anneal.moves import Scratch, pick_bin, pick_job, try_move
from metaheur.budget import Meter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean_kernel
from metaheur.shop import Indices, Records

MOVES = 100
"""The moves in one stride."""

_LATE_FOCUS = 40
_FADED, _LEAST_SHARE, _SMOOTHING, _STIFFEST = 0.5, 0.04, 0.15, 1e30


class Course(NamedTuple):
    """How a run goes.

    Attributes
    ----------
    first, stop, low, high
        It moves the jobs `order[first:stop]` among the bins `low` to `high`.
    stages, strides, price
        It has so many stages, each of so many strides at one temperature. A stride counts as
        `price` evaluations.
    hot, cold
        The first temperature and the last.
    scale
        What a small change of order costs. With 0, the run ends once every load fits.
    softest
        The least stiffness, over the temperature.
    rate, share
        How fast a bin's stiffness adapts, and the share of the time that it may at first be
        overfull.
    focus
        The percentage of moves that start in an overfull bin, at first.
    """

    first: int
    stop: int
    low: int
    high: int
    stages: int
    strides: int
    price: int
    hot: float
    cold: float
    scale: float
    softest: float
    rate: float
    share: float
    focus: int


@lean_kernel
def cool(
    layout: Layout,
    scratch: Scratch,
    course: Course,
    orders: Indices,
    periods: Indices,
    crowded: Indices,
    archive: Archive,
    meter: Meter,
    dice: Ints,
) -> None:
    """Anneal row 0 of `orders` and `periods`, and offer the archive each feasible schedule met.

    A run that ends overfull goes on for up to as long again.
    """
    seats, tally, order, wait = layout.seats, layout.tally[0], orders[0], 0
    fill(layout, order)
    for stage in range(2 * course.stages):
        progress = stage / course.stages
        heat = course.hot * math.exp(math.log(course.cold / course.hot) * min(progress, 1.0))
        crowd = _restiffen(layout.bins, course, progress, heat, crowded)
        if (progress >= 1 and tally.overfull == 0) or (course.scale == 0 and crowd == 0):
            break
        focus = course.focus + _LATE_FOCUS * min(progress, 1.0)
        for move in range(course.strides * MOVES):
            if move % MOVES == 0 and not spend(meter, course.price):
                return
            job: Any = np.int64(order[course.first + below(dice, course.stop - course.first)])
            entry = below(dice, crowd)
            bin_ = layout.bins[crowded[entry]]
            if below(dice, 100) < focus and bin_.load > bin_.room:
                job = pick_job(seats, bin_, dice)
            target = pick_bin(seats[job], course.low, course.high, dice)
            wait -= 1
            if not try_move(layout, scratch, job, target, heat, course.scale, dice):
                continue
            if bin_.load <= bin_.room:
                # Its excess has probably gone there.
                crowded[entry] = target
            if tally.overfull == 0 and wait <= 0:
                slot = claim(archive, makespan(layout), tally.cost)
                if slot >= 0:
                    write_out(layout, archive.orders, archive.periods, slot)
                    # Copying takes as long as many moves, and the next may well be better still.
                    wait = len(seats) >> 4
    write_out(layout, orders, periods, 0)


@inlined
def _restiffen(
    bins: Records, course: Course, progress: float, heat: float, crowded: Indices
) -> int:
    """Stiffen the overfull bins, and list them; soften the others. Returns how many it listed.

    Each bin is also drawn toward its neighbours: where they differ, moves stop caring about cost.
    """
    share = course.share * max(_LEAST_SHARE, 1 - progress * progress / (_FADED * _FADED))
    crowd, before = 0, bins[course.low].stiffness
    for index in range(course.low, course.high + 1):
        bin_, after = bins[index], bins[min(index + 1, course.high)].stiffness
        own, over = bin_.stiffness, bin_.load > bin_.room
        growth = course.rate * (over - share) + _SMOOTHING / 2 * math.log(
            before * after / own / own
        )
        bin_.stiffness = min(_STIFFEST, max(own * math.exp(growth), heat * course.softest))
        crowded[crowd] = index
        crowd, before = crowd + over, own
    return crowd
