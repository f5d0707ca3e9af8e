"""Several results laid over each other."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.files.access import listed
from jitpm_milp.files.tables.units import in_units
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.calendar.dates import TIME_UNITS, Calendar
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number
from jitpm_milp.report.wording import MOST_NAMED, printable

Results = Result | Sequence[Result] | Mapping[str, Result]

COLOURS = ("#1f5fa8", "#c2410c", "#15803d", "#7e3fa8", "#8a6d00", "#475569")
"""The colours of the results in turn, the same on the page and in pictures."""


def labelled(results: Results) -> list[tuple[str, Result]]:
    """Each result under its key, or under a label that tells it from the others."""
    labels = []
    if isinstance(results, Mapping):
        labels = [str(label) for label in results]
        results = list(results.values())
    given = list(results) if isinstance(results, Sequence) else [results]
    if not given or not all(isinstance(result, Result) for result in given):
        raise InputError("a result of solve or search is needed, or a list or dict of them")
    return list(zip(map(printable, labels or _labels(given)), given, strict=True))


class Placement(NamedTuple):
    """Where a result's time 0 lies on the common axis, and how long its unit is there."""

    offset: Fraction
    factor: Fraction

    def at(self, time: Number) -> float:
        """A time of the result on the common axis."""
        return float(self.offset + self.factor * Fraction(time))


def common_axis(results: Sequence[Result]) -> tuple[Calendar | None, list[Placement]]:
    """One axis of time for all `results`, and the place of each on it.

    It counts from the earliest start on the wall clock, in the unit of the first result that has
    dates. A result without dates is taken to count in the same way.
    """
    calendars = [result.instance.calendar for result in results]
    as_it_is = Placement(Fraction(0), Fraction(1))
    if not (dated := [calendar for calendar in calendars if calendar]):
        return None, [as_it_is] * len(results)
    axis = Calendar(min(own.start.replace(tzinfo=None) for own in dated), dated[0].time_unit)
    return axis, [
        Placement(
            axis.time_of(own.start.replace(tzinfo=None)),
            in_units(TIME_UNITS[own.time_unit], axis.time_unit),
        )
        if own
        else as_it_is
        for own in calendars
    ]


def comparison_caveats(series: Sequence[tuple[str, Result]]) -> list[str]:
    """A sentence for each thing that keeps the figures of labelled results from being alike."""
    caveats = []
    undated = [label for label, result in series if result.instance.calendar is None]
    if 0 < len(undated) < len(series):
        caveats.append(
            f"There are no dates in {listed(undated)}, so times there are taken to count from "
            "the earliest start of the others, in the unit of the first of them."
        )
    books = [result.instance.index_of for _, result in series]
    every_job = dict.fromkeys(job for book in books for job in book)
    if odd := [printable(job) for job in every_job if not all(job in book for book in books)]:
        caveats.append(
            f"The costs are for different jobs: not every scenario has {listed(odd, MOST_NAMED)}."
        )
    if len({result.instance.currency for _, result in series}) > 1:
        caveats.append("The costs are in different currencies, and are not converted.")
    return caveats


def _labels(results: list[Result]) -> list[str]:
    names = [result.instance.name for result in results]
    methods = [str(r.method.get("algorithm") or r.method.get("formulation") or "") for r in results]
    for labels in (methods, names):
        if all(labels) and len(set(labels)) == len(results):
            return labels
    return [f"result {number}" for number in range(1, len(results) + 1)]
