"""`jitpm quote`."""

from pathlib import Path
from typing import Any

from jitpm_milp.cli.flags import JSON, REQUIRED, argument, command, flag
from jitpm_milp.cli.terminal import emit, ensure_output_is_open, notify


@command(
    plan=argument("PLAN", "A folder that --out wrote, or its result.json."),
    duration=flag("TIME", "The new order's processing time, as in 5h.", default=REQUIRED),
    family=flag("NAME", "Its family, for the set-ups."),
    machine=flag(
        "NAME[=TIME]", "A machine that it can use, and its time there. May be repeated.", list[str]
    ),
    point=flag("N", "The point that is followed; by default the suggested.", int),
    start=flag("DATE", "The present time; by default the plan's start."),
    freeze=flag("TIME", "Jobs that start this soon keep their times.", default="0"),
    release_date=flag("DATE", "The order can start no sooner."),
    due_date=flag("DATE", "When it is wanted; the offers are compared with that."),
    as_json=JSON,
)
def quote(
    plan: Path, duration: str, machine: list[str] | None, as_json: bool, **options: Any
) -> None:
    """Say when a plan can deliver one more order.

    It gives the earliest end that makes no order late or later, and what each sooner end would
    cost and whom it would delay. The plan's jobs keep their order.

    \b
    Examples:
      jitpm quote plan --duration 5h --family red
      jitpm quote plan --duration 5h --start "2027-03-23 10:00" --due-date "2027-03-24 12:00"
    """
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.planning import quoting
    from jitpm_milp.planning.quote_text import quote_text, quote_to_dict

    ensure_output_is_open()
    pairs = (each.rpartition("=") for each in machine or ())
    machines = {(name or time).strip(): time if name else None for name, _, time in pairs}
    found = quoting.quote(plan, duration, machines=machines, notify=notify, **options)
    emit(json_text(quote_to_dict(found)) if as_json else quote_text(found))
