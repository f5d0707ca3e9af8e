"""Choosing a solver by name."""

from dataclasses import dataclass

from jitpm_milp.exact.solvers import commands, through_pyomo
from jitpm_milp.exact.solvers.highs import solve_with_highs
from jitpm_milp.exact.solvers.outcome import INFEASIBLE, Outcome
from jitpm_milp.exact.solvers.process import SolverError, call_in_subprocess
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.stopping import Stop

_MAX_ENTRIES_IN_PROCESS = 10_000
"""On a larger matrix, HiGHS can go for a second without asking whether to stop."""

_ALIASES = {"glpsol": "glpk", "coin": "cbc"}
"""Other names by which users know these two."""


@dataclass(frozen=True)
class Solver:
    """A MILP solver that is installed. Make it with `named`."""

    name: str

    @classmethod
    def named(cls, name: str | None) -> "Solver":
        """The solver of that name, or HiGHS for None."""
        if name is not None and not isinstance(name, str):
            raise InputError(f"solver must be a name such as 'cbc', not {type(name).__name__}")
        key = (name or "highs").strip().lower()
        key = _ALIASES.get(key, key)
        if _is_built_in(key):
            return cls(key)
        if key in (others := call_in_subprocess(through_pyomo.installed_solvers, key, stop=Stop())):
            return cls(key)
        found = dict.fromkeys([*filter(_is_built_in, ("highs", "cbc", "glpk")), *others])
        raise InputError(
            f"{name!r} is not a MILP solver that is installed here; at hand: {', '.join(found)}"
        )

    @property
    def libraries(self) -> tuple[str, ...]:
        """The packages whose versions repeat a run."""
        return ("pyomo", "highspy", "pulp") if self.name == "cbc" else ("pyomo", "highspy")

    def __call__(self, program: Program, gap: float, stop: Stop) -> Outcome:
        """Solve to within the absolute `gap`, and return within a second of `stop`."""
        if (program.lower > program.upper).any():
            return INFEASIBLE  # most solvers take this for a fault in the file
        try:
            return Outcome() if stop() else self._solve(program, gap, stop)
        except (SolverError, OSError) as error:
            return Outcome(failure=None if stop() else str(error))

    def _solve(self, program: Program, gap: float, stop: Stop) -> Outcome:
        if self.name == "cbc":
            return commands.solve_with_cbc(program, gap, stop)
        if self.name == "glpk":
            return commands.solve_with_glpk(program, gap, stop)
        if self.name != "highs":
            sent = through_pyomo.portable(program)
            return call_in_subprocess(
                through_pyomo.solve_through_pyomo, self.name, sent, gap, stop, stop=stop
            )
        if program.matrix.nnz <= _MAX_ENTRIES_IN_PROCESS:
            return solve_with_highs(program, gap, stop)
        return call_in_subprocess(solve_with_highs, program, gap, stop, stop=stop)


def _is_built_in(name: str) -> bool:
    paths = {"cbc": commands.cbc_path, "glpk": commands.glpk_path}
    return name == "highs" or (name in paths and paths[name]() is not None)
