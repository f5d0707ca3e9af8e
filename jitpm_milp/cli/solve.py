"""`jitpm solve`."""

from typing import Annotated

from jitpm_milp.cli.common import Source, instance_command, notify, terminal_progress
from jitpm_milp.cli.flags import MaxMakespanOption, SchedulerOption, SuggestOption, flag
from jitpm_milp.cli.output import JsonOption, OutOption, Output


@instance_command
def solve(
    source: Source,
    formulation: Annotated[
        str | None, flag("pattern|position", "By default pattern; position is the paper's model.")
    ] = None,
    horizon: Annotated[
        str, flag("full|paper", "The paper's number of periods can cut points off the front.")
    ] = "full",
    max_makespan: MaxMakespanOption = None,
    points: Annotated[
        int | None, flag("N", "At most N points, with both ends; 1 for the least cost.")
    ] = None,
    time_limit: Annotated[
        float | None, flag("S", "Stop after S seconds, with bounds on what is unproven.")
    ] = None,
    workers: Annotated[int | None, flag("N", "Threads; by default one a core, up to 8.")] = None,
    scheduler: SchedulerOption = None,
    solver: Annotated[
        str | None, flag("NAME", "Another MILP solver, such as cbc; implies position.")
    ] = None,
    resolution: Annotated[
        float | None, flag("X", "Round times to multiples of X, and prove that instance.")
    ] = None,
    suggest: SuggestOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the front of cost against makespan, and prove it.

    Ctrl-C gives what was found. With --out a long run saves as it goes, and the same command
    goes on from there.

    \b
    Examples:
      jitpm solve jobs.json
      jitpm solve jobs.xlsx --period-length 480 --maintenance-duration 30 --out plan
      jitpm solve large.json --time-limit 60 --points 10
    """
    output = Output(source, out, as_json)

    from jitpm_milp.exact import solve as solver_module

    with terminal_progress() as progress:
        result = solver_module.solve(
            source.instance,
            formulation=formulation,
            horizon=horizon,
            max_makespan=source.max_makespan(max_makespan),
            points=points,
            time_limit=time_limit,
            workers=workers,
            solver=solver,
            resolution=resolution,
            scheduler=scheduler,
            checkpoint=out,
            suggest=suggest,
            progress=progress,
            notify=notify,
        )
    output.deliver(result)
