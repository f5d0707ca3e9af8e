"""`jitpm export`."""

from pathlib import Path
from typing import Any

import typer

from jitpm_milp.cli.flags import MAX_MAKESPAN, argument, flag, switch
from jitpm_milp.cli.source import Source, instance_command, result_in
from jitpm_milp.cli.statuses import NO_SCHEDULE
from jitpm_milp.cli.terminal import emit, notify
from jitpm_milp.problem.errors import InputError

_VERIFICATIONS = {
    "agreed": "verified: both solvers give the same optimum",
    "infeasible": "verified: both solvers find that no schedule is possible",
    "disagreed": "NOT verified: the solvers do not give the same optimum",
    "unfinished": "not verified: the time limit came first",
    "unavailable": "not verified: CBC cannot run on this machine; put a cbc that can on the path",
}
"""The last line of `--verify`, for each outcome."""


@instance_command(
    out=argument("OUT", "A file name in .lp or .mps."),
    formulation=flag(
        "position|pattern", "The paper's (default), or sets of jobs.", default="position"
    ),
    objective=flag("cost|makespan", "What to minimise; by default the cost.", default="cost"),
    max_makespan=MAX_MAKESPAN,
    horizon=flag("full|paper", "The paper's can cut off the optimum.", default="full"),
    verify=switch("--verify", "Solve the file with HiGHS and CBC, and compare."),
    time_limit=flag("SECONDS", "For --verify.", float),
)
def export(
    source: Source,
    out: Path,
    max_makespan: str | None,
    verify: bool,
    time_limit: float | None,
    **options: Any,
) -> None:
    """Write the model as an LP or MPS file for any solver.

    \b
    Example:
      jitpm export instances/example.json model.lp --verify
    """
    from jitpm_milp.files.atomic import ensure_replaceable
    from jitpm_milp.model_files import writing
    from jitpm_milp.problem.numbers import show
    from jitpm_milp.report.wording import counted, printable
    from jitpm_milp.runtime.stopping import checked_time_limit

    instance = source.instance
    limit = checked_time_limit(time_limit)
    if limit is not None and not verify:
        raise InputError("--time-limit is for --verify; writing the file takes no solving")
    ensure_replaceable(out, [result_in(source.path)])
    written = writing.export(
        instance, out, max_makespan=source.max_makespan(max_makespan), **options
    )
    notify(*written.notices)
    has_steps = written.formulation == "position" and any(
        own.wait_step for own in instance.by_machine
    )
    emit(
        f"{printable(str(written.path))}: {written.formulation} model of the least "
        f"{written.objective}, {counted(written.periods, 'period')}, "
        f"{counted(written.variables, 'variable')} "
        f"({written.integers:,} {'integer' if has_steps else 'binary'}), "
        f"{counted(written.constraints, 'constraint')}\n"
    )
    if not verify:
        return
    written = writing.verified(written, instance, limit)
    for opinion in written.opinions:
        value = None if opinion.value is None else f"{written.objective} {show(opinion.value)}"
        said = ", ".join(filter(None, [opinion.status, value, opinion.reason]))
        emit(f"{opinion.solver}: {printable(said)}\n")
    emit(f"{_VERIFICATIONS[str(written.verification)]}\n")
    alone = written.verification == "unavailable" and written.opinions[0].status == "infeasible"
    if alone or written.verification in ("disagreed", "infeasible"):
        raise typer.Exit(NO_SCHEDULE)
