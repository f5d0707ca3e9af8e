"""The report of a study."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from jitpm_milp.report.figures import styled
from jitpm_milp.report.templating import render
from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.measures import CRITERIA, MEASURES, PAPER_METRICS
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.comparison.significance import block_of
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.findings import ALPHA, findings, part, summary_table
from jitpm_milp.study.pages.formatting import UNDEFINED, FormattedTable, bold_if, formatted, p_text
from jitpm_milp.study.pages.plots import ComparisonPlots
from jitpm_milp.study.pages.rendering import TEMPLATES
from jitpm_milp.study.runs.variants import RunBudget


@styled()
def comparison_page(study: Study, design: Design, scores: Scores, weights: Sequence[float]) -> str:
    """The text of a study's `report.html`."""
    return render(
        TEMPLATES / "comparison.html",
        title="Algorithms against reference fronts",
        size=f"{counted(len(design.problems), 'instance')}, {counted(design.seeds, 'seed')}",
        proven=sum(reference.proven for reference in scores.references.values()),
        notices=study.notices,
        sections=[_section(study, budget, scores) for budget in design.comparisons],
        references=_references(study.tables["references"]),
        algorithms=design.record()["algorithms"],
        weights=dict(zip(CRITERIA.values(), weights, strict=True)),
        block=block_of(scores.runs),
        alpha=ALPHA,
        tables=study.tables,
    )


def _section(study: Study, budget: RunBudget, scores: Scores) -> dict[str, Any]:
    """All that the page shows of one comparison."""
    name = budget.name
    summary = part(study, "summary", name)
    topsis = {"rank": "Rank", "entrant": "Algorithm", **CRITERIA}
    topsis |= {"to_best": "d⁺", "to_worst": "d⁻", "closeness": "Closeness"}
    return {
        "name": name,
        "title": budget.title,
        "findings": findings(study, name),
        "summary": summary_table(study, name),
        "means": formatted(summary, {"entrant": "Algorithm"} | PAPER_METRICS, PAPER_METRICS),
        "topsis": {
            group: formatted(rows, topsis, ["closeness"])
            for group, rows in part(study, "topsis", name).groupby("group", sort=False)
        },
        "friedman": _friedman(part(study, "friedman", name), [*summary["entrant"]]),
        "wilcoxon": _wilcoxon(part(study, "wilcoxon", name, measure="hypervolume_ratio")),
        "by_instance": {
            variant: formatted(rows, {"instance": "Instance"} | MEASURES)
            for variant, rows in part(study, "metrics", name).groupby("entrant", sort=False)
        },
        "plots": ComparisonPlots(scores, budget),
    }


def _references(table: pd.DataFrame) -> FormattedTable:
    titles = {
        "instance": "Instance",
        "reference": "Reference",
        "points": "Points",
        "proven_points": "Proven",
        "points_from_runs": "From runs",
        "guarantee": "Guarantee",
        **PAPER_METRICS,
    }
    del titles["nps"]  # that is the number of points
    # Rounded to the nearest, a guarantee would claim more than is proven.
    guarantee = table["guaranteed_hypervolume_ratio"].astype(float) * 1000 // 1 / 1000
    return formatted(table.assign(guarantee=guarantee), titles)


def _friedman(tests: pd.DataFrame, variants: list[str]) -> FormattedTable:
    """A row for each measure, with the mean rank of each variant."""
    rows = []
    for name, test in tests.groupby("measure", sort=False):
        ranks = test.set_index("entrant")["mean_rank"]
        cells = {v: bold_if(rank == ranks.min(), f"{rank:.2f}") for v, rank in ranks.items()}
        shown = [cells.get(variant, UNDEFINED) for variant in variants]
        rows.append(
            [MEASURES[name], *shown, str(test["blocks"].iloc[0]), p_text(test["p"].iloc[0])]
        )
    return FormattedTable(["Measure", *variants, "Blocks", "p"], rows, ["Measure"])


def _wilcoxon(pairs: pd.DataFrame) -> FormattedTable:
    """Each variant against each other: its wins, its losses, and the corrected p-value."""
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
