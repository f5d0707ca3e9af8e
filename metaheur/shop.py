"""The problem and its schedules as arrays. Times are whole ticks; jobs and periods count from 0.

A *schedule* is an array of `SCHEDULED` records, one for each position in the running order.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.cost import earliness_tardiness
from metaheur.jit import Ints
from metaheur.lean import inlined
from metaheur.timeline import TimelineArrays

Records = NDArray[Any]
"""A structured array. Compiled code reads its fields as attributes."""

Indices = NDArray[np.int32]


def fields(names: str) -> list[Any]:
    """Whole-number fields with these space-separated names, for the dtype of `Records`."""
    return [(name, np.int64) for name in names.split()]


JOB = np.dtype(fields("length due alpha beta"), align=True)
"""A job: its processing time, its due date, and its weights of earliness and of tardiness."""

SCHEDULED = np.dtype([("job", np.int32), ("period", np.int32)], align=True)
"""The job at one position of a schedule, and its period."""

TIMED = np.dtype(SCHEDULED.descr + fields("start"), align=True)
"""What a shop with rules has in place of `SCHEDULED`. The start is in working time."""

PLACED = np.dtype(TIMED.descr + fields("machine"), align=True)
"""What a plant has in place of `TIMED`. Its schedules list one machine after the other."""

NEVER = 2**61
"""Above every time and cost, and still safe to add one to."""


class Shop(NamedTuple):
    """The jobs and the machine. No time or cost may reach 2**53.

    Attributes
    ----------
    jobs
        [job]: a `JOB` record.
    timeline
        The periods that start before `latest_end`, and without rules all that next-fit may need.
    spacing
        The typical time from one period's start to the next. It only scales heuristic choices.
    capacity
        The most jobs in a period.
    latest_end
        Schedules that end later are of no interest.
    rules
        A `metaheur.rules.arrays.RuleArrays`. It may be None if any job can run in any period that
        is long enough, jobs run back to back, and next-fit never runs out of periods.
    """

    jobs: Records
    timeline: TimelineArrays
    spacing: int
    capacity: int
    latest_end: int
    rules: Any = None


class Plant(Shop):
    """Several machines. Kernels take only its `rules`, a `metaheur.plant.arrays.PlantArrays`.

    Its `jobs` are `RULED_JOB` records with their least lengths, and times on the clock. Its
    `timeline`, `spacing` and `capacity` only size tables and scale heuristic choices.

    Attributes
    ----------
    machines
        Each machine as a shop with rules and all jobs. One that cannot run there fits no period.
    """

    machines: Sequence[Shop]


class Front(NamedTuple):
    """Non-dominated schedules, one in each row, rising in makespan.

    Attributes
    ----------
    points
        [row, 2]: makespan and cost.
    schedules
        [row, position]: `SCHEDULED` records.
    """

    points: Ints
    schedules: Records


def period_of(shop: Shop, ends: Any) -> Any:
    """The period of a job that ends at each of `ends`: the last to start before it, or -1."""
    return shop.timeline.starts.searchsorted(ends) - 1


def horizon(shop: Shop) -> int:
    """How many periods start before the latest end; at least 1."""
    return max(1, int(period_of(shop, shop.latest_end)) + 1)


def initial_jobs(shop: Shop) -> int:
    """By how many jobs the first period's capacity falls short of the others'."""
    return shop.capacity - int(shop.rules.periods["capacity"][0]) if shop.rules else 0


def typical_slope(shop: Shop) -> float:
    """What it typically costs to move a job by one tick; 1 if no job has a weight."""
    return float(np.abs(shop.jobs["alpha"]).mean() + shop.jobs["beta"].mean()) / 2 or 1.0


@inlined
def job_cost(job: Any, end: int) -> int:
    """What a record with the fields of `JOB` costs if it ends at `end`."""
    return earliness_tardiness(end - job.due, job.alpha, job.beta)  # type: ignore[no-any-return]


def new_schedules(shop: Shop, *shape: int) -> Records:
    """Zeroed schedules for the shop's jobs, with the leading dimensions `shape`."""
    record = PLACED if isinstance(shop, Plant) else SCHEDULED if shop.rules is None else TIMED
    return np.zeros((*shape, len(shop.jobs)), record)
