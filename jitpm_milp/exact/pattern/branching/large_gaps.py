"""The work at a node of a large instance, before its gap is narrow enough for a proof.

Closing and cuts would take long there and gain little. The Lagrangian heuristic lowers the upper
bounds instead, and narrower ranges of makespans raise the lower ones. A range with a new last slot
first gets a *survey*: a rough bound and a quick construction, which show where work is needed.
"""

import contextlib
from dataclasses import replace
from itertools import pairwise

from jitpm_milp.exact.pattern.branching.bounding import Bounded, bound_node
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.closing.construction import construct
from jitpm_milp.exact.pattern.master.column_generation import dual_error
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.runtime.stopping import Stopped

_REACH = 0.25
"""The gap that closing and cuts cover in two seconds, in units of the jobs times `dual_error`.

It is taken to grow with the square of the time.
"""
_AMPLE_SECONDS = 500
"""A node that is given this long has waited long enough, and is tried whatever its gap."""
_EFFORT = 3
"""Where only closing is left to try, the heuristic gets so many times the work of a survey."""


def is_out_of_reach(incumbents: Incumbents, node: Node, seconds: float) -> bool:
    """Whether the gap of `node` is wider than closing and cuts can cover in `seconds`.

    The time for a range doubles with each attempt, so in the end every gap counts as in reach.
    """
    pricer, ticks = incumbents.pricer, incumbents.pricer.ticks
    if seconds > _AMPLE_SECONDS or not pricer.strategy.splits_wide_gaps:
        return False
    reach = _REACH * ticks.jobs * dual_error(pricer) * max(1, seconds / 2) ** 2
    return incumbents.widest_gap(node) * pricer.scale > reach


def needs_survey(incumbents: Incumbents, node: Node) -> bool:
    """Whether `node` needs a `survey`, since its duals were not made for its last slot."""
    strategy, slots = incumbents.pricer.strategy, incumbents.pricer.ticks.slots
    if node.pool is not None or not (strategy.splits_wide_gaps or strategy.parts_to_construct):
        return False
    return node.solved_at is None or slots.open_by(node.solved_at) != len(node.allowed)


def survey(incumbents: Incumbents, node: Node, deadline: float) -> list[Node]:
    """Bound `node` roughly and construct at its end, which shows where more work is needed."""
    if (problem := incumbents.problem_of(node)) is None:
        return []
    node = bound_node(incumbents, node, problem, deadline, is_rough=True).node
    if (rest := incumbents.open_part(node)) and rest.epsilon == node.epsilon:
        construct_in(incumbents, node, 1)
    return [node]


def gains_by_splitting(incumbents: Incumbents, node: Node) -> bool:
    """Whether the widest gap is over twice the gap at the end of the range.

    Duals and constructed schedules serve that end, so better ones could not close such a gap.
    """
    if not incumbents.pricer.strategy.splits_wide_gaps:
        return False
    widths = [gap.high - gap.low for gap in incumbents.gaps(node)]
    return max(widths) > 2 * widths[-1]


def narrow_gap(incumbents: Incumbents, bounded: Bounded) -> list[Node]:
    """The children of a node whose gap is out of reach.

    There are none if nothing here can help, so that closing and cuts must be tried after all.
    """
    node = bounded.node
    is_very_large = not incumbents.pricer.strategy.cuts_wide_gaps
    if not node.is_construction_spent:
        has_improved = construct_in(incumbents, node)
        if incumbents.pricer.stop() or (has_improved and bounded.problem.last_slot is None):
            return [node]
        if not has_improved:
            return [replace(node, is_construction_spent=True)] if is_very_large else []
        if node.since < node.epsilon:
            middle = (node.since + node.epsilon + 1) // 2
            return incumbents.halved_at_step(node) or node.branch_on_makespan(middle)
    return (incumbents.halved_at_step(node) or [node]) if is_very_large else []


def construct_in(incumbents: Incumbents, node: Node, effort: int = _EFFORT) -> bool:
    """Construct schedules all over the last open slot of `node`. Returns whether one improves."""
    pricer, gaps = incumbents.pricer, incumbents.gaps(node)
    parts = effort * pricer.strategy.parts_to_construct
    if not (gaps and parts and applies(construct, pricer.ticks.rules)):
        return False
    slots, since = pricer.ticks.slots, gaps[0].first
    last = slots.open_by(gaps[-1].last) - 1
    first, end = max(since, slots.opening(last)), min(gaps[-1].last, slots.end(last)) + 1
    edges = sorted({first + (end - first) * part // parts for part in range(parts + 1)})
    ranges = [(low, high - 1) for low, high in pairwise([since, *edges[1:]])]
    with contextlib.suppress(Stopped):
        found = construct(pricer, incumbents.warm_starts, ranges, effort)
        return found is not None and incumbents.enter(*found)
    return False
