"""The jobs as the kernels of branch and price take them.

Every bound is computed in 64-bit integers, so no proof rests on a tolerance. Costs are multiplied
by a power of two, the *scale*, which leaves room for fractional duals.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, applies, assumes
from jitpm_milp.problem.limits import LARGEST_SUM, MAX_TICKS
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.cost import earliness_tardiness
from metaheur.jit import Ints
from metaheur.lean import inlined

INFINITY = 2**62
"""Real values stay under a quarter of this, so adding one to it cannot overflow."""

_FINEST_SCALE = 2**16
"""Rounding the duals of 65,536 jobs to this scale costs the bound at most one tick."""


class JobArrays(NamedTuple):
    """One entry for each job.

    Attributes
    ----------
    lengths, due_dates
        In ticks.
    alphas, betas
        The weights of earliness and of tardiness, times the scale.
    kinds, ranks
        Identical jobs have the same kind, and a job's rank counts those of its kind before it. A
        job like no other has kind -1.
    keys
        Random words. The exclusive or of its jobs' keys is the hash of a set (Zobrist hashing).
    """

    lengths: Ints
    due_dates: Ints
    alphas: Ints
    betas: Ints
    kinds: Ints
    ranks: Ints
    keys: Ints


def tick_limit(capacity: int) -> int:
    """The largest time or cost in ticks that leaves room for a sum over `capacity` jobs."""
    return min(MAX_TICKS, largest_value(capacity))


def largest_value(terms: int) -> int:
    """The largest scaled cost or dual, if so many `terms` may be added up."""
    return LARGEST_SUM // terms


def cost_scale(ticks: Ticks, terms: int) -> int:
    """The factor on costs. Where it can, it leaves duals 1,024 times the room of any cost."""
    spare = largest_value(terms) // (1024 * (ticks.magnitude + 1))
    return min(_FINEST_SCALE, 1 << max(0, spare.bit_length() - 1))


@assumes(SEPARATE_MACHINES)
def identical_jobs(ticks: Ticks) -> list[list[int]]:
    """Groups of jobs that agree in every field. They can trade places at no cost."""
    groups: dict[tuple[int, ...], list[int]] = {}
    for job, row in enumerate(zip(*ticks.job_fields.values(), strict=True)):
        groups.setdefault(row, []).append(job)
    return [group for group in groups.values() if len(group) > 1]


def job_arrays(ticks: Ticks, scale: int) -> JobArrays:
    """The jobs of `ticks`, with their weights multiplied by `scale`."""
    kinds, ranks = np.full(ticks.jobs, -1, np.int64), np.zeros(ticks.jobs, np.int64)
    for group in identical_jobs(ticks) if applies(identical_jobs, ticks.rules) else ():
        kinds[group], ranks[group] = group[0], range(len(group))
    lengths, due_dates, alphas, betas = np.array(ticks.paper_fields, np.int64)
    keys = np.random.default_rng(0).integers(INFINITY, size=ticks.jobs, dtype=np.int64)
    return JobArrays(lengths, due_dates, alphas * scale, betas * scale, kinds, ranks, keys)


def costs_at(jobs: JobArrays, ends: Ints, chosen: Ints | slice = slice(None)) -> Ints:
    """The scaled cost of each `chosen` job, if it ends at its entry of `ends`."""
    lateness = ends - jobs.due_dates[chosen]
    return np.asarray(earliness_tardiness(lateness, jobs.alphas[chosen], jobs.betas[chosen]))


def least_costs(ticks: Ticks, jobs: JobArrays, epsilon: int) -> Ints:
    """The least scaled cost of each job if it ends by `epsilon`, whatever the others do."""
    last = np.minimum(ticks.deadlines, epsilon)
    first = np.minimum(ticks.release_dates + jobs.lengths, last)
    ends = (first, last, np.clip(jobs.due_dates, first, last))
    return np.asarray(np.min([costs_at(jobs, end) for end in ends], axis=0))


@inlined
def cost_at(jobs: JobArrays, job: int, end: int) -> int:
    """The scaled cost of `job` if it ends at the time `end`."""
    return int(earliness_tardiness(end - jobs.due_dates[job], jobs.alphas[job], jobs.betas[job]))


@inlined
def least_cost(jobs: JobArrays, job: int, first: int, last: int) -> int:
    """The least scaled cost of `job` if it ends from the time `first` to `last`.

    The cost is linear on both sides of the due date, so it is least there or at an end.
    """
    nearest = min(max(jobs.due_dates[job], first), last)
    return min(
        cost_at(jobs, job, nearest), min(cost_at(jobs, job, first), cost_at(jobs, job, last))
    )
