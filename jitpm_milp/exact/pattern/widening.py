"""Tries to close a node outright, with ever wider beams for as long as that looks promising."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.assembly import Enumerated, enumerate_columns
from jitpm_milp.exact.pattern.case import Case
from jitpm_milp.exact.pattern.relaxation import Relaxation

WIDTHS = (200, 1_500, 10_000)
LAST_WIDTHS = (100_000, 10_000_000)
_MOST_LABELS = 2_000_000
_WARM_COLUMNS = 15


class Widened(NamedTuple):
    """The last bound, its columns and the reach of their assembly; None after a better schedule."""

    relaxation: Relaxation
    found: Enumerated
    reach: int


def widen(case: Case, relaxation: Relaxation, widths: tuple[int, ...] = WIDTHS) -> Widened | None:
    found, reach, advanced = None, 0, False
    for tried, width in enumerate(widths, 1):
        allowance = int(relaxation.allowance(case.frame, case.pricer.scale))
        if found is None or found.reach < allowance:
            found = _enumerate(case, relaxation, allowance, 3 * width)
        earlier, attempt = reach, case.close(relaxation.value, found, width)
        reach, widened = attempt.reach, Widened(relaxation, found, attempt.reach)
        if attempt.advanced:
            if not case.frame.is_pinned:
                return None
            case.reframe()
            found, advanced, relaxation = None, True, relaxation.reframed(case.frame, case.pricer)
            case.prove(relaxation.value)
            case.check()
            allowance = int(relaxation.allowance(case.frame, case.pricer.scale))
        elif found.reach >= allowance and reach < 0.3 * allowance and widths is WIDTHS:
            break  # every column is at hand, and cuts will do more than a wider beam
        growth = (reach + 1) / (earlier + 1) if earlier > 0 else 4.0
        if widths is WIDTHS and reach * growth ** (len(widths) - tried) < allowance:
            break
    return None if advanced else widened


def _enumerate(case: Case, relaxation: Relaxation, allowance: int, width: int) -> Enumerated:
    """Where loads must be nearly exact, most labels lead nowhere and a far wider beam is needed."""
    pricer, frame = case.pricer, case.frame
    found = enumerate_columns(pricer, frame, relaxation, allowance, width, 2 * width)
    labels = width
    while pricer.grid.grain > 1 and found.reach < allowance and found.columns.size < width:
        if (labels := 12 * labels) > _MOST_LABELS:
            break
        found = enumerate_columns(
            pricer, frame, relaxation, allowance, labels, max(2 * width, 30_000)
        )
    if width == 3 * WIDTHS[0]:
        nearest = np.argsort(found.excesses)[: _WARM_COLUMNS * pricer.ticks.jobs]
        case.node = replace(case.node, columns=found.columns.take(nearest))
    return found
