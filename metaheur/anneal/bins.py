"""The schedule as the annealer holds it: a bin for each period, with a linked list of its jobs.

A bin's load may pass its room. The annealer then adds to the cost the penalty

    weight * (excess + surcharge),    where excess = load - room > 0.

The most jobs in a period is a hard limit. Invariant: `totals` agrees with the bins.
"""

from typing import Any, NamedTuple

import numpy as np

from metaheur.lean import inlined, lean
from metaheur.shop import JOB, Indices, Records, fields, job_cost

NONE = -1

LINKED_JOB = np.dtype(JOB.descr + fields("end next bin due_bin"), align=True)
"""A job, with the time at which it ends, the job after it, its bin, and the bin of its due date."""

_PERIOD = fields("period start length room")
BIN = np.dtype([*_PERIOD, *fields("first count load cost surcharge"), ("weight", float)], True)
"""A period and its jobs. `room` is the part of its `length` that lies before the makespan cap."""

TOTALS = np.dtype(fields("cost infeasible last capacity"), align=True)
"""The cost of all bins, how many of them break a rule, and a bin no earlier than the last in use.

`capacity` is the most jobs in a bin.
"""


class LinkedSchedule(NamedTuple):
    """A schedule that a move can change in time proportional to the jobs of two periods.

    Attributes
    ----------
    jobs
        [job]: a `LINKED_JOB` record.
    bins
        [bin]: a `BIN` record. Bins rise in period, but not every period need have one.
    totals
        One `TOTALS` record.
    """

    jobs: Records
    bins: Records
    totals: Records


@inlined
def penalty(bin_: Any, load: int) -> float:
    """The penalty of the bin if it held `load`."""
    return float((load - bin_.room + bin_.surcharge) * (load > bin_.room) * bin_.weight)


@lean
def store(linked: LinkedSchedule, index: int, order: Indices) -> None:
    """Make the jobs of `order` the content of the bin `index`."""
    bin_, totals = linked.bins[index], linked.totals[0]
    end, cost = bin_.start, 0
    for position in range(len(order)):
        job = linked.jobs[order[position]]
        end += job.length
        cost += job_cost(job, end)
        job.end, job.bin = end, index
        job.next = order[position + 1] if position + 1 < len(order) else NONE
    load = end - bin_.start
    totals.cost += cost - bin_.cost
    totals.infeasible += (load > bin_.length) - (bin_.load > bin_.length)
    totals.last = max(totals.last, index)
    bin_.first = order[0] if len(order) else NONE
    bin_.count, bin_.load, bin_.cost = len(order), load, cost


@inlined
def fill_bins(linked: LinkedSchedule, order: Indices) -> None:
    """Link the jobs of `order` into the empty bins that their field `bin` names.

    Jobs past the last bin push the others to the left, overloading bins as often as not.
    """
    index, stop, load, capacity = len(linked.bins) - 1, len(order), 0, linked.totals[0].capacity
    for position in range(len(order) - 1, -2, -1):
        job, room = linked.jobs[order[position]], linked.bins[index].room
        pushed = job.bin > index and position < index * capacity
        full = (pushed and load + (job.length >> 1) > room) or stop - position > capacity
        if position < 0 or job.bin < index or full:
            store(linked, index, order[position + 1 : stop])
            load = max(0, load - room) * pushed
            index, stop = min(index - 1, job.bin), position + 1
        load += job.length


@inlined
def makespan(linked: LinkedSchedule) -> int:
    """The time at which the last job ends."""
    totals = linked.totals[0]
    while linked.bins[totals.last].count == 0:
        totals.last -= 1
    return int(linked.bins[totals.last].start + linked.bins[totals.last].load)


@lean
def write_schedule(linked: LinkedSchedule, schedule: Records) -> None:
    """Write the jobs to `schedule` in running order."""
    position = 0
    for bin_ in linked.bins:
        job = bin_.first
        while job >= 0:
            schedule[position].job, schedule[position].period = job, bin_.period
            position, job = position + 1, linked.jobs[job].next
