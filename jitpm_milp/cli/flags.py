"""How a command declares its arguments and flags, and the flags that several commands share.

Flags mirror the keyword arguments of the library. So a command declares each flag once, names as
parameters only those that it handles itself, and passes the others on as `**options`.
"""

import functools
from collections.abc import Callable
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

import typer

from jitpm_milp.cli import terminal
from jitpm_milp.cli.statuses import BAD_INPUT, INTERRUPTED
from jitpm_milp.problem.errors import InputError

Command = Callable[..., None]

REQUIRED = Parameter.empty
"""In place of a default."""


def flag(
    metavar: str,
    text: str,
    kind: Any = str,
    default: Any = None,
    name: str | None = None,
    show_default: bool = False,
) -> Parameter:
    """An option with a value of type `kind`. Its help says what it defaults to, if that matters.

    It is called after its keyword in `command`. Give a `name` where the keyword equals the
    `metavar`, since Typer would then spell the option in capitals.
    """
    names = [name] if name else []
    option = typer.Option(*names, metavar=metavar, help=text, show_default=show_default)
    return _parameter(Annotated[kind, option], default)


def switch(name: str, text: str, default: bool | None = False) -> Parameter:
    """An option without a value."""
    return flag("", text, bool, default, name)


def argument(
    metavar: str, text: str, kind: Any = Path, default: Any = REQUIRED, shown: str | bool = False
) -> Parameter:
    """A positional argument. `shown` is its default as the help gives it."""
    about = typer.Argument(metavar=metavar, help=text, show_default=shown)
    return _parameter(Annotated[kind, about], default)


def _parameter(annotation: Any, default: Any) -> Parameter:
    return Parameter("unnamed", Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def command(**flags: Parameter) -> Callable[[Command], Command]:
    """Make a function a command with these flags, which it gets as keyword arguments.

    Bad input exits with status 2 and Ctrl-C with 130, without a traceback.
    """

    def decorate(function: Command) -> Command:
        @functools.wraps(function, assigned=("__name__", "__doc__"))
        def run(**given: Any) -> None:
            terminal.said.clear()
            try:
                function(**given)
            except InputError as error:
                terminal.complain(str(error))
                raise typer.Exit(BAD_INPUT) from None
            except MemoryError:
                terminal.complain("there is not enough memory for this input")
                raise typer.Exit(BAD_INPUT) from None
            except KeyboardInterrupt:
                terminal.complain("interrupted", label="note")
                raise typer.Exit(INTERRUPTED) from None

        vars(run)["__signature__"] = Signature([flags[name].replace(name=name) for name in flags])
        return run

    return decorate


JSON = switch("--json", "Print one JSON object, not a table.")
"""Of `solve`, `search` and `check`."""

SCHEDULER = flag("ADDRESS", "Run on the Dask cluster at this address.")
"""Of `solve`, `benchmark` and `tune`."""

MAX_MAKESPAN = flag("TIME", "Only schedules that end by then: 900, 80h or a date.")
"""Of `solve`, `search` and `export`. `Source.max_makespan` reads its text."""
