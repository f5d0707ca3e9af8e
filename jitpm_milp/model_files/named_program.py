"""What either formulation hands to the writer."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.exact.position.numerics import longest_period
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.scaling.ticks import Ticks

NamedPlacement = tuple[int, str, int | None]
"""A period from 1, the label of a job in it, and its start in wait steps if it waits."""


class NamedModel(NamedTuple):
    """A program with the names of its columns and rows, paragraphs of notes, and a legend."""

    program: Program
    columns: Sequence[str]
    rows: Sequence[str]
    notes: Sequence[str]
    legend: Sequence[str] = ()


def offset_notes(instance: Instance) -> list[str]:
    """The paragraph that says where wait steps count from, unless that is time 0."""
    note = f"Wait steps count from the wait offset, which is {show(instance.wait_offset)}."
    return [note] if instance.wait_offset else []


def file_unit(ticks: Ticks, periods: int) -> Fraction:
    """The power of ten in which a file counts time: 1, unless solvers would choke on that."""
    unit = Fraction(1)
    period_length = longest_period(ticks, periods) * ticks.time_unit
    if not Fraction(1, 10) <= period_length <= 10_000:
        while period_length > 1000 * unit:
            unit *= 10
        while period_length < 10 * unit:
            unit /= 10
    return unit
