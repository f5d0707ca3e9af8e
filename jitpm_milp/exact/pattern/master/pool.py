"""The master problem over a fixed pool of columns, where cuts and trial branches need no pricing.

With a dual `sigma_c` of 0 or more for each cut, whose right-hand side is `b_c`, the bound is

    L(pi, sigma) = sum_j pi_j - sum_c sigma_c b_c + sum_s mu_s,

where a column's priced cost now also holds `sigma_c` times its coefficient in each cut. A
schedule's objective is `L`, plus its columns' reduced costs, plus `sigma_c` times each cut's slack.
As everywhere, HiGHS only proposes the duals, and the bound is then worked out in whole numbers.
The duals of the rows of `links` change the potentials, and so are part of a column's objective.
"""

import math
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.closing.enumeration import Enumerated
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master import cuts as rank1
from jitpm_milp.exact.pattern.master.cuts import Cuts
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.problem import Mask, MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem
from jitpm_milp.exact.solvers.simplex import Simplex
from jitpm_milp.exact.staircase import Level
from jitpm_milp.runtime.stopping import Stopped
from metaheur.jit import Floats, Ints

_MOST_ROUNDS = 60
"""A guard against rounding in the LP, which could make columns enter without end."""
_MOST_PENALTY = 1e9
"""The highest cost of a slack in the LP, whose other costs are at most 1,000."""


class PoolSolution(NamedTuple):
    """A bound on the schedules that are made of the `active` columns of the pool.

    Attributes
    ----------
    active, reduced_costs
        Indices into the pool, and the reduced cost of each.
    support, values
        The columns that the LP uses, as indices into the pool, and the `y` of each.
    """

    bound: LagrangianBound
    active: Ints
    reduced_costs: Ints
    support: Ints
    values: Floats

    def fixed(self, max_objective: Level) -> "PoolSolution":
        """Pruning rule: drop each column that alone takes the bound past `max_objective`."""
        kept = self.reduced_costs <= max(-1, min(max_objective - self.bound.value, 2 * NO_CUTOFF))
        return self._replace(active=self.active[kept], reduced_costs=self.reduced_costs[kept])


class PoolMaster:
    """The LP over `pool`. Columns enter only when they price out, and each row has a dear slack.

    Attributes
    ----------
    first
        The bound of the `duals` that it starts from, on the whole pool.
    cuts
        The cuts that are in the LP.
    problem
        The problem with the potentials at which the last solution holds.
    """

    def __init__(
        self, pricer: Pricer, problem: MasterProblem, pool: Columns, duals: Ints, cuts: Cuts
    ) -> None:
        self._pricer, self._problem, self.pool, self._origin = pricer, problem, pool, duals
        self._links = problem.link_rows(pricer.strategy.prices_links)
        self.problem = problem
        self._jobs = len(duals)
        self._rows = len(duals) + problem.slots + self._links.count
        self._objective = problem.objective(pool)
        self.cuts, self._cut_duals = cuts[:, :0], np.zeros(0, np.int64)
        self.first = self._bound(duals, np.arange(pool.size))
        typical = max(pricer.scale, float(self.first.reduced_costs.max(initial=0)))
        self._unit, self._penalty = max(pricer.scale, typical / 1000), 4 * typical
        totals = np.repeat([1.0, 0.0], [self._rows - self._links.count, self._links.count])
        self._lp = Simplex(totals, totals)
        self._lp.add_columns(np.full(self._rows, self._penalty / self._unit), np.eye(self._rows))
        self._entered, self._is_open = np.zeros(0, np.int64), np.zeros(0, bool)
        self._add_cuts(cuts)

    def enter(self, chosen: Ints) -> None:
        """Put the `chosen` columns of the pool into the LP."""
        columns, costs = self.pool.take(chosen), self.first.reduced_costs[chosen]
        entries = np.zeros((len(chosen), self._rows + 1 + self.cuts.shape[1]), np.int16)
        entries[np.arange(len(chosen))[:, None], columns.jobs] = 1
        entries[np.arange(len(chosen)), self._jobs + 1 + columns.slots] = 1
        links, signs = self._links.of(columns)
        column, side = np.nonzero(links >= 0)
        entries[column, self._rows + 1 - self._links.count + links[column, side]] = signs[side]
        entries[:, self._rows + 1 :] = rank1.coefficients(self.cuts, columns, self._jobs)
        self._lp.add_columns(costs / self._unit, np.delete(entries, self._jobs, 1))
        self._entered = np.append(self._entered, chosen)
        self._is_open = np.append(self._is_open, np.ones(len(chosen), bool))

    def solve(self, active: Ints, max_objective: float) -> PoolSolution:
        """The best bound with the `active` columns, or the first that is above `max_objective`."""
        best, primal = None, False
        dearest = min(self._pricer.largest_dual / 8, _MOST_PENALTY * self._unit)
        self._open_only(active)
        for _ in range(_MOST_ROUNDS):
            if not len(active) or (solution := self._lp.solve(self._pricer.stop, primal)) is None:
                break
            best = self._read(solution.duals, solution.values[self._rows :], active)
            if best.bound.value > max_objective:
                break
            primal = True
            if len(entering := self._entering(best)):
                self.enter(entering)
            elif solution.values[: self._rows].sum() > 1e-6 and self._penalty < dearest:
                self._penalty *= 8
                self._lp.set_costs(np.full(self._rows, self._penalty / self._unit))
            else:
                break
        if self._pricer.stop():
            raise Stopped
        if best is None:
            self._cut_duals = np.zeros_like(self._cut_duals)
            best = self._bound(self._origin, active)
        return best

    def estimate(self, active: Ints) -> float:
        """Roughly how far above `first` the bound of `solve` would be. It proves nothing."""
        self._open_only(active)
        return self._lp.estimate() * self._unit

    def separate(self, solution: PoolSolution, count: int) -> bool:
        """Replace the slack cuts with some that `solution` violates. False if none was found."""
        columns = self.pool.take(solution.support)
        fresh = rank1.separate(columns, solution.values, self._jobs, len(self.cuts), count)
        activity = rank1.coefficients(self.cuts, columns, self._jobs).T @ solution.values
        slack = activity < rank1.right_hand_sides(self.cuts) - 1e-4
        self._lp.delete_rows(self._rows + np.flatnonzero(slack))
        self.cuts, self._cut_duals = self.cuts[:, ~slack], self._cut_duals[~slack]
        self._add_cuts(fresh)
        return fresh.size > 0

    def reprice(
        self, solution: PoolSolution, max_objective: Level, width: int
    ) -> tuple[Level, Enumerated]:
        """The bound that the duals of `solution` give on all columns, and the best such columns.

        Pruning rule: cuts only add to a priced cost, so pricing can ignore them and miss nothing.
        """
        duals, pool_minima, value = solution.bound
        gap = int(max(1, min(max_objective - value + 1, NO_CUTOFF // 2)))
        cutoffs = np.minimum(pool_minima + gap, NO_CUTOFF)
        pricing = PricingProblem(self.problem.restrictions, duals, cutoffs, width, width)
        columns, _, others = self._pricer.price(pricing)
        objective, everyone = self.problem.objective(columns), np.arange(columns.size)
        bound, reduced_costs = self._priced(columns, everyone, objective, duals, others)
        return bound.value, Enumerated(columns, reduced_costs, others - bound.minima)

    @property
    def binding_cuts(self) -> Cuts:
        """The cuts whose duals are above 0."""
        return np.ascontiguousarray(self.cuts[:, self._cut_duals > 0])

    def _add_cuts(self, cuts: Cuts) -> None:
        entries = rank1.coefficients(cuts, self.pool.take(self._entered), self._jobs)
        self._lp.add_rows(rank1.right_hand_sides(cuts).astype(float), entries.T, self._rows)
        self.cuts = np.concatenate([self.cuts, cuts], axis=1)
        self._cut_duals = np.append(self._cut_duals, np.zeros(cuts.shape[1], np.int64))

    def _open_only(self, active: Ints) -> None:
        wanted = self._mask(active)[self._entered]
        changed = np.flatnonzero(wanted != self._is_open)
        self._lp.set_open(self._rows + changed, wanted[changed])
        self._is_open = wanted

    def _mask(self, chosen: Ints) -> Mask:
        mask = np.zeros(self.pool.size, bool)
        mask[chosen] = True
        return mask

    def _read(self, duals: Floats, values: Floats, active: Ints) -> PoolSolution:
        """Turn the LP's `duals` by row, and `values` by entered column, into a proven bound."""
        pricer = self._pricer
        cut_duals = pricer.as_duals(np.maximum(0, -duals[self._rows :]) * self._unit)
        self._cut_duals = np.minimum(cut_duals, pricer.largest_dual // (len(cut_duals) + 1))
        job_duals = pricer.as_duals(self._origin + duals[: self._jobs] * self._unit)
        if self._links.count:
            changes = duals[self._rows - self._links.count : self._rows] * self._unit
            self.problem = self._problem.shifted(self._links, pricer.as_duals(changes), pricer)
            self._objective = self.problem.objective(self.pool)
        used = np.flatnonzero((values > 1e-9) & self._is_open)
        solution = self._bound(job_duals, active)
        return solution._replace(support=self._entered[used], values=values[used])

    def _bound(self, duals: Ints, active: Ints) -> PoolSolution:
        others = np.full(self._problem.slots, NO_CUTOFF)
        bound, reduced = self._priced(self.pool, active, self._objective[active], duals, others)
        return PoolSolution(bound, active, reduced, active[:0], np.zeros(0))

    def _priced(
        self, columns: Columns, chosen: Ints, values: Ints, duals: Ints, others: Ints
    ) -> tuple[LagrangianBound, Ints]:
        """`L(pi, sigma)`, and the reduced costs of the `chosen` columns of objectives `values`.

        `others` bounds, for each slot, the priced costs of all columns that are not chosen.
        """
        cuts, sigma = self.binding_cuts, self._cut_duals[self._cut_duals > 0]
        rank1.add_duals(columns, chosen, (duals, cuts, sigma), np.empty_like(sigma), values)
        minima, slots = others.copy(), columns.slots[chosen]
        np.minimum.at(minima, slots, values)
        terms = zip(sigma.tolist(), rank1.right_hand_sides(cuts).tolist(), strict=True)
        bound = LagrangianBound.of(duals, minima)
        bound = bound._replace(value=bound.value - sum(map(math.prod, terms)))
        return bound, values - minima[slots]

    def _entering(self, solution: PoolSolution) -> Ints:
        """Active columns cheaper than every LP column of their slot, each slot's best first."""
        active, reduced = solution.active, solution.reduced_costs
        inside, slots = self._mask(self._entered)[active], self.pool.slots[active]
        to_beat = np.full(self._problem.slots, NO_CUTOFF)
        np.minimum.at(to_beat, slots[inside], reduced[inside])
        better = np.flatnonzero(to_beat[slots] - reduced > self._unit * 1e-3)
        if len(better) > self._rows:
            order = better[np.lexsort((reduced[better], slots[better]))]
            ranks = np.arange(len(order)) - np.searchsorted(slots[order], slots[order])
            better = order[np.argsort(ranks, kind="stable")[: self._rows]]
        return active[better]
