"""Declaring a command's options briefly."""

from typing import Annotated, Any

import typer


def flag(metavar: str, text: str, *names: str) -> Any:
    """An option whose help says what it defaults to, if that matters."""
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


MaxMakespanOption = Annotated[
    str | None, flag("TIME", "Only schedules that end by then: 900, 80h or a date.")
]
