"""A solver's solution of an exported model, as a front of one point."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from jitpm_milp.exact.solvers.solutions import parse_solution
from jitpm_milp.files.access import FilePath, faults_at, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.model_files.decoding import MAX_MODEL_BYTES, ModelFile
from jitpm_milp.model_files.verifying import objective_matches
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, JobClaim


def front_from_solution(path: FilePath, model_path: FilePath, instance: Instance) -> ClaimedFront:
    """Read the solution file at `path` of the model file that `export` wrote for `instance`."""
    model = ModelFile(instance, model_path)
    with faults_at(path):
        solution = parse_solution(decode(read_bytes(path, MAX_MODEL_BYTES)), model.columns)
        if solution.status == "infeasible":
            raise InputError("it holds no solution: the solver says that the model is infeasible")
        if not solution.values:
            raise InputError(
                "it holds no solution from HiGHS, CBC or GLPK, nor lines of name and value"
            )
        decoded = model.decode(solution.values)
    entries = [
        JobClaim(job, period, decoded.starts.get(job), machine=machine)
        for machine, periods in decoded.periods.items()
        for period, jobs in periods.items()
        for job in jobs
    ]
    stated = solution.objective
    figures = dict[str, Any]()
    with suppress(InputError):  # a broken rule is reported by the check of the schedule
        true = model.objective_of(decoded)
        # Short of the optimum, the model's tardiness and makespan may stand above the true ones.
        binding = stated is not None and (solution.status == "optimal" or stated < true)
        if binding and not objective_matches(stated or 0, true):
            figures[model.header.objective] = Decimal(f"{stated:.8f}")
    claim = Claim(entries=entries, faults=decoded.faults, **figures)
    return ClaimedFront(str(path), [claim], custom=model.header.custom)
