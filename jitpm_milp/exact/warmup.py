"""Compiles or loads the kernels that a run needs, before its clock starts."""

import contextlib
import functools
import subprocess
import sys
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.makespan.bisection import MakespanBisection
from jitpm_milp.exact.makespan.first_bounds import first_plans
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.pattern.master.cuts import no_cuts
from jitpm_milp.exact.pattern.master.pool import PoolMaster
from jitpm_milp.exact.pattern.master.problem import master_problem
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.exact.preparation import PreparedProblem
from jitpm_milp.exact.solvers.highs_threads import own_highs_scheduler
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.assumptions import applies
from jitpm_milp.problem.instance import Instance, Job
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.executor import core_count
from jitpm_milp.runtime.progress import Notify, compiling_notice
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import on_compile

_SAMPLE = Instance([Job("a", 2, 1), Job("b", 3, 4), Job("c", 3, 9)], 5, 1)


@functools.cache
def warm_packing() -> None:
    MakespanBisection(Ticks.of(_SAMPLE), 9, 20, Stop()).narrow(3600)


@functools.cache
def warm_pattern(back_to_back: bool) -> None:
    ticks = Ticks.of(_SAMPLE if back_to_back else replace(_SAMPLE, wait_step=1))
    PatternFormulation(ticks).solve(EpsilonProblem(11), Stop())
    # So small a sample never needs cuts.
    pricer, plans = Pricer(ticks), first_plans(Ticks.of(_SAMPLE))
    problem = master_problem(pricer, 1, 11, Staircase(99), np.ones((2, 3), bool))
    assert problem is not None
    pool, duals = Columns.of(plans, ticks, pricer.jobs), np.zeros(3, np.int64)
    master = PoolMaster(pricer, problem, pool, duals, no_cuts(3, 2))
    master.separate(master.first, 1)


def warm_up(prepared: PreparedProblem, notify: Notify | None) -> None:
    """Load the kernels that `prepared` needs, with a notice if any has to be compiled."""
    pattern, search, ticks = prepared.is_pattern, prepared.uses_search, prepared.work.ticks
    helpers: list[subprocess.Popen[bytes]] = []

    def on_first_compile() -> None:
        if notify:
            notify(compiling_notice())
        if search and pattern and core_count() > 1 and "metaheur.anneal" not in sys.modules:
            with contextlib.suppress(OSError):
                helpers.append(_compile_search_apart())

    try:
        with on_compile(on_first_compile), own_highs_scheduler():
            if applies(MakespanBisection, ticks.rules):
                warm_packing()
            if pattern:
                warm_pattern(ticks.is_back_to_back)
            for helper in helpers:
                helper.wait()
            if search:
                from jitpm_milp.heuristic import seeding

                seeding.warm_up(ticks)
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def _compile_search_apart() -> "subprocess.Popen[bytes]":
    """numba compiles on one core. A second process leaves the search's kernels in the cache."""
    code = (
        "import sys; sys.path[:] = sys.argv[1:]; "
        "from jitpm_milp.heuristic.seeding import warm_up; warm_up()"
    )
    nowhere = subprocess.DEVNULL
    command = [sys.executable, "-c", code, *sys.path]
    return subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
