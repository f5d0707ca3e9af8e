"""The second step at a node: enumerate and close, with ever wider beams while that may do."""

import contextlib
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.branching.bounding import Bounded
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.closing.enumeration import Enumerated, assemble, enumerate_columns
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.pool import MOST_ROWS
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.staircase import Level
from jitpm_milp.problem.assumptions import EQUAL_PERIODS, applies, assumes
from jitpm_milp.runtime.stopping import Stopped

WIDTHS = (150, 600, 2_500, 10_000)
LAST_WIDTHS = (100_000, 10_000_000)
_MOST_LABELS = 2_000_000
_MOST_COLUMNS = 100_000
_WARM_COLUMNS = 15


class Closing(NamedTuple):
    """What one run of the closing programme gave.

    Attributes
    ----------
    value
        A lower bound on the objective of the schedules that are made of the columns given.
    covered
        How much of the gap it searched completely.
    improved
        Whether it found a better schedule.
    """

    value: Level
    covered: int
    improved: bool


class Widened(NamedTuple):
    """The node after widening, the last columns enumerated, and the rest as in `Closing`."""

    bounded: Bounded
    found: Enumerated | None
    covered: int
    improved: bool


def close(
    incumbents: Incumbents, problem: MasterProblem, value: Level, found: Enumerated, width: int
) -> Closing:
    """Combine `found`, whose reduced costs count from the bound `value`, into new incumbents."""
    gap = int(problem.max_objective - value + 1)
    schedules, covered = assemble(incumbents.pricer, problem, found, gap, width)
    value += covered
    if schedules.size and not problem.ends_in_last_period:
        # Only the cheapest schedule came back, and others may end sooner.
        value = min(value, int(found.columns.costs[schedules[0]].sum()))
    return Closing(value, covered, incumbents.enter(found.columns, schedules))


def widen(incumbents: Incumbents, bounded: Bounded, last_resort: bool = False) -> Widened:
    """Try each of `WIDTHS` until the node is closed, or the widest would not cover its gap."""
    pricer, (node, problem, bound, lp) = incumbents.pricer, bounded
    widths, found, covered, improved = LAST_WIDTHS if last_resort else WIDTHS, None, 0, False
    # The gap may be wide only because the incumbent is poor, so now and then every beam is tried.
    tries_every_width = last_resort or (
        len(incumbents.steps(node)) == 1 and problem.periods <= 12 and node.depth % 4 == 0
    )
    result, stale = Widened(bounded, None, 0, False), True
    with contextlib.suppress(Stopped):
        for tried, width in enumerate(widths, 1):
            if stale or found is None or found.complete_below < bound.gap(problem):
                node, found = _enumerate(pricer, node, problem, bound, 3 * width)
            earlier, closing = covered, close(incumbents, problem, bound.value, found, width)
            node, covered = node.bounded(problem, closing.value), closing.covered
            stale, improved = closing.improved, improved or closing.improved
            result = Widened(Bounded(node, problem, bound, lp), found, covered, improved)
            if (rest := incumbents.open_part(node)) is None:
                break
            if closing.improved:
                if not problem.ends_in_last_period or node.pool is not None:
                    break
                if (narrower := incumbents.problem_of(rest)) is None:
                    break
                problem, bound = narrower, bound.narrowed(narrower, pricer)
                node = rest.bounded(problem, bound.value)
                result = result._replace(bounded=Bounded(node, problem, bound, lp))
                if incumbents.ends_work_on(node):
                    break
            elif covered / 0.3 < bound.gap(problem) <= found.complete_below and not last_resort:
                break  # every column is at hand, and cuts will do more than a wider beam
            growth = (covered + 1) / (earlier + 1) if earlier > 0 else 4.0
            widest_would_cover = covered * growth ** (len(widths) - tried)
            if not tries_every_width and widest_would_cover < bound.gap(problem):
                break
    return result


@assumes(EQUAL_PERIODS)
def nearly_full_until(pricer: Pricer, periods: int) -> int:
    """Up to this makespan, so many periods must be fuller than the table's cells can tell.

    Then most labels lead nowhere, and only a beam that holds them all finds the few columns there
    are. Returns 0 if no such beam is needed, or none would fit in memory.
    """
    ticks, grain, timeline = pricer.ticks, pricer.shape.grain, pricer.ticks.timeline
    if grain < 8 or not 1 < periods <= ticks.jobs <= MOST_ROWS // 2 or ticks.has_long_columns:
        return 0
    labels = math.comb(ticks.jobs, max(0, ticks.typical_column - 1))
    if not applies(nearly_full_until, ticks.rules) or not 3 * WIDTHS[0] < labels < _MOST_LABELS:
        return 0
    last_load = ticks.least_loads[-1] - (periods - 1) * timeline.longest
    return timeline.start(periods - 1) + last_load + grain // 2


def _enumerate(
    pricer: Pricer, node: Node, problem: MasterProblem, bound: LagrangianBound, width: int
) -> tuple[Node, Enumerated]:
    """The columns within the gap, and the node with its pool or its warm start from them."""
    found, labels = enumerate_columns(pricer, problem, bound, width, 2 * width), width
    gap = bound.gap(problem)
    if found.complete_below < gap and problem.epsilon <= nearly_full_until(pricer, problem.periods):
        found = enumerate_columns(pricer, problem, bound, _MOST_LABELS, _MOST_COLUMNS)
        return node.with_pool(found.columns) if found.complete_below >= gap else node, found
    # With coarse cells many labels lead nowhere, and under the shop rules many share one column.
    has_spare_labels = pricer.shape.grain > 1 or not pricer.ticks.is_back_to_back
    has_incumbent = problem.upper_bound <= pricer.ticks.magnitude
    has_spare_labels &= has_incumbent or pricer.ticks.is_back_to_back
    # With one period, any column within the gap is a better schedule, which narrows the gap.
    enough = 1 if problem.periods == 1 else width
    while has_spare_labels and found.complete_below < gap and found.columns.size < enough:
        if (labels := 12 * labels) > _MOST_LABELS:
            break
        found = enumerate_columns(pricer, problem, bound, labels, max(2 * width, _MOST_COLUMNS))
    if width == 3 * WIDTHS[0]:  # the first pass
        nearest = np.argsort(found.reduced_costs)[: _WARM_COLUMNS * pricer.ticks.jobs]
        node = replace(node, columns=found.columns.take(nearest))
    return node, found
