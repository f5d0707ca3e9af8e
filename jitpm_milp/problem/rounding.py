"""Coarser copies of an instance, whose schedules all fit the original."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.limits import MAX_TICKS
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.problem.ticks import Ticks


class Workable(NamedTuple):
    """What a solver is given. With a `notice` it is a rounded copy, and proves nothing."""

    instance: Instance
    ticks: Ticks
    notice: str | None


def rounded(instance: Instance, resolution: Number, weight_step: Number | None = None) -> Instance:
    """Times on multiples of `resolution`: processing times up, the period down, others nearest."""
    step = exact(resolution, "resolution")
    length = exact(instance.period_length) // step * step if step > 0 else Fraction(0)
    if length <= 0:
        raise InputError(
            f"resolution must be above 0 and at most the period_length of "
            f"{show(instance.period_length)}, not {show(step)}"
        )
    # The cycle is rounded as a whole, so that later periods drift as little as they can.
    cycle = _nearest(exact(instance.period_length) + exact(instance.maintenance_duration), step)
    jobs = [
        replace(
            job,
            processing_time=min(length, math.ceil(exact(job.processing_time) / step) * step),
            due_date=_nearest(job.due_date, step),
            earliness_weight=_nearest(job.earliness_weight, weight_step),
            tardiness_weight=_nearest(job.tardiness_weight, weight_step),
        )
        for job in instance.jobs
    ]
    return replace(instance, jobs=jobs, period_length=length, maintenance_duration=cycle - length)


def workable(instance: Instance, limit: int = MAX_TICKS) -> Workable:
    """The instance itself if its ticks stay under `limit`, else the finest copy whose ticks do."""
    ticks = Ticks.of(instance)
    if ticks.magnitude < limit:
        return Workable(instance, ticks, None)
    weights = (abs(weight) for job in instance.whole.jobs for weight in job[2:])
    heaviest = Fraction(max(weights) or 1, instance.whole.weight_scale)
    for digits in range(15, 0, -1):
        step = _leading_power(instance.period_length) / 10**digits
        weight_step = _leading_power(heaviest) / 10**digits
        if step < Fraction(1, 10**30) or weight_step < Fraction(1, 10**30):
            continue
        copy = rounded(instance, step, weight_step)
        if (ticks := Ticks.of(copy)).magnitude < limit:
            return Workable(copy, ticks, _notice(step, weight_step))
    raise InputError(
        "the numbers are too far apart to compute with: even with times rounded to a tenth of "
        "the period length, costs pass 53 bits; check the due dates and their unit"
    )


def _notice(step: Fraction, weight_step: Fraction) -> str:
    return (
        "The numbers are too large or too fine for a proof. A copy was solved with times rounded "
        f"to {show(step)} and weights to {show(weight_step)}, and its schedules were rescored on "
        "the original data. For a proof, use --resolution or weights with fewer digits."
    )


def _nearest(value: Number, step: Number | None) -> Fraction:
    return exact(value) if step is None else round(exact(value) / exact(step)) * exact(step)


def _leading_power(value: Number) -> Fraction:
    return Fraction(10) ** math.floor(math.log10(value))
