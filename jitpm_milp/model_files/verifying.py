"""A second opinion on a model file: HiGHS and CBC each read it from disk and solve it."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from jitpm_milp.exact.solvers.commands import cbc_on_file
from jitpm_milp.exact.solvers.highs import solve_file
from jitpm_milp.exact.solvers.process import (
    SolverError,
    SolverUnavailable,
    call_in_subprocess,
    scratch_folder,
)
from jitpm_milp.exact.solvers.solutions import Solution
from jitpm_milp.exact.solvers.through_pulp import rewrite_with_pulp
from jitpm_milp.model_files.decoding import ModelFile
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Figure, show
from jitpm_milp.runtime.stopping import Stop, supervise

Agreement = Literal["agreed", "infeasible", "disagreed", "unfinished", "unavailable"]


@dataclass(frozen=True)
class Opinion:
    """What one solver made of the file.

    Attributes
    ----------
    solver
        `highs` or `cbc`.
    status
        `optimal`, `infeasible`, `stopped`, `failed`, or `unavailable` if it cannot run here.
    value
        The objective of its schedule, worked out again from the instance.
    reason
        Why it failed, or cannot run.
    """

    solver: str
    status: Literal["optimal", "infeasible", "stopped", "failed", "unavailable"]
    value: Figure | None = None
    reason: str | None = None


def opinions_on(instance: Instance, path: Path, time_limit: float | None) -> tuple[Opinion, ...]:
    """What HiGHS and CBC make of the file. HiGHS has half of the time, and CBC the rest."""
    model = ModelFile(instance, path)
    whole_time = Stop(time_limit)
    first = _ask("highs", model, path, Stop(time_limit and time_limit / 2))
    return first, _ask("cbc", model, path, whole_time)


def agreement_of(opinions: tuple[Opinion, ...]) -> Agreement:
    """Whether the opinions agree. One that beats a claimed optimum is a disagreement."""
    settled = {o.value for o in opinions if o.status in ("optimal", "infeasible")}
    reached = [o.value for o in opinions if o.value is not None]
    beaten = any(best is None or value < best for best in settled for value in reached)
    if beaten or any(opinion.status == "failed" for opinion in opinions):
        return "disagreed"
    if any(opinion.status == "unavailable" for opinion in opinions):
        return "unavailable"
    if any(opinion.status == "stopped" for opinion in opinions):
        return "unfinished"
    return "agreed" if reached else "infeasible"


def _ask(solver: str, model: ModelFile, path: Path, stop: Stop) -> Opinion:
    def work() -> Opinion:
        try:
            solution = (_highs if solver == "highs" else _cbc)(path.absolute(), stop)
            return _opinion(solver, model, solution)
        except SolverUnavailable as error:
            return Opinion(solver, "unavailable", reason=str(error))
        except (SolverError, OSError, InputError) as error:
            if stop():
                return Opinion(solver, "stopped")
            return Opinion(solver, "failed", reason=str(error).replace("\n", "; "))

    opinion = supervise(work, stop)
    if stop.interrupted:
        raise KeyboardInterrupt
    return opinion


def _highs(path: Path, stop: Stop) -> Solution:
    return call_in_subprocess(solve_file, path, stop, stop=stop)


def _cbc(path: Path, stop: Stop) -> Solution:
    with scratch_folder() as folder:
        copy = folder / f"model{path.suffix.lower()}"
        if copy.suffix == ".mps":
            call_in_subprocess(rewrite_with_pulp, path, copy, stop=stop)
        else:
            shutil.copyfile(path, copy)
        return cbc_on_file(copy, 0.0, stop)


def _opinion(solver: str, model: ModelFile, solution: Solution) -> Opinion:
    """Evaluate a solver's solution exactly. One that contradicts itself is an `InputError`."""
    if not solution.values and solution.status != "optimal":
        return Opinion(solver, solution.status)
    stated = solution.objective
    value = model.objective_of(model.decode(solution.values))
    if solution.status == "optimal" and (stated is None or not objective_matches(stated, value)):
        raise InputError(f"its objective is {stated}, and that of its schedule is {show(value)}")
    return Opinion(solver, solution.status, value)


def objective_matches(stated: float, value: Figure) -> bool:
    """Whether a solver's objective is a schedule's, within the tolerances that solvers have."""
    return abs(stated - value) <= 1e-4 + 1e-6 * abs(value)
