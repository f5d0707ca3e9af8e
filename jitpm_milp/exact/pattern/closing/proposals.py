"""The columns that the Lagrangian heuristic tries in each slot, and each job's cost to go."""

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.column_generation import dual_error
from jitpm_milp.exact.pattern.master.lagrangian import least_priced_costs, priced_costs
from jitpm_milp.exact.pattern.master.problem import Mask, MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import SHORTLIST_ONLY, PricingProblem, Restrictions
from metaheur.jit import Ints

_LISTED_COLUMNS, _LISTED_WITHIN = 400, 15
"""For each unit of effort, a slot lists so many columns. Their reduced costs are under so many
times `dual_error`, which lets pricing leave out most jobs."""
_PRICED_COLUMNS = _CANDIDATES = 60
"""The columns and the candidate jobs when a slot is priced for one state."""
_URGENCY = 100
"""A job in its last possible slot counts as if it would else be so many slots late, at the
steepest cost."""


class Proposals:
    """The columns of least reduced cost are listed at the start, and others are priced on demand.

    `estimates[slot, job]` says about how much more the job costs in that slot than in its best.
    It stands in where no listed column holds the job.
    """

    def __init__(
        self,
        pricer: Pricer,
        problem: MasterProblem,
        duals: Ints,
        estimates: NDArray[np.float32],
        effort: int,
    ) -> None:
        self._pricer, self._problem, self._may_be_empty = pricer, problem, problem.may_be_empty
        self._duals = duals.clip(-pricer.largest_dual // 2, pricer.largest_dual // 2)
        self._listed = self._cheapest_columns(_LISTED_COLUMNS * effort)
        self._starts = np.searchsorted(self._listed.slots, np.arange(problem.slots + 1))
        self._reduced_costs = self._least_reduced_costs(estimates)
        steepest = float((np.abs(pricer.jobs.alphas) + pricer.jobs.betas).max()) + pricer.scale
        urgent = min(_URGENCY * steepest * pricer.ticks.slots.spacing, pricer.largest_dual / 4)
        # [slot, job]: what the job loses if it must run before that slot.
        self._losses = np.full(estimates.shape, urgent, np.float32)
        np.minimum.accumulate(self._reduced_costs[:-1], out=self._losses[1:])
        np.minimum(self._losses, urgent, out=self._losses)

    def costs_to_go(self, slot: int) -> Ints:
        """[job]: about what it will cost if it runs before `slot`."""
        return np.asarray(self._duals + self._losses[slot].astype(np.int64))

    def for_last_slot(self, loads: list[tuple[int, int]]) -> Columns:
        """Columns of the last slot, with some for each of these ranges of `loads`."""
        slot = self._problem.slots - 1
        restrictions = self._problem.restrictions.rows([slot] * len(loads))
        limits, (lows, highs) = restrictions.limits, np.array(loads).T
        limits["least_load"] = np.maximum(limits["least_load"], lows)
        limits["room"] = np.minimum(limits["room"], highs)
        columns = Columns.joined([self._listed_in(slot), self._priced(slot, restrictions)])
        return columns.take(columns.loads >= lows[0])

    def for_states(self, slot: int, left: Mask, left_by_state: Mask) -> Columns:
        """The listed columns of only jobs `left`, and the best for each of `left_by_state`."""
        candidates = _CANDIDATES + 6 * self._pricer.ticks.capacity
        if np.count_nonzero(left) > candidates:
            regrets = np.where(left, self._reduced_costs[slot] - self._losses[slot], np.inf)
            left_by_state = left_by_state & (
                regrets <= np.partition(regrets, candidates)[candidates]
            )
        listed = self._listed_in(slot)
        priced = self._priced(
            slot, self._problem.restrictions.rows([slot] * len(left_by_state), left_by_state)
        )
        return Columns.joined([listed.take(listed.total(1 - left) == 0), priced])

    def _cheapest_columns(self, count: int) -> Columns:
        pricer, restrictions = self._pricer, self._problem.restrictions
        cutoffs = np.full(self._problem.slots, NO_CUTOFF)
        quick = PricingProblem(restrictions, self._duals, cutoffs, 8, 1, SHORTLIST_ONLY)
        least = least_priced_costs(self._problem, pricer.price(quick).columns, self._duals)
        within = int(min(_LISTED_WITHIN * dual_error(pricer), pricer.largest_dual))
        cutoffs = np.minimum(cutoffs, least + within)
        thorough = PricingProblem(restrictions, self._duals, cutoffs, count // 3, count)
        return pricer.price(thorough).columns

    def _least_reduced_costs(self, estimates: NDArray[np.float32]) -> NDArray[np.float32]:
        """[slot, job]: that of a column with the job, less the least in any slot."""
        problem, listed = self._problem, self._listed
        minima = least_priced_costs(problem, listed, self._duals)
        reduced = priced_costs(problem, listed, self._duals) - minima[listed.slots]
        table = np.full((problem.slots, len(self._duals) + 1), np.inf, np.float32)
        np.minimum.at(table, (listed.slots[:, None], listed.jobs), np.float32(reduced[:, None]))
        dearest = np.zeros((problem.slots, 1), np.float32)
        np.maximum.at(dearest[:, 0], listed.slots, np.float32(reduced))
        table = np.where(table[:, :-1] < np.inf, table[:, :-1], np.maximum(dearest, estimates))
        least = table.min(axis=0)
        return np.asarray(table - np.where(least < np.inf, least, 0), np.float32)

    def _listed_in(self, slot: int) -> Columns:
        columns = self._listed.take(slice(*self._starts[slot : slot + 2]))
        if self._may_be_empty[slot] and columns.loads.all():
            return Columns.joined([columns, Columns.empty([slot], self._pricer.ticks)])
        return columns

    def _priced(self, slot: int, restrictions: Restrictions) -> Columns:
        cutoffs, count = np.full(len(restrictions.limits), NO_CUTOFF), _PRICED_COLUMNS
        duals = self.costs_to_go(slot)
        pricing = PricingProblem(restrictions, duals, cutoffs, count, count, SHORTLIST_ONLY)
        return self._pricer.price(pricing).columns
