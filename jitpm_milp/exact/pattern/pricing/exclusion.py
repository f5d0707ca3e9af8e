"""Which jobs a period's pricing can leave out, by a Lagrangian relaxation of its knapsack.

Let `g_j` be the least that job `j` adds to a priced cost, wherever in the period it runs; lower is
better. A column holds no more work than the room, so for any rate `rho >= 0` on time,

    its priced cost >= the sum of (g_j + rho p_j) over its jobs - rho room.

Duals grow with the jobs' lengths, so without the rate every long job would look worth having.
"""

from typing import Any

from jitpm_milp.problem.assumptions import SEPARATE_PERIODS, assumes
from metaheur.jit import Ints
from metaheur.lean import inlined, lean

_RATE_STEPS = 8
_LARGEST_CHARGE = 2**58


@assumes(SEPARATE_PERIODS)
@inlined
def is_excluded(job_cost: int, best_others: int, cutoff: int) -> bool:
    """Pruning rule: a job is left out of a period if it misses the cutoff even beside the best."""
    return job_cost + best_others >= cutoff


@assumes(SEPARATE_PERIODS)
@lean
def charge_for_time(limits: Any, job_costs: Ints, lengths: Ints, count: int, scratch: Ints) -> int:
    """Add `rho p_j` to the first `count` of `job_costs`, and bound what a column's other jobs add.

    That bound includes `- rho room`. Any rate is valid. The best one maximises a concave function,
    and is sought by intersecting a rising and a falling tangent (Kelley 1960). A tangent has the
    intercept `total` and the slope `load - room`.
    """
    room, capacity = limits["room"], min(limits["capacity"], count)
    rising, rising_load = _best_jobs(job_costs, lengths, count, 0, capacity, scratch)
    falling, falling_load, rate = 0, 0, 0
    for _ in range(_RATE_STEPS if rising_load > room else 0):
        trial = (falling - rising) // (rising_load - falling_load)
        trial = max(0, min(trial, _LARGEST_CHARGE // (room + 1) // (capacity + 1)))
        if trial == rate:
            break
        rate = trial
        total, load = _best_jobs(job_costs, lengths, count, rate, capacity, scratch)
        if load > room:
            rising, rising_load = total, load
        else:
            falling, falling_load = total, load
    total, load = _best_jobs(job_costs, lengths, count, rate, capacity - 1, scratch)
    for job in range(count):
        job_costs[job] += rate * lengths[job]
    return int(total + rate * (load - room))


@lean
def _best_jobs(
    job_costs: Ints, lengths: Ints, count: int, rate: int, most: int, best: Ints
) -> tuple[int, int]:
    """The summed costs and lengths of up to `most` jobs with the most negative charged costs."""
    size, to_beat, total, load = 0, 0, 0, 0
    for job in range(count if most > 0 else 0):
        value = job_costs[job] + rate * lengths[job]
        if value < to_beat:
            place, size = min(size, most - 1), min(size + 1, most)
            while place and job_costs[best[place - 1]] + rate * lengths[best[place - 1]] > value:
                best[place], place = best[place - 1], place - 1
            best[place] = job
            if size == most:
                to_beat = job_costs[best[size - 1]] + rate * lengths[best[size - 1]]
    for place in range(size):
        total, load = total + job_costs[best[place]], load + lengths[best[place]]
    return total, load
