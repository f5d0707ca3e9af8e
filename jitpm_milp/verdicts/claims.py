"""What a front claims, as it was read. Times and costs are in the instance's units."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

Value = int | Decimal | Fraction
"""A number as it was written. A Decimal keeps the digits that were printed."""


class JobClaim(NamedTuple):
    """One row of a claimed schedule. It has at least a period (from 1), a start or an end.

    Only the rows of a plant have a `machine`.
    """

    job: str
    period: Value | None = None
    start: Value | None = None
    end: Value | None = None
    cost: Value | None = None
    machine: str | None = None


class RunName(NamedTuple):
    """Which run of which program a point is from. What the input does not say is empty."""

    algorithm: str = ""
    instance: str = ""
    seed: str = ""
    budget: str = ""


class Claim(NamedTuple):
    """A claimed point: its figures, its schedule (`entries`), or both.

    `proven` and `lower_bound` are claims of proof, as in `Point`. `faults` are broken rules that
    were found already while the point was read. `seconds` is the time that its `run` took.
    """

    makespan: Value | None = None
    cost: Value | None = None
    entries: Sequence[JobClaim] | None = None
    label: str | None = None
    proven: bool = False
    lower_bound: Value | None = None
    faults: Sequence[str] = ()
    run: RunName = RunName()
    seconds: Value | None = None

    @property
    def figures(self) -> tuple[Value, Value]:
        """The makespan and the cost of a point without a schedule, which always has both."""
        return self.makespan or 0, self.cost or 0


@dataclass(frozen=True)
class ClaimedFront:
    """The claimed points in the input's order, and what the input says of them as a whole.

    Attributes
    ----------
    name
        How messages call the input.
    status, max_makespan, steps
        As `status`, `max_makespan` and `bounds` of a `Result`, if the input states them.
    custom
        Whether the front is that of a model with added constraints.
    other_reading
        If nothing says which figure is the makespan, as under no header or one like `f1,f2`: the
        words for reading them the other way round.
    """

    name: str
    claims: Sequence[Claim]
    status: str | None = None
    max_makespan: Value | None = None
    steps: Sequence[tuple[Value, Value]] = ()
    custom: bool = False
    other_reading: str = ""

    @property
    def entries(self) -> list[JobClaim]:
        """The rows of all its schedules."""
        return [entry for claim in self.claims for entry in claim.entries or ()]
