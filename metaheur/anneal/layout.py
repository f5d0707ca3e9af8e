"""A schedule that moves can change quickly: a linked list of jobs for each period."""

from typing import Any, NamedTuple

import numpy as np

from metaheur.jit import kernel
from metaheur.lean import inlined, lean
from metaheur.shop import JOB, Indices, Records, job_cost

NONE = -1

SEAT = np.dtype(
    JOB.descr + [(name, np.int64) for name in ("end", "next", "bin", "home")], align=True
)
"""A job with its place: when it ends, the job after it, its bin, and the bin of its due date."""

BIN = np.dtype(
    [(name, np.int64) for name in ("period", "start", "room", "first", "count", "load", "cost")]
    + [("stiffness", np.float64)],
    align=True,
)
"""A period that jobs may use. Its load may pass its `room`, at `stiffness` for each tick."""


class Layout(NamedTuple):
    """Jobs in bins. Bins rise in period, but need not be every period.

    Attributes
    ----------
    lists
        Room for two bins' new orders.
    capacity
        The most jobs in a bin. Unlike the load, this is never passed.
    """

    seats: Records
    bins: Records
    lists: Indices
    capacity: int
    period_length: int


@inlined
def charge(bin_: Any, load: int) -> float:
    """What a load pays for passing the bin's room."""
    amount: float = max(load - bin_.room, 0) * bin_.stiffness
    return amount


@lean
def relist(
    seats: Records, first: int, start: int, gone: Any, added: Any, jobs: Indices
) -> tuple[int, int]:
    """List the jobs from `first` on, less the pair `gone`, with the pair `added` where they cost
    least. A pair may hold NONE. Returns the count and the cost, from `start`."""
    count, job = 0, first
    while job >= 0:
        jobs[count] = job
        count += (job != gone[0]) & (job != gone[1])
        job = seats[job].next
    for job in added:
        if job >= 0:
            _insert(seats, jobs, count, start, job)
            count += 1
    return count, _tidy(seats, jobs, count, start)


@lean
def store(layout: Layout, index: int, jobs: Indices, count: int) -> None:
    """Make the first `count` of `jobs` the content of a bin."""
    bin_ = layout.bins[index]
    end, cost = bin_.start, 0
    for place in range(count):
        seat = layout.seats[jobs[place]]
        end += seat.length
        cost += job_cost(seat, end)
        seat.end, seat.bin = end, index
        seat.next = jobs[place + 1] if place + 1 < count else NONE
    bin_.first = jobs[0] if count else NONE
    bin_.count, bin_.load, bin_.cost = count, end - bin_.start, cost


@kernel
def fill(layout: Layout, order: Indices, places: Indices) -> None:
    """Put the jobs of `order` in the bins `places`.

    Jobs past the last bin push the others to the left, overfilling bins as often as not.
    """
    index, stop, load = len(layout.bins) - 1, len(order), 0
    for place in range(len(order) - 1, -2, -1):
        length = layout.seats[order[place]].length
        pushed = places[place] > index and place < index * layout.capacity
        full = pushed and load + length // 2 > layout.bins[index].room
        if place < 0 or places[place] < index or full or stop - place > layout.capacity:
            store(layout, index, order[place + 1 :], stop - place - 1)
            load = max(0, load - layout.bins[index].room) if pushed else 0
            index, stop = min(index - 1, places[place]), place + 1
        load += length


@kernel
def write_out(layout: Layout, order: Indices, periods: Indices) -> None:
    """Write the jobs in running order, and the period of each."""
    place = 0
    for index in range(len(layout.bins)):
        job = layout.bins[index].first
        while job >= 0:
            order[place], periods[place] = job, layout.bins[index].period
            place += 1
            job = layout.seats[job].next


@inlined
def _insert(seats: Records, jobs: Indices, count: int, start: int, job: int) -> None:
    new = seats[job]
    end, saved, best = start, 0, 0
    least = job_cost(new, start + new.length)
    for place in range(count):
        seat = seats[jobs[place]]
        end += seat.length
        saved += job_cost(seat, end + new.length) - job_cost(seat, end)
        cost = job_cost(new, end + new.length) - saved
        best = place + 1 if cost < least else best
        least = min(least, cost)
    for place in range(count, 0, -1):
        jobs[place] = jobs[place - (place > best)]
    jobs[best] = job


@inlined
def _tidy(seats: Records, jobs: Indices, count: int, start: int) -> int:
    """One pass of swapping neighbours where that saves. Returns the cost."""
    if count == 0:
        return 0
    held, total = jobs[0], 0
    for place in range(1, count):
        other = jobs[place]
        one, two = seats[held], seats[other]
        both = start + one.length + two.length
        kept, swapped = job_cost(one, start + one.length), job_cost(two, start + two.length)
        swap = swapped + job_cost(one, both) < kept + job_cost(two, both)
        jobs[place - 1] = other if swap else held
        total += swapped if swap else kept
        start += two.length if swap else one.length
        held = held if swap else other
    jobs[count - 1] = held
    return total + job_cost(seats[held], start + seats[held].length)
