"""From the scores of a study to its tables, and to its files."""

from collections.abc import Sequence

from jitpm_milp.study.comparison import summaries
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.notices import notices
from jitpm_milp.study.comparison.ranking import ranking
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.comparison.significance import significance
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages.comparison import comparison_page
from jitpm_milp.study.pages.latex import latex_tables
from jitpm_milp.study.pages.rendering import Gallery
from jitpm_milp.study.runs.store import Store


def analysed(design: Design, scores: Scores, store: Store, weights: Sequence[float]) -> Study:
    """The tables and notices of a study, with these `weights` for TOPSIS. Nothing is written."""
    summary = summaries.by_variant(scores.runs)
    tables = {
        "runs": scores.runs.drop(columns=["front", "curve"]),
        "fronts": summaries.front_table(scores.runs),
        "metrics": summaries.by_instance(scores.runs),
        "summary": summary,
        "topsis": ranking(summary, weights),
        **significance(scores.runs),
        "references": summaries.reference_table(scores),
    }
    uncounted = summaries.uncounted_variants(scores.runs)
    tables = {name: summaries.with_marks(table, uncounted) for name, table in tables.items()}
    present = {*scores.runs["budget"]}
    budgets = {budget.name: budget.title for budget in design.budgets if budget.name in present}
    said = tuple(dict.fromkeys(notices(design, scores, store)))
    return Study(store.folder, tables, budgets, said)


def write_study(
    study: Study, design: Design, scores: Scores, weights: Sequence[float], gallery: Gallery
) -> None:
    """Write the tables, the report and any figures into the study's folder."""
    page = comparison_page(study, design, scores, weights, gallery)
    Store(study.folder).write_outputs(study.tables, page, latex_tables(study) | gallery.files)
