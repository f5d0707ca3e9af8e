"""Finds good duals for a node, by the method that suits its size."""

import math
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.pattern.ascent import Ascent
from jitpm_milp.exact.pattern.case import Case
from jitpm_milp.exact.pattern.generation import Generation
from jitpm_milp.exact.pattern.node import usage_of
from jitpm_milp.exact.pattern.relaxation import Relaxation

MOST_JOBS_FOR_LP = int(__import__("os").environ.get("MJ", 400))


def bound(case: Case) -> Relaxation:
    pricer, ticks = case.pricer, case.pricer.ticks
    # Duals move by about what a job loses when a fifth of another is put in its way.
    weights = np.abs(pricer.jobs.alphas) + pricer.jobs.betas
    radius = max(pricer.scale, float(np.mean(weights * (pricer.jobs.lengths / 5))))
    method: Ascent | Generation
    if ticks.is_crowded or ticks.jobs > MOST_JOBS_FOR_LP:
        method = Ascent(pricer, case.frame, case.node.duals)
    else:
        method = Generation(pricer, case.frame, case.node.duals, case.node.columns)
    try:
        method.run(radius)
    finally:
        best = method.best
        case.node = replace(case.node, duals=best.duals, solved_at=case.frame.epsilon)
        case.prove(best.value)
        if not case.frame.is_pinned and best.value < math.inf:
            case.prove_by_period(best)
    case.check()
    if isinstance(method, Generation):
        case.node = replace(case.node, columns=method.promising(8 * ticks.jobs))
        case.usage = usage_of(method.columns, method.shares, case.usage.shape)
    return best
