"""The mark on an algorithm that was not held to the budget of its comparison."""

from dataclasses import replace

import pandas as pd

from jitpm_milp.study.comparison.summaries import uncounted_variants
from jitpm_milp.study.outcomes import Study

MARK = "*"
"""Stands after the algorithm's name, wherever people see its results."""

FOOTNOTE = f"{MARK} Not held to this budget by jitpm's count, so it may have used more."
"""Says what the mark means."""


def marked(study: Study) -> Study:
    """The study with the mark on the names in all its tables."""
    runs = study.tables["runs"]
    return replace(
        study, tables={n: marked_table(table, runs) for n, table in study.tables.items()}
    )


def marked_table(table: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The table with the mark on each variant that has an uncounted run among `runs`."""
    uncounted = uncounted_variants(runs)
    for column in {"entrant", "first", "second"}.intersection(table.columns if uncounted else ()):
        pairs = zip(table["budget"], table[column], strict=True)
        names = [name + MARK * ((budget, name) in uncounted) for budget, name in pairs]
        table = table.assign(**{column: names})
    return table


def footnote(study: Study, budget: str) -> str:
    """The `FOOTNOTE` if some variant in the comparison named `budget` is marked, else nothing."""
    return FOOTNOTE * any(own == budget for own, _ in uncounted_variants(study.tables["runs"]))
