"""`jitpm search`."""

from inspect import Parameter
from pathlib import Path
from typing import Any

import jitpm_milp
from jitpm_milp.cli.flags import MAX_MAKESPAN, flag
from jitpm_milp.cli.output import RESULT_FLAGS, Output
from jitpm_milp.cli.source import Source, instance_command
from jitpm_milp.cli.terminal import notify, terminal_progress
from jitpm_milp.heuristic.parameters import ALGORITHMS, DECODERS, DEFAULT_ALGORITHM


def _parameter_flags() -> dict[str, Parameter]:
    """A flag for each parameter in the registry of algorithms."""
    flags = {}
    for algorithm in ALGORITHMS.values():
        for name, about in algorithm.parameters.items():
            owners = ", ".join(owner for owner, a in ALGORITHMS.items() if name in a.parameters)
            metavar, kind = ("N", int) if about.whole else ("X", float)
            flags[name] = flag(metavar, f"{owners}: {about.help}.", kind)
    return flags


@instance_command(
    algorithm=flag("|".join(ALGORITHMS), f"By default {DEFAULT_ALGORITHM}, the best."),
    decoder=flag("|".join(DECODERS), "How an order of random keys is cut into periods."),
    seed=flag("N", "The same seed and evaluations give the same front.", int, 1),
    evaluations=flag("N", "Stop after so many evaluations.", int),
    time_limit=flag("S", "Stop after so many seconds.", float),
    max_makespan=MAX_MAKESPAN,
    **RESULT_FLAGS,
    parameters=flag("FILE", "A parameter file, as tune writes it. Flags override it.", Path),
    **_parameter_flags(),
)
def search(
    source: Source, max_makespan: str | None, out: Path | None, as_json: bool, **options: Any
) -> None:
    """Find a good front quickly, without proof.

    \b
    Examples:
      jitpm search jobs.json --time-limit 10 --out plan
      jitpm search jobs.json --algorithm nsga2 --decoder next-fit --population 50
    """
    output = Output(source, out, as_json, options["parameters"])
    with terminal_progress() as progress:
        result = jitpm_milp.search(
            source.instance,
            max_makespan=source.max_makespan(max_makespan),
            progress=progress,
            notify=notify,
            **options,
        )
    output.deliver(result)
