"""The paper's ranking: TOPSIS on its six metrics."""

from collections.abc import Mapping, Sequence

import pandas as pd

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact
from jitpm_milp.study.comparison.measures import CRITERIA, MINIMISED
from metaheur.topsis import topsis

Weights = Sequence[float] | Mapping[str, float]

ALL_VARIANTS = "all"
"""The name of the group that everyone is ranked in. The others are named by decoder."""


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
    maximise = [name not in MINIMISED for name in CRITERIA]
    parts = []
    for _, everyone in summary[summary["runs"] > 0].groupby("budget", sort=False):
        # A TOPSIS ranking depends on who takes part, so the paper's algorithms get their own.
        by_decoder = everyone.groupby("decoder", sort=False)
        groups = {name: own for name, own in by_decoder if 1 < len(own) < len(everyone)}
        for group, members in (groups | {ALL_VARIANTS: everyone}).items():
            table = members.assign(group=group)
            table[[*CRITERIA]], table["to_best"], table["to_worst"], table["closeness"] = topsis(
                members[[*CRITERIA]].to_numpy(float), maximise, weights
            )
            table["rank"] = table["closeness"].rank(method="min", ascending=False)
            parts.append(table.sort_values("rank", kind="stable"))
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
