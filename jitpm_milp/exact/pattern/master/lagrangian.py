"""The Lagrangian bound of the master problem, in which every slot chooses its column alone.

For any duals `pi`, let `mu_s` be at most the least priced cost of a column of slot `s`. Then

    L(pi) = sum_j pi_j + sum_s mu_s

bounds the objective of every schedule. The *reduced cost* of a column is its priced cost less its
slot's `mu_s`, which is never negative, and

    the objective of a schedule = L(pi) + the sum of its columns' reduced costs.

See Desrosiers and Luebbecke (2005), "A primer in column generation".
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import SHORTLIST_FIRST, PricingProblem
from jitpm_milp.exact.staircase import Level
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, assumes
from metaheur.jit import Ints

_ENDING_WIDTH = 100
"""A narrow beam will do, since what it drops still bounds the part."""


class LagrangianBound(NamedTuple):
    """`pi` by job as `duals`, `mu` by slot as `minima`, and `L` as `value`, all scaled."""

    duals: Ints
    minima: Ints
    value: Level

    @classmethod
    def of(cls, duals: Ints, minima: Ints) -> "LagrangianBound":
        """The bound is infinite if some slot has no column."""
        if minima.max() >= NO_CUTOFF:
            return cls(duals, minima, math.inf)
        return cls(duals, minima, sum(duals.tolist()) + sum(minima.tolist()))

    def gap(self, problem: MasterProblem) -> Level:
        """Pruning rule: in a schedule under the upper bounds, reduced costs add up to less."""
        return problem.max_objective - self.value + 1

    def reduced_costs(self, problem: MasterProblem, columns: Columns) -> Ints:
        """The reduced cost of each column."""
        return priced_costs(problem, columns, self.duals) - self.minima[columns.slots]

    def narrowed(self, problem: MasterProblem, pricer: Pricer) -> "LagrangianBound":
        """The bound of the same duals for a `problem` that differs only in its last slot."""
        assert problem.last_slot is not None
        last = problem.restrictions.rows([problem.last_slot])
        pricing = PricingProblem(last, self.duals, np.array([NO_CUTOFF]), 200, 1, by_links=False)
        priced = pricer.price(pricing)
        minima = self.minima.copy()
        minima[problem.last_slot] = priced.minima[0]
        return LagrangianBound.of(self.duals, minima)


@assumes(SEPARATE_MACHINES)
def bounds_by_ending(
    pricer: Pricer, problem: MasterProblem, bound: LagrangianBound, ranges: list[tuple[int, int]]
) -> list[int]:
    """Pruning rule: for each of `ranges`, a bound on the scaled cost of schedules that end in it.

    No slot opens within a range. Such a schedule leaves the later slots empty, so their minima do
    not count. In the newest slot of each machine, the least priced cost of a column that ends by
    then counts, without any surcharge or cost of its exit. If only one slot can end the range, its
    column must end in it.

    Under the shop rules, pricing drops a column for one that ends sooner at no more cost. There the
    bound holds for the schedules of the true front, which is all that a proof needs.
    """
    table = pricer.ticks.slots
    newest = [(part, slot) for part, (_, last) in enumerate(ranges) for slot in table.newest(last)]
    slots = np.array([slot for _, slot in newest])
    limits = problem.restrictions.limits[slots]
    minima = bound.minima[slots]
    # Where a whole slot's best column holds jobs and pays no surcharge, it is the one sought.
    is_known = (minima < 0) & (limits["surcharge_steps"] <= 1) & (np.bincount(slots)[slots] == 1)
    is_known &= limits["hands_on"] == 0
    endings = [table.ending(*each) for each in ranges]
    for row, (part, slot) in enumerate(newest):
        first, last = ranges[part]
        if endings[part] == [slot]:
            least_load = table.clock.load_at(slot, first - 1) + 1
            limits["least_load"][row] = max(limits["least_load"][row], least_load)
        limits["room"][row] = min(limits["room"][row], table.clock.load_at(slot, last))
    limits["surcharge_steps"] = 0
    if len(rows := np.flatnonzero(~is_known)):
        restrictions = problem.restrictions.rows(slots[rows])._replace(limits=limits[rows])
        restrictions.link_costs[:, 1] = 0
        gap = int(min(max(1, bound.gap(problem)), NO_CUTOFF // 2))
        cutoffs = np.minimum(np.maximum(0, minima[rows]) + gap, NO_CUTOFF)
        pricing = PricingProblem(
            restrictions, bound.duals, cutoffs, _ENDING_WIDTH, 1, SHORTLIST_FIRST, by_links=False
        )
        minima[rows] = pricer.price(pricing).minima
    totals = list(accumulate(bound.minima.tolist(), initial=sum(bound.duals.tolist())))
    values = [totals[table.open_by(last)] for _, last in ranges]
    for (part, slot), least in zip(newest, minima.tolist(), strict=True):
        values[part] += least - int(bound.minima[slot])
    return values


def priced_costs(problem: MasterProblem, columns: Columns, duals: Ints) -> Ints:
    """For each column, its cost and surcharge less the duals of its jobs."""
    return problem.objective(columns) - columns.total(duals)


def least_priced_costs(problem: MasterProblem, columns: Columns, duals: Ints) -> Ints:
    """For each slot, the least priced cost among `columns` and, if allowed, the empty one."""
    minima = problem.empty_costs(NO_CUTOFF)
    np.minimum.at(minima, columns.slots, priced_costs(problem, columns, duals))
    return minima


def unscaled(value: Level, scale: int) -> Level:
    """The least cost in whole ticks that a scaled bound allows."""
    return value if isinstance(value, float) else -(-value // scale)
