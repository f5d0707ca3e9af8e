"""Enumerates the columns whose reduced cost is under a gap."""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.problem import Mask, MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.pattern.pricing.subproblem import ALL_JOBS, PricingProblem
from metaheur.jit import Ints


class Enumerated(NamedTuple):
    """Columns with their reduced costs, and what is known of those that are missing.

    Attributes
    ----------
    complete
        [slot]: the reduced cost up to which `columns` is complete. No missing column has less.
    job_bounds
        [slot, job]: no column that holds the job has a lower reduced cost.
    bound
        The bound that the reduced costs count from, if pricing can supply more columns for it.
    """

    columns: Columns
    reduced_costs: Ints
    complete: Ints
    job_bounds: Ints | None = None
    bound: LagrangianBound | None = None

    @property
    def complete_below(self) -> int:
        """Every column of any slot with a lower reduced cost is among `columns`."""
        return int(self.complete.min())


def enumerate_columns(
    pricer: Pricer,
    problem: MasterProblem,
    bound: LagrangianBound,
    width: int,
    keep: int,
    passes: int = ALL_JOBS,
) -> Enumerated:
    """Up to `keep` columns of each slot within the gap of `bound`, from layers of `width`."""
    cutoffs = np.minimum(bound.minima + int(min(bound.gap(problem), NO_CUTOFF // 2)), NO_CUTOFF)
    pricing = PricingProblem(problem.restrictions, bound.duals, cutoffs, width, keep, passes)
    job_bounds = np.full((problem.slots, len(bound.duals)), NO_CUTOFF)
    columns, _, complete = pricer.price(pricing, job_bounds=job_bounds)
    np.minimum(job_bounds, cutoffs[:, None], out=job_bounds)
    job_bounds -= bound.minima[:, None]
    complete = np.maximum(complete, bound.minima)
    reduced_costs = bound.reduced_costs(problem, columns)
    return Enumerated(columns, reduced_costs, complete - bound.minima, job_bounds, bound)


def enumerate_slot(
    pricer: Pricer,
    problem: MasterProblem,
    bound: LagrangianBound,
    slot: int,
    jobs: Mask,
    gap: int,
    width: int,
) -> Enumerated:
    """Like `enumerate_columns`, for the columns of one `slot` that hold only `jobs`."""
    one = problem.restrictions.rows([slot], jobs)
    least = bound.minima[slot : slot + 1]
    pricing = PricingProblem(one, bound.duals, np.minimum(least + gap, NO_CUTOFF), width, 2 * width)
    columns, _, complete = pricer.price(pricing)
    return Enumerated(columns, bound.reduced_costs(problem, columns), complete - least)
