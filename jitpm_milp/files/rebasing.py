"""A JSON instance in another unit or from another start, with its jobs and dates unchanged."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from functools import partial
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.instance_json import calendar_in, number_in, span_by_key
from jitpm_milp.files.tables.units import unit_named, unit_ratio
from jitpm_milp.problem.calendar.spans import SPAN_KEYS
from jitpm_milp.problem.data.facts import FACTS
from jitpm_milp.problem.data.fields import DURATION, MOMENT, SPANS, WEIGHT, fields_of_kind
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact

_Change = Callable[[Any], Any]

_STATE = ("initial_setup_left", "initial_job_count")
"""The keys that say nothing of any other start."""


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
        spans = fields_of_kind(Instance, SPANS)
        has_spans = any(each.get(name) for each in _with_rules(data) for name in spans)
        what = "due dates, shifts and other spans" if has_spans else "due dates"
        notify(f"--start replaces the file's start, and the {what} keep their calendar dates")
        data = _without_state(data, notify)
        has_steps = any(each.get("wait_step") for each in _with_rules(data))
        if has_steps and data.get("wait_offset") is None:
            data["wait_offset"] = 0  # the file's start is a step, and moves like any other moment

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
    of_job, of_instance, of_machine = (
        {name: change for kind, change in by_kind for name in fields_of_kind(owner, kind)}
        for owner in (Job, Instance, Machine)
    )
    jobs = [_changed(_spelt_out(job), of_job) for job in data["jobs"]]
    start = overrides["start"] if delay > 0 else None
    if past := [job for job in jobs if start and _is_fixed_before(job, start)]:
        names = listed([quoted(job.get("id")) for job in past])
        notify(warning(f"a fixed start before the plan's start pins nothing: {names}"))
        for job in past:
            del job["fixed_start"]
    data = _each_changed(data, "closed_orders", lambda order: _changed(order, of_job))
    data = _each_changed(data, "machines", lambda machine: _changed(machine, of_machine))
    return {**_changed(data, of_instance), "jobs": jobs}


def _with_rules(data: dict[str, Any]) -> list[dict[str, Any]]:
    """The instance's object, and those of its machines."""
    machines = data["machines"] if isinstance(data.get("machines"), list) else []
    return [data, *(each for each in machines if isinstance(each, dict))]


def _each_changed(data: dict[str, Any], key: str, change: _Change) -> dict[str, Any]:
    """`data` with the `change` made to each entry of its list under `key`, if it has one."""
    return data | {key: list(map(change, data[key]))} if isinstance(data.get(key), list) else data


def _without(keys: Collection[str], entry: Any) -> Any:
    return (
        {key: entry[key] for key in entry if key not in keys} if isinstance(entry, dict) else entry
    )


def _without_state(data: dict[str, Any], notify: Callable[[str], None]) -> dict[str, Any]:
    """`data` without what jitpm or the user wrote of the moment at which the file starts.

    The initial family stays, since it is the last that is known of the machine.
    """
    if stale := [key for key in _STATE if any(each.get(key) for each in _with_rules(data))]:
        notify(warning(f"left out, as it held at the file's start only: {listed(stale)}"))
    held = [job for job in data["jobs"] if _is_held(job)]
    if running := [quoted(job.get("id")) for job in held if job["status"] == "running"]:
        fate = "so all its time is planned, unless a previous plan tells how far it is"
        notify(warning(f"{listed(running)} was running at the file's start, {fate}"))
    jobs = [_released(job) if job in held else job for job in data["jobs"]]
    stateless = partial(_without, _STATE)
    return _each_changed(stateless(data), "machines", stateless) | {"jobs": jobs}


def _is_held(job: Any) -> bool:
    """Whether jitpm has given `job` its fixed start."""
    if not isinstance(job, dict) or job.get("fixed_start") is None:
        return False
    return job.get("status") == "frozen" or (job.get("status") == "running" and "full_time" in job)


def _released(job: dict[str, Any]) -> dict[str, Any]:
    """The order as it was before jitpm held it."""
    if machines := job.get("full_times"):
        # What remains of a frozen order counts on its fastest machine from now on.
        with suppress(InputError, AttributeError, KeyError, ZeroDivisionError):
            least = min(exact(number_in(time)) for time in machines.values())
            share = least / exact(number_in(job["full_time"]))
            job = job | {"remaining_time": _scaled(job["remaining_time"], share)}
        job = _without(("processing_time", "full_time", "full_times"), job) | {"machines": machines}
    elif job["status"] == "running" and isinstance(job.get("machines"), dict):
        job = job | {"machines": dict.fromkeys(job["machines"], job["full_time"])}
    elif job["status"] == "running":
        job = job | {"processing_time": job["full_time"]}
    return dict(
        _without(("fixed_start", *(FACTS if job["status"] == "running" else ["status"])), job)
    )


def _is_fixed_before(job: Any, start: datetime) -> bool:
    """Whether the fixed start, which is a date or counts from `start`, is past."""
    moment = job.get("fixed_start") if isinstance(job, dict) else None
    with suppress(TypeError, ValueError):
        return datetime.fromisoformat(moment) < start  # type: ignore[arg-type]
    return isinstance(moment, Fraction) and moment < 0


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
