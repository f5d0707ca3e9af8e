"""What `benchmark` and `tune` return, and the files that they write."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

OUTPUT_FILES = {
    "benchmark": [
        "runs.csv",
        "fronts.csv",
        "metrics.csv",
        "summary.csv",
        "topsis.csv",
        "friedman.csv",
        "wilcoxon.csv",
        "references.csv",
        "report.html",
    ],
    "tune": [
        "runs.csv",
        "array.csv",
        "effects.csv",
        "confirmation.csv",
        "parameters.json",
        "report.html",
    ],
}
"""By command, the files that it writes beside `settings.json` and the runs."""


@dataclass(frozen=True, repr=False)
class Study:
    """The outcome of `benchmark`.

    Attributes
    ----------
    folder
        Holds `report.html`, each table as CSV, the main ones in `latex`, and every run.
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


@dataclass(frozen=True)
class Tuning:
    """The outcome of `tune`.

    Attributes
    ----------
    folder
        Holds `parameters.json`, `report.html`, each table as CSV, and every run.
    parameters
        The chosen parameters, by algorithm.
    tables
        Data frames by name: `runs`, `array`, `effects` and `confirmation`.
    notices
        What the user should know, such as a choice that was not confirmed.
    """

    folder: Path
    parameters: Mapping[str, Mapping[str, float]]
    tables: Mapping[str, "pd.DataFrame"] = field(repr=False)
    notices: tuple[str, ...] = ()
