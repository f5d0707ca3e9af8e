"""Results as JSON. Reading one checks every schedule and figure again."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from itertools import pairwise
from typing import Any, get_args

from jitpm_milp.files.access import FilePath, faults_at, listed, quoted
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.dates import date_text
from jitpm_milp.files.instance_json import FORMAT_VERSION as FORMAT_VERSION
from jitpm_milp.files.instance_json import (
    format_version_of,
    instance_as_written,
    instance_to_dict,
    number_in,
    written,
)
from jitpm_milp.files.jsontext import check_version, json_text, plain, read_json
from jitpm_milp.files.limits import MAX_RESULT_BYTES
from jitpm_milp.files.schedule_lines import schedule_rows
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.result import Point, Result, Status, Step
from jitpm_milp.problem.answers.schedule import Schedule, ScheduledJob, SetupAndPauses
from jitpm_milp.problem.answers.suggestion import KNEE, suggestion_rule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Figure, show, stored, whole_number

_PLAIN_KEYS = (
    "status", "seconds", "interrupted", "max_makespan", "guaranteed_hypervolume_ratio", "corner",
    "worst_gap", "front_gap", "suggested_point", "suggested_by", "notices", "method",
)  # fmt: skip
"""The attributes of a `Result` that are written as they are, in the order of the file."""
_SETUP_KEYS = ("setup_time", "setup_start", "setup_end")
"""The keys that a job's entry has if it needs a set-up."""
_JOB_LISTS = ("done", "dropped", "fixed", "late", "assumed")
"""The fields of `PlanChanges` that list job ids."""


def read_result(path: FilePath) -> Result:
    """Read a `result.json`. Its schedules are checked; its proofs are taken at its word."""
    data = read_json(path, MAX_RESULT_BYTES)
    with faults_at(path):
        return result_from_dict(data)


def read_point(path: FilePath, point: int | None) -> tuple[int, Schedule, PlanChanges | None]:
    """One point of a `result.json`: its number (from 1), its schedule and the result's changes.

    By default it is the suggested one. The other points are not checked, which is far quicker.
    """
    data = read_json(path, MAX_RESULT_BYTES)
    with faults_at(path):
        points = _typed(data, "points", list, [])
        number = data.get("suggested_point") if point is None else whole_number(point, "--point")
        if point is None and not (type(number) is int and 0 < number <= len(points)):
            number = result_from_dict(data).suggested_point
        if not points:
            raise InputError("the result has no schedule")
        if number > len(points):
            raise InputError(f"--point must be from 1 to {len(points)}, not {number}")
        result = result_from_dict(data | {"points": [points[number - 1]]})
    return number, result.points[0].schedule, result.changes


def write_result(result: Result, path: FilePath) -> None:
    """Write `result` as JSON, whole or not at all."""
    write_atomically(path, json_text(result_to_dict(result)))


def result_to_dict(result: Result) -> dict[str, Any]:
    """Every field of `result`, in JSON's own types."""
    calendar = result.instance.calendar
    dated = cache(partial(date_text, calendar)) if calendar else None
    return {
        "format_version": format_version_of(result.instance),
        **{key: plain(getattr(result, key)) for key in _PLAIN_KEYS},
        **({"previous": _changes_to_dict(result.changes)} if result.changes else {}),
        "instance": instance_to_dict(result.instance),
        "points": [
            _point_to_dict(point, dated) | _moves(result.changes, point.schedule)
            for point in result.points
        ],
        "bounds": [plain(step._asdict()) for step in result.bounds],
    }


def result_from_dict(data: Any) -> Result:
    """The result in a JSON object, whose decimals may be floats or `Decimal`."""
    if not isinstance(data, Mapping) or "points" not in data:
        raise InputError('this is not a result of solve or search: it has no "points"')
    check_version(data, FORMAT_VERSION)
    if data.get("status") not in get_args(Status):
        raise InputError(f"status must be one of {', '.join(get_args(Status))}")
    with faults_at("instance"):
        instance = instance_as_written(data.get("instance"))
    points = _each(data, "points", partial(_point_from_dict, instance))
    _check_front(points, data["status"])
    corner = _each(data, "corner", _figure)
    if len(corner) not in (0, 2):
        raise InputError("corner must be [makespan, cost]")
    with faults_at("suggested_by"):
        rule = suggestion_rule(instance, data.get("suggested_by") or KNEE)
    return Result(
        instance,
        data["status"],
        points,
        seconds=_optional_figure(data, "seconds") or 0.0,
        method=plain(_typed(data, "method", dict, {})),
        max_makespan=_optional_figure(data, "max_makespan"),
        bounds=_each(data, "bounds", _step_from_dict),
        guaranteed_hypervolume_ratio=_optional_figure(data, "guaranteed_hypervolume_ratio"),
        corner=(corner[0], corner[1]) if corner else None,
        notices=_each(data, "notices", str),
        interrupted=_typed(data, "interrupted", bool, False),
        changes=_changes_from_dict(data["previous"]) if data.get("previous") else None,
        suggested_by=rule,
    )


def _point_to_dict(point: Point, dated: Callable[[Figure], str] | None) -> dict[str, Any]:
    def machine(row: ScheduledJob) -> dict[str, str]:
        return {} if row.machine is None else {"machine": row.machine}

    rows: list[dict[str, Any]] = [
        {"job": row.job, **machine(row), "period": row.period, "start": row.start, "end": row.end}
        for row in point.schedule
    ]
    if dated:
        for row in rows:
            row |= {"start_date": dated(row["start"]), "end_date": dated(row["end"])}
    if point.schedule.instance.rules:
        for row, details in zip(rows, point.schedule.setups_and_pauses, strict=True):
            row |= _setup_and_pauses(details)
    return {
        "makespan": point.makespan,
        "cost": point.cost,
        "proven": bool(point.proven),
        "lower_bound": plain(point.lower_bound),
        "gap": point.gap,
        "schedule": rows,
    }


def _moves(changes: PlanChanges | None, schedule: Schedule) -> dict[str, int]:
    """How many old jobs have another start or machine, and how many are out of the old order."""
    if changes is None:
        return {}
    moved = sum(job.has_moved for job in changes.compare(schedule))
    return {"moved": moved, "reordered": len(changes.reordered(schedule))}


def _setup_and_pauses(details: SetupAndPauses) -> dict[str, Any]:
    """The keys of a job's entry for its set-up and its pauses, if it has any."""
    entry: dict[str, Any] = {}
    if details.setup_time:
        entry |= {key: getattr(details, key) for key in _SETUP_KEYS}
    if details.pauses:
        entry["pauses"] = [{"from": start, "to": end} for start, end in details.pauses]
    return entry


def _point_from_dict(instance: Instance, data: Any) -> Point:
    if isinstance(data, Mapping) and isinstance(data.get("schedule"), str):
        data = {**data, "schedule": schedule_rows(data, instance)}
    rows = _typed(data, "schedule", list, [])
    machines = {each.machine_id: each for each in instance.by_machine}
    periods: dict[Any, dict[int, list[str]]] = {name: {} for name in machines}
    starts = {}
    for row in rows:
        if not (isinstance(row, dict) and type(row.get("job")) is str):
            raise InputError('each entry of a schedule needs a "job", as text')
        if type(row.get("period")) is not int:
            raise InputError(f"job {quoted(row['job'])}: period must be a whole number")
        name = row.get("machine") if instance.machines else None
        if not isinstance(name, str | None) or name not in machines:
            known = listed([*map(quoted, machines)])
            raise InputError(f"job {quoted(row['job'])}: machine must be one of {known}")
        periods[name].setdefault(row["period"], []).append(row["job"])
        start = _optional_figure(row, "start")
        if machines[name].wait_step:
            starts[row["job"]] = start
    stated = {row["job"]: row for row in rows}
    schedule = Schedule(instance, periods if instance.machines else periods[None], starts)
    for details in schedule.setups_and_pauses if instance.rules else ():
        actual_keys = {"setup_time": 0, "pauses": []} | _setup_and_pauses(details)
        for key in stated[details.job].keys() & {*_SETUP_KEYS, "pauses"}:
            if plain(stated[details.job][key]) != actual_keys.get(key):
                raise InputError(f"job {quoted(details.job)}: {key} is not that of the schedule")
    for actual in schedule:
        _confirm(stated[actual.job], "start", actual.start)
        _confirm(stated[actual.job], "end", actual.end)
    _confirm(data, "makespan", schedule.makespan)
    _confirm(data, "cost", schedule.cost)
    bound = _optional_figure(data, "lower_bound")
    if bound is not None and bound > schedule.cost:
        raise InputError(f"lower_bound {show(bound)} is above the cost of its own schedule")
    return Point(schedule, _typed(data, "proven", bool, False), bound)


def _changes_to_dict(changes: PlanChanges) -> dict[str, Any]:
    times = [
        {"job": job, "start": written(start), "end": written(end)}
        | ({"machine": changes.machines[job]} if job in changes.machines else {})
        for job, (start, end) in changes.times.items()
    ]
    lists = {key: list(getattr(changes, key)) for key in _JOB_LISTS}
    data = {"source": changes.source, "point": changes.point, **lists, "times": times}
    if changes.kept_order is not None:
        data["kept_order"] = [Step(*pair)._asdict() for pair in changes.kept_order]
    if changes.stated_family is not None:
        data["stated_family"] = written(changes.stated_family)
    if changes.interrupted:
        data["interrupted"] = list(changes.interrupted)
    if changes.followed:
        schedule, earlier = changes.followed
        data["followed"] = {
            "instance": instance_to_dict(schedule.instance),
            "schedule": _point_to_dict(Point(schedule), None)["schedule"],
            "previous": earlier and _changes_to_dict(replace(earlier, followed=None)),
        }
    return data


def _changes_from_dict(data: Any, has_plan: bool = True) -> PlanChanges:
    def followed(entry: Mapping[str, Any]) -> tuple[Schedule, PlanChanges | None]:
        with faults_at("followed"):
            schedule = _point_from_dict(instance_as_written(entry.get("instance")), entry).schedule
            earlier = entry.get("previous")
            return schedule, _changes_from_dict(earlier, has_plan=False) if earlier else None

    def times(entry: Any) -> tuple[str, Any]:
        job = str(_typed(entry, "job", object, ""))
        return job, tuple(stored(number_in(entry.get(key)), key) for key in ("start", "end"))

    with faults_at("previous"):
        plan = _typed(data, "followed", dict, None) if has_plan else None
        is_tried = _typed(data, "kept_order", list, None) is not None
        family = data.get("stated_family")
        if isinstance(family, dict):
            family = {machine: str(name) for machine, name in family.items()}
        return PlanChanges(
            source=str(_typed(data, "source", object, "")),
            point=int(_figure(data.get("point"), "point")),
            times=dict(_each(data, "times", times)),
            kept_order=_each(data, "kept_order", _step_from_dict) if is_tried else None,
            stated_family=family if isinstance(family, dict | None) else str(family),
            machines={
                str(entry.get("job", "")): str(entry["machine"])
                for entry in _typed(data, "times", list, [])
                if "machine" in entry
            },
            interrupted=tuple(map(str, _typed(data, "interrupted", list, []))),
            followed=followed(plan) if plan else None,
            **{key: _each(data, key, str) for key in _JOB_LISTS},
        )


def _step_from_dict(data: Any) -> Step:
    return Step(*(_figure(_typed(data, key, object, None), key) for key in Step._fields))


def _check_front(points: tuple[Point, ...], status: str) -> None:
    for index, (left, right) in enumerate(pairwise(point.schedule for point in points), 1):
        if left.exact_makespan >= right.exact_makespan or left.exact_cost <= right.exact_cost:
            raise InputError(f"points[{index}]: points must rise in makespan and fall in cost")
    if status == "complete" and not (points and all(point.proven for point in points)):
        raise InputError("status is complete, which needs points that are all proven")
    if status == "infeasible" and points:
        raise InputError("status is infeasible, yet there are points")


def _confirm(data: Mapping[str, Any], key: str, actual: Figure) -> None:
    stated = data.get(key, actual)
    if stated != actual and _figure(stated, key) != actual:
        owner = f"job {quoted(data['job'])}: " if "job" in data else ""
        raise InputError(f"{owner}{key} is given as {stated}, but the schedule's is {show(actual)}")


def _each(data: Mapping[str, Any], key: str, convert: Callable[[Any], Any]) -> tuple[Any, ...]:
    converted = []
    for index, item in enumerate(_typed(data, key, list, [])):
        with faults_at(f"{key}[{index}]"):
            converted.append(convert(item))
    return tuple(converted)


def _typed(data: Any, key: str, kind: type, default: Any) -> Any:
    if not isinstance(data, Mapping):
        raise InputError(f"an object is needed, not {quoted(data)}")
    if (value := data.get(key)) is None:
        return default
    if not isinstance(value, kind):
        wanted = {bool: "true or false", list: "a list", dict: "an object"}[kind]
        raise InputError(f"{key} must be {wanted}, not {quoted(value)}")
    return value


def _optional_figure(data: Mapping[str, Any], key: str) -> Figure | None:
    return None if data.get(key) is None else _figure(data[key], key)


def _figure(value: Any, name: str = "this") -> Figure:
    number: Figure = float(value) if isinstance(value, Decimal) else value
    if type(number) not in (int, float) or not -1e300 < number < 1e300:
        raise InputError(f"{name} must be a finite number, not {quoted(value)}")
    return number
