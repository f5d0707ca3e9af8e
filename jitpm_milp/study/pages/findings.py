"""A comparison's main tables, and what they say in words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jitpm_milp.files.access import listed
from jitpm_milp.report.wording import counted, printable
from jitpm_milp.study.comparison.measures import DISTANCES, MEASURES
from jitpm_milp.study.comparison.ranking import ALL_VARIANTS
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.formatting import FormattedTable, formatted, p_text

if TYPE_CHECKING:
    import pandas as pd

ALPHA = 0.05
TITLES = {name: measure.title for name, measure in MEASURES.items()}
DIRECTIONS = {name: measure.maximise for name, measure in MEASURES.items()}


def study_text(study: Study) -> str:
    """The main table and the findings of each comparison, for the terminal."""
    parts = []
    for name, budget in study.budgets.items():
        parts += [f"With {budget}:", summary_table(study, name).text()]
        parts.append("\n".join(map(printable, findings(study, name))))
    return "\n\n".join(filter(None, parts)) + "\n"


def part(study: Study, table: str, budget: str, **equal: str) -> "pd.DataFrame":
    """The rows of a table for one budget, and with these values."""
    rows = study.tables[table]
    for column, value in {"budget": budget, **equal}.items():
        rows = rows[rows[column] == value]
    return rows


def summary_table(study: Study, budget: str) -> FormattedTable:
    """The variants by distance from the reference, with the paper's verdict beside it."""
    closeness = part(study, "topsis", budget, group=ALL_VARIANTS).set_index("entrant")["closeness"]
    table = part(study, "summary", budget).join(closeness, on="entrant")
    titles = {"entrant": "Algorithm"} | {name: TITLES[name] for name in DISTANCES}
    titles |= {"closeness": "TOPSIS", "seconds": "Seconds", "runs": "Runs"}
    titles |= {"failed": "Failed"} if table["failed"].any() else {}
    best = {name: DIRECTIONS[name] for name in DISTANCES} | {"closeness": True}
    return formatted(table.sort_values("hypervolume_ratio", ascending=False), titles, best)


def findings(study: Study, budget: str) -> list[str]:
    """Sentences on which variants are best in the comparison named `budget`."""
    summary = part(study, "summary", budget).dropna(subset="hypervolume_ratio")
    if len(summary) < 2:
        return []
    return [*_by_metrics(study, budget), _by_distance(study, budget, summary), *_decoder(summary)]


def _by_metrics(study: Study, budget: str) -> Iterator[str]:
    firsts = part(study, "topsis", budget).query("rank == 1").groupby("group", sort=False)
    verdicts = [
        f"{listed([*rows['entrant']])} "
        + ("among all" if group == ALL_VARIANTS else f"within {group}")
        for group, rows in firsts
    ]
    if verdicts:
        yield f"First by TOPSIS on the paper's metrics: {'; '.join([verdicts.pop(), *verdicts])}."


def _by_distance(study: Study, budget: str, summary: "pd.DataFrame") -> str:
    leaders = summary.nlargest(2, "hypervolume_ratio").set_index("entrant")["hypervolume_ratio"]
    (first, top), (second, below) = leaders.items()
    text = f"Nearest the reference: {first}, with {top:.3f} of its hypervolume, then {second} "
    pairs = part(study, "wilcoxon", budget, measure="hypervolume_ratio")
    p = pairs[pairs[["first", "second"]].isin([first, second]).all(axis=1)]["p_holm"]
    if p.empty:
        return text + f"with {below:.3f}."
    verdict = "significant" if p.iloc[0] < ALPHA else "not significant"
    return text + f"with {below:.3f}; the difference is {verdict} (p = {p_text(p.iloc[0])})."


def _decoder(summary: "pd.DataFrame") -> Iterator[str]:
    ratios = summary.groupby("decoder", sort=False)["hypervolume_ratio"]
    if ratios.ngroups > 1:
        means = " and ".join(f"{mean:.3f} with {name}" for name, mean in ratios.mean().items())
        among = counted(int(ratios.size().max()), "algorithm")
        yield f"The decoder: over {among}, the mean hypervolume ratio is {means}."
