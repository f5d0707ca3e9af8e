"""A short way to declare an option, and the options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def flag(metavar: str, text: str, *names: str) -> Any:
    """An option whose help says what it defaults to, if that matters."""
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


FolderOption = Annotated[Path, flag("DIR", "For runs, tables and report.html. Repeat to go on.")]
ProcessesOption = Annotated[int | None, flag("N", "Local processes; by default one a core.")]
SchedulerOption = Annotated[str | None, flag("ADDRESS", "Run on the Dask cluster at this address.")]
RetryOption = Annotated[bool, typer.Option("--retry-failed", help="Do failed runs again.")]
MaxMakespanOption = Annotated[
    str | None, flag("TIME", "Only schedules that end by then: 900, 80h or a date.")
]
SuggestOption = Annotated[
    str | None,
    flag(
        "RULE",
        "How to choose the suggested point: machine-rate, near-cheapest or knee. By default the "
        "first if there is a rate, and else the second if there are dates.",
    ),
]
