"""Turns a ledger into what the user sees: the result, and the line of progress."""

import math
from fractions import Fraction

from jitpm_milp.exact.certificate import certify, steps_of
from jitpm_milp.exact.ledger import Ledger, is_proven
from jitpm_milp.problem.front import non_dominated
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import Figure, Number, exact
from jitpm_milp.problem.result import Point, Result, Status, Step
from jitpm_milp.problem.ticks import Plan
from jitpm_milp.runtime.progress import Progress


def proven_result(ledger: Ledger, chosen: list[tuple[int, int]]) -> Result:
    """The `chosen` points, each called proven only if the ledger's bounds show it."""
    instance, ticks, floor = ledger.instance, ledger.ticks, ledger.floor()

    def cost_figure(cost: float) -> Figure:
        return instance.cost_figure(int(cost) * ticks.cost_unit)

    points = tuple(
        Point(
            ledger.schedules[makespan],
            is_proven(floor, makespan, cost),
            cost_figure(low) if math.isfinite(low := floor.at(makespan)) else None,
        )
        for makespan, cost in chosen
    )
    steps = steps_of(floor, ledger.latest_end)
    status: Status = "partial"
    if ledger.is_sound and steps == chosen and not ledger.gaps(ledger.upper, 1, ledger.latest_end):
        status = "complete" if chosen else "infeasible"
    ratio, corner = certify(chosen, steps, ticks) or (None, None)
    bounds = tuple(
        Step(instance.time_figure(makespan * ticks.time_unit), cost_figure(cost))
        for makespan, cost in steps
    )
    return Result(
        instance, status, points, bounds=bounds, guaranteed_hypervolume_ratio=ratio, corner=corner
    )


def rescored_result(
    ledger: Ledger, chosen: list[tuple[int, int]], original: Instance, limit: Number | None
) -> Result:
    """Schedules of a rounded copy, on the `original` data. Nothing is claimed of them."""
    schedules = (Plan.of(ledger.schedules[makespan]).on(original) for makespan, _ in chosen)
    latest: Fraction | float = math.inf if limit is None else exact(limit)
    front = non_dominated(s for s in schedules if s.exact_makespan <= latest)
    return Result(original, "heuristic", tuple(map(Point, front)))


def progress_of(ledger: Ledger, seconds: float, history: list[tuple[float, float]]) -> Progress:
    """How far the proof has come. `history` is kept between calls, to tell the recent pace."""
    points, floor = ledger.points, ledger.floor()
    if not points:
        return Progress("looking for a first schedule")
    proven = sum(is_proven(floor, *point) for point in points)
    text = f"{proven} of {len(points)} points proven"
    if certificate := certify(points, steps_of(floor, ledger.latest_end), ledger.ticks):
        text += f", {math.floor(certificate.ratio * 10_000) / 100:.2f}% certain"
    share = proven / len(points)
    history.append((seconds, share))
    then, before = next(entry for entry in history if entry[0] >= seconds / 2)
    if share > before and seconds > 2:
        text += (
            f", {_duration((1 - share) * (seconds - then) / (share - before))} left at this pace"
        )
    elif seconds > 10:
        text += f", no new proof in {_duration(seconds - then)}"
    return Progress(text, share)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.0f} h"
