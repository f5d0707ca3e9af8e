"""What `tune` and `benchmark` share: many instances, workers, and lists in one flag."""

import inspect
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from jitpm_milp.cli.common import Command, Source, instance_command
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.problem.answers.result import Result
    from jitpm_milp.problem.data.instance import Instance


_Paths = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[INSTANCE]...",
        help="Instances, job tables, results, or folders of them. By default our own.",
        show_default=False,
    ),
]


def instances_command(function: Command) -> Command:
    """Like `instance_command`, for any number of INSTANCE arguments: see `instances_of`."""
    run = instance_command(function)
    first, *rest = inspect.signature(run).parameters.values()
    paths = first.replace(annotation=_Paths, default=None)
    run.__dict__["__signature__"] = inspect.Signature([paths, *rest])
    run.__annotations__[first.name] = _Paths
    return run


def instances_of(source: Source) -> "list[Instance | Result] | None":
    """Each file read with the flags of `source`, whose `path` is a list; None if that is empty."""
    from jitpm_milp.study.problems import instance_files, read_problem

    paths: Any = source.path
    if not paths:
        if any(value for name, value in vars(source).items() if name != "path"):
            raise InputError("flags that say how to read an instance need an INSTANCE")
        return None
    files = instance_files(paths)
    return [read_problem(file, lambda path: replace(source, path=path).instance) for file in files]


def items(given: Iterable[str] | None) -> list[str] | None:
    """The values of a flag that may be repeated, or hold a list with commas."""
    return [item.strip() for text in given for item in text.split(",")] if given else None


def numbers(text: str, name: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(f"{name} must be numbers with commas between, not {text!r}") from None
