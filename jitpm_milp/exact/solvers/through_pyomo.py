"""Any other solver that Pyomo drives. These functions run in a process of their own.

Each solver has its own default gap, and its own idea of the bound to report. So only its
solutions and the status 'infeasible' are used: an optimum is proven by asking for a better one.
"""

import math
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyomo.environ as pyo

from jitpm_milp.exact.solvers.outcome import INFEASIBLE, Outcome
from jitpm_milp.runtime.stopping import Stop

if TYPE_CHECKING:
    from jitpm_milp.exact.solvers.program import Program

_OPTIONS = {
    "cplex": ("mip_tolerances_mipgap", "timelimit"),
    "gurobi": ("MIPGap", "TimeLimit"),
    "highs": ("mip_rel_gap", "time_limit"),
    "mosek": ("dparam.mio_tol_rel_gap", "dparam.optimizer_max_time"),
    "scip": ("limits/gap", "limits/time"),
    "xpress": ("miprelstop", "timelimit"),
}
"""The names of the relative gap and the time limit. Other solvers are ended from outside."""

_FAMILIES = {*_OPTIONS, "baron", "cbc", "cuopt", "gams", "glpk", "knitro", "knitroampl", "sas"}
"""A word in the name of each interface to a solver that can prove a MILP infeasible."""

_End = pyo.TerminationCondition


def is_installed(name: str) -> bool:
    """Whether `name` is an installed and licensed MILP solver."""
    # Pyomo runs a name that it does not know as a command, and also drives local solvers, whose
    # 'infeasible' proves nothing.
    words = name.split("_")
    if name not in pyo.SolverFactory or not words[0] or _FAMILIES.isdisjoint(words):
        return False
    try:
        solver = pyo.SolverFactory(name)
        return bool(solver.available(exception_flag=False) and solver.license_is_valid())
    except Exception:  # each interface has its own way to say that its solver is missing
        return False


def installed_solvers(wanted: str) -> list[str]:
    """The names of the installed MILP solvers; just `wanted` if it is one, which is quicker."""
    if is_installed(wanted):
        return [wanted]
    return sorted(name for name in pyo.SolverFactory if is_installed(name))


def portable(program: "Program") -> Any:
    """The same attributes without SciPy, whose import makes Pyomo take a second longer to load."""
    matrix = program.matrix
    entries = SimpleNamespace(indptr=matrix.indptr, indices=matrix.indices, data=matrix.data)
    return SimpleNamespace(**vars(program) | {"matrix": entries})


def solve_through_pyomo(name: str, program: "Program", gap: float, stop: Stop) -> Outcome:
    """Solve to within `gap` and the time limit of `stop`."""
    model = _as_model(program)
    best = _solved(name, model, program, stop)
    if best.values is None or not best.finished:
        return best
    target = float(program.objective @ best.values) - gap
    model.better = pyo.Constraint(expr=model.goal.expr <= target)
    better = _solved(name, model, program, stop)
    if better.values is not None:
        return better
    return better._replace(values=best.values, bound=min(better.bound, target))


def _solved(name: str, model: Any, program: "Program", stop: Stop) -> Outcome:
    """Run the solver `name` once on `model`, the Pyomo form of `program`."""
    solver = pyo.SolverFactory(name)
    for gap, limit in (_OPTIONS[word] for word in name.split("_") if word in _OPTIONS):
        solver.options[gap] = 0.0
        if stop.remaining < math.inf:
            solver.options[limit] = max(0.01, stop.remaining)
    if name.endswith("_persistent") and hasattr(solver, "set_instance"):
        solver.set_instance(model)
    results = solver.solve(model, load_solutions=False)
    end = results.solver.termination_condition
    in_time = not stop()
    if end in (_End.infeasible, _End.infeasibleOrUnbounded):
        return INFEASIBLE if in_time else Outcome()
    if not len(results.solution):
        return Outcome(failure=f"it ended with the status '{end}'" if in_time else None)
    results.solver.status = pyo.SolverStatus.ok  # else Pyomo refuses to load after a time limit
    model.solutions.load_from(results)
    values = np.array([variable.value or 0.0 for variable in model.x.values()])
    # A variable that is in no row gets no value.
    return Outcome(np.clip(values, program.lower, program.upper), finished=in_time)


def _as_model(program: "Program") -> Any:
    model = pyo.ConcreteModel()
    matrix = program.matrix
    model.x = pyo.Var(range(len(program.objective)))
    for index, variable in model.x.items():
        variable.domain = pyo.Integers if program.integer[index] else pyo.Reals
        variable.bounds = _finite(program.lower[index]), _finite(program.upper[index])

    def total(columns: Any, values: Any) -> Any:
        terms = [float(v) * model.x[int(c)] for c, v in zip(columns, values, strict=True)]
        return pyo.quicksum(terms) if terms else model.zero

    model.zero = pyo.Var(bounds=(0, 0))  # Pyomo takes no row without a variable
    used = np.flatnonzero(program.objective)
    model.goal = pyo.Objective(expr=total(used, program.objective[used]))
    model.rows = pyo.ConstraintList()
    for row, (lower, upper) in enumerate(zip(program.row_lower, program.row_upper, strict=True)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        body = total(matrix.indices[span], matrix.data[span])
        model.rows.add(body == upper if lower == upper else (_finite(lower), body, _finite(upper)))
    return model


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
