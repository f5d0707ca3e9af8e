"""A mixed-integer program."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Program:
    """Minimise `objective @ x` with `row_lower <= matrix @ x <= row_upper` and bounds on x."""

    objective: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats

    def with_row(self, columns: ArrayLike, coefficients: ArrayLike, most: float) -> "Program":
        """A copy in which the weighted sum of `columns` is at most `most`."""
        row = np.zeros(len(self.objective))
        row[np.asarray(columns)] = coefficients
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csr_array([row])], format="csr"),
            row_lower=np.append(self.row_lower, -math.inf),
            row_upper=np.append(self.row_upper, most),
        )

    def within(self, columns: ArrayLike, least: ArrayLike, most: ArrayLike) -> "Program":
        """A copy with the bounds of `columns` narrowed."""
        lower = self.lower.copy()
        upper = self.upper.copy()
        chosen = np.asarray(columns)
        lower[chosen] = np.maximum(lower[chosen], least)
        upper[chosen] = np.minimum(upper[chosen], most)
        return replace(self, lower=lower, upper=upper)

    def rescaled(self, columns: Indices, unit: float) -> "Program":
        """The same program with `columns` counted in `unit`, and rows brought to match."""
        units = np.ones(len(self.objective))
        units[columns] = unit
        matrix = sparse.csr_array(self.matrix * units)
        # A row is sized by its rescaled columns, so that a solver's tolerance is in their unit.
        own = _largest(matrix[:, columns])
        every = _largest(matrix)
        leading = 10 ** np.floor(np.log10(np.where(every > 0, every, 1)))
        sizes = np.where(own > 0, own, leading)
        matrix.data = _tidy(matrix.data / np.repeat(sizes, np.diff(matrix.indptr)))
        objective = _tidy(self.objective * units)
        lower, upper = _tidy(self.lower / units), _tidy(self.upper / units)
        row_lower, row_upper = _tidy(self.row_lower / sizes), _tidy(self.row_upper / sizes)
        return Program(objective, lower, upper, self.integer, matrix, row_lower, row_upper)

    def spreads(self) -> Floats:
        """For each row, its largest coefficient over its smallest."""
        inverse = self.matrix.copy()
        inverse.data = 1 / inverse.data
        return _largest(self.matrix) * _largest(inverse)


def _largest(matrix: sparse.csr_array) -> Floats:
    return np.asarray(abs(matrix).max(axis=1).toarray(), dtype=float).ravel()


def _tidy(values: Floats) -> Floats:
    """Whole numbers without the noise that dividing decimals leaves on them."""
    whole = np.round(values)
    return np.where(np.isclose(values, whole, rtol=1e-14, atol=0), whole, values)
