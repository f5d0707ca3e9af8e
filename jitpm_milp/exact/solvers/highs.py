"""HiGHS, through its Python interface."""

import math
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from jitpm_milp.exact.solvers.outcome import INFEASIBLE, Outcome
from jitpm_milp.exact.solvers.process import SolverError
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.exact.solvers.solutions import Solution
from jitpm_milp.runtime.stopping import Stop

_Status = highspy.HighsModelStatus


def solve_with_highs(program: Program, gap: float, stop: Stop) -> Outcome:
    """Solve `program` to the absolute `gap`. A large program can be slow to notice `stop`."""
    highs = _new_highs(gap)
    if _pass(highs, program) == highspy.HighsStatus.kError:
        return Outcome(failure="it did not accept the model")
    highs.cbMipInterrupt += lambda event: event.interrupt(stop())
    return _run(highs, gap, stop)


def solve_file(path: Path, stop: Stop) -> Solution:
    """Read an LP or MPS file, and solve it within the time limit of `stop`."""
    highs = _new_highs(0.0)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise SolverError("it could not read the file")
    outcome = _run(highs, 0.0, stop)
    if outcome.failure:
        raise SolverError(outcome.failure)
    if outcome.values is None:
        return Solution("infeasible" if outcome.finished else "stopped", None, {})
    values = dict(zip(highs.getLp().col_names_, outcome.values.tolist(), strict=True))
    objective = highs.getInfo().objective_function_value
    return Solution("optimal" if outcome.finished else "stopped", objective, values)


def _new_highs(gap: float) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": float(gap)}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def _pass(highs: Any, program: Program) -> Any:
    """Hand `program` to HiGHS, and return its status."""
    matrix = program.matrix
    sizes = matrix.shape[1], matrix.shape[0], matrix.nnz
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    columns = program.objective, program.lower, program.upper
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    rows = program.row_lower, program.row_upper
    return highs.passModel(
        *sizes, *form, *columns, *rows, *entries, program.integer.astype(np.int32)
    )


def _run(highs: Any, gap: float, stop: Stop) -> Outcome:
    """Run HiGHS, which was set up for this `gap`, and return its solution and its bound."""
    highs.setOptionValue("time_limit", stop.remaining)
    highs.run()
    status = highs.getModelStatus()
    info = highs.getInfo()
    # No objective here is unbounded: each is a sum over variables with bounds.
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return INFEASIBLE
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt):
        return Outcome(failure=f"it ended with the status '{highs.modelStatusToString(status)}'")
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    if status == _Status.kOptimal and not found:
        return Outcome(failure="its optimum is outside its own tolerances")
    if status == _Status.kOptimal:
        return Outcome(values, info.objective_function_value - gap, finished=True)
    known = info.valid and info.mip_node_count > 0 and math.isfinite(info.mip_dual_bound)
    return Outcome(values, info.mip_dual_bound - gap if known else -math.inf)
