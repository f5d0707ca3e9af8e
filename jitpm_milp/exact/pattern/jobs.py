"""The jobs as kernels take them, and what a job costs.

Every bound is computed in 64-bit integers, so no proof rests on a tolerance. Costs are multiplied
by a power of two, which leaves room for fractional duals.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.problem.limits import MAX_TICKS
from jitpm_milp.problem.ticks import Ticks
from metaheur.jit import Ints
from metaheur.lean import inlined

NEVER = 2**62
"""Stands for infinity. Real values stay under a quarter of it, so adding one cannot overflow."""

_HEADROOM = 2**58
_FINEST_SCALE = 2**16


class Jobs(NamedTuple):
    """One entry for each job.

    Identical jobs have the same `kind`, and `rank` counts those before it; a job like no other has
    kind -1. `keys` are random words whose exclusive or hashes a set of jobs.
    """

    lengths: Ints
    due_dates: Ints
    alphas: Ints
    betas: Ints
    kinds: Ints
    ranks: Ints
    keys: Ints


def tick_limit(capacity: int) -> int:
    """The largest time or cost in ticks that leaves room for sums over a period."""
    return min(MAX_TICKS, _HEADROOM // capacity)


def largest_value(steps: int) -> int:
    """The largest scaled cost or dual, if `steps` of them may be added up."""
    return _HEADROOM // steps


def cost_scale(ticks: Ticks, steps: int) -> int:
    """The factor on costs; where it can, it leaves duals 1,024 times the room of any cost."""
    spare = largest_value(steps) // (1024 * (ticks.magnitude + 1))
    return min(_FINEST_SCALE, 1 << max(0, spare.bit_length() - 1))


def scaled_jobs(ticks: Ticks, scale: int) -> Jobs:
    fields = (ticks.lengths, ticks.due_dates, ticks.earliness_weights, ticks.tardiness_weights)
    alike: dict[tuple[int, ...], list[int]] = {}
    for job, row in enumerate(zip(*fields, strict=True)):
        alike.setdefault(row, []).append(job)
    kinds, ranks = np.full(ticks.jobs, -1, np.int64), np.zeros(ticks.jobs, np.int64)
    for twins in alike.values():
        if len(twins) > 1:
            kinds[twins], ranks[twins] = twins[0], range(len(twins))
    lengths, dues, alphas, betas = (np.array(field, np.int64) for field in fields)
    keys = np.random.default_rng(0).integers(NEVER, size=ticks.jobs, dtype=np.int64)
    return Jobs(lengths, dues, alphas * scale, betas * scale, kinds, ranks, keys)


def costs_at(jobs: Jobs, ends: Ints, chosen: Ints | slice = slice(None)) -> Ints:
    """What the `chosen` jobs cost if they end at `ends`."""
    late = ends - jobs.due_dates[chosen]
    return np.asarray(late * np.where(late > 0, jobs.betas[chosen], -jobs.alphas[chosen]))


def least_costs(jobs: Jobs, epsilon: int) -> Ints:
    """What each job costs at least if it ends by `epsilon`, whatever the others do."""
    last = np.maximum(jobs.lengths, epsilon)
    ends = (jobs.lengths, last, np.clip(jobs.due_dates, jobs.lengths, last))
    return np.asarray(np.min([costs_at(jobs, end) for end in ends], axis=0))


@inlined
def cost_at(jobs: Jobs, job: int, end: int) -> int:
    late, beta, alpha = end - jobs.due_dates[job], jobs.betas[job], jobs.alphas[job]
    return int(late * (beta if late > 0 else -alpha))


@inlined
def least_cost(jobs: Jobs, job: int, first: int, last: int) -> int:
    """The cost is linear on both sides of the due date: least at an end of the range, or there."""
    nearest = min(max(jobs.due_dates[job], first), last)
    return min(
        cost_at(jobs, job, nearest), min(cost_at(jobs, job, first), cost_at(jobs, job, last))
    )


@inlined
def swap_saving(jobs: Jobs, before: int, after: int, time: int) -> int:
    """What is saved by swapping two neighbours, of which the first ends at `time`."""
    end = time + jobs.lengths[after]
    kept = cost_at(jobs, before, time) + cost_at(jobs, after, end)
    return kept - cost_at(jobs, after, end - jobs.lengths[before]) - cost_at(jobs, before, end)


@inlined
def swap_wins(jobs: Jobs, before: int, after: int, time: int, doubt: int) -> bool:
    """Pruning rule: a column is in its cheapest order, which no swap of neighbours improves.

    Of equally cheap orders it has the one with the highest job last, then the highest before
    that, and so on; so a swap that ties wins if it moves the higher job back. `before` may end up
    to `doubt` after `time`, which changes the saving by at most both jobs' change of slope a tick.
    """
    bends = abs(jobs.alphas[before] + jobs.betas[before])
    bends += abs(jobs.alphas[after] + jobs.betas[after])
    return bool(swap_saving(jobs, before, after, time) >= doubt * bends + (after > before))
