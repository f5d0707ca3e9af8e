"""Orders the jobs of one long period by iterated dynasearch.

After Congram, Potts and van de Velde (2002), with the insertions of Grosso, Della Croce and Tadei
(2004). A swap or an insertion between the positions i and j changes no end outside them, so the
changes d(i, j) of moves that do not overlap add up. The best set of such moves gives

    D(0) = 0,    D(j) = min(D(j - 1), min over i < j of D(i - 1) + d(i, j)).

This assumes that jobs run back to back, without set-ups or pauses.
"""

import numpy as np

from metaheur.budget import EvaluationCounter, spend
from metaheur.jit import Ints
from metaheur.lean import inlined, lean_kernel
from metaheur.rng import below
from metaheur.shop import JOB, Indices, Records, fields, job_cost

STAGE = np.dtype(JOB.descr + fields("job end cost slopes passed change source move"), align=True)
"""A stage of the dynamic program: one position, with a copy of the `job` there.

`end` and `cost` are that job's. `slopes` sums the cost of a tick's delay over the jobs up to here.
`passed` is the change to the later jobs that this job has been moved past. `change` is D(j), and
the last move of those that give it is `move`, from position `source`.
"""

_STAY, _SWAP, _BACKWARD, _FORWARD = range(4)
_SWAPS_A_KICK = 6
"""Enough random swaps that the next descent seldom just undoes them."""
_KICKS_A_RESTART = 8
"""After so many kicks the search goes back to its best order, so that it does not drift off."""


@lean_kernel
def dynasearch(
    jobs: Records,
    order: Indices,
    kicks: int,
    stages: Records,
    counter: EvaluationCounter,
    rng: Ints,
) -> None:
    """Improve `order` by `kicks` descents, each but the first after some random swaps.

    `stages` has one more record than `order`, and `stages[0].end` is when the first job starts.
    """
    count = len(order)
    least = 0
    for kick in range(kicks):
        # About a thousand pairs of positions take the time of one evaluation.
        if not spend(counter, 1 + count * count // 1000):
            break
        for j in range(count if kick % _KICKS_A_RESTART == 0 else 0):
            stages[j + 1].job = order[j]
        for _ in range(_SWAPS_A_KICK if kick else 0):
            one, two = stages[1 + below(rng, count)], stages[1 + below(rng, count)]
            one.job, two.job = two.job, one.job
        cost = _descend(jobs, stages)
        if kick == 0 or cost <= least:
            least = cost
            for j in range(count):
                order[j] = stages[j + 1].job


@inlined
def _descend(jobs: Records, stages: Records) -> int:
    """Apply the best set of moves until none gains anything. Returns the cost."""
    while True:
        total = 0
        for j in range(1, len(stages)):
            stage = stages[j]
            before = stages[j - 1]
            job = jobs[stages[j].job]
            stage.length = job.length
            stage.due = job.due
            stage.end = before.end + job.length
            stage.alpha = job.alpha
            stage.beta = job.beta
            stage.cost = job_cost(job, stage.end)
            stage.slopes = before.slopes + (job.beta if stage.end > job.due else -job.alpha)
            total += stage.cost
            _best_ending_at(stages, j)
        if stages[len(stages) - 1].change >= 0:
            return total
        _apply(stages)


@inlined
def _best_ending_at(stages: Records, j: int) -> None:
    """Work out D(j)."""
    last = stages[j]
    least = stages[j - 1].change
    source = j
    move = _STAY
    delayed = 0
    last.passed = 0
    for first in range(j - 1, 0, -1):
        stage = stages[first]
        before = stages[first - 1]
        ahead = job_cost(last, before.end + last.length) - last.cost + before.change
        behind = job_cost(stage, last.end) - stage.cost
        delayed += job_cost(stage, stage.end + last.length) - stage.cost
        stage.passed += job_cost(last, last.end - stage.length) - last.cost
        if ahead + delayed < least:
            least = ahead + delayed
            source = first
            move = _BACKWARD
        if before.change + behind + stage.passed < least:
            least = before.change + behind + stage.passed
            source = first
            move = _FORWARD
        # Where costs are convex, the slopes bound what a shift does to the jobs in between.
        shift = last.length - stage.length
        change = ahead + behind
        if change + shift * (stages[j - 1].slopes - stage.slopes) < least:
            for between in range(first + 1, j):
                change += (
                    job_cost(stages[between], stages[between].end + shift) - stages[between].cost
                )
            if change < least:
                least = change
                source = first
                move = _SWAP
    last.change = least
    last.source = source
    last.move = move


@inlined
def _apply(stages: Records) -> None:
    """Make the moves that give D(n)."""
    j = len(stages) - 1
    while j > 0:
        source = stages[j].source
        move = stages[j].move
        first = stages[source].job
        last = stages[j].job
        for offset in range(j - source):
            if move == _BACKWARD:
                stages[j - offset].job = stages[j - offset - 1].job
            elif move == _FORWARD:
                stages[source + offset].job = stages[source + offset + 1].job
        if move != _FORWARD:
            stages[source].job = last
        if move != _BACKWARD:
            stages[j].job = first
        j = source - 1
