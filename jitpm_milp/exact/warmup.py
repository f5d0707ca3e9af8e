"""Calls the kernels that a run needs on tiny samples, which loads them or has them compiled."""

import functools
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.makespan.bisection import MakespanBisection
from jitpm_milp.exact.makespan.first_bounds import first_plans
from jitpm_milp.exact.network.formulation import NetworkFormulation
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.pattern.master.cuts import no_cuts
from jitpm_milp.exact.pattern.master.pool import PoolMaster
from jitpm_milp.exact.pattern.master.problem import master_problem
from jitpm_milp.exact.pattern.pricing.completion_bounds import fill_bounds
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.preparation import PreparedProblem
from jitpm_milp.exact.solvers.highs_threads import own_highs_scheduler
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import NetworkSizes, Strategy

_SAMPLE = Instance([Job("a", 2, 1), Job("b", 3, 4), Job("c", 3, 9)], 5, 1)


@functools.cache
def warm_packing() -> None:
    MakespanBisection(Ticks.of(_SAMPLE), 9, 20, Stop()).narrow(3600)


@functools.cache
def warm_pattern(back_to_back: bool) -> None:
    ticks = Ticks.of(_SAMPLE if back_to_back else replace(_SAMPLE, wait_step=1))
    PatternFormulation(ticks, Strategy.of(ticks)).solve(EpsilonProblem(11), Stop())


@functools.cache
def warm_network() -> None:
    """With poor duals and one state in a layer, even so small a sample needs every step."""
    sizes = NetworkSizes(evaluations=0, states_a_label=0, most_states=1)
    NetworkFormulation(Ticks.of(_SAMPLE), sizes).solve(EpsilonProblem(11), Stop())


@functools.cache
def warm_cuts() -> None:
    """So small a sample never needs cuts, so this calls for them."""
    ticks = Ticks.of(_SAMPLE)
    pricer = Pricer(ticks, Strategy.of(ticks))
    plans = first_plans(ticks)
    problem = master_problem(pricer, 1, 11, Staircase(99), np.ones((2, 3), bool))
    assert problem is not None
    pool, duals = Columns.of(plans, ticks, pricer.jobs), np.zeros(3, np.int64)
    master = PoolMaster(pricer, problem, pool, duals, no_cuts(3, 2))
    master.separate(master.first, 1)


@own_highs_scheduler()
def warm_up(prepared: PreparedProblem) -> None:
    """Call each kernel that the strategy of `prepared` may need, and no other."""
    ticks = prepared.work.ticks
    strategy = prepared.strategy
    if prepared.is_pattern:
        warm_pattern(applies(fill_bounds, ticks.rules))
    if prepared.is_pattern and strategy.most_slots_to_cut:
        warm_cuts()
    if strategy.network:
        warm_network()
    if strategy.searches:
        from jitpm_milp.heuristic import seeding

        seeding.warm_up(ticks, prepared.latest_end, strategy.search)
    if strategy.packing == "bins":
        warm_packing()


@own_highs_scheduler()
def warm_everything() -> None:
    """Call each kernel of `solve` and `search`, with and without shop rules and machines."""
    from jitpm_milp.heuristic import algorithms
    from jitpm_milp.heuristic.parameters import ALGORITHMS, DECODERS
    from jitpm_milp.heuristic.settings import Settings

    for has_rules, is_plant in ((True, False), (False, False), (True, True)):
        warm_pattern.__wrapped__(not has_rules)
        for name, algorithm in ALGORITHMS.items():
            for decoder in DECODERS if algorithm.decodes else [None]:
                algorithms.warm_up(Settings.of(name, decoder), has_rules, is_plant=is_plant)
    warm_cuts.__wrapped__()
    warm_network.__wrapped__()
    warm_packing.__wrapped__()
