"""`jitpm search`."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from jitpm_milp.cli.common import Source, instance_command, notify, terminal_progress
from jitpm_milp.cli.flags import MaxMakespanOption, SuggestOption, flag
from jitpm_milp.cli.output import JsonOption, OutOption, Output
from jitpm_milp.heuristic.parameters import ALGORITHMS, DECODERS, DEFAULT_ALGORITHM


def _with_parameter_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Replace the `**overrides` of a command by a flag for each parameter in the registry."""
    *own, rest = inspect.signature(function).parameters.values()
    for name, about in {n: p for a in ALGORITHMS.values() for n, p in a.parameters.items()}.items():
        owners = ", ".join(owner for owner, a in ALGORITHMS.items() if name in a.parameters)
        kind, metavar = (int, "N") if about.whole else (float, "X")
        option = flag(metavar, f"{owners}: {about.help}.", f"--{name.replace('_', '-')}")
        hint: Any = Annotated[kind | None, option]
        own.append(inspect.Parameter(name, rest.KEYWORD_ONLY, default=None, annotation=hint))
    function.__dict__["__signature__"] = inspect.Signature(own)
    return function


@instance_command
@_with_parameter_flags
def search(
    source: Source,
    algorithm: Annotated[
        str | None, flag("|".join(ALGORITHMS), f"By default {DEFAULT_ALGORITHM}, the best.")
    ] = None,
    decoder: Annotated[
        str | None, flag("|".join(DECODERS), "How an order of random keys is cut into periods.")
    ] = None,
    seed: Annotated[int, flag("N", "The same seed and evaluations give the same front.")] = 1,
    evaluations: Annotated[int | None, flag("N", "Stop after so many evaluations.")] = None,
    time_limit: Annotated[float | None, flag("S", "Stop after so many seconds.")] = None,
    max_makespan: MaxMakespanOption = None,
    suggest: SuggestOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    parameters: Annotated[
        Path | None, flag("FILE", "A parameter file, as tune writes it. Flags override it.")
    ] = None,
    **overrides: float | None,
) -> None:
    """Find a good front quickly, without proof.

    \b
    Examples:
      jitpm search jobs.json --time-limit 10 --out plan
      jitpm search jobs.json --algorithm nsga2 --decoder next-fit --population 50
    """
    output = Output(source, out, as_json, parameters)

    from jitpm_milp.heuristic import run

    with terminal_progress() as progress:
        result = run.search(
            source.instance,
            algorithm=algorithm,
            decoder=decoder,
            seed=seed,
            evaluations=evaluations,
            time_limit=time_limit,
            max_makespan=source.max_makespan(max_makespan),
            parameters=parameters,
            suggest=suggest,
            progress=progress,
            notify=notify,
            **overrides,
        )
    output.deliver(result)
