"""`jitpm generate`."""

from pathlib import Path
from typing import Any

import jitpm_milp
from jitpm_milp.cli.flags import command, flag
from jitpm_milp.cli.output import emit_instance


@command(
    jobs=flag("N", "How many jobs.", int, 10, show_default=True),
    shape=flag(
        "tight|loose|long|tool",
        "Early due dates, late ones, many jobs a period, or a job limit that binds.",
        default="loose",
        show_default=True,
    ),
    seed=flag("N", "The same seed gives the same jobs.", int, 1, show_default=True),
    rules=flag(
        "KIND",
        "A shop in quarter hours: week, windows, setups, pause, wait, all or carry. One with "
        "several machines: twins, periodic, mixed or plant. Or a dated order book in minutes: "
        "line, line-wait, press, endless, shifts or presses.",
    ),
    machines=flag("N", "How many machines. By default the kind's: one, two or three.", int),
    tardiness_factor=flag("T", "From 0 to 1: the higher, the earlier the due dates.", float),
    due_date_range=flag("R", "From 0 to 2: how widely they spread. By default the shape's.", float),
    out=flag("FILE", "Write here, not to standard output.", Path),
)
def generate(out: Path | None, **options: Any) -> None:
    """Make a random instance, as JSON.

    \b
    Example:
      jitpm generate --jobs 20 --shape tight --seed 3 --out tight.json
      jitpm generate --jobs 20 --tardiness-factor 0.4 --due-date-range 0.6
      jitpm generate --jobs 15 --rules setups --out setups.json
      jitpm generate --jobs 100 --rules press --out press.json
      jitpm generate --jobs 1000 --rules plant --machines 20 --out plant.json
    """
    instance = jitpm_milp.generate(**options)
    if out is None:
        emit_instance(instance)
    else:
        jitpm_milp.write_instance(instance, out)
