"""The counted evaluator and the decoders, for a user's own algorithm."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jitpm_milp.files.access import quoted
from jitpm_milp.heuristic.algorithms import ensure_within_limits
from jitpm_milp.heuristic.arrays import plans_of, shop_of
from jitpm_milp.heuristic.parameters import DECODERS
from jitpm_milp.problem.answers.front import non_dominated
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, whole_number
from jitpm_milp.problem.scaling.rounding import rescored, workable
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.runs.variants import SNAPSHOTS, RunBudget, decoding_search
from metaheur.budget import Budget
from metaheur.indicators import as_front
from metaheur.paper.decoders import Decoder, Population
from metaheur.paper.ranking import non_dominated as non_dominated_rows
from metaheur.plant.dispatching import key_naming
from metaheur.shop import NEVER, Front

_ROWS_AT_ONCE = 100
"""Rows of keys between two looks at the clock: half a generation of our own algorithms."""

_SCHEDULES_KEPT = 200
"""So many schedules may gather before the dominated ones are dropped, which takes a sort."""


class BudgetSpent(BaseException):
    """Raised by an `Evaluator` or `KeyDecoder` that is called once its budget is spent.

    It ends a run of a study, with the best that was evaluated. It is no `Exception`, so that a loop
    which skips faulty schedules does not catch it.
    """


class Evaluator:
    """Scores schedules, counts them against a budget, and keeps the best.

    `benchmark` and `tune` give one to a function that has the parameter `evaluator`.

    Parameters
    ----------
    instance
        The instance to schedule.
    evaluations, time_limit
        The most evaluations, and seconds from now. By default there is no limit.

    Attributes
    ----------
    instance
        The instance to schedule.
    """

    def __init__(
        self, instance: Instance, evaluations: int | None = None, time_limit: float | None = None
    ) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"an Instance is needed, not {type(instance).__name__}")
        self.instance = with_facts(instance)
        count = None if evaluations is None else whole_number(evaluations, "evaluations")
        self._budget = Budget(count, checked_time_limit(time_limit))
        self._schedules: list[Schedule] = []
        self._next_sort = _SCHEDULES_KEPT
        self._decoders: list[KeyDecoder] = []
        self._history: list[dict[str, Any]] = []
        self._next_snapshot = 0

    def __call__(
        self,
        periods: Mapping[Any, Any] | Iterable[Iterable[str]],
        starts: Mapping[str, Number | None] | None = None,
    ) -> Schedule:
        """The `Schedule` of these arguments, for one evaluation.

        Raises
        ------
        InputError
            If it breaks a rule. That takes an evaluation too.
        BudgetSpent
            If the evaluator was `exhausted` before.
        """
        self._ensure_budget()
        self._budget.counter.counts[0] += 1
        self._schedules.append(schedule := Schedule(self.instance, periods, starts))
        if len(self._schedules) >= self._next_sort:
            self._schedules = non_dominated(self._schedules)
            self._next_sort = len(self._schedules) + _SCHEDULES_KEPT
        self._take_snapshot()
        return schedule

    @property
    def used(self) -> int:
        """The evaluations so far, with those of its decoders."""
        return self._budget.done

    @property
    def exhausted(self) -> bool:
        """Whether the evaluations or the seconds are spent."""
        return self._budget.exhausted

    def front(self) -> list[Schedule]:
        """The non-dominated ones among all schedules evaluated so far, rising in makespan."""
        decoded = (schedule for decoder in self._decoders for schedule in decoder._front())
        return non_dominated([*self._schedules, *decoded])

    def _ensure_budget(self) -> None:
        if self.used and self.exhausted:  # as for our algorithms, the first is never refused
            raise BudgetSpent(f"the budget is spent after {self.used:,} evaluations")

    def _take_snapshot(self) -> None:
        """Note the front in `_history` at each step of a study's convergence curves."""
        step = int(self._budget.share * SNAPSHOTS)
        if step >= self._next_snapshot:
            self._next_snapshot = step + 1
            points = [(schedule.makespan, schedule.cost) for schedule in self._schedules]
            points += [point for decoder in self._decoders for point in decoder._front_points()]
            moment = {"evaluations": self.used, "seconds": self._budget.elapsed}
            self._history.append(moment | {"points": as_front(points)})


class KeyDecoder:
    """The decoder of our NSGA-II, NRGA and MOPSO: from random keys, or an order, to a schedule.

    `benchmark` and `tune` give one to a function that has the parameter `decoder`.

    Parameters
    ----------
    evaluator
        Counts one evaluation for each row of keys or order, and keeps the best schedules. An
        `Instance` stands for an evaluator without limits.
    name
        `split` cuts an order into periods at the least cost for each makespan, and one more key
        picks among those schedules, 0 the shortest. `next-fit` opens a period only when the next
        job does not fit.

    Attributes
    ----------
    evaluator, name
        As above.
    dimensions
        The keys in a row: one for each job of the instance, and for `split` one more at the end.
        In a plant each job has a second key between those. Up to 0.9 it sends the job to the
        machine on which it ends first. The rest of its range is divided among the machines.
    """

    def __init__(self, evaluator: Evaluator | Instance, name: str = DECODERS[0]) -> None:
        self.evaluator = evaluator if isinstance(evaluator, Evaluator) else Evaluator(evaluator)
        self.name = name
        settings = decoding_search(name).settings(1, RunBudget(1))
        self._copy, self._ticks, _ = workable(self.evaluator.instance)
        self._shop = shop_of(self._ticks, self._ticks.latest_end())
        ensure_within_limits(self._shop, settings)
        self._decode = Decoder(self._shop, self.evaluator._budget, name)
        self.dimensions = self._decode.dimensions
        self._units = np.array([float(self._ticks.time_unit), float(self._ticks.cost_unit)])
        self._best: Population | None = None
        self.evaluator._decoders.append(self)

    def __call__(self, keys: ArrayLike) -> NDArray[np.float64]:
        """The makespan and cost for each row of `keys`, which run from 0 to 1.

        Jobs run in the order of their keys. Keys of shape (rows, `dimensions`) give (rows, 2), and
        a single row gives (2,). A schedule that breaks a rule, or ends later than any point of the
        front can, costs more than `infeasible_cost`, the more so the further it is off. Rows for
        which the budget did not last are infinite.

        Raises
        ------
        BudgetSpent
            If the evaluator was `exhausted` before.
        """
        given = self._checked(keys)
        rows = np.atleast_2d(given)
        self.evaluator._ensure_budget()
        points = np.full((len(rows), 2), np.inf)
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            found = self._decoded(rows[first : first + _ROWS_AT_ONCE]).points.copy()
            found[found[:, 1] >= NEVER, 1] += self._ceiling + 1 - NEVER
            points[first : first + len(found)] = found * self._units
            if self.evaluator.exhausted:
                break
        return points.reshape(*given.shape[:-1], 2)

    def schedule(
        self, order: Sequence[str], pick: float = 1.0, machines: Mapping[str, str] | None = None
    ) -> Schedule | None:
        """The schedule for an order of job ids; None if the decoder finds none within the rules.

        `pick` is the last key of `split`: 0 gives the order's shortest schedule, 1 its cheapest.
        In a plant, `machines` gives the machine of some jobs, by id. The others go where they end
        first.

        Raises
        ------
        BudgetSpent
            If the evaluator was `exhausted` before.
        """
        index_of = self.evaluator.instance.index_of
        if len(order) != len(index_of) or index_of.keys() != set(order):
            raise InputError(f"an order holds each job's id once, and this is {quoted(order)}")
        keys = [0.0] * self.dimensions
        keys[-1] = pick if self.name == "split" else 0.0
        for position, job in enumerate(order):
            keys[index_of[job]] = position / len(order)
        by_id = {each.machine_id: each for each in self.evaluator.instance.by_machine}
        for job, name in (machines or {}).items():
            if job not in index_of or not (
                name and name in by_id and by_id[name].eligible[index_of[job]]
            ):
                raise InputError(f"no job {quoted(job)} can run on a machine {quoted(name)}")
            keys[len(order) + index_of[job]] = key_naming([*by_id].index(name), len(by_id))
        rows = self._checked([keys])
        self.evaluator._ensure_budget()
        return next(iter(self._schedules(self._decoded(rows).front())), None)

    @property
    def infeasible_cost(self) -> float:
        """No feasible schedule costs more than this, and every infeasible one does."""
        return float(self._ceiling * self._units[1])

    @cached_property
    def _ceiling(self) -> int:
        return self._ticks.magnitude

    def _checked(self, keys: ArrayLike) -> NDArray[np.float64]:
        try:
            given = np.array(keys, np.float64, order="C")
        except (TypeError, ValueError):
            raise InputError(f"keys must be rows of {self.dimensions} numbers") from None
        if given.ndim > 2 or given.shape[-1:] != (self.dimensions,):
            raise InputError(f"keys must be rows of {self.dimensions}, not of shape {given.shape}")
        if not ((given >= 0) & (given <= 1)).all():
            raise InputError("keys must lie from 0 to 1")
        return given

    def _decoded(self, rows: NDArray[np.float64]) -> Population:
        batch = self._decode(rows)
        both = batch if self._best is None else self._best.join(batch)
        self._best = both.take(non_dominated_rows(both.points))
        self.evaluator._take_snapshot()
        return batch

    def _front(self) -> list[Schedule]:
        return [] if self._best is None else self._schedules(self._best.front())

    def _front_points(self) -> list[Any]:
        return [] if self._best is None else [*self._best.front_points() * self._units]

    def _schedules(self, front: Front) -> list[Schedule]:
        instance = self.evaluator.instance
        found = (rescored(plan.on(self._copy), instance) for plan in plans_of(self._shop, front))
        return [*filter(None, found)]
