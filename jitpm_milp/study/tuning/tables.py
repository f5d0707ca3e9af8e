"""The tables of a tuning. Beside the paper's response they give the hypervolume ratio."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from jitpm_milp.study.tuning.responses import Trial
from metaheur.indicators import as_front, hypervolume_ratio
from metaheur.taguchi import analyse

Row = dict[str, Any]


def tuning_tables(trials: Sequence[tuple[Trial, Trial]]) -> dict[str, pd.DataFrame]:
    """The four tables of a `Tuning`, from each algorithm's array and confirmation trials."""
    runs = pd.DataFrame(outcome for trial in chain(*trials) for outcome in trial.outcomes)
    best = {name: as_front([*chain(*own)]) for name, own in runs.groupby("instance")["front"]}
    runs["front"] = [
        hypervolume_ratio(run.front, best[run.instance]) if run.front else np.nan
        for run in runs.itertuples()
    ]
    runs = runs.rename(columns={"front": "hypervolume_ratio"})
    keys = [runs["algorithm"], runs["phase"], runs["row"]]
    areas = runs["hypervolume_ratio"].fillna(0).groupby(keys).mean()
    rows: dict[str, list[Row]] = {"array": [], "effects": [], "confirmation": []}
    for array, check in trials:
        own = areas[array.experiment.algorithm]
        numbers = [{"row": number} for number in own["array"].index]
        rows["array"] += _settings(array, numbers, own["array"])
        rows["effects"] += _effects(array, own["array"])
        rows["confirmation"] += _settings(check, _predictions(check, array), own["confirmation"])
    return {"runs": runs} | {name: pd.DataFrame(table) for name, table in rows.items()}


def _settings(trial: Trial, heads: Sequence[Row], areas: pd.Series) -> Iterator[Row]:
    """A row for each setting: its first columns from `heads`, its figures, and its levels."""
    columns = heads, trial.settings, trial.ratios, areas, trial.responses
    for head, setting, ratio, area, responses in zip(*columns, strict=True):
        yield {
            "algorithm": trial.experiment.algorithm,
            **head,
            "sn": ratio,
            "hypervolume_ratio": area,
            "undefined": np.isnan(responses).sum(),
            **trial.experiment.values(setting),
        }


def _effects(array: Trial, areas: pd.Series) -> Iterator[Row]:
    effects = array.effects
    near = analyse(np.array(array.settings), areas)
    for factor, (name, values) in enumerate(array.experiment.factors.items()):
        for level, value in enumerate(values):
            yield {
                "algorithm": array.experiment.algorithm,
                "factor": name,
                "level": level + 1,
                "value": value,
                "sn": effects.means[factor, level],
                "hypervolume_ratio": near.means[factor, level],
                "chosen": effects.best[factor] == level,
            }


def _predictions(check: Trial, array: Trial) -> list[Row]:
    """The S/N ratio of both confirmed settings, if the factors' effects simply add."""
    mean = array.ratios.mean()
    gains = array.effects.means - mean
    return [
        {"setting": name, "predicted_sn": mean + sum(gains[cell] for cell in enumerate(setting))}
        for name, setting in zip(("chosen", "middle"), check.settings, strict=True)
    ]
