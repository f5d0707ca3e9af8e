"""The position model as the sweep uses it."""

import math
import threading
from typing import Any

import numpy as np

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem, Findings
from jitpm_milp.exact.position.custom import read_model
from jitpm_milp.exact.position.descent import Descent, at_most, descend, minimising
from jitpm_milp.exact.position.matrix import to_matrix
from jitpm_milp.exact.position.model import (
    MAX_BINARIES_TO_SOLVE,
    Heartbeat,
    assemble,
    refuse_if_too_large,
)
from jitpm_milp.exact.position.numerics import MAX_PERIOD, MAX_SPREAD
from jitpm_milp.exact.position.scaled import ScaledModel, Scored
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop

_BUILDING = threading.Lock()
"""Workers share a formulation. One builds its model, as Pyomo is not made for threads."""


class _Stopped(Exception):
    """Work was cut short: by the caller, or by the failure that it names."""


class PositionFormulation:
    """Answers within `periods`. If it is `custom`, only its own plans are known to be allowed."""

    def __init__(
        self, instance: Instance, periods: int, solver: Solver, custom: ScaledModel | None = None
    ) -> None:
        self.instance, self.periods, self.custom = instance, periods, custom is not None
        self.libraries = solver.libraries
        self._solver, self._model = solver, custom

    @classmethod
    def for_instance(
        cls, instance: Instance, latest_end: int, solver: str | None = None
    ) -> "PositionFormulation":
        """For schedules that end by `latest_end` ticks. The first problem builds the model."""
        ticks = Ticks.of(instance)
        periods = max(1, ticks.periods_by(latest_end))
        advice = "use the pattern formulation, or set --max-makespan"
        refuse_if_too_large(ticks, periods, advice, MAX_BINARIES_TO_SOLVE)
        return cls(instance, periods, Solver.named(solver))

    @classmethod
    def for_model(cls, model: Any, solver: str | None = None) -> "PositionFormulation":
        """For a model from `build_model` as it stands now. The model is left as it is."""
        instance, matrix = read_model(model)
        custom = ScaledModel(instance, matrix)
        return cls(instance, len(model.periods), Solver.named(solver), custom)

    def solve(self, problem: EpsilonProblem, stop: Stop) -> Findings:
        """Findings that settle `problem`, or what was found by the time of `stop`."""
        if problem.epsilon <= 0:
            return Findings(bounds=(Bound(problem.epsilon, INFEASIBLE_COST),))
        try:
            model = self._built(stop)
            if not self.custom and self.periods < model.ticks.periods:
                covered = self.periods * model.ticks.cycle
                problem = problem._replace(epsilon=min(problem.epsilon, covered))
            if model.doubt:
                return self._unproven(model, problem, stop)
            return self._proven(model, problem, stop)
        except _Stopped as cause:
            return Findings(
                notice=None if stop() else f"HiGHS could not check a schedule: {cause}."
            )

    def _built(self, stop: Stop) -> ScaledModel:
        def heartbeat() -> None:
            if stop():
                raise _Stopped

        while self._model is None:
            heartbeat()
            if _BUILDING.acquire(timeout=0.05):
                try:
                    self._model = self._model or self._build(heartbeat)
                finally:
                    _BUILDING.release()
        return self._model

    def _build(self, heartbeat: Heartbeat) -> ScaledModel:
        matrix = to_matrix(assemble(self.instance, self.periods, heartbeat), heartbeat)
        return ScaledModel(self.instance, matrix)

    def _proven(self, model: ScaledModel, problem: EpsilonProblem, stop: Stop) -> Findings:
        epsilon, ceiling = problem.epsilon, problem.upper_bound
        program = minimising(model.ending_by(epsilon), model.cost)
        cheapest = self._descend(model, program, problem, "cost", ceiling, stop)
        bounds = [Bound(epsilon, cheapest.floor)] if cheapest.floor > -math.inf else []
        if not (problem.shortest and cheapest.floor == ceiling < INFEASIBLE_COST):
            return _findings(cheapest, bounds)
        program = minimising(at_most(program, model.cost, ceiling), model.makespan)
        tied = problem._replace(upper_bound=ceiling + 1)
        shortest = self._descend(model, program, tied, "makespan", epsilon + 1, stop)
        if shortest.floor > 0:
            bounds.append(Bound(int(shortest.floor) - 1, ceiling + 1))
        return _findings(shortest, bounds)

    def _unproven(self, model: ScaledModel, problem: EpsilonProblem, stop: Stop) -> Findings:
        """A schedule that is probably the cheapest, and no bound."""
        cost = model.cost / max(1, np.abs(model.cost).max() / MAX_SPREAD)
        # Schedules that end just past epsilon would pass the solver's tolerance, one after another.
        margin = model.ticks.period_length // MAX_PERIOD
        program = minimising(model.ending_by(max(1, problem.epsilon - margin)), cost)
        found = self._descend(
            model, program, EpsilonProblem(problem.epsilon), "cost", INFEASIBLE_COST, stop
        )
        way_out = "" if self.custom else " The pattern formulation has wider limits."
        notice = f"The numbers are too large for a proof with the position model: {model.doubt}."
        return _findings(found._replace(notice=notice + way_out), [])

    def _descend(
        self,
        model: ScaledModel,
        program: Program,
        limits: EpsilonProblem,
        figure: str,
        ceiling: int | float,
        stop: Stop,
    ) -> Descent:
        def value_of(found: Scored) -> int | float:
            fits = found.makespan <= limits.epsilon and found.cost < limits.upper_bound
            return (
                getattr(found, figure)
                if fits and self._allows(model, found, stop)
                else INFEASIBLE_COST
            )

        return descend(model, program, value_of, ceiling, self._solver, stop)

    def _allows(self, model: ScaledModel, found: Scored, stop: Stop) -> bool:
        """Whether the user's constraints hold for the schedule's exact times."""
        if not self.custom:
            return True
        outcome = Solver("highs")(model.pinned_to(found.plan), 0.0, stop)
        if outcome.values is None and not outcome.finished:
            raise _Stopped(outcome.failure)
        return outcome.values is not None


def _findings(descent: Descent, bounds: list[Bound]) -> Findings:
    return Findings((descent.best.plan,) if descent.best else (), tuple(bounds), descent.notice)
