"""When the machine works and when it is maintained, in the instance's unit, for reports and checks.

Each list is an iterator in rising order, so a caller can stop after as many entries as it can show.
"""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.calendar.working_time import Interval, WholeSpan, WorkingTime
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Number, exact


class PeriodTimes(NamedTuple):
    """A period's number (from 1), its start, and its end or None if it has none."""

    number: int
    start: Fraction
    end: Fraction | None


def period_times(instance: Instance, number: int) -> PeriodTimes | None:
    """The period with this number, or None if the calendar has no such period."""
    working = instance.working_time
    if number < 1 or (period := working.period(number)) is None:
        return None
    first, last = period
    exact_time = instance.whole.exact_time
    end = None if last is None else exact_time(working.end_of(last))
    return PeriodTimes(number, exact_time(working.start_after(first)), end)


def period_at(instance: Instance, time: Number) -> int | None:
    """The number of the period that holds `time`, in its work or in a pause; else None."""
    moment = math.floor(exact(time) * instance.whole.time_scale)
    number, start, _ = next(instance.working_time.periods_from(moment), (None, math.inf, None))
    return number if start <= moment else None


def working_time_until(instance: Instance, time: Number) -> Fraction:
    """The working time between 0 and the moment `time`."""
    working = instance.working_time
    scale = instance.whole.time_scale
    moment, rest = divmod(exact(time) * scale, 1)
    return (working.worked(moment) + rest * working.is_working(moment)) / scale


def end_of_work(instance: Instance, start: Number, work: Number) -> Fraction | None:
    """When `work` ends if it begins as soon from `start` as it can; None if past its period.

    With no work, that is the first working moment from `start` on.
    """
    working = instance.working_time
    scale = instance.whole.time_scale
    before = working_time_until(instance, start) * scale
    if before == working.total:
        return None
    done = before + exact(work) * scale
    _, closing = working.period(working.period_after(math.floor(before))) or (0, 0)
    if closing is not None and done > closing:
        return None
    unit = math.ceil(done) - 1 if work else math.floor(done)
    return (working.start_after(unit) + done - unit) / scale


def periods_between(instance: Instance, start: Number, end: Number) -> Iterator[PeriodTimes]:
    """The periods that overlap the time from `start` to `end`, at their full length."""
    return _periods(instance, instance.working_time, start, end)


def stretches_between(
    instance: Instance, start: Number, end: Number
) -> Iterator[tuple[Fraction, Fraction]]:
    """The unbroken stretches of working time, cut to the time from `start` to `end`."""
    low, high = exact(start), exact(end)
    for _, first, last in _periods(instance, instance.working_time.unbroken, low, high):
        yield max(first, low), high if last is None else min(last, high)


def maintenance_between(
    instance: Instance, start: Number, end: Number
) -> Iterator[tuple[Fraction, Fraction]]:
    """Each maintenance, cut to the time from `start` to `end`. Some may have no length."""
    scale = instance.whole.time_scale
    low, high = exact(start) * scale, exact(end) * scale
    each = (_occurrences(span, low, high) for span in instance.whole.maintenance)
    for first, last in heapq.merge(*each):
        if first == last or (first < high and last > low):
            yield max(Fraction(first), low) / scale, min(Fraction(last), high) / scale


def _periods(
    instance: Instance, working: WorkingTime, start: Number, end: Number
) -> Iterator[PeriodTimes]:
    whole = instance.whole
    high = exact(end)
    for number, first, last in working.periods_from(exact(start) * whole.time_scale // 1):
        if (opening := whole.exact_time(first)) >= high:
            return
        yield PeriodTimes(number, opening, whole.exact_time(last) if last else None)


def _occurrences(span: WholeSpan, low: Fraction, high: Fraction) -> Iterator[Interval]:
    """The occurrences of `span` that overlap or touch the time from `low` to `high`."""
    start, end, every = span
    if every is not None:
        for turn in range(math.ceil((low - end) / every), math.floor((high - start) / every) + 1):
            yield start + turn * every, end + turn * every
    elif end >= low and start <= high:
        yield start, end
