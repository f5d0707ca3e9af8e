"""A user's own algorithm. Its schedules are checked and rescored, and its figures ignored."""

import inspect
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import cloudpickle

from jitpm_milp.files.access import faults_at
from jitpm_milp.problem.answers.front import non_dominated
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.cutoff import CutOff, cut_off_after
from jitpm_milp.study.runs.fingerprint import fingerprint
from jitpm_milp.study.runs.scripts import Function, opened
from jitpm_milp.study.runs.store import Record, failure
from jitpm_milp.study.runs.variants import SNAPSHOTS, RunBudget, Variant, with_history


@dataclass(frozen=True)
class UserAlgorithm(Variant):
    """`function(instance, seed=, evaluations=, time_limit=)` returns or yields schedules.

    A run is ended after `cutoff` seconds; None stands for a time that suits the budget.
    """

    algorithm: str
    function: Function
    cutoff: float | None = None

    def __post_init__(self) -> None:
        with faults_at(self.algorithm), opened(self.function) as function:
            _ensure_signature(function)
            try:
                cloudpickle.dumps(self.function)
            except Exception as error:
                raise InputError(f"cannot be sent to a worker: {error}") from None

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        found: list[Schedule] = []
        history: list[dict[str, Any]] = []
        allowed = self.cutoff or _usual_cutoff(instance, budget)
        with opened(self.function) as function:
            started = time.monotonic()
            try:
                with cut_off_after(allowed):
                    returned = function(instance, seed=seed, **budget._asdict())
                    schedules = _checked(returned, instance)
                    is_lazy = isinstance(returned, Iterator)
                    if is_lazy and budget.time_limit:
                        _follow(schedules, started, budget.time_limit, found, history)
                    else:
                        # Each schedule takes an evaluation, so this also ends an endless generator.
                        found += islice(schedules, budget.evaluations if is_lazy else None)
            except CutOff:
                if not (found and budget.time_limit):
                    error = f"it was cut off after {allowed:.3g} s; --cutoff allows more"
                    return failure(error, cut_off=True)
        if history:
            _note(found, history, time.monotonic() - started)
        if not (front := non_dominated(found)) and not instance.rules:
            raise InputError("it gave no schedule")
        method = {"algorithm": self.algorithm, "seed": seed, "evaluations": None}
        seconds = time.monotonic() - started
        result = Result(instance, "heuristic", tuple(map(Point, front)), seconds, method)
        return with_history(result, history)

    def record(self) -> dict[str, Any]:
        return {"code": fingerprint(self.function)}


def _usual_cutoff(instance: Instance, budget: RunBudget) -> float:
    """Seconds that leave room for imports, compilation and slow Python code."""
    if budget.time_limit:
        return 2 * budget.time_limit + 10
    return 30 + 1e-4 * (budget.evaluations or 0) * len(instance.jobs)


def _follow(
    schedules: Iterator[Schedule],
    started: float,
    limit: float,
    found: list[Schedule],
    history: list[dict[str, Any]],
) -> None:
    """Add `schedules` to `found` for `limit` seconds, and the front to `history` now and then."""
    for schedule in schedules:
        found.append(schedule)
        seconds = time.monotonic() - started
        if not history or seconds >= history[-1]["seconds"] + limit / SNAPSHOTS:
            _note(found, history, seconds)
        if seconds >= limit:
            break


def _note(found: list[Schedule], history: list[dict[str, Any]], seconds: float) -> None:
    found[:] = non_dominated(found)
    points = [(schedule.makespan, schedule.cost) for schedule in found]
    history.append({"evaluations": None, "seconds": seconds, "points": points})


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
        if not isinstance(item, Schedule):
            return Schedule(instance, item)
        starts = zip(item, item.exact_starts, strict=True) if instance.wait_step else ()
        return Schedule(instance, item.periods, {row.job: start for row, start in starts})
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
        raise InputError(
            f"must take (instance, *, seed, evaluations, time_limit): {error}"
        ) from None
    except ValueError:  # compiled functions may have no signature to check
        pass
