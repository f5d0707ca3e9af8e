"""A schedule as one line of text, as a study stores it and the shipped fronts have it.

`"1: 3 1 | 4: 2"` runs the instance's third and first jobs in period 1, and its second in period 4.
In a plant, a semicolon ends the part of each machine but the last, as in `"1: 3 1 ;  ; 4: 2"`.
Where jobs may wait, a point also has their `starts`, in running order.
"""

from collections.abc import Mapping
from typing import Any

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError


def schedule_line(schedule: Schedule) -> dict[str, Any]:
    """The keys of a point that hold `schedule`."""
    instance = schedule.instance
    parts = (
        " | ".join(
            f"{number}: {' '.join(str(instance.index_of[job] + 1) for job in jobs)}"
            for number, jobs in part.periods.items()
        )
        for part in schedule.by_machine
    )
    starts = {"starts": [row.start for row in schedule]} if "wait_step" in instance.rules else {}
    return {"schedule": " ; ".join(parts), **starts}


def schedule_rows(point: Mapping[str, Any], instance: Instance) -> list[dict[str, Any]]:
    """The schedule of such a point as a result has it: an object for each job."""
    ids = {str(number): job.id for number, job in enumerate(instance.jobs, 1)}
    rows = []
    try:
        for own, line in zip(instance.by_machine, point["schedule"].split(";"), strict=True):
            machine = {"machine": own.machine_id} if instance.machines else {}
            periods = (part.split(":") for part in line.split("|") if line.strip() or not machine)
            for number, jobs in periods:
                rows += [{"job": ids[j], **machine, "period": int(number)} for j in jobs.split()]
        if "starts" not in point:
            return rows
        return [row | {"start": start} for row, start in zip(rows, point["starts"], strict=True)]
    except (AttributeError, KeyError, TypeError, ValueError):
        parts = ", with a semicolon between its machines" * bool(instance.machines)
        fault = f'points need schedules like "1: 3 1 | 4: 2", of these jobs{parts}'
        raise InputError(fault) from None
