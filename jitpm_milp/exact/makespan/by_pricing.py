"""The least makespan under the shop rules, by branch and price on a copy without costs.

Periods are no longer interchangeable, so bin packing does not apply. But without weights no job
gains by waiting, an earlier label dominates a later one, and many jobs become identical. So the
copy is far easier than the instance itself.
"""

import math
import time

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem, Findings
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import Strategy


class MakespanPricing:
    """Keeps its search trees from one call to the next."""

    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks.costless
        self._formulation = PatternFormulation(self._ticks, Strategy.of(self._ticks))

    def narrow(self, low: int, high: int, seconds: float, stop: Stop) -> Findings:
        """Work for about `seconds`, given that nothing ends before `low` or is wanted from `high`.

        Returns the shortest schedule that it found, and a bound on the makespan.
        """
        ticks, slots = self._ticks, self._ticks.slots
        deadline = time.monotonic() + seconds
        best: tuple[Plan, ...] = ()
        stride, attempt = 0, int(math.log2(seconds + 1))
        while (low := ticks.next_end(low)) < high and time.monotonic() < deadline and not stop():
            # The bound is usually near: start with its slot, and take ever more slots at once.
            ends = map(slots.end, [*slots.newest(low), slots.open_by(low) - 1 + stride])
            epsilon = min(high - 1, max(ends))
            if ticks.machines:  # there a solve gives any schedule in its range, not the shortest
                epsilon = min(epsilon, (low + high - 1) // 2)
            problem = EpsilonProblem(epsilon, since=low, attempt=attempt)
            plans, bounds, notice = self._formulation.solve(problem, stop)
            for plan in plans:
                best, high = (plan,), min(high, ticks.objectives(plan)[0])
            for bound in bounds:
                if bound.cost == INFEASIBLE_COST and ticks.next_end(bound.since) <= ticks.next_end(
                    low
                ):
                    low = max(low, bound.makespan + 1)
            stride = 2 * stride + 1 if low > epsilon else stride * (not plans)
            if notice:
                return Findings(best, (Bound(low - 1, INFEASIBLE_COST),), notice)
        return Findings(best, (Bound(min(low, high) - 1, INFEASIBLE_COST),))
