"""The INSTANCE argument, and the flags that say how to read it."""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from jitpm_milp.cli.terminal import notify
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.problem.instance import Instance


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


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
        str | None, _flag("--period-length", "TIME", "Working time between two maintenances.")
    ] = None
    maintenance_duration: Annotated[
        str | None, _flag("--maintenance-duration", "TIME", "Time that one maintenance takes.")
    ] = None
    max_jobs_per_period: Annotated[
        str | None, _flag("--max-jobs-per-period", "N", "Most jobs in a period, or 'none'.")
    ] = None
    earliness_weight: Annotated[
        str | None, _flag("--earliness-weight", "X", "Cost of a unit of time early, for all jobs.")
    ] = None
    tardiness_weight: Annotated[
        str | None, _flag("--tardiness-weight", "X", "Cost of a unit of time late, for all jobs.")
    ] = None
    start: Annotated[
        str | None, _flag("--start", "DATE", "When period 1 starts, as in '2027-03-12 22:00'.")
    ] = None
    time_unit: Annotated[
        str | None, _flag("--time-unit", "UNIT", "Unit of the times: minutes, hours, days, ...")
    ] = None
    column: Annotated[
        list[str] | None,
        _flag(
            "--column",
            "FIELD=COLUMN",
            "Where a table has id, processing_time, due_date, earliness_weight or "
            "tardiness_weight: a header, number or letter, or 'none'. May be repeated.",
        ),
    ] = None
    sheet: Annotated[
        str | None, _flag("--sheet", "SHEET", "Name or number of the sheet with the jobs.")
    ] = None
    date_order: Annotated[
        str | None, _flag("--date-order", "dmy|mdy|ymd", "How to read a date like 03/04/27.")
    ] = None
    decimal_mark: Annotated[
        str | None, _flag("--decimal-mark", "point|comma", "How to read a number like 1,250.")
    ] = None
    encoding: Annotated[
        str | None, _flag("--encoding", "NAME", "Encoding of a text file, such as cp1250.")
    ] = None

    def __post_init__(self) -> None:
        self.notices: list[str] = []

    @cached_property
    def instance(self) -> "Instance":
        from jitpm_milp.files.instances import read_instance

        flags = {field.name: getattr(self, field.name) for field in fields(self)}
        flags["column"] = self._columns()
        return read_instance(**flags, notify=self._notify)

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
