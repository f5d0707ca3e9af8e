"""The notices of an `infeasible` result: why there is no schedule, and what would give one."""

import time

from jitpm_milp.exact.infeasibility.explanation import explain
from jitpm_milp.exact.infeasibility.feasibility import SolverTest
from jitpm_milp.exact.infeasibility.overload import first_overload
from jitpm_milp.exact.infeasibility.relaxation import FeasibilityProblem, without_costs
from jitpm_milp.exact.infeasibility.wording import sentences
from jitpm_milp.exact.preparation import PreparedProblem
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.misfits.finding import misfits
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact
from jitpm_milp.runtime.stopping import Stop

MAX_SECONDS = 10.0
"""The proof is done by then, and the user waits only for its explanation."""

MAX_SECONDS_IF_PLAIN = 3.0
"""Where the cause is known without a solver, the user waits only for remedies."""

_OWN_CONSTRAINTS = (
    "The instance itself has a schedule, so the cause is the constraints that were added to the "
    "model, or its number of periods."
)
"""The notice for a user's model, whose constraints the explanation cannot drop."""


def is_plainly_infeasible(prepared: PreparedProblem) -> bool:
    """Whether a job fits nowhere, or an interval is overloaded. This takes no solver."""
    instance, limit = _problem(prepared)
    return bool(instance.rules and (misfits(instance) or first_overload(instance, limit)))


def why_infeasible(prepared: PreparedProblem, stop: Stop) -> list[str]:
    """Notices on a run that has proven that there is no schedule, beside the `misfit_notices`.

    They take up to `MAX_SECONDS`, and no longer than the time limit of `stop` leaves. Ctrl-C ends
    the work early, with what is known by then, and marks `stop` as interrupted.
    """
    problem = _problem(prepared)
    limit = problem.max_makespan
    deadline = stop.deadline
    if limit is None and is_plainly_infeasible(prepared):
        deadline = min(deadline, time.monotonic() + MAX_SECONDS_IF_PLAIN)
    test = SolverTest(0 if stop.interrupted else MAX_SECONDS, deadline)
    try:
        if prepared.is_custom:
            answer = test(FeasibilityProblem(without_costs(problem.instance), limit))
            if answer != "infeasible":
                return [warning(_OWN_CONSTRAINTS)] if isinstance(answer, Schedule) else []
        return [*map(warning, sentences(problem, explain(problem, test, test.is_over)))]
    except KeyboardInterrupt:
        stop.interrupt()
        return []
    finally:
        stop.interrupted |= test.interrupted


def _problem(prepared: PreparedProblem) -> FeasibilityProblem:
    limit = None if prepared.max_makespan is None else exact(prepared.max_makespan)
    return FeasibilityProblem(prepared.instance, limit)
