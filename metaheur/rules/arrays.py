"""The shop rules as arrays, in working time.

*Working time* counts the ticks at which the machine works, from time 0 and across all periods. A
period is then one interval, a job runs without a break, and release dates and deadlines are plain
bounds. Only costs and the grid of waits need the clock, which is a rising function of working time.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.shop import JOB, NEVER, Indices, Records, Shop, fields

RULED_JOB = np.dtype(JOB.descr + fields("release deadline target family"), align=True)
"""A job, with its earliest start, its latest end, and the latest end at which it is not tardy."""

PERIOD = np.dtype(fields("origin limit first last capacity reset setup_row exhaustive"), align=True)
"""A period: from `origin` to `limit`, over the stretches `first` to `last`.

It holds up to `capacity` jobs. `reset` is the last period up to this one into which no set-up
carries over. If no job has run from that period on, `setup_row` is the row of the set-up times for
its first job. It is `exhaustive` if it is so short that `split` tries every wait in it.
"""

STRETCH = np.dtype(fields("limit offset"), align=True)
"""Unbroken working time that lasts until `limit`, in which the clock is ahead by `offset`."""

SLOT = np.dtype(fields("job setup start latest low high anchor stride"), align=True)
"""A position in the period that is being timed: its job, the set-up before it, and its start.

The job must end by `latest`. Waits are tried from `low` to `high`, `stride` apart, and
one of them is at or just before `anchor`.
"""

LABEL = np.dtype(fields("end cost parent"), align=True)
"""A way to time the first jobs of a period: their end and cost, and the label of one job fewer."""

_EXHAUSTIVE_STEPS = 128
"""In a period of fewer steps, all the waits of a job fit into one `THOROUGH` pass of the timing."""
_LABELS_A_JOB = 600
"""Room for the waits of a `THOROUGH` pass, and as many ends again that follow without a wait."""
_MOST_LABELS, _FEWEST_LABELS_A_JOB = 2**20, 32
"""All labels take about 24 MB at most, unless a job would then have too few for a `QUICK` pass."""

_BUCKETS_A_STRETCH = 16
"""With so many, a look-up seldom has to go on to the next stretch, which is slow to predict."""


class RuleArrays(NamedTuple):
    """What a shop has beyond its jobs and periods. All times but due dates are in working time.

    Attributes
    ----------
    jobs, periods, stretches
        `RULED_JOB`, `PERIOD` and `STRETCH` records. No period passes the shop's latest end.
    buckets, shift
        An index for look-ups: `buckets[i]` is the stretch that holds the tick `i << shift`.
    setups
        [row, family]: the set-up time. A row is the family of the job before. The last row is for a
        machine that is set up for nothing.
    step
        A job may wait for working moments that are this far apart on the clock; 0 if not.
    slots, labels
        `SLOT` and `LABEL` records for the timing of one period, which any kernel may overwrite.
    setup_cost
        What a tick of set-up adds to the cost of a period. Only packing sets it, without waiting.
    wait_offset
        The clock time from which the steps count.
    """

    jobs: Records
    periods: Records
    stretches: Records
    buckets: Indices
    shift: int
    setups: Ints
    step: int
    slots: Records
    labels: Records
    setup_cost: int = 0
    wait_offset: int = 0


def shop_rules(
    shop: Shop,
    jobs: Records,
    setups: Ints,
    step: int,
    resets: Sequence[int],
    initial_row: int,
    initial_jobs: int,
) -> RuleArrays:
    """The rules of `shop` in working time, from `RULED_JOB` records with times on the clock.

    `resets` has the `reset` of each period, or is empty if no set-up carries over. The first period
    starts with `initial_row` of `setups`, and has had `initial_jobs` already.
    """
    starts, ends, owners = _stretches(shop)
    capacity = shop.capacity
    table = np.zeros(len(starts), STRETCH)
    table["limit"] = np.cumsum(ends - starts)
    table["offset"] = ends - table["limit"]
    count = len(table) * _BUCKETS_A_STRETCH
    shift = int(table["limit"][:-1].max(initial=0) // count).bit_length()
    buckets = table["limit"][:-1].searchsorted(np.arange(count) << shift, "right").astype(np.int32)
    periods = np.zeros(owners[-1] + 1, PERIOD)
    periods["first"] = owners.searchsorted(np.arange(len(periods)))
    periods["last"] = owners.searchsorted(np.arange(len(periods)), "right") - 1
    periods["origin"] = (starts - table["offset"])[periods["first"]]
    periods["limit"] = table["limit"][periods["last"]]
    periods["capacity"] = capacity
    periods["capacity"][0] -= initial_jobs
    periods["reset"] = resets[: len(periods)] or np.arange(len(periods))
    periods["setup_row"] = np.where(periods["reset"], len(setups) - 1, initial_row)
    periods["exhaustive"] = (periods["limit"] - periods["origin"]) // _EXHAUSTIVE_STEPS < step
    quota = min(_LABELS_A_JOB, max(_FEWEST_LABELS_A_JOB, _MOST_LABELS // capacity)) if step else 1
    slots = np.zeros(capacity + 1, SLOT)
    labels = np.empty((capacity + 1) * quota, LABEL)
    rules = RuleArrays(jobs.copy(), periods, table, buckets, shift, setups, step, slots, labels)
    for name in ("release", "deadline", "target"):
        rules.jobs[name] = working_time(rules, jobs[name])
    # Passing the last period counts once, as its overload.
    rules.jobs["deadline"][jobs["deadline"] >= shop.latest_end] = NEVER
    return rules


def _stretches(shop: Shop) -> tuple[Ints, Ints, Ints]:
    """The start, the end and the period of each stretch up to the latest end; at least one."""
    firsts = shop.timeline.first_stretches
    starts = shop.timeline.stretch_starts[: firsts[-1]]
    loads = shop.timeline.stretch_loads
    loads_after = np.append(loads[1 : firsts[-1]], 0)
    loads_after[firsts[1:] - 1] = shop.timeline.lengths
    ends = np.minimum(starts + loads_after - loads[: firsts[-1]], max(shop.latest_end, starts[0]))
    count = max(1, int(starts.searchsorted(shop.latest_end)))
    return starts[:count], ends[:count], np.arange(len(firsts) - 1).repeat(np.diff(firsts))[:count]


def costless(rules: RuleArrays) -> RuleArrays:
    """The same rules for jobs that cost nothing, and so never wait."""
    jobs = rules.jobs.copy()
    jobs["alpha"] = jobs["beta"] = 0
    return rules._replace(jobs=jobs, step=0)


def mean_setup(rules: RuleArrays) -> float:
    """The mean set-up time between two random jobs, with none taken as longer than any period."""
    shares = np.bincount(rules.jobs["family"], minlength=len(rules.setups) - 1) / len(rules.jobs)
    longest = (rules.periods["limit"] - rules.periods["origin"]).max()
    return float(shares @ np.minimum(rules.setups[:-1], longest) @ shares)


def working_time(rules: RuleArrays, times: Any) -> Any:
    """The working time before each of `times` on the clock."""
    limits = rules.stretches["limit"]
    offsets = rules.stretches["offset"]
    stretch = (limits + offsets)[:-1].searchsorted(times)
    return np.clip(times - offsets[stretch], np.append(0, limits)[stretch], limits[stretch])


def clock_ends(rules: RuleArrays, ends: Any) -> Any:
    """The clock time at which each of `ends` ticks of working time have passed."""
    return ends + rules.stretches["offset"][rules.stretches["limit"][:-1].searchsorted(ends)]


@inlined
def entry_row(period: Any, last_period: int, last_family: int) -> int:
    """The row of set-up times for the first job of `period`, given the last job before it.

    `last_period` is -1 if there is no such job.
    """
    return int(last_family if period.reset <= last_period else period.setup_row)


@inlined
def _stretch_at(rules: RuleArrays, end: int) -> int:
    """The stretch in which the working time `end` is reached, or the nearest one."""
    stretch = int(rules.buckets[min(max(end - 1, 0) >> rules.shift, len(rules.buckets) - 1)])
    while end > rules.stretches[stretch].limit and stretch < len(rules.stretches) - 1:
        stretch += 1
    return stretch


@inlined
def clock_offset(rules: RuleArrays, end: int) -> int:
    """By how much the clock is ahead when the working time `end` is reached."""
    return int(rules.stretches[_stretch_at(rules, end)].offset)


@inlined
def stretch_of(rules: RuleArrays, period: Any, end: int) -> int:
    """The stretch of `period` in which the working time `end` is reached, or the nearest one."""
    if period.first == period.last:
        return int(period.first)
    return int(min(max(period.first, _stretch_at(rules, end)), period.last))


@inlined
def clock(rules: RuleArrays, period: Any, end: int) -> int:
    """The clock time of an end in `period`. Past the period's limit, the clock just runs on."""
    return int(end + rules.stretches[stretch_of(rules, period, end)].offset)


@inlined
def next_wait(rules: RuleArrays, period: Any, time: int) -> int:
    """The first start from the working time `time` on that is on a step."""
    for stretch in range(stretch_of(rules, period, time + 1), period.last + 1):
        record = rules.stretches[stretch]
        to_step = rules.wait_offset - time - record.offset
        start = time + to_step % rules.step if rules.step > 1 else time
        if start < record.limit:
            return start
        time = max(time, record.limit)
    return time
