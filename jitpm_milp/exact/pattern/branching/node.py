"""A node of the search tree. Nodes never change, so threads can share them."""

from dataclasses import dataclass, field, replace

import numpy as np

from jitpm_milp.exact.pattern.branching.candidates import divided
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.cuts import Cuts
from jitpm_milp.exact.pattern.master.lagrangian import unscaled
from jitpm_milp.exact.pattern.master.links import NO_POTENTIALS
from jitpm_milp.exact.pattern.master.problem import Mask, MasterProblem
from jitpm_milp.exact.staircase import Level, Staircase
from metaheur.jit import Ints


@dataclass(frozen=True)
class Node:
    """The schedules that end from `since` to `epsilon`, with every job where it is `allowed`.

    Attributes
    ----------
    allowed
        [slot, job]: whether the job may run in the slot.
    lower_bounds
        For each makespan, a lower bound in ticks on the cost of such a schedule that beats the
        incumbents. Under the shop rules it holds only for the points of the true front.
    duals, potentials, columns, cuts, solved_at
        A warm start, and the `epsilon` of the range that it comes from.
    pool
        If set, every such schedule that beats the incumbents is made of these columns.
    depth
        The number of branchings on jobs above it.
    closes_backward
        Whether the closing programme last did better from the last slot; None if untried.
    is_construction_spent
        True once the Lagrangian heuristic has failed in its range, or can do no more there.
    is_cut_short
        True if column generation at `solved_at` ended early, and would gain by going on.
    is_stuck
        True if no step can go on with it within the limit on memory.
    """

    since: int
    epsilon: int
    allowed: Mask
    lower_bounds: Staircase
    duals: Ints
    columns: Columns
    cuts: Cuts
    potentials: Ints = field(default_factory=lambda: NO_POTENTIALS)
    pool: Columns | None = None
    solved_at: int | None = None
    depth: int = 0
    closes_backward: bool | None = None
    is_construction_spent: bool = False
    is_cut_short: bool = False
    is_stuck: bool = False

    @property
    def bytes(self) -> int:
        """About how much memory it holds."""
        arrays = (self.allowed, self.cuts, *self.columns, *(self.pool or ()))
        return 2_000 + sum(array.nbytes for array in arrays)

    def bounded(
        self, problem: MasterProblem, value: Level, part: tuple[int, int] | None = None
    ) -> "Node":
        """A copy that records `value` as a lower bound on the objective of `problem`.

        It may hold only for a `part` of the makespans.
        """
        lower_bounds = self.lower_bounds.copy()
        shortfall = unscaled(value, problem.scale) - problem.upper_bound
        for first, last, upper in problem.upper_bounds.pieces(
            *(part or (problem.since, problem.epsilon))
        ):
            lower_bounds.raise_to(first, last, upper + shortfall)
        return replace(self, lower_bounds=lower_bounds)

    def with_pool(self, pool: Columns) -> "Node":
        """A copy that records that every schedule that beats the incumbents is made of `pool`."""
        seen = np.zeros((len(self.allowed), self.allowed.shape[1] + 1), bool)
        seen[pool.slots[:, None], pool.jobs] = True
        return replace(self, pool=pool, allowed=seen[:, :-1].copy())

    def within(self, since: int, epsilon: int) -> "Node":
        """The part that lies in a range of makespans, to be tried afresh."""
        since, epsilon = max(self.since, since), min(self.epsilon, epsilon)
        return replace(self, since=since, epsilon=epsilon, is_stuck=False)

    def branch_on_makespan(self, makespan: int) -> list["Node"]:
        """Two children: the schedule ends at `makespan` or later, or it ends sooner."""
        return [replace(self, since=makespan), replace(self, epsilon=makespan - 1)]

    def branch_on_job(self, job: int, slots: range) -> list["Node"]:
        """Two children: `job` runs in the first of `slots` or sooner, or later than them all.

        Pruning rule: if there are several, they must be twins. The job is then as well off in the
        first as in any other.
        """
        halves = divided(self.allowed, job, slots[0])[0], divided(self.allowed, job, slots[-1])[1]
        return [replace(self, allowed=half, depth=self.depth + 1) for half in halves]
