"""Instances as JSON objects."""

import dataclasses
import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time
from fractions import Fraction
from typing import Any, get_args

from jitpm_milp.files.access import Notify, faults_at, listed, quoted
from jitpm_milp.files.dates import doubt_on_zones
from jitpm_milp.files.jsontext import check_version
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.calendar.spans import SPAN_KEYS, Span
from jitpm_milp.problem.data.facts import CLOSED, FACTS, closed_order, with_facts
from jitpm_milp.problem.data.fields import (
    MACHINE_NUMBERS,
    MOMENT,
    SPANS,
    added_fields,
    fields_of_kind,
    is_label,
)
from jitpm_milp.problem.data.instance import JOB_NUMBERS, ClosedOrder, Instance, Job, JobStatus
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_JOBS, MAX_MACHINES
from jitpm_milp.problem.notices import warning

FORMAT_VERSION = 3
"""The newest version. An instance is written in the oldest version that holds all of it."""

_SINCE_VERSION_3 = {
    "setups_carry_over", "initial_family", "initial_setup_left", "initial_job_count",
    "fixed_start", "wait_offset", "machines",
}  # fmt: skip
"""Version 2 adds the shop rules to the paper's model, and version 3 these keys and the facts."""

NO_OBJECT = 'an instance must be a JSON object: {"period_length": ..., "jobs": [...]}'
"""The fault of any other JSON value."""

MACHINE = ("period_length", "maintenance_duration")
"""The keys of the periodic maintenance, which are given together."""
_RULES = tuple(f.name for f in dataclasses.fields(Instance) if f.kw_only and not is_label(f))
_TOP_KEYS = (
    "format_version", "name", *MACHINE_NUMBERS, "start", "time_unit", *_RULES,
    "holidays", "currency", "machine_rate", "closed_orders", "jobs",
)  # fmt: skip
_JOB_KEYS = tuple(field.name for field in dataclasses.fields(Job))
_MACHINE_KEYS = tuple(field.name for field in dataclasses.fields(Machine))
_JOB_NUMBERS = (*JOB_NUMBERS, "remaining_time", "full_time")
_JOB_MOMENTS = fields_of_kind(Job, MOMENT)
_SPAN_LISTS = fields_of_kind(Instance, SPANS)
"""The keys come from the fields of `Instance` and `Job`, so a new field is known here too."""
_OTHER_NAMES = {
    "alpha": "earliness_weight",
    "beta": "tardiness_weight",
    "weight": "tardiness_weight",
    "earliness": "earliness_weight",
    "tardiness": "tardiness_weight",
    "k": "max_jobs_per_period",
    "max_jobs": "max_jobs_per_period",
    "job_limit": "max_jobs_per_period",
    "release": "release_date",
    "ready_time": "release_date",
    "setups": "setup_times",
}
"""What people write for a key, though it does not look like it."""
_LABEL = re.compile(
    r"[$_#].*|(.*[_ ])?(comments?|notes?|remarks?|description|title|name|label|author|source|url"
    r"|licen[cs]e|version|created(_at|_by)?|seed|generator|meta(data)?|customer|part|tags?)"
)
"""Keys that say nothing of which schedules exist or what they cost."""
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_RATIO = re.compile(r"-?[0-9]{1,90}/[1-9][0-9]{0,90}")
"""A number without an exact decimal, like 1/3. Its length is bounded to keep reading it cheap."""


def format_version_of(instance: Instance) -> int:
    """The oldest version of the format that holds all of `instance`."""
    if _SINCE_VERSION_3 & {*added_fields(instance), *instance.rules}:
        return 3
    if instance.closed_orders or any(map(_facts, instance.jobs)):
        return 3
    return 2 if instance.rules or any(job.family for job in instance.jobs) else 1


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """JSON's own types only. A number that no float holds exactly becomes text, as in "1/3"."""
    data: dict[str, Any] = {"format_version": format_version_of(instance), "name": instance.name}
    data |= {key: written(getattr(instance, key)) for key in MACHINE_NUMBERS}
    if calendar := instance.calendar:
        data |= {"start": calendar.start.isoformat(), "time_unit": calendar.time_unit}
        if calendar.holidays:
            data["holidays"] = [{"date": str(day), "name": name} for day, name in calendar.holidays]
    data |= {"currency": instance.currency or None, "machine_rate": written(instance.machine_rate)}
    data |= written(added_fields(instance))
    data["closed_orders"] = [
        {key: written(value) for key, value in order._asdict().items() if value is not None}
        for order in instance.closed_orders
    ] or None
    data["jobs"] = list(map(_job_to_dict, instance.jobs))
    return {key: value for key, value in data.items() if value is not None}


def _job_to_dict(job: Job) -> dict[str, Any]:
    numbers = {key: getattr(job, key) for key in JOB_NUMBERS[bool(job.machines) :]}
    details = {"details": dict(job.details)} if job.details else {}
    return dict(id=job.id, **written(numbers | added_fields(job) | _facts(job)), **details)


def _facts(job: Job) -> dict[str, Any]:
    return {key: value for key in FACTS if (value := getattr(job, key)) is not None}


def instance_from_dict(
    data: Any,
    overrides: Mapping[str, Any] | None = None,
    notify: Notify | None = None,
) -> Instance:
    """What is left to plan in a JSON object. `overrides` replace its keys, or every job's."""
    return with_facts(instance_as_written(data, overrides, notify), notify)


def instance_as_written(
    data: Any, overrides: Mapping[str, Any] | None = None, notify: Notify | None = None
) -> Instance:
    """The instance in a JSON object, with its jobs as they stand there."""
    if not isinstance(data, Mapping):
        raise InputError(NO_OBJECT)
    check_version(data, FORMAT_VERSION)
    overrides = overrides or {}
    unused = dict[str, None]()
    data = {**data, **{key: overrides[key] for key in _TOP_KEYS if key in overrides}}
    machine = MACHINE if _needs_period(data) else ()
    faults = [*_key_faults(data, _TOP_KEYS, (*machine, "jobs"), unused)]
    faults += (f"{key} must be a number, not null" for key in machine if data.get(key, 0) is None)
    try:
        calendar = calendar_in(data)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    for_all = {key: overrides[key] for key in JOB_NUMBERS if key in overrides}
    jobs = _jobs(data.get("jobs", []), for_all, calendar, unused, faults)
    if notify:
        _tell_of_unused(unused, notify)
    if notify and data.get("wait_offset") and data.get("wait_step") is None:
        notify(warning("wait_offset is left out, as there is no wait_step beside it"))
    if notify and calendar and not faults and (doubt := doubt_on_zones(calendar, _moments(data))):
        notify(warning(doubt))
    if faults and not (jobs and all(data.get(key) is not None for key in machine)):
        raise InputError(*faults)
    length, pause = (number_in(data.get(key)) for key in MACHINE)
    limit = data.get("max_jobs_per_period")
    name = _text(data.get("name") or "")
    currency = _text(data.get("currency") or "")
    try:
        keys = (*_RULES, "machine_rate")
        rules = {key: _rule(key, data[key], calendar) for key in keys if key in data}
        rules["machines"] = _machines(data, overrides, calendar)
        rules["closed_orders"] = _closed_orders(data.get("closed_orders") or [], calendar)
        instance = Instance(jobs, length, pause, limit, name, calendar, currency=currency, **rules)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    raise_faults([*faults, *(_open_holidays(instance, calendar) if calendar else ())])
    return instance


def _machines(
    data: Mapping[str, Any], overrides: Mapping[str, Any], calendar: Calendar | None
) -> list[Machine]:
    """The machines of an instance's object. An unknown key is a fault, unless it is a label."""
    entries = data.get("machines") or []
    if not isinstance(entries, list) or not all(isinstance(entry, Mapping) for entry in entries):
        raise InputError('machines must be like [{"id": "P1"}, {"id": "P2"}]')
    if len(entries) > MAX_MACHINES:
        raise InputError(f"{len(entries):,} machines are past the limit of {MAX_MACHINES}")
    machines = []
    for index, entry in enumerate(entries):
        with faults_at(f"machines[{index}]"):
            unused = dict[str, None]()
            raise_faults(_key_faults(entry, _MACHINE_KEYS, ["id"], unused))
            raise_faults(
                f"unknown key {quoted(key)}; a machine has {listed(_MACHINE_KEYS, 20)}"
                for key in unused
                if not _LABEL.fullmatch(str(key).lower())
            )
            raise_faults(
                f"null does not undo the instance's {key}; give that on each machine that has it"
                for key in _MACHINE_KEYS[1:]
                if key in entry and entry[key] is None and data.get(key)
            )
            keys = (key for key in _MACHINE_KEYS if key in entry)
            own = {key: _rule(key, overrides.get(key, entry[key]), calendar) for key in keys}
            machines.append(Machine(**own | {"id": _text(entry["id"])}))
    return machines


def _closed_orders(entries: Any, calendar: Calendar | None) -> list[ClosedOrder]:
    """Each entry has the keys of a job, and needs no times."""
    if not isinstance(entries, list) or not all(isinstance(entry, Mapping) for entry in entries):
        raise InputError('closed_orders must be like [{"id": "A", "status": "done"}]')
    with faults_at("closed_orders"):
        stand_in = {"processing_time": 1, "due_date": 0, "machines": None}
        rows = ({key: value for key, value in e.items() if key != "machine"} for e in entries)
        jobs = [_job(row | stand_in, {}, calendar, {}) for row in rows]
        raise_faults(
            f"job {quoted(job.id)}: status must be done or cancelled"
            for job in jobs
            if job.status not in CLOSED
        )
    machines = (entry.get("machine") for entry in entries)
    return [closed_order(job, on and str(on)) for job, on in zip(jobs, machines, strict=True)]


def _tell_of_unused(unused: Iterable[str], notify: Notify) -> None:
    """Warn of each unknown key, unless it only describes the instance or a job."""
    labels = [quoted(key) for key in unused if _LABEL.fullmatch(str(key).lower())]
    if labels:
        notify(f"left out, as the model has no use for them: {listed(labels, 20)}")
    if others := [quoted(key) for key in unused if quoted(key) not in labels]:
        doubt = "not understood, so neither the plan nor its proof allows for them"
        remedy = "text that is only to be shown belongs in a job's details"
        notify(warning(f"{doubt}: {listed(others, 20)}; {remedy}"))


def _moments(data: Mapping[str, Any]) -> Iterator[datetime]:
    """Those of the jobs that are written as dates."""
    values = (job.get(key) for job in data.get("jobs", []) for key in _JOB_MOMENTS)
    return (_moment(value, "") for value in values if isinstance(value, str) and _DATE.match(value))


def _open_holidays(instance: Instance, calendar: Calendar) -> Iterator[str]:
    """A fault for each holiday on which the machine works at noon."""
    for day, _ in calendar.holidays:
        if is_worked_at_noon(instance, day):
            yield f"holidays names {day}, but closed does not hold that day"


def is_worked_at_noon(instance: Instance, day: date) -> bool:
    """Whether some machine of an instance with a calendar works then."""
    assert instance.calendar
    noon = instance.calendar.time_of(datetime.combine(day, time(12)))
    moment = int(noon * instance.whole.time_scale)
    return any(each.working_time.is_working(moment) for each in instance.by_machine)


def _needs_period(data: Mapping[str, Any]) -> bool:
    """Whether a missing period is a slip, and not a machine with a calendar or without stops."""
    if any(data.get(key) is not None for key in MACHINE):
        return True
    has_calendar = any(data.get(key) for key in (*_SPAN_LISTS, "machines"))
    return data.get("format_version", 1) == 1 and not has_calendar


def _rule(key: str, value: Any, calendar: Calendar | None) -> Any:
    """The argument of `Instance` for a rule's JSON value, with ratios and dates as numbers."""
    if key in _SPAN_LISTS and isinstance(value, list | tuple):
        return [_span(span, f"{key}[{index}]", calendar) for index, span in enumerate(value)]
    if key in fields_of_kind(Instance, MOMENT):
        return _time(value, key, calendar)
    if isinstance(value, Mapping):
        return {family: _rule("", entry, calendar) for family, entry in value.items()}
    return _text(value) if key == "initial_family" else number_in(value)


def span_by_key(span: Any) -> Any:
    """A span that is written as a list, as an object; anything else as it is."""
    is_list = isinstance(span, list) and len(span) in (2, 3)
    return dict(zip(SPAN_KEYS, span, strict=False)) if is_list else span


def _span(span: Any, place: str, calendar: Calendar | None) -> Any:
    if not isinstance(span := span_by_key(span), Mapping):
        return span
    with faults_at(place):
        return {
            key: _time(value, repr(key), calendar) if key in SPAN_KEYS[:2] else number_in(value)
            for key, value in span.items()
        }


def _time(value: Any, name: str, calendar: Calendar | None) -> Any:
    """A moment as a number, whether it is given as one or as an ISO date."""
    if not (isinstance(value, str) and _DATE.match(value)):
        return number_in(value)
    if calendar is None:
        raise InputError(f"{name} is a date, which needs --start and --time-unit")
    return calendar.time_of(_moment(value, name), f"{name} and start")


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
    needed = ("id", "due_date") if entry.get("machines") else _JOB_KEYS[:3]
    raise_faults(owner + fault for fault in _key_faults(entry, _JOB_KEYS, needed, unused))
    values = {key: number_in(entry[key]) for key in _JOB_NUMBERS if key in entry}
    values |= {key: _rule("", entry.get(key), calendar) for key in ("machines", "full_times")}
    if isinstance(status := entry.get("status"), str):
        values["status"] = _status(status)
    elif status is not None:
        values["status"] = status
    with faults_at(f"job {quoted(entry['id'])}"):
        values |= {key: _time(entry[key], key, calendar) for key in _JOB_MOMENTS if key in entry}
    if isinstance(details := entry.get("details") or {}, Mapping):
        values["details"] = {key: str(text) for key, text in details.items() if text is not None}
    else:
        unused["details"] = None
    return Job(_text(entry["id"]), **(values | dict(for_all)), family=_text(entry.get("family")))


def _status(text: str) -> Any:
    """A status in any of the spellings that a table may have."""
    if text in get_args(JobStatus) or not text.strip():
        return text.strip() or None
    from jitpm_milp.files.jobs.statuses import status_of  # only now, as it is slow to load

    return status_of(text) or text


def calendar_in(data: Mapping[str, Any]) -> Calendar | None:
    holidays = _holidays(data.get("holidays") or [])
    if data.get("start") is None:
        return None
    if data.get("time_unit") is None:
        raise InputError("a start needs a time_unit (--time-unit), such as hours")
    return Calendar(_moment(data["start"], "start"), data["time_unit"], holidays)


def _holidays(entries: Any) -> tuple[tuple[date, str], ...]:
    try:
        return tuple((date.fromisoformat(entry["date"]), str(entry["name"])) for entry in entries)
    except (TypeError, ValueError, KeyError):
        raise InputError(
            'holidays only names closed days, as in [{"date": "2027-03-26", "name": "Good Friday"}]'
            "; to close the shop, use closed or --holidays"
        ) from None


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
        elif key in _JOB_KEYS[1:] or key in (*MACHINE_NUMBERS, *_RULES):
            yield f"{key} belongs {'in each job' if key in _JOB_KEYS else 'outside the jobs'}"
        else:
            unused[key] = None
    yield from (f"{key} is missing" for key in needed if key not in data and key not in meant)


def _meant_key(key: str, known: Sequence[str]) -> str | None:
    tidy = re.sub(r"[\s-]+", "_", key.strip().lower()[:100])
    if _OTHER_NAMES.get(tidy) in known:
        return _OTHER_NAMES[tidy]
    # Stricter than difflib's default, since a key that looks misspelt is refused.
    close = difflib.get_close_matches(tidy, known, 1, 0.75)
    stems = [name for name in known if name.endswith("weight") and tidy.startswith(name[:4])]
    return next(iter(close + stems), None)


def written(value: Any) -> Any:
    """A number, a span or a collection of them in JSON's own types, with nothing lost."""
    if isinstance(value, Machine):
        return written({"id": value.id} | value.own_values)
    if isinstance(value, Span):
        return {k: written(v) for k, v in zip(SPAN_KEYS, value, strict=True) if v is not None}
    if isinstance(value, tuple):
        return [written(entry) for entry in value]
    if isinstance(value, Mapping):
        return {key: written(entry) for key, entry in value.items()}
    return str(value) if isinstance(value, Fraction) else value


def number_in(value: Any) -> Any:
    return Fraction(value) if isinstance(value, str) and _RATIO.fullmatch(value) else value


def _text(value: Any) -> Any:
    return str(value) if type(value) is int else value
