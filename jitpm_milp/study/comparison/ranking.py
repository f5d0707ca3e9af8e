"""The paper's ranking: TOPSIS on its six metrics."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact
from jitpm_milp.study.comparison.measures import CRITERIA
from metaheur.topsis import topsis

Weights = Sequence[float] | Mapping[str, float]

ALL_VARIANTS = "all"


def checked_weights(weights: Weights | None) -> list[float]:
    """One for each criterion. Those that a mapping leaves out weigh 1."""
    if weights is None or isinstance(weights, Mapping):
        given = weights or {}
        for name in given.keys() - CRITERIA.keys():
            raise InputError(f"weights are for {', '.join(CRITERIA)}, not {quoted(name)}")
        weights = [given.get(name, 1) for name in CRITERIA]
    values = [float(exact(weight, "a weight")) for weight in weights]
    if len(values) != len(CRITERIA) or min(values) < 0 or not any(values):
        raise InputError(
            f"weights must be six numbers of 0 or more, not all 0, for {', '.join(CRITERIA)}"
        )
    return values


def ranking(summary: pd.DataFrame, weights: Sequence[float]) -> pd.DataFrame:
    """The weighted matrix, the two distances, the closeness and the rank, within each group."""
    columns = ["budget", "group", "entrant", *CRITERIA, "to_best", "to_worst", "closeness", "rank"]
    parts = [
        _ranked(members, weights).assign(budget=budget, group=group)
        for budget, part in summary[summary["runs"] > 0].groupby("budget", sort=False)
        for group, members in _groups(part)
    ]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)


def _groups(part: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """A TOPSIS ranking depends on who takes part, so the paper's algorithms get their own."""
    for decoder, members in part.groupby("decoder", sort=False):
        if 1 < len(members) < len(part):
            yield decoder, members
    yield ALL_VARIANTS, part


def _ranked(members: pd.DataFrame, weights: Sequence[float]) -> pd.DataFrame:
    maximise = [criterion.maximise for criterion in CRITERIA.values()]
    weighted, *figures = topsis(members[[*CRITERIA]].to_numpy(float), maximise, weights)
    table = pd.DataFrame(weighted, columns=[*CRITERIA]).assign(entrant=members["entrant"].values)
    table["to_best"], table["to_worst"], table["closeness"] = figures
    table["rank"] = table["closeness"].rank(method="min", ascending=False)
    return table.sort_values("rank", kind="stable")
