"""Checks the settings of `solve`, and works out what is to be solved, how far and by whom."""

from dataclasses import replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple

from jitpm_milp.exact.formulation import Formulation
from jitpm_milp.exact.pattern.formulation import PatternFormulation
from jitpm_milp.exact.pattern.jobs import tick_limit
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.instance_notices import instance_notices
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_TICKS
from jitpm_milp.problem.misfits.finding import misfits
from jitpm_milp.problem.numbers import Number, exact, show, stored
from jitpm_milp.problem.scaling.rounding import Workable, rounded, workable
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import Strategy

FORMULATIONS = ("pattern", "position")
HORIZONS = ("full", "paper")

_ROUNDED = (
    "All figures and proofs here are for a copy of the instance with times rounded to {}, which "
    "the result holds."
)
_FITS = " Its orders of jobs also fit the original, at other times and costs."


class PreparedProblem(NamedTuple):
    """A checked request.

    Attributes
    ----------
    instance
        The instance that the result holds.
    work
        That instance in ticks, or a rounded copy if its numbers are too large.
    max_makespan, latest_end
        The user's limit in the user's units, and the last makespan to look at in ticks.
    formulation, strategy
        What solves the epsilon-constraint problems, and the methods and sizes of the run.
    method, libraries, notices
        What the result records of the run.
    """

    instance: Instance
    work: Workable
    max_makespan: Number | None
    latest_end: int
    formulation: Formulation
    strategy: Strategy
    method: dict[str, Any]
    libraries: tuple[str, ...]
    notices: tuple[str, ...]

    @property
    def is_pattern(self) -> bool:
        """Whether the formulation is branch and price."""
        return isinstance(self.formulation, PatternFormulation)

    @property
    def is_custom(self) -> bool:
        """Whether the model is a user's. Then only its own schedules are known to be allowed."""
        return "custom" in self.method


def prepare(
    subject: Any,
    formulation: str | None,
    solver: str | None,
    horizon: str,
    max_makespan: Number | None,
    resolution: Number | None,
    strategy: Strategy | None = None,
) -> PreparedProblem:
    """Check the arguments of `solve`, scale its instance or model, and choose the formulation.

    Tests and benchmarks give a `strategy` in place of the instance's own.
    """
    if horizon not in HORIZONS:
        raise InputError(f"horizon must be {' or '.join(HORIZONS)}, not {horizon!r}")
    if formulation is not None and formulation not in FORMULATIONS:
        raise InputError(f"formulation must be {' or '.join(FORMULATIONS)}, not {formulation!r}")
    solver = _solver_name(solver, formulation)
    if not isinstance(subject, Instance):
        return _for_model(subject, formulation, solver, horizon, max_makespan, resolution)
    instance = subject if resolution is None else rounded(subject, resolution)
    # If a job fits nowhere there is nothing to solve, and no need to list the periods for all jobs.
    unfit = [instance.jobs[job] for job in misfits(instance)[:1]]
    posed = replace(instance, jobs=unfit) if unfit else instance
    work = workable(posed, lambda ticks: tick_limit(ticks.capacity))
    limit = _limit(instance, horizon, max_makespan)
    latest_end = 0 if unfit else work.ticks.latest_end(limit)
    name = formulation or ("pattern" if solver == "highs" else "position")
    method: dict[str, Any] = {"formulation": name, "solver": solver, "horizon": horizon}
    notices = (*instance_notices(instance), *filter(None, [work.notice]))
    if resolution is not None:
        method["resolution"] = float(resolution)
        if instance != subject:
            notices = (
                _ROUNDED.format(show(resolution)) + ("" if subject.rules else _FITS),
                *notices,
            )
    strategy = strategy or Strategy.of(work.ticks, name == "pattern", latest_end)
    solving: Formulation
    libraries: tuple[str, ...] = ("highspy",)
    if name == "pattern":
        solving = PatternFormulation(work.ticks, strategy)
    else:
        from jitpm_milp.exact.position.formulation import PositionFormulation

        solving = PositionFormulation.for_instance(work.instance, latest_end, solver)
        libraries = solving.libraries
    return PreparedProblem(
        instance, work, limit, latest_end, solving, strategy, method, libraries, notices
    )


def checked_gap(gap: Number | str | None) -> Fraction:
    """The tolerance as a share from 0 to under 1. Text may give it in percent."""
    fault = InputError(f"gap must be from 0 to under 100%, as in 1% or 0.01, not {str(gap)[:60]!r}")
    try:
        share = exact(Decimal(gap.strip().removesuffix("%")) if isinstance(gap, str) else gap or 0)
    except (InputError, InvalidOperation):
        raise fault from None
    share /= 100 if isinstance(gap, str) and "%" in gap else 1
    if not 0 <= share < 1:
        raise fault
    return share


def _for_model(
    model: Any,
    formulation: str | None,
    solver: str,
    horizon: str,
    max_makespan: Number | None,
    resolution: Number | None,
) -> PreparedProblem:
    from jitpm_milp.exact.position.formulation import PositionFormulation
    from jitpm_milp.exact.position.periods import last_end

    position = PositionFormulation.for_model(model, solver)
    if formulation == "pattern" or resolution is not None:
        raise InputError("a model is solved as it is: leave out formulation and resolution")
    instance, periods = position.instance, position.periods
    ticks, limit = position.ticks, _limit(instance, horizon, max_makespan)
    latest_end = last_end(ticks, periods)
    ending = f", up to the time {show(latest_end * ticks.time_unit)}" if ticks.rules else ""
    if limit is not None:
        latest_end = min(latest_end, ticks.time_floor(limit))
    # The search knows nothing of the user's constraints.
    strategy = replace(Strategy.of(ticks, is_pattern=False), searches=False)
    if ticks.magnitude >= MAX_TICKS:  # a model is never rounded, and packing counts in 64 bits
        strategy = replace(strategy, packing=None)
    method = {"formulation": "position", "solver": solver, "horizon": horizon}
    return PreparedProblem(
        instance,
        Workable(instance, ticks, None),
        limit,
        latest_end,
        position,
        strategy,
        method | {"custom": True, "periods": periods},
        position.libraries,
        (f"What is proven here holds for this model, within its {periods} periods{ending}.",),
    )


def _solver_name(solver: str | None, formulation: str | None) -> str:
    if solver is None or str(solver).strip().lower() == "highs":
        return "highs"
    if formulation == "pattern":
        raise InputError(
            f"the pattern formulation runs on HiGHS only: leave out the solver {solver!r}, "
            "or use the position formulation"
        )
    from jitpm_milp.exact.solvers.solvers import Solver

    return Solver.named(solver).name


def _limit(instance: Instance, horizon: str, max_makespan: Number | None) -> Number | None:
    """The makespan up to which the result speaks, if it does not speak of all."""
    limits = [] if max_makespan is None else [exact(max_makespan, "max_makespan")]
    if horizon == "paper":
        ticks = Ticks.of(instance)
        end = max(each.timeline.end(each.paper_periods - 1) for each in ticks.by_machine)
        limits.append(end * ticks.time_unit)
    return stored(min(limits)) if limits else None
