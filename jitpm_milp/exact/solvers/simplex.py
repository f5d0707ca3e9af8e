"""A linear programme in HiGHS that grows and is solved again from its last basis."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import Floats, Ints

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_scale_strategy": 0,
}
"""Each solve goes on from the last basis, on the rows and columns as they were given."""

_DUAL = 1
_PRIMAL = 4
"""HiGHS's values of `simplex_strategy`."""

_RUN_SECONDS = 0.3
"""HiGHS does not look at a `Stop`, so a solve is cut into runs of this length."""

_MOST_RUNS = 200
"""A solve that has taken a minute is given up."""

_ESTIMATE_PIVOTS = 60
"""An estimate only ranks candidates, so it need not reach the optimum."""


class LpSolution(NamedTuple):
    """The value of each column, and the dual of each row."""

    values: Floats
    duals: Floats


class Simplex:
    """Minimises over variables from 0. Its answers are proposals, on which no proof rests."""

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.addRows(len(lower), lower, upper, *_packed(np.zeros((0, 0))))

    def add_columns(self, costs: Floats, entries: NDArray[Any]) -> None:
        """`entries` has a row for each new column."""
        self.add_packed(costs, *_packed(entries)[1:])

    def add_packed(
        self, costs: Floats, starts: NDArray[Any], rows: NDArray[Any], values: Floats
    ) -> None:
        """Add columns that are given in compressed sparse form."""
        count = len(costs)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs, *bounds, len(rows), _int32(starts), _int32(rows), values)

    def add_rows(self, upper: Floats, entries: NDArray[Any], first_column: int) -> None:
        """Add rows `entries @ x <= upper`, where `x` begins at `first_column`."""
        count, starts, columns, values = _packed(entries)
        lower = np.full(len(upper), -np.inf)
        self._highs.addRows(len(upper), lower, upper, count, starts, columns + first_column, values)

    def delete_rows(self, rows: Ints) -> None:
        if len(rows):
            self._highs.deleteRows(len(rows), _int32(rows))

    def set_row(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)

    def set_costs(self, costs: Floats) -> None:
        """Change the costs of the first `len(costs)` columns."""
        self._highs.changeColsCost(len(costs), _int32(np.arange(len(costs))), costs)

    def set_open(self, columns: Ints, is_open: NDArray[np.bool_]) -> None:
        """Allow these columns, or hold them at 0."""
        if count := len(columns):
            upper = np.where(is_open, np.inf, 0.0)
            self._highs.changeColsBounds(count, _int32(columns), np.zeros(count), upper)

    def solve(self, stop: Stop, primal: bool) -> LpSolution | None:
        """None if HiGHS fails or time runs out. `primal` suits new columns, and not new rows."""
        for _ in range(_MOST_RUNS):
            status = self._run(_PRIMAL if primal else _DUAL, highspy.kHighsIInf)
            if status != highspy.HighsModelStatus.kTimeLimit or stop():
                break
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        return LpSolution(np.array(solution.col_value), np.array(solution.row_dual))

    def estimate(self) -> float:
        """The objective after a few pivots of the dual simplex, which are then taken back."""
        basis = self._highs.getBasis()
        self._run(_DUAL, _ESTIMATE_PIVOTS)
        objective = self._highs.getObjectiveValue()
        self._highs.setBasis(basis)
        return float(objective)

    def _run(self, strategy: int, pivots: int) -> Any:
        # HiGHS counts its time over all runs.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + _RUN_SECONDS)
        self._highs.setOptionValue("simplex_strategy", strategy)
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._highs.run()
        return self._highs.getModelStatus()


def _packed(entries: NDArray[Any]) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    major, minor = np.nonzero(entries)
    starts = np.searchsorted(major, np.arange(len(entries)))
    return len(minor), _int32(starts), _int32(minor), entries[major, minor].astype(float)


def _int32(values: NDArray[Any]) -> NDArray[np.int32]:
    return values.astype(np.int32)
