"""The master LP: each job once, each period at most once.

It only proposes duals and branches. No bound or proof depends on its accuracy.
"""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.frame import Frame
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import Floats, Ints

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_strategy": 4,  # primal: new columns leave the basis feasible
    "simplex_scale_strategy": 0,
}


class Proposal(NamedTuple):
    """The LP's duals and its use of each column. It is `boxed` if the box held the duals back."""

    duals: Floats
    shares: Floats
    boxed: bool


class Master:
    """A restricted master whose duals stay in a box, which keeps them from swinging about.

    Each job has a slack and a surplus variable, priced at the two sides of the box. Costs go in
    relative to the first duals and in multiples of `unit`, so that HiGHS sees modest numbers.
    """

    def __init__(self, frame: Frame, origin: Ints, unit: float) -> None:
        self._frame, self._origin, self._unit, self._jobs = frame, origin, unit, len(origin)
        self._lp = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._lp.setOptionValue(name, value)
        rows = self._jobs + frame.periods
        lower = np.concatenate([np.ones(self._jobs), np.full(frame.periods, -np.inf)])
        self._lp.addRows(rows, lower, np.ones(rows), 0, _indices(0), _indices(0), np.empty(0))
        self._sides = _indices(2 * self._jobs)
        signs = np.repeat([1.0, -1.0], self._jobs)
        self._add(np.zeros(len(signs)), self._sides, self._sides % self._jobs, signs)
        self._unfilled = ~frame.may_be_empty

    def add(self, columns: Columns) -> None:
        costs = self._frame.charged(columns) - columns.total(self._origin)
        entries = np.column_stack([columns.jobs, columns.periods + self._jobs]).astype(np.int32)
        used = entries != self._jobs
        used[:, -1] = True
        starts = (np.cumsum(used.sum(axis=1)) - used.sum(axis=1)).astype(np.int32)
        self._add(costs / self._unit, starts, entries[used], np.ones(used.sum()))
        # A period that must be used says so only once it has a column to use.
        if self._unfilled.any():
            for period in np.unique(columns.periods[self._unfilled[columns.periods]]):
                self._lp.changeRowBounds(self._jobs + int(period), 1.0, 1.0)
            self._unfilled[columns.periods] = False

    def solve(self, centre: Ints, radius: float, stop: Stop) -> Proposal | None:
        """The best duals within `radius` of `centre`; None if HiGHS fails or time runs out."""
        offset = (centre - self._origin) / self._unit
        sides = np.concatenate([offset, -offset]) + radius / self._unit
        self._lp.changeColsCost(len(sides), self._sides, sides)
        while True:
            # HiGHS counts its time over all runs. Short turns let Ctrl-C be heard.
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + 0.5)
            self._lp.run()
            status = self._lp.getModelStatus()
            if status != highspy.HighsModelStatus.kTimeLimit or stop():
                break
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._lp.getSolution()
        values = np.array(solution.col_value)
        duals = np.array(solution.row_dual[: self._jobs]) * self._unit + self._origin
        return Proposal(duals, values[len(sides) :], bool(values[: len(sides)].sum() > 1e-6))

    def _add(
        self, costs: Floats, starts: NDArray[np.int32], rows: NDArray[np.int32], values: Floats
    ) -> None:
        count = len(costs)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(count, costs, lower, upper, len(rows), starts, rows, values)


def _indices(count: int) -> NDArray[np.int32]:
    return np.arange(count, dtype=np.int32)
