"""The sequence of jobs on each machine, and its value.

A job runs in the first period, from a given least one on, in which it fits after the job before.
The period of the makespan cap takes all jobs that get so far. The value of a sequence is its cost,
plus a penalty on its *excess*: the time by which jobs pass their deadlines or the cap, and the
length of those that pass the job limit.

Where jobs may wait, their starts in a period come from the dynamic programme of Garey, Tarjan and
Wilfong (1988) on the breakpoints of a convex cost. It is exact for a step of one tick without
pauses. Other starts are rounded down to the step.
"""

from typing import Any, NamedTuple

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import inlined, lean
from metaheur.plant.arrays import PlantArrays, rules_of
from metaheur.rules.arrays import RuleArrays, clock, entry_row, next_wait, working_time
from metaheur.shop import Plant, Records, fields, job_cost, period_of

ENTRY = np.dtype(
    [
        *fields("job family setup period anchor job_count end start time cost faults"),
        ("value", float),
        ("rising", float),
    ],
    align=True,
)
"""A position of a sequence. Position 0 holds no job, but the machine's state at time 0.

`anchor` is the last period so far to which a job has gone though it fitted sooner, and `job_count`
counts the jobs of the period. In working time, the job would `end` then if no job waited, and it
does `start` then. `time` is its true end on the clock.

The other fields are sums up to and including the position. `faults` counts the jobs that break a
rule, which the cap is not. `rising` is the part of `value` that does not fall if jobs end later.
"""

EXTENT = np.dtype(fields("jobs limit last_period"), align=True)
"""How many jobs a machine has, and the cap: as its working time, and as its period."""


class Weights(NamedTuple):
    """The value of a unit of cost, of a tick of work with its set-up, and of a tick of excess."""

    cost: float
    work: float
    excess: float


class Change(NamedTuple):
    """A sequence in which the positions from `first` to just before `stop` are those of a trial.

    Attributes
    ----------
    machine
        Whose sequence it is.
    first, stop
        Positions of the new sequence. The trial gives their jobs, and the least period of each.
    growth
        How many more jobs the new sequence has.
    keeps_periods
        Whether the jobs after `stop` run no sooner than in their present periods. If not, they may
        fill gaps back to their anchors.
    """

    machine: int
    first: int
    stop: int
    growth: int
    keeps_periods: bool


class Sequences(NamedTuple):
    """The sequences of a plant, and work arrays.

    Attributes
    ----------
    rows, extents
        [machine, position]: an `ENTRY` record. [machine]: an `EXTENT` record.
    places
        [job]: its machine and its position.
    due_periods
        [machine, job]: the period of the job's due date.
    trials
        Two more rows, for the machines of a move.
    breakpoints
        [row]: a time, and by how much the slope of a period's cost rises there.
    steps
        One number, to which each job that is timed adds 1.
    """

    rows: Records
    extents: Records
    places: Ints
    due_periods: Ints
    trials: Records
    breakpoints: Ints
    steps: Ints


def new_sequences(plant: Plant) -> Sequences:
    """Empty sequences, capped at the plant's latest end."""
    machines, jobs = plant.rules.jobs.shape
    rows = np.zeros((machines, jobs + 1), ENTRY)
    rows["family"][:, 0] = [shop.rules.periods["setup_row"][0] for shop in plant.machines]
    sequences = Sequences(
        rows,
        np.zeros(machines, EXTENT),
        np.zeros((jobs, 2), np.int64),
        np.stack([period_of(shop, plant.jobs["due"]) for shop in plant.machines]),
        np.zeros((2, jobs + 1), ENTRY),
        np.zeros((jobs, 2), np.int64),
        np.zeros(1, np.int64),
    )
    set_cap(plant, sequences, plant.latest_end)
    return sequences


def set_cap(plant: Plant, sequences: Sequences, cap: int) -> None:
    """Set the makespan cap, which is at most the latest end. The rows must then be timed anew."""
    for extent, shop in zip(sequences.extents, plant.machines, strict=True):
        extent["limit"] = working_time(shop.rules, cap)
        extent["last_period"] = max(0, period_of(shop, cap))


@inlined
def place(rules: RuleArrays, extent: Any, before: Any, entry: Any, weights: Weights) -> None:
    """Work out `entry` from its job, its least `period` and the entry `before`, without waits.

    Earliness that a wait could save is left out of its cost.
    """
    job = rules.jobs[entry.job]
    least = min(entry.period, extent.last_period)
    index = before.period
    period = rules.periods[index]
    anchor = before.anchor
    count = before.job_count
    setup = rules.setups[before.family, job.family]
    end = max(before.end + setup, job.release) + job.length
    while index < extent.last_period:
        fits = end <= period.limit and count < period.capacity
        if fits and index >= least:
            break
        anchor = least if fits or least > index + 1 else anchor
        index = max(index + 1, least)
        period = rules.periods[index]
        count = 0
        setup = rules.setups[entry_row(period, before.period, before.family), job.family]
        end = max(period.origin + setup, job.release) + job.length
    time = clock(rules, period, end)
    cost = job_cost(job, time)
    rises = time > job.due or job.alpha < 0
    cost *= rises or not rules.step
    is_full = count >= period.capacity
    excess = max(0, end - min(job.deadline, extent.limit)) + job.length * is_full
    penalty = weights.excess * excess + weights.work * (setup + job.length)
    entry.family = job.family
    entry.setup = setup
    entry.period = index
    entry.anchor = anchor
    entry.job_count = count + 1
    entry.end = end
    entry.start = end - job.length
    entry.time = time
    entry.cost = before.cost + cost
    entry.faults = before.faults + (is_full or end > min(job.deadline, period.limit))
    entry.value = before.value + penalty + weights.cost * cost
    entry.rising = before.rising + penalty + weights.cost * cost * rises


@lean
def time_change(
    plant: PlantArrays,
    sequences: Sequences,
    trial: Records,
    change: Change,
    weights: Weights,
    most: float,
) -> float:
    """What the change adds to the value, or infinity once that is unlikely to be `most` or less.

    If `most` is infinite, the change is made. Otherwise timing ends at a job that ends as before.
    """
    rules = rules_of(plant, change.machine)
    row = sequences.rows[change.machine]
    extent = sequences.extents[change.machine]
    last = row[extent.jobs]
    waits = rules.step > 0
    # A change also moves the waits before it in its period.
    first = change.first - row[change.first - 1].job_count * waits
    for position in range(first - 1, change.first):
        trial[position] = row[position]
    stop = extent.jobs + change.growth + 1
    unchanged = extent.jobs
    steps = 0
    for position in range(first, stop):
        entry = trial[position]
        old = row[max(position, change.stop - 1) - change.growth]
        if position >= change.stop:
            entry.job = old.job
            entry.period = old.period if change.keeps_periods else old.anchor
        place(rules, extent, trial[position - 1], entry, weights)
        steps += 1
        rest = min(0.0, last.value - old.value)
        if position >= change.stop and most < np.inf:
            is_same = entry.period == old.period and entry.job_count == old.job_count
            if is_same and entry.end == old.end and (entry.job_count == 1 or not waits):
                stop = position + 1 - waits
                unchanged = stop - 1 - change.growth
                break
            rest = last.rising - old.rising
            if entry.end < old.end:
                rest = min(rest, 0.0) + (last.value - old.value - rest) * (not waits)
        if entry.value + rest - last.value > most:
            sequences.steps[0] += steps
            return np.inf
    sequences.steps[0] += steps * (1 + 2 * waits)
    if waits:
        _latest_starts(rules, extent, trial[first:stop], sequences.breakpoints)
        _add_waits(rules, trial[first:stop], weights)
    added: float = trial[stop - 1].value - row[unchanged].value
    if most == np.inf:
        extent.jobs += change.growth
        for position in range(first, stop):
            row[position] = trial[position]
            sequences.places[trial[position].job, 0] = change.machine
            sequences.places[trial[position].job, 1] = position
    return added


@inlined
def _latest_starts(rules: RuleArrays, extent: Any, entries: Records, breakpoints: Ints) -> None:
    """Set the `start` until which each job gains by waiting, given that it delays those after it.

    Times are shifted by the work after the job in its period, so that all jobs of a block have the
    same. The `breakpoints` are those of the later jobs' cost, the earliest last.
    """
    count = 0
    work_after = 0
    latest = 0
    for position in range(len(entries) - 1, -1, -1):
        entry = entries[position]
        job = rules.jobs[entry.job]
        if position == len(entries) - 1 or entries[position + 1].job_count == 1:
            count = 0
            work_after = 0
            latest = min(rules.periods[entry.period].limit, extent.limit)
        latest = min(latest, max(entry.end, job.deadline) + work_after)
        time = max(entry.end, job.target * (job.alpha >= 0)) + work_after
        row = count
        while row and breakpoints[row - 1, 0] < time:
            breakpoints[row, 0] = breakpoints[row - 1, 0]
            breakpoints[row, 1] = breakpoints[row - 1, 1]
            row -= 1
        breakpoints[row, 0] = time
        breakpoints[row, 1] = job.alpha + job.beta if job.alpha >= 0 else -job.alpha
        count += 1
        gain = job.alpha
        best = 0
        while gain > 0:
            best = breakpoints[count - 1, 0]
            rise = min(gain, breakpoints[count - 1, 1])
            breakpoints[count - 1, 1] -= rise
            count -= breakpoints[count - 1, 1] == 0
            gain -= rise
        entry.start = min(best, latest) - work_after - job.length
        work_after += entry.setup + job.length


@inlined
def _add_waits(rules: RuleArrays, entries: Records, weights: Weights) -> None:
    """Let each job wait for the last step up to its `start`, and complete the costs."""
    added = 0
    end = 0
    for entry in entries:
        job = rules.jobs[entry.job]
        period = rules.periods[entry.period]
        start = max(entry.end - job.length, (end + entry.setup) * (entry.job_count > 1))
        if entry.start > start:
            on_step = next_wait(rules, period, max(start, entry.start - rules.step + 1))
            start = on_step if on_step <= entry.start else start
        end = start + job.length
        added -= job_cost(job, entry.time) * (entry.time > job.due or job.alpha < 0)
        entry.start = start
        entry.time = clock(rules, period, end)
        added += job_cost(job, entry.time)
        entry.cost += added
        entry.value += weights.cost * added


@lean
def write_schedule(sequences: Sequences, schedule: Records) -> None:
    """Write the sequences as a plant's schedule."""
    done = 0
    for machine in range(len(sequences.extents)):
        for entry in sequences.rows[machine][1 : sequences.extents[machine].jobs + 1]:
            schedule[done].job = entry.job
            schedule[done].period = entry.period
            schedule[done].start = entry.start
            schedule[done].machine = machine
            done += 1
