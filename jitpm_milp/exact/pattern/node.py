"""A part of the search, and how to divide it."""

from dataclasses import dataclass, replace

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.cuts import Cuts
from jitpm_milp.exact.pattern.frame import Allowed
from jitpm_milp.exact.staircase import Staircase
from metaheur.jit import Floats, Ints


@dataclass(frozen=True)
class Node:
    """The schedules that end from `since` to `epsilon`, with every job where it is `allowed`.

    Those of them that beat the incumbents cost `lower` or more and, if there is a `pool`, are made
    of its columns. `duals`, `columns` and `cuts` are a warm start, from the range that ended at
    `solved_at`. Nodes never change, so threads can share them.
    """

    since: int
    epsilon: int
    allowed: Allowed
    lower: Staircase
    duals: Ints
    columns: Columns
    cuts: Cuts
    pool: Columns | None = None
    solved_at: int | None = None
    depth: int = 0

    @property
    def bytes(self) -> int:
        """About how much memory it holds."""
        arrays = (self.allowed, self.cuts, *self.columns, *(self.pool or ()))
        return 2_000 + sum(array.nbytes for array in arrays)

    def within(self, since: int, epsilon: int) -> "Node":
        return replace(self, since=max(self.since, since), epsilon=min(self.epsilon, epsilon))

    def cut_before(self, makespan: int) -> list["Node"]:
        return [replace(self, since=makespan), replace(self, epsilon=makespan - 1)]

    def branches(self, job: int, period: int) -> list["Node"]:
        """`job` runs by `period`, or after it."""
        early, late = self.allowed.copy(), self.allowed.copy()
        early[period + 1 :, job] = late[: period + 1, job] = False
        return [replace(self, allowed=half, depth=self.depth + 1) for half in (early, late)]


def usage_of(columns: Columns, shares: Floats, shape: tuple[int, ...]) -> Floats:
    """How much of each job the `shares` of the columns put in each period, as [period, job]."""
    used = np.flatnonzero(shares > 1e-9)
    usage = np.zeros((shape[0], shape[1] + 1))
    np.add.at(usage, (columns.periods[used, None], columns.jobs[used]), shares[used, None])
    return usage[:, :-1]


def branchings(allowed: Allowed, usage: Floats, weights: Floats) -> list[tuple[int, int]]:
    """For each job with a choice, the period that divides its `usage` most evenly; best first.

    Where the usage is whole, they divide the allowed periods instead, so the search always ends.
    """
    options = np.cumsum(allowed, axis=0)
    possible = (options > 0) & (options < options[-1]) & allowed
    so_far = np.cumsum(usage, axis=0)
    balance = np.minimum(so_far, so_far[-1] - so_far)
    score = balance * weights + 1e-6 * np.minimum(options, options[-1] - options)
    score = np.where(possible, score, -1.0)
    periods, best = score.argmax(axis=0), score.max(axis=0)
    jobs = np.argsort(-best, kind="stable")[: np.count_nonzero(best >= 0)]
    return list(zip(jobs.tolist(), periods[jobs].tolist(), strict=True))
