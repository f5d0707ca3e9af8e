"""A solver's solution of an exported model, as a front of one point."""

from decimal import Decimal

from jitpm_milp.exact.solvers.solutions import Solution, parse_solution
from jitpm_milp.files.access import FilePath, faults_at, listed, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.model_files.decoding import MAX_MODEL_BYTES, Decoded, ModelFile
from jitpm_milp.model_files.verifying import objective_matches
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.verdicts.claims import Claim, Entry, Front


def front_from_solution(path: FilePath, model_path: FilePath, instance: Instance) -> Front:
    model = ModelFile(instance, model_path)
    with faults_at(path):
        solution = parse_solution(decode(read_bytes(path, MAX_MODEL_BYTES)))
        if solution.status == "infeasible":
            raise InputError("it holds no solution: the solver says that the model is infeasible")
        if not solution.values:
            raise InputError("it holds no solution from HiGHS or CBC, nor lines of name and value")
        decoded = model.decode(solution.values)
    entries = [Entry(job, period) for period, jobs in decoded.periods.items() for job in jobs]
    claim, objective = Claim(entries=entries, faults=_fractions(decoded)), model.header.objective
    if not claim.faults and _is_misstated(solution, decoded, objective, instance):
        stated = Decimal(f"{solution.objective:.8f}")
        claim = (
            claim._replace(cost=stated) if objective == "cost" else claim._replace(makespan=stated)
        )
    return Front(str(path), [claim], custom=model.header.custom)


def _fractions(decoded: Decoded) -> list[str]:
    if not decoded.fractions:
        return []
    values = listed([f"{name} is {value:g}" for name, value in decoded.fractions.items()], most=3)
    return [f"binary variables are not 0 or 1 ({values}): was the LP relaxation solved?"]


def _is_misstated(solution: Solution, decoded: Decoded, objective: str, instance: Instance) -> bool:
    try:
        actual = getattr(Schedule(instance, decoded.periods), objective)
    except InputError:
        return False
    if solution.objective is None or objective_matches(solution.objective, actual):
        return False
    # Short of the optimum, the model's tardiness and makespan may stand above the true ones.
    return solution.status == "optimal" or bool(solution.objective < actual)
