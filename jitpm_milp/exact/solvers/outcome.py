"""What a solver says of a program."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Outcome(NamedTuple):
    """A solver's best solution, by column, and its lower bound on the objective.

    The bound is infinite if the program is infeasible. `finished` is false if the solver was cut
    short, and `failure` says why it did not work.
    """

    values: NDArray[np.float64] | None = None
    bound: float = -math.inf
    finished: bool = False
    failure: str | None = None


INFEASIBLE = Outcome(bound=math.inf, finished=True)
