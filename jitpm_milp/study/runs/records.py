"""Reading figures out of records, and writing tables of them."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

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


def run_facts(record: Record | None) -> dict[str, Any]:
    """The `evaluations`, `seconds` and `error` of a run, each None where the record has none."""
    known = record or {}
    evaluations = known.get("method", {}).get("evaluations")
    return {"evaluations": evaluations} | {key: known.get(key) for key in ("seconds", "error")}


def write_outputs(tables: Mapping[str, "pd.DataFrame"], page: str, folder: Path) -> None:
    """Write each table as NAME.csv, with an empty cell where undefined, and `report.html`."""
    for name, table in tables.items():
        rows = table.astype(object).itertuples(index=False, name=None)
        write_atomically(folder / f"{name}.csv", csv_text(list(table.columns), rows))
    write_atomically(folder / "report.html", page)
