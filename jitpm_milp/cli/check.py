"""`jitpm check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jitpm_milp.cli.common import (
    INTERRUPTED,
    NO_SCHEDULE,
    Source,
    emit,
    instance_command,
    notify,
    terminal_progress,
)
from jitpm_milp.cli.flags import flag
from jitpm_milp.cli.output import JsonOption
from jitpm_milp.cli.source import result_in
from jitpm_milp.problem.errors import InputError


def _like(name: str, metavar: str, whose: str) -> Any:
    return flag(metavar, f"As --{name}, for {whose}.")


@instance_command
def check(
    source: Source,
    front: Annotated[
        Path,
        typer.Argument(
            metavar="FRONT", help="A result, a table of points or of schedules, or a solution file."
        ),
    ],
    reference: Annotated[
        Path | None,
        flag("FRONT", "Compare with this, and do not solve for the front."),
    ] = None,
    model: Annotated[
        Path | None,
        flag("FILE", "FRONT is a solver's solution of this exported model."),
    ] = None,
    time_limit: Annotated[float | None, flag("SECONDS", "For solving for the reference.")] = None,
    as_json: JsonOption = False,
    front_column: Annotated[list[str] | None, _like("column", "FIELD=COLUMN", "FRONT")] = None,
    front_sheet: Annotated[str | None, _like("sheet", "SHEET", "FRONT")] = None,
    front_decimal_mark: Annotated[str | None, _like("decimal-mark", "MARK", "FRONT")] = None,
    front_encoding: Annotated[str | None, _like("encoding", "NAME", "FRONT")] = None,
    reference_column: Annotated[
        list[str] | None, _like("column", "FIELD=COLUMN", "the reference")
    ] = None,
    reference_sheet: Annotated[str | None, _like("sheet", "SHEET", "the reference")] = None,
    reference_decimal_mark: Annotated[
        str | None, _like("decimal-mark", "MARK", "the reference")
    ] = None,
    reference_encoding: Annotated[str | None, _like("encoding", "NAME", "the reference")] = None,
) -> None:
    """Say how true and how good a front is. Exits with 1 if a point has a fault.

    \b
    Examples:
      jitpm check instances/example.json my-front.csv
      jitpm check instances/example.json model.sol --model model.lp
    """
    from jitpm_milp.cli.verdict_text import assessment_text
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.verdicts import checking
    from jitpm_milp.verdicts.assessment import assessment_to_dict

    instance, solved = source.instance, model is not None
    with terminal_progress() as progress:
        found = checking.check(
            instance,
            result_in(front),
            reference=reference and result_in(reference),
            model=model,
            time_limit=time_limit,
            front_options=_options(front_column, front_sheet, front_decimal_mark, front_encoding),
            reference_options=_options(
                reference_column, reference_sheet, reference_decimal_mark, reference_encoding
            ),
            progress=progress,
            notify=notify,
        )
    for notice in found.notices:
        notify(notice)
    emit(
        json_text(assessment_to_dict(found, solved)) if as_json else assessment_text(found, solved)
    )
    raise typer.Exit(INTERRUPTED if found.interrupted else 0 if found.valid else NO_SCHEDULE)


def _options(
    columns: list[str] | None, sheet: str | None, decimal_mark: str | None, encoding: str | None
) -> dict[str, Any]:
    column = {field: place for field, _, place in (text.partition("=") for text in columns or ())}
    if len(column) < len(columns or ()) or not all(map(str.strip, column.values())):
        raise InputError(f"columns are given like cost=Penalty, each field once, not as {columns}")
    return {"column": column, "sheet": sheet, "decimal_mark": decimal_mark, "encoding": encoding}
