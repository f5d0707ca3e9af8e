"""The problem as arrays of whole numbers. Periods count from 0."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.jit import Ints
from metaheur.lean import inlined

Records = NDArray[Any]
"""A structured array. Compiled code reads its fields as attributes."""

Indices = NDArray[np.int32]


def fields(names: str) -> list[Any]:
    """Whole-number fields for the dtype of `Records`."""
    return [(name, np.int64) for name in names.split()]


JOB = np.dtype(fields("length due early late"), align=True)

NEVER = 2**61
"""Above every time and cost, and still safe to add one to."""


class Shop(NamedTuple):
    """Jobs and machine. No time or cost may reach 2**53.

    Attributes
    ----------
    jobs
        Length, due date, and the weights of being early and late.
    period_length, cycle
        Working time of a period, and that with the maintenance after it.
    capacity
        The most jobs in a period.
    latest_end
        Schedules that end later are of no interest.
    """

    jobs: Records
    period_length: int
    cycle: int
    capacity: int
    latest_end: int


class Front(NamedTuple):
    """One row a schedule: (makespan, cost), the jobs in running order, and the period of each."""

    points: Ints
    orders: Indices
    periods: Indices


def job_table(*columns: Sequence[int]) -> Records:
    """`Shop.jobs` from lengths, due dates, earliness weights and tardiness weights."""
    return np.array(list(zip(*columns, strict=True)), JOB)


def horizon(shop: Shop) -> int:
    """How many periods start before the latest end."""
    return max(1, -(-shop.latest_end // shop.cycle))


@inlined
def job_cost(job: Any, end: int) -> int:
    """What a job costs if it ends at `end`."""
    lateness = end - job.due
    early, late = -job.early, job.late
    cost: int = lateness * (late if lateness > 0 else early)
    return cost
