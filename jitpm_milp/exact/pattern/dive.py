"""Looks for a good schedule by settling the columns that the LP favours, a few at a time."""

from collections.abc import Callable

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.pool import PoolMaster, Solved
from metaheur.jit import Ints

FEW_PERIODS = 12
"""So many open periods are left to the closing programme."""


def dive(
    master: PoolMaster, start: Solved, enough: float, steps: int, finish: Callable[[Solved], bool]
) -> bool:
    """Depth first, for up to `steps` LPs. True as soon as `finish` has found a schedule.

    A choice that leads above `enough` is taken back and forbidden.
    """
    pool, solved = master.pool, start
    jobs = len(start.relaxation.duals)
    other_ways: list[Ints] = []
    for _ in range(steps):
        alive = None
        if solved.relaxation.value <= enough:
            solved = solved.within(enough)
            order = np.argsort(-solved.shares, kind="stable")
            whole = np.count_nonzero(solved.shares > 1 - 1e-6)
            if (split := len(solved.relaxation.lows) - whole) <= FEW_PERIODS or whole == len(order):
                settled = _beside(pool, solved.alive, solved.used[order[:whole]], jobs)
                kept = np.isin(solved.alive, settled)
                if finish(solved._replace(alive=settled, excesses=solved.excesses[kept])):
                    return True
            else:
                sure = np.count_nonzero(solved.shares > 0.7)
                chosen = solved.used[order[: max(whole + 1, min(sure, whole + split // 6))]]
                other_ways.append(solved.alive[solved.alive != chosen[whole]])
                alive = _beside(pool, solved.alive, chosen[whole:], jobs)
        if alive is None and not other_ways:
            break
        solved = master.solve(other_ways.pop() if alive is None else alive, enough)
    return False


def _beside(pool: Columns, alive: Ints, chosen: Ints, jobs: int) -> Ints:
    """The `chosen` columns, and those `alive` that share no job or period with them."""
    taken = np.zeros(jobs + 1, bool)
    taken[pool.jobs[chosen]] = True
    taken[jobs] = False
    clash = taken[pool.jobs[alive]].any(axis=1) | np.isin(pool.periods[alive], pool.periods[chosen])
    return alive[~clash | np.isin(alive, chosen)]
