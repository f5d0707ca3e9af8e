"""What `tune`, `benchmark` and `check` share: many instances, stored fronts, lists in a flag."""

from collections.abc import Iterable
from inspect import Parameter
from pathlib import Path
from typing import Any

from jitpm_milp.cli.flags import REQUIRED, SCHEDULER, argument, flag, switch
from jitpm_milp.cli.source import READING_FLAGS, Source, chosen_columns
from jitpm_milp.problem.errors import InputError

FIRST_FLAGS = {
    "paths": argument(
        "[INSTANCE]...",
        "Instances, job tables, results, or folders of them. By default our own.",
        list[Path],
        None,
    ),
    "out": flag("DIR", "For runs, tables and report.html. Repeat to go on.", Path, REQUIRED),
}
"""What both commands list before their own flags."""

FIGURES = flag("pdf|svg|png", "Also write each picture of the report as a file.")
"""Of each command that writes a study's report."""

LAST_FLAGS = {
    "cutoff": flag("S", "End a run of your algorithm that takes longer than this.", float),
    "figures": FIGURES,
    "workers": flag("N", "Local processes; by default one a core.", int),
    "scheduler": SCHEDULER,
    "retry_failed": switch("--retry-failed", "Do failed runs again."),
    **READING_FLAGS,
}
"""What both commands list after their own flags."""


def table_flags(role: str, whose: str) -> dict[str, Parameter]:
    """The flags that say how to read a table, for the `front` or the `reference`."""
    return {
        f"{role}_column": flag("FIELD=COLUMN", f"As --column, for {whose}.", list[str]),
        f"{role}_sheet": flag("SHEET", f"As --sheet, for {whose}."),
        f"{role}_decimal_mark": flag("MARK", f"As --decimal-mark, for {whose}."),
        f"{role}_encoding": flag("NAME", f"As --encoding, for {whose}."),
    }


def pop_table_options(role: str, options: dict[str, Any]) -> dict[str, Any]:
    """Take the `table_flags` of `role` out of `options`, in the form that the library takes."""
    own = {name.removeprefix(f"{role}_"): options.pop(name) for name in table_flags(role, "")}
    return own | {"column": chosen_columns(own["column"], f"--{role}-column", "cost=Penalty")}


def pop_instances(options: dict[str, Any], apart_from: Iterable[Path] = ()) -> list[Any] | None:
    """Take the paths and their flags out of `options`, and read the files; None for no path.

    In a folder, the files in `apart_from` are no instances.
    """
    from jitpm_milp.study.problems import instance_files, read_problem

    flags = {name: options.pop(name) for name in READING_FLAGS}
    if paths := options.pop("paths"):
        files = (file for path in paths for file in instance_files(path, apart_from))
        return [read_problem(file, Source(file, **flags).instance) for file in files]
    if any(flags.values()):
        raise InputError("flags that say how to read an instance need an INSTANCE")
    return None


def items(given: list[str] | None) -> list[str] | None:
    """The values of a flag that may be repeated, or hold a list with commas."""
    return given and [item.strip() for text in given for item in text.split(",")]


def numbers(text: str, name: str) -> list[float]:
    """The numbers in the value of the flag called `name`."""
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(f"{name} must be numbers with commas between, not {text!r}") from None
