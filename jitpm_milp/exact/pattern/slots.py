"""The compiled pass over all periods: choose each one's jobs, fill its table, grow its labels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.beam import FLOOR, Beam, select
from jitpm_milp.exact.pattern.jobs import Jobs, least_cost
from jitpm_milp.exact.pattern.labels import Harvest, grow_labels, reap, walk_table
from jitpm_milp.exact.pattern.table import Period, Table, fill_table
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel

# Columns of `Slots.rows`.
PERIOD, START, LEAST_LOAD, ROOM, LEAST_COUNT, CAPACITY, STEPS = range(7)


class Slots(NamedTuple):
    """Periods to price, a row each. `allowed[period, job]` says where a job may run."""

    rows: Ints
    allowed: NDArray[np.bool_]
    steps: Ints


class Bench(NamedTuple):
    """Room for the jobs of one period, and their numbers in the instance.

    They come in `order` of due dates, so that is how ties between orders are settled.
    """

    order: Ints
    jobs: Jobs
    duals: Ints
    names: Ints
    gains: Ints


@lean_kernel
def price_slots(
    jobs: Jobs,
    duals: Ints,
    slots: Slots,
    limits: Ints,
    width: int,
    keep: int,
    bench: Bench,
    table: Table,
    beam: Beam,
    harvest: Harvest,
    floors: Ints,
    usage: Ints,
    flag: Ints,
) -> None:
    """For each slot, harvest columns with a reduced cost under its limit.

    Afterwards no column of the slot is under `limits`, and none under `floors` was left out.
    With a `width` of 0 only the table is consulted, and `usage` counts the jobs that it takes.
    """
    for slot in range(len(slots.rows)):
        row = slots.rows[slot]
        size = _gather(jobs, duals, slots.allowed[row[PERIOD]], row, limits[slot], bench, beam)
        period = Period(
            bench.jobs,
            bench.duals,
            size,
            row[START],
            row[LEAST_LOAD],
            row[ROOM],
            row[LEAST_COUNT],
            row[CAPACITY],
            slots.steps,
            row[STEPS],
        )
        fill_table(period, table, flag)
        if raised(flag):
            return
        if width == 0:
            limits[slot] = min(limits[slot], walk_table(period, bench.names, table, usage))
            continue
        grow_labels(period, table, beam, limits[slot], width, flag)
        if raised(flag):
            return
        limits[slot] = reap(period, bench.names, beam, limits[slot], keep, slot, harvest)
        floors[slot] = beam.marks[FLOOR]


@inlined
def is_hopeless(gain: int, others: int, limit: int) -> bool:
    """Pruning rule: a job is of no use if it misses the limit in the best company there is."""
    return gain + others >= limit


@lean
def _gather(
    jobs: Jobs,
    duals: Ints,
    allowed: NDArray[np.bool_],
    row: Ints,
    limit: int,
    bench: Bench,
    beam: Beam,
) -> int:
    """Copy to the bench, in their order, the jobs that could be in a column under `limit`."""
    count = 0
    for rank in range(len(duals)):
        job = bench.order[rank]
        if allowed[job] and jobs.lengths[job] <= row[ROOM]:
            first, last = row[START] + jobs.lengths[job], row[START] + row[ROOM]
            bench.gains[count] = least_cost(jobs, job, first, last) - duals[job]
            bench.names[count], beam.scratch[count] = job, min(0, bench.gains[count])
            count += 1
    company, others, size = min(count, max(0, row[CAPACITY] - 1)), 0, 0
    if company < count:
        select(beam.scratch, count, company)
    for index in range(company):
        others += beam.scratch[index]
    for index in range(count):
        if not is_hopeless(bench.gains[index], others, limit):
            job, copy = bench.names[index], bench.jobs
            bench.names[size], bench.duals[size] = job, duals[job]
            copy.lengths[size], copy.due_dates[size] = jobs.lengths[job], jobs.due_dates[job]
            copy.alphas[size], copy.betas[size] = jobs.alphas[job], jobs.betas[job]
            copy.kinds[size], copy.ranks[size] = jobs.kinds[job], jobs.ranks[job]
            copy.keys[size] = jobs.keys[job]
            size += 1
    return size
