"""The second step at a node: enumerate and close, with ever wider beams while that may do."""

import contextlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.branching.bounding import Bounded
from jitpm_milp.exact.pattern.branching.closing import close
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.closing.enumeration import Enumerated, enumerate_columns
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import ALL_JOBS, SHORTLIST_ONLY
from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, applies, assumes
from jitpm_milp.runtime.stopping import Stopped
from jitpm_milp.strategy import MOST_LABELS

LAST_WIDTHS = (100_000, 10_000_000)
"""The widths of the last resort. The second is more than memory holds, so that sets the limit."""
_FIRST_GROWTH, _LEAST_GROWTH = 2.2, 1.7
"""By how much the next width is expected to multiply what is covered: at first, and at least."""
_SHARE_OF_WIDTH = 0.3
"""A node with several steps enumerates with less width, since it is seldom given cuts."""
_COVERED_FOR_CUTS = 0.3
"""If a beam covers less than this share of the gap, cuts are expected to do more."""
_MOST_COLUMNS = 100_000
"""The most columns that enumeration keeps of one slot, since closing indexes them all."""
_WARM_COLUMNS = 15
"""So many columns for each job start the children's LPs, which keeps their first solve quick."""


class Widened(NamedTuple):
    """The node after widening, the last columns enumerated, and the rest as in `Closing`."""

    bounded: Bounded
    found: Enumerated | None
    covered: int
    improved: bool


def widen(incumbents: Incumbents, bounded: Bounded, last_resort: bool = False) -> Widened:
    """Try each width until the node is closed, or the widest would not cover its gap."""
    pricer, (node, problem, bound, lp) = incumbents.pricer, bounded
    widths = LAST_WIDTHS if last_resort else pricer.strategy.closing_widths
    found, covered, improved = None, 0, False
    is_single = len(incumbents.steps(node)) == 1
    tries_every_width = last_resort or (is_single and _may_be_far_off(incumbents, bounded))
    share = 1 if is_single or last_resort else _SHARE_OF_WIDTH
    node = replace(node, closes_backward=None) if is_single else node
    result, stale = Widened(bounded, None, 0, False), True
    with contextlib.suppress(Stopped):
        for tried, width in enumerate(widths, 1):
            if stale or found is None or found.complete_below < bound.gap(problem):
                labels = 3 * max(widths[0], int(width * share))
                node, found = _enumerate(pricer, node, problem, bound, labels)
            earlier, closing = covered, close(incumbents, node, problem, bound.value, found, width)
            node, covered = closing.node, closing.covered
            stale, improved = closing.improved, improved or closing.improved
            result = Widened(Bounded(node, problem, bound, lp), found, covered, improved)
            if (rest := incumbents.open_part(node)) is None:
                break
            if closing.improved:
                if problem.last_slot is None or node.pool is not None:
                    break
                if (narrower := incumbents.problem_of(rest)) is None:
                    break
                problem, bound = narrower, bound.narrowed(narrower, pricer)
                node = rest.bounded(problem, bound.value)
                result = result._replace(bounded=Bounded(node, problem, bound, lp))
                if incumbents.ends_work_on(node):
                    break
            elif (
                covered / _COVERED_FOR_CUTS < bound.gap(problem) <= found.complete_below
                and not last_resort
            ):
                break  # every column is at hand, and cuts will do more than a wider beam
            growth = (
                max(_LEAST_GROWTH, (covered + 1) / (earlier + 1)) if earlier > 0 else _FIRST_GROWTH
            )
            reach = covered * (growth ** (len(widths) - tried) - 1)
            tries_next = tries_every_width or (is_single and tried == 1)
            if not tries_next and reach < closing.remaining:
                break
    return result


def _may_be_far_off(incumbents: Incumbents, bounded: Bounded) -> bool:
    """Whether every beam should be tried, as the gap may be wide only for a poor incumbent.

    That is done at every fourth depth, with few slots. With short columns it is skipped if the
    gap is half the incumbent's cost or more, since a narrow beam then finds a better one too.
    """
    ticks, (node, problem, bound, _) = incumbents.pricer.ticks, bounded
    is_very_poor = incumbents.had_schedule and 2 * bound.gap(problem) >= problem.max_objective
    is_very_poor &= ticks.has_costs and incumbents.pricer.strategy.duals != "subgradient"
    has_few_slots = problem.slots <= incumbents.pricer.strategy.most_slots_for_every_width
    return has_few_slots and node.depth % 4 == 0 and not is_very_poor


@assumes(EQUAL_PERIODS)
def nearly_full_until(pricer: Pricer, slots: int) -> int:
    """The last makespan at which these slots have less spare time than the table rounds off.

    The table rounds each job of a column by up to a grain. Where less time than that is spare, most
    labels lead nowhere, and only a beam that holds them all finds the few columns there are.
    Returns 0 if no such beam is needed, or none would fit in memory.
    """
    ticks = pricer.ticks
    is_wanted = pricer.strategy.enumerates_full_slots and 1 < slots <= ticks.jobs
    if not (is_wanted and applies(nearly_full_until, ticks.rules)):
        return 0
    last_load = ticks.least_loads[-1] - (slots - 1) * ticks.slots.longest
    return (
        ticks.slots.clock.time_at(slots - 1, last_load) + pricer.shape.grain * ticks.typical_column
    )


def _enumerate(
    pricer: Pricer, node: Node, problem: MasterProblem, bound: LagrangianBound, width: int
) -> tuple[Node, Enumerated]:
    """The columns within the gap, and the node with its pool or its warm start from them."""
    is_first = width == 3 * pricer.strategy.closing_widths[0]
    passes = SHORTLIST_ONLY if is_first and pricer.strategy.shortlists_first else ALL_JOBS
    found, labels = enumerate_columns(pricer, problem, bound, width, 2 * width, passes), width
    gap = bound.gap(problem)
    if found.complete_below < gap and problem.epsilon <= nearly_full_until(pricer, problem.slots):
        found = enumerate_columns(pricer, problem, bound, MOST_LABELS, _MOST_COLUMNS)
        return node.with_pool(found.columns) if found.complete_below >= gap else node, found
    # With coarse cells many labels lead nowhere, and under the shop rules many share one column.
    has_spare_labels = pricer.shape.grain > 1 or not pricer.ticks.is_back_to_back
    has_incumbent = problem.upper_bound <= pricer.ticks.magnitude
    has_spare_labels &= has_incumbent or pricer.ticks.is_back_to_back
    # With one slot, any column within the gap is a better schedule, which narrows the gap.
    enough = 1 if problem.slots == 1 else width
    while has_spare_labels and found.complete_below < gap and found.columns.size < enough:
        if (labels := 12 * labels) > MOST_LABELS:
            break
        found = enumerate_columns(pricer, problem, bound, labels, max(2 * width, _MOST_COLUMNS))
    if is_first:
        nearest = np.argsort(found.reduced_costs)[: _WARM_COLUMNS * pricer.ticks.jobs]
        node = replace(node, columns=found.columns.take(nearest))
    return node, found
