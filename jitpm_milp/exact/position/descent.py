"""Minimising a whole number with a solver whose every answer is checked."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.position.scaled import ScaledModel, Scored
from jitpm_milp.exact.solvers.program import Floats, Program
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.runtime.stopping import Stop

GAP = 0.4
"""The solver may stop this near its bound: the next better value is a whole tick away."""

SLACK = 0.3
"""Taken off a solver's bound before it is rounded up, for its rounding errors."""

MOST_REJECTED = 200


class Descent(NamedTuple):
    """The best schedule found below the ceiling, a proven floor, and why the search gave up."""

    best: Scored | None
    floor: int | float
    notice: str | None = None


def descend(
    model: ScaledModel,
    program: Program,
    value_of: Callable[[Scored], int | float],
    ceiling: int | float,
    solver: Solver,
    stop: Stop,
) -> Descent:
    """The least `value_of` a schedule below `ceiling`; `program` minimises its stand-in.

    A solution that owes its value to a tolerance is cut off, and the solver is asked again. A
    tolerance thus costs time, and never gives a wrong schedule.
    """
    best, floor, rejected = None, -math.inf, 0
    while floor < ceiling and not stop():
        outcome = solver(_below(program, ceiling), GAP, stop)
        if outcome.values is not None:
            chosen = model.chosen(outcome.values)
            found = model.scored(chosen)
            if found is not None and (value := value_of(found)) < ceiling:
                best, ceiling = found, value
            elif stop():
                break  # the check may have been cut short too
            else:
                program, rejected = program.with_row(chosen, 1, len(chosen) - 1), rejected + 1
        if best and model.doubt:
            break
        bound = outcome.bound - SLACK
        floor = min(ceiling, max(floor, math.ceil(bound) if math.isfinite(bound) else bound))
        if not outcome.finished and not stop():
            reason = outcome.failure or "it stopped without an answer"
            return Descent(best, floor, f"The solver {solver.name} gave no proof: {reason}.")
        if rejected > MOST_REJECTED:
            return Descent(best, floor, _UNRELIABLE.format(solver.name))
    return Descent(best, floor)


def at_most(program: Program, weights: Floats, most: float) -> Program:
    """A copy in which a sum that is a whole number stays at or under `most`."""
    size = float(np.abs(weights).max()) or 1.0
    return program.with_row(np.arange(len(weights)), weights / size, (most + 0.5) / size)


def minimising(program: Program, objective: Floats) -> Program:
    return replace(program, objective=objective)


def _below(program: Program, ceiling: int | float) -> Program:
    return program if ceiling == math.inf else at_most(program, program.objective, ceiling - 1)


_UNRELIABLE = (
    f"The solver {{}} gave no proof: more than {MOST_REJECTED} of its solutions failed an exact "
    "check. The numbers may be too fine for its tolerances, or a constraint of your own bounds "
    "earliness, tardiness, cost or makespan from below; write that one with completion times."
)
