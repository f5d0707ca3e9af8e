"""Compiles or loads the kernels that a run needs, before its clock starts."""

import contextlib
import functools
import subprocess
import sys
from collections.abc import Callable

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.packing.shortest import Shortest, best_fit
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.cuts import no_cuts
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.pattern.frame import frame_of
from jitpm_milp.exact.pattern.pool import PoolMaster
from jitpm_milp.exact.pattern.pricing import Pricer
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.instance import Instance, Job
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.executor import core_count
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import on_compile

_SAMPLE = Instance([Job("a", 2, 1), Job("b", 3, 4), Job("c", 3, 9)], 5, 1)


@functools.cache
def warm_packing() -> None:
    Shortest(Ticks.of(_SAMPLE), 9, 20, Stop()).narrow(3600)


@functools.cache
def warm_pattern() -> None:
    ticks = Ticks.of(_SAMPLE)
    PatternFormulation(ticks).solve(EpsilonProblem(11), Stop())
    # So small a sample never needs cuts.
    pricer, plan = Pricer(ticks), best_fit(ticks)
    frame = frame_of(ticks, 1, 11, Staircase(99), np.ones((2, 3), bool), pricer.scale)
    assert frame is not None
    pool, duals = Columns.of([plan], ticks, pricer.jobs), np.zeros(3, np.int64)
    master = PoolMaster(pricer, frame, pool, duals, no_cuts(3, 2))
    master.cut(master.first, 1)


def warm_up(pattern: bool, search: bool, announce: Callable[[], None]) -> None:
    """`announce` is called once, if anything has to be compiled."""
    helpers: list[subprocess.Popen[bytes]] = []

    def on_first_compile() -> None:
        announce()
        if search and pattern and core_count() > 1 and "metaheur.anneal" not in sys.modules:
            with contextlib.suppress(OSError):
                helpers.append(_compile_search_apart())

    try:
        with on_compile(on_first_compile):
            warm_packing()
            if pattern:
                warm_pattern()
            for helper in helpers:
                helper.wait()
            if search:
                from jitpm_milp.heuristic import seeding

                seeding.warm_up()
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
