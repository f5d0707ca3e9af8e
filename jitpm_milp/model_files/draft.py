"""What either formulation hands to the writer."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.exact.solvers.program import Program


class Draft(NamedTuple):
    """A program with its names, paragraphs that explain it, and a legend of its columns."""

    program: Program
    columns: Sequence[str]
    rows: Sequence[str]
    notes: Sequence[str]
    legend: Sequence[str] = ()


def file_unit(period_length: Fraction) -> Fraction:
    """The power of ten in which a file counts time: 1, unless solvers would choke on that."""
    unit = Fraction(1)
    if not Fraction(1, 10) <= period_length <= 10_000:
        while period_length > 1000 * unit:
            unit *= 10
        while period_length < 10 * unit:
            unit /= 10
    return unit
