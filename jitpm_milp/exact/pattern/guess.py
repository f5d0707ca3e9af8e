"""First duals, read off a good schedule."""

import numpy as np

from jitpm_milp.exact.pattern.jobs import costs_at
from jitpm_milp.exact.pattern.pricing import Pricer
from jitpm_milp.problem.ticks import Plan
from metaheur.jit import Floats, Ints


def guess_duals(pricer: Pricer, plan: Plan) -> Ints:
    """A job's dual is its cost plus its share of its period's rent.

    The rent rises from one period to the next by what their jobs would save by running later.
    """
    ticks, jobs = pricer.ticks, pricer.jobs
    order, periods = np.array(plan.order), np.array(plan.periods)
    lengths = jobs.lengths[order]
    done = np.cumsum(lengths)
    ends = periods * ticks.cycle + done - (done - lengths)[np.searchsorted(periods, periods)]
    sooner, later = (costs_at(jobs, ends + way * ticks.cycle, order) for way in (-1, 1))
    rises: Floats = np.bincount(periods, sooner - later) / 2
    rents = np.maximum(_running(rises), _running(-rises[::-1])[::-1])
    by_load = ticks.least_loads[-1] / ticks.period_length > ticks.jobs / ticks.capacity
    shares = lengths / ticks.period_length if by_load else 1 / ticks.capacity
    duals: Floats = np.empty(ticks.jobs)
    duals[order] = costs_at(jobs, ends, order) + shares * rents[periods]
    return pricer.as_duals(duals)


def _running(rises: Floats) -> Floats:
    """Sums so far, taken halfway through each period, that never fall below zero."""
    totals = np.cumsum(rises) - rises / 2
    return np.asarray(totals - np.minimum(0, np.minimum.accumulate(totals)))
