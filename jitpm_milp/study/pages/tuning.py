"""The report of a tuning, and its summary for the terminal."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from jitpm_milp.problem.numbers import show
from jitpm_milp.report.figures import INK
from jitpm_milp.report.templating import render
from jitpm_milp.study.outcomes import Tuning
from jitpm_milp.study.pages.formatting import FormattedTable, formatted
from jitpm_milp.study.pages.rendering import TEMPLATES, picture
from jitpm_milp.study.tuning.responses import Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIGURES = {"sn": "S/N (dB)", "hypervolume_ratio": "Hypervolume ratio", "undefined": "No MOCV"}


def tuning_text(tuning: Tuning) -> str:
    parts = (f"{name}:\n{_confirmation(tuning, name).text()}\n" for name in tuning.parameters)
    return "\n".join(parts)


def tuning_page(tuning: Tuning, arrays: Sequence[Trial]) -> str:
    return render(
        TEMPLATES / "tuning.html",
        title="Parameters by Taguchi's method",
        instances=[problem.name for problem in arrays[0].problems],
        replications=len(arrays[0].seeds),
        decoder=arrays[0].experiment.decoder,
        notices=tuning.notices,
        sections=[_section(tuning, name) for name in tuning.parameters],
        tables=tuning.tables,
    )


def _section(tuning: Tuning, name: str) -> dict[str, Any]:
    effects, rows = _own(tuning, "effects", name), _own(tuning, "array", name)
    size = (11.0, 2.5)
    return {
        "name": name,
        "parameters": tuning.parameters[name],
        "confirmation": _confirmation(tuning, name),
        "array": _settings(rows, effects, {"row": "Row"}),
        "plots": [
            picture(caption, partial(_draw_effects, effects, column), size)
            for column, caption in (
                ("sn", "Mean S/N ratio of each level. The highest is chosen, and ringed."),
                ("hypervolume_ratio", "Mean hypervolume ratio of the same runs, for comparison."),
            )
        ],
    }


def _own(tuning: Tuning, table: str, name: str) -> pd.DataFrame:
    return tuning.tables[table][tuning.tables[table]["algorithm"] == name]


def _confirmation(tuning: Tuning, name: str) -> FormattedTable:
    rows, effects = _own(tuning, "confirmation", name), _own(tuning, "effects", name)
    return _settings(rows, effects, {"setting": "Levels"}, predicted_sn="Predicted S/N")


def _settings(
    rows: pd.DataFrame, effects: pd.DataFrame, first: dict[str, str], **more: str
) -> FormattedTable:
    factors = {factor: factor for factor in effects["factor"]}
    shown = rows.assign(**{factor: rows[factor].map(show) for factor in factors})
    cells = formatted(
        shown, first | factors | more | _FIGURES, {"sn": True, "hypervolume_ratio": True}
    )
    return cells._replace(left=[*first.values()])


def _draw_effects(effects: pd.DataFrame, column: str, axes: "Axes") -> None:
    """The factors side by side on one scale, as is usual."""
    places = 4 * pd.factorize(effects["factor"])[0] + effects["level"]
    for _, own in effects.assign(place=places).groupby("factor", sort=False):
        axes.plot(own["place"], own[column], "o-", color="#0072b2", ms=4)
    chosen = effects["chosen"]
    axes.plot(places[chosen], effects[column][chosen], "o", ms=11, mfc="none", mec=INK)
    axes.axhline(effects[column].mean(), color="#98a3b3", lw=0.8, ls="--")
    names = [f"\n{row.factor}" if row.level == 2 else "" for row in effects.itertuples()]
    axes.set_xticks(
        places, [show(v) + name for v, name in zip(effects["value"], names, strict=True)]
    )
    axes.set_ylabel(_FIGURES[column])
    axes.margins(y=0.12)
    axes.grid(visible=False, axis="x")
