"""CBC and GLPK, run as commands.

They are not run through Pyomo, which cannot stop them, and which reads a CBC run that timed out
without a solution as a proof that there is none.
"""

import math
import os
import shutil
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from jitpm_milp.exact.solvers.formats import Names, mps_lines
from jitpm_milp.exact.solvers.outcome import INFEASIBLE, Outcome
from jitpm_milp.exact.solvers.process import SolverError, call_in_subprocess, run, scratch_folder
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.exact.solvers.solutions import Solution, parse_solution
from jitpm_milp.runtime.stopping import Stop

_MAX_ENTRIES_IN_PROCESS = 50_000
"""The file of a larger matrix is written by a process that can be ended."""

_GLPK_TOLERANCE = 2e-7
"""GLPK drops a branch that promises less than 1e-7 of the objective, and has no flag for that."""


def cbc_path() -> str | None:
    """The path of the `cbc` command, else that of the CBC inside PuLP, else None."""
    if found := shutil.which("cbc"):
        return os.path.abspath(found)
    from pulp import PULP_CBC_CMD

    return shutil.which(os.path.normpath(str(PULP_CBC_CMD.pulp_cbc_path)))


def glpk_path() -> str | None:
    """The path of the `glpsol` command, or None."""
    found = shutil.which("glpsol")
    return os.path.abspath(found) if found else None


def cbc_on_file(model: Path, gap: float, stop: Stop) -> Solution:
    """Solve a model file with CBC to the absolute `gap`. Its answer is written beside the file."""
    # The hundredth more ensures that `stop` is set if CBC ends on its own limit.
    limit = [] if stop.remaining == math.inf else ["-seconds", f"{stop.remaining + 0.01:.3f}"]
    settings = ["-ratioGap", "0", "-allowableGap", repr(gap), "-increment", repr(gap / 2)]
    command = [cbc_path() or "cbc", model.name, "-timeMode", "elapsed", *limit, *settings]
    last_line = run([*command, "-solve", "-solution", "solution"], model.parent, stop)
    if not (answer := model.with_name("solution")).exists():
        raise SolverError(last_line)
    solution = parse_solution(answer.read_text(errors="replace"))
    # Out of time while it preprocesses, CBC calls the model infeasible.
    return solution._replace(status="stopped") if stop() else solution


def solve_with_cbc(program: Program, gap: float, stop: Stop) -> Outcome:
    """Solve `program` with CBC to the absolute `gap`, or until `stop`."""
    with scratch_folder() as folder:
        solution = cbc_on_file(_written(program, folder, stop), gap, stop)
    return _outcome(solution, Names.numbered(program).columns, (solution.objective or 0.0) - gap)


def solve_with_glpk(program: Program, gap: float, stop: Stop) -> Outcome:
    """Solve `program` with GLPK, or until `stop`. GLPK takes no absolute gap."""
    # GLPK counts whole seconds, and takes at most a 32-bit number of milliseconds.
    limit = ["--tmlim", str(math.ceil(stop.remaining))] if stop.remaining < 2e6 else []
    names = Names.numbered(program).columns
    with scratch_folder() as folder:
        model = _written(program, folder, stop)
        command = [glpk_path() or "glpsol", "--freemps", model.name, "--mipgap", "0", *limit]
        run([*command, "--write", "solution"], folder, stop)
        solution = parse_solution((folder / "solution").read_text(), lambda: names)
    objective = solution.objective or 0.0
    return _outcome(solution, names, objective - _GLPK_TOLERANCE * (1 + abs(objective)))


def _outcome(solution: Solution, names: Sequence[str], bound: float) -> Outcome:
    """`solution` by column. `bound` counts only if the solver calls the solution optimal."""
    if not solution.values:
        return INFEASIBLE if solution.status == "infeasible" else Outcome()
    values = np.array([solution.values.get(name, 0.0) for name in names])
    proven = solution.status == "optimal" and solution.objective is not None
    return Outcome(values, bound, finished=True) if proven else Outcome(values)


def _written(program: Program, folder: Path, stop: Stop) -> Path:
    """Write `program` as an MPS file in `folder`, and return its path."""
    path = folder / "model.mps"
    if program.matrix.nnz <= _MAX_ENTRIES_IN_PROCESS:
        _write(program, path)
    else:
        call_in_subprocess(_write, program, path, stop=stop)
    return path


def _write(program: Program, path: Path) -> None:
    path.write_text("\n".join([*mps_lines(program, Names.numbered(program)), ""]), "ascii")
