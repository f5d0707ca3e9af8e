"""The Lagrangian bound of the master problem, in which every period chooses its column alone.

For any duals `pi`, let `mu_s` be at most the least priced cost of a column of period `s`. Then

    L(pi) = sum_j pi_j + sum_s mu_s

bounds the objective of every schedule. The *reduced cost* of a column is its priced cost less its
period's `mu_s`, which is never negative, and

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
from jitpm_milp.problem.data.assumptions import SEPARATE_PERIODS, assumes
from metaheur.jit import Ints

_ENDING_WIDTH = 100


class LagrangianBound(NamedTuple):
    """`pi` by job as `duals`, `mu` by period as `minima`, and `L` as `value`, all scaled."""

    duals: Ints
    minima: Ints
    value: Level

    @classmethod
    def of(cls, duals: Ints, minima: Ints) -> "LagrangianBound":
        """The bound is infinite if some period has no column."""
        if minima.max() >= NO_CUTOFF:
            return cls(duals, minima, math.inf)
        return cls(duals, minima, sum(duals.tolist()) + sum(minima.tolist()))

    @assumes(SEPARATE_PERIODS)
    def gap(self, problem: MasterProblem) -> Level:
        """Pruning rule: in a schedule under the upper bounds, reduced costs add up to less."""
        return problem.max_objective - self.value + 1

    def reduced_costs(self, problem: MasterProblem, columns: Columns) -> Ints:
        """The reduced cost of each column."""
        return priced_costs(problem, columns, self.duals) - self.minima[columns.periods]

    def narrowed(self, problem: MasterProblem, pricer: Pricer) -> "LagrangianBound":
        """The bound of the same duals for a `problem` that differs only in its last period."""
        last = problem.restrictions.rows([problem.periods - 1])
        priced = pricer.price(PricingProblem(last, self.duals, np.array([NO_CUTOFF]), 200, 1))
        return LagrangianBound.of(self.duals, np.concatenate([self.minima[:-1], priced.minima]))


@assumes(SEPARATE_PERIODS)
def bounds_by_ending(
    pricer: Pricer, problem: MasterProblem, bound: LagrangianBound, ranges: list[tuple[int, int]]
) -> list[int]:
    """Pruning rule: for each of `ranges`, a bound on the scaled cost of schedules that end in it.

    Each range of makespans lies in one period. Such a schedule leaves the later periods empty, so
    their minima do not count. In that period, the least priced cost of a column that ends in the
    range counts, without any surcharge.

    Under the shop rules, pricing drops a column for one that ends sooner at no more cost. There the
    bound holds for the schedules of the true front, which is all that a proof needs.
    """
    timeline, limits = pricer.ticks.timeline, problem.restrictions.periods
    periods = np.array([timeline.periods_before(last) - 1 for _, last in ranges])
    limits, minima = limits[periods], bound.minima[periods]
    # Where a whole period's best column holds jobs and pays no surcharge, it is the one sought.
    is_known = (
        (minima < 0) & (limits["surcharge_steps"] <= 1) & (np.bincount(periods)[periods] == 1)
    )
    for row, (period, (first, last)) in enumerate(zip(periods.tolist(), ranges, strict=True)):
        limits["least_load"][row] = max(
            limits["least_load"][row], timeline.load_at(period, first - 1) + 1
        )
        limits["room"][row] = min(limits["room"][row], timeline.load_at(period, last))
    limits["surcharge_steps"] = 0
    if len(rows := np.flatnonzero(~is_known)):
        restrictions = problem.restrictions.rows(periods[rows])._replace(periods=limits[rows])
        gap = int(min(max(1, bound.gap(problem)), NO_CUTOFF // 2))
        cutoffs = np.minimum(np.maximum(0, minima[rows]) + gap, NO_CUTOFF)
        pricing = PricingProblem(
            restrictions, bound.duals, cutoffs, _ENDING_WIDTH, 1, SHORTLIST_FIRST
        )
        minima[rows] = pricer.price(pricing).minima
    before = list(accumulate(bound.minima.tolist(), initial=sum(bound.duals.tolist())))
    return [before[period] + least for period, least in zip(periods, minima.tolist(), strict=True)]


def priced_costs(problem: MasterProblem, columns: Columns, duals: Ints) -> Ints:
    """For each column, its cost and surcharge less the duals of its jobs."""
    return problem.objective(columns) - columns.total(duals)


def least_priced_costs(problem: MasterProblem, columns: Columns, duals: Ints) -> Ints:
    """For each period, the least priced cost among `columns` and, if allowed, the empty one."""
    minima = np.where(problem.may_be_empty, 0, NO_CUTOFF)
    np.minimum.at(minima, columns.periods, priced_costs(problem, columns, duals))
    return minima


def unscaled(value: Level, scale: int) -> Level:
    """The least cost in whole ticks that a scaled bound allows."""
    return value if isinstance(value, float) else -(-value // scale)
