"""Means of the measures: over seeds, as in the paper's tables, and then over instances."""

import pandas as pd

from jitpm_milp.study.comparison.measures import MEASURES
from jitpm_milp.study.comparison.scoring import Scores
from metaheur.metrics import metrics

_VARIANT = ["budget", "entrant"]
"""The columns that name a variant within its comparison."""

_MAY_BE_UNDEFINED = ("spread", "sns", "ras", "spacing", "mocv")
"""The measures that a front of one point, or with a cost of 0 or less, may lack."""


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """For each variant and instance, the mean over the seeds where a measure is defined."""
    keys = [*_VARIANT, "instance"]
    means = runs.groupby(keys, sort=False)[[*MEASURES]].mean()
    return means.join(_counts(runs, keys)).reset_index()


def by_variant(runs: pd.DataFrame) -> pd.DataFrame:
    """For each variant, the mean over the instances that `blocks` keeps."""
    groups = runs.groupby(_VARIANT, sort=False)
    summary = groups[["decoder"]].first()
    for name in MEASURES:
        means = {b: blocks(part, name).mean() for b, part in runs.groupby("budget", sort=False)}
        summary[name] = pd.concat(means, names=_VARIANT)
    spent = groups[["evaluations", "seconds"]].mean()
    return summary.join(spent).join(_counts(runs, _VARIANT)).reset_index()


def blocks(runs: pd.DataFrame, measure: str, block: str = "instance") -> pd.DataFrame:
    """[block, variant]: the mean of a measure, on the blocks where every variant has one.

    Raw figures grow with the instance, so means over different instances would not compare. A
    variant that has the measure nowhere is left out instead.
    """
    means = runs.pivot_table(measure, block, "entrant", sort=False)
    order = [variant for variant in runs["entrant"].unique() if variant in means]
    return means[order].dropna()


def front_table(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each point of each run."""
    keys = [*_VARIANT, "instance", "seed"]
    rows = [(*run, *point) for *run, front in runs[[*keys, "front"]].values for point in front]
    return pd.DataFrame(rows, columns=[*keys, "makespan", "cost"])


def reference_table(scores: Scores) -> pd.DataFrame:
    """One row for each instance: how far its reference is proven, and the paper's metrics."""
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
    flags |= {f"{name}_undefined": finished & runs[name].isna() for name in _MAY_BE_UNDEFINED}
    return runs[keys].assign(**flags).groupby(keys, sort=False).sum()
