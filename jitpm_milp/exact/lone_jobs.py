"""Bounds that take no time: every job at its own best moment, as if it were alone."""

import numpy as np

from jitpm_milp.exact.formulation import Bound
from jitpm_milp.exact.pattern.jobs import least_costs, scaled_jobs
from jitpm_milp.problem.ticks import Ticks

_STEPS = 32


def lone_job_bounds(ticks: Ticks, earliest_end: int, latest_end: int) -> tuple[Bound, ...]:
    jobs = scaled_jobs(ticks, 1)
    bend = min(latest_end, max(earliest_end, *ticks.due_dates))
    steps = np.linspace(min(earliest_end, bend), bend, _STEPS if ticks.jobs > 50 else 1)
    ends = sorted({*map(int, steps), latest_end})
    return tuple(Bound(end, int(least_costs(jobs, end).sum())) for end in ends if end > 0)
