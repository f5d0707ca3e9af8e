"""Holding a job at a given start, by a release date and a deadline that leave it no other."""

from dataclasses import replace

from jitpm_milp.problem.calendar.availability import end_of_work
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, exact

SET_UP = " (set up)"
"""Ends the family that a job gets for itself when its set-up is already behind it."""


def pinned(instance: Instance, job: Job, start: Number) -> Job:
    """`job` so that it can only run from `start` on the calendar of `instance`.

    Raises
    ------
    InputError
        With the cause, if the calendar or the job's own dates do not let it run then.
    """
    if end_of_work(instance, start, 0) != exact(start):
        raise InputError("the machine does not work then")
    if (end := end_of_work(instance, start, job.processing_time)) is None:
        raise InputError("it would not end within its period")
    if exact(start) < exact(job.release_date):
        raise InputError("that is before its release date")
    if job.deadline is not None and end > exact(job.deadline):
        raise InputError("it would end after its deadline")
    return replace(job, release_date=start, deadline=end)
