"""From a store's runs to the study's tables and report."""

from collections.abc import Sequence

from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.study.comparison import summaries
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.notices import notices
from jitpm_milp.study.comparison.ranking import ranking
from jitpm_milp.study.comparison.scoring import score
from jitpm_milp.study.comparison.significance import significance
from jitpm_milp.study.comparison.study import Study
from jitpm_milp.study.pages.comparison import comparison_page
from jitpm_milp.study.runs.records import write_tables
from jitpm_milp.study.runs.store import Store


def analyse(design: Design, store: Store, weights: Sequence[float], interrupted: bool) -> Study:
    scores = score(design, store)
    summary = summaries.by_entrant(scores.runs)
    tables = {
        "runs": scores.runs,
        "fronts": summaries.front_table(scores),
        "metrics": summaries.by_instance(scores.runs),
        "summary": summary,
        "topsis": ranking(summary, weights),
        **significance(scores.runs),
        "references": summaries.reference_table(scores),
    }
    budgets = {comparison.name: comparison.title for comparison in design.comparisons}
    study = Study(store.folder, tables, budgets, notices(design, scores, store), interrupted)
    write_tables(tables, store.folder)
    write_atomically(store.folder / "report.html", comparison_page(study, design, scores, weights))
    return study
