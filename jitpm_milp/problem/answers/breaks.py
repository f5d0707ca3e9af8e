"""What lies before and within each job of a schedule: set-ups, pauses, time off and maintenance."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.availability import maintenance_between
from jitpm_milp.problem.numbers import Figure


class JobBreaks(NamedTuple):
    """The breaks of one job, in the instance's unit.

    Attributes
    ----------
    setup_time, setup_start, setup_end, pauses
        As in `SetupAndPauses`.
    paused_time
        The length of all its pauses.
    downtime_before
        The time without work since the end of the job before, or since time 0.
    maintenance_before
        Whether there was maintenance since then.
    """

    setup_time: Figure
    setup_start: Figure | None
    setup_end: Figure | None
    paused_time: Figure
    downtime_before: Figure
    maintenance_before: bool
    pauses: tuple[tuple[Figure, Figure], ...]


def job_breaks(schedule: Schedule) -> Iterator[JobBreaks]:
    """The breaks of each job, in running order."""
    instance, scale = schedule.instance, schedule.instance.whole.time_scale
    worked, last_period, last_end = instance.working_time.worked, 0, 0

    def figure(time: int) -> Figure:
        return time if scale == 1 else time / scale

    for times, own in zip(schedule.whole_times(), schedule.setups_and_pauses, strict=True):
        period, index, start, end = times
        paused = end - start - instance.whole.jobs[index][0]
        down = start - last_end - (worked(start) - worked(last_end)) if start > last_end else 0
        # Maintenance always ends a period.
        maintained = period != last_period and any(
            stop > 0
            for _, stop in maintenance_between(
                instance, Fraction(last_end, scale), Fraction(start, scale)
            )
        )
        yield JobBreaks(*own[1:4], figure(paused), figure(down), maintained, own.pauses)
        last_period, last_end = period, end
