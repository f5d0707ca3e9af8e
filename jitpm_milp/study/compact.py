"""Results in a tenth of the space: no instance, and each schedule as one line of text."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.jsontext import plain
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.files.schedule_lines import schedule_line
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.data.instance import Instance

FORMAT_VERSION = 1
"""Of the compact form, and of everything that a study stores."""


def compact(result: Result) -> dict[str, Any]:
    """A result's JSON object, in the compact form."""
    data = result_to_dict(replace(result, points=()))
    del data["instance"]
    return data | {
        "format_version": FORMAT_VERSION,
        "points": [_compact_point(point) for point in result.points],
    }


def expand(data: Mapping[str, Any], instance: Instance) -> Result:
    """The result again, with every schedule and figure checked against `instance`."""
    return result_from_dict({**data, "instance": instance_to_dict(instance)})


def _compact_point(point: Point) -> dict[str, Any]:
    known = {"proven": bool(point.proven), "lower_bound": plain(point.lower_bound)}
    return {
        "makespan": point.makespan,
        "cost": point.cost,
        **(known if point.proven or point.lower_bound is not None else {}),
        **schedule_line(point.schedule),
    }
