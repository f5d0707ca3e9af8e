"""Orders the jobs of one long period by iterated dynasearch.

After Congram, Potts and van de Velde (2002), with the insertions of Grosso, Della Croce and Tadei
(2004): one pass finds the best set of swaps and insertions that do not overlap.
"""

import numpy as np

from metaheur.anneal.dice import below
from metaheur.budget import Meter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean_kernel
from metaheur.shop import JOB, Indices, Records, fields, job_cost

STEP = np.dtype(JOB.descr + fields("job end cost slopes passed change source move"), align=True)
"""A place in the order.

`job` is the job there. `slopes` sums the cost of a tick's delay
up to here. `passed` is the change to the later jobs that this job has been moved past. `change` is
the best that moves up to here can do; the last of them is `move`, from place `source`.
"""

_STAY, _SWAP, _BACK, _FORTH = range(4)
_KICK = 6
_PATIENCE = 8


@lean_kernel
def resequence(
    jobs: Records, order: Indices, start: int, kicks: int, steps: Records, meter: Meter, dice: Ints
) -> None:
    """Improve `order`, which runs from `start`. `steps` has one more row than `order`."""
    count, least = len(order), 0
    for kick in range(kicks):
        if not spend(meter, 1 + count * count // 1000):
            break
        for place in range(count if kick % _PATIENCE == 0 else 0):
            steps[place + 1].job = order[place]
        for _ in range(_KICK if kick else 0):
            one, two = steps[1 + below(dice, count)], steps[1 + below(dice, count)]
            one.job, two.job = two.job, one.job
        cost = _descend(jobs, steps, start)
        if kick == 0 or cost <= least:
            least = cost
            for place in range(count):
                order[place] = steps[place + 1].job


@inlined
def _descend(jobs: Records, steps: Records, start: int) -> int:
    steps[0].end = start
    while True:
        total = 0
        for place in range(1, len(steps)):
            step, before, job = steps[place], steps[place - 1], jobs[steps[place].job]
            step.length, step.due, step.early, step.late = job.length, job.due, job.early, job.late
            step.end = before.end + job.length
            step.cost = job_cost(job, step.end)
            step.slopes = before.slopes + (job.late if step.end > job.due else -job.early)
            total += step.cost
            _best_ending_at(steps, place)
        if steps[len(steps) - 1].change >= 0:
            return total
        _apply(steps)


@inlined
def _best_ending_at(steps: Records, place: int) -> None:
    last = steps[place]
    least, source, move, delayed = steps[place - 1].change, place, _STAY, 0
    last.passed = 0
    for first in range(place - 1, 0, -1):
        step, before = steps[first], steps[first - 1]
        ahead = job_cost(last, before.end + last.length) - last.cost + before.change
        behind = job_cost(step, last.end) - step.cost
        delayed += job_cost(step, step.end + last.length) - step.cost
        step.passed += job_cost(last, last.end - step.length) - last.cost
        if ahead + delayed < least:
            least, source, move = ahead + delayed, first, _BACK
        if before.change + behind + step.passed < least:
            least, source, move = before.change + behind + step.passed, first, _FORTH
        # Where costs are convex, the slopes bound what a shift does to the jobs in between.
        shift, change = last.length - step.length, ahead + behind
        if change + shift * (steps[place - 1].slopes - step.slopes) < least:
            for between in range(first + 1, place):
                change += job_cost(steps[between], steps[between].end + shift) - steps[between].cost
            if change < least:
                least, source, move = change, first, _SWAP
    last.change, last.source, last.move = least, source, move


@inlined
def _apply(steps: Records) -> None:
    place = len(steps) - 1
    while place > 0:
        source, move = steps[place].source, steps[place].move
        first, last = steps[source].job, steps[place].job
        for offset in range(place - source):
            if move == _BACK:
                steps[place - offset].job = steps[place - offset - 1].job
            elif move == _FORTH:
                steps[source + offset].job = steps[source + offset + 1].job
        if move != _FORTH:
            steps[source].job = last
        if move != _BACK:
            steps[place].job = first
        place = source - 1
