"""A front from a file of any kind, or from Python's own objects."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from jitpm_milp.files.access import faults_at, notices_at, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.files.jsontext import parse_json
from jitpm_milp.files.limits import MAX_FILE_BYTES, MAX_RESULT_BYTES, MEGABYTE
from jitpm_milp.files.results import result_to_dict
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.claims import ClaimedFront
from jitpm_milp.verdicts.conventions import normalised
from jitpm_milp.verdicts.reading.documents import fronts_from_document
from jitpm_milp.verdicts.reading.runs import Instances
from jitpm_milp.verdicts.reading.tables import fronts_from_table

_TABLE_OPTIONS = ("column", "sheet", "encoding", "decimal_mark")
"""The options of `read_instance` that also hold for a front."""

_TABLE_FLAG = re.compile(r"--(column|sheet|encoding|decimal-mark)\b")
"""Their flags, as messages name them."""

_SOLUTION = re.compile(
    rb"\s*(Model status|Columns\s+Index|.* - objective value |(c )?Problem:.*\n(c )?Rows:)"
)
"""How a solution file of HiGHS, CBC or GLPK begins."""


def read_fronts(
    source: Any, role: str, instances: Instances, notify: Notify, options: Mapping[str, Any] | None
) -> dict[int, ClaimedFront]:
    """The claims in `source`, which is anything that `check` takes, by the place of their instance.

    `role` is `front` or `reference`, for messages, and `options` say how to read a table.
    """
    if isinstance(source, ClaimedFront):  # read already
        return {0: source}
    if unknown := [key for key in options or () if key not in _TABLE_OPTIONS]:
        raise InputError(f"{role}_options takes {', '.join(_TABLE_OPTIONS)}, not {unknown[0]!r}")

    def flagged(text: str) -> str:
        # The plain flags are the instance's.
        return _TABLE_FLAG.sub(rf"--{role}-\1", text)

    try:
        fronts = _read(
            source, f"the {role}", instances, lambda t: notify(flagged(t)), options or {}
        )
    except InputError as error:
        raise InputError(*map(flagged, error.faults)) from None
    return {at: normalised(front, instances[at][0], notify) for at, front in fronts.items()}


def _read(
    source: Any, name: str, instances: Instances, notify: Notify, options: Mapping[str, Any]
) -> dict[int, ClaimedFront]:
    if hasattr(source, "to_csv"):
        text = source.to_csv(index=False, header=not all(isinstance(c, int) for c in source))
        return fronts_from_table(
            text.encode(), name, instances, notify, {"decimal_mark": ".", **options}
        )
    if not isinstance(source, str | os.PathLike):
        with faults_at(name):
            return fronts_from_document(
                _as_document(source), name, instances, notices_at(name, notify)
            )
    with faults_at(name := str(source)):
        data = read_bytes(source, MAX_RESULT_BYTES)
        if _is_json(data) or name.lower().endswith(".json"):
            document = parse_json(decode(data, options.get("encoding")))
            return fronts_from_document(document, name, instances, notices_at(name, notify))
        if _SOLUTION.match(data[:200]):
            raise InputError("this is a solver's solution file; name its model file with --model")
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"the table is past the size limit of {MAX_FILE_BYTES // MEGABYTE} MB")
    return fronts_from_table(data, name, instances, notify, options)


def _is_json(data: bytes) -> bool:
    """Whether the bytes, in any Unicode encoding, open a JSON object or a list of points."""
    opening = data[:4096].translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n")[:2]
    return opening in (b'{"', b"{}", b"[{", b"[[", b"[]")


def _as_document(source: Any) -> Any:
    """Python objects in the shape of parsed JSON."""
    if isinstance(source, Result):
        return result_to_dict(source)
    if isinstance(source, Mapping):
        return source
    if isinstance(source, Point | Schedule):
        source = [source]
    if not isinstance(source, Iterable):
        raise InputError(f"expected a path, a Result or points, not {type(source).__name__}")
    return [_as_point(item) for item in source]


def _as_point(item: Any) -> Any:
    if isinstance(item, Result):
        return result_to_dict(item)
    if isinstance(item, Point):
        return _as_point(item.schedule) | {"proven": item.proven, "lower_bound": item.lower_bound}
    if isinstance(item, Schedule):
        rows = [
            {key: getattr(row, key) for key in ("job", "machine", "period", "start")}
            for row in item
        ]
        return {"makespan": item.makespan, "cost": item.cost, "schedule": rows}
    return item.tolist() if hasattr(item, "tolist") else item
