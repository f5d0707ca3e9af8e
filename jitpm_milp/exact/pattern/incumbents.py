"""The costs that a search has to beat, and the schedules with which it beat them."""

from dataclasses import replace

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.node import Node
from jitpm_milp.exact.staircase import FOREVER, Gap, Staircase
from jitpm_milp.problem.ticks import Plan, Ticks
from metaheur.jit import Ints


class Incumbents:
    """`hint` is a good schedule that ends late in the range."""

    def __init__(self, ticks: Ticks, scale: int, ceilings: Staircase, hint: Plan | None) -> None:
        self.hint = hint
        self._ticks, self._scale, self.ceilings = ticks, scale, ceilings
        self._found: dict[tuple[int, int], Plan] = {}

    @property
    def plans(self) -> tuple[Plan, ...]:
        at = self.ceilings.at
        return tuple(plan for (end, cost), plan in self._found.items() if at(end) == cost)

    def gaps(self, node: Node) -> list[Gap]:
        """Where `node` may still hold a schedule under the ceilings."""
        gaps = node.lower.gaps(self.ceilings, node.since, node.epsilon)
        return [gap for gap in gaps if self._ticks.next_end(gap.first) <= gap.last]

    def open_part(self, node: Node) -> Node | None:
        if not (gaps := self.gaps(node)):
            return None
        return replace(node, since=self._ticks.next_end(gaps[0].first), epsilon=gaps[-1].last)

    def enter(self, columns: Columns, schedules: Ints) -> bool:
        """Take schedules, each a row of columns that rise in period. True if one is an advance."""
        if not schedules.size:
            return False
        ends = (columns.periods * self._ticks.cycle + columns.loads) * (columns.loads > 0)
        makespans = ends[schedules].max(axis=1)
        costs = columns.costs[schedules].sum(axis=1) // self._scale
        count = len(self._found)
        for index in np.lexsort((costs, makespans)):
            makespan, cost = int(makespans[index]), int(costs[index])
            if cost < self.ceilings.at(makespan):
                self.ceilings.lower_to(makespan, FOREVER, cost)
                self._found[makespan, cost] = columns.plan(schedules[index], self._ticks.jobs)
        return len(self._found) > count
