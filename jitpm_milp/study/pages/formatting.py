"""Tables as text cells, for the page and the terminal alike."""

import math
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from jitpm_milp.report.text import text_table
from jitpm_milp.report.wording import printable

if TYPE_CHECKING:
    import pandas as pd

UNDEFINED = "–"


class FormattedTable(NamedTuple):
    """A table of text cells.

    `left` holds the headers of left-aligned columns, and `bold` the (row, column) of bold cells.
    """

    header: list[str]
    rows: list[list[str]]
    left: Collection[str]
    bold: Collection[tuple[int, int]] = ()

    def text(self) -> str:
        rows = [[cell.replace(UNDEFINED, "-") for cell in row] for row in self.rows]
        return "\n".join(text_table(self.header, rows, self.left))


def formatted(
    table: "pd.DataFrame", titles: Mapping[str, str], best: Mapping[str, bool] | None = None
) -> FormattedTable:
    """The columns in `titles`. Each in `best` has its highest (True) or lowest value in bold."""
    columns = [table[name].tolist() for name in titles]
    cells = [_column(values) for values in columns]
    left = [t for t, values in zip(titles.values(), columns, strict=True) if _is_text(values)]
    bold = set()
    for name, highest in (best or {}).items():
        if len(table) > 1 and table[name].nunique() > 1:
            top = table[name] == (table[name].max() if highest else table[name].min())
            bold |= {(row, [*titles].index(name)) for row, hit in enumerate(top) if hit}
    return FormattedTable(
        [*titles.values()], [list(row) for row in zip(*cells, strict=True)], left, bold
    )


def p_text(p: float) -> str:
    return UNDEFINED if math.isnan(p) else f"{p:.3f}" if p >= 0.001 else f"{p:.0e}"


def _is_text(values: list[Any]) -> bool:
    return any(isinstance(value, str) for value in values)


def _column(values: list[Any]) -> list[str]:
    """Numbers share their decimals, enough for about four digits of a middling one."""
    if _is_text(values):
        return [printable(value) if isinstance(value, str) else UNDEFINED for value in values]
    known = sorted(abs(value) for value in values if _is_known(value))
    if all(value == int(value) for value in known):
        decimals = 0
    elif known[-1] < 0.01:
        return [f"{value:.3g}" if _is_known(value) else UNDEFINED for value in values]
    else:
        middle = known[len(known) // 2]
        decimals = 3 if middle < 10 else 2 if middle < 100 else 1 if middle < 1000 else 0
    return [f"{value:,.{decimals}f}" if _is_known(value) else UNDEFINED for value in values]


def _is_known(value: Any) -> bool:
    return value is not None and math.isfinite(value)
