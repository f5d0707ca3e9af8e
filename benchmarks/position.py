"""`python -m benchmarks.position`: the paper's model on small fronts, and how it stops."""

import time
from typing import Any

from benchmarks.harness import save, verdict
from jitpm_milp import generate, solve
from jitpm_milp.exact.formulation import EpsilonProblem
from jitpm_milp.exact.position.formulation import PositionFormulation
from jitpm_milp.exact.solvers.commands import glpk_path
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from tests.oracle import pairs, stored_case, stored_names
from tests.shop_oracle import stored_shops

SOLVERS = ["highs", "cbc", *(["glpk"] if glpk_path() else [])]
LIMITS = {10: (0.1, 0.5, 1.5), 72: (0.5, 2, 5, 12, 0.2, 1, 3)}
"""Jobs, and time limits in turn: the large model is stopped while it is built, then solved."""


def fronts(solver: str) -> dict[str, Any]:
    seconds, right = [], 0
    for instance, front in map(stored_case, stored_names("reference/n006-*")):
        result = solve(instance, formulation="position", solver=solver, workers=1)
        seconds.append(result.seconds)
        right += result.status == "complete" and pairs(result) == front
    measured = f"{right} of {len(seconds)}, in {min(seconds):.1f} to {max(seconds):.1f} s each"
    return verdict(f"{solver} proves the 6-job fronts", measured, right == len(seconds))


def shop_fronts(jobs: int, name: str = "tiny") -> dict[str, Any]:
    seconds, right = [], 0
    for instance, front in stored_shops(name):
        if len(instance.jobs) == jobs and (front or instance.machines):
            result = solve(instance, formulation="position", workers=1, time_limit=60)
            seconds.append(result.seconds)
            right += result.status in ("complete", "infeasible") and pairs(result) == front
    measured = f"{right} of {len(seconds)}, in {min(seconds):.1f} to {max(seconds):.1f} s each"
    kind = "plants" if name == "machines" else "shops"
    return verdict(f"highs proves the {jobs}-job {kind}", measured, right == len(seconds))


def stopping(jobs: int) -> dict[str, Any]:
    instance, late = generate(jobs), []
    end = Ticks.of(instance).latest_end()
    for solver in SOLVERS:
        model = PositionFormulation.for_instance(instance, end, solver)
        for limit in LIMITS[jobs]:
            stop = Stop(limit)
            model.solve(EpsilonProblem(end), stop)
            late.append(time.monotonic() - stop.deadline)
    size = jobs * Ticks.of(instance).capacity * model.periods
    claim = f"{jobs} jobs ({size:,} binaries): an answer within 1 s of the time limit"
    return verdict(claim, f"{max(late):.2f} s at worst", max(late) < 1)


def main() -> None:
    targets = [*map(fronts, SOLVERS), *map(shop_fronts, (3, 4, 5, 6)), *map(stopping, LIMITS)]
    targets += [shop_fronts(jobs, "machines") for jobs in (3, 4)]
    save("position", {"targets": targets})


if __name__ == "__main__":
    main()
