"""The tables of a tuning. Beside the paper's response they give the hypervolume ratio."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jitpm_milp.study.tuning.responses import Trial, main_effects, ratios
from metaheur.indicators import Points, as_front, hypervolume_ratio
from metaheur.taguchi import analyse

Row = dict[str, Any]


def tuning_tables(trials: Sequence[tuple[Trial, Trial]]) -> dict[str, pd.DataFrame]:
    """The four tables of a `Tuning`, from each algorithm's array and confirmation trials."""
    best = _best_fronts([trial for pair in trials for trial in pair])
    rows: dict[str, list[Row]] = {"runs": [], "array": [], "effects": [], "confirmation": []}
    for array, check in trials:
        areas, confirmed = _hypervolumes(array, best), _hypervolumes(check, best)
        rows["runs"] += [*_runs(array, "array", areas), *_runs(check, "confirmation", confirmed)]
        rows["array"] += _array(array, areas)
        rows["effects"] += _effects(array, areas)
        rows["confirmation"] += _confirmation(check, array, confirmed)
    return {name: pd.DataFrame(table) for name, table in rows.items()}


def _best_fronts(trials: Sequence[Trial]) -> dict[str, Points]:
    found: dict[str, list[Any]] = {problem.name: [] for problem in trials[0].problems}
    for trial in trials:
        for (_, name, _), (front, _) in zip(_cells(trial), trial.outcomes, strict=True):
            found[name] += front
    return {name: as_front(points) for name, points in found.items()}


def _cells(trial: Trial) -> Iterator[tuple[int, str, int]]:
    for row, problem, seed in np.ndindex(trial.responses.shape):
        yield row, trial.problems[problem].name, trial.seeds[seed]


def _hypervolumes(trial: Trial, best: Mapping[str, Points]) -> NDArray[np.float64]:
    pairs = zip(_cells(trial), trial.outcomes, strict=True)
    return trial.grid([hypervolume_ratio(f, best[n]) if f else 0 for (_, n, _), (f, _) in pairs])


def _runs(trial: Trial, phase: str, areas: NDArray[np.float64]) -> Iterator[Row]:
    columns = _cells(trial), trial.runs, trial.outcomes, trial.responses.flat, areas.flat
    for (row, name, seed), run, (front, facts), mocv, area in zip(*columns, strict=True):
        yield {
            "algorithm": trial.experiment.algorithm,
            "phase": phase,
            "row": row + 1,
            "instance": name,
            "seed": seed,
            "status": "failed" if facts["error"] else "ok",
            "mocv": mocv,
            "hypervolume_ratio": area if front else np.nan,
            **facts,
            "file": run.key,
        }


def _setting(trial: Trial, row: int, ratio: float, areas: NDArray[np.float64]) -> Row:
    return {
        "sn": ratio,
        "hypervolume_ratio": areas[row].mean(),
        "undefined": int(np.isnan(trial.responses[row]).sum()),
        **trial.experiment.values(trial.settings[row]),
    }


def _array(array: Trial, areas: NDArray[np.float64]) -> Iterator[Row]:
    for row, ratio in enumerate(main_effects(array).ratios):
        head = {"algorithm": array.experiment.algorithm, "row": row + 1}
        yield head | _setting(array, row, ratio, areas)


def _effects(array: Trial, areas: NDArray[np.float64]) -> Iterator[Row]:
    effects = main_effects(array)
    near = analyse(np.array(array.settings), areas.mean(axis=(1, 2)))
    for factor, (name, values) in enumerate(array.experiment.factors.items()):
        for level, value in enumerate(values):
            yield {
                "algorithm": array.experiment.algorithm,
                "factor": name,
                "level": level + 1,
                "value": value,
                "sn": effects.means[factor, level],
                "hypervolume_ratio": near.means[factor, level],
                "chosen": bool(effects.best[factor] == level),
            }


def _confirmation(check: Trial, array: Trial, areas: NDArray[np.float64]) -> Iterator[Row]:
    effects = main_effects(array)
    mean = effects.ratios.mean()
    for row, ratio in enumerate(ratios(check, array)):
        gains = [effects.means[f, level] - mean for f, level in enumerate(check.settings[row])]
        head = {"algorithm": check.experiment.algorithm, "setting": ("chosen", "middle")[row]}
        yield head | {"predicted_sn": mean + sum(gains)} | _setting(check, row, ratio, areas)
