"""What lies before and within each job of a schedule: set-ups, pauses, time off and maintenance."""

from collections.abc import Iterator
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
    setup_from
        The family for which the machine is set up when the job's turn comes; None if it has none.
    carried_over
        Whether that set-up is left from an earlier period, or from before time 0.
    """

    setup_time: Figure
    setup_start: Figure | None
    setup_end: Figure | None
    paused_time: Figure
    downtime_before: Figure
    maintenance_before: bool
    pauses: tuple[tuple[Figure, Figure], ...]
    setup_from: str | None
    carried_over: bool


def job_breaks(schedule: Schedule) -> Iterator[JobBreaks]:
    """The breaks of each job, in running order."""
    for part in schedule.by_machine:
        yield from _on_machine(part)


def _on_machine(schedule: Schedule) -> Iterator[JobBreaks]:
    instance = schedule.instance
    whole = instance.whole
    worked = instance.working_time.worked
    last_period = last_end = 0
    family = instance.initial_family
    for times, own in zip(schedule.whole_times(), schedule.setups_and_pauses, strict=True):
        period, index, start, end = times
        paused = end - start - whole.jobs[index][0]
        down = start - last_end - (worked(start) - worked(last_end)) if start > last_end else 0
        # Maintenance always ends a period.
        maintained = period != last_period and any(
            stop > 0
            for _, stop in maintenance_between(
                instance, whole.exact_time(last_end), whole.exact_time(start)
            )
        )
        if not (instance.setup_families and instance.keeps_setup(last_period, period)):
            family = None
        yield JobBreaks(
            *own[1:4],
            whole.figure(paused),
            whole.figure(down),
            maintained,
            own.pauses,
            setup_from=family,
            carried_over=family is not None and period != last_period,
        )
        family = instance.jobs[index].family
        last_period = period
        last_end = end
