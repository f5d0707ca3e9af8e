"""`jitpm check`."""

from inspect import Parameter
from pathlib import Path
from typing import Any

import typer

import jitpm_milp
from jitpm_milp.cli.flags import JSON, argument, flag
from jitpm_milp.cli.source import Source, chosen_columns, instance_command, result_in
from jitpm_milp.cli.statuses import INTERRUPTED, NO_SCHEDULE
from jitpm_milp.cli.terminal import emit, notify, terminal_progress


def _table_flags(role: str, whose: str) -> dict[str, Parameter]:
    """The flags that say how to read a table, for the `front` or the `reference`."""
    return {
        f"{role}_column": flag("FIELD=COLUMN", f"As --column, for {whose}.", list[str]),
        f"{role}_sheet": flag("SHEET", f"As --sheet, for {whose}."),
        f"{role}_decimal_mark": flag("MARK", f"As --decimal-mark, for {whose}."),
        f"{role}_encoding": flag("NAME", f"As --encoding, for {whose}."),
    }


def _table_options(role: str, flags: dict[str, Any]) -> dict[str, Any]:
    """The values of the `_table_flags` of `role`, as `check` takes them."""
    own = {name.removeprefix(f"{role}_"): flags[name] for name in flags if name.startswith(role)}
    return own | {"column": chosen_columns(own["column"], f"--{role}-column", "cost=Penalty")}


@instance_command(
    front=argument("FRONT", "A result, a table of points or of schedules, or a solution file."),
    reference=flag("FRONT", "Compare with this, and do not solve for the front.", Path),
    model=flag("FILE", "FRONT is a solver's solution of this exported model.", Path),
    time_limit=flag("SECONDS", "For solving for the reference.", float),
    as_json=JSON,
    **_table_flags("front", "FRONT"),
    **_table_flags("reference", "the reference"),
)
def check(
    source: Source,
    front: Path,
    reference: Path | None,
    model: Path | None,
    time_limit: float | None,
    as_json: bool,
    **table_flags: Any,
) -> None:
    """Say how true and how good a front is. Exits with 1 if a point has a fault.

    \b
    Examples:
      jitpm check instances/example.json my-front.csv
      jitpm check instances/example.json model.sol --model model.lp
    """
    from jitpm_milp.cli.verdict_text import assessment_text
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.verdicts.assessment import assessment_to_dict

    instance = source.instance
    with terminal_progress() as progress:
        found = jitpm_milp.check(
            instance,
            result_in(front),
            reference=reference and result_in(reference),
            model=model,
            time_limit=time_limit,
            front_options=_table_options("front", table_flags),
            reference_options=_table_options("reference", table_flags),
            progress=progress,
            notify=notify,
        )
    notify(*found.notices)
    solved = model is not None
    emit(
        json_text(assessment_to_dict(found, solved)) if as_json else assessment_text(found, solved)
    )
    raise typer.Exit(INTERRUPTED if found.interrupted else 0 if found.valid else NO_SCHEDULE)
