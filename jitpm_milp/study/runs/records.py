"""Reading figures out of records, and writing tables of them."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.tables.writing import csv_text
from jitpm_milp.problem.numbers import Figure
from jitpm_milp.study.runs.store import Record

if TYPE_CHECKING:
    import pandas as pd

Pairs = list[tuple[Figure, Figure]]


def points_of(record: Record | None) -> Pairs:
    """The (makespan, cost) pairs; none for a run that is missing or failed."""
    return [(point["makespan"], point["cost"]) for point in (record or {}).get("points", ())]


def pooled(records: Iterable[Record | None]) -> Pairs:
    return [point for record in records for point in points_of(record)]


def write_tables(tables: Mapping[str, "pd.DataFrame"], folder: Path) -> None:
    """Each as NAME.csv. An undefined figure is an empty cell."""
    for name, table in tables.items():
        rows = table.astype(object).itertuples(index=False, name=None)
        write_atomically(folder / f"{name}.csv", csv_text(list(table.columns), rows))
