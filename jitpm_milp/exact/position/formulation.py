"""The position model as a `Formulation`, which solves epsilon-constraint problems."""

import math
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem, Findings
from jitpm_milp.exact.position.custom import read_model
from jitpm_milp.exact.position.matrix import to_matrix
from jitpm_milp.exact.position.minimisation import Minimum, at_most, minimise
from jitpm_milp.exact.position.model import MAX_BINARIES_TO_SOLVE, assemble_model, check_size
from jitpm_milp.exact.position.numerics import MAX_PERIOD, MAX_SPREAD
from jitpm_milp.exact.position.periods import longest_period
from jitpm_milp.exact.position.scaled import ScaledModel
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import POLL_SECONDS, Stop, Stopped

_BUILDING = threading.Lock()
"""Workers share a formulation. One builds its model, as Pyomo is not made for threads."""


class PositionFormulation:
    """Solves epsilon-constraint problems over the first `periods` periods of `ticks`.

    It is `custom` if it holds a user's model; then only its own schedules are known to be allowed.
    `libraries` names the packages whose versions repeat a run.
    """

    def __init__(
        self,
        instance: Instance,
        ticks: Ticks,
        periods: int,
        solver: Solver,
        custom: ScaledModel | None = None,
    ) -> None:
        self.instance = instance
        self.ticks = ticks
        self.periods = periods
        self.custom = custom is not None
        self.libraries = solver.libraries
        self._solver = solver
        self._model = custom

    @classmethod
    def for_instance(
        cls, instance: Instance, latest_end: int, solver: str | None = None
    ) -> "PositionFormulation":
        """For schedules that end by `latest_end` ticks. The first `solve` builds the model."""
        ticks = Ticks.of(instance)
        periods = max(1, ticks.timeline.periods_before(latest_end))
        advice = "use the pattern formulation, or set --max-makespan"
        check_size(ticks, periods, advice, MAX_BINARIES_TO_SOLVE)
        return cls(instance, ticks, periods, Solver.named(solver))

    @classmethod
    def for_model(cls, model: Any, solver: str | None = None) -> "PositionFormulation":
        """For a model from `build_model` as it stands now. The model is left as it is."""
        instance, matrix = read_model(model)
        custom = ScaledModel(instance, matrix, custom=True)
        return cls(instance, matrix.ticks, len(model.periods), Solver.named(solver), custom)

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings:
        """Findings that settle `problem`, or what was found by the time of `stop`."""
        if problem.epsilon <= 0:
            return Findings(bounds=(Bound(problem.epsilon, INFEASIBLE_COST),))
        try:
            model = self._built(stop)
            if not self.custom and self.periods < model.ticks.periods:
                covered = model.ticks.timeline.start(self.periods)
                problem = problem._replace(epsilon=min(problem.epsilon, covered))
            method = self._unproven if model.imprecision else self._proven
            return method(model, problem, stop)
        except Stopped as cause:
            notice = f"HiGHS could not check a schedule: {cause}."
            return Findings(notice=None if stop() else notice)

    def _built(self, stop: Stop) -> ScaledModel:
        """The model, which is built on first use. Raises `Stopped` if `stop` comes first."""

        def check_stop() -> None:
            if stop():
                raise Stopped

        while self._model is None:
            check_stop()
            if _BUILDING.acquire(timeout=POLL_SECONDS):
                try:
                    if self._model is None:
                        model = assemble_model(self.instance, self.ticks, self.periods, check_stop)
                        self._model = ScaledModel(self.instance, to_matrix(model, check_stop))
                finally:
                    _BUILDING.release()
        return self._model

    def _proven(self, model: ScaledModel, problem: EpsilonProblem, stop: Stop) -> Findings:
        """The least cost by epsilon with its bound, and if wanted, the least makespan at it."""
        epsilon = problem.epsilon
        upper_bound = problem.upper_bound
        program = replace(model.ending_by(epsilon), objective=model.cost)
        cheapest = minimise(model, program, problem, "cost", self._solver, stop)
        bounds = [Bound(epsilon, cheapest.lower_bound)] if cheapest.lower_bound > -math.inf else []
        if not (problem.shortest and cheapest.lower_bound == upper_bound < INFEASIBLE_COST):
            return _findings(cheapest, bounds)
        program = replace(at_most(program, model.cost, upper_bound), objective=model.makespan)
        tied = problem._replace(upper_bound=upper_bound + 1)
        shortest = minimise(model, program, tied, "makespan", self._solver, stop)
        if shortest.lower_bound > 0:
            bounds.append(Bound(int(shortest.lower_bound) - 1, upper_bound + 1))
        return _findings(shortest, bounds)

    def _unproven(self, model: ScaledModel, problem: EpsilonProblem, stop: Stop) -> Findings:
        """A schedule that is probably the cheapest, and no bound."""
        cost = model.cost / max(1, np.abs(model.cost).max() / MAX_SPREAD)
        # Schedules that end just past epsilon would pass the solver's tolerance, one after another.
        margin = longest_period(model.ticks, self.periods) // MAX_PERIOD
        program = replace(model.ending_by(max(1, problem.epsilon - margin)), objective=cost)
        found = minimise(
            model, program, EpsilonProblem(problem.epsilon), "cost", self._solver, stop
        )
        way_out = "" if self.custom else " The pattern formulation has wider limits."
        notice = (
            "The numbers are too large for a proof with the position model: "
            f"{model.imprecision}.{way_out}"
        )
        return _findings(found._replace(notice=notice), [])


def _findings(minimum: Minimum, bounds: list[Bound]) -> Findings:
    return Findings((minimum.best.plan,) if minimum.best else (), tuple(bounds), minimum.notice)
