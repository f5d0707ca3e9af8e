"""The report of a tuning, and its summary for the terminal."""

from typing import Any

import pandas as pd

from jitpm_milp.problem.numbers import show
from jitpm_milp.report.figures import INK, styled
from jitpm_milp.report.templating import render
from jitpm_milp.study.outcomes import Tuning
from jitpm_milp.study.pages.formatting import FormattedTable, formatted, rows_where
from jitpm_milp.study.pages.rendering import TEMPLATES, Gallery, Picture, gridded_axes
from jitpm_milp.study.tuning.responses import Trial

_FIGURES = {"sn": "S/N (dB)", "hypervolume_ratio": "Hypervolume ratio", "undefined": "No MOCV"}
"""The titles of the figures of a setting."""


def tuning_text(tuning: Tuning) -> str:
    """The confirmation of each algorithm's choice, for the terminal."""
    parts = (
        f"{name}:\n{_settings(tuning, name, 'confirmation').text()}\n" for name in tuning.parameters
    )
    return "\n".join(parts)


@styled()
def tuning_page(tuning: Tuning, array: Trial, gallery: Gallery) -> str:
    """The text of a tuning's `report.html`. Any `array` tells what all have in common."""
    return render(
        TEMPLATES / "tuning.html",
        title="Parameters by Taguchi's method",
        instances=[problem.name for problem in array.problems],
        replications=len(array.seeds),
        decoder=array.experiment.decoder,
        notices=tuning.notices,
        sections=[_section(tuning, name, gallery) for name in tuning.parameters],
        tables=tuning.tables,
    )


def _section(tuning: Tuning, name: str, gallery: Gallery) -> dict[str, Any]:
    effects = rows_where(tuning.tables["effects"], algorithm=name)
    captions = {
        "sn": "Mean S/N ratio of each level. The highest is chosen, and ringed.",
        "hypervolume_ratio": "Mean hypervolume ratio of the same runs, for comparison.",
    }
    return {
        "name": name,
        "parameters": tuning.parameters[name],
        "confirmation": _settings(tuning, name, "confirmation"),
        "array": _settings(tuning, name, "array"),
        "plots": [_effects_plot(effects, column, captions[column], gallery) for column in captions],
    }


def _settings(tuning: Tuning, name: str, table: str) -> FormattedTable:
    """An algorithm's rows of the table `array` or `confirmation`."""
    rows = rows_where(tuning.tables[table], algorithm=name)
    factors = {
        factor: factor for factor in rows_where(tuning.tables["effects"], algorithm=name)["factor"]
    }
    shown = rows.assign(**{factor: rows[factor].map(_level) for factor in factors})
    titles = {
        "row": "Row",
        "setting": "Levels",
        **factors,
        "predicted_sn": "Predicted S/N",
        **_FIGURES,
    }
    titles = {column: title for column, title in titles.items() if column in rows}
    cells = formatted(shown, titles, ["sn", "hypervolume_ratio"])
    return cells._replace(left=cells.header[:1])


def _effects_plot(effects: pd.DataFrame, column: str, caption: str, gallery: Gallery) -> Picture:
    """The factors side by side on one scale, as is usual."""
    axes = gridded_axes(11.0, 2.5)
    places = 4 * pd.factorize(effects["factor"])[0] + effects["level"]
    for _, own in effects.assign(place=places).groupby("factor", sort=False):
        axes.plot(own["place"], own[column], "o-", color="#0072b2", ms=4)
    chosen = effects["chosen"]
    axes.plot(places[chosen], effects[column][chosen], "o", ms=11, mfc="none", mec=INK)
    axes.axhline(effects[column].mean(), color="#98a3b3", lw=0.8, ls="--")
    names = [
        _level(row.value) + f"\n{row.factor}" * (row.level == 2) for row in effects.itertuples()
    ]
    axes.set_xticks(places, names)
    axes.set_ylabel(_FIGURES[column])
    axes.margins(y=0.12)
    axes.grid(visible=False, axis="x")
    name = (effects["algorithm"].iloc[0], column.replace("_", "-"))
    return gallery.picture(name, caption, axes)


def _level(value: Any) -> str:
    return str(value) if isinstance(value, str | bool) else show(value)
