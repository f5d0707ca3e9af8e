"""Finds the columns of a period whose reduced cost is under a limit, one job at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.beam import (
    BEGIN,
    BOUND,
    CUT,
    END,
    FLOOR,
    LOAD,
    MOVE,
    PARENT,
    VALUE,
    Beam,
    add_job,
    draft,
    holds,
    offer,
    open_layer,
    plant_root,
    select,
    trim,
)
from jitpm_milp.exact.pattern.jobs import NEVER, cost_at, swap_wins
from jitpm_milp.exact.pattern.table import Period, Table, closing_value, rest_of
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean


class Harvest(NamedTuple):
    """Columns as they are found: their jobs, and rows of (slot, load, cost) in `facts`."""

    jobs: NDArray[np.int32]
    facts: Ints
    size: Ints


@lean
def grow_labels(
    period: Period, table: Table, beam: Beam, limit: int, width: int, flag: Ints
) -> None:
    """Fill the beam with the beginnings of columns under `limit`. Each is a column itself.

    In the end a state's `BOUND` is its reduced cost as a finished column.
    """
    rows, marks = beam.rows, beam.marks
    plant_root(beam)
    for placed in range(period.capacity + 1):
        begin, end = marks[BEGIN], marks[END]
        if begin == end:
            return
        open_layer(beam, width, period.capacity - placed, limit)
        for label in range(begin, end):
            if raised(flag):
                return
            if placed < period.capacity:
                _extend(period, table, beam, label, placed)
            ending = closing_value(period, placed, rows[label, LOAD], rows[label, LOAD])
            rows[label, BOUND] = rows[label, VALUE] + ending if ending < NEVER else NEVER
        trim(beam)


@inlined
def _extend(period: Period, table: Table, beam: Beam, label: int, placed: int) -> None:
    jobs = period.jobs
    before, so_far, last = beam.rows[label, LOAD], beam.rows[label, VALUE], beam.rows[label, MOVE]
    for job in range(period.size):
        load = before + jobs.lengths[job]
        if load > period.room:
            continue
        rest = rest_of(table, placed + 1, load, job)
        value = so_far + cost_at(jobs, job, period.start + load) - period.duals[job]
        if rest == NEVER or value + rest >= beam.marks[CUT] or holds(beam, label, job):
            continue
        if placed and swap_wins(jobs, last, job, period.start + before, 0):
            continue
        if jobs.kinds[job] < 0 or follows_twin(period, beam, label, job):
            add_job(beam, draft(beam, label, job, value, value + rest, load), job, jobs.keys[job])
            offer(beam)


@inlined
def follows_twin(period: Period, beam: Beam, label: int, job: int) -> bool:
    """Pruning rule: identical jobs can trade places for free, so they run in order of rank."""
    while label > 0:
        other = beam.rows[label, MOVE]
        if period.jobs.kinds[other] == period.jobs.kinds[job]:
            return bool(period.jobs.ranks[other] + 1 == period.jobs.ranks[job])
        label = beam.rows[label, PARENT]
    return True


@lean
def reap(
    period: Period, names: Ints, beam: Beam, limit: int, keep: int, slot: int, harvest: Harvest
) -> int:
    """Write out the best `keep` columns under `limit`. Returns a bound on all of the period's."""
    rows, count, least = beam.rows, 0, limit
    for label in range(beam.marks[END]):
        if rows[label, BOUND] < limit:
            beam.scratch[count] = rows[label, BOUND]
            count, least = count + 1, min(least, rows[label, BOUND])
    cut, ties = limit, 0
    if count > keep:
        cut, ties = select(beam.scratch, count, keep)
    beam.marks[FLOOR] = min(beam.marks[FLOOR], cut)
    for label in range(beam.marks[END]):
        if rows[label, BOUND] < cut or (rows[label, BOUND] == cut and ties > 0):
            ties -= rows[label, BOUND] == cut
            _write(period, names, beam, label, slot, harvest)
    return min(least, beam.marks[FLOOR])


@inlined
def _write(period: Period, names: Ints, beam: Beam, label: int, slot: int, out: Harvest) -> None:
    column, cost, size, step = out.size[0], beam.rows[label, VALUE], 0, label
    while step > 0:
        size, step = size + 1, beam.rows[step, PARENT]
    step = label
    for position in range(out.jobs.shape[1] - 1, -1, -1):
        out.jobs[column, position] = len(names)
        if position < size:
            out.jobs[column, position] = names[beam.rows[step, MOVE]]
            cost, step = cost + period.duals[beam.rows[step, MOVE]], beam.rows[step, PARENT]
    out.facts[column, 0], out.facts[column, 1] = slot, beam.rows[label, LOAD]
    out.facts[column, 2] = cost
    out.size[0] += 1


@lean
def walk_table(period: Period, names: Ints, table: Table, usage: Ints) -> int:
    """The table's own bound on the period. Counts in `usage` the jobs of a walk that nears it."""
    jobs, load, last, placed, bound = period.jobs, 0, -1, 0, NEVER
    while placed < period.capacity or not table.counted:
        count = placed if table.counted or not placed else period.capacity
        best, least = -1, closing_value(period, count, load, load)
        for job in range(period.size):
            end = load + jobs.lengths[job]
            if end > period.room or job == last or rest_of(table, placed + 1, end, job) == NEVER:
                continue
            value = cost_at(jobs, job, period.start + end) - period.duals[job]
            value += rest_of(table, placed + 1, end, job)
            if value < least and not (
                placed and swap_wins(jobs, last, job, period.start + load, 0)
            ):
                best, least = job, value
        if not placed:
            bound = least
        if best < 0:
            break
        usage[names[best]] += 1
        load, last, placed = load + jobs.lengths[best], best, placed + 1
    return bound
