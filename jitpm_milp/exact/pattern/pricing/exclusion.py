"""Which jobs a slot's pricing can leave out, by a Lagrangian relaxation of its time.

Each job is charged for the part of the slot that it takes up, at a rate that is linear in the
load `w`: `rho + 2 slope (w - zero)`. Let `g_j` be the least that job `j` adds to a priced cost with
that charge, wherever in the slot it runs. Jobs do not overlap, so the charges of a column add up
to no more than that of the whole room, and

    its priced cost >= the sum of g_j over its jobs - the charge for the whole room.

Duals grow with the jobs' lengths, so without `rho` every long job would look worth having. Without
the slope, all early jobs would count as if they ran last, and all tardy ones as if they ran first.
"""

from typing import Any

from jitpm_milp.exact.pattern.jobs import JobArrays, cost_at, least_cost
from metaheur.jit import Ints
from metaheur.lean import inlined, lean

_RATE_STEPS = 8
"""Any rate is valid, and each step is a pass over the jobs, so the search for the best is short."""
_LARGEST_CHARGE = 2**57
"""Half of `LARGEST_SUM`, so that the flat and the sloped charge together cannot overflow."""


@inlined
def is_excluded(job_cost: int, best_others: int, cutoff: int) -> bool:
    """Pruning rule: a job is left out of a slot if it misses the cutoff even beside the best."""
    return job_cost + best_others >= cutoff


@inlined
def zero_of_rate(slope: int, room: int, is_back_to_back: bool) -> int:
    """Pruning rule: with the rate's sloped part 0 at this load, no column pays more than the room.

    That is so if the rate is nowhere negative. Jobs that run back to back pay for one stretch from
    the start, so there a rising rate may be negative in the first half.
    """
    return room if slope < 0 else room // 2 if is_back_to_back else 0


@inlined
def sloped_charge(length: int, end: int, slope: int, zero: int) -> int:
    """The sloped part of the charge for a stretch of `length` that ends at the load `end`."""
    return slope * length * (2 * (end - zero) - length)


@inlined
def least_charged_cost(
    jobs: JobArrays, job: int, times: tuple[int, int], loads: tuple[int, int], slope: int, zero: int
) -> int:
    """The least cost plus sloped charge of `job`, if it ends between two `times`, at `loads`."""
    (first, last), (low, high), length = times, loads, jobs.lengths[job]
    at_first, at_last = (
        sloped_charge(length, low, slope, zero),
        sloped_charge(length, high, slope, zero),
    )
    if last - first != high - low:  # the slot has a pause
        return least_cost(jobs, job, first, last) + min(at_first, at_last)
    # The sum is linear on both sides of the due date, so it is least there or at an end.
    due = min(max(jobs.due_dates[job], first), last)
    at_due = cost_at(jobs, job, due) + sloped_charge(length, low + due - first, slope, zero)
    return min(
        at_due, min(cost_at(jobs, job, first) + at_first, cost_at(jobs, job, last) + at_last)
    )


@lean
def fitting_slope(jobs: JobArrays, names: Ints, best: Ints, limits: Any) -> int:
    """The slope that offsets how the costs of the jobs `names[best]` change along the slot.

    `best` ends with -1. Any slope is valid.
    """
    start, room, place, change, load = limits["start"], limits["room"], 0, 0, 0
    while best[place] >= 0:
        job = names[best[place]]
        change += cost_at(jobs, job, start + room) - cost_at(jobs, job, start)
        place, load = place + 1, load + jobs.lengths[job]
    most = _LARGEST_CHARGE // (room + 1) // (2 * room + 1) // (limits["capacity"] + 1)
    return int(max(-most, min(-change // (room + 1) // (2 * load + 1), most)))


@lean
def charge_for_time(limits: Any, job_costs: Ints, lengths: Ints, count: int, scratch: Ints) -> int:
    """Add `rho p_j` to the first `count` of `job_costs`, and bound what a column's other jobs add.

    That bound includes `- rho room`. Any `rho` from 0 is valid. The best one maximises a concave
    function, and is sought by intersecting a rising and a falling tangent (Kelley 1960). A tangent
    has the intercept `total` and the gradient `load - room`. The best other jobs are left in
    `scratch`.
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
    """The summed costs and lengths of up to `most` jobs with the most negative charged costs.

    Their places go to `best`, followed by -1.
    """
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
    best[size] = -1
    for place in range(size):
        total, load = total + job_costs[best[place]], load + lengths[best[place]]
    return total, load
