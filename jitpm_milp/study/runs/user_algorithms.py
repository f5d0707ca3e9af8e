"""A user's own algorithm. Its schedules are checked and rescored, and its figures ignored."""

import inspect
import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, TypeVar

import cloudpickle

from jitpm_milp.files.access import faults_at, listed, quoted
from jitpm_milp.heuristic.parameters import DEFAULTS
from jitpm_milp.problem.answers.front import non_dominated
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import stored
from jitpm_milp.runtime.cutoff import CutOff, cut_off_after
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.evaluator import BudgetSpent, Evaluator, KeyDecoder
from jitpm_milp.study.problems import one_or_many
from jitpm_milp.study.runs.fingerprint import fingerprint
from jitpm_milp.study.runs.scripts import Function, named_function, opened
from jitpm_milp.study.runs.store import Record, failure
from jitpm_milp.study.runs.variants import (
    SNAPSHOTS,
    RunBudget,
    Variant,
    decoding_search,
    with_history,
)

T = TypeVar("T")

Algorithm = str | Callable[..., Any]
Algorithms = Algorithm | Iterable[Algorithm] | Mapping[str, Callable[..., Any]]

_LIMITS = ("evaluations", "time_limit")
"""The arguments that tell a function its budget."""

_TOOLS = ("decoder", "evaluator")
"""The arguments that count its evaluations. It gets each that it names without a default."""


@dataclass(frozen=True)
class UserAlgorithm(Variant):
    """`function(instance, seed=, ...)`, with the `_LIMITS` or the `_TOOLS`, and its `parameters`.

    It returns or yields schedules, or leaves them with its evaluator. A run is ended after `cutoff`
    seconds; None stands for a time that suits the budget.
    """

    algorithm: str
    function: Function
    cutoff: float | None = None
    decoder: str | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.algorithm in DEFAULTS or not self.algorithm.strip():
            name = quoted(self.algorithm)
            raise InputError(f"your algorithm needs a name of its own, not {name}")
        with faults_at(self.algorithm):
            self._arguments()
            try:
                cloudpickle.dumps(self.function)
            except Exception as error:
                raise InputError(f"cannot be sent to a worker: {error}") from None

    @property
    def decodes(self) -> bool:
        """Whether it takes a decoder."""
        return "decoder" in self._arguments()

    @property
    def parameter_names(self) -> list[str]:
        """The function's own parameters: those that a study does not fill."""
        filled = {"seed", *_LIMITS, *self._arguments()}
        return [name for name in _named(self._signature()) if name not in filled]

    def with_settings(self, decoder: str, parameters: Mapping[str, Any]) -> "UserAlgorithm":
        """A copy that is ready to run, with `decoder` if it takes one. Raises `InputError`."""
        decoding_search(decoder).settings(1, RunBudget(1))
        with faults_at(self.algorithm):
            values = {name: own_value(name, value) for name, value in parameters.items()}
            if taken := [name for name in self._arguments() if name in values]:
                raise InputError(f"its {taken[0]} comes from the study, and is no parameter")
            if signature := self._signature():
                try:
                    signature.bind(None, **dict.fromkeys(self._arguments()), **values)
                except TypeError as error:
                    names = listed(self.parameter_names) or "none"
                    raise InputError(f"{error}; its parameters are {names}") from None
        decoded = decoder if self.decodes else None
        return UserAlgorithm(self.algorithm, self.function, self.cutoff, decoded, values)

    def warm_up(self, instance: Instance, budget: RunBudget) -> None:
        if self.decoder:
            decoding_search(self.decoder).warm_up(instance, budget)

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        found: list[Schedule] = []
        history: list[dict[str, Any]] = []
        allowed = self.cutoff or _usual_cutoff(instance, budget)
        wanted = self._arguments()
        if budget.time_limit:  # or a worker's first run would spend it on loading the kernels
            self.warm_up(instance, budget)
        with opened(self.function) as function:
            started = time.monotonic()
            evaluator = Evaluator(instance, *budget)
            decoder = self.decoder and KeyDecoder(evaluator, self.decoder)
            offered = {"seed": seed, "evaluator": evaluator, "decoder": decoder} | budget._asdict()
            has_tools = any(name in wanted for name in _TOOLS)
            try:
                with cut_off_after(allowed), suppress(BudgetSpent):
                    returned = function(
                        instance, **{name: offered[name] for name in wanted}, **self.parameters
                    )
                    schedules = _checked(
                        [] if returned is None and has_tools else returned, instance
                    )
                    is_lazy = isinstance(returned, Iterator)
                    if is_lazy and budget.time_limit:
                        _follow(schedules, started, budget.time_limit, found, history)
                    else:
                        # Each schedule takes an evaluation, so this also ends an endless generator.
                        for schedule in islice(schedules, budget.evaluations if is_lazy else None):
                            found.append(schedule)  # one by one, as BudgetSpent may come first
            except CutOff:
                if not ((found or evaluator.used) and budget.time_limit):
                    error = f"it was cut off after {allowed:.3g} s; --cutoff allows more"
                    return failure(error, cut_off=True)
        evaluated = evaluator.front()
        front = non_dominated([*evaluated, *found])
        if not front and not instance.rules and not evaluator.used:
            raise InputError("it gave no schedule")
        # A point that the evaluator never saw was scored elsewhere, and so perhaps many more were.
        used = evaluator.used if evaluator.used and front == evaluated else None
        history = evaluator._history if used else history
        seconds = time.monotonic() - started
        if history:
            _note(front, history, seconds, used)
        method = {"algorithm": self.algorithm, "seed": seed, "evaluations": used}
        result = Result(instance, "heuristic", tuple(map(Point, front)), seconds, method)
        return with_history(result, history)

    def record(self) -> dict[str, Any]:
        own = {"parameters": dict(self.parameters)} if self.parameters else {}
        return {"code": fingerprint(self.function), **own}

    def _signature(self) -> inspect.Signature | None:
        with opened(self.function) as function:
            if not callable(function):
                raise InputError(f"an algorithm must be a function, not {type(function).__name__}")
            try:
                return inspect.signature(function)
            except ValueError:  # compiled functions may have no signature to check
                return None

    def _arguments(self) -> list[str]:
        """The names of the arguments that a study gives it, after the instance."""
        signature = self._signature()
        named = _named(signature)
        tools = [n for n in _TOOLS if n in named and named[n].default is named[n].empty]
        wanted = ["seed", *tools, *(name for name in _LIMITS if name in named or not tools)]
        try:
            if signature:
                signature.bind_partial(None, **dict.fromkeys(wanted))
        except TypeError as error:
            raise InputError(
                "must take (instance, *, seed, evaluations, time_limit), or in place of the last "
                f"two a decoder or an evaluator: {error}"
            ) from None
        return wanted


def named_algorithms(algorithms: Algorithms | None) -> list[str | UserAlgorithm]:
    """The names of ours as they are, and the user's own under their names."""
    if isinstance(algorithms, Mapping):
        return [UserAlgorithm(str(name), function) for name, function in algorithms.items()]
    found: list[str | UserAlgorithm] = []
    for item in one_or_many(algorithms):
        if not isinstance(item, str):
            inner = getattr(item, "func", item)
            found.append(UserAlgorithm(getattr(inner, "__name__", type(inner).__name__), item))
        elif ":" in item:
            found.append(UserAlgorithm(*named_function(item)))
        elif item in DEFAULTS:
            found.append(item)
        else:
            raise InputError(
                f"an algorithm must be one of {', '.join(DEFAULTS)}, or your own as "
                f"file.py:function, not {quoted(item)}"
            )
    return found


def with_cutoff(algorithms: Iterable[T], cutoff: float | None) -> list[T]:
    """The algorithms, of which the user's own are ended after `cutoff` seconds, if given."""
    seconds = None if cutoff is None else checked_time_limit(cutoff) or math.inf
    return [replace(a, cutoff=seconds) if isinstance(a, UserAlgorithm) else a for a in algorithms]


def own_value(name: str, value: object) -> Any:
    """The value of a user's parameter as files hold it: text, true or false, or a number."""
    if isinstance(value, str | bool):
        return value
    number = stored(value, name)
    return number if isinstance(number, int) else float(number)


def _named(signature: inspect.Signature | None) -> dict[str, inspect.Parameter]:
    """The parameters after the instance that can be given by name."""
    rest = list(signature.parameters.values())[1:] if signature else []
    return {p.name: p for p in rest if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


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


def _note(
    found: list[Schedule], history: list[dict[str, Any]], seconds: float, used: int | None = None
) -> None:
    found[:] = non_dominated(found)
    points = [(schedule.makespan, schedule.cost) for schedule in found]
    history.append({"evaluations": used, "seconds": seconds, "points": points})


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
        starts = zip(item, item.exact_starts, strict=True) if "wait_step" in instance.rules else ()
        return Schedule(instance, item.periods, {row.job: start for row, start in starts})
    except TypeError:
        place = "period of each machine" if instance.machines else "period"
        raise InputError(
            f"a Schedule or a list of job ids for each {place} is needed, not {item!r:.60}"
        ) from None
