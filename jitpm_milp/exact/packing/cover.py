"""The LP of Gilmore and Gomory: cover the jobs with as few fillings as possible.

It only proposes what each length is worth and which fillings to try. Whether the jobs can fit is
then decided in whole numbers.
"""

from typing import NamedTuple

import highspy
import numpy as np

from metaheur.jit import Floats, Ints

WORTH = 2**30
"""What a whole period is worth."""


class Cover(NamedTuple):
    """How many whole periods the LP needs, what lengths are worth, and how it uses each filling."""

    periods: float
    values: Ints
    last_value: int
    shares: Floats


class CoverProgramme:
    """Fillings for whole periods cost 1. One filling of the last, shorter period comes free."""

    def __init__(self, kinds: int) -> None:
        self._lp = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
            self._lp.setOptionValue(name, value)
        nothing, self._kinds = np.zeros(0, np.int32), kinds
        free = np.full(kinds + 1, np.inf)
        self._lp.addRows(kinds + 1, -free, free, 0, nothing, nothing, np.zeros(0))
        self.fillings = np.zeros((0, kinds), np.int64)
        self.is_last = np.zeros(0, bool)
        self.add(np.eye(kinds, dtype=np.int64), False)

    def add(self, fillings: Ints, last: bool) -> None:
        count = len(fillings)
        entries = np.column_stack([fillings, np.full(count, int(last))])
        columns, rows = np.nonzero(entries)
        starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
        costs, upper = np.full(count, float(not last)), np.full(count, np.inf)
        matrix = starts, rows.astype(np.int32), entries[columns, rows].astype(float)
        self._lp.addCols(count, costs, np.zeros(count), upper, len(rows), *matrix)
        self.fillings = np.concatenate([self.fillings, fillings])
        self.is_last = np.append(self.is_last, np.full(count, last))

    def restrict(self, counts: Ints, with_last: bool) -> None:
        """Ask for `counts` jobs of each length, from fillings that take no more than that."""
        for kind, count in enumerate(counts.tolist()):
            self._lp.changeRowBounds(kind, count, np.inf)
        self._lp.changeRowBounds(self._kinds, -np.inf, float(with_last))
        upper = np.where((self.fillings <= counts).all(axis=1), np.inf, 0.0)
        every = np.arange(len(upper), dtype=np.int32)
        self._lp.changeColsBounds(len(upper), every, np.zeros(len(upper)), upper)

    def solve(self) -> Cover | None:
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + 0.5)
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._lp.getSolution()
        duals = np.abs(np.array(solution.row_dual)) * WORTH
        values = np.minimum(duals[:-1], WORTH).astype(np.int64)
        shares = np.array(solution.col_value)
        return Cover(float(shares @ ~self.is_last), values, int(duals[-1]), shares)
