"""Compiles or loads the kernels that a run needs, before its clock starts."""

import functools

from jitpm_milp.exact.formulation import Question
from jitpm_milp.exact.packing.shortest import Shortest
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.problem.instance import Instance, Job
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop

_SAMPLE = Instance([Job("a", 2, 1), Job("b", 3, 4), Job("c", 3, 9)], 5, 1)


@functools.cache
def warm_packing() -> None:
    Shortest(Ticks.of(_SAMPLE), 9, 20, Stop()).narrow(3600)


@functools.cache
def warm_pattern() -> None:
    PatternFormulation(Ticks.of(_SAMPLE)).answer(Question(11), Stop())


def warm_up(pattern: bool, search: bool) -> None:
    warm_packing()
    if pattern:
        warm_pattern()
    if search:
        from jitpm_milp.heuristic import seeding

        seeding.warm_up()
