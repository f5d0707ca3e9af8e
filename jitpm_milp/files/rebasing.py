"""A JSON instance in another unit or from another start, with its jobs and dates unchanged."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from jitpm_milp.files.instance_json import MACHINE, calendar_in, number_in
from jitpm_milp.files.tables.units import in_units, unit_named
from jitpm_milp.problem.calendar import TIME_UNITS
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact


def rebased(
    data: dict[str, Any], overrides: Mapping[str, Any], notify: Callable[[str], None]
) -> dict[str, Any]:
    """`data` with the numbers that it needs under the start and the unit in `overrides`.

    What is faulty stays as it is, for the reader to name.
    """
    own, jobs = unit_named(str(data.get("time_unit"))), data.get("jobs")
    if own is None or not isinstance(jobs, list):
        return data
    unit = overrides.get("time_unit", own)
    factor, delay = in_units(TIME_UNITS[own], unit), Fraction(0)
    if "start" in overrides and (calendar := calendar_in(data | {"time_unit": own})):
        delay = factor * calendar.time_of(overrides["start"], "--start and the file's start")
    if factor == 1 and not delay:
        return data
    if factor != 1:
        notify(f"times and weights are converted from {own} to {unit}")
    if delay:
        notify("--start replaces the file's start, and the due dates keep their calendar dates")

    def job_rebased(job: dict[str, Any]) -> dict[str, Any]:
        weights = dict.fromkeys(("earliness_weight", "tardiness_weight"), 1)
        job = _changed(weights | job, tuple(weights), 1 / factor)
        return _changed(_changed(job, ("processing_time",), factor), ("due_date",), factor, delay)

    jobs = [job_rebased(job) if isinstance(job, dict) else job for job in jobs]
    return _changed(data, MACHINE, factor) | {"jobs": jobs}


def _changed(
    entry: dict[str, Any], keys: tuple[str, ...], factor: Fraction, less: Fraction = Fraction(0)
) -> dict[str, Any]:
    changed = dict(entry)
    for key in entry.keys() & keys:
        try:
            changed[key] = exact(number_in(entry[key])) * factor - less
        except InputError:
            continue
    return changed
