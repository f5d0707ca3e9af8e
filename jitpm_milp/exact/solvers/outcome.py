"""What a solver says of a program."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Outcome(NamedTuple):
    """A solver's best solution, and a value that none is below: infinite if there is none.

    `finished` is false if the solver was cut short; a `failure` says why it did not work.
    """

    values: NDArray[np.float64] | None = None
    bound: float = -math.inf
    finished: bool = False
    failure: str | None = None


INFEASIBLE = Outcome(bound=math.inf, finished=True)
