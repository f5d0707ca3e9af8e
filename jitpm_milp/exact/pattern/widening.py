"""Tries to close a node outright, with ever wider beams for as long as that looks promising."""

import functools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.assembly import Enumerated, enumerate_columns
from jitpm_milp.exact.pattern.case import Case
from jitpm_milp.exact.pattern.pool import MOST_ROWS
from jitpm_milp.exact.pattern.relaxation import Relaxation

WIDTHS = (150, 600, 2_500, 10_000)
LAST_WIDTHS = (100_000, 10_000_000)
_MOST_LABELS = 2_000_000
_MOST_COLUMNS = 100_000
_WARM_COLUMNS = 15


class Widened(NamedTuple):
    """The last bound, its columns and the reach of their assembly."""

    relaxation: Relaxation
    found: Enumerated
    reach: int
    advanced: bool


def widen(case: Case, relaxation: Relaxation, last_resort: bool = False) -> Widened:
    widths = LAST_WIDTHS if last_resort else WIDTHS
    found, reach, advanced = None, 0, False
    # The gap may be wide only because the incumbent is poor, so now and then every beam is tried.
    steps, periods = case.frame.slots.steps.shape[1], case.frame.periods
    persists = last_resort or (steps == 1 and periods <= 12 and case.node.depth % 4 == 0)
    for tried, width in enumerate(widths, 1):
        allowance = int(relaxation.allowance(case.frame, case.pricer.scale))
        if found is None or found.reach < allowance:
            found = _enumerate(case, relaxation, allowance, 3 * width)
        earlier, attempt = reach, case.close(relaxation.value, found, width)
        reach, advanced = attempt.reach, advanced or attempt.advanced
        widened = Widened(relaxation, found, reach, advanced)
        if attempt.advanced:
            if not case.frame.is_pinned or case.node.pool is not None:
                break
            case.reframe()
            found, relaxation = None, relaxation.reframed(case.frame, case.pricer)
            case.prove(relaxation.value)
            case.check()
            allowance = int(relaxation.allowance(case.frame, case.pricer.scale))
        elif found.reach >= allowance and reach < 0.3 * allowance and not last_resort:
            break  # every column is at hand, and cuts will do more than a wider beam
        growth = (reach + 1) / (earlier + 1) if earlier > 0 else 4.0
        if not persists and reach * growth ** (len(widths) - tried) < allowance:
            break
    return widened


def blind_until(case: Case, periods: int) -> int:
    """Up to this makespan so many periods must be fuller than the table's grid can tell.

    Then most labels lead nowhere, and only a beam that holds them all finds the few columns there
    are. 0 if no such beam is needed, or none would fit in memory.
    """
    ticks, grain = case.pricer.ticks, case.pricer.grid.grain
    typical = min(ticks.capacity, ticks.period_length * ticks.jobs // ticks.least_loads[-1])
    if grain < 8 or not 1 < periods <= ticks.jobs <= MOST_ROWS // 2 or ticks.is_crowded:
        return 0
    if not 3 * WIDTHS[0] < math.comb(ticks.jobs, max(0, typical - 1)) < _MOST_LABELS:
        return 0
    return ticks.least_loads[-1] + (periods - 1) * ticks.maintenance + grain // 2


def _enumerate(case: Case, relaxation: Relaxation, allowance: int, width: int) -> Enumerated:
    pricer, frame = case.pricer, case.frame
    find = functools.partial(enumerate_columns, pricer, frame, relaxation, allowance)
    found, labels = find(width, 2 * width), width
    if found.reach < allowance and frame.epsilon <= blind_until(case, frame.periods):
        found = find(_MOST_LABELS, _MOST_COLUMNS)
        if found.reach >= allowance:
            case.confine(found.columns)
        return found
    while pricer.grid.grain > 1 and found.reach < allowance and found.columns.size < width:
        if (labels := 12 * labels) > _MOST_LABELS:
            break
        found = find(labels, max(2 * width, _MOST_COLUMNS))
    if width == 3 * WIDTHS[0]:
        nearest = np.argsort(found.excesses)[: _WARM_COLUMNS * pricer.ticks.jobs]
        case.node = replace(case.node, columns=found.columns.take(nearest))
    return found
