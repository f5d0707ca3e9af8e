"""The stopping rule of a search: a limit on evaluations, a limit on time, and a stop flag."""

import time
from typing import NamedTuple

import numpy as np

from metaheur.jit import Ints, raised
from metaheur.lean import inlined
from metaheur.shop import NEVER

_DONE, _LIMIT = 0, 1
"""The places in `EvaluationCounter.counts`."""


class EvaluationCounter(NamedTuple):
    """The part of a `Budget` that kernels see.

    Attributes
    ----------
    counts
        The evaluations done, and those allowed.
    flag
        One number, which another thread sets to stop the search.
    """

    counts: Ints
    flag: Ints


class Budget:
    """A limit on evaluations, on seconds from now, on both, or on neither.

    Kernels do not read the clock. They stop when another thread raises `flag`.
    """

    def __init__(
        self, evaluations: int | None = None, seconds: float | None = None, flag: Ints | None = None
    ) -> None:
        flag = np.zeros(1, np.int64) if flag is None else flag
        self.counter = EvaluationCounter(np.array([0, min(evaluations or NEVER, NEVER)]), flag)
        self.evaluations = evaluations
        self.seconds = seconds
        self._started = time.monotonic()

    def limit_to(self, evaluations: int) -> None:
        """Lower the limit on evaluations to `evaluations`, unless it is lower already."""
        self.evaluations = self.counter.counts[_LIMIT] = min(self.evaluations or NEVER, evaluations)

    @property
    def done(self) -> int:
        """The evaluations so far."""
        return int(self.counter.counts[_DONE])

    @property
    def elapsed(self) -> float:
        """The seconds so far."""
        return time.monotonic() - self._started

    @property
    def exhausted(self) -> bool:
        """Whether the search must end."""
        late = self.seconds is not None and self.elapsed >= self.seconds
        return late or bool(self.counter.flag[0] or self.done >= self.counter.counts[_LIMIT])

    @property
    def share(self) -> float:
        """The share used, from 0 to 1. Evaluations count before time, so a run can be repeated."""
        if self.evaluations is not None:
            return self.done / self.evaluations
        return min(1.0, self.elapsed / self.seconds) if self.seconds else 0.0


@inlined
def spend(counter: EvaluationCounter, amount: int) -> bool:
    """Count `amount` evaluations, or those that are left. Returns False if the search must end.

    The first call is never refused, and one refusal is final. So a run that the flag ended is
    repeated exactly by one that is limited to the evaluations it did.
    """
    done = counter.counts[_DONE]
    if done >= counter.counts[_LIMIT] or (raised(counter.flag) and done > 0):
        counter.counts[_LIMIT] = done
        return False
    counter.counts[_DONE] = min(done + amount, counter.counts[_LIMIT])
    return True
