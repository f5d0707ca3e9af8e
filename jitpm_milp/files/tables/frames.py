"""A pandas DataFrame as a `Sheet`."""

import sys
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from jitpm_milp.files.limits import MAX_CELLS
from jitpm_milp.files.tables.numerals import is_ambiguous
from jitpm_milp.files.tables.sheet import Cell, Sheet, rows_of
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS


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
    if hasattr(series, "sparse"):
        series = series.sparse.to_dense()
    # As a float64, the float32 0.1 would be 0.10000000149.
    narrow = series.dtype.kind == "f" and series.dtype.itemsize < 8
    values = (series.astype(str).astype(float) if narrow else series).tolist()
    gaps = series.isna().tolist()
    return ["" if gap else plain_cell(value) for value, gap in zip(values, gaps, strict=True)]


def plain_cell(value: Any) -> Cell:
    """A value of pandas, NumPy or a database in Python's own types."""
    if type(value).__name__ == "datetime64":
        value = value.astype("datetime64[us]").item()
    if isinstance(value, datetime):
        if value != value:  # NaT
            return ""
        value = datetime.combine(value.date(), value.timetz())
        # pandas has no type for a day, so midnight stands for one, as it does in a workbook.
        # That of UTC is some other time of day in most shops.
        is_utc = value.tzinfo and value.tzinfo.utcoffset(None) == timedelta()
        value = value.date() if value.time() == time() and not is_utc else value
    elif hasattr(value, "to_pytimedelta"):
        value = value.to_pytimedelta()
    elif isinstance(value, Decimal) and abs(value.adjusted()) < MAX_DIGITS:
        # A last zero keeps the point of 1.250 from being taken for a mark of thousands.
        value = f"{value:f}"
        value += "0" * is_ambiguous(value)
    elif getattr(value, "ndim", None) == 0:
        value = value.item()
    return value if isinstance(value, str | int | float | date | time | timedelta) else str(value)
