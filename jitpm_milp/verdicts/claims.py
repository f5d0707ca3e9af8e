"""What a front says, before any of it is believed."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

Value = int | Decimal | Fraction
"""A number as it was written. A Decimal keeps the digits that were printed."""


class Entry(NamedTuple):
    """One row of a schedule. It has a period, a start or an end."""

    job: str
    period: Value | None = None
    start: Value | None = None
    end: Value | None = None
    cost: Value | None = None


class Claim(NamedTuple):
    """A point: figures, a schedule or both. `faults` were found while it was read."""

    makespan: Value | None = None
    cost: Value | None = None
    entries: Sequence[Entry] | None = None
    label: str | None = None
    proven: bool = False
    lower_bound: Value | None = None
    faults: Sequence[str] = ()


@dataclass(frozen=True)
class Front:
    """Claims in the input's order, and what a result says of them all.

    A `custom` front is of a model with added constraints. In a `headless` one, nothing says which
    figure is the makespan.
    """

    name: str
    claims: Sequence[Claim]
    status: str | None = None
    max_makespan: Value | None = None
    steps: Sequence[tuple[Value, Value]] = ()
    custom: bool = False
    headless: bool = False
