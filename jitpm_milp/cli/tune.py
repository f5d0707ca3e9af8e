"""`jitpm tune`."""

from typing import Annotated

from jitpm_milp.cli.common import Source, emit, notify, terminal_progress
from jitpm_milp.cli.experiments import instances_command, instances_of, items, numbers
from jitpm_milp.cli.flags import FolderOption, ProcessesOption, RetryOption, SchedulerOption, flag
from jitpm_milp.heuristic.parameters import DEFAULTS
from jitpm_milp.problem.errors import InputError


@instances_command
def tune(
    source: Source,
    out: FolderOption,
    algorithm: Annotated[
        list[str] | None,
        flag(
            "|".join(filter(DEFAULTS.get, DEFAULTS)),
            "By default the paper's three. May be repeated.",
        ),
    ] = None,
    decoder: Annotated[str | None, flag("split|next-fit", "By default split.")] = None,
    levels: Annotated[
        list[str] | None,
        flag("NAME=A,B,C", "Three levels of a parameter, or one value to fix it. May be repeated."),
    ] = None,
    replications: Annotated[int, flag("N", "Runs of a row on each instance; by default 3.")] = 3,
    workers: ProcessesOption = None,
    scheduler: SchedulerOption = None,
    retry_failed: RetryOption = False,
) -> None:
    """Choose parameters by Taguchi's method.

    It writes parameters.json, which search and benchmark read with --parameters.

    \b
    Examples:
      jitpm tune --out tuning
      jitpm tune jobs/ --algorithm nsga2 --levels population=20,40,80 --out tuning
    """
    from jitpm_milp.study import tune as run
    from jitpm_milp.study.pages.tuning import tuning_text

    with terminal_progress() as progress:
        tuning = run.tune(
            instances_of(source),
            out=out,
            algorithms=items(algorithm),
            decoder=decoder,
            levels=_levels(levels or []),
            replications=replications,
            workers=workers,
            scheduler=scheduler,
            retry_failed=retry_failed,
            progress=progress,
            notify=notify,
        )
    for notice in tuning.notices:
        notify(notice)
    notify(f"saved in {out / 'parameters.json'}; open {out / 'report.html'} to see the plots")
    emit(tuning_text(tuning))


def _levels(given: list[str]) -> dict[str, list[float]]:
    levels: dict[str, list[float]] = {}
    for text in given:
        name, equals, values = text.partition("=")
        if not equals:
            raise InputError(f"--levels must be like population=20,40,80, not {text!r}")
        if (name := name.strip().lower().replace("-", "_")) in levels:
            raise InputError(f"--levels {name} is given twice")
        levels[name] = numbers(values, f"--levels {name}")
    return levels
