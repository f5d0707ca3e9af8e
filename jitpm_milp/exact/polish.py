"""Improves a long schedule by solving a few of its periods at a time, exactly."""

import random
import time
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.staircase import Level
from jitpm_milp.problem.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop


class Polish(NamedTuple):
    """Improve `plan`, and find others that end in its last period and beat the `ceilings` there."""

    plan: Plan
    ceilings: tuple[tuple[int, Level], ...]
    seconds: float
    seed: int


def window_jobs(ticks: Ticks) -> int:
    """About as many jobs as are solved in a tenth of a second."""
    return 56 if ticks.capacity <= 5 else 40


def polish(ticks: Ticks, task: Polish, stop: Stop) -> tuple[Plan, ...]:
    """Windows that overlap by half, from a random one on; the last window comes last."""
    rng, deadline, plan = random.Random(task.seed), time.monotonic() + task.seconds, task.plan
    size = round(window_jobs(ticks) * rng.uniform(0.8, 1.25))
    starts = list(range(-rng.randrange(size // 2), ticks.jobs - size, size // 2))
    turn = rng.randrange(len(starts)) if starts else 0
    for start in starts[turn:] + starts[:turn]:
        if stop() or time.monotonic() > deadline:
            break
        first, last = plan.periods[max(0, start)], plan.periods[start + size]
        if first < last:
            window = _Window(ticks, plan, first, last)
            better = window.solve(
                EpsilonProblem(window.ticks.end_of(last - first), window.cost), stop
            )
            plan = min(better, key=lambda plan: _cost(ticks, plan), default=plan)
    first, last = plan.periods[max(0, ticks.jobs - size)], plan.periods[-1]
    window = _Window(ticks, plan, first, last + 1)
    shift, rest = first * ticks.cycle, _cost(ticks, plan) - window.cost
    steps = tuple((makespan - shift, cost - rest) for makespan, cost in task.ceilings)
    question = EpsilonProblem(
        window.ticks.end_of(last + 1 - first), since=steps[0][0], upper_bounds=steps
    )
    return (plan, *window.solve(question, stop))


class _Window:
    """The jobs of the periods from `first` to before `end`, as an instance of their own."""

    def __init__(self, ticks: Ticks, plan: Plan, first: int, end: int) -> None:
        self._plan, self._first = plan, first
        self._part = slice(bisect_left(plan.periods, first), bisect_left(plan.periods, end))
        self._jobs = jobs = plan.order[self._part]
        self.ticks = replace(
            ticks,
            lengths=tuple(ticks.lengths[job] for job in jobs),
            due_dates=tuple(ticks.due_dates[job] - first * ticks.cycle for job in jobs),
            earliness_weights=tuple(ticks.earliness_weights[job] for job in jobs),
            tardiness_weights=tuple(ticks.tardiness_weights[job] for job in jobs),
            capacity=min(ticks.capacity, len(jobs)),
        )
        periods = tuple(period - first for period in plan.periods[self._part])
        self._own = Plan(tuple(range(len(jobs))), periods)
        self.cost = _cost(self.ticks, self._own)

    def solve(self, question: EpsilonProblem, stop: Stop) -> list[Plan]:
        """Whole plans with this window improved. What is proven of a window is of no use."""
        findings = PatternFormulation(self.ticks).solve(question._replace(plans=(self._own,)), stop)
        return [self._spliced(plan) for plan in findings.plans]

    def _spliced(self, part: Plan) -> Plan:
        order, periods = list(self._plan.order), list(self._plan.periods)
        order[self._part] = (self._jobs[job] for job in part.order)
        periods[self._part] = (period + self._first for period in part.periods)
        return Plan(tuple(order), tuple(periods))


def _cost(ticks: Ticks, plan: Plan) -> int:
    cost = end = 0
    for job, period in zip(plan.order, plan.periods, strict=True):
        end = max(end, period * ticks.cycle) + ticks.lengths[job]
        late = end - ticks.due_dates[job]
        cost += late * (ticks.tardiness_weights[job] if late > 0 else -ticks.earliness_weights[job])
    return cost
