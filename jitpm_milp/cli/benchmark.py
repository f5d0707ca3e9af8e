"""`jitpm benchmark`."""

from pathlib import Path
from typing import Any

import typer

import jitpm_milp
from jitpm_milp.cli.experiments import (
    FIRST_FLAGS,
    LAST_FLAGS,
    items,
    numbers,
    pop_instances,
    pop_table_options,
    table_flags,
)
from jitpm_milp.cli.flags import command, flag, switch
from jitpm_milp.cli.source import result_in
from jitpm_milp.cli.statuses import INTERRUPTED, NO_SCHEDULE
from jitpm_milp.cli.terminal import emit, notify, terminal_progress
from jitpm_milp.heuristic.parameters import ALGORITHMS


@command(
    **FIRST_FLAGS,
    quick=switch("--quick", "Eight small instances, 3 seeds and small budgets."),
    algorithm=flag(
        "NAME", f"{', '.join(ALGORITHMS)} or file.py:function. May be repeated.", list[str]
    ),
    include=flag("file.py:function", "Your algorithm, beside the others.", list[str]),
    fronts=flag(
        "FILE", "Stored runs, by algorithm, instance and seed. May be repeated.", list[Path]
    ),
    decoder=flag("split|next-fit", "By default both.", list[str]),
    seeds=flag("N", "Runs on each instance; by default 10.", int),
    evaluations=flag("N", "Compare at so many evaluations a run.", int),
    time_limit=flag("S", "Compare at so many seconds a run.", float),
    parameters=flag("FILE", "A parameter file, as tune writes it.", Path),
    weights=flag("W,W,W,W,W,W", "For TOPSIS: MID, spread, SNS, NPS, RAS, spacing."),
    reference_time_limit=flag(
        "S", "To solve an instance that has no reference; by default 60.", float
    ),
    **table_flags("front", "the stored runs"),
    **LAST_FLAGS,
)
def benchmark(
    algorithm: list[str] | None,
    decoder: list[str] | None,
    weights: str | None,
    fronts: list[Path] | None,
    **options: Any,
) -> None:
    """Compare algorithms, and measure them against true fronts.

    By default it repeats the paper's study on 20 instances, once at 20,000 evaluations and once at
    0.25 seconds a run. Given only one of the two budgets, it makes only that comparison.

    \b
    Examples:
      jitpm benchmark --quick --out study
      jitpm benchmark jobs/ --include mine.py:tabu --time-limit 5 --out study
      jitpm benchmark jobs/ --fronts runs.csv --figures pdf --out study
    """
    from jitpm_milp.study.pages.findings import study_text
    from jitpm_milp.study.runs.runner import RESUME_HINT

    instances = pop_instances(options, fronts or ())
    front_options = pop_table_options("front", options)
    with terminal_progress() as progress:
        study = jitpm_milp.benchmark(
            instances,
            algorithms=items(algorithm),
            fronts=[*map(result_in, fronts or ())],
            front_options=front_options,
            decoders=items(decoder),
            weights=None if weights is None else numbers(weights, "--weights"),
            progress=progress,
            notify=notify,
            **options,
        )
    notify(*study.notices)
    notify(f"saved in {study.folder}; open {study.folder / 'report.html'} to see the report")
    emit(study_text(study))
    if study.interrupted:
        notify(RESUME_HINT)
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(0 if len(study.tables["fronts"]) else NO_SCHEDULE)
