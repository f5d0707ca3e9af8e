"""Results in a tenth of the space: no instance, and each schedule as one line of text.

`"1: 3 1 | 4: 2"` runs the instance's third and first jobs in period 1, and its second in period 4.
Where jobs may wait, a point also has their `starts`, in running order.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.jsontext import plain
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError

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
    ids = {str(number): job.id for number, job in enumerate(instance.jobs, 1)}
    try:
        points = [point | {"schedule": _rows(point, ids)} for point in data["points"]]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError('points need schedules like "1: 3 1 | 4: 2", of these jobs') from None
    return result_from_dict({**data, "instance": instance_to_dict(instance), "points": points})


def _compact_point(point: Point) -> dict[str, Any]:
    instance = point.schedule.instance
    periods = (
        f"{number}: {' '.join(str(instance.index_of[job] + 1) for job in jobs)}"
        for number, jobs in point.schedule.periods.items()
    )
    known = {"proven": bool(point.proven), "lower_bound": plain(point.lower_bound)}
    return {
        "makespan": point.makespan,
        "cost": point.cost,
        **(known if point.proven or point.lower_bound is not None else {}),
        "schedule": " | ".join(periods),
        **({"starts": [row.start for row in point.schedule]} if instance.wait_step else {}),
    }


def _rows(point: Mapping[str, Any], ids: Mapping[str, str]) -> list[dict[str, Any]]:
    periods = (part.split(":") for part in point["schedule"].split("|"))
    rows = [{"job": ids[j], "period": int(s)} for s, jobs in periods for j in jobs.split()]
    if "starts" in point:
        return [row | {"start": start} for row, start in zip(rows, point["starts"], strict=True)]
    return rows
