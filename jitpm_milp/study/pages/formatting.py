"""Tables as text cells, for the page and the terminal alike."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from jitpm_milp.report.text import text_table
from jitpm_milp.study.comparison.measures import MINIMISED

UNDEFINED = "–"
"""The cell of a figure that is undefined."""


class Bold(str):
    """A cell that the page shows in bold."""

    is_bold = True


class FormattedTable(NamedTuple):
    """A table of text cells. `left` holds the headers of the columns that are aligned left."""

    header: list[str]
    rows: Sequence[Sequence[str]]
    left: Collection[str]

    def text(self) -> str:
        """The table for the terminal."""
        rows = [
            [cell.replace(UNDEFINED, "-").replace("±", "+-") for cell in row] for row in self.rows
        ]
        return "\n".join(text_table(self.header, rows, self.left))


def formatted(
    table: pd.DataFrame,
    titles: Mapping[str, str],
    best: Collection[str] = (),
    deviations: bool = False,
) -> FormattedTable:
    """The columns in `titles`, of which the text columns are aligned left.

    Each column in `best` has its best value in bold. After a mean stands, in brackets, the number
    of runs for which its measure is undefined. With `deviations`, a mean is followed by its own.
    """
    columns = []
    left = []
    for name, title in titles.items():
        values = table[name]
        if is_text := any(isinstance(value, str) for value in values):
            left.append(title)
        cells = list(values) if is_text else _figures(values)
        if deviations and f"{name}_sd" in table:
            cells = with_deviations(values, table[f"{name}_sd"])
        for row, count in enumerate(table.get(f"{name}_undefined", ())):
            cells[row] += f" [{count}]" if count else ""
        if name in best and values.nunique() > 1:
            is_best = values == (values.min() if name in MINIMISED else values.max())
            cells = [*map(bold_if, is_best, cells)]
        columns.append(cells)
    return FormattedTable([*titles.values()], [*zip(*columns, strict=True)], left)


def bold_if(stands_out: bool, cell: str) -> str:
    """The cell, in bold if it stands out."""
    return Bold(cell) if stands_out else cell


def rows_where(table: pd.DataFrame, **equal: str) -> pd.DataFrame:
    """The rows that have these values in these columns."""
    for column, value in equal.items():
        table = table[table[column] == value]
    return table


def p_text(p: float) -> str:
    """A p-value, which never shows as 0."""
    return UNDEFINED if math.isnan(p) else f"{p:.3f}" if p >= 0.001 else f"{p:.0e}"


def with_deviations(means: pd.Series, deviations: pd.Series) -> list[str]:
    """Cells like '0.734 ± 0.021', with the same decimals; the mean alone if it has no deviation."""
    is_whole = all(value % 1 == 0 for value in deviations.dropna())
    cells = zip(_figures(means, is_whole), deviations, strict=True)
    form = _form(means, is_whole)
    return [f"{mean} ± {sd:{form}}" if pd.notna(sd) else mean for mean, sd in cells]


def _figures(values: pd.Series, may_be_whole: bool = True) -> list[str]:
    form = _form(values, may_be_whole)
    return [format(value, form) if pd.notna(value) else UNDEFINED for value in values]


def _form(values: pd.Series, may_be_whole: bool) -> str:
    """Numbers share their decimals, enough for about four digits of a middling one."""
    known = sorted(values.dropna().abs())
    if not known or (may_be_whole and all(value % 1 == 0 for value in known)):
        return ",.0f"
    if known[-1] < 0.01:
        return ".3g"
    middle = known[len(known) // 2]
    return f",.{3 if middle < 10 else 2 if middle < 100 else 1 if middle < 1000 else 0}f"
