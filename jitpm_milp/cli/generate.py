"""`jitpm generate`."""

from pathlib import Path
from typing import Annotated

import typer

from jitpm_milp.cli.common import command, emit


@command
def generate(
    jobs: Annotated[int, typer.Option(metavar="N", help="How many jobs.")] = 10,
    shape: Annotated[
        str,
        typer.Option(
            metavar="tight|loose|long|tool",
            help="Early due dates, late ones, many jobs a period, or a job limit that binds.",
        ),
    ] = "loose",
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same jobs.")] = 1,
    rules: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="A shop in quarter hours: week, windows, setups, pause, wait or all. Or a dated "
            "order book in minutes: line, line-wait, press or endless.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Make a random instance, as JSON.

    \b
    Example:
      jitpm generate --jobs 20 --shape tight --seed 3 --out tight.json
      jitpm generate --jobs 15 --rules setups --out setups.json
      jitpm generate --jobs 100 --rules press --out press.json
    """
    from jitpm_milp.files.instance_json import instance_to_dict
    from jitpm_milp.files.instances import write_instance
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.problem.generators import generator

    instance = generator.generate(jobs, shape, seed, rules=rules)
    if out is None:
        emit(json_text(instance_to_dict(instance)))
    else:
        write_instance(instance, out)
