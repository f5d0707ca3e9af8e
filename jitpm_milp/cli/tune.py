"""`jitpm tune`."""

from typing import Any

import jitpm_milp
from jitpm_milp.cli.experiments import FIRST_FLAGS, LAST_FLAGS, items, pop_instances
from jitpm_milp.cli.flags import command, flag
from jitpm_milp.cli.terminal import emit, notify, terminal_progress
from jitpm_milp.heuristic.parameters import DEFAULTS
from jitpm_milp.problem.errors import InputError


@command(
    **FIRST_FLAGS,
    algorithm=flag(
        "NAME",
        f"{', '.join(filter(DEFAULTS.get, DEFAULTS))} or file.py:function. By default the "
        "paper's three. May be repeated.",
        list[str],
    ),
    decoder=flag("split|next-fit", "By default split."),
    levels=flag(
        "NAME=A,B,C",
        "Three levels of a parameter, or one value to fix it. May be repeated.",
        list[str],
    ),
    replications=flag("N", "Runs of a row on each instance; by default 3.", int, 3),
    evaluations=flag("N", "Of a run; for your algorithm by default 20,000.", int),
    time_limit=flag("S", "Seconds of a run, in place of evaluations.", float),
    **LAST_FLAGS,
)
def tune(algorithm: list[str] | None, levels: list[str] | None, **options: Any) -> None:
    """Choose parameters by Taguchi's method.

    It writes parameters.json, which search and benchmark read with --parameters.

    \b
    Examples:
      jitpm tune --out tuning
      jitpm tune jobs/ --algorithm nsga2 --levels population=20,40,80 --out tuning
      jitpm tune jobs/ --algorithm mine.py:tabu --levels tenure=5,10,20 --out tuning
    """
    from jitpm_milp.study.pages.tuning import tuning_text

    instances = pop_instances(options)
    with terminal_progress() as progress:
        tuning = jitpm_milp.tune(
            instances,
            algorithms=items(algorithm),
            levels=_levels(levels or []),
            progress=progress,
            notify=notify,
            **options,
        )
    out = tuning.folder
    notify(*tuning.notices)
    notify(f"saved in {out / 'parameters.json'}; open {out / 'report.html'} to see the plots")
    emit(tuning_text(tuning))


def _levels(given: list[str]) -> dict[str, list[float | str]]:
    levels: dict[str, list[float | str]] = {}
    for text in given:
        name, equals, values = text.partition("=")
        if not equals:
            raise InputError(f"--levels must be like population=20,40,80, not {text!r}")
        if (name := name.strip().replace("-", "_")) in levels:
            raise InputError(f"--levels {name} is given twice")
        levels[name] = [*map(_level, values.split(","))]
    return levels


def _level(text: str) -> float | str:
    """A number, or else a word, which only a user's algorithm takes."""
    try:
        return float(text)
    except ValueError:
        return text.strip()
