"""Bounds that take no time: every job at its own best moment, as if it were alone."""

import numpy as np

from jitpm_milp.exact.formulation import Bound
from jitpm_milp.exact.pattern.jobs import job_arrays, least_costs
from jitpm_milp.problem.limits import LARGEST_SUM
from jitpm_milp.problem.scaling.ticks import Ticks

_STEPS = 32
"""Each step is one pass over the jobs, so all take milliseconds even where pricing cannot run."""


def single_job_bounds(ticks: Ticks, earliest_end: int, latest_end: int) -> tuple[Bound, ...]:
    """Bounds at makespans from `earliest_end` to `latest_end`, in ticks.

    There are none if a cost could overflow, which only a user's model allows.
    """
    if ticks.magnitude * (1 + latest_end // ticks.horizon) >= LARGEST_SUM:
        return ()
    jobs = job_arrays(ticks, 1)
    last_due = min(latest_end, max(earliest_end, *ticks.due_dates))
    steps = np.linspace(min(earliest_end, last_due), last_due, _STEPS)
    ends = sorted({*map(int, steps), latest_end})
    return tuple(Bound(end, int(least_costs(ticks, jobs, end).sum())) for end in ends if end > 0)
