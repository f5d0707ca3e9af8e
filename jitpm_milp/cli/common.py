"""What all commands share: faults as exit statuses, and the INSTANCE argument."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import typer

from jitpm_milp.cli import terminal
from jitpm_milp.cli.source import Source
from jitpm_milp.cli.statuses import BAD_INPUT as BAD_INPUT
from jitpm_milp.cli.statuses import INTERRUPTED as INTERRUPTED
from jitpm_milp.cli.statuses import NO_SCHEDULE as NO_SCHEDULE
from jitpm_milp.cli.terminal import complain, emit, notify, terminal_progress
from jitpm_milp.problem.errors import InputError

__all__ = ["Source", "command", "emit", "instance_command", "notify", "terminal_progress"]

Command = Callable[..., None]


def command(function: Command) -> Command:
    """Make bad input exit with status 2 and Ctrl-C with 130, without a traceback."""

    @functools.wraps(function)
    def run(*args: Any, **kwargs: Any) -> None:
        terminal.said.clear()
        try:
            function(*args, **kwargs)
        except InputError as error:
            complain(str(error))
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            complain("there is not enough memory for this input")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            complain("interrupted", label="note")
            raise typer.Exit(INTERRUPTED) from None

    return run


def instance_command(function: Command) -> Command:
    """Like `command`; the first parameter gets a `Source`, made from INSTANCE and its flags."""
    path, *flags = inspect.signature(Source).parameters.values()
    own = list(inspect.signature(function, eval_str=True).parameters.values())[1:]
    # Renamed, so that a command's own parameters can never clash with them.
    names = {f"source_{parameter.name}": parameter for parameter in (path, *flags)}
    first, *rest = (parameter.replace(name=name) for name, parameter in names.items())
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (first, *own, *rest)]

    @functools.wraps(function)
    def run(**kwargs: Any) -> None:
        source = Source(*(kwargs.pop(name) for name in names))
        function(source, **kwargs)

    run.__dict__["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command(run)
