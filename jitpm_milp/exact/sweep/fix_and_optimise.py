"""Improves a long schedule by fix-and-optimise (Helber and Sahling 2010). It proves nothing.

The jobs of a few periods become an instance of their own, which gets one time slice of branch and
price. All else is fixed.
"""

import random
import time
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.staircase import Level
from jitpm_milp.exact.sweep.reassignment import reassigned
from jitpm_milp.problem.data.assumptions import SEPARATE_PERIODS, applies, assumes
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop
from jitpm_milp.strategy import Strategy


class WindowTask(NamedTuple):
    """Improve `plan`, and find others that end in its last period under `upper_bounds` there.

    A window holds about so many `jobs`.
    """

    plan: Plan
    upper_bounds: tuple[tuple[int, Level], ...]
    jobs: int
    seconds: float
    seed: int


@assumes(SEPARATE_PERIODS)
def fix_and_optimise(ticks: Ticks, task: WindowTask, stop: Stop) -> tuple[Plan, ...]:
    """Solve windows that overlap by half, from a random one on, and then the last window."""
    rng = random.Random(task.seed)
    deadline = time.monotonic() + task.seconds
    plan = reassigned(ticks, task.plan, stop) if applies(reassigned, ticks.rules) else task.plan
    size = round(task.jobs * rng.uniform(0.8, 1.25))
    starts = list(range(-rng.randrange(size // 2), ticks.jobs - size, size // 2))
    turn = rng.randrange(len(starts)) if starts else 0
    for start in starts[turn:] + starts[:turn]:
        if stop() or time.monotonic() > deadline:
            break
        first, end = plan.periods[max(0, start)], plan.periods[start + size]
        if first < end:
            better = _solve_window(
                ticks, plan, range(first, end), ((0, ticks.objectives(plan)[1]),), stop
            )
            plan = min(better, key=lambda each: ticks.objectives(each)[1], default=plan)
    last = range(plan.periods[max(0, ticks.jobs - size)], plan.periods[-1] + 1)
    return (plan, *_solve_window(ticks, plan, last, task.upper_bounds, stop))


def _solve_window(
    ticks: Ticks, plan: Plan, window: range, upper_bounds: tuple[tuple[int, Level], ...], stop: Stop
) -> list[Plan]:
    """Whole plans that differ from `plan` only in the periods `window`.

    `upper_bounds` holds steps of (the end of the window's last job, the whole plan's cost to beat).
    """
    part = slice(bisect_left(plan.periods, window.start), bisect_left(plan.periods, window.stop))
    jobs, periods = plan.order[part], tuple(s - window.start for s in plan.periods[part])
    own, small = Plan(tuple(range(len(jobs))), periods, plan.starts[part]), ticks.part(jobs, window)
    rest = ticks.objectives(plan)[1] - small.objectives(own)[1]
    steps = tuple((end, cost - rest) for end, cost in upper_bounds)
    epsilon = small.horizon
    problem = EpsilonProblem(epsilon, since=steps[0][0], upper_bounds=steps, plans=(own,))
    plans = []
    # The one time slice must get as far as closing, also in a large window.
    strategy = replace(Strategy.of(small), parts_to_construct=0, splits_wide_gaps=False)
    for found in PatternFormulation(small, strategy).solve(problem, stop).plans:
        order, numbers, starts, _ = map(list, plan)
        order[part], starts[part] = (jobs[job] for job in found.order), found.starts
        numbers[part] = (period + window.start for period in found.periods)
        plans.append(Plan(tuple(order), tuple(numbers), tuple(starts)))
    return plans
