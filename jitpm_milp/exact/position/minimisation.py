"""Minimises a whole-numbered objective with a MILP solver whose every answer is checked.

Each round asks the solver for a solution at least one tick below the incumbent. The solution is
rounded to a schedule and evaluated exactly. If it is no better, a no-good cut (the sum of its n
binaries is at most n - 1) removes that schedule alone. Where jobs may wait, the cut would remove
other timings of the same order too, so the search ends there without a proof.

Invariant: no schedule has a value below `lower_bound`, and `best` has the value `upper_bound`.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.position.scaled import EvaluatedPlan, ScaledModel
from jitpm_milp.exact.solvers.program import Floats, Program
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.runtime.stopping import Stop

GAP = 0.4
"""The solver may stop this near its bound: the next better value is a whole tick away."""

SLACK = 0.3
"""Taken off a solver's bound before it is rounded up, for its rounding errors."""

MAX_REJECTED = 200
"""Each rejected solution costs a whole solve, and there can be one for every schedule."""

_NO_ANSWER = "it stopped without an answer"
_UNRELIABLE = (
    "its solutions failed an exact check. The numbers may be too fine for its tolerances, or a "
    "constraint of your own bounds earliness, tardiness, cost or makespan from below; write that "
    "one with completion times"
)
"""Why a solver gave no proof, where it does not say so itself."""


class Minimum(NamedTuple):
    """The best schedule found, a proven lower bound in ticks, and why the search gave up early."""

    best: EvaluatedPlan | None
    lower_bound: int | float
    notice: str | None = None


def minimise(
    model: ScaledModel,
    program: Program,
    limits: EpsilonProblem,
    figure: Literal["cost", "makespan"],
    solver: Solver,
    stop: Stop,
) -> Minimum:
    """Find the least `figure` of a schedule within the epsilon and under the cost of `limits`.

    `program` has the same objective and limits in floating point. A solver's tolerance costs time,
    and never gives a wrong schedule.
    """
    upper_bound = limits.upper_bound if figure == "cost" else limits.epsilon + 1
    best = None
    lower_bound = -math.inf
    rejected = 0.0
    while lower_bound < upper_bound and not stop():
        below = at_most(program, program.objective, upper_bound - 1)
        outcome = solver(below, GAP, stop)
        if outcome.values is not None:
            found = model.evaluated(outcome.values)
            fits = found and found.makespan <= limits.epsilon and found.cost < limits.upper_bound
            if (
                found
                and fits
                and getattr(found, figure) < upper_bound
                and model.allows(found, stop)
            ):
                best = found
                upper_bound = getattr(found, figure)
            elif stop():
                break  # the check may have been cut short too
            elif model.ticks.wait_step:
                rejected = math.inf
            else:
                chosen = model.chosen(outcome.values)
                program = program.with_row(chosen, 1, len(chosen) - 1)
                rejected += 1
        if best and model.imprecision:
            break
        bound = math.ceil(outcome.bound - SLACK) if math.isfinite(outcome.bound) else outcome.bound
        lower_bound = min(upper_bound, max(lower_bound, bound))
        unfinished = not outcome.finished and not stop()
        if unfinished or (rejected > MAX_REJECTED and lower_bound < upper_bound):
            reason = outcome.failure or (_NO_ANSWER if unfinished else _UNRELIABLE)
            return Minimum(best, lower_bound, f"The solver {solver.name} gave no proof: {reason}.")
    return Minimum(best, lower_bound)


def at_most(program: Program, weights: Floats, most: float) -> Program:
    """A copy of `program` in which `weights @ x`, a whole number, is at most `most`."""
    if most == math.inf:
        return program
    size = float(np.abs(weights).max()) or 1.0
    return program.with_row(np.arange(len(weights)), weights / size, (most + 0.5) / size)
