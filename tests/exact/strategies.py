"""Runs with a strategy that differs from an instance's own in a few fields."""

from dataclasses import replace

from jitpm_milp import solve
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import Strategy


def strategy_with(ticks, **changes):
    return replace(Strategy.of(ticks), **changes)


def formulation_with(ticks, **changes):
    return PatternFormulation(ticks, strategy_with(ticks, **changes))


def solve_with(instance, changes, **settings):
    return solve(instance, _strategy=strategy_with(Ticks.of(instance), **changes), **settings)
