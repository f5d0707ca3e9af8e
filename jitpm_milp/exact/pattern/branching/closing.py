"""Runs the closing programme for a node, and records the schedules and the bounds that it gives."""

import math
import statistics
from dataclasses import replace
from typing import NamedTuple

from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.closing.assembly import assemble
from jitpm_milp.exact.pattern.closing.enumeration import Enumerated
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.staircase import Level

_MOST_RANGES = 24
"""The ranges share the beam's width, so with more each would get too few states."""


class Closing(NamedTuple):
    """What one run of the closing programme gave.

    Attributes
    ----------
    node
        The node with the bounds that were proven, and the direction that did best.
    covered
        How much of the gap it searched completely, for all makespans.
    remaining
        How much of the gap is left. With several open ranges of makespans, it is their median.
    improved
        Whether it found a better schedule.
    """

    node: Node
    covered: int
    remaining: int
    improved: bool


def close(
    incumbents: Incumbents,
    node: Node,
    problem: MasterProblem,
    value: Level,
    found: Enumerated,
    width: int,
    outside: Level = math.inf,
) -> Closing:
    """Combine `found`, whose reduced costs count from the bound `value`, into new incumbents.

    If the node has no direction yet, both are tried. No bound is claimed above `outside`.
    """
    gap = remaining = int(problem.max_objective - value + 1)
    improved, most = False, -1
    for backward in (True, False) if node.closes_backward is None else (node.closes_backward,):
        ranges = (
            _open_ranges(incumbents, node) if backward and problem.last_slot is not None else []
        )
        assembled = assemble(incumbents.pricer, problem, found, gap, width, backward, ranges)
        columns, schedules, covered = assembled
        improved |= incumbents.enter(columns, schedules)
        highest = outside
        if schedules.size and problem.last_slot is None:
            # Only the cheapest schedule came back, and others may end sooner.
            highest = min(highest, int(columns.costs[schedules[0]].sum()))
        parts = ranges or [(problem.since, problem.epsilon)]
        for part, each in zip(parts, covered, strict=True):
            node = node.bounded(problem, min(highest, value + each), part)
        if min(covered) > most:
            node, most = replace(node, closes_backward=backward), min(covered)
            remaining = statistics.median_low([gap - each for each in covered if each < gap] or [0])
        if most >= gap or problem.slots == 1:
            break
    return Closing(node, most, remaining, improved)


def _open_ranges(incumbents: Incumbents, node: Node) -> list[tuple[int, int]]:
    """The open makespans in a few ranges, each within one step of the upper bounds if it can be.

    There are none without costs, or under the shop rules, where a column may stand for later ones.
    """
    if not incumbents.pricer.ticks.is_back_to_back or not incumbents.pricer.ticks.has_costs:
        return []
    steps: dict[Level, tuple[int, int]] = {}
    for gap in incumbents.gaps(node):
        steps[gap.high] = steps.get(gap.high, gap)[0], gap.last
    ranges, size = list(steps.values()), 1 + len(steps) // _MOST_RANGES
    return [(ranges[at][0], ranges[: at + size][-1][1]) for at in range(0, len(ranges), size)]
