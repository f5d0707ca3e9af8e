"""What `tune` and `benchmark` share: many instances, workers, and lists in one flag."""

from pathlib import Path
from typing import Any

import jitpm_milp
from jitpm_milp.cli.flags import REQUIRED, SCHEDULER, argument, flag, switch
from jitpm_milp.cli.source import READING_FLAGS, Source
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

LAST_FLAGS = {
    "workers": flag("N", "Local processes; by default one a core.", int),
    "scheduler": SCHEDULER,
    "retry_failed": switch("--retry-failed", "Do failed runs again."),
    **READING_FLAGS,
}
"""What both commands list after their own flags."""


def pop_instances(
    options: dict[str, Any],
) -> "list[jitpm_milp.Instance | jitpm_milp.Result] | None":
    """Take the paths and their flags out of `options`, and read the files; None for no path."""
    from jitpm_milp.study.problems import instance_files, read_problem

    flags = {name: options.pop(name) for name in READING_FLAGS}
    if paths := options.pop("paths"):
        files = (file for path in paths for file in instance_files(path))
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
