"""Orders the jobs of one bin after an exchange: cheapest insertion, then adjacent interchanges."""

from metaheur.lean import inlined, lean
from metaheur.shop import Indices, Records, job_cost

JobPair = tuple[int, int]
"""Up to two jobs; a negative number is no job."""


@lean
def reorder(
    jobs: Records, first: int, start: int, removed: JobPair, added: JobPair, order: Indices
) -> tuple[int, int]:
    """Write to `order` the jobs linked from `first`, less those removed and with those added.

    Returns their number, and their cost if they run from the time `start`.
    """
    count, job = 0, first
    while job >= 0:
        order[count] = job
        count += (job != removed[0]) & (job != removed[1])
        job = jobs[job].next
    for job in added:
        if job >= 0:
            _insert(jobs, order, count, start, job)
            count += 1
    return count, _interchange(jobs, order, count, start) if count else 0


@inlined
def _insert(jobs: Records, order: Indices, count: int, start: int, job: int) -> None:
    """Insert `job` into `order[:count]` where that costs least, in one pass over the positions."""
    new = jobs[job]
    end, spared, best = start + new.length, 0, 0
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
def _interchange(jobs: Records, order: Indices, count: int, start: int) -> int:
    """Pass once over `order[:count]`, swapping neighbours where that saves. Returns the cost."""
    held, total = order[0], 0
    for position in range(1, count):
        other = order[position]
        one, two = jobs[held], jobs[other]
        both = start + one.length + two.length
        kept, swapped = job_cost(one, start + one.length), job_cost(two, start + two.length)
        if swapped + job_cost(one, both) < kept + job_cost(two, both):
            order[position - 1], total, start = other, total + swapped, start + two.length
        else:
            order[position - 1], total, start, held = held, total + kept, start + one.length, other
    order[count - 1] = held
    return total + job_cost(jobs[held], start + jobs[held].length)
