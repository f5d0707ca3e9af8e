"""What `benchmark` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

TABLES = ("runs", "fronts", "metrics", "summary", "topsis", "friedman", "wilcoxon", "references")


@dataclass(frozen=True, repr=False)
class Study:
    """The outcome of `benchmark`.

    Attributes
    ----------
    folder
        Holds `report.html`, each table as CSV, and every run.
    tables
        Data frames by name: `runs`, `fronts`, `metrics`, `summary`, `topsis`, `friedman`,
        `wilcoxon` and `references`. An undefined figure is NaN.
    budgets
        The budget of each comparison in words, by the name that the tables give it.
    notices
        What the user should know, such as runs that failed.
    interrupted
        True if Ctrl-C ended it. The tables then cover the runs that were done.
    """

    folder: Path
    tables: Mapping[str, "pd.DataFrame"]
    budgets: Mapping[str, str]
    notices: tuple[str, ...] = ()
    interrupted: bool = False

    def __repr__(self) -> str:
        status = self.tables["runs"]["status"]
        return f"Study({(status == 'ok').sum()} of {len(status)} runs, in {str(self.folder)!r})"
