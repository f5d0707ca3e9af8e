"""The INSTANCE argument, and the flags that say how to read it."""

import functools
import os
from collections.abc import Callable
from contextlib import suppress
from inspect import Parameter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jitpm_milp
from jitpm_milp.cli.flags import Command, argument, command, flag, switch
from jitpm_milp.cli.terminal import notify
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.problem.answers.changes import PlanChanges
    from jitpm_milp.problem.numbers import Number

_INSTANCE = argument("INSTANCE", "A JSON instance, or a table (CSV, TSV, xlsx, xlsb, xls, ods).")
"""The first argument of each command that reads one instance."""

READING_FLAGS = {
    "period_length": flag("TIME", "Working time between two maintenances."),
    "maintenance_duration": flag("TIME", "Time that one maintenance takes."),
    "max_jobs_per_period": flag("N", "Most jobs in a period, or 'none'."),
    "earliness_weight": flag("X", "Cost of a unit of time early, for all jobs."),
    "tardiness_weight": flag("X", "Cost of a unit of time late, for all jobs."),
    "start": flag("DATE", "When the plan starts, as in '2027-03-12 22:00'."),
    "time_unit": flag("UNIT", "Unit of the times: minutes, hours, days, ..."),
    "shifts": flag(
        "WHEN", "Working time, as in 'Mon-Thu 06:00-22:00, Fri 06:00-14:00'.", list[str]
    ),
    "closed": flag(
        "WHEN",
        "Days and times off, as in 2027-04-01..2027-04-02; for one machine, P2=Sat.",
        list[str],
    ),
    "maintenance": flag(
        "WHEN", "Stops that no job may straddle, as in 'Wed 12:00-14:00'.", list[str]
    ),
    "holidays": flag(
        "REGION", "Close on its public holidays, as in DE-BY. May be repeated.", list[str]
    ),
    "jobs_may_pause": switch(
        "--jobs-may-pause/--no-jobs-may-pause", "Let a job go on after a break.", None
    ),
    "wait_step": flag("TIME", "Let jobs wait, in steps such as 1h."),
    "setup_times": flag("FILE", "Changeovers between families: a matrix, or from, to, time."),
    "setups_carry_over": flag(
        "never|breaks|always", "Whether a set-up outlasts time off, or maintenance too."
    ),
    "initial_family": flag(
        "FAMILY",
        "What the machine is set up for at the start; for one of several, P2=red.",
        list[str],
    ),
    "due_time": flag("HH:MM", "Time of day for due dates that have none."),
    "machine_rate": flag("COST", "Of working time, as in 60/h; it decides the suggestion."),
    "machines": flag("N|NAMES|FILE", "Several machines: as in 3 or P1,P2,P3, or a table of them."),
    "machine_times": flag("FILE", "The time or rate of each product on each machine."),
    "previous": flag("DIR", "Plan again: this plan was followed up to --start.", Path),
    "previous_point": flag("N", "Which of its points; by default the suggested.", int),
    "freeze": flag("TIME", "Its jobs that start this soon keep their times."),
    "current_family": flag(
        "FAMILY", "What the machine is set up for now, whatever it says; or P2=red.", list[str]
    ),
    "column": flag(
        "FIELD=COLUMN",
        "Where a table has id, processing_time, due_date, earliness_weight, tardiness_weight, "
        "quantity, time_unit, setup_time, release_date, deadline, fixed_start, family, due_time, "
        "status, actual_start, actual_end, remaining_time, completed_quantity, remaining_quantity, "
        "machine or product: a header, number or letter, or 'none'. May be repeated.",
        list[str],
    ),
    "where": flag(
        "COLUMN=VALUE",
        "Read only these rows, as in Status=Open or Line!=L2. May be repeated.",
        list[str],
    ),
    "sheet": flag("SHEET", "Name or number of the sheet with the jobs.", name="--sheet"),
    "separator": flag("SIGN", "Between the cells of a text file: ';', tab, ..."),
    "jobs_in": flag("rows|columns", "Whether each job is a row or a column."),
    "date_order": flag("dmy|mdy|ymd", "How to read a date like 03/04/27."),
    "decimal_mark": flag("point|comma", "How to read a number like 1,250."),
    "encoding": flag("NAME", "Encoding of a text file, such as cp1250."),
}
"""The keyword arguments of `read_instance`, and those of `replan`."""


def instance_command(**own: Parameter) -> Callable[[Command], Command]:
    """Like `command`; the function first gets a `Source`, made from INSTANCE and its flags."""

    def decorate(function: Command) -> Command:
        @command(path=_INSTANCE, **own, **READING_FLAGS)
        @functools.wraps(function)
        def run(path: Path, **given: Any) -> None:
            source = Source(path, **{name: given.pop(name) for name in READING_FLAGS})
            function(source, **given)

        return run

    return decorate


def result_in(path: Path) -> Path:
    """A folder that `--out` wrote stands for its result."""
    return path / "result.json" if os.path.isfile(path / "result.json") else path


def chosen_columns(settings: list[str] | None, name: str, example: str) -> dict[str, str]:
    """The column of each field, from the FIELD=COLUMN values of the flag called `name`."""
    chosen: dict[str, str] = {}
    for setting in settings or ():
        field, _, column = setting.partition("=")
        if not column.strip():
            raise InputError(f"{name} must be like {example}, not {setting!r}")
        if chosen.setdefault(field, column) != column:
            raise InputError(f"{name} {field} is given twice")
    return chosen


def _texts(given: str | list[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else given or []


def _current_families(texts: list[str], instance: "jitpm_milp.Instance") -> Any:
    """What `--current-family` says of some machines or the only one, as `instance` spells it."""
    if not texts or not instance.machines:
        return instance.initial_family if texts else None
    from jitpm_milp.files.plant.names import MachineNames

    names = MachineNames([machine.id for machine in instance.machines])
    named = {machine for text in texts for machine in names.named_in(text.rpartition("=")[0])}
    return {m.machine_id: m.initial_family for m in instance.by_machine if m.machine_id in named}


class Source:
    """An instance file as the command line names it. `instance` reads it on first use.

    Reading gathers its `notices`, and with `--previous` the `changes` against that plan.
    """

    def __init__(self, path: Path, **flags: Any) -> None:
        self.path = path
        self.flags = dict.fromkeys(READING_FLAGS) | flags
        self.notices: list[str] = []
        self.changes: PlanChanges | None = None

    @functools.cached_property
    def instance(self) -> "jitpm_milp.Instance":
        from jitpm_milp.problem.data.instance_notices import instance_notices

        columns = chosen_columns(self.flags["column"], "--column", "due_date=Delivery")
        flags: dict[str, Any] = self.flags | {"column": columns}
        previous, point, freeze = map(flags.pop, ("previous", "previous_point", "freeze"))
        if previous is None and (point, freeze) != (None, None):
            raise InputError(
                "--previous-point and --freeze need a plan, as in --previous plan --freeze 8h"
            )
        current = _texts(flags.pop("current_family"))
        families = (*_texts(flags["initial_family"]), *current)  # the last for a machine counts
        flags["initial_family"] = [*{text.rpartition("=")[0]: text for text in families}.values()]
        instance = jitpm_milp.read_instance(result_in(self.path), **flags, notify=self._notify)
        if previous is not None:
            instance, self.changes = jitpm_milp.replan(
                instance,
                previous,
                previous_point=point,
                freeze=freeze or 0,
                initial_family=_current_families(current, instance),
                notify=self._notify,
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

        calendar = self.instance.calendar
        return latest_end(text, calendar, self.flags["time_unit"], self.flags["date_order"])

    def _notify(self, text: str) -> None:
        self.notices.append(text)
        notify(text)
