"""Chooses which jobs a bin gives back in an exchange, by an estimate of cost and penalty."""

from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.bins import LinkedSchedule, penalty
from metaheur.jit import Ints
from metaheur.lean import inlined, lean, unless_rules
from metaheur.rng import below, random_bits
from metaheur.shop import Indices, Records, fields, job_cost

CANDIDATE = np.dtype([*fields("job length"), ("change", float)], align=True)
"""A job that could be given back, and the change to its own cost. Candidate 0 is no job."""

MOST_CANDIDATES = 9
"""The noise of each takes 7 of the 63 bits of one random number."""

# Every choice of none, one or two candidates. Those among the first k candidates come first.
_PAIRS = [(one, two) for one in range(MOST_CANDIDATES + 1) for two in range(max(one, 1))]
_CHOICES = np.array([(one, two, (one > 0) + (two > 0)) for one, two in _PAIRS])


class MoveWorkspace(NamedTuple):
    """What moves write to, apart from the schedule.

    Attributes
    ----------
    here, there
        [position]: the new orders of the two bins. `here` holds the whole order when a run starts.
    candidates
        `CANDIDATE` records.
    overloaded
        The bins that were overloaded when the temperature last changed.
    rng
        The state of the random number generator.
    """

    here: Indices
    there: Indices
    candidates: Records
    overloaded: Indices
    rng: Ints


@lean
def pick_job(jobs: Records, bin_: Any, rng: Ints) -> int:
    """A random job of a bin that is not empty."""
    job: int = bin_.first
    for _ in range(below(rng, bin_.count)):
        job = jobs[job].next
    return job


def _fits_under_rules(linked: LinkedSchedule, index: int, bin_: Any) -> bool:
    job = linked.rules.jobs[index]
    period = linked.rules.periods[bin_.period]
    return bool(max(job.release, period.origin) + job.length <= min(job.deadline, period.limit))


@unless_rules(_fits_under_rules, inline=True)
def fits(linked: LinkedSchedule, index: int, bin_: Any) -> bool:
    """False if its dates keep the job `index` out of the bin, even if it were alone there."""
    return True


@inlined
def list_candidates(
    linked: LinkedSchedule, source: Any, target: Any, candidates: Records, noise: float, rng: Ints
) -> int:
    """List some consecutive jobs of the bin `source`, and return how many candidates that makes.

    Each estimate is off by up to `noise`, so that every job is the best now and then.
    """
    jobs = linked.jobs
    count = min(source.count, MOST_CANDIDATES)
    job = source.first
    for _ in range(below(rng, source.count - count + 1)):
        job = jobs[job].next
    bits = random_bits(rng)
    for position in range(1, count + 1):
        candidate = candidates[position]
        change = estimated_change(jobs[job], source, target)
        candidate.job = job
        candidate.length = jobs[job].length
        error = noise * ((bits & 127) / 64 - 1)
        candidate.change = change + error if fits(linked, job, target) else np.inf
        job = jobs[job].next
        bits >>= 7
    return int(count + 1)


@inlined
def best_exchange(
    here: Any, there: Any, loads: tuple[int, int], allowed: tuple[int, int], candidates: Records
) -> tuple[float, tuple[int, int]]:
    """Choose the candidates that the bin `there` gives back to `here`.

    `loads` holds the two bins' loads if it gives none, and `allowed` the fewest and the most that
    it may give. Returns their estimated change of cost plus both bins' new penalties, and the jobs.
    """
    least = np.inf
    best = 0
    for choice in range(1 + (len(candidates) * (len(candidates) - 1) >> 1)):
        one, two = candidates[_CHOICES[choice, 0]], candidates[_CHOICES[choice, 1]]
        length = one.length + two.length
        given = _CHOICES[choice, 2]
        estimate = penalty(here, loads[0] + length) + penalty(there, loads[1] - length)
        estimate += one.change + two.change
        better = (estimate < least) & (allowed[0] <= given) & (given <= allowed[1])
        least = estimate if better else least
        best = choice if better else best
    return least, (candidates[_CHOICES[best, 0]].job, candidates[_CHOICES[best, 1]].job)


@inlined
def estimated_change(job: Any, source: Any, target: Any) -> int:
    """The change to a job's own cost if it goes from the bin `source` to the bin `target`.

    It is taken to keep its time within the period, or to meet a due date that lies in `target`.
    """
    offset = job.due - target.start
    cost = job_cost(job, job.end + target.start - source.start)
    on_time = (offset >= job.length) & (offset <= target.room) & (cost > 0)
    return (0 if on_time else cost) - job_cost(job, job.end)
