"""One run of simulated annealing, in which periods may be overfull at a charge."""

from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.archive import Archive, claim
from metaheur.anneal.dice import below, exponential
from metaheur.anneal.layout import NONE, Layout, charge, relist, store, write_out
from metaheur.anneal.moves import best_return, pick_bin, pick_job
from metaheur.budget import Meter, spend
from metaheur.jit import Ints, kernel
from metaheur.lean import inlined, lean
from metaheur.shop import Indices, Records

MOVES = 100
"""The moves in one evaluation."""


class Course(NamedTuple):
    low: int
    high: int
    stages: int
    evaluations: int
    hot: float
    cold: float
    blur: float
    length: float
    rate: float
    share: float
    blind: bool


@kernel
def cool(layout, course, movable, crowded, offers, archive, meter, dice, knobs):
    seats, bins = layout.seats, layout.bins
    cost = overfull = last = wait = 0
    for index in range(len(bins)):
        cost += bins[index].cost
        overfull += bins[index].load > layout.period_length
        last = index if bins[index].count else last
    for stage in range(course.stages * 3 // 2):
        progress = stage / course.stages
        heat = course.hot * (course.cold / course.hot) ** min(progress, 1.0)
        crowd = _restiffen(bins, course, progress, heat, crowded, knobs)
        if (progress >= 1 and overfull == 0) or (course.blind and crowd == 0):
            break
        for _ in range(course.evaluations):
            if not spend(meter, 1):
                return
            for _ in range(MOVES):
                wait -= 1
                job = np.int64(movable[below(dice, len(movable))])
                if below(dice, 100) < knobs[3] and crowd:
                    bin_ = bins[crowded[below(dice, crowd)]]
                    if bin_.load > bin_.room:
                        job = pick_job(seats, bin_, dice)
                source = seats[job].bin
                target = pick_bin(seats[job], course.low, course.high, dice, knobs)
                here, there = bins[source], bins[target]
                allowed = heat * exponential(dice)
                kind = below(dice, 100)
                sent, back = (job, np.int64(NONE)), (np.int64(NONE), np.int64(NONE))
                first, second, shift = here.first, there.first, 0
                if source == target or kind < knobs[4]:
                    count, new = relist(seats, first, here.start, sent, sent, layout.lists[0])
                    if new >= here.cost:
                        continue
                    cost += new - here.cost
                    store(layout, source, layout.lists[0], count)
                else:
                    if kind < knobs[4] + knobs[5]:
                        sent, first, second, shift = back, second, first, here.load - there.load
                    else:
                        if kind >= 100 - knobs[6]:
                            mate = pick_job(seats, here, dice)
                            sent = (job, mate if mate != job else NONE)
                        blur = course.blur * knobs[7] + heat * knobs[10]
                        estimate, one, two = best_return(layout, sent, target, offers, blur, dice)
                        if estimate > allowed + course.blur * knobs[8] * exponential(dice):
                            continue
                        back = (one, two)
                        shift = _length(seats, sent) - _length(seats, back)
                    allowed += charge(here, here.load) - charge(here, here.load - shift)
                    allowed += charge(there, there.load) - charge(there, there.load + shift)
                    count, new = relist(seats, first, here.start, sent, back, layout.lists[0])
                    other, more = relist(seats, second, there.start, back, sent, layout.lists[1])
                    change = new + more - here.cost - there.cost
                    if change > allowed:
                        continue
                    cost += change
                    overfull -= (here.load > layout.period_length) + (
                        there.load > layout.period_length
                    )
                    store(layout, source, layout.lists[0], count)
                    store(layout, target, layout.lists[1], other)
                    overfull += (here.load > layout.period_length) + (
                        there.load > layout.period_length
                    )
                    last = max(last, target)
                    while bins[last].count == 0:
                        last -= 1
                if overfull == 0 and wait <= 0:
                    slot = claim(archive, bins[last].start + bins[last].load, cost)
                    if slot >= 0:
                        write_out(layout, archive.orders[slot], archive.periods[slot])
                        wait = len(seats) // 16


@inlined
def _length(seats, pair):
    return (seats[pair[0]].length if pair[0] >= 0 else 0) + (
        seats[pair[1]].length if pair[1] >= 0 else 0
    )


@lean
def _restiffen(bins, course, progress, heat, crowded, knobs):
    crowd = 0
    share = course.share * max(knobs[11], 1 - (progress / knobs[9]) ** 2)
    up, down = np.exp(course.rate * (1 - share)), np.exp(-course.rate * share)
    for index in range(course.low, course.high + 1):
        bin_ = bins[index]
        over = bin_.load > bin_.room
        bin_.stiffness = min(
            1e30, max(bin_.stiffness * (up if over else down), heat / course.length)
        )
        crowded[crowd] = index
        crowd += over
    return crowd
