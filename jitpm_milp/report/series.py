"""Several results laid over each other."""

from collections.abc import Mapping, Sequence

from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.errors import InputError
from jitpm_milp.report.wording import printable

Results = Result | Sequence[Result] | Mapping[str, Result]

COLOURS = ("#1f5fa8", "#c2410c", "#15803d", "#7e3fa8", "#8a6d00", "#475569")
"""The colours of the results in turn, the same on the page and in pictures."""


def labelled(results: Results) -> list[tuple[str, Result]]:
    """Each result under its key, or under a label that tells it from the others."""
    labels = []
    if isinstance(results, Mapping):
        labels = [str(label) for label in results]
        results = list(results.values())
    listed = list(results) if isinstance(results, Sequence) else [results]
    if not listed or not all(isinstance(result, Result) for result in listed):
        raise InputError("a result of solve or search is needed, or a list or dict of them")
    units = {r.instance.calendar.time_unit for r in listed if r.instance.calendar}
    if len(units) > 1:
        raise InputError(f"results in {' and '.join(sorted(units))} cannot share one picture")
    return list(zip(map(printable, labels or _labels(listed)), listed, strict=True))


def _labels(results: list[Result]) -> list[str]:
    names = [result.instance.name for result in results]
    methods = [str(r.method.get("algorithm") or r.method.get("formulation") or "") for r in results]
    for labels in (methods, names):
        if all(labels) and len(set(labels)) == len(results):
            return labels
    return [f"result {number}" for number in range(1, len(results) + 1)]
