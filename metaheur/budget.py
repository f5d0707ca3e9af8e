"""Counts evaluations, and says when a run must end."""

import time
from typing import NamedTuple

import numpy as np

from metaheur.jit import Ints, raised
from metaheur.lean import inlined
from metaheur.shop import NEVER

_DONE, _LIMIT = 0, 1


class Meter(NamedTuple):
    """The part of a budget that kernels see: evaluations done and allowed, and the stop flag."""

    counts: Ints
    flag: Ints


class Budget:
    """A limit on evaluations, on seconds from now, or on both.

    Kernels do not read the clock. They stop when another thread raises `flag`.
    """

    def __init__(
        self, evaluations: int | None = None, seconds: float | None = None, flag: Ints | None = None
    ) -> None:
        self.evaluations, self.seconds = evaluations, seconds
        counts = np.array([0, NEVER if evaluations is None else min(evaluations, NEVER)], np.int64)
        self.meter = Meter(counts, np.zeros(1, np.int64) if flag is None else flag)
        self._started = time.monotonic()

    @property
    def done(self) -> int:
        return int(self.meter.counts[_DONE])

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def exhausted(self) -> bool:
        late = self.seconds is not None and self.elapsed >= self.seconds
        return late or bool(self.meter.flag[0] or self.done >= self.meter.counts[_LIMIT])

    @property
    def share(self) -> float:
        """How much is used. Evaluations count before time, so that a run can be repeated."""
        if self.evaluations is not None:
            return self.done / self.evaluations
        return min(1.0, self.elapsed / self.seconds) if self.seconds else 0.0


@inlined
def spend(meter: Meter, amount: int) -> bool:
    """Count `amount` evaluations, or those that are left, if any. The first is never refused.

    One refusal is final. So a run that the flag ended is repeated exactly by one that is limited
    to the evaluations it did.
    """
    done = meter.counts[_DONE]
    if done >= meter.counts[_LIMIT] or (raised(meter.flag) and done > 0):
        meter.counts[_LIMIT] = done
        return False
    meter.counts[_DONE] = min(done + amount, meter.counts[_LIMIT])
    return True
