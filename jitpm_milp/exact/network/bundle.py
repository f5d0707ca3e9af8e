"""Maximises a concave, piecewise linear function by the proximal bundle method (Kiwiel 1990).

Each evaluation gives a *cut*: a linear function that is nowhere under the true one. The next trial
maximises the least of the cuts, less `|x - centre|^2 / (2 step)`, in a norm that the caller gives.
The centre moves there if the function has risen. It only chooses duals, and so proves nothing.
"""

import numpy as np

from metaheur.jit import Floats

_SERIOUS_SHARE = 0.01
"""The centre moves if the function gains this share of what the cuts predicted."""

_SUM_WEIGHT, _RIDGE = 1e3, 1e-8
"""Relative to the cuts' products: the penalty that makes their weights add up to 1, and what keeps
the matrix of those products positive definite."""


class Bundle:
    """`metric` is the matrix by which a subgradient becomes a direction.

    Attributes
    ----------
    centre, value
        The best point so far but for negligible gains, and the function there.
    step
        The weight of the cuts against the distance. It grows while they predict well.
    weights
        [cut]: its share in the last trial. They add up to 1.
    predicted_gain
        By how much the cuts expected the last trial to beat the centre.
    """

    def __init__(
        self, centre: Floats, value: float, subgradient: Floats, metric: Floats, step: float
    ) -> None:
        self.centre = self._trial = centre
        self.value = value
        self.step = step
        self.weights = np.ones(1)
        self.predicted_gain = np.inf
        self._metric = metric
        self._slopes = subgradient[None]
        self._excesses = np.zeros(1)
        self._failures = 0

    def trial(self) -> Floats:
        """The next point to evaluate."""
        slopes = self._slopes
        self.weights = _least_on_simplex(
            self.step * slopes @ self._metric @ slopes.T, self._excesses
        )
        slope = self.weights @ slopes
        move = self.step * self._metric @ slope
        self.predicted_gain = float(slope @ move + self.weights @ self._excesses)
        self._trial = self.centre + move
        return self._trial

    def add(self, value: float, subgradient: Floats) -> None:
        """Take the function's `value` and a `subgradient` at the last trial."""
        move = self._trial - self.centre
        gain = value - self.value
        self._slopes = np.vstack([self._slopes, subgradient])
        self._excesses = np.append(self._excesses, max(0.0, gain - float(subgradient @ move)))
        if gain > _SERIOUS_SHARE * self.predicted_gain:
            self._excesses = np.maximum(0, self._excesses + self._slopes @ move - gain)
            self._excesses[-1] = 0
            self.centre = self._trial
            self.value = value
            self._failures = 0
            self.step *= 2 if gain > self.predicted_gain / 2 else 1
        else:
            self._failures += 1
            if self._failures % 3 == 0 and gain < -3 * self.predicted_gain:
                self.step *= 0.7


def _least_on_simplex(products: Floats, linear: Floats) -> Floats:
    """The weights `w` from 0 with the sum 1 that minimise `w products w / 2 + linear w`."""
    # This part of SciPy takes longer to import than a small instance takes to solve.
    from scipy.optimize import nnls

    size = len(linear)
    unit = products.trace() / size
    factor = np.linalg.cholesky(products / unit + _SUM_WEIGHT + _RIDGE * np.eye(size))
    target = np.linalg.solve(factor, _SUM_WEIGHT - linear / unit)
    try:
        weights = nnls(factor.T, target, maxiter=50 * size)[0]
    except RuntimeError:  # it has not converged
        weights = np.zeros(size)
    return np.asarray(weights / weights.sum() if weights.any() else np.eye(size)[linear.argmin()])
