"""Coarser copies of an instance, and their schedules carried back to the original.

Rounding errs on the safe side: work gets longer, and the time to do it gets shorter. In the paper's
model every schedule of the copy then fits the original. Under the shop rules that usually holds but
is not certain, and a copy may have no schedule although the original has one.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.answers.timing import ShopTiming
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.calendar.working_time import merged
from jitpm_milp.problem.data.fields import DURATION, WEIGHT, fields_of_kind
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_TICKS
from jitpm_milp.problem.numbers import Number, exact, positive, show
from jitpm_milp.problem.scaling.far_dates import periods_by_clock, without_idle_time
from jitpm_milp.problem.scaling.ticks import Ticks

COPY_IS_INFEASIBLE = (
    "The rounded copy has no schedule, but the original may have one, as rounding makes work "
    "longer and the time for it shorter. Try a finer --resolution."
)
"""The notice of a run whose rounded copy is infeasible, which proves nothing of the original."""

_MOST_TURNS = 100
"""How many turns of a repeating span are written out to bring it in step with the resolution."""

_Rounding = Callable[[Number, Fraction], Fraction]


class Workable(NamedTuple):
    """What a solver is given. With a `notice` it is a rounded copy, and proves nothing."""

    instance: Instance
    ticks: Ticks
    notice: str | None


def rounded(instance: Instance, resolution: Number, weight_step: Number | None = None) -> Instance:
    """A copy with all times on multiples of `resolution`, and weights on those of `weight_step`.

    Durations, release dates and the wait offset go up, deadlines and working time down, and due
    dates and weights to the nearest. So does the paper's cycle of period and maintenance, if no
    other rule is in use.
    """
    step = exact(resolution, "resolution")
    for each in instance.by_machine:
        if each.period_length is not None and not 0 < step <= exact(each.period_length):
            raise InputError(
                f"resolution must be above 0 and at most the period_length of "
                f"{show(each.period_length)}, not {show(step)}"
            )
    positive(step, "resolution")
    instance = _with_own_periods(instance)
    # Only `workable` rounds weights. Its steps are so fine that a repeating span may drift.
    rules_of = partial(_rounded_machine, step, weight_step is not None, bool(instance.rules))
    shared = rules_of(instance)
    # In a plant, a job may be too long for the periods of some machines.
    longest = None if instance.machines else shared["period_length"]
    jobs = [_rounded_job(job, step, weight_step, longest) for job in instance.jobs]
    own = list(map(rules_of, instance.machines))
    try:
        machines = [replace(m, **rules) for m, rules in zip(instance.machines, own, strict=True)]
        return replace(instance, jobs=jobs, machines=machines, **shared)
    except InputError as error:
        raise error.at(f"with times rounded to a resolution of {show(step)}") from None


def rescored(schedule: Schedule, original: Instance) -> Schedule | None:
    """A rounded copy's `schedule` on the original data, or None if it breaks a rule there.

    The jobs keep their order and their periods, which are found by the clock, as the copy may have
    lost a short one. A job that waits starts at the step before its start in the copy, if it can.
    """
    if schedule.instance is original:
        return schedule
    parts = [*map(_rescored_part, schedule.by_machine, original.by_machine)]
    if None in parts or not original.machines:
        return None if None in parts else parts[0]
    periods = (number for part in filter(None, parts) for number in part.period_numbers)
    starts = (start for part in filter(None, parts) for start in part.exact_starts)
    return Schedule.from_order(original, schedule.order, periods, starts, schedule.machine_numbers)


def _rescored_part(schedule: Schedule, original: Instance) -> Schedule | None:
    """`rescored` on one machine."""
    if not (order := schedule.order):
        return schedule
    step = original.wait_step
    whole = original.whole
    starts = (math.floor(start * whole.time_scale) for start in schedule.exact_starts)
    wanted = [whole.exact_time(max(0, whole.step_until(start))) for start in starts] if step else []
    by_clock = periods_by_clock(schedule, original) if original.rules else []
    for periods in (by_clock, schedule.period_numbers):
        if not periods or not all(periods):
            continue
        reached = ShopTiming(original, order, periods, wanted).starts if step else []
        allowed = list(map(whole.exact_time, reached))
        for given in (allowed, None) if allowed else (None,):
            with suppress(InputError):
                return Schedule.from_order(original, order, periods, given)
    return None


def workable(instance: Instance, limit: Callable[[Ticks], int] = lambda _: MAX_TICKS) -> Workable:
    """An instance with the same front if its ticks stay under `limit`, else a rounded copy."""
    instance = without_idle_time(instance)
    ticks = Ticks.of(instance)
    if ticks.magnitude < limit(ticks):
        return Workable(instance, ticks, None)
    weights = (abs(weight) for job in instance.whole.jobs for weight in job[2:])
    heaviest = Fraction(max(weights) or 1, instance.whole.weight_scale)
    length = instance.period_length or max(job.processing_time for job in instance.jobs)
    for digits in range(15, 0, -1):  # 15 digits always stay under `MAX_TICKS`
        step = _leading_power(length) / 10**digits
        weight_step = _leading_power(heaviest) / 10**digits
        if min(step, weight_step) < Fraction(1, 10**30):  # well within `MAX_DIGITS` decimals
            continue
        try:
            copy = rounded(instance, step, weight_step)
        except InputError:
            continue
        if (ticks := Ticks.of(copy)).magnitude < limit(ticks):
            return Workable(copy, ticks, _notice(step, weight_step, bool(instance.rules)))
    raise InputError(
        "the numbers are too far apart to compute with: even with times rounded to a tenth of "
        f"the {'period length' if instance.period_length else 'longest job'}, costs pass 53 bits; "
        "check the due dates and their unit"
    )


def _rounded_job(job: Job, step: Fraction, weight_step: Number | None, longest: Any) -> Job:
    length = _up(job.processing_time, step)
    weights: dict[str, Any] = {
        name: _nearest(getattr(job, name), weight_step) for name in fields_of_kind(Job, WEIGHT)
    }
    return replace(
        job,
        processing_time=length if longest is None else min(length, longest),
        machines=_all_up(job.machines, step),
        due_date=_nearest(job.due_date, step),
        release_date=_up(job.release_date, step),
        deadline=None if job.deadline is None else _down(job.deadline, step),
        fixed_start=None if job.fixed_start is None else _up(job.fixed_start, step),
        **weights,
    )


def _with_own_periods(instance: Instance) -> Instance:
    """If a machine has a `period_length` of its own, the same plant in which each has its own.

    Rounding may turn periods into `maintenance`, which a machine's own value would not replace.
    """
    if instance.period_length is None or not any(m.period_length for m in instance.machines):
        return instance
    machines = [
        replace(m, period_length=own.period_length, maintenance_duration=own.maintenance_duration)
        for m, own in zip(instance.machines, instance.by_machine, strict=True)
    ]
    return replace(instance, machines=machines, period_length=None, maintenance_duration=None)


def _rounded_machine(
    step: Fraction, may_drift: bool, has_rules: bool, instance: Instance | Machine
) -> dict[str, Any]:
    """The rounded fields that describe a machine."""
    names = (*fields_of_kind(Machine, DURATION), "wait_offset")
    fields = {name: _all_up(getattr(instance, name), step) for name in names}
    maintenance = list(instance.maintenance)
    if instance.period_length is not None:
        length = exact(instance.period_length)
        cycle = length + exact(instance.maintenance_duration or 0)
        if has_rules and 1 < (cycle / step).denominator <= _MOST_TURNS:
            maintenance.append(Span(length, cycle, cycle))
            fields |= {"period_length": None, "maintenance_duration": None}
        else:
            # The cycle is rounded as a whole, so that later periods drift as little as they can.
            length = _down(length, step)
            cycle = _every(cycle, step, may_drift or not has_rules)
            fields |= {"period_length": length, "maintenance_duration": cycle - length}

    def spans(given: Sequence[Span], start: _Rounding, end: _Rounding) -> list[Span]:
        turns = (turn for span in given for turn in _in_step(span, step, may_drift))
        ends = (Span(start(a, step), end(b, step), every) for a, b, every in turns)
        return [span for span in ends if span.start <= span.end]

    if instance.shifts is not None:
        fields["shifts"] = spans(_joined(instance.shifts), _up, _down) or [Span(0, 0)]
    closed = [span for span in instance.closed if span.start != span.end]
    return fields | {
        "closed": spans(closed, _down, _up),
        "maintenance": spans(maintenance, _down, _up),
    }


def _joined(shifts: Sequence[Span]) -> list[Span]:
    """Shifts that repeat alike, joined where they touch, so that rounding opens no gap there."""
    groups: dict[Any, list[Any]] = defaultdict(list)
    for start, end, every in shifts:
        back = 0 if every is None else _down(start, exact(every))
        groups[every and exact(every)].append((exact(start) - back, exact(end) - back))
    joined = []
    for every, intervals in groups.items():
        pieces = merged(intervals)
        while every and pieces[-1][1] >= pieces[0][0] + every:
            if len(pieces) == 1:
                pieces = [(0, 2 * every)]
                break
            pieces[-1] = (pieces[-1][0], max(pieces[-1][1], pieces[0][1] + every))
            del pieces[0]
        joined += [Span(start, end, every) for start, end in pieces]
    return joined


def _in_step(span: Span, step: Fraction, may_drift: bool) -> Iterator[Span]:
    """The same time as spans that repeat at a multiple of `step`."""
    if span.every is None:
        yield span
        return
    start, end, every = map(exact, span)
    if (turns := (every / step).denominator) > _MOST_TURNS:
        yield Span(start, end, _every(every, step, may_drift))
    else:
        yield from (Span(start + i * every, end + i * every, turns * every) for i in range(turns))


def _every(every: Fraction, step: Fraction, may_drift: bool) -> Fraction:
    if every % step and not may_drift:
        raise InputError(
            f"the calendar repeats every {show(every)}, which is out of step with a resolution of "
            f"{show(step)}; choose one that divides it"
        )
    return max(step, _nearest(every, step))


def _all_up(value: Any, step: Fraction) -> Any:
    if isinstance(value, Mapping):
        return {key: _all_up(entry, step) for key, entry in value.items()}
    return None if value is None else _up(value, step)


def _up(value: Number, step: Fraction) -> Fraction:
    return math.ceil(exact(value) / step) * step


def _down(value: Number, step: Fraction) -> Fraction:
    return exact(value) // step * step


def _notice(step: Fraction, weight_step: Fraction, has_rules: bool) -> str:
    dropped = ", leaving out any that break a rule there" if has_rules else ""
    return (
        "The numbers are too large or too fine for a proof. A copy was solved with times rounded "
        f"to {show(step)} and weights to {show(weight_step)}, and its schedules were rescored on "
        f"the original data{dropped}. For a proof, use --resolution or weights with fewer digits."
    )


def _nearest(value: Number, step: Number | None) -> Fraction:
    return exact(value) if step is None else round(exact(value) / exact(step)) * exact(step)


def _leading_power(value: Number) -> Fraction:
    return Fraction(10) ** math.floor(math.log10(value))
