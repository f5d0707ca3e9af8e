"""Finds good duals for a node, by the method that suits its size."""

import math
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.pattern.ascent import Ascent
from jitpm_milp.exact.pattern.case import Case
from jitpm_milp.exact.pattern.generation import Generation
from jitpm_milp.exact.pattern.guess import guess_duals
from jitpm_milp.exact.pattern.jobs import least_costs
from jitpm_milp.exact.pattern.node import usage_of
from jitpm_milp.exact.pattern.relaxation import Relaxation
from metaheur.jit import Ints

MOST_JOBS_FOR_LP = 2_000
_LEAST_JOBS_TO_GUESS = 80


def bound(case: Case) -> Relaxation:
    pricer, ticks = case.pricer, case.pricer.ticks
    # Duals move by about what a job loses when a fifth of another is put in its way.
    weights = np.abs(pricer.jobs.alphas) + pricer.jobs.betas
    radius = max(pricer.scale, float(np.mean(weights * (pricer.jobs.lengths / 5))))
    duals = case.node.duals
    if abs(ticks.periods_by(case.node.solved_at or 0) - case.frame.periods) > 1:
        duals, radius = _first_duals(case), 6 * radius
    method: Ascent | Generation
    if ticks.is_crowded or ticks.jobs > MOST_JOBS_FOR_LP:
        method = Ascent(pricer, case.frame, duals)
    else:
        method = Generation(pricer, case.frame, duals, case.node.columns)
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


def _first_duals(case: Case) -> Ints:
    """The node's own were made for another makespan, so a guess may bound higher."""
    node, pricer, frame, hint = case.node, case.pricer, case.frame, case.incumbents.hint
    if hint is None or pricer.ticks.jobs < _LEAST_JOBS_TO_GUESS:
        return node.duals
    lone = least_costs(pricer.jobs, frame.epsilon)
    options = [Ascent(pricer, frame, d).best for d in (node.duals, lone, guess_duals(pricer, hint))]
    return max(options, key=lambda relaxation: relaxation.value).duals
