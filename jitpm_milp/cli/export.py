"""`jitpm export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jitpm_milp.cli.common import NO_SCHEDULE, Source, emit, instance_command, notify
from jitpm_milp.cli.flags import MaxMakespanOption, flag
from jitpm_milp.cli.source import result_in
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.model_files.writing import Export

_VERIFICATIONS = {
    "agreed": "verified: both solvers give the same optimum",
    "infeasible": "verified: both solvers find that no schedule is possible",
    "disagreed": "NOT verified: the solvers do not give the same optimum",
    "unfinished": "not verified: the time limit came first",
    "unavailable": "not verified: CBC cannot run on this machine; put a cbc that can on the path",
}


@instance_command
def export(
    source: Source,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A file name in .lp or .mps.")],
    formulation: Annotated[
        str, flag("position|pattern", "The paper's (default), or sets of jobs.")
    ] = "position",
    objective: Annotated[
        str, flag("cost|makespan", "What to minimise; by default the cost.")
    ] = "cost",
    max_makespan: MaxMakespanOption = None,
    horizon: Annotated[str, flag("full|paper", "The paper's can cut off the optimum.")] = "full",
    verify: Annotated[
        bool, typer.Option("--verify", help="Solve the file with HiGHS and CBC, and compare.")
    ] = False,
    time_limit: Annotated[float | None, flag("SECONDS", "For --verify.")] = None,
) -> None:
    """Write the model as an LP or MPS file for any solver.

    \b
    Example:
      jitpm export instances/example.json model.lp --verify
    """
    from jitpm_milp.files.atomic import ensure_replaceable
    from jitpm_milp.model_files import writing
    from jitpm_milp.runtime.stopping import checked_time_limit

    instance, limit = source.instance, checked_time_limit(time_limit)
    if limit is not None and not verify:
        raise InputError("--time-limit is for --verify; writing the file takes no solving")
    ensure_replaceable(out, [result_in(source.path)])
    written = writing.export(
        instance,
        out,
        formulation=formulation,
        objective=objective,
        max_makespan=source.max_makespan(max_makespan),
        horizon=horizon,
    )
    for notice in written.notices:
        notify(notice)
    emit(_summary(written, has_steps=formulation == "position" and bool(instance.wait_step)))
    if verify:
        written = writing.verified(written, instance, limit)
        emit(_opinions(written))
        alone = written.verification == "unavailable" and written.opinions[0].status == "infeasible"
        failed = alone or written.verification in ("disagreed", "infeasible")
        raise typer.Exit(NO_SCHEDULE if failed else 0)


def _summary(written: "Export", has_steps: bool) -> str:
    from jitpm_milp.report.wording import counted, printable

    return (
        f"{printable(str(written.path))}: {written.formulation} model of the least "
        f"{written.objective}, {counted(written.periods, 'period')}, "
        f"{counted(written.variables, 'variable')} "
        f"({written.integers:,} {'integer' if has_steps else 'binary'}), "
        f"{counted(written.constraints, 'constraint')}\n"
    )


def _opinions(written: "Export") -> str:
    from jitpm_milp.problem.numbers import show
    from jitpm_milp.report.wording import printable

    lines = []
    for opinion in written.opinions:
        value = None if opinion.value is None else f"{written.objective} {show(opinion.value)}"
        said = ", ".join(filter(None, [opinion.status, value, opinion.reason]))
        lines.append(f"{opinion.solver}: {printable(said)}")
    return "\n".join([*lines, _VERIFICATIONS[str(written.verification)], ""])
