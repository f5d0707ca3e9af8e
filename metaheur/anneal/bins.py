"""The schedule as the annealer holds it: a bin for each period, with a linked list of its jobs.

A bin's load may pass its room. The annealer then adds to the cost the penalty

    weight * (excess + surcharge),    where excess = load - room > 0.

Under the shop rules the excess also counts the working time by which jobs miss their deadlines, and
a bin with an excess has the load room + excess. The most jobs in a period is a hard limit.

Invariant: `totals` agrees with the bins, and each bin is timed from the set-up that the bins before
it leave.
"""

from typing import Any, NamedTuple

import numpy as np

from metaheur.lean import inlined, lean, unless_rules
from metaheur.rules.arrays import clock
from metaheur.rules.timing import QUICK, time_period
from metaheur.shop import JOB, NEVER, Indices, Records, fields, job_cost

NONE = -1

LINKED_JOB = np.dtype(JOB.descr + fields("end next bin due_bin"), align=True)
"""A job, with the time at which it ends, the job after it, its bin, and the bin of its due date."""

TIMED_JOB = np.dtype(LINKED_JOB.descr + fields("start"), align=True)
"""What a shop with rules has in place of `LINKED_JOB`. The start is in working time."""

_PERIOD_FIELDS = fields("period start length room capacity keeps_setup setup_row")
_CONTENT_FIELDS = fields("first count load setups end cost infeasible surcharge")
BIN = np.dtype([*_PERIOD_FIELDS, *_CONTENT_FIELDS, ("weight", float)], align=True)
"""A period and its jobs. `room` is the part of its `length` that lies before the makespan cap.

`keeps_setup` says whether the set-up carries over into the next bin, and `setup_row` is the row of
set-up times for the first job. `setups` is the part of the load that goes to set-ups, and `end` is
when the last job ends.
"""

TOTALS = np.dtype(fields("cost infeasible last"), align=True)
"""The cost of all bins, how many break a rule, and a bin no earlier than the last in use."""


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
    rules
        The shop's rules, or None.
    """

    jobs: Records
    bins: Records
    totals: Records
    rules: Any


@inlined
def penalty(bin_: Any, load: int) -> float:
    """The penalty of the bin if it held `load`."""
    return float((load - bin_.room + bin_.surcharge) * (load > bin_.room) * bin_.weight)


@inlined
def fill_slots(linked: LinkedSchedule, bin_: Any) -> None:
    """Write the jobs of the bin to the slots of the rules."""
    job = bin_.first
    for position in range(bin_.count):
        linked.rules.slots[position].job = job
        job = linked.jobs[job].next


@inlined
def _time_under_rules(linked: LinkedSchedule, bin_: Any) -> int:
    """Time the bin's jobs. Returns the row of set-up times that they leave."""
    rules = linked.rules
    period = rules.periods[bin_.period]
    row: int = bin_.setup_row
    load = 0
    bin_.setups = 0
    fill_slots(linked, bin_)
    limit = period.origin + bin_.room
    cutoff = NEVER
    width = QUICK
    cost, end, lateness = time_period(rules, period, row, bin_.count, limit, cutoff, width)
    for position in range(bin_.count):
        slot = rules.slots[position]
        job = linked.jobs[slot.job]
        job.start = slot.start
        job.end = clock(rules, period, slot.start + job.length)
        load += slot.setup + job.length
        bin_.setups += slot.setup
        row = rules.jobs[slot.job].family
    excess = lateness + max(0, end - limit)
    bin_.load = bin_.room + excess if excess else load
    bin_.end = clock(rules, period, end)
    _enter(linked, bin_, cost, lateness > 0 or end > period.limit)
    return row


def _time_bins_under_rules(linked: LinkedSchedule, index: int, order: Indices) -> None:
    """Time the bin, and the later ones for which that changes the set-up that carries over."""
    while True:
        row = _time_under_rules(linked, linked.bins[index])
        if not linked.bins[index].keeps_setup or linked.bins[index + 1].setup_row == row:
            return
        index += 1
        linked.bins[index].setup_row = row


@unless_rules(_time_bins_under_rules, inline=True)
def _time_bin(linked: LinkedSchedule, index: int, order: Indices) -> None:
    """Set the ends of the jobs of `order`, and the figures of the bin `index` that holds them."""
    bin_ = linked.bins[index]
    end = bin_.start
    cost = 0
    for job in order:
        end = linked.jobs[job].end = end + linked.jobs[job].length
        cost += job_cost(linked.jobs[job], end)
    bin_.load = end - bin_.start
    bin_.end = end
    _enter(linked, bin_, cost, bin_.load > bin_.length)


@inlined
def _enter(linked: LinkedSchedule, bin_: Any, cost: int, infeasible: bool) -> None:
    """Set the bin's cost and whether it breaks a rule, in the totals too."""
    totals = linked.totals[0]
    totals.cost += cost - bin_.cost
    totals.infeasible += infeasible - bin_.infeasible
    bin_.cost = cost
    bin_.infeasible = infeasible


@lean
def store(linked: LinkedSchedule, index: int, order: Indices) -> None:
    """Make the jobs of `order` the content of the bin `index`."""
    bin_ = linked.bins[index]
    totals = linked.totals[0]
    following = NONE
    for position in range(len(order) - 1, -1, -1):
        job = linked.jobs[order[position]]
        job.bin = index
        job.next = following
        following = order[position]
    bin_.first = following
    bin_.count = len(order)
    totals.last = max(totals.last, index)
    _time_bin(linked, index, order)


@inlined
def fill_bins(linked: LinkedSchedule, order: Indices) -> None:
    """Link the jobs of `order` into the empty bins that their field `bin` names.

    Jobs past the last bin push the others to the left, overloading bins as often as not.
    """
    index = len(linked.bins) - 1
    stop = len(order)
    load = 0
    capacity = linked.bins[index].capacity
    initial_jobs = capacity - linked.bins[0].capacity
    for position in range(len(order) - 1, -2, -1):
        job = linked.jobs[order[position]]
        room = linked.bins[index].room
        pushed = job.bin > index and initial_jobs + position < index * capacity
        full = (pushed and load + (job.length >> 1) > room) or stop - position > capacity
        if position < 0 or job.bin < index or full:
            store(linked, index, order[position + 1 : stop])
            load = max(0, load - room) * pushed
            index = min(index - 1, job.bin)
            stop = position + 1
        load += job.length


@inlined
def makespan(linked: LinkedSchedule) -> int:
    """The time at which the last job ends."""
    totals = linked.totals[0]
    while linked.bins[totals.last].count == 0:
        totals.last -= 1
    return int(linked.bins[totals.last].end)


def _copy_start(linked: LinkedSchedule, job: int, entry: Any) -> None:
    entry.start = linked.jobs[job].start


@unless_rules(_copy_start, inline=True)
def _write_start(linked: LinkedSchedule, job: int, entry: Any) -> None:
    """Without rules a schedule holds no starts."""


@lean
def write_schedule(linked: LinkedSchedule, schedule: Records) -> None:
    """Write the jobs to `schedule` in running order."""
    position = 0
    for bin_ in linked.bins:
        job = bin_.first
        while job >= 0:
            schedule[position].job = job
            schedule[position].period = bin_.period
            _write_start(linked, job, schedule[position])
            position += 1
            job = linked.jobs[job].next
