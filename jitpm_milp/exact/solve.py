"""`solve`: the front of an instance, proven as far as time allows."""

import contextlib
import math
import time
from bisect import bisect_right
from dataclasses import asdict, replace
from typing import Any

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, Findings
from jitpm_milp.exact.infeasibility.notices import is_plainly_infeasible, why_infeasible
from jitpm_milp.exact.preparation import checked_gap, prepare
from jitpm_milp.exact.sweep.checkpoint import Checkpoint
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.exact.sweep.loop import sweep
from jitpm_milp.exact.sweep.monitor import Monitor
from jitpm_milp.exact.sweep.results import result_of
from jitpm_milp.exact.sweep.scheduler import TaskScheduler
from jitpm_milp.exact.sweep.targets import THINNED, SomePoints, WholeFront
from jitpm_milp.exact.sweep.tasks import TaskRunner
from jitpm_milp.exact.sweep.workers import open_pool
from jitpm_milp.exact.warmup import warm_up
from jitpm_milp.files.access import FilePath
from jitpm_milp.files.jsontext import plain
from jitpm_milp.heuristic.fixed_order.result import (
    changes_for,
    incumbents,
    kept_order_result,
    plans_on,
    repeated,
)
from jitpm_milp.problem.answers.front import non_dominated, spread
from jitpm_milp.problem.answers.result import Point, Result, library_versions
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.answers.suggestion import suggestion_rule
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits.finding import misfits
from jitpm_milp.problem.misfits.wording import misfit_notices
from jitpm_milp.problem.numbers import Number, whole_number
from jitpm_milp.problem.scaling.rounding import COPY_IS_INFEASIBLE
from jitpm_milp.runtime.compilation import compiling_in_background
from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.runtime.stopping import Stop, checked_time_limit, supervise
from jitpm_milp.strategy import Strategy
from metaheur.jit import KernelStopped


def solve(
    instance: Instance | Any,
    *,
    formulation: str | None = None,
    horizon: str = "full",
    max_makespan: Number | None = None,
    points: int | None = None,
    gap: Number | str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    solver: str | None = None,
    resolution: Number | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    suggest: str | None = None,
    keep_order: bool = False,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
    _strategy: Strategy | None = None,
) -> Result:
    """Find the front of cost against makespan, and prove it.

    A run that is cut short, by the time limit or by Ctrl-C, returns valid schedules, valid bounds
    and the share of the true front's hypervolume that it is proven to reach.

    Parameters
    ----------
    instance
        An `Instance`, or a model from `build_model` with constraints of your own.
    formulation
        `pattern` (the default) or `position`, the paper's model, which suits a handful of jobs.
    horizon
        `full`, or `paper` for the paper's number of periods, which can cut points off the front.
    max_makespan
        Keep the part of the front that ends by then, in the instance's unit of time.
    points
        At most so many points, spread over the front with both ends; 1 for the least cost.
    gap
        A tolerance, as 0.01 or "1%". The run ends once every schedule is matched by a point that
        ends no later and costs at most that share more. With `points`, it is for each of those.
    time_limit
        Seconds from the call. Loading or compiling the kernels counts.
    workers
        How many threads share the sweep; by default one for each core, up to 8.
    solver
        Any MILP solver that Pyomo drives. One other than HiGHS implies `position`.
    resolution
        Round the times to multiples of this, and solve that instance instead.
    scheduler
        The address of a Dask scheduler, whose workers then share the sweep.
    checkpoint
        A folder in which a long run saves as it goes, and from which it goes on.
    suggest
        The rule for the suggested point: `machine-rate`, `near-cheapest` or `knee`. By default the
        first if the instance has a `machine_rate`, and else the second if it has dates.
    keep_order
        For an instance from `replan`: look only at plans with the old jobs in their old order.
        Nothing is proven of the true front, so the status is `heuristic`.
    progress, notify
        Called with the state of the run, and with each notice as it comes up.

    Raises
    ------
    InputError
        For a setting that is out of range, or a model that is too large to build.
    """
    # Check the settings, and scale the data to whole ticks.
    seconds = checked_time_limit(time_limit)
    stop = Stop.for_run(seconds)
    count = None if points is None else whole_number(points, "points")
    tolerance = checked_gap(gap)
    facts: list[str] = []
    if isinstance(instance, Instance):
        instance = with_facts(instance, facts.append)
    if keep_order:
        if resolution is not None or horizon != "full":
            raise InputError("--keep-order takes neither --resolution nor --horizon")
        if not (isinstance(instance, Instance) and misfits(instance)):
            return kept_order_result(instance, max_makespan, count, suggest, stop, facts)
    prepared = prepare(instance, formulation, solver, horizon, max_makespan, resolution, _strategy)
    rule = suggestion_rule(prepared.instance, suggest)

    # Start from the plan that this one replaces, and from what an earlier run has saved. A user's
    # model may forbid the first, and has no hash to be known by.
    front = FrontBounds(prepared.work.instance, prepared.work.ticks, prepared.latest_end)
    changes = None if prepared.is_custom else changes_for(prepared.instance)
    known = incumbents(prepared.instance, changes, prepared.max_makespan)
    front.enter(Findings(plans_on(prepared.work.instance, [*known, *repeated(instance)])))
    target = WholeFront(front, tolerance) if count is None else SomePoints(front, count, tolerance)
    advice_seconds = prepared.strategy.quick_seconds if seconds is None else math.inf
    monitor = Monitor(front, progress, notify, advice_seconds)
    saved = None
    monitor.note(*facts, *prepared.notices)
    if is_hopeless := is_plainly_infeasible(prepared):
        front.enter(Findings(bounds=(Bound(prepared.latest_end, INFEASIBLE_COST),)))
        monitor.note(*misfit_notices(prepared.instance))
        monitor.report()
    if checkpoint is not None and not prepared.is_custom:
        prover = f"{prepared.method['formulation']} {prepared.method['solver']}"
        saved = Checkpoint(checkpoint, front, prover, monitor.note)

    def on_poll() -> None:
        monitor.update(stop.elapsed)
        if saved:
            saved.save_when_due()

    def sweep_and_certify() -> Result:
        sweep(TaskScheduler(prepared, target, stop), pool, stop, on_poll, monitor.note)
        if saved and (stop.interrupted or time.monotonic() >= stop.deadline or saved.path.exists()):
            saved.save()
        chosen = target.chosen(prepared.strategy.search.most_points)
        if count is None and len(chosen) < len(front.points):
            chosen = sorted({*chosen, *_best_by(front, known)})
            monitor.note(THINNED.format(found=len(front.points), kept=len(chosen)))
        result = result_of(prepared, front, chosen)
        if prepared.work.notice and known:  # the rounded copy may have lost them
            plans = non_dominated([*known, *(point.schedule for point in result.points)])
            result = replace(result, points=tuple(map(Point, spread(plans, count))))
        return result

    def on_tick() -> None:
        monitor.report()
        compiler.announce()

    # Sweep in a thread, so that this one can hear Ctrl-C and call back.
    with (
        compiling_in_background(stop, notify) as compiler,
        open_pool(
            TaskRunner(front.ticks, prepared.formulation, prepared.strategy), workers, scheduler
        ) as pool,
    ):
        with contextlib.suppress(KernelStopped):
            if not is_hopeless:
                warm_up(prepared)
        settings = {"points": count, "time_limit": seconds, "workers": pool.size}
        settings |= {"gap": float(tolerance)} if tolerance else {}
        stop.restart_clock()
        result = supervise(sweep_and_certify, stop, on_tick)
        monitor.note(*front.notices)
        if result.status == "infeasible" or is_hopeless:
            monitor.note(*why_infeasible(prepared, stop))
        result = replace(result, seconds=stop.elapsed)
    if result.status == "infeasible" and resolution is not None and prepared.instance != instance:
        monitor.note(COPY_IS_INFEASIBLE)
    monitor.report()
    versions = library_versions(*prepared.libraries, "numba", "numpy")
    return replace(
        result,
        method=prepared.method
        | settings
        | {"strategy": plain(asdict(prepared.strategy)), "versions": versions},
        notices=tuple(monitor.notices),
        interrupted=stop.interrupted,
        changes=changes,
        suggested_by=rule,
    )


def _best_by(front: FrontBounds, schedules: list[Schedule]) -> set[tuple[int, int]]:
    """For each of `schedules`, the cheapest point of `front` that ends no later."""
    points = front.points
    ends = (each.exact_makespan / front.ticks.time_unit for each in schedules)
    places = (bisect_right(points, (end, math.inf)) for end in ends)
    return {points[place - 1] for place in places if place}
