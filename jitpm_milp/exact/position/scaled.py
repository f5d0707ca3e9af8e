"""The position model in ticks, and the way from a solver's values back to a checked schedule."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.position.matrix import ModelMatrix
from jitpm_milp.exact.position.numerics import MAX_SPREAD, why_imprecise
from jitpm_milp.exact.position.periods import longest_period, places_of
from jitpm_milp.exact.solvers.program import Floats, Indices, Program
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped

_PERIOD_SIZE = 256
"""Longer periods are counted in several ticks at a time, as solvers like numbers near 1."""

_ROUNDING = 1e-9
"""Allows for the rounding of floats, and is far less than a tick."""


class EvaluatedPlan(NamedTuple):
    """A plan that passed the instance's check, with its exact figures in ticks."""

    plan: Plan
    makespan: int
    cost: int


class ScaledModel:
    """A model's matrix with its times counted in `step` ticks.

    Attributes
    ----------
    program
        The rescaled program.
    cost, makespan
        Objective vectors whose values are in ticks.
    imprecision
        Why a solver's bounds on this program prove nothing, if that is so.
    """

    def __init__(self, instance: Instance, matrix: ModelMatrix, custom: bool = False) -> None:
        periods = matrix.x.shape[2]
        ticks = self.ticks = matrix.ticks
        self._places = places_of(ticks, periods)
        self._custom = custom
        self.instance = instance
        self.matrix = replace(matrix, columns=[], rows=[])
        in_ticks = matrix.program.rescaled(matrix.times, float(ticks.time_unit))
        self.step = 2 ** (longest_period(ticks, periods) // _PERIOD_SIZE).bit_length()
        self.program = in_ticks.rescaled(matrix.times, self.step) if self.step > 1 else in_ticks
        self.cost, self.makespan = np.zeros((2, len(self.program.objective)))
        self.cost[matrix.earliness] = np.array(ticks.earliness_weights, dtype=float) * self.step
        self.cost[matrix.tardiness] = np.array(ticks.tardiness_weights, dtype=float) * self.step
        self.makespan[matrix.makespan] = self.step
        self.imprecision = why_imprecise(ticks, periods) or _big_m(in_ticks, matrix)

    def ending_by(self, epsilon: int) -> Program:
        """The program for schedules that end by `epsilon` ticks."""
        x = self.matrix.x
        count = self.ticks.timeline.periods_before(epsilon)
        program = self.program.within(x[:, :, count:].ravel(), 0, 0)
        if self.ticks.rules:  # the work alone no longer tells when a period's last job ends
            program = program.within([self.matrix.makespan], 0, epsilon / self.step)
        return with_last_period_cut(program, x, self.ticks, epsilon, Fraction(1, self.step))

    def chosen(self, values: Floats) -> Indices:
        """For each job, the column of x that has the largest value in a solution."""
        x = self.matrix.x.reshape(self.ticks.jobs, -1)
        return np.asarray(x[np.arange(len(x)), values[x].argmax(axis=1)])

    def evaluated(self, values: Floats) -> EvaluatedPlan | None:
        """The schedule that a solution stands for, unless a tolerance let it break a rule."""
        matrix = self.matrix
        jobs, positions, slots = np.nonzero(np.isin(matrix.x, self.chosen(values)))
        machines, periods = np.array(self._places)[slots].T
        order = np.lexsort((positions, periods, machines))
        starts = None
        if self.ticks.wait_step:
            steps = values[matrix.steps].reshape(len(jobs), -1)
            clocks = [own.whole.step_number for own in self.instance.by_machine]
            starts = [
                clocks[machine](round(steps[job, machine]))
                if values[matrix.waits[job]] > 0.5
                else None
                for job, machine in zip(jobs[order], machines[order], strict=True)
            ]
        lanes = machines[order] if self.instance.machines else ()
        try:
            schedule = Schedule.from_order(
                self.instance, jobs[order], periods[order] + 1, starts, lanes
            )
        except InputError:
            return None
        makespan = schedule.exact_makespan // self.ticks.time_unit
        return EvaluatedPlan(
            Plan.of(schedule), makespan, schedule.exact_cost // self.ticks.cost_unit
        )

    def allows(self, found: EvaluatedPlan, stop: Stop) -> bool:
        """Whether a user's constraints hold for a schedule's exact times. May raise `Stopped`."""
        if not self._custom:
            return True
        outcome = Solver("highs")(self._fixed_to(found), 0.0, stop)
        if outcome.values is None and not outcome.finished:
            raise Stopped(outcome.failure)
        return outcome.values is not None

    def _fixed_to(self, found: EvaluatedPlan) -> Program:
        """The program in which only the user's own variables are left free."""
        ticks = self.ticks
        matrix = self.matrix
        jobs, periods, _, machines = found.plan
        places = list(zip(machines or [0] * len(jobs), periods, strict=True))
        x = np.zeros(matrix.x.shape)
        for at, (job, place) in enumerate(zip(jobs, places, strict=True)):
            x[job, at - places.index(place), self._places.index(place)] = 1
        ends = np.zeros(ticks.jobs)
        ends[list(jobs)] = [
            end / ticks.time_unit for end in found.plan.on(self.instance).exact_ends
        ]
        late = np.maximum(ends - np.array(ticks.due_dates, float), 0) / self.step
        ends /= self.step
        program = self.program.within(matrix.x, x, x).within(matrix.tardiness, 0, late + _ROUNDING)
        program = program.within(matrix.completion, ends - _ROUNDING, ends + _ROUNDING)
        program = program.within([matrix.makespan], 0, found.makespan / self.step + _ROUNDING)
        return replace(program, objective=np.zeros_like(self.cost))


def with_last_period_cut(
    program: Program, x: Indices, ticks: Ticks, end: int, tick: Fraction
) -> Program:
    """`program` with a row that ends the work by `end` ticks, if that falls inside a period.

    `x` holds the binaries by job, position and period, and `tick` is a tick in the program's unit.
    A plant gets no such row, and relies on the bound on its makespan.
    """
    last = ticks.timeline.periods_before(end) - 1
    if ticks.machines or not 0 <= last < x.shape[2] or end >= ticks.timeline.end(last):
        return program
    lengths = [[float(length * tick)] for length in ticks.lengths]
    return program.with_row(x[:, :, last], lengths, float(ticks.timeline.load_at(last, end) * tick))


def _big_m(program: Program, matrix: ModelMatrix) -> str | None:
    """A warning that names the row whose coefficients are too far apart, if there is one."""
    spreads = program.spreads()
    if (spread := spreads.max()) < MAX_SPREAD * (1 - _ROUNDING):
        return None
    return (
        f"the coefficients of constraint {matrix.rows[spreads.argmax()][0]} differ by a factor of "
        f"{spread:.3g}, and a solver's tolerances need less than {MAX_SPREAD:,} (use a smaller "
        "big-M)"
    )
