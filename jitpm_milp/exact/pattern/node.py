"""A part of the search, and how to divide it."""

from dataclasses import dataclass, replace

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.frame import Allowed
from jitpm_milp.exact.staircase import Staircase
from metaheur.jit import Floats, Ints


@dataclass(frozen=True)
class Node:
    """The schedules that end from `since` to `epsilon`, with every job where it is `allowed`.

    None of them costs less than `lower`. `duals` and `columns` are a warm start; the duals are the
    best there are if `solved_at` is `epsilon`. Nodes never change, so threads can share them.
    """

    since: int
    epsilon: int
    allowed: Allowed
    lower: Staircase
    duals: Ints
    columns: Columns
    solved_at: int | None = None
    depth: int = 0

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


def choose_branch(allowed: Allowed, usage: Floats, weights: Floats) -> tuple[int, int] | None:
    """The job and period that divide `usage` most evenly; None if every job has one period.

    Where the usage is whole, they divide the allowed periods instead, so the search always ends.
    """
    options = np.cumsum(allowed, axis=0)
    possible = (options > 0) & (options < options[-1]) & allowed
    if not possible.any():
        return None
    so_far = np.cumsum(usage, axis=0)
    balance = np.minimum(so_far, so_far[-1] - so_far)
    score = balance * weights + 1e-6 * np.minimum(options, options[-1] - options)
    period, job = np.unravel_index(np.argmax(np.where(possible, score, -1.0)), allowed.shape)
    return int(job), int(period)
