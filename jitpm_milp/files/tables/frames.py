"""A pandas DataFrame as a `Sheet`."""

import sys
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from jitpm_milp.files.limits import MAX_CELLS
from jitpm_milp.files.tables.sheet import Cell, Sheet, rows_of
from jitpm_milp.problem.errors import InputError


def is_frame(value: object) -> bool:
    """Whether `value` is a DataFrame. This does not import pandas."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def frame_sheet(frame: Any, most_rows: int) -> Sheet:
    """The cells of `frame`, with its column labels as row 1.

    The index comes first, unless it is unnamed and holds whole numbers, as row counters do.
    """
    if len(frame) > most_rows or frame.size > MAX_CELLS:
        raise InputError(
            f"the table is past the limit of {most_rows:,} rows or {MAX_CELLS:,} cells"
        )
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    named = [(i.name, i.to_series()) for i in levels if i.name is not None or i.dtype.kind != "i"]
    columns = [[_header(label), *_cells(series)] for label, series in (*named, *frame.items())]
    return Sheet(rows_of(enumerate(zip(*columns, strict=True), 1)))


def _header(label: object) -> str:
    parts = map(str, label if isinstance(label, tuple) else () if label is None else (label,))
    return " ".join(part for part in parts if not part.startswith("Unnamed: "))


def _cells(series: Any) -> list[Cell]:
    # As a float64, the float32 0.1 would be 0.10000000149.
    narrow = series.dtype.kind == "f" and series.dtype.itemsize < 8
    values = (series.astype(str).astype(float) if narrow else series).tolist()
    return ["" if gap else _cell(v) for v, gap in zip(values, series.isna().tolist(), strict=True)]


def _cell(value: Any) -> Cell:
    if hasattr(value, "to_pydatetime"):
        moment = value.to_pydatetime(warn=False)
        # pandas has no type for a day, so midnight stands for one, as it does in a workbook.
        value = moment if moment.tzinfo or moment.time() != time() else moment.date()
    elif hasattr(value, "to_pytimedelta"):
        value = value.to_pytimedelta()
    elif isinstance(value, Decimal):
        value = f"{value:E}"
    elif getattr(value, "ndim", None) == 0:
        value = value.item()
    return value if isinstance(value, str | int | float | date | time | timedelta) else str(value)
