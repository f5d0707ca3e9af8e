"""The first step at a node: find good duals, by the method that the strategy names."""

import contextlib
import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from jitpm_milp.exact.pattern.branching.candidates import LpSupport
from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import least_costs
from jitpm_milp.exact.pattern.master.column_generation import ColumnGeneration
from jitpm_milp.exact.pattern.master.dual_method import DualMethod
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound, bounds_by_ending, unscaled
from jitpm_milp.exact.pattern.master.links import NO_POTENTIALS
from jitpm_milp.exact.pattern.master.problem import MasterProblem
from jitpm_milp.exact.pattern.master.subgradient import SubgradientMethod
from jitpm_milp.exact.pattern.master.warm_starts import WarmStart
from jitpm_milp.exact.pattern.pricing.pricer import Pricer
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.runtime.stopping import Stopped
from jitpm_milp.strategy import Strategy

_MOST_STEPS, _MOST_PARTS = 2_000, 24
"""Each step of a node's bounds slows its later use, and each part costs one call of pricing."""
_FAR_WORSE = 100
"""A fair guess can leave some times the gap that no duals do, and is still the better start."""
_ROUGH_GAIN = 0.01
"""A rough bound takes rounds only while each adds this share of the first bound."""

KEPT_COLUMNS = 8
"""A node keeps so many columns for each job: some bases' worth, and little memory."""


class Bounded(NamedTuple):
    """A node that records its master problem's `bound`, and the LP solution behind that bound."""

    node: Node
    problem: MasterProblem
    bound: LagrangianBound
    lp: LpSupport


def bound_node(
    incumbents: Incumbents,
    node: Node,
    problem: MasterProblem,
    deadline: float,
    is_rough: bool = False,
) -> Bounded:
    """Raise the Lagrangian bound of `problem`, for as long as that pays or the run goes on.

    Column generation also ends at `deadline`, since it can go on later from the node's columns.
    For a bound that `is_rough`, the smoothed dual ends once its first large gains are made.
    """
    pricer = incumbents.pricer
    jobs = pricer.ticks.jobs
    has_moved = _slots_from(pricer, node.solved_at, problem) > 1
    node, method = _started(incumbents, node, problem)
    problem = problem.with_potentials(node.potentials)
    with contextlib.suppress(Stopped):
        method.run(
            has_moved, deadline, _ROUGH_GAIN * abs(method.best.value) if is_rough else -math.inf
        )
    problem = method.best_problem
    best = method.best_columns(KEPT_COLUMNS * jobs, method.best)
    node = replace(node, columns=best, is_cut_short=method.is_cut_short)
    node = _recorded(incumbents, node, problem, method.best)
    if node.depth == 0 and method.best.value < math.inf:
        start = WarmStart(problem.epsilon, node.duals, node.potentials, node.columns)
        incumbents.warm_starts.add(start)
    return Bounded(node, problem, method.best, (method.columns, method.values))


def _started(incumbents: Incumbents, node: Node, problem: MasterProblem) -> tuple[Node, DualMethod]:
    """The node with its first duals, and the dual method that starts from them.

    Where a range has no schedule, its duals grow without limit to prove that. They are useless one
    tick later, and the way back can take for ever. So duals that are far worse than none give
    way to each job's least cost.
    """
    pricer = incumbents.pricer

    method_class = dual_method_of(pricer.strategy, node.is_cut_short)

    def begin(start: Node) -> DualMethod:
        shifted = problem.with_potentials(start.potentials)
        return method_class(pricer, shifted, start.duals, start.columns)

    node = _warm_started(incumbents, node, problem)
    method = begin(node)
    least = least_costs(pricer.ticks, pricer.jobs, problem.epsilon)
    plain_gap = problem.max_objective + pricer.scale - sum(least.tolist())
    if not pricer.ticks.has_costs or method.best.gap(problem) <= _FAR_WORSE * plain_gap:
        return node, method
    node = replace(node, duals=least, potentials=NO_POTENTIALS)
    return node, begin(node)


def _warm_started(incumbents: Incumbents, node: Node, problem: MasterProblem) -> Node:
    """The node with the best duals and columns that solved nodes and a guess can offer."""
    pricer = incumbents.pricer
    strategy = pricer.strategy
    shared = incumbents.warm_starts
    distance = _slots_from(pricer, node.solved_at, problem)
    nearest = shared.nearest(problem.epsilon)
    if nearest and (nearer := _slots_from(pricer, nearest.epsilon, problem)) < distance:
        columns = Columns.joined([node.columns, nearest.columns])
        node = replace(node, duals=nearest.duals, potentials=nearest.potentials, columns=columns)
        distance = nearer
    # Without a schedule the question is one of packing. But other ranges start from these duals,
    # and with many jobs they would not get far from poor ones.
    minds_costs = incumbents.had_schedule or strategy.guesses_for_packing
    if not (strategy.guesses_duals and distance > 0 and problem.slots > 1 and minds_costs):
        return node
    guesses = [shared.duals(pricer, problem.epsilon, nearest)]
    if distance <= 2 and strategy.compares_guesses:
        guesses += [shared.duals(pricer, problem.epsilon, None), node.duals]
        bounds = (SubgradientMethod(pricer, problem, each, node.columns).best for each in guesses)
        guesses = [max(bounds, key=lambda bound: bound.value).duals]
    return replace(node, duals=guesses[0])


def _slots_from(pricer: Pricer, makespan: int | None, problem: MasterProblem) -> float:
    """How many slots lie between `makespan` and the end of `problem`, for each machine."""
    if makespan is None:
        return math.inf
    return abs(pricer.ticks.slots.open_by(makespan) - problem.slots) / len(pricer.ticks.by_machine)


def dual_method_of(strategy: Strategy, was_cut_short: bool = False) -> type[DualMethod]:
    """The method that `strategy` names, for a node whose last try perhaps `was_cut_short`."""
    if strategy.duals == "subgradient":
        return SubgradientMethod
    if strategy.duals == "simplex" and not (was_cut_short and strategy.smooths_when_slow):
        return ColumnGeneration
    # SciPy's sparse solvers take longer to import than a small instance takes to solve.
    from jitpm_milp.exact.pattern.master.smoothed import SmoothedColumnGeneration

    return SmoothedColumnGeneration


def _recorded(
    incumbents: Incumbents, node: Node, problem: MasterProblem, bound: LagrangianBound
) -> Node:
    """The node with `bound`, and with what the same duals prove for each part of its range."""
    node = replace(
        node.bounded(problem, bound.value),
        duals=bound.duals,
        potentials=problem.potentials,
        solved_at=problem.epsilon,
    )
    if not applies(bounds_by_ending, incumbents.pricer.ticks.rules):
        return node
    if incumbents.ends_work_on(node) or len(ranges := _parts(incumbents, node)) < 2:
        return node
    lower_bounds, stride = node.lower_bounds.copy(), 1 + len(ranges) // _MOST_STEPS
    with contextlib.suppress(Stopped):
        values = bounds_by_ending(incumbents.pricer, problem, bound, ranges)
        for at in range(0, len(values), stride):
            low, parts = min(values[at : at + stride]), ranges[at : at + stride]
            lower_bounds.raise_to(parts[0][0], parts[-1][1], unscaled(low, problem.scale))
    return replace(node, lower_bounds=lower_bounds)


def _parts(incumbents: Incumbents, node: Node) -> list[tuple[int, int]]:
    """The node's range, cut where a slot begins, and at some steps of the upper bounds."""
    cuts = incumbents.pricer.ticks.slots.openings(node.since, node.epsilon)
    if len(cuts) < _MOST_PARTS:
        steps = incumbents.steps(node)
        cuts += steps[:: 1 + len(steps) // _MOST_PARTS]
    return [(a, b - 1) for a, b in pairwise(sorted({node.since, *cuts, node.epsilon + 1}))]
