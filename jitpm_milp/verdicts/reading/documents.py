"""A front in JSON: a result, or a list of points."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Integral, Rational
from typing import Any, TypeVar, get_args

from jitpm_milp.files.access import faults_at, quoted
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.files.jsontext import check_version
from jitpm_milp.files.results import FORMAT_VERSION
from jitpm_milp.files.tables.headers import SURE
from jitpm_milp.files.tables.numerals import parse_number
from jitpm_milp.problem.answers.result import Status
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS
from jitpm_milp.problem.numbers import exact
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, JobClaim, Value
from jitpm_milp.verdicts.reading.sameness import require_same_problem
from jitpm_milp.verdicts.reading.vocabulary import VOCABULARY, is_yes

T = TypeVar("T")


def front_from_document(data: Any, name: str, instance: Instance) -> ClaimedFront:
    """The front in parsed JSON. Faults do not name the file."""
    if isinstance(data, list):
        data = {"points": data}
    if not isinstance(data, Mapping) or not {"points", "schedule"} & set(data):
        raise InputError('a front in JSON is a result with "points", or a list of points')
    check_version(data, FORMAT_VERSION)
    if data.get("instance") and isinstance(data["instance"], Mapping):
        with faults_at("instance"):
            own = instance_from_dict(data["instance"])
        require_same_problem(own, instance)
    method = data.get("method")
    status = data.get("status")
    return ClaimedFront(
        name,
        _each(data["points"], "points", _claim) if "points" in data else [_claim(data)],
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


def _claim(point: Any) -> Claim:
    if not isinstance(point, Mapping):
        return Claim(*_figures(point))
    fields = _fields(point)
    rows = point.get("schedule")
    entries = None if rows is None else _entries(rows)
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


def _entries(rows: Any) -> list[JobClaim]:
    if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        return [JobClaim(_id(job), number) for number, jobs in enumerate(rows, 1) for job in jobs]
    return _each(rows, "schedule", _entry)


def _entry(row: Any) -> JobClaim:
    if not isinstance(row, Mapping):
        raise InputError(f'an object with a "job" and a "period" is needed, not {quoted(row)}')
    fields = _fields(row)
    period, start, end = (_number(fields.get(key), key) for key in ("period", "start", "end"))
    if period is None and start is None and end is None:
        raise InputError('it needs a "period" or a "start"')
    cost = _number(fields.get("job_cost", fields.get("cost")), "cost")
    return JobClaim(_id(fields.get("job")), period, start, end, cost)


def _id(job: Any) -> str:
    if isinstance(job, bool) or not isinstance(job, str | Integral):
        raise InputError(f'"job" must be an id, not {quoted(job)}')
    return str(job)


def _fields(item: Mapping[Any, Any]) -> dict[str, Any]:
    """The values of a JSON object by field, whichever known name each key has."""
    return {field: item[key] for field, key in _meanings(tuple(item))}


@lru_cache(256)
def _meanings(keys: Sequence[Any]) -> list[tuple[str, Any]]:
    """Each key's field, the surest last."""
    matches = ((VOCABULARY.match(str(key)), index) for index, key in enumerate(keys))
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
