"""The INSTANCE argument, and the flags that say how to read it."""

import os
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jitpm_milp.cli.flags import flag
from jitpm_milp.cli.terminal import notify
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.problem.answers.changes import PlanChanges
    from jitpm_milp.problem.data.instance import Instance
    from jitpm_milp.problem.numbers import Number


def result_in(path: Path) -> Path:
    """A folder that `--out` wrote stands for its result."""
    return path / "result.json" if os.path.isfile(path / "result.json") else path


@dataclass
class Source:
    """An instance file as the command line names it. `instance` reads it on first use."""

    path: Annotated[
        Path,
        typer.Argument(
            metavar="INSTANCE", help="A JSON instance, or a job table (CSV, TSV, xlsx, xls, ods)."
        ),
    ]
    period_length: Annotated[
        str | None, flag("TIME", "Working time between two maintenances.", "--period-length")
    ] = None
    maintenance_duration: Annotated[
        str | None, flag("TIME", "Time that one maintenance takes.", "--maintenance-duration")
    ] = None
    max_jobs_per_period: Annotated[
        str | None, flag("N", "Most jobs in a period, or 'none'.", "--max-jobs-per-period")
    ] = None
    earliness_weight: Annotated[
        str | None, flag("X", "Cost of a unit of time early, for all jobs.", "--earliness-weight")
    ] = None
    tardiness_weight: Annotated[
        str | None, flag("X", "Cost of a unit of time late, for all jobs.", "--tardiness-weight")
    ] = None
    start: Annotated[
        str | None, flag("DATE", "When the plan starts, as in '2027-03-12 22:00'.", "--start")
    ] = None
    time_unit: Annotated[
        str | None, flag("UNIT", "Unit of the times: minutes, hours, days, ...", "--time-unit")
    ] = None
    shifts: Annotated[
        list[str] | None,
        flag("WHEN", "Working time, as in 'Mon-Thu 06:00-22:00, Fri 06:00-14:00'.", "--shifts"),
    ] = None
    closed: Annotated[
        list[str] | None,
        flag("WHEN", "Days and times off, as in 2027-04-01..2027-04-02.", "--closed"),
    ] = None
    maintenance: Annotated[
        list[str] | None,
        flag("WHEN", "Stops that no job may straddle, as in 'Wed 12:00-14:00'.", "--maintenance"),
    ] = None
    holidays: Annotated[
        str | None, flag("REGION", "Close on its public holidays, as in DE-BY or FR.", "--holidays")
    ] = None
    jobs_may_pause: Annotated[
        bool | None,
        flag("", "Let a job go on after a break.", "--jobs-may-pause/--no-jobs-may-pause"),
    ] = None
    wait_step: Annotated[
        str | None, flag("TIME", "Let jobs wait, in steps such as 1h.", "--wait-step")
    ] = None
    setup_times: Annotated[
        str | None,
        flag("FILE", "Changeovers between families: a matrix, or from, to, time.", "--setup-times"),
    ] = None
    due_time: Annotated[
        str | None, flag("HH:MM", "Time of day for due dates that have none.", "--due-time")
    ] = None
    machine_rate: Annotated[
        str | None,
        flag("COST", "Of working time, as in 60/h; it decides the suggestion.", "--machine-rate"),
    ] = None
    previous: Annotated[
        Path | None, flag("DIR", "Plan again: this plan was followed up to --start.", "--previous")
    ] = None
    previous_point: Annotated[
        int | None, flag("N", "Which of its points; by default the suggested.", "--previous-point")
    ] = None
    freeze: Annotated[
        str | None, flag("TIME", "Its jobs that start this soon keep their times.", "--freeze")
    ] = None
    column: Annotated[
        list[str] | None,
        flag(
            "FIELD=COLUMN",
            "Where a table has id, processing_time, due_date, earliness_weight, tardiness_weight, "
            "quantity, time_unit, setup_time, release_date, deadline, fixed_start, family or "
            "due_time: a header, number or letter, or 'none'. May be repeated.",
            "--column",
        ),
    ] = None
    where: Annotated[
        list[str] | None,
        flag(
            "COLUMN=VALUE",
            "Read only these rows, as in Status=Open or Line!=L2. May be repeated.",
            "--where",
        ),
    ] = None
    sheet: Annotated[
        str | None, flag("SHEET", "Name or number of the sheet with the jobs.", "--sheet")
    ] = None
    separator: Annotated[
        str | None, flag("SIGN", "Between the cells of a text file: ';', tab, ...", "--separator")
    ] = None
    jobs_in: Annotated[
        str | None, flag("rows|columns", "Whether each job is a row or a column.", "--jobs-in")
    ] = None
    date_order: Annotated[
        str | None, flag("dmy|mdy|ymd", "How to read a date like 03/04/27.", "--date-order")
    ] = None
    decimal_mark: Annotated[
        str | None, flag("point|comma", "How to read a number like 1,250.", "--decimal-mark")
    ] = None
    encoding: Annotated[
        str | None, flag("NAME", "Encoding of a text file, such as cp1250.", "--encoding")
    ] = None

    def __post_init__(self) -> None:
        self.notices: list[str] = []
        self.changes: PlanChanges | None = None

    @cached_property
    def instance(self) -> "Instance":
        from jitpm_milp.files.instances import read_instance
        from jitpm_milp.problem.data.instance_notices import instance_notices

        flags = {field.name: getattr(self, field.name) for field in fields(self)}
        flags |= {"path": result_in(self.path), "column": self._columns()}
        previous, point, freeze = map(flags.pop, ("previous", "previous_point", "freeze"))
        if previous is None and (point, freeze) != (None, None):
            raise InputError(
                "--previous-point and --freeze need a plan, as in --previous plan --freeze 8h"
            )
        instance = read_instance(**flags, notify=self._notify)
        if previous is not None:
            from jitpm_milp.planning.replanning import replan

            instance, self.changes = replan(
                instance, previous, previous_point=point, freeze=freeze or 0, notify=self._notify
            )
        for notice in instance_notices(instance):
            self._notify(notice)
        return instance

    def max_makespan(self, text: str | None) -> "Number | None":
        """What `--max-makespan` says: a number, a length of time with its unit, or a date."""
        if text is None:
            return None
        with suppress(ValueError):
            return float(text)
        from jitpm_milp.files.jobs.settings import latest_end

        return latest_end(text, self.instance.calendar, self.time_unit, self.date_order)

    def _notify(self, text: str) -> None:
        self.notices.append(text)
        notify(text)

    def _columns(self) -> dict[str, str]:
        chosen: dict[str, str] = {}
        for setting in self.column or ():
            field, _, column = setting.partition("=")
            if not column.strip():
                raise InputError(f"--column must be like due_date=Delivery, not {setting!r}")
            if chosen.setdefault(field, column) != column:
                raise InputError(f"--column {field} is given twice")
        return chosen
