"""Means of the measures: over seeds, as in the paper's tables, and then over instances."""

import pandas as pd

from jitpm_milp.study.comparison.measures import MEASURES
from jitpm_milp.study.comparison.scoring import Scores
from metaheur.metrics import metrics

_ENTRANT = ["budget", "entrant"]
_FRAGILE = ("spread", "sns", "ras", "spacing", "mocv")  # the measures that can be undefined


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """For each entrant and instance, the mean over the seeds where a measure is defined."""
    keys = [*_ENTRANT, "instance"]
    means = runs.groupby(keys, sort=False)[[*MEASURES]].mean()
    return means.join(_counts(runs, keys)).reset_index()


def by_entrant(runs: pd.DataFrame) -> pd.DataFrame:
    """For each entrant, the mean over the instances that `blocks` keeps."""
    summary = runs.groupby(_ENTRANT, sort=False)[["decoder"]].first()
    for name in MEASURES:
        means = {b: blocks(part, name).mean() for b, part in runs.groupby("budget", sort=False)}
        summary[name] = [
            means[budget].get(entrant, float("nan")) for budget, entrant in summary.index
        ]
    spent = runs.groupby(_ENTRANT, sort=False)[["evaluations", "seconds"]].mean()
    return summary.join(spent).join(_counts(runs, _ENTRANT)).reset_index()


def blocks(runs: pd.DataFrame, measure: str, block: str = "instance") -> pd.DataFrame:
    """[block, entrant]: the mean of a measure, on the blocks where every entrant has one.

    Raw figures grow with the instance, so means over different instances would not compare. An
    entrant that has the measure nowhere is left out instead.
    """
    means = runs.pivot_table(measure, block, "entrant", sort=False)
    order = [entrant for entrant in runs["entrant"].unique() if entrant in means]
    return means[order].dropna()


def front_table(scores: Scores) -> pd.DataFrame:
    """One row for each point of each run."""
    keys = [*_ENTRANT, "instance", "seed"]
    runs = zip(scores.runs[keys].itertuples(index=False), scores.fronts, strict=True)
    rows = [(*run, *point) for run, front in runs for point in front]
    return pd.DataFrame(rows, columns=[*keys, "makespan", "cost"])


def reference_table(scores: Scores) -> pd.DataFrame:
    """Each reference's standing, and what the paper's metrics make of it."""
    return pd.DataFrame(
        {
            "instance": name,
            "reference": "proven" if reference.proven else "best known",
            "points": len(reference.points),
            "proven_points": reference.proven_points,
            "points_from_runs": reference.from_runs,
            "guaranteed_hypervolume_ratio": 1.0 if reference.proven else reference.guarantee,
        }
        | metrics(reference.points)._asdict()
        for name, reference in scores.references.items()
    )


def _counts(runs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    finished = runs["status"] == "ok"
    flags = {"runs": finished, "failed": runs["status"] == "failed"}
    flags |= {f"{name}_undefined": finished & runs[name].isna() for name in _FRAGILE}
    return runs[keys].assign(**flags).groupby(keys, sort=False).sum()
