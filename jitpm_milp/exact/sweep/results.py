"""Turns the bounds on a front into the `Result` that the user gets."""

import math
from dataclasses import replace
from fractions import Fraction

from jitpm_milp.exact.preparation import PreparedProblem
from jitpm_milp.exact.sweep.front_bounds import FrontBounds, is_proven
from jitpm_milp.exact.sweep.guarantee import guarantee_of, steps_of
from jitpm_milp.problem.answers.front import non_dominated
from jitpm_milp.problem.answers.result import Point, Result, Status, Step
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Figure, Number, exact
from jitpm_milp.problem.scaling.far_dates import on_original
from jitpm_milp.problem.scaling.rounding import rescored


def result_of(
    prepared: PreparedProblem, front: FrontBounds, chosen: list[tuple[int, int]]
) -> Result:
    """The result that holds the `chosen` points of `front`, as (makespan, cost) in ticks."""
    instance, limit = prepared.instance, prepared.max_makespan
    result = (
        _rescored(front, chosen, instance, limit)
        if prepared.work.notice
        else _proven(front, chosen, instance)
    )
    return replace(
        result, max_makespan=None if limit is None else instance.time_figure(exact(limit))
    )


def _proven(front: FrontBounds, chosen: list[tuple[int, int]], instance: Instance) -> Result:
    """The `chosen` points, each called proven only if the bounds show it."""
    ticks, floor = front.ticks, front.floor()

    def cost_figure(cost: float) -> Figure:
        return instance.cost_figure(int(cost) * ticks.cost_unit)

    points = tuple(
        Point(
            on_original(front.schedules[makespan], instance),
            is_proven(floor, makespan, cost),
            cost_figure(low) if math.isfinite(low := floor.at(makespan)) else None,
        )
        for makespan, cost in chosen
    )
    steps = steps_of(floor, front.latest_end)
    status: Status = "partial"
    if front.is_sound and steps == chosen and front.is_closed:
        status = "complete" if chosen else "infeasible"
    ratio, corner = guarantee_of(chosen, steps, ticks) or (None, None)
    bounds = tuple(
        Step(instance.time_figure(makespan * ticks.time_unit), cost_figure(cost))
        for makespan, cost in steps
    )
    return Result(
        instance, status, points, bounds=bounds, guaranteed_hypervolume_ratio=ratio, corner=corner
    )


def _rescored(
    front: FrontBounds, chosen: list[tuple[int, int]], original: Instance, limit: Number | None
) -> Result:
    """Schedules of a rounded copy, on the `original` data. Nothing is claimed of them."""
    schedules = filter(
        None, (rescored(front.schedules[makespan], original) for makespan, _ in chosen)
    )
    latest: Fraction | float = math.inf if limit is None else exact(limit)
    kept = non_dominated(s for s in schedules if s.exact_makespan <= latest)
    return Result(original, "heuristic", tuple(map(Point, kept)))
