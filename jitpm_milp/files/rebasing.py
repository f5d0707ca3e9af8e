"""A JSON instance in another unit or from another start, with its jobs and dates unchanged."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from jitpm_milp.files.instance_json import calendar_in, number_in, span_by_key
from jitpm_milp.files.tables.units import unit_named, unit_ratio
from jitpm_milp.problem.calendar.spans import SPAN_KEYS
from jitpm_milp.problem.data.fields import DURATION, MOMENT, SPANS, WEIGHT, fields_of_kind
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact

_Change = Callable[[Any], Any]


def rebased(
    data: dict[str, Any], overrides: Mapping[str, Any], notify: Callable[[str], None]
) -> dict[str, Any]:
    """`data` with the numbers that it needs under the start and the unit in `overrides`.

    What is faulty stays as it is, for the reader to name.
    """
    own = unit_named(str(data.get("time_unit")))
    jobs = data.get("jobs")
    if own is None or not isinstance(jobs, list):
        return data
    unit = overrides.get("time_unit", own)
    factor = unit_ratio(own, unit)
    delay = Fraction(0)
    if "start" in overrides and (calendar := calendar_in(data | {"time_unit": own})):
        delay = factor * calendar.time_of(overrides["start"], "--start and the file's start")
    if factor == 1 and not delay:
        return data
    if factor != 1:
        notify(f"times and weights are converted from {own} to {unit}")
    if delay:
        has_spans = any(data.get(name) for name in fields_of_kind(Instance, SPANS))
        what = "due dates, shifts and other spans" if has_spans else "due dates"
        notify(f"--start replaces the file's start, and the {what} keep their calendar dates")

    def duration(value: Any) -> Any:
        if isinstance(value, dict):
            return {family: duration(entry) for family, entry in value.items()}
        return _scaled(value, factor)

    def moment(value: Any) -> Any:
        return _scaled(value, factor, delay)

    def span(value: Any) -> Any:
        return _changed(
            span_by_key(value), dict(zip(SPAN_KEYS, (moment, moment, duration), strict=True))
        )

    by_kind: list[tuple[Mapping[str, str], _Change]] = [
        (DURATION, duration),
        (MOMENT, moment),
        (WEIGHT, lambda value: _scaled(value, 1 / factor)),
        (SPANS, lambda value: list(map(span, value)) if isinstance(value, list) else value),
    ]
    of_job, of_instance = (
        {name: change for kind, change in by_kind for name in fields_of_kind(owner, kind)}
        for owner in (Job, Instance)
    )
    jobs = [_changed(_spelt_out(job), of_job) for job in jobs]
    return {**_changed(data, of_instance), "jobs": jobs}


def _spelt_out(job: Any) -> Any:
    """`job` with its default weights, and without a release date that only stands for none."""
    if not isinstance(job, dict):
        return job
    given = {key: value for key, value in job.items() if (key, value) != ("release_date", 0)}
    return dict.fromkeys(fields_of_kind(Job, WEIGHT), 1) | given


def _changed(entry: Any, changes: Mapping[str, _Change]) -> Any:
    if not isinstance(entry, dict):
        return entry
    return entry | {key: changes[key](entry[key]) for key in entry.keys() & changes}


def _scaled(value: Any, factor: Fraction, less: Fraction = Fraction(0)) -> Any:
    try:
        return exact(number_in(value)) * factor - less
    except InputError:
        return value
