"""The report of a study."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from jitpm_milp.report.figures import styled
from jitpm_milp.report.fonts import font_families
from jitpm_milp.report.templating import render
from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.measures import CRITERIA, MEASURES, PAPER_METRICS
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.comparison.significance import block_of
from jitpm_milp.study.comparison.stored import StoredBudget
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.findings import (
    ALPHA,
    findings,
    friedman_table,
    metrics_table,
    part,
    summary_table,
    topsis_tables,
    wilcoxon_table,
)
from jitpm_milp.study.pages.formatting import FormattedTable, formatted
from jitpm_milp.study.pages.marks import footnote, marked, marked_table
from jitpm_milp.study.pages.plots import ComparisonPlots
from jitpm_milp.study.pages.rendering import TEMPLATES, Gallery
from jitpm_milp.study.runs.variants import RunBudget


def comparison_page(
    study: Study, design: Design, scores: Scores, weights: Sequence[float], gallery: Gallery
) -> str:
    """The text of a study's `report.html`, whose pictures `gallery` makes."""
    with styled(font_families(scores.runs["entrant"].unique())[0]):
        scores = scores._replace(runs=marked_table(scores.runs, scores.runs))
        return _page(marked(study), design, scores, weights, gallery)


def _page(
    study: Study, design: Design, scores: Scores, weights: Sequence[float], gallery: Gallery
) -> str:
    seeds = scores.runs.groupby(["budget", "entrant", "instance"]).size()
    counts = f"{seeds.min():,} to " * int(seeds.min() < seeds.max()) + counted(seeds.max(), "seed")
    budgets = [budget for budget in design.budgets if budget.name in study.budgets]
    return render(
        TEMPLATES / "comparison.html",
        title="Algorithms against reference fronts",
        size=f"{counted(len(design.problems), 'instance')}, {counts}",
        proven=sum(reference.proven for reference in scores.references.values()),
        notices=study.notices,
        sections=[_section(study, budget, scores, gallery) for budget in budgets],
        has_stored=bool(design.stored.files),
        references=_references(study.tables["references"]),
        algorithms=design.record()["algorithms"],
        weights=dict(zip(CRITERIA.values(), weights, strict=True)),
        block=block_of(scores.runs),
        alpha=ALPHA,
        tables=study.tables,
    )


def _section(
    study: Study, budget: RunBudget | StoredBudget, scores: Scores, gallery: Gallery
) -> dict[str, Any]:
    """All that the page shows of one comparison."""
    name = budget.name
    return {
        "name": name,
        "title": budget.title,
        "footnote": footnote(study, name),
        "findings": findings(study, name),
        "summary": summary_table(study, name),
        "means": metrics_table(study, name),
        "topsis": topsis_tables(study, name),
        "friedman": friedman_table(study, name),
        "wilcoxon": wilcoxon_table(study, name),
        "by_instance": {
            variant: formatted(rows, {"instance": "Instance"} | MEASURES, deviations=True)
            for variant, rows in part(study, "metrics", name).groupby("entrant", sort=False)
        },
        "plots": ComparisonPlots(scores, budget, gallery, footnote(study, name)),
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
