"""What `tune` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

TABLES = ("runs", "array", "effects", "confirmation")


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
