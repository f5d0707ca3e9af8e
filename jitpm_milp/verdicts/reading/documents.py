"""A front in JSON: a result, a list of points, or a list of runs that each have points."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache, partial
from numbers import Integral, Rational
from typing import Any, TypeVar, get_args

from jitpm_milp.files.access import Notify, faults_at, quoted
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.files.jsontext import check_version
from jitpm_milp.files.results import FORMAT_VERSION
from jitpm_milp.files.schedule_lines import schedule_rows
from jitpm_milp.files.tables.headers import SURE
from jitpm_milp.files.tables.numerals import parse_number
from jitpm_milp.problem.answers.result import Status
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS
from jitpm_milp.problem.numbers import exact
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, JobClaim, Value
from jitpm_milp.verdicts.reading.runs import Instances, rows_by_instance, run_names
from jitpm_milp.verdicts.reading.sameness import require_same_problem
from jitpm_milp.verdicts.reading.vocabulary import PLANT_VOCABULARY, RUN_FIELDS, is_yes

T = TypeVar("T")


def fronts_from_document(
    data: Any, name: str, instances: Instances, notify: Notify
) -> dict[int, ClaimedFront]:
    """The points in parsed JSON, by the place of their instance. Faults do not name the file."""
    if isinstance(data, Mapping) and "runs" in data and "points" not in data:
        data = data["runs"]
    if not isinstance(data, list):
        return _fronts_of_one_run(data, name, instances, notify)
    points = [point for own in _each(data, "points", _points_of) for point in own]
    fields = [_fields(point) if isinstance(point, Mapping) else {} for point in points]
    texts = {key: [_text(own.get(key)) for own in fields] for key in RUN_FIELDS}
    runs = run_names(texts, len(points))
    parts = rows_by_instance([run.instance for run in runs], instances, notify)
    fronts = {}
    for place, rows in parts.items():
        front = _front({"points": [points[row] for row in rows]}, name, instances[place][0])
        claims = [
            claim._replace(run=runs[row], seconds=_seconds(fields[row]))
            for claim, row in zip(front.claims, rows, strict=True)
        ]
        fronts[place] = replace(front, claims=claims)
    return fronts


def _points_of(item: Any) -> list[Any]:
    """A point alone; or the points of a run, each with the keys that name the run."""
    if not isinstance(item, Mapping) or not (key := {"points", "front"} & item.keys()):
        return [item]
    own = item[max(key)]
    if not isinstance(own, list | tuple):
        raise InputError(f"a run's points must be a list, not {quoted(own)}")
    head = _run_of(item)
    return [
        head | dict(point)
        if isinstance(point, Mapping)
        else head | dict(zip(("makespan", "cost"), _figures(point), strict=True))
        for point in own
    ]


def _run_of(data: Mapping[str, Any]) -> dict[str, Any]:
    """What a run's object says of the run. A result says it in its `method` and `instance`."""
    method = data.get("method")
    said = (_fields(method) if isinstance(method, Mapping) else {}) | _fields(
        {key: value for key, value in data.items() if not isinstance(value, Mapping)}
    )
    if isinstance(instance := data.get("instance"), Mapping):
        said["instance"] = instance.get("name")
    return {key: said[key] for key in (*RUN_FIELDS, "seconds") if key in said}


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _seconds(fields: Mapping[str, Any]) -> Value | None:
    seconds = fields.get("seconds")
    return _number(seconds, "seconds") if type(seconds) in (int, float, Decimal) else None


def _fronts_of_one_run(
    data: Any, name: str, instances: Instances, notify: Notify
) -> dict[int, ClaimedFront]:
    said = _run_of(data) if isinstance(data, Mapping) else {}
    (run,) = run_names({key: [_text(said.get(key))] for key in RUN_FIELDS}, 1)
    # A result that holds its instance is compared with the one that is given, whatever its name.
    (place,) = rows_by_instance([run.instance], instances, notify) if instances[1:] else [0]
    front = _front(data, name, instances[place][0])
    claims = [claim._replace(run=run, seconds=_seconds(said)) for claim in front.claims]
    return {place: replace(front, claims=claims)}


def _front(data: Any, name: str, instance: Instance) -> ClaimedFront:
    if not isinstance(data, Mapping) or not {"points", "schedule"} & set(data):
        raise InputError('a front in JSON is a result with "points", or a list of points')
    check_version(data, FORMAT_VERSION)
    own = instance
    if data.get("instance") and isinstance(data["instance"], Mapping):
        with faults_at("instance"):
            own = instance_from_dict(data["instance"])
        require_same_problem(own, instance)
    method = data.get("method")
    status = data.get("status")
    claim = partial(_claim, own)
    return ClaimedFront(
        name,
        _each(data["points"], "points", claim) if "points" in data else [claim(data)],
        status if status in get_args(Status) else None,
        _number(data.get("max_makespan"), "max_makespan"),
        _each(data.get("bounds") or [], "bounds", _figures),
        custom=isinstance(method, Mapping) and bool(method.get("custom")),
    )


def _each(items: Any, name: str, convert: Callable[[Any], T]) -> list[T]:
    """Convert each item of the list called `name`, and give a fault the place of its item."""
    if not isinstance(items, list | tuple):
        raise InputError(f"{name} must be a list, not {quoted(items)}")
    converted: list[T] = []
    try:
        converted.extend(map(convert, items))
    except InputError as error:
        raise error.at(f"{name}[{len(converted)}]") from None
    return converted


def _claim(instance: Instance, point: Any) -> Claim:
    if not isinstance(point, Mapping):
        return Claim(*_figures(point))
    fields = _fields(point)
    rows = point.get("schedule")
    if isinstance(rows, str):
        rows = schedule_rows(point, instance)
    entries = None if rows is None else _entries(rows, bool(instance.machines))
    stated = [_number(fields.get(key), key) for key in ("makespan", "cost")]
    makespan, cost = _figures(point) if entries is None else stated
    bound = _number(fields.get("lower_bound"), "lower_bound")
    return Claim(makespan, cost, entries, None, is_yes(fields.get("proven")), bound)


def _figures(point: Any) -> tuple[Value, Value]:
    if isinstance(point, Mapping):
        point = [_fields(point).get(key) for key in ("makespan", "cost")]
    if not isinstance(point, list | tuple) or len(point) != 2:
        raise InputError(f"a point is [makespan, cost] or an object, not {quoted(point)}")
    makespan = _number(point[0], "makespan")
    cost = _number(point[1], "cost")
    if makespan is None or cost is None:
        raise InputError('it needs a "makespan" and a "cost", or a "schedule"')
    return makespan, cost


def _entries(rows: Any, is_plant: bool) -> list[JobClaim]:
    """From a list of rows or of periods; for a plant, also from such lists by machine."""
    if is_plant and isinstance(rows, Mapping):
        return [
            entry._replace(machine=_id(machine, "machine"))
            for machine, own in rows.items()
            for entry in _entries(own, is_plant=False)
        ]
    if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        return [JobClaim(_id(job), number) for number, jobs in enumerate(rows, 1) for job in jobs]
    return _each(rows, "schedule", partial(_entry, is_plant))


def _entry(is_plant: bool, row: Any) -> JobClaim:
    if not isinstance(row, Mapping):
        raise InputError(f'an object with a "job" and a "period" is needed, not {quoted(row)}')
    fields = _fields(row)
    period, start, end = (_number(fields.get(key), key) for key in ("period", "start", "end"))
    if period is None and start is None and end is None:
        raise InputError('it needs a "period" or a "start"')
    cost = _number(fields.get("job_cost", fields.get("cost")), "cost")
    has_machine = is_plant and fields.get("machine") is not None
    machine = _id(fields["machine"], "machine") if has_machine else None
    return JobClaim(_id(fields.get("job")), period, start, end, cost, machine)


def _id(value: Any, key: str = "job") -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise InputError(f'"{key}" must be an id, not {quoted(value)}')
    return str(value)


def _fields(item: Mapping[Any, Any]) -> dict[str, Any]:
    """The values of a JSON object by field, whichever known name each key has."""
    return {field: item[key] for field, key in _meanings(tuple(item))}


@lru_cache(256)
def _meanings(keys: Sequence[Any]) -> list[tuple[str, Any]]:
    """Each key's field, the surest last."""
    matches = ((PLANT_VOCABULARY.match(str(key)), index) for index, key in enumerate(keys))
    sure = sorted((match, index) for match, index in matches if match and match.level >= SURE)
    return [(match.field, keys[index]) for match, index in sure]


def _number(value: Any, name: str) -> Value | None:
    """A JSON or Python number with the digits that it was written with, or None."""
    # Numbers of up to 18 digits are far within the limits, and need no further check.
    if value is None or (type(value) is int and abs(value) < 10**18):
        return value
    if type(value) is Decimal and value.is_finite() and abs(value.adjusted()) < 18:
        return value if len(str(value)) < MAX_DIGITS else Decimal(f"{value:.30g}")
    if isinstance(value, str):
        with faults_at(name):
            return parse_number(value, ".")
    number = exact(value, name)
    if not isinstance(value, Rational):
        return Decimal(str(value)) if number else 0
    return int(number) if number.denominator == 1 else number
