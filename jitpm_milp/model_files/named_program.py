"""What either formulation hands to the writer."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.exact.position.periods import longest_period, places_of
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.scaling.ticks import Ticks

PERIOD_NAME = r"(?:m([0-9]{1,9})_)?s([0-9]{1,9})"
"""Matches each of `period_names`, with a group for its machine and one for its number."""


class NamedPlacement(NamedTuple):
    """A job's label, with its machine and its period from 1, and its start if it waits.

    The machine is 1 if the instance names none, and the start is in that machine's wait steps.
    """

    machine: int
    period: int
    label: str
    steps: int | None


class NamedModel(NamedTuple):
    """A program with the names of its columns and rows, paragraphs of notes, and a legend."""

    program: Program
    columns: Sequence[str]
    rows: Sequence[str]
    notes: Sequence[str]
    legend: Sequence[str] = ()


def period_names(ticks: Ticks, periods: int) -> list[str]:
    """Such as s3 for period 3, or in a plant m2_s3 for that of the second machine."""
    return [
        f"m{machine + 1}_s{period + 1}" if ticks.machines else f"s{period + 1}"
        for machine, period in places_of(ticks, periods)
    ]


def machine_notes(instance: Instance) -> list[str]:
    """The paragraphs on a plant's names, and on wait steps unless all count from time 0."""
    if not instance.machines:
        note = f"Wait steps count from the wait offset, which is {show(instance.wait_offset)}."
        return [note] if instance.wait_offset else []
    return [
        "In a name, mH stands for machine H, and mH_sS for its period S.",
        *(
            f"On m{number} the wait step is {show(own.wait_step)}, from {show(own.wait_offset)}."
            for number, own in enumerate(instance.by_machine, 1)
            if own.wait_step
        ),
    ]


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
