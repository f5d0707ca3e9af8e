"""How busy each machine of a plant is in a schedule."""

from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.availability import working_time_until
from jitpm_milp.problem.numbers import Figure

LOAD_MEANING = "Load is the share of its working time, up to the plan's end, in jobs and set-ups."
"""What stands under a table of machines."""


class MachineLoad(NamedTuple):
    """One machine's part of a schedule. Times are in the instance's unit.

    `percent` is the load, to the nearest whole number. `end` is None for a machine without jobs.
    """

    machine: str
    jobs: int
    late: int
    processing_time: Figure
    setup_time: Figure
    percent: int
    end: Figure | None


def machine_loads(schedule: Schedule) -> list[MachineLoad]:
    """An entry for each machine of a plant; none if the instance names no machines."""
    loads = []
    for machine, part in zip(schedule.instance.machines, schedule.by_machine, strict=False):
        whole = part.instance.whole
        processing = whole.figure(sum(whole.jobs[index][0] for index in part.order))
        setups = part.setup_time
        available = working_time_until(part.instance, schedule.exact_makespan)
        percent = round(100 * Fraction(processing + setups) / available) if part else 0
        end = part.makespan if part else None
        loads.append(
            MachineLoad(machine.id, len(part), part.late_count, processing, setups, percent, end)
        )
    return loads
