"""Column generation: the restricted master proposes duals, and pricing adds columns.

The duals stay in a box around the best ones so far, which grows while it holds them back. Pricing
starts with a narrow beam, which is widened only when its bound lags behind the columns at hand.

If the strategy `prices_links`, the LP has the rows of `links` too. Its vector of duals then goes on
after the jobs, with the change in each of their potentials.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.dual_method import DualMethod
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound, least_priced_costs
from jitpm_milp.exact.pattern.master.restricted import RestrictedMaster
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import (
    SHORTLIST_FIRST,
    SHORTLIST_ONLY,
    PricingProblem,
)
from metaheur.jit import Ints

MOST_WIDTH = 20_000
"""Pricing runs in every round, so it leaves wider beams to enumeration, which runs once."""
COLUMNS_A_SLOT = 16
"""Several columns of each slot save rounds, and more would slow the LP down."""
PRECISION = 0.03
"""Column generation tails off, so it ends when it could gain only this share of the gap."""


def dual_error(pricer: Pricer) -> float:
    """About how far a job's dual is off at first: the cost of a shift by a fifth of a job."""
    weights = np.abs(pricer.jobs.alphas) + pricer.jobs.betas
    error = max(pricer.scale, float(np.mean(weights * (pricer.jobs.lengths / 5))))
    # Where slots lie far apart, a job that is pushed out of one loses that much more.
    return error * max(1, pricer.ticks.slots.spacing / pricer.ticks.slots.longest / 4)


class ColumnGeneration(DualMethod):
    """Column generation with the simplex method."""

    _least_width, _columns_a_slot = 0, COLUMNS_A_SLOT
    _has_link_rows = True

    def _begin(self, duals: Ints) -> None:
        self._width = max(self._pricer.strategy.pricing_width, self._least_width)
        self.best = LagrangianBound(duals, duals[:0], -math.inf)
        problem = self._problem
        self._links = problem.link_rows(self._pricer.strategy.prices_links and self._has_link_rows)
        if self._links.count:
            empty = self._pricer.empty_columns(problem.restrictions)
            self.columns = Columns.joined([self.columns.take(self.columns.loads > 0), empty])
        _, self._start = self._price(np.append(duals, np.zeros(self._links.count, np.int64)))

    def run(self, has_moved: bool, deadline: float, least_gain: float = -math.inf) -> None:
        """Go on until the gap is closed, or more rounds could not gain `PRECISION` of it.

        The box is larger at first if the makespan `has_moved`. The first rounds in it seldom raise
        the bound, so `least_gain` does not apply.
        """
        pricer, problem, scale = self._pricer, self._problem, self._pricer.scale
        radius = min((6 if has_moved else 1) * dual_error(pricer), pricer.largest_dual / 8)
        master = RestrictedMaster(problem, self._start.duals, self._links, max(scale, radius / 100))
        centre, entered = self._start, 0
        for _ in self._rounds_until(deadline):
            if self.best.gap(problem) <= 0 or radius > pricer.largest_dual:
                return
            master.add(self.columns.take(np.arange(entered, self.columns.size)))
            entered = self.columns.size
            if (solution := master.solve(centre.duals, radius, pricer.stop)) is None:
                return
            self.values = solution.values
            predicted, found = self._price(pricer.as_duals(solution.duals), solution.boxed)
            gain, predicted_gain = found.value - centre.value, predicted.value - centre.value
            centre = found if gain > 0 else centre
            tolerance = max(scale / 20, PRECISION * min(centre.gap(problem), 100 * radius))
            converged = not solution.boxed and predicted.value - centre.value <= tolerance
            if (converged or centre.gap(problem) <= 0) and self.best.gap(problem) > 0:
                # The columns at hand can raise the bound no further, but a wider beam may.
                if centre.value - self.best.value <= tolerance or self._width >= MOST_WIDTH:
                    return
                self._width *= 4
                _, centre = self._price(centre.duals)
            elif solution.boxed and (gain >= predicted_gain / 2 or predicted_gain <= tolerance):
                radius *= 2  # the box held back a good step
            elif gain < -predicted_gain:
                radius = max(scale, radius * 0.7)  # the step did harm

    def _rounds_until(self, deadline: float, least_gain: float = -math.inf) -> Iterator[None]:
        """Yield once for each round: at least once, and at most `most_rounds` times."""
        for _ in range(self._pricer.strategy.most_rounds):
            before = self.best.value
            yield
            is_over = time.monotonic() > deadline or self.best.value - before < least_gain
            if is_over and self.best.gap(self._problem) > 0:
                self.is_cut_short = True
                return

    def _price(
        self, all_duals: Ints, is_rough: bool = False
    ) -> tuple[LagrangianBound, LagrangianBound]:
        """Take the bound and the new columns at `all_duals`, from the shortlist if it `is_rough`.

        Returns what the bound would be if there were no columns but ours, before and after the new
        ones. These two guide the box, and prove nothing.
        """
        jobs = self._pricer.ticks.jobs
        duals = all_duals[:jobs]
        problem = self._problem.shifted(self._links, all_duals[jobs:], self._pricer)
        known = least_priced_costs(problem, self.columns, duals)
        passes = SHORTLIST_ONLY if is_rough else SHORTLIST_FIRST
        pricing = PricingProblem(
            problem.restrictions,
            duals,
            known,
            self._width,
            self._columns_a_slot,
            passes,
            by_links=False,
        )
        columns, minima, _ = self._pricer.price(pricing)
        if (bound := LagrangianBound.of(duals, minima)).value > self.best.value:
            self.best = bound
            self.best_problem = problem
        fresh = columns.take(columns.loads > 0)
        self.columns = Columns.joined([self.columns, fresh])
        found = np.minimum(known, least_priced_costs(problem, fresh, duals))
        if (found >= NO_CUTOFF).any() and self.best.gap(problem) > 0 and self._width < MOST_WIDTH:
            # A master without a column for some slot would be no guide.
            self._width *= 4
            return self._price(all_duals)
        before, after = (
            LagrangianBound.of(duals, np.where(least < NO_CUTOFF, least, minima))
            for least in (known, found)
        )
        return before._replace(duals=all_duals), after._replace(duals=all_duals)
