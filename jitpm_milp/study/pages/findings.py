"""A comparison's main tables, and what they say in words."""

from collections.abc import Collection, Iterator

import pandas as pd

from jitpm_milp.files.access import listed
from jitpm_milp.report.wording import counted, printable
from jitpm_milp.study.comparison.measures import CRITERIA, DISTANCES, MEASURES, PAPER_METRICS
from jitpm_milp.study.comparison.ranking import ALL_VARIANTS
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.formatting import (
    UNDEFINED,
    FormattedTable,
    bold_if,
    formatted,
    p_text,
    rows_where,
)
from jitpm_milp.study.pages.marks import footnote, marked

ALPHA = 0.05
"""The customary level of significance."""


def study_text(study: Study) -> str:
    """The main table and the findings of each comparison, for the terminal."""
    parts = []
    study = marked(study)
    for name, budget in study.budgets.items():
        table = summary_table(study, name, ["hypervolume_ratio"]).text()
        parts += [f"With {budget}:", f"{table}\n{footnote(study, name)}".rstrip()]
        parts.append("\n".join(map(printable, findings(study, name))))
    return "\n\n".join(filter(None, parts)) + "\n"


def part(study: Study, table: str, budget: str, **equal: str) -> pd.DataFrame:
    """The rows of a table for one budget, and with these values."""
    return rows_where(study.tables[table], budget=budget, **equal)


def summary_table(
    study: Study, budget: str, deviations: Collection[str] = DISTANCES
) -> FormattedTable:
    """The variants by distance from the reference, with the paper's verdict beside it.

    The measures in `deviations` have their standard deviation from seed to seed.
    """
    closeness = part(study, "topsis", budget, group=ALL_VARIANTS).set_index("entrant")["closeness"]
    table = part(study, "summary", budget).join(closeness, on="entrant")
    titles = {"entrant": "Algorithm"} | DISTANCES
    titles |= {"closeness": "TOPSIS"}
    titles |= {"seconds": "Seconds"} if table["seconds"].notna().any() else {}
    titles |= {"runs": "Runs"}
    titles |= {"failed": "Failed"} if table["failed"].any() else {}
    best = [*DISTANCES, "closeness"]
    table = table.drop(columns=[f"{name}_sd" for name in DISTANCES if name not in deviations])
    return formatted(table.sort_values("hypervolume_ratio", ascending=False), titles, best, True)


def metrics_table(study: Study, budget: str) -> FormattedTable:
    """The variants by the paper's metrics."""
    titles = {"entrant": "Algorithm"} | PAPER_METRICS
    return formatted(part(study, "summary", budget), titles, PAPER_METRICS, True)


def topsis_tables(study: Study, budget: str) -> dict[str, FormattedTable]:
    """The ranking within each group."""
    titles = {"rank": "Rank", "entrant": "Algorithm", **CRITERIA}
    titles |= {"to_best": "d⁺", "to_worst": "d⁻", "closeness": "Closeness"}
    groups = part(study, "topsis", budget).groupby("group", sort=False)
    return {group: formatted(rows, titles, ["closeness"]) for group, rows in groups}


def friedman_table(study: Study, budget: str) -> FormattedTable:
    """A row for each measure, with the mean rank of each variant."""
    tests = part(study, "friedman", budget)
    variants = [*part(study, "summary", budget)["entrant"]]
    rows = []
    for name, test in tests.groupby("measure", sort=False):
        ranks = test.set_index("entrant")["mean_rank"]
        cells = {v: bold_if(rank == ranks.min(), f"{rank:.2f}") for v, rank in ranks.items()}
        shown = [cells.get(variant, UNDEFINED) for variant in variants]
        rows.append(
            [MEASURES[name], *shown, str(test["blocks"].iloc[0]), p_text(test["p"].iloc[0])]
        )
    return FormattedTable(["Measure", *variants, "Blocks", "p"], rows, ["Measure"])


def wilcoxon_table(study: Study, budget: str) -> FormattedTable:
    """Each variant against each other: its wins, its losses, and the corrected p-value."""
    pairs = part(study, "wilcoxon", budget, measure="hypervolume_ratio")
    cells = {}
    for pair in pairs.itertuples():
        for row, column, wins, losses in (
            (pair.first, pair.second, pair.wins, pair.losses),
            (pair.second, pair.first, pair.losses, pair.wins),
        ):
            text = f"{wins}:{losses} ({p_text(pair.p_holm)})"
            cells[row, column] = bold_if(pair.p_holm < ALPHA and wins > losses, text)
    variants = dict.fromkeys([*pairs["first"], *pairs["second"]])
    rows = [[row, *(cells.get((row, column), "") for column in variants)] for row in variants]
    return FormattedTable(["Algorithm", *variants], rows, ["Algorithm"])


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
