"""A user's own algorithm. Its schedules are checked and rescored, and its figures ignored."""

import inspect
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import cloudpickle

from jitpm_milp.files.access import faults_at
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.front import non_dominated
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.result import Point, Result
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.study.runs.fingerprint import fingerprint
from jitpm_milp.study.runs.scripts import Function, opened
from jitpm_milp.study.runs.store import Record
from jitpm_milp.study.runs.variants import RunBudget, with_history

_SIGNATURE = "(instance, *, seed, evaluations, time_limit)"
_MOMENTS = 20


@dataclass(frozen=True)
class UserAlgorithm:
    """`function(instance, seed=, evaluations=, time_limit=)` returns or yields schedules."""

    algorithm: str
    function: Function
    decoder: None = None

    def __post_init__(self) -> None:
        with faults_at(self.algorithm), opened(self.function) as function:
            _ensure_signature(function)
            try:
                cloudpickle.dumps(self.function)
            except Exception as error:
                raise InputError(f"cannot be sent to a worker: {error}") from None

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        with opened(self.function) as function:
            started = time.monotonic()
            returned = function(instance, seed=seed, **budget._asdict())
            if isinstance(returned, Iterator) and budget.time_limit:
                front, history = _follow(returned, instance, started, budget.time_limit)
            else:
                # Each schedule takes an evaluation, so this also ends an endless generator.
                most = budget.evaluations if isinstance(returned, Iterator) else None
                found = islice(_checked(returned, instance), most)
                front, history = non_dominated(found), []
        if not front:
            raise InputError("it gave no schedule")
        method = {"algorithm": self.algorithm, "seed": seed, "evaluations": None}
        seconds = time.monotonic() - started
        result = Result(instance, "heuristic", tuple(map(Point, front)), seconds, method)
        return with_history(result, history)

    def record(self) -> dict[str, Any]:
        return {"code": fingerprint(self.function)}


def _follow(
    stream: Iterator[Any], instance: Instance, started: float, limit: float
) -> tuple[list[Schedule], list[dict[str, Any]]]:
    """Take schedules until time is up, and note the front now and then."""
    found: list[Schedule] = []
    history: list[dict[str, Any]] = []

    def note(seconds: float) -> None:
        found[:] = non_dominated(found)
        points = [(schedule.makespan, schedule.cost) for schedule in found]
        history.append({"evaluations": None, "seconds": seconds, "points": points})

    for schedule in _checked(stream, instance):
        found.append(schedule)
        if (seconds := time.monotonic() - started) >= limit:
            break
        if not history or seconds >= history[-1]["seconds"] + limit / _MOMENTS:
            note(seconds)
    note(time.monotonic() - started)
    return found, history


def _checked(returned: Any, instance: Instance) -> Iterator[Schedule]:
    if isinstance(returned, Result):
        returned = returned.points
    elif isinstance(returned, Schedule | Mapping):
        returned = [returned]
    if not isinstance(returned, Iterable):
        raise InputError(f"it must return or yield schedules, not {type(returned).__name__}")
    for number, item in enumerate(returned, 1):
        with faults_at(f"schedule {number}"):
            schedule = _rebuilt(item.schedule if isinstance(item, Point) else item, instance)
        yield schedule


def _rebuilt(item: Any, instance: Instance) -> Schedule:
    try:
        return Schedule(instance, item.periods if isinstance(item, Schedule) else item)
    except TypeError:
        raise InputError(
            f"a Schedule or a list of job ids for each period is needed, not {item!r:.60}"
        ) from None


def _ensure_signature(function: Any) -> None:
    if not callable(function):
        raise InputError(f"an algorithm must be a function, not {type(function).__name__}")
    try:
        inspect.signature(function).bind(None, seed=1, evaluations=1, time_limit=None)
    except TypeError as error:
        raise InputError(f"must take {_SIGNATURE}: {error}") from None
    except ValueError:  # compiled functions may have no signature to check
        pass
