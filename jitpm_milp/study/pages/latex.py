"""A study's tables as LaTeX, a file each. They need the packages booktabs and graphicx."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import pandas as pd

from jitpm_milp.report.wording import printable
from jitpm_milp.study.comparison.measures import MEASURES, MINIMISED
from jitpm_milp.study.comparison.significance import block_of
from jitpm_milp.study.outcomes import Study
from jitpm_milp.study.pages import findings
from jitpm_milp.study.pages.formatting import (
    UNDEFINED,
    Bold,
    FormattedTable,
    bold_if,
    with_deviations,
)
from jitpm_milp.study.pages.marks import footnote, marked
from jitpm_milp.study.runs.store import file_name

_ESCAPES = {ord(sign): f"\\{sign}" for sign in "&%$#_{}"} | {
    ord("\\"): r"\textbackslash{}",
    ord("~"): r"\textasciitilde{}",
    ord("^"): r"\textasciicircum{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
    ord("|"): r"\textbar{}",
    # At the start of a row, these would be taken for arguments of the line break before it.
    ord("["): "{[}",
    ord("]"): "{]}",
    ord("*"): "{*}",
    ord("±"): r"$\pm$",
    ord("⁺"): "$^+$",
    ord("⁻"): "$^-$",
    ord(UNDEFINED): "--",
}
"""What stands for each sign that is not plain text to LaTeX."""

_GREEK = {
    ord(letter): "$\\"
    + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    + "$"
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
"""Letters that names such as ε-MOEA have, and that pdfLaTeX sets only in formulas."""

_SEEDS = "Mean ± standard deviation over the seeds."
"""The end of the caption of a table of means."""


def latex_tables(study: Study) -> dict[str, str | bytes]:
    """The text of each file, by its path in the study's folder."""
    study = marked(study)
    files: dict[str, str | bytes] = {}
    for budget, title in study.budgets.items():
        for name, table, subject, remark in _tables(study, budget):
            stem = f"{file_name(budget)}-{name.replace('_', '-')}"
            caption = f"{subject}, with {title}. {remark} {footnote(study, budget)}".strip()
            if table.rows:
                files[f"latex/{stem}.tex"] = latex_table(table, caption, stem)
    return files


def latex_table(table: FormattedTable, caption: str, label: str) -> str:
    """A floating table, to be read with `\\input`."""
    columns = "".join("l" if title in table.left else "r" for title in table.header)
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}.",
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{_escaped(caption)}}}",
        rf"\label{{tab:{label.replace('_', '-')}}}",
        r"% The box shrinks a table that is wider than the text.",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        _row(table.header),
        r"\midrule",
        *map(_row, table.rows),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _tables(study: Study, budget: str) -> Iterator[tuple[str, FormattedTable, str, str]]:
    """Each table's name, its cells, what it shows, and how to read it."""
    pooled = "Mean over the instances ± pooled standard deviation over the seeds."
    blocks = f"{block_of(study.tables['runs'])}s"
    yield "summary", findings.summary_table(study, budget), "Distance from the reference", pooled
    remark = f"{pooled} In brackets, the runs for which a metric is undefined."
    yield "metrics", findings.metrics_table(study, budget), "Metrics of the fronts", remark
    for group, table in findings.topsis_tables(study, budget).items():
        yield f"topsis-{group}", table, f"TOPSIS ({group})", "Weighted, normalised metrics."
    remark = f"Mean ranks over {blocks}; 1 is the best."
    yield "friedman", findings.friedman_table(study, budget), "Friedman tests", remark
    subject = "Wilcoxon tests of the hypervolume ratio"
    remark = f"The {blocks} that the row wins and loses, and the p-value with Holm's correction."
    yield "wilcoxon", findings.wilcoxon_table(study, budget), subject, remark
    means = findings.part(study, "metrics", budget)
    for measure, title in MEASURES.items():
        yield f"by-instance-{measure}", _by_instance(means, measure), title, _SEEDS


def _by_instance(means: pd.DataFrame, measure: str) -> FormattedTable:
    """A row for each instance and a column for each variant, with each row's best in bold."""
    variants = [*means["entrant"].unique()]
    rows = []
    for instance, own in means.groupby("instance", sort=False):
        values = own[measure]
        best = values.min() if measure in MINIMISED else values.max()
        is_best = (values == best) & (values.nunique() > 1)
        cells = map(bold_if, is_best, with_deviations(values, own[f"{measure}_sd"]))
        by_variant = dict(zip(own["entrant"], cells, strict=True))
        rows.append([instance, *(by_variant.get(variant, UNDEFINED) for variant in variants)])
    return FormattedTable(["Instance", *variants], rows, ["Instance"])


def _row(cells: Sequence[str]) -> str:
    texts = (rf"\textbf{{{_escaped(c)}}}" if isinstance(c, Bold) else _escaped(c) for c in cells)
    return " & ".join(texts) + r" \\"


def _escaped(text: str) -> str:
    # Two hyphens would become a dash, and one before a figure is a minus sign.
    plain = (
        re.sub("-(?=-)", "-\0", printable(text)).translate(_ESCAPES | _GREEK).replace("\0", "{}")
    )
    return re.sub(r"^-(?=\d)", "$-$", plain)
