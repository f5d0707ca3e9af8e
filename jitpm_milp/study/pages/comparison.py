"""The report of a study."""

from collections.abc import Sequence
from typing import Any

from jitpm_milp.report.templating import render
from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Comparison, Design
from jitpm_milp.study.comparison.measures import CRITERIA, DISTANCES, MEASURES
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.comparison.significance import block_of
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.comparison_plots import ComparisonPlots
from jitpm_milp.study.pages.findings import ALPHA, DIRECTIONS, TITLES, findings, part, summary_table
from jitpm_milp.study.pages.formatting import UNDEFINED, FormattedTable, formatted, p_text
from jitpm_milp.study.pages.rendering import TEMPLATES

_PAPER = {name: TITLES[name] for name in MEASURES if name not in DISTANCES}
_REFERENCES = {
    "instance": "Instance",
    "reference": "Reference",
    "points": "Points",
    "proven_points": "Proven",
    "points_from_runs": "From runs",
    "guaranteed_hypervolume_ratio": "Guarantee",
} | {name: title for name, title in _PAPER.items() if name != "nps"}


def comparison_page(study: Study, design: Design, scores: Scores, weights: Sequence[float]) -> str:
    return render(
        TEMPLATES / "comparison.html",
        title="Algorithms against reference fronts",
        size=f"{counted(len(design.problems), 'instance')}, {counted(design.seeds, 'seed')}",
        proven=sum(reference.proven for reference in scores.references.values()),
        notices=study.notices,
        sections=[_section(study, comparison, scores) for comparison in design.comparisons],
        references=_references(study),
        algorithms=design.record()["algorithms"],
        weights=dict(zip((TITLES[name] for name in CRITERIA), weights, strict=True)),
        block=block_of(scores.runs),
        alpha=ALPHA,
        tables=study.tables,
    )


def _section(study: Study, comparison: Comparison, scores: Scores) -> dict[str, Any]:
    budget = comparison.name
    best = {name: DIRECTIONS[name] for name in _PAPER}
    summary = part(study, "summary", budget)
    return {
        "name": budget,
        "title": comparison.title,
        "findings": findings(study, budget),
        "summary": summary_table(study, budget),
        "means": _with_gaps(summary, {"entrant": "Algorithm"} | _PAPER, best),
        "topsis": _topsis(study, budget),
        "friedman": _friedman(study, budget),
        "wilcoxon": _wilcoxon(study, budget),
        "by_instance": {
            variant: _with_gaps(rows, {"instance": "Instance"} | TITLES, {})
            for variant, rows in part(study, "metrics", budget).groupby("entrant", sort=False)
        },
        "plots": ComparisonPlots(scores, comparison),
    }


def _references(study: Study) -> FormattedTable:
    table, name = study.tables["references"], "guaranteed_hypervolume_ratio"
    # Rounded to the nearest, a guarantee would claim more than is proven.
    return formatted(
        table.assign(**{name: table[name].astype(float) * 1000 // 1 / 1000}), _REFERENCES
    )


def _with_gaps(table: Any, titles: dict[str, str], best: dict[str, bool]) -> FormattedTable:
    """After a mean, in brackets, the number of runs for which the measure is undefined."""
    cells = formatted(table, titles, best)
    for column, name in enumerate(titles):
        for row, count in zip(cells.rows, table.get(f"{name}_undefined", ()), strict=False):
            row[column] += f" [{count}]" if count else ""
    return cells


def _topsis(study: Study, budget: str) -> dict[str, FormattedTable]:
    titles = {"rank": "Rank", "entrant": "Algorithm"} | {name: TITLES[name] for name in CRITERIA}
    titles |= {"to_best": "d⁺", "to_worst": "d⁻", "closeness": "Closeness"}
    groups = part(study, "topsis", budget).groupby("group", sort=False)
    return {group: formatted(rows, titles, {"closeness": True}) for group, rows in groups}


def _friedman(study: Study, budget: str) -> FormattedTable:
    variants = [*part(study, "summary", budget)["entrant"]]
    rows, bold = [], set()
    tests = part(study, "friedman", budget).groupby("measure", sort=False)
    for row, (name, test) in enumerate(tests):
        ranks = dict(zip(test["entrant"], test["mean_rank"], strict=True))
        cells = [f"{ranks[variant]:.2f}" if variant in ranks else UNDEFINED for variant in variants]
        rows.append([TITLES[name], *cells, str(test["blocks"].iloc[0]), p_text(test["p"].iloc[0])])
        bold |= {(row, 1 + variants.index(e)) for e in ranks if ranks[e] == min(ranks.values())}
    return FormattedTable(["Measure", *variants, "Blocks", "p"], rows, ["Measure"], bold)


def _wilcoxon(study: Study, budget: str) -> FormattedTable:
    pairs = part(study, "wilcoxon", budget, measure="hypervolume_ratio")
    variants = list(dict.fromkeys([*pairs["first"], *pairs["second"]]))
    rows, bold = [[variant, *[""] * len(variants)] for variant in variants], set()
    for pair in pairs.itertuples():
        a, b = variants.index(pair.first), variants.index(pair.second)
        sides = (a, b, pair.wins, pair.losses), (b, a, pair.losses, pair.wins)
        for row, column, wins, losses in sides:
            rows[row][column + 1] = f"{wins}:{losses} ({p_text(pair.p_holm)})"
            bold |= {(row, column + 1)} if pair.p_holm < ALPHA and wins > losses else set()
    return FormattedTable(["Algorithm", *variants], rows, ["Algorithm"], bold)
