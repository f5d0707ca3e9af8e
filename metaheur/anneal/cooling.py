"""One run of simulated annealing, with adaptive penalties for overloaded periods.

The temperature falls geometrically: at the share u of the run it is hot * (cold / hot) ** u. At
each new temperature the penalty weight w of each bin becomes

    w * exp(rate * (overloaded - target)),

where `overloaded` is 1 or 0, and `target` is the share of the time for which a bin may be
overloaded. That share falls as the run goes on, so that the schedule ends feasible.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.bins import LinkedSchedule, fill_bins, makespan, write_schedule
from metaheur.anneal.exchange import MoveWorkspace, pick_job
from metaheur.anneal.moves import pick_bin, try_move
from metaheur.archive import Archive, insert_point
from metaheur.budget import EvaluationCounter, spend
from metaheur.lean import inlined, lean_kernel
from metaheur.rng import below
from metaheur.shop import Indices, Records

BATCH = 100
"""The moves between two looks at the budget."""

_LATE_FOCUS = 40
"""The percentage by which `focus` rises over a run, so that the last overloads get the moves."""
_FADED, _LEAST_TARGET = 0.5, 0.04
"""By this share of a run the target has fallen to this share of itself, to leave time to fit."""
_SMOOTHING = 0.15
"""How far a weight is drawn toward its neighbours' at each stage, in logarithms."""
_MOST_WEIGHT = 1e30
"""Keeps a weight that rises for a whole run from overflowing."""


class CoolingSchedule(NamedTuple):
    """The parameters of one run, in the instance's own ticks and costs.

    Attributes
    ----------
    positions, bins
        It moves the jobs at these positions (first and stop) among these bins (first and last).
    stages, batches, evaluations
        The number of temperatures, the batches at each, and the evaluations that a batch counts as.
    temperatures
        The first and the last.
    scale
        The typical cost of moving a job by one position. With 0, the run ends once every load fits.
    least_weight
        The least penalty weight, over the temperature.
    rate, target
        How fast penalty weights adapt, and the first target.
    focus
        The percentage of moves that start in an overloaded bin, at first.
    """

    positions: tuple[int, int]
    bins: tuple[int, int]
    stages: int
    batches: int
    evaluations: int
    temperatures: tuple[float, float]
    scale: float
    least_weight: float
    rate: float
    target: float
    focus: int


@lean_kernel
def cool(
    linked: LinkedSchedule,
    work: MoveWorkspace,
    cooling: CoolingSchedule,
    schedule: Records,
    archive: Archive,
    counter: EvaluationCounter,
) -> None:
    """Anneal `schedule` in the empty bins of `linked`, and archive the feasible schedules met.

    A run that ends infeasible goes on for up to as long again, and may still leave `schedule` so.
    """
    jobs = linked.jobs
    totals = linked.totals[0]
    rng = work.rng
    delay = 0
    first, stop = cooling.positions
    low, high = cooling.bins
    hot, cold = cooling.temperatures
    fill_bins(linked, work.here)
    for stage in range(2 * cooling.stages):
        progress = stage / cooling.stages
        temperature = hot * math.exp(math.log(cold / hot) * min(progress, 1.0))
        overloads = _adapt_weights(linked.bins, cooling, progress, temperature, work.overloaded)
        if (progress >= 1 and totals.infeasible == 0) or (cooling.scale == 0 and overloads == 0):
            break
        focus = cooling.focus + _LATE_FOCUS * min(progress, 1.0)
        for move in range(cooling.batches * BATCH):
            if move % BATCH == 0 and not spend(counter, cooling.evaluations):
                return
            job: Any = np.int64(schedule[first + below(rng, stop - first)].job)
            entry = below(rng, overloads)
            bin_ = linked.bins[work.overloaded[entry]]
            if below(rng, 100) < focus and bin_.load > bin_.room:
                job = pick_job(jobs, bin_, rng)
            target = pick_bin(jobs[job], low, high, rng)
            delay -= 1
            if not try_move(linked, work, job, target, temperature, cooling.scale):
                continue
            if bin_.load <= bin_.room:
                # Its excess has probably gone there.
                work.overloaded[entry] = target
            if totals.infeasible == 0 and delay <= 0:
                slot = insert_point(archive, makespan(linked), totals.cost)
                if slot >= 0:
                    write_schedule(linked, archive.schedules[slot])
                    # Copying takes as long as many moves, and the next may well be better still.
                    delay = len(jobs) >> 4
    write_schedule(linked, schedule)


@inlined
def _adapt_weights(
    bins: Records, cooling: CoolingSchedule, progress: float, temperature: float, listed: Indices
) -> int:
    """Update the penalty weights, write the overloaded bins to `listed`, and return their number.

    Each weight is also drawn toward its neighbours': where they differ much, moves ignore cost.
    """
    target = cooling.target * max(_LEAST_TARGET, 1 - progress * progress / (_FADED * _FADED))
    low, high = cooling.bins
    least = temperature * cooling.least_weight
    count = 0
    before = bins[low].weight
    for index in range(low, high + 1):
        bin_ = bins[index]
        after = bins[min(index + 1, high)].weight
        own = bin_.weight
        overloaded = bin_.load > bin_.room
        smoothing = _SMOOTHING / 2 * math.log(before * after / own / own)
        growth = math.exp(cooling.rate * (overloaded - target) + smoothing)
        bin_.weight = min(_MOST_WEIGHT, max(own * growth, least))
        listed[count] = index
        count += overloaded
        before = own
    return count
