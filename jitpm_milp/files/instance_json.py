"""Instances as JSON objects."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any

from jitpm_milp.files.access import faults_at, quoted
from jitpm_milp.files.jsontext import check_version
from jitpm_milp.problem.calendar import Calendar
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.instance import JOB_NUMBERS, Instance, Job
from jitpm_milp.problem.limits import MAX_JOBS
from jitpm_milp.problem.numbers import Number

FORMAT_VERSION = 1

MACHINE = ("period_length", "maintenance_duration")
_TOP_KEYS = (
    "format_version", "name", *MACHINE, "max_jobs_per_period", "start", "time_unit", "jobs",
)  # fmt: skip
_JOB_KEYS = ("id", *JOB_NUMBERS)
_OTHER_NAMES = {
    "alpha": "earliness_weight",
    "beta": "tardiness_weight",
    "weight": "tardiness_weight",
    "earliness": "earliness_weight",
    "tardiness": "tardiness_weight",
    "k": "max_jobs_per_period",
    "max_jobs": "max_jobs_per_period",
    "job_limit": "max_jobs_per_period",
}
_RATIO = re.compile(r"-?[0-9]{1,90}/[1-9][0-9]{0,90}")


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """JSON's own types only. A number that no float holds exactly becomes text, as in "1/3"."""
    data: dict[str, Any] = {"format_version": FORMAT_VERSION, "name": instance.name}
    data |= {key: _written(getattr(instance, key)) for key in MACHINE}
    if instance.max_jobs_per_period is not None:
        data["max_jobs_per_period"] = instance.max_jobs_per_period
    if calendar := instance.calendar:
        data |= {"start": calendar.start.isoformat(), "time_unit": calendar.time_unit}
    data["jobs"] = [
        {"id": job.id} | {key: _written(getattr(job, key)) for key in JOB_NUMBERS}
        for job in instance.jobs
    ]
    return data


def instance_from_dict(
    data: Any,
    overrides: Mapping[str, Any] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Instance:
    """The instance in a JSON object. `overrides` replace its keys, or those of every job."""
    if not isinstance(data, Mapping):
        raise InputError('an instance must be a JSON object: {"period_length": ..., "jobs": [...]}')
    check_version(data, FORMAT_VERSION)
    overrides, unused = overrides or {}, dict[str, None]()
    data = {**data, **{key: overrides[key] for key in _TOP_KEYS if key in overrides}}
    faults = [*_key_faults(data, _TOP_KEYS, (*MACHINE, "jobs"), unused)]
    try:
        calendar = calendar_in(data)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    for_all = {key: overrides[key] for key in JOB_NUMBERS if key in overrides}
    jobs = _jobs(data.get("jobs", []), for_all, calendar, unused, faults)
    if unused and notify:
        notify(f"left out, as the model has no use for them: {', '.join(map(quoted, unused))}")
    if faults and not (jobs and all(key in data for key in MACHINE)):
        raise InputError(*faults)
    length, pause = (number_in(data[key]) for key in MACHINE)
    name = data.get("name")
    try:
        instance = Instance(
            jobs, length, pause, data.get("max_jobs_per_period"), _text(name or ""), calendar
        )
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    raise_faults(faults)
    return instance


def _jobs(
    entries: Any,
    for_all: Mapping[str, Any],
    calendar: Calendar | None,
    unused: dict[str, None],
    faults: list[str],
) -> list[Job]:
    if not isinstance(entries, list):
        raise InputError(*faults, "jobs must be a list with one object for each job")
    if len(entries) > MAX_JOBS:
        raise InputError(f"{len(entries):,} jobs are past the limit of {MAX_JOBS:,}")
    jobs = []
    for index, entry in enumerate(entries):
        try:
            jobs.append(_job(entry, for_all, calendar, unused))
        except InputError as error:
            faults += error.at(f"jobs[{index}]").faults
    return jobs


def _job(
    entry: Any, for_all: Mapping[str, Any], calendar: Calendar | None, unused: dict[str, None]
) -> Job:
    if not isinstance(entry, Mapping):
        raise InputError(f"a job must be a JSON object, not {quoted(entry)}")
    owner = f"job {quoted(entry['id'])}: " if "id" in entry else ""
    raise_faults(owner + f for f in _key_faults(entry, _JOB_KEYS, _JOB_KEYS[:3], unused))
    values = {key: number_in(entry[key]) for key in JOB_NUMBERS if key in entry} | dict(for_all)
    if isinstance(due := values["due_date"], str) and re.match(r"\d{4}-\d\d-\d\d", due):
        if calendar is None:
            raise InputError(f"{owner}due_date is a date, which needs --start and --time-unit")
        moment = _moment(due, f"{owner}due_date")
        with faults_at(f"job {quoted(entry['id'])}"):
            values["due_date"] = calendar.time_of(moment, "due_date and start")
    return Job(_text(entry["id"]), **values)


def calendar_in(data: Mapping[str, Any]) -> Calendar | None:
    if data.get("start") is None:
        return None
    if data.get("time_unit") is None:
        raise InputError("a start needs a time_unit (--time-unit), such as hours")
    return Calendar(_moment(data["start"], "start"), data["time_unit"])


def _moment(value: Any, name: str) -> datetime:
    try:
        return value if isinstance(value, datetime) else datetime.fromisoformat(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be like 2027-03-12T22:00, not {quoted(value)}") from None


def _key_faults(
    data: Mapping[str, Any], known: Sequence[str], needed: Sequence[str], unused: dict[str, None]
) -> Iterator[str]:
    meant = set()
    for key in data:
        if key in known or key in unused:
            continue
        if guess := _meant_key(str(key), known):
            meant.add(guess)
            yield f"unknown key {quoted(key)}; did you mean {guess!r}?"
        elif key in _JOB_KEYS[1:] or key in (*MACHINE, "max_jobs_per_period"):
            yield f"{key} belongs {'in each job' if key in _JOB_KEYS else 'outside the jobs'}"
        else:
            unused[key] = None
    yield from (f"{key} is missing" for key in needed if key not in data and key not in meant)


def _meant_key(key: str, known: Sequence[str]) -> str | None:
    tidy = re.sub(r"[\s-]+", "_", key.strip().lower()[:100])
    if _OTHER_NAMES.get(tidy) in known:
        return _OTHER_NAMES[tidy]
    close = difflib.get_close_matches(tidy, known, 1, 0.75)
    stems = [name for name in known if name.endswith("weight") and tidy.startswith(name[:4])]
    return next(iter(close + stems), None)


def _written(value: Number) -> int | float | str:
    return str(value) if isinstance(value, Fraction) else value


def number_in(value: Any) -> Any:
    return Fraction(value) if isinstance(value, str) and _RATIO.fullmatch(value) else value


def _text(value: Any) -> Any:
    return str(value) if type(value) is int else value
