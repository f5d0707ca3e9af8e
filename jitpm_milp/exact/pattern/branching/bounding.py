"""The first step at a node: find good duals, by the method that suits its size."""

import contextlib
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.branching.candidates import LpSupport
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.jobs import least_costs
from jitpm_milp.exact.pattern.master.column_generation import ColumnGeneration
from jitpm_milp.exact.pattern.master.lagrangian import (
    LagrangianBound,
    bounds_by_last_period,
    unscaled,
)
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.master.subgradient import SubgradientMethod
from jitpm_milp.exact.pattern.master.transportation import transportation_duals
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.runtime.stopping import Stopped

MOST_JOBS_FOR_SIMPLEX = 250
_LEAST_JOBS_TO_GUESS = 80
_MOST_STEPS = 2_000


class Bounded(NamedTuple):
    """A node that records its master problem's `bound`, and the LP solution behind that bound."""

    node: Node
    problem: MasterProblem
    bound: LagrangianBound
    lp: LpSupport


def bound_node(
    incumbents: Incumbents, node: Node, problem: MasterProblem, deadline: float
) -> Bounded:
    """Raise the Lagrangian bound of `problem`, for as long as that pays or the run goes on.

    Column generation also ends at `deadline`, since it can go on later from the node's columns.
    """
    pricer, ticks, duals = incumbents.pricer, incumbents.pricer.ticks, node.duals
    has_moved = abs(ticks.timeline.periods_before(node.solved_at or 0) - problem.periods) > 1
    if has_moved and incumbents.had_schedule and ticks.jobs >= _LEAST_JOBS_TO_GUESS:
        # The node's own duals were made for another makespan, so a guess may bound higher.
        guesses = (
            least_costs(ticks, pricer.jobs, problem.epsilon),
            transportation_duals(pricer, problem.epsilon),
        )
        bounds = [SubgradientMethod(pricer, problem, each).best for each in (duals, *guesses)]
        duals = max(bounds, key=lambda bound: bound.value).duals
    method: SubgradientMethod | ColumnGeneration
    if ticks.has_long_columns:
        method = SubgradientMethod(pricer, problem, duals)
        with contextlib.suppress(Stopped):
            method.run()
    else:
        method = _column_generation_for(ticks.jobs)(pricer, problem, duals, node.columns)
        with contextlib.suppress(Stopped):
            method.run(_first_radius(pricer, has_moved), deadline)
    bound, lp = method.best, (node.columns, np.zeros(0))
    node = replace(node.bounded(problem, bound.value), duals=bound.duals, solved_at=problem.epsilon)
    if bound.value < math.inf and not problem.ends_in_last_period:
        node = _bounded_by_period(pricer, node, problem, bound)
    if isinstance(method, ColumnGeneration):
        lp = method.columns, method.values
        columns = method.best_columns(8 * ticks.jobs)
        node = replace(node, columns=columns, is_cut_short=method.is_cut_short)
    return Bounded(node, problem, bound, lp)


def _first_radius(pricer: Pricer, has_moved: bool) -> float:
    """How far column generation lets a dual move at first; further after a move in makespan."""
    # Duals move by about what a job loses when a fifth of another is put in its way.
    weights, timeline = np.abs(pricer.jobs.alphas) + pricer.jobs.betas, pricer.ticks.timeline
    radius = max(pricer.scale, float(np.mean(weights * (pricer.jobs.lengths / 5))))
    # Where periods lie far apart, a job that is pushed out of one loses that much more.
    radius *= max(1, timeline.spacing / timeline.longest / 4)
    return min(6 * radius if has_moved else radius, pricer.largest_dual / 8)


def _column_generation_for(jobs: int) -> type[ColumnGeneration]:
    if jobs <= MOST_JOBS_FOR_SIMPLEX:
        return ColumnGeneration
    # SciPy's sparse solvers take longer to import than a small instance takes to solve.
    from jitpm_milp.exact.pattern.master.smoothed import SmoothedColumnGeneration

    return SmoothedColumnGeneration


def _bounded_by_period(
    pricer: Pricer, node: Node, problem: MasterProblem, bound: LagrangianBound
) -> Node:
    """The node with a bound for each period in which a schedule can end."""
    timeline, lower_bounds = pricer.ticks.timeline, node.lower_bounds.copy()
    first_period = max(1, timeline.periods_before(problem.since)) - 1
    values = bounds_by_last_period(pricer, problem, bound, first_period)
    stride = 1 + len(values) // _MOST_STEPS
    for at in range(0, len(values), stride):
        low, period = unscaled(min(values[at : at + stride]), problem.scale), first_period + at
        first, last = timeline.start(period) + 1, timeline.start(period + stride)
        lower_bounds.raise_to(max(problem.since, first), min(problem.epsilon, last), low)
    return replace(node, lower_bounds=lower_bounds)
