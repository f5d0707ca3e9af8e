"""`jitpm benchmark`."""

from pathlib import Path
from typing import Annotated

import typer

from jitpm_milp.cli.common import INTERRUPTED, NO_SCHEDULE, Source, emit, notify, terminal_progress
from jitpm_milp.cli.experiments import instances_command, instances_of, items, numbers
from jitpm_milp.cli.flags import FolderOption, ProcessesOption, RetryOption, SchedulerOption, flag
from jitpm_milp.heuristic.parameters import ALGORITHMS


@instances_command
def benchmark(
    source: Source,
    out: FolderOption,
    quick: Annotated[
        bool, typer.Option("--quick", help="Eight small instances, 3 seeds and small budgets.")
    ] = False,
    algorithm: Annotated[
        list[str] | None,
        flag("NAME", f"{', '.join(ALGORITHMS)} or file.py:function. May be repeated."),
    ] = None,
    include: Annotated[
        list[str] | None, flag("file.py:function", "Your algorithm, beside the others.")
    ] = None,
    decoder: Annotated[list[str] | None, flag("split|next-fit", "By default both.")] = None,
    seeds: Annotated[int | None, flag("N", "Runs on each instance; by default 10.")] = None,
    evaluations: Annotated[int | None, flag("N", "Compare at so many evaluations a run.")] = None,
    time_limit: Annotated[float | None, flag("S", "Compare at so many seconds a run.")] = None,
    parameters: Annotated[Path | None, flag("FILE", "A parameter file, as tune writes it.")] = None,
    weights: Annotated[
        str | None, flag("W,W,W,W,W,W", "For TOPSIS: MID, spread, SNS, NPS, RAS, spacing.")
    ] = None,
    reference_time_limit: Annotated[
        float | None, flag("S", "To solve an instance that has no reference; by default 60.")
    ] = None,
    cutoff: Annotated[
        float | None, flag("S", "End a run of your algorithm that takes longer than this.")
    ] = None,
    workers: ProcessesOption = None,
    scheduler: SchedulerOption = None,
    retry_failed: RetryOption = False,
) -> None:
    """Compare algorithms, and measure them against true fronts.

    By default it repeats the paper's study on 20 instances, once at 20,000 evaluations and once at
    0.25 seconds a run. Given only one of the two budgets, it makes only that comparison.

    \b
    Examples:
      jitpm benchmark --quick --out study
      jitpm benchmark jobs/ --include mine.py:tabu --time-limit 5 --out study
    """
    from jitpm_milp.study import benchmark as run
    from jitpm_milp.study.pages.findings import study_text
    from jitpm_milp.study.runs.runner import RESUME_HINT

    with terminal_progress() as progress:
        study = run.benchmark(
            instances_of(source),
            out=out,
            algorithms=items(algorithm),
            include=include,
            decoders=items(decoder),
            seeds=seeds,
            evaluations=evaluations,
            time_limit=time_limit,
            parameters=parameters,
            weights=None if weights is None else numbers(weights, "--weights"),
            reference_time_limit=reference_time_limit,
            cutoff=cutoff,
            quick=quick,
            workers=workers,
            scheduler=scheduler,
            retry_failed=retry_failed,
            progress=progress,
            notify=notify,
        )
    for notice in study.notices:
        notify(notice)
    notify(f"saved in {out}; open {out / 'report.html'} to see the report")
    emit(study_text(study))
    if study.interrupted:
        notify(RESUME_HINT)
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(0 if len(study.tables["fronts"]) else NO_SCHEDULE)
