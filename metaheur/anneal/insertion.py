"""Orders the jobs of one bin after an exchange: cheapest insertion, then adjacent interchanges."""

from typing import Any

from metaheur.anneal import timed_insertion
from metaheur.anneal.bins import LinkedSchedule, penalty
from metaheur.jit import Ints
from metaheur.lean import inlined, unless_rules
from metaheur.shop import Indices, Records, job_cost


@unless_rules(timed_insertion.reorder)
def reorder(
    linked: LinkedSchedule, bin_: Any, exchange: Any, order: Indices, cutoff: float, rng: Ints
) -> tuple[int, float]:
    """Write to `order` a new content for the bin. Returns its count, and its cost plus penalty.

    `exchange` holds the first job of a linked list, two jobs to remove from it, two to add, and the
    row of set-up times to start with. A negative number is no job. A value above `cutoff` may be
    only a lower bound.
    """
    job, removed, added, _ = exchange
    jobs = linked.jobs
    count = 0
    while job >= 0:
        order[count] = job
        count += (job != removed[0]) & (job != removed[1])
        job = jobs[job].next
    for job in added:
        if job >= 0:
            _insert(jobs, order, count, bin_.start, job)
            count += 1
    cost, end = _interchange(jobs, order, count, bin_.start) if count else (0, bin_.start)
    return count, cost + penalty(bin_, end - bin_.start)


@unless_rules(timed_insertion.carry_over, inline=True)
def carry_over(
    linked: LinkedSchedule, index: int, row: int, order: Indices, other: int
) -> tuple[float, int]:
    """What it does to later bins if the bin `index` runs `order`, from the set-up `row` on.

    Returns the change to the cost plus penalty of the next bin in use, unless that is the bin
    `other`; and the row of set-up times with which `other` then starts.
    """
    return 0.0, 0


@inlined
def _insert(jobs: Records, order: Indices, count: int, start: int, job: int) -> None:
    """Insert `job` into `order[:count]` where that costs least, in one pass over the positions."""
    new = jobs[job]
    end = start + new.length
    spared = 0
    best = 0
    least = job_cost(new, end)
    for position in range(count):
        passed = jobs[order[position]]
        end += passed.length
        spared += job_cost(passed, end) - job_cost(passed, end - new.length)
        cost = job_cost(new, end) - spared
        best = position + 1 if cost < least else best
        least = min(least, cost)
    for position in range(count, 0, -1):
        order[position] = order[position - (position > best)]
    order[best] = job


@inlined
def _interchange(jobs: Records, order: Indices, count: int, start: int) -> tuple[int, int]:
    """Pass once over `order[:count]`, swapping neighbours where that saves.

    Returns the cost and the end.
    """
    held = order[0]
    total = 0
    for position in range(1, count):
        other = order[position]
        one, two = jobs[held], jobs[other]
        both = start + one.length + two.length
        kept, swapped = job_cost(one, start + one.length), job_cost(two, start + two.length)
        if swapped + job_cost(one, both) < kept + job_cost(two, both):
            order[position - 1] = other
            total += swapped
            start += two.length
        else:
            order[position - 1] = held
            total += kept
            start += one.length
            held = other
    order[count - 1] = held
    end = start + jobs[held].length
    return total + job_cost(jobs[held], end), end
