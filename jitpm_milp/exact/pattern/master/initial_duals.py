"""A guess at the duals, read off a good schedule. Any duals are valid, so this proves nothing."""

import numpy as np

from jitpm_milp.exact.pattern.jobs import costs_at
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.problem.ticks import Plan
from metaheur.jit import Floats, Ints


def duals_from_schedule(pricer: Pricer, plan: Plan) -> Ints:
    """A job's dual is its cost in `plan`, plus its share of the price of its period.

    That price rises from one period to the next by what their jobs would save by running later.
    """
    ticks, jobs, timeline = pricer.ticks, pricer.jobs, pricer.ticks.timeline
    order, periods, _, ends = np.array(ticks.timing(plan)).T
    sooner, later = (costs_at(jobs, ends + way * timeline.spacing, order) for way in (-1, 1))
    rises: Floats = np.bincount(periods, sooner - later) / 2
    prices = np.maximum(_running_sums(rises), _running_sums(-rises[::-1])[::-1])
    by_load = ticks.least_loads[-1] / timeline.longest > ticks.jobs / ticks.capacity
    shares = jobs.lengths[order] / timeline.longest if by_load else 1 / ticks.capacity
    duals: Floats = np.empty(ticks.jobs)
    duals[order] = costs_at(jobs, ends, order) + shares * prices[periods]
    return pricer.as_duals(duals)


def _running_sums(rises: Floats) -> Floats:
    """Sums so far, taken halfway through each period, that never fall below zero."""
    totals = np.cumsum(rises) - rises / 2
    return np.asarray(totals - np.minimum(0, np.minimum.accumulate(totals)))
