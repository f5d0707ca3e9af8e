"""The restricted master: the LP relaxation of the master problem over the columns found so far.

Its duals are stabilised by the box-step method of Marsten, Hogan and Blankenship (1975).
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.lagrangian import priced_costs
from jitpm_milp.exact.pattern.master.links import LinkRows
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.solvers.simplex import Simplex
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import Floats, Ints


class MasterSolution(NamedTuple):
    """The duals by job and link, and `y` by column. It is `boxed` if the box held them back."""

    duals: Floats
    values: Floats
    boxed: bool


class RestrictedMaster:
    """The rows are the jobs, the `links` and the slots.

    Each job and each link has a slack and a surplus variable, priced at the two sides of the box.
    Costs go in relative to the duals `origin` and in multiples of `unit`, so that HiGHS sees
    modest numbers.
    """

    def __init__(self, problem: MasterProblem, origin: Ints, links: LinkRows, unit: float) -> None:
        self._problem, self._origin, self._unit = problem, origin, unit
        self._boxed = len(origin)
        self._jobs = self._boxed - links.count
        self._links = links
        totals = (np.arange(self._boxed) < self._jobs).astype(float)
        lower = np.append(totals, np.full(problem.slots, -np.inf))
        self._lp = Simplex(lower, np.append(totals, np.ones(problem.slots)))
        sides, signs = np.arange(2 * self._boxed), np.repeat([1.0, -1.0], self._boxed)
        self._lp.add_packed(np.zeros(len(sides)), sides, sides % self._boxed, signs)
        self._unfilled = ~problem.may_be_empty
        self._is_warm = False

    def add(self, columns: Columns) -> None:
        """Add a variable for each of `columns`."""
        costs = priced_costs(self._problem, columns, self._origin[: self._jobs])
        links, signs = self._links.of(columns)
        links = np.where(links >= 0, links + self._jobs, -1)
        jobs = np.where(columns.jobs < self._jobs, columns.jobs, -1)
        rows = np.column_stack([jobs, columns.slots + self._boxed, links])
        values = np.ones(rows.shape)
        values[:, rows.shape[1] - len(signs) :] = signs
        used = rows >= 0
        sizes = used.sum(axis=1)
        self._lp.add_packed(costs / self._unit, np.cumsum(sizes) - sizes, rows[used], values[used])
        # The row of a slot that must be used is an equation only once it has a column.
        if self._unfilled.any():
            for slot in np.unique(columns.slots[self._unfilled[columns.slots]]):
                self._lp.set_row(self._boxed + int(slot), 1.0, 1.0)
            self._unfilled[columns.slots] = False

    def solve(self, centre: Ints, radius: float, stop: Stop) -> MasterSolution | None:
        """The best duals within `radius` of `centre`; None if HiGHS fails or time runs out."""
        offset = (centre - self._origin) / self._unit
        self._lp.set_costs(np.concatenate([offset, -offset]) + radius / self._unit)
        solution, self._is_warm = self._lp.solve(stop, primal=self._is_warm), True
        if solution is None:
            return None
        slacks, values = np.split(solution.values, [2 * self._boxed])
        duals = solution.duals[: self._boxed] * self._unit + self._origin
        return MasterSolution(duals, values, bool(slacks.sum() > 1e-6))
