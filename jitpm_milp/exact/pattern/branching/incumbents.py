"""The upper bounds of a search tree, and the schedules with which it has lowered them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.problem import (
    MasterProblem,
    makespan_objective,
    master_problem,
)
from jitpm_milp.exact.pattern.master.warm_starts import WarmStarts
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.staircase import Gap, Level, Staircase
from jitpm_milp.exact.trees import FoundSchedules
from metaheur.jit import Ints


class Incumbents(FoundSchedules):
    """The only state that the steps at a node change. It tells what is still open of a node.

    Attributes
    ----------
    had_schedule
        Whether a schedule that ends by the end of the range was known at the outset.
    warm_starts
        What all trees of the run share.
    """

    def __init__(
        self,
        pricer: Pricer,
        upper_bounds: Staircase,
        had_schedule: bool,
        warm_starts: WarmStarts,
        gap: Fraction = Fraction(0),
    ) -> None:
        super().__init__(upper_bounds, gap)
        self.pricer, self._ticks, self.warm_starts = pricer, pricer.ticks, warm_starts
        self.had_schedule = had_schedule

    def gaps(self, node: Node) -> list[Gap]:
        """The makespans at which `node` may still hold a schedule under the upper bounds."""
        gaps = node.lower_bounds.gaps(self.upper_bounds, node.since, node.epsilon)
        return [gap for gap in gaps if self._ticks.next_end(gap.first) <= gap.last]

    def widest_gap(self, node: Node) -> Level:
        """The greatest difference between the upper bounds and those of `node`, in ticks."""
        return max((gap.high - gap.low for gap in self.gaps(node)), default=0)

    def ends_work_on(self, node: Node) -> bool:
        """Whether `node` is closed, or the run has been stopped."""
        return not self.gaps(node) or self.pricer.stop()

    def open_part(self, node: Node) -> Node | None:
        """`node` without the closed makespans at either end; None if all are closed."""
        if not (gaps := self.gaps(node)):
            return None
        since, epsilon = self._ticks.next_end(gaps[0].first), gaps[-1].last
        allowed = node.allowed[: self._ticks.slots.open_by(epsilon)]
        return replace(node, since=since, epsilon=epsilon, allowed=allowed)

    def problem_of(self, node: Node) -> MasterProblem | None:
        """The master problem of an `open_part`.

        If several slots can end the range, the least of its upper bounds stands for all.
        """
        since = node.since
        last, *others = self._ticks.slots.ending(since, node.epsilon)
        least = Staircase(self.upper_bounds.at(node.epsilon))
        upper_bounds = least if others else self.upper_bounds.copy()
        # Without costs, an upper bound of 1 says that no schedule is known: minimise the makespan.
        if not self._ticks.has_costs and not others and upper_bounds.at(since) == 1:
            slots = self._ticks.slots
            others_end = (slots.end(slot) + 1 for slot in slots.newest(since) if slot != last)
            since = max([slots.opening(last), *others_end])
            upper_bounds = makespan_objective(since, node.epsilon)
        problem = master_problem(self.pricer, since, node.epsilon, upper_bounds, node.allowed)
        return problem and problem.with_potentials(node.potentials)

    def steps(self, node: Node) -> list[int]:
        """The makespans at which a piece of the upper bounds begins, within `node`."""
        return [first for first, _, _ in self.upper_bounds.pieces(node.since, node.epsilon)]

    def halved_at_step(self, node: Node) -> list[Node]:
        """Branch at the middle step of the upper bounds. Returns no child if they are flat."""
        steps = self.steps(node)
        return node.branch_on_makespan(steps[len(steps) // 2]) if len(steps) > 1 else []

    def enter(self, columns: Columns, schedules: Ints) -> bool:
        """Take schedules, each a row of columns that rise in slot. True if one improves."""
        if not schedules.size:
            return False
        slots = self._ticks.slots
        machines = np.where(columns.loads > 0, slots.table["machine"][columns.slots], -1)[schedules]
        makespans = [0] * len(schedules)
        for machine in range(len(slots.on_machine)):
            places = np.where(machines == machine, np.arange(schedules.shape[1]), -1).max(axis=1)
            for row in np.flatnonzero(places >= 0).tolist():
                last = schedules[row, places[row]]
                end = slots.clock.time_at(int(columns.slots[last]), int(columns.loads[last]))
                makespans[row] = max(makespans[row], end)
        costs = (columns.costs[schedules].sum(axis=1) // self.pricer.scale).tolist()
        count = self.count
        for makespan, cost, row in sorted(zip(makespans, costs, range(len(costs)), strict=True)):
            if self.is_improved_by(makespan, cost):
                self.add(makespan, cost, columns.plan(schedules[row], self._ticks))
        return self.count > count
