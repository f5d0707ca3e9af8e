"""The LP of Gilmore and Gomory (1961): cover the jobs with as few fillings as possible.

It only proposes what each length is worth and which fillings to try. Whether the jobs can fit is
then decided in whole numbers.
"""

from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.solvers.simplex import Simplex
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import Floats, Ints

BIN_VALUE = 2**30
"""What a whole period is worth."""


class CoverSolution(NamedTuple):
    """How many whole periods the LP needs, what lengths are worth, and how it uses each filling."""

    periods: float
    values: Ints
    last_value: int
    usage: Floats


class GilmoreGomory:
    """Fillings for whole periods cost 1. One filling of the last, shorter period comes free."""

    def __init__(self, kinds: int) -> None:
        self._kinds, free = kinds, np.full(kinds + 1, np.inf)
        self._lp = Simplex(-free, free)
        self.fillings = np.zeros((0, kinds), np.int64)
        self.is_last = np.zeros(0, bool)
        self.add(np.eye(kinds, dtype=np.int64), False)

    def add(self, fillings: Ints, last: bool) -> None:
        """Add a column for each row of `fillings`, for the `last` period or for whole ones."""
        is_last = np.full(len(fillings), last)
        self._lp.add_columns((~is_last).astype(float), np.column_stack([fillings, is_last]))
        self.fillings = np.concatenate([self.fillings, fillings])
        self.is_last = np.append(self.is_last, is_last)

    def restrict(self, counts: Ints, with_last: bool) -> None:
        """Ask for `counts` jobs of each length, from fillings that take no more than that."""
        for kind, count in enumerate(counts.tolist()):
            self._lp.set_row(kind, count, np.inf)
        self._lp.set_row(self._kinds, -np.inf, float(with_last))
        within = np.asarray((self.fillings <= counts).all(axis=1))
        self._lp.set_open(np.arange(len(self.fillings)), within)

    def solve(self, stop: Stop) -> CoverSolution | None:
        """None if HiGHS fails or time runs out."""
        if (solution := self._lp.solve(stop, primal=False)) is None:
            return None
        duals = np.abs(solution.duals) * BIN_VALUE
        values = np.minimum(duals[:-1], BIN_VALUE).astype(np.int64)
        return CoverSolution(
            float(solution.values @ ~self.is_last), values, int(duals[-1]), solution.values
        )
