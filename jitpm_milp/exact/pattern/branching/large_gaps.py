"""The work at a node of a large instance whose gap is too wide for a proof.

Closing and cuts would take long there and gain little. The Lagrangian heuristic lowers the upper
bounds instead, and narrower ranges of makespans raise the lower ones.
"""

import contextlib
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.pattern.branching.bounding import Bounded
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
_EFFORT = 4
"""One schedule here stands for a whole range, so it gets more work than one of the sweep's."""


def is_out_of_reach(incumbents: Incumbents, node: Node, seconds: float) -> bool:
    """Whether the gap of `node` is wider than closing and cuts can cover in `seconds`.

    The time for a range doubles with each attempt, so in the end every gap counts as in reach.
    """
    pricer, ticks = incumbents.pricer, incumbents.pricer.ticks
    if seconds > _AMPLE_SECONDS or not pricer.strategy.splits_wide_gaps:
        return False
    reach = _REACH * ticks.jobs * dual_error(pricer) * max(1, seconds / 2) ** 2
    return incumbents.widest_gap(node) * pricer.scale > reach


def narrow_gap(incumbents: Incumbents, before: Node, bounded: Bounded) -> list[Node]:
    """The children of the node `before`, which bounding has turned into `bounded`.

    There are none if nothing here can help, so that closing and cuts must be tried after all.
    """
    node = bounded.node
    is_very_large = not incumbents.pricer.strategy.cuts_wide_gaps
    if not node.is_construction_spent:
        has_halved = 2 * incumbents.widest_gap(node) < incumbents.widest_gap(before)
        if has_halved or bounded.problem.last_slot is None:
            return [node]  # another range may now be in more need
        with contextlib.suppress(Stopped):
            if not _construct(incumbents, node, 1 if is_very_large else 2):
                return [replace(node, is_construction_spent=True)] if is_very_large else []
        if node.since < node.epsilon:
            middle = (node.since + node.epsilon + 1) // 2
            return incumbents.halved_at_step(node) or node.branch_on_makespan(middle)
    return (incumbents.halved_at_step(node) or [node]) if is_very_large else []


def _construct(incumbents: Incumbents, node: Node, most: int) -> bool:
    """Construct up to `most` schedules in the largest gaps. False if the first try gives none."""
    if not applies(construct, incumbents.pricer.ticks.rules):
        return False
    for count in range(most):
        if not (gaps := incumbents.gaps(node)):
            break
        largest = max(gaps, key=lambda gap: (gap.high - gap.low) * (gap.last - gap.first + 1))
        cap = (largest.first + largest.last + 1) // 2
        if (columns := construct(incumbents.pricer, incumbents.warm_starts, cap, _EFFORT)) is None:
            return count > 0
        if not incumbents.enter(columns, np.arange(columns.size)[None]):
            break
    return True
