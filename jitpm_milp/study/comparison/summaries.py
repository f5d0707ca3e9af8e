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
    """For each variant and instance, the mean over the seeds where a measure is defined.

    The columns that end in `_sd` have the sample standard deviation over those seeds.
    """
    keys = [*_VARIANT, "instance"]
    groups = runs.groupby(keys, sort=False)[[*MEASURES]]
    deviations = groups.std().add_suffix("_sd")
    return groups.mean().join(_counts(runs, keys)).join(deviations).reset_index()


def by_variant(runs: pd.DataFrame) -> pd.DataFrame:
    """For each variant, the mean over the instances that `blocks` keeps.

    The columns that end in `_sd` have the standard deviation from seed to seed: the root of the
    mean of the variances on those instances.
    """
    groups = runs.groupby(_VARIANT, sort=False)
    summary = groups[["decoder"]].first()
    deviations = summary[[]].copy()
    for name in MEASURES:
        means = {}
        variances = {}
        for budget, part in runs.groupby("budget", sort=False):
            kept = blocks(part, name)
            means[budget] = kept.mean()
            own = part[part["instance"].isin(kept.index)].groupby(["entrant", "instance"])[name]
            variances[budget] = own.var().groupby("entrant").mean()
        summary[name] = pd.concat(means, names=_VARIANT)
        deviations[f"{name}_sd"] = pd.concat(variances, names=_VARIANT) ** 0.5
    spent = groups[["evaluations", "seconds"]].mean()
    return summary.join(spent).join(_counts(runs, _VARIANT)).join(deviations).reset_index()


def uncounted_variants(runs: pd.DataFrame) -> set[tuple[str, str]]:
    """The budget and the name of each variant with a run that was not held to that budget."""
    return {*runs.loc[runs["uncounted"], _VARIANT].itertuples(index=False, name=None)}


def with_marks(table: pd.DataFrame, uncounted: set[tuple[str, str]]) -> pd.DataFrame:
    """The table with the column `uncounted`, if its rows name variants and it lacks that."""
    names = [column for column in ("entrant", "first", "second") if column in table]
    if not names or "uncounted" in table:
        return table
    rows = table[["budget", *names]].itertuples(index=False, name=None)
    marks = [any((budget, name) in uncounted for name in own) for budget, *own in rows]
    return table.assign(uncounted=pd.Series(marks, table.index, bool))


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
