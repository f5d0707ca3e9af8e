"""The position model in ticks, and the way from a solver's values back to a checked schedule."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.position.matrix import Matrix
from jitpm_milp.exact.position.numerics import MAX_SPREAD, doubt_about
from jitpm_milp.exact.solvers.program import Floats, Indices, Program
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.ticks import Plan, Ticks

_PERIOD_SIZE = 256
"""Longer periods are counted in several ticks at a time, as solvers like numbers near 1."""


class Scored(NamedTuple):
    """A plan that passed the instance's check, with its exact figures in ticks."""

    plan: Plan
    makespan: int
    cost: int


class ScaledModel:
    """`cost` and `makespan` are objectives in ticks. A `doubt` says why nothing can be proven."""

    def __init__(self, instance: Instance, matrix: Matrix) -> None:
        self.instance, self.ticks = instance, Ticks.of(instance)
        self.matrix = replace(matrix, columns=[], rows=[])
        ticks, in_ticks = self.ticks, matrix.program.rescaled(matrix.times, self._tick)
        self.step = 2 ** (ticks.period_length // _PERIOD_SIZE).bit_length()
        self.program = in_ticks.rescaled(matrix.times, self.step) if self.step > 1 else in_ticks
        self.cost, self.makespan = np.zeros((2, len(self.program.objective)))
        self.cost[matrix.earliness] = np.array(ticks.earliness_weights, dtype=float) * self.step
        self.cost[matrix.tardiness] = np.array(ticks.tardiness_weights, dtype=float) * self.step
        self.makespan[matrix.makespan] = self.step
        self.doubt = doubt_about(ticks, matrix.x.shape[2]) or _big_m(in_ticks, matrix)

    @property
    def _tick(self) -> float:
        return float(self.ticks.time_unit)

    def ending_by(self, epsilon: int) -> Program:
        """Later periods are closed, and the last one is shortened."""
        x, last = self.matrix.x, self.ticks.periods_by(epsilon) - 1
        program = self.program.within(x[:, :, last + 1 :].ravel(), 0, 0)
        room = epsilon - last * self.ticks.cycle
        if last >= x.shape[2] or room >= self.ticks.period_length:
            return program
        lengths = np.array(self.ticks.lengths, dtype=float)[:, None]
        return program.with_row(x[:, :, last], lengths / self.step, room / self.step)

    def chosen(self, values: Floats) -> Indices:
        """Each job's column of x in a solution."""
        x = self.matrix.x.reshape(self.ticks.jobs, -1)
        return np.asarray(x[np.arange(len(x)), values[x].argmax(axis=1)])

    def scored(self, chosen: Indices) -> Scored | None:
        """The schedule that `chosen` stands for, unless a tolerance let it break a rule."""
        jobs, positions, periods = np.nonzero(np.isin(self.matrix.x, chosen))
        order = np.lexsort((positions, periods))
        plan = Plan(tuple(jobs[order].tolist()), tuple(periods[order].tolist()))
        try:
            schedule = plan.on(self.instance)
        except InputError:
            return None
        makespan = schedule.exact_makespan // self.ticks.time_unit
        return Scored(plan, makespan, schedule.exact_cost // self.ticks.cost_unit)

    def pinned_to(self, plan: Plan) -> Program:
        """Only the user's own variables are left free: feasible if their constraints allow it."""
        ticks, matrix = self.ticks, self.matrix
        x, ends = np.zeros(matrix.x.shape), np.zeros(ticks.jobs)
        current = position = end = -1
        for job, period in zip(plan.order, plan.periods, strict=True):
            if period != current:
                current, position, end = period, 0, period * ticks.cycle
            end += ticks.lengths[job]
            x[job, position, period], ends[job], position = 1, end, position + 1
        late = np.maximum(ends - np.array(ticks.due_dates, dtype=float), 0) / self.step
        program = self.program.within(matrix.x, x, x).within(matrix.tardiness, 0, late + 1e-9)
        program = program.within([matrix.makespan], 0, end / self.step + 1e-9)
        return replace(program, objective=np.zeros_like(self.cost))


def _big_m(program: Program, matrix: Matrix) -> str | None:
    spreads = program.spreads()
    if (spread := spreads.max()) < MAX_SPREAD * (1 - 1e-9):
        return None
    return (
        f"the coefficients of constraint {matrix.rows[spreads.argmax()][0]} differ by a factor of "
        f"{spread:.3g}, and a solver's tolerances need less than {MAX_SPREAD:,} (use a smaller "
        "big-M)"
    )
