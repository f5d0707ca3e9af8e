"""A window of a schedule as one sequence of items, which may span several periods.

An *item* is a job, or a *delimiter*, which ends a period. A delimiter takes no time and needs no
set-up, its deadline is the end of its period, and its release date is the start of the next one.
So a job changes its period by passing one, and an overloaded period is just a missed deadline.

    opening item | jobs and delimiters that may move | tail of jobs that stay | closing item

The opening item is the job before the window. The tail shows what the window's end does to the next
jobs of its period, and the closing item stands for the jobs after those. Times are working time.
"""

from typing import NamedTuple

import numpy as np

from metaheur.jit import Ints
from metaheur.rules.arrays import RULED_JOB, RuleArrays, clock_ends
from metaheur.shop import NEVER, Indices, Records, fields, job_cost

ITEM = np.dtype(
    [*RULED_JOB.descr, *fields("is_job setup_row label skips"), ("weight", float)], align=True
)
"""An item. `setup_row` is the row of set-up times for the item after it, or `PASSED_ON`.

`label` is a job's number, or else the period that follows. `weight` is the penalty for each tick by
which the item misses its deadline. Without delimiters, a job runs at least `skips` periods after
the item before it.
"""

PASSED_ON = -1
"""The `setup_row` of a delimiter through which the set-up carries over."""

PLACE = np.dtype(
    [
        *fields(
            "item is_job family setup_row setup end time_warp delimiters job_count next_pinned"
        ),
        ("value", float),
        ("slope", float),
        *fields("period"),
        ("tardy_value", float),
    ],
    align=True,
)
"""A position of the sequence: its item, some of the item's fields, its set-up and its end.

These are sums up to and including the position: `time_warp`, `delimiters`, `value`, and `slope`,
which is what the value gains if all ends move by a tick. `job_count` counts the jobs since the last
delimiter. An item is *pinned* if it is a delimiter, waits for its release date, or is set back to
its deadline. `next_pinned` is the first later position with such an item.

Only a sequence without delimiters has the `period`, and `tardy_value`: the part of `value` that
comes from items that are tardy or miss their deadlines.
"""


class ItemSequence(NamedTuple):
    """The items, their present order, and work arrays.

    Attributes
    ----------
    items, places
        [item]: an `ITEM` record. [position]: a `PLACE` record.
    stop
        The items at the positions from 1 to just before this one may move.
    last_capacity
        The most jobs that the items may put into the last period.
    capacity
        The most jobs in any other period.
    ends_schedule
        Whether no job runs in a later period, so that the makespan moves with the closing item.
    positions
        [item]: its position.
    trial
        [position]: the item there in an order that is being tried.
    wait_until
        [position]: the time until which that item waits.
    """

    items: Records
    places: Records
    stop: int
    last_capacity: int
    capacity: int
    ends_schedule: bool
    positions: Indices
    trial: Indices
    wait_until: Ints


class Window(NamedTuple):
    """The part of a schedule that a sequence holds.

    Attributes
    ----------
    first, stop
        The positions of the schedule whose jobs may move.
    tail
        The most jobs of the tail.
    periods
        The periods that the jobs may use, rising. They start with that of the job before the
        window, and end with that of the job after it.
    limit
        The working time by which all jobs must end.
    """

    first: int
    stop: int
    tail: int
    periods: Ints
    limit: int


def sequence_of(
    rules: RuleArrays, capacity: int, schedule: Records, window: Window, shift: int
) -> ItemSequence:
    """The window of a timed schedule as a sequence, whose places are still to be worked out.

    `shift` is the typical time by which a move changes the window's end.
    """
    periods = schedule["period"]
    period_stop = int(periods.searchsorted(window.periods[-1], "right"))
    tail_stop = min(window.stop + window.tail, period_stop)
    jobs = schedule["job"][window.first : tail_stop]

    # A delimiter follows the jobs of the period that it ends.
    delimiters_before = window.periods.searchsorted(periods[window.first : tail_stop])
    job_positions = 1 + np.arange(len(jobs)) + delimiters_before
    items = np.zeros(len(jobs) + len(window.periods) + 1, ITEM)
    for name in RULED_JOB.names or ():
        items[name][job_positions] = rules.jobs[name][jobs]
    items["is_job"][job_positions] = 1
    items["setup_row"] = items["family"]
    items["label"][job_positions] = jobs

    # The other items are the opening one, the delimiters and the closing one.
    others = np.flatnonzero(items["is_job"] == 0)
    records = rules.periods[window.periods]
    items["label"][others[:-1]] = window.periods
    items["release"][others[:-1]] = records["origin"]
    items["setup_row"][others[:-1]] = records["setup_row"]
    items["setup_row"][others[1:-1][records["reset"][1:] <= window.periods[:-1]]] = PASSED_ON
    items["deadline"][others[1:]] = np.minimum(records["limit"], window.limit)
    items["target"][others] = NEVER

    places = np.zeros(len(items), PLACE)
    places["item"] = np.arange(len(items))
    places["end"][0] = records["origin"][0]
    places["job_count"][0] = capacity - records["capacity"][0]
    if window.first:
        before = schedule[window.first - 1]
        places["end"][0] = before["start"] + rules.jobs["length"][before["job"]]
        places["job_count"][0] += window.first - periods.searchsorted(window.periods[0])
        items["setup_row"][0] = rules.jobs["family"][before["job"]]
    places["setup_row"][0] = items["setup_row"][0]
    if tail_stop < period_stop:
        _aggregate_rest(items[-1], rules, schedule[tail_stop - 1 : period_stop], shift)

    stop = len(items) - 1 - (tail_stop - window.stop)
    last_capacity = capacity - (period_stop - tail_stop)
    positions, trial = np.zeros((2, len(items)), np.int32)
    wait_until = np.zeros(len(items), np.int64)
    is_last = period_stop == len(schedule)
    return ItemSequence(
        items, places, stop, last_capacity, capacity, is_last, positions, trial, wait_until
    )


def without_delimiters(sequence: ItemSequence) -> ItemSequence:
    """A new sequence for `metaheur.sequence.next_fit`, in which jobs skip to their periods.

    The tail must reach the end of its period. The closing item's `label` is that period.
    """
    items = sequence.items
    is_job = items["is_job"] == 1
    periods = items["label"][~is_job][:-1]
    kept = np.concatenate(([0], np.flatnonzero(is_job), [len(items) - 1]))
    items = items[kept]
    items["skips"][1:-1] = np.diff(periods[np.cumsum(~is_job)[kept[:-1]] - 1])
    items["label"][-1] = periods[-1]
    places = sequence.places[: len(kept)].copy()
    places["period"][0] = periods[0]
    return sequence._replace(items=items, places=places, stop=sequence.stop - len(periods) + 1)


def _aggregate_rest(closing: Records, rules: RuleArrays, rest: Records, shift: int) -> None:
    """Make the closing item stand for `rest[1:]`, the jobs of the period after the tail `rest[0]`.

    It is due when the tail ends now. Its earliness and tardiness weights are the finite differences
    of those jobs' cost, for a shift of `shift` either way.
    """
    jobs = rules.jobs[rest["job"]].view(np.recarray)
    ends = rest["start"] + jobs.length
    setups = rules.setups[jobs.family[:-1], jobs.family[1:]]
    idle = np.cumsum(rest["start"][1:] - setups - ends[:-1])

    def cost_after(shifts: Ints) -> float:
        return float(np.sum(job_cost(jobs[1:], clock_ends(rules, ends[1:] + shifts))))

    present = cost_after(0 * idle)
    closing["beta"] = round((cost_after(np.maximum(0, shift - idle)) - present) / shift)
    closing["alpha"] = round((cost_after(-shift * (idle == 0)) - present) / shift)
    closing["due"] = closing["target"] = ends[0]
    slack = np.minimum(jobs.deadline[1:], closing["deadline"]) - ends[1:] + idle
    closing["deadline"] = ends[0] + slack.min()


def write_order(items: Records, order: Indices, part: Records) -> None:
    """Write the jobs and periods of an order of `items` to the start of `part` of a schedule."""
    is_job = items["is_job"][order] == 1
    labels = items["label"][order]
    count = int(is_job.sum())
    part["job"][:count] = labels[is_job]
    part["period"][:count] = labels[~is_job][np.cumsum(~is_job)[is_job] - 1]
