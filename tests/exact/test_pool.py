"""The LP over a pool of columns."""

import numpy as np
import pytest

from jitpm_milp import Instance, Job
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.master.cuts import no_cuts
from jitpm_milp.exact.pattern.master.pool import PoolMaster
from jitpm_milp.exact.pattern.master.problem import master_problem
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from tests.exact.strategies import strategy_with


@pytest.mark.parametrize("weight", [1, 10**4, 10**8])
def test_the_bound_reaches_the_optimum_whatever_the_size_of_the_costs(weight):
    """Job `i` is late in period `i`. The pool also has it on time, one period sooner, except job 0.

    Job 0 takes the first period, so job 1 takes the second, and so on: all must be late. The duals
    that show this grow from job to job, far past the cost of any one column.
    """
    count = 12
    jobs = [Job(f"J{i}", 1, max(0, 2 * i - 1), weight, weight + 1) for i in range(count)]
    ticks = Ticks.of(Instance(jobs, 1, 1))
    pricer, allowed = Pricer(ticks, strategy_with(ticks)), np.ones((count, count), bool)
    late = Plan(tuple(range(count)), tuple(range(count)))
    makespan, cost = ticks.objectives(late)
    on_time = Columns.of([Plan((*range(1, count), 0), late.periods)], ticks, pricer.jobs)
    pool = Columns.joined([Columns.of([late], ticks, pricer.jobs), on_time.take(slice(count - 1))])
    problem = master_problem(pricer, 1, makespan, Staircase(2 * cost), allowed)
    master = PoolMaster(pricer, problem, pool, np.zeros(count, np.int64), no_cuts(count, count))
    master.enter(np.arange(pool.size))
    bound = master.solve(np.arange(pool.size), problem.max_objective).bound
    assert bound.value / pricer.scale == pytest.approx(cost, rel=1e-6)
