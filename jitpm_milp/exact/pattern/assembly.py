"""Enumerates the columns within an allowance, and assembles them into schedules."""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.beam import BEGIN, END, FLOOR, MOVE, PARENT
from jitpm_milp.exact.pattern.closing import Index, Outlook, Pool, combine, look_ahead
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.frame import Frame
from jitpm_milp.exact.pattern.jobs import NEVER, Jobs
from jitpm_milp.exact.pattern.pricing import NO_LIMIT, Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation, reduced_costs
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Ints

_OUTLOOK_ENTRIES = 2_000_000


class Enumerated(NamedTuple):
    """Columns, among them all whose excess is less than `reach`."""

    columns: Columns
    excesses: Ints
    reach: int


class Assembled(NamedTuple):
    """Schedules as rows of columns. They match any whose excesses add up to less than `reach`."""

    schedules: Ints
    reach: int


def enumerate_columns(
    pricer: Pricer, frame: Frame, relaxation: Relaxation, allowance: int, width: int, keep: int
) -> Enumerated:
    limits = np.minimum(relaxation.lows + min(allowance, NO_LIMIT // 2), NO_LIMIT)
    priced = pricer.columns(frame.slots, relaxation.duals, limits, width, keep)
    columns = priced.columns
    excesses = reduced_costs(frame, columns, relaxation.duals) - relaxation.lows[columns.periods]
    return Enumerated(columns, excesses, int((priced.floors - relaxation.lows).min()))


def assemble(
    pricer: Pricer, frame: Frame, found: Enumerated, allowance: int, width: int
) -> Assembled:
    """The cheapest schedule within `allowance` for each load of the last period."""
    columns, jobs = found.columns, pricer.ticks.jobs
    allowance = min(allowance, NO_LIMIT // 2)
    counts = np.bincount(columns.periods, minlength=frame.periods)
    if not counts.all():
        return Assembled(np.zeros((0, 0), np.int64), min(allowance, found.reach))
    # A period that can only stay empty, at no excess, needs no layer.
    idle = (counts[columns.periods] == 1) & (columns.loads == 0) & (found.excesses == 0)
    order = np.lexsort((found.excesses, columns.periods))
    order = order[~idle[order]]
    pool, outlook = _prepare(pricer, frame, columns.take(order), found.excesses[order], allowance)
    words = int(counts.max()) // 64 + 1
    index = Index(*(np.empty(s, np.int64) for s in ((jobs + 1, words), jobs + 1, words, jobs)))
    beam, flag = pricer.beam, pricer.stop.flag
    combine(pricer.jobs, _elders(pricer.jobs), pool, outlook, allowance, width, index, beam, flag)
    if pricer.stop():
        raise Stopped
    states = np.arange(beam.marks[BEGIN], beam.marks[END])
    schedules = np.empty((len(states), len(pool.starts) - 1), np.int64)
    for layer in reversed(range(schedules.shape[1])):
        schedules[:, layer], states = order[beam.rows[states, MOVE]], beam.rows[states, PARENT]
    return Assembled(schedules, min(allowance, found.reach, int(beam.marks[FLOOR])))


def _prepare(
    pricer: Pricer, frame: Frame, columns: Columns, excesses: Ints, allowance: int
) -> tuple[Pool, Outlook]:
    starts = np.append(np.flatnonzero(np.diff(columns.periods, prepend=-1)), columns.size)
    weights = _weights(pricer, len(starts))
    endings = columns.loads * (frame.is_pinned & (columns.periods == frame.periods - 1))
    pool = Pool(starts, columns.jobs, columns.costs, excesses, columns.total(weights), endings)
    by_weight = np.full((len(starts), int(weights.sum()) + 1), NEVER)
    by_job = np.full((len(starts), pricer.ticks.jobs + 1), NEVER)
    look_ahead(pool, allowance, by_weight, by_job, np.full(by_weight.shape[1], -1))
    return pool, Outlook(by_weight, by_job, np.argsort(-by_job[:, :-1], axis=1, kind="stable"))


def _weights(pricer: Pricer, layers: int) -> Ints:
    """Any whole weights would be right. These follow the lengths, and add a trace of the count."""
    lengths, work = pricer.jobs.lengths, pricer.ticks.least_loads[-1]
    grain = max(pricer.grid.grain, -(-4 * work * layers // _OUTLOOK_ENTRIES))
    return np.asarray(lengths // grain * 4 + 1)


def _elders(jobs: Jobs) -> Ints:
    """For each job the identical one of the rank before, or -1."""
    order = np.lexsort((jobs.ranks, jobs.kinds))
    elders = np.empty_like(order)
    elders[order] = np.where(jobs.ranks[order] > 0, np.roll(order, 1), -1)
    return elders
