"""A comparison's main tables, and what they say in words."""

from collections.abc import Iterator

import pandas as pd

from jitpm_milp.files.access import listed
from jitpm_milp.report.wording import counted, printable
from jitpm_milp.study.comparison.measures import DISTANCES
from jitpm_milp.study.comparison.ranking import ALL_VARIANTS
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.formatting import FormattedTable, formatted, p_text, rows_where

ALPHA = 0.05
"""The customary level of significance."""


def study_text(study: Study) -> str:
    """The main table and the findings of each comparison, for the terminal."""
    parts = []
    for name, budget in study.budgets.items():
        parts += [f"With {budget}:", summary_table(study, name).text()]
        parts.append("\n".join(map(printable, findings(study, name))))
    return "\n\n".join(filter(None, parts)) + "\n"


def part(study: Study, table: str, budget: str, **equal: str) -> pd.DataFrame:
    """The rows of a table for one budget, and with these values."""
    return rows_where(study.tables[table], budget=budget, **equal)


def summary_table(study: Study, budget: str) -> FormattedTable:
    """The variants by distance from the reference, with the paper's verdict beside it."""
    closeness = part(study, "topsis", budget, group=ALL_VARIANTS).set_index("entrant")["closeness"]
    table = part(study, "summary", budget).join(closeness, on="entrant")
    titles = {"entrant": "Algorithm"} | DISTANCES
    titles |= {"closeness": "TOPSIS", "seconds": "Seconds", "runs": "Runs"}
    titles |= {"failed": "Failed"} if table["failed"].any() else {}
    best = [*DISTANCES, "closeness"]
    return formatted(table.sort_values("hypervolume_ratio", ascending=False), titles, best)


def findings(study: Study, budget: str) -> Iterator[str]:
    """Sentences on which variants are best in the comparison named `budget`."""
    summary = part(study, "summary", budget).dropna(subset="hypervolume_ratio")
    if len(summary) < 2:
        return
    firsts = part(study, "topsis", budget).query("rank == 1").groupby("group", sort=False)
    if verdicts := [
        f"{listed([*rows['entrant']])} "
        + ("among all" if group == ALL_VARIANTS else f"within {group}")
        for group, rows in firsts
    ]:
        all_first = "; ".join([verdicts.pop(), *verdicts])
        yield f"First by TOPSIS on the paper's metrics: {all_first}."

    leaders = summary.nlargest(2, "hypervolume_ratio")[["entrant", "hypervolume_ratio"]]
    (first, top), (second, below) = leaders.values
    text = (
        f"Nearest the reference: {first}, with {top:.3f} of its hypervolume, "
        f"then {second} with {below:.3f}"
    )
    for pair in part(study, "wilcoxon", budget, measure="hypervolume_ratio").itertuples():
        if {pair.first, pair.second} == {first, second}:
            verdict = "significant" if pair.p_holm < ALPHA else "not significant"
            text += f"; the difference is {verdict} (p = {p_text(pair.p_holm)})"
    yield f"{text}."

    ratios = summary.groupby("decoder", sort=False)["hypervolume_ratio"]
    if ratios.ngroups > 1:
        means = " and ".join(f"{mean:.3f} with {name}" for name, mean in ratios.mean().items())
        among = counted(ratios.size().max(), "algorithm")
        yield f"The decoder: over {among}, the mean hypervolume ratio is {means}."
