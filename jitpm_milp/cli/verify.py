"""`jitpm verify`."""

from pathlib import Path

import typer

import jitpm_milp
from jitpm_milp.cli.flags import JSON, argument, command, flag, switch
from jitpm_milp.cli.statuses import NO_SCHEDULE
from jitpm_milp.cli.terminal import emit, notify, terminal_progress


@command(
    result=argument("RESULT", "A folder that --out wrote, or a result.json."),
    anew=switch("--anew", "Make the certificate even if there is one."),
    time_limit=flag("S", "Seconds for making the certificate.", float),
    as_json=JSON,
)
def verify(result: Path, anew: bool, time_limit: float | None, as_json: bool) -> None:
    """Check all that a result claims against its certificate, and make that if there is none.

    Exits with 1, and names the claim, if one is false or not proven.

    \b
    Example:
      jitpm verify plan
    """
    from jitpm_milp.certificates.checker import VERIFIED
    from jitpm_milp.files.jsontext import json_text

    with terminal_progress() as progress:
        found = jitpm_milp.verify(
            result, anew=anew, time_limit=time_limit, progress=progress, notify=notify
        )
    summary = {"verified": found.verified, "faults": list(found.faults)}
    emit(json_text(summary) if as_json else ("\n".join(found.faults) or VERIFIED) + "\n")
    raise typer.Exit(0 if found.verified else NO_SCHEDULE)
