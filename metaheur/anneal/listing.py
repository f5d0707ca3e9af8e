"""Orders the jobs of one bin after an exchange."""

from metaheur.lean import inlined, lean
from metaheur.shop import Indices, Records, job_cost

Two = tuple[int, int]
"""Up to two jobs; a negative number is no job."""


@lean
def relist(
    seats: Records, first: int, start: int, gone: Two, added: Two, jobs: Indices
) -> tuple[int, int]:
    """List the jobs linked from `first`, less those gone, with those added where they cost least.

    Returns their count, and their cost if they run from `start`.
    """
    count, job = 0, first
    while job >= 0:
        jobs[count] = job
        count += (job != gone[0]) & (job != gone[1])
        job = seats[job].next
    for job in added:
        if job >= 0:
            _insert(seats, jobs, count, start, job)
            count += 1
    return count, _tidy(seats, jobs, count, start) if count else 0


@inlined
def _insert(seats: Records, jobs: Indices, count: int, start: int, job: int) -> None:
    new = seats[job]
    end, spared, best = start + new.length, 0, 0
    least = job_cost(new, end)
    for place in range(count):
        seat = seats[jobs[place]]
        end += seat.length
        spared += job_cost(seat, end) - job_cost(seat, end - new.length)
        cost = job_cost(new, end) - spared
        best = place + 1 if cost < least else best
        least = min(least, cost)
    for place in range(count, 0, -1):
        jobs[place] = jobs[place - (place > best)]
    jobs[best] = job


@inlined
def _tidy(seats: Records, jobs: Indices, count: int, start: int) -> int:
    """One pass of swapping neighbours where that saves. Returns the cost."""
    held, total = jobs[0], 0
    for place in range(1, count):
        other = jobs[place]
        one, two = seats[held], seats[other]
        both = start + one.length + two.length
        kept, swapped = job_cost(one, start + one.length), job_cost(two, start + two.length)
        if swapped + job_cost(one, both) < kept + job_cost(two, both):
            jobs[place - 1], total, start = other, total + swapped, start + two.length
        else:
            jobs[place - 1], total, start, held = held, total + kept, start + one.length, other
    jobs[count - 1] = held
    return total + job_cost(seats[held], start + seats[held].length)
