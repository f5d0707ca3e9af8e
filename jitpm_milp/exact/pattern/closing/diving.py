"""A diving heuristic with limited backtracking (Sadykov et al. 2019). It proves nothing."""

from collections.abc import Callable

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.pool import PoolMaster, PoolSolution
from metaheur.jit import Ints

FEW_SLOTS = 12
"""So many fractional slots are left to the closing programme."""


def dive(
    master: PoolMaster,
    solution: PoolSolution,
    cutoff: float,
    steps: int,
    finish: Callable[[PoolSolution], bool],
) -> bool:
    """Fix the columns that the LP favours, a few at a time, for up to `steps` LPs.

    A choice that takes the bound above `cutoff` is taken back and forbidden. `finish` gets what is
    left once few slots are fractional. Returns True as soon as it has found a schedule.
    """
    pool, jobs = master.pool, len(solution.bound.duals)
    alternatives: list[Ints] = []
    for _ in range(steps):
        active = None
        if solution.bound.value <= cutoff:
            solution = solution.fixed(cutoff)
            favoured = solution.support[np.argsort(-solution.values, kind="stable")]
            whole = np.count_nonzero(solution.values > 1 - 1e-6)
            fractional = len(solution.bound.minima) - whole
            if fractional <= FEW_SLOTS or whole == len(favoured):
                rest = _compatible(pool, solution.active, favoured[:whole], jobs)
                reduced_costs = solution.reduced_costs[np.isin(solution.active, rest)]
                if finish(solution._replace(active=rest, reduced_costs=reduced_costs)):
                    return True
            else:
                likely = np.count_nonzero(solution.values > 0.7)
                chosen = favoured[whole : max(whole + 1, min(likely, whole + fractional // 6))]
                alternatives.append(solution.active[solution.active != chosen[0]])
                active = _compatible(pool, solution.active, chosen, jobs)
        if active is None and not alternatives:
            break
        solution = master.solve(alternatives.pop() if active is None else active, cutoff)
    return False


def _compatible(pool: Columns, active: Ints, chosen: Ints, jobs: int) -> Ints:
    """The `chosen` columns, and those of `active` that share no job or slot with them."""
    taken = np.zeros(jobs + 1, bool)
    taken[pool.jobs[chosen]] = True
    taken[jobs] = False
    clash = taken[pool.jobs[active]].any(1) | np.isin(pool.slots[active], pool.slots[chosen])
    return active[~clash | np.isin(active, chosen)]
