"""From the times that a row of a schedule states to its period and its exact start.

A stated time may be rounded for printing, and may be the job's start or its end. The arithmetic is
that of `Instance.working_time`, on the instance's common denominator, so no solver's code is used.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice

from jitpm_milp.problem.answers.timing import setup_lengths
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.verdicts.claims import JobClaim
from jitpm_milp.verdicts.figures import Precision


def period_of(instance: Instance, entry: JobClaim) -> int:
    """The period (from 1) that holds the middle of the job's work, which rounding cannot move."""
    working = instance.working_time
    index = instance.index_of.get(entry.job)
    length = 0 if index is None else instance.whole.jobs[index][0]
    time, half = (entry.end or 0, -length) if entry.start is None else (entry.start, length)
    top, bottom = time.as_integer_ratio()
    nearest = (2 * top * instance.whole.time_scale + bottom) // (2 * bottom)
    work = max(0, working.worked(nearest) + half // 2)
    return working.period_after(work if working.total is None else min(work, working.total - 1))


def meant_starts(
    instance: Instance, periods: Mapping[int, Sequence[JobClaim]], precision: Precision
) -> Iterator[tuple[str, Fraction]]:
    """The job and its start, in the instance's unit, for each row that states a time.

    It is the allowed start that prints as the stated time: the earliest one, or one on a
    wait step. If there is none, it is the stated start itself, so that `Schedule` names the rule
    that it breaks. `periods` holds jobs of the instance by rising period, in running order.
    """
    order = [instance.index_of[entry.job] for run in periods.values() for entry in run]
    numbers = [number for number, run in periods.items() for _ in run]
    setups = setup_lengths(instance, order, numbers)
    for number, run in periods.items():
        rows = list(zip(run, islice(setups, len(run)), strict=True))
        yield from _starts_in(instance, number, rows, precision)


def _starts_in(
    instance: Instance, period: int, rows: Sequence[tuple[JobClaim, int]], precision: Precision
) -> Iterator[tuple[str, Fraction]]:
    """The same for the rows of one period, each with its set-up."""
    whole = instance.whole
    working = instance.working_time
    if (span := working.period(period)) is None:
        return
    work, closing = span
    for entry, setup in rows:
        job = instance.index_of[entry.job]
        length = whole.jobs[job][0]
        work = max(work + setup, working.worked(whole.release_dates[job]))
        if closing is not None and work + length > closing:
            return
        if entry.start is not None or entry.end is not None:
            stated = _stated_start(instance, entry, length)
            earliest = working.start_after(work)
            waited = max(earliest, whole.step_near(stated))
            allowed = [earliest, waited] if whole.wait_step else [earliest]
            fitting = [s for s in allowed if _prints_as(instance, entry, s, length, precision)]
            start = min(fitting, key=lambda time: abs(time - stated), default=stated)
            yield entry.job, Fraction(start, whole.time_scale)
            work = max(work, working.worked(start // 1))
        work += length


def _stated_start(instance: Instance, entry: JobClaim, length: int) -> Fraction:
    """The row's start, or else the start from which `length` of work leads to its end."""
    working = instance.working_time
    scale = instance.whole.time_scale
    if entry.start is not None:
        return Fraction(entry.start) * scale
    end = Fraction(entry.end or 0) * scale
    work = working.worked(round(end)) - length
    return end - length if work < 0 else working.start_after(work) + end - round(end)


def _prints_as(
    instance: Instance, entry: JobClaim, start: int, length: int, precision: Precision
) -> bool:
    """Whether a job that starts at `start` could have been printed with the row's time."""
    working = instance.working_time
    scale = instance.whole.time_scale
    if entry.start is not None:
        true = Fraction(start, scale)
        return entry.start == true or precision.fits(entry.start, true)
    done = working.worked(start) + length
    if not working.is_working(start) or (working.total is not None and done > working.total):
        return False
    return precision.fits(entry.end or 0, Fraction(working.end_of(done), scale))
