"""A schedule that moves can change quickly: a linked list of jobs for each period."""

from typing import Any, NamedTuple

import numpy as np

from metaheur.lean import inlined, lean
from metaheur.shop import JOB, Indices, Records, fields, job_cost

NONE = -1

SEAT = np.dtype(JOB.descr + fields("end next bin home"), align=True)
"""A job with its place: when it ends, the job after it, its bin, and the bin of its due date."""

BIN = np.dtype(
    [*fields("period start room first count load cost toll"), ("stiffness", float)], align=True
)
"""A period that jobs may use. A load past `room` pays `stiffness` a tick, and for `toll` more."""

TALLY = np.dtype(fields("cost overfull last capacity period_length"), align=True)
"""The whole cost, the bins past `period_length`, and a bin no earlier than the last in use.

Unlike the length of a period, its `capacity` for jobs is never passed.
"""


class Layout(NamedTuple):
    """Jobs in bins, which rise in period but need not be every period."""

    seats: Records
    bins: Records
    tally: Records


@inlined
def charge(bin_: Any, load: int) -> float:
    """What a load pays for passing the bin's room."""
    amount: float = (load - bin_.room + bin_.toll) * (load > bin_.room) * bin_.stiffness
    return amount


@lean
def store(layout: Layout, index: int, jobs: Indices, first: int, stop: int) -> None:
    """Make `jobs[first:stop]` the content of a bin."""
    bin_, tally = layout.bins[index], layout.tally[0]
    end, cost = bin_.start, 0
    for place in range(first, stop):
        seat = layout.seats[jobs[place]]
        end += seat.length
        cost += job_cost(seat, end)
        seat.end, seat.bin = end, index
        seat.next = jobs[place + 1] if place + 1 < stop else NONE
    load = end - bin_.start
    tally.cost += cost - bin_.cost
    tally.overfull += (load > tally.period_length) - (bin_.load > tally.period_length)
    tally.last = max(tally.last, index)
    bin_.first = jobs[first] if load else NONE
    bin_.count, bin_.load, bin_.cost = stop - first, load, cost


@inlined
def fill(layout: Layout, order: Indices) -> None:
    """Link the jobs of `order` into the empty bins that their seats name.

    Jobs past the last bin push the others to the left, overfilling bins as often as not.
    """
    index, stop, load, capacity = len(layout.bins) - 1, len(order), 0, layout.tally[0].capacity
    for place in range(len(order) - 1, -2, -1):
        seat, room = layout.seats[order[place]], layout.bins[index].room
        pushed = seat.bin > index and place < index * capacity
        full = (pushed and load + (seat.length >> 1) > room) or stop - place > capacity
        if place < 0 or seat.bin < index or full:
            store(layout, index, order, place + 1, stop)
            load = max(0, load - room) * pushed
            index, stop = min(index - 1, seat.bin), place + 1
        load += seat.length


@inlined
def makespan(layout: Layout) -> int:
    tally = layout.tally[0]
    while layout.bins[tally.last].count == 0:
        tally.last -= 1
    end: int = layout.bins[tally.last].start + layout.bins[tally.last].load
    return end


@lean
def write_out(layout: Layout, orders: Indices, periods: Indices, row: int) -> None:
    """Write the jobs in running order, and the period of each."""
    place = 0
    for index in range(len(layout.bins)):
        job = layout.bins[index].first
        while job >= 0:
            orders[row, place], periods[row, place] = job, layout.bins[index].period
            place += 1
            job = layout.seats[job].next
