"""What the methods that raise the Lagrangian bound have in common. `Strategy.duals` chooses one."""

import math
from abc import ABC, abstractmethod

import numpy as np

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from metaheur.jit import Floats, Ints


class DualMethod(ABC):
    """Raises the bound of one master problem, from the `duals` and `columns` given.

    Attributes
    ----------
    best, best_problem
        The highest bound so far, and the problem with the potentials at which it holds. They are
        valid at all times, also after `Stopped`.
    columns, values
        All columns so far, and the last LP's `y` for the first `len(values)` of them.
    is_cut_short
        Whether `run` ended at its deadline, or for gaining under `least_gain`.
    """

    best: LagrangianBound
    is_cut_short = False

    def __init__(self, pricer: Pricer, problem: MasterProblem, duals: Ints, columns: Columns):
        self._pricer = pricer
        self._problem = self.best_problem = problem
        self.columns = problem.allowed_among(columns)
        self.values: Floats = np.zeros(0)
        self._begin(duals)

    @abstractmethod
    def _begin(self, duals: Ints) -> None:
        """Set `best` to the bound of `duals`."""

    @abstractmethod
    def run(self, has_moved: bool, deadline: float, least_gain: float = -math.inf) -> None:
        """Go on until the gap is closed, or more rounds would gain little.

        `has_moved` says that the duals come from a makespan some slots away. A method that can
        go on later from its `columns` begins no round after `deadline`, on the monotonic clock.
        One whose first rounds gain the most also ends at a round that gains under `least_gain`.
        """

    def best_columns(self, count: int, bound: LagrangianBound) -> Columns:
        """The `count` columns of least reduced cost under `bound`."""
        if self.columns.size <= count:
            return self.columns
        reduced_costs = bound.reduced_costs(self.best_problem, self.columns)
        return self.columns.take(np.argpartition(reduced_costs, count)[:count])
