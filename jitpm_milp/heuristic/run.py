"""`search`: a good front quickly, without proof."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.files.access import FilePath
from jitpm_milp.heuristic import algorithms
from jitpm_milp.heuristic.arrays import plans_of, schedule_of, shop_of
from jitpm_milp.heuristic.fixed_order.result import (
    changes_for,
    incumbents,
    kept_order_result,
    plans_on,
)
from jitpm_milp.heuristic.monitor import RunMonitor, Snapshot
from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM
from jitpm_milp.heuristic.settings import Settings
from jitpm_milp.problem.answers.front import non_dominated
from jitpm_milp.problem.answers.result import Point, Result, library_versions
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.answers.suggestion import suggestion_rule
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.instance_notices import instance_notices
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits.finding import misfits
from jitpm_milp.problem.misfits.wording import misfit_notices
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.problem.scaling.rounding import rescored, workable
from jitpm_milp.runtime.compilation import compiling_in_background, without_compiler
from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.runtime.stopping import Stop, supervise
from jitpm_milp.strategy import search_parameters
from metaheur.anneal import loop
from metaheur.anneal.parameters import SearchParameters
from metaheur.jit import KernelStopped
from metaheur.shop import Front, Shop

_SECONDS_TO_CHECK_A_JOB = {False: 1.5e-6, True: 5e-6}
"""Without and with shop rules. A run stops early enough to check its points within its limit."""

_THINNED = (
    "The search had no room for all the trade-offs that it found, and kept {points:,} that are "
    "spread along the front. To see a part of the front in more detail, set --max-makespan."
)
_NOT_STARTED = (
    "The run ended before the search was compiled, so only a dispatching rule was tried. "
    "'jitpm compile' compiles it once and for all."
)
_ROUNDED = (
    "The numbers are too large or too fine to compute with as they are. A rounded copy was "
    "searched, and its schedules were rescored on the original data."
)


class TracedResult(NamedTuple):
    """A result, and the fronts on the way to it."""

    result: Result
    history: list[Snapshot]


def search(
    instance: Instance,
    *,
    algorithm: str | None = None,
    decoder: str | None = None,
    seed: int = 1,
    evaluations: int | None = None,
    time_limit: float | None = None,
    max_makespan: Number | None = None,
    parameters: Mapping[str, Any] | FilePath | None = None,
    suggest: str | None = None,
    keep_order: bool = False,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
    **overrides: Any,
) -> Result:
    """Search for a good front, without proof.

    The run ends at the first limit that it meets. Ctrl-C ends it too, and keeps the front so far.

    Parameters
    ----------
    instance
        The instance to schedule.
    algorithm
        `anneal` (the default, and the best), `nsga2`, `nrga` or `mopso`.
    decoder
        How the last three cut an order of jobs into periods: `split` (the default) or `next-fit`.
    seed
        A whole number from 0. The same seed and evaluations give the same result.
    evaluations
        The most schedules to evaluate; `anneal` counts up to 100 moves as one. With no limit given,
        `anneal` takes a number that suits the instance, and the others run their `iterations`.
    time_limit
        Seconds from the call. Loading or compiling the kernels counts.
    max_makespan
        Keep only schedules that end by then, in the instance's unit.
    parameters
        The algorithm's parameters by name, or the path of a parameter file.
    suggest
        The rule for the suggested point: `machine-rate`, `near-cheapest` or `knee`. By default the
        first if the instance has a `machine_rate`, and else the second if it has dates.
    keep_order
        For an instance from `replan`: look only at plans with the old jobs in their old order.
        It is the same as in `solve`, and takes no notice of the algorithm and its settings.
    progress
        Called with a `Progress` several times a second.
    notify
        Called with a notice if the kernels have to be compiled.
    **overrides
        Single parameters, which override `parameters`. For `nsga2` and `nrga`: `population`,
        `iterations`, `crossover_share`, `mutation_share`, `crossover_index`, `mutation_index`, and
        the functions `crossover(mothers, fathers, rng)` and `mutation(parents, rng)`. For `mopso`:
        `population`, `iterations`, `c1`, `c2`, `inertia`, `repository`, `grid`, `mutation_rate`.

    Returns
    -------
    Result
        With status `heuristic`. It has no points if no schedule was found that keeps the shop
        rules and `max_makespan`. That does not prove that there is none, unless a warning names a
        job that fits nowhere. Then no search is made.

    Raises
    ------
    InputError
        If a setting is out of range, or the instance is past a limit.
    """
    limits = evaluations, time_limit, max_makespan
    settings = Settings.of(algorithm, decoder, seed, *limits, parameters, **overrides)
    if keep_order:
        facts: list[str] = []
        left = with_facts(instance, facts.append) if isinstance(instance, Instance) else instance
        stop = Stop.for_run(settings.time_limit)
        if not (isinstance(left, Instance) and misfits(left)):
            return kept_order_result(left, settings.max_makespan, None, suggest, stop, facts)
    return traced_search(instance, settings, 0, progress, notify, suggest).result


def traced_search(
    instance: Instance,
    settings: Settings,
    snapshots: int,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
    suggest: str | None = None,
) -> TracedResult:
    """`search`, keeping the first front and up to `snapshots` more, spread over the budget."""
    if not isinstance(instance, Instance):
        raise InputError(f"search needs an Instance, not {type(instance).__name__}")
    notices: list[str] = []
    instance = with_facts(instance, notices.append)
    rule = suggestion_rule(instance, suggest)
    stop = Stop.for_run(settings.time_limit)
    limit = settings.max_makespan
    limit = None if limit is None else instance.time_figure(exact(limit))
    changes = changes_for(instance)
    if reasons := misfit_notices(instance):
        said = (*notices, *instance_notices(instance), *reasons)
        empty = Result(instance, "heuristic", (), max_makespan=limit, notices=said)
        empty = replace(empty, method=settings.record(0), changes=changes, suggested_by=rule)
        return TracedResult(empty, [])
    copy, ticks, rounding = workable(instance)
    known = incumbents(instance, changes, settings.max_makespan)
    latest_end = ticks.latest_end(settings.max_makespan)
    plans = [plan for plan in plans_on(copy, known) if ticks.objectives(plan)[0] <= latest_end]
    shop = shop_of(ticks, latest_end, max((plan.periods[-1] for plan in plans), default=0))
    chosen = search_parameters(ticks)
    algorithms.ensure_within_limits(shop, settings)
    notices += [*instance_notices(instance), *[_ROUNDED] * bool(rounding)]
    seconds_a_point = (
        ticks.jobs * _SECONDS_TO_CHECK_A_JOB[bool(instance.rules)] * (1 + bool(rounding))
    )

    def checked_points() -> tuple[Point, ...]:
        if (front := monitor.follow()) is None:
            front = _dispatched(shop, chosen, stop)
            notices.append(_NOT_STARTED)
        schedules = (rescored(plan.on(copy), instance) for plan in plans_of(shop, front))
        return _best_points([*known, *filter(None, schedules)], settings.max_makespan)

    def on_tick() -> None:
        _poll(monitor, stop, seconds_a_point, progress)
        compiler.announce()

    with compiling_in_background(stop, notify) as compiler:
        with contextlib.suppress(KernelStopped):
            algorithms.warm_up(settings, shop.rules is not None, chosen, bool(ticks.machines))
        stop.restart_clock()
        left = replace(settings, time_limit=settings.time_limit and max(stop.remaining, 1e-9))
        budget, steps = algorithms.start(shop, left, chosen, stop.flag)
        if plans and settings.algorithm == DEFAULT_ALGORITHM:
            first = [schedule_of(shop, plan) for plan in plans]
            steps = loop.run(shop, budget, np.random.default_rng(settings.seed), chosen, first)
        monitor = RunMonitor(budget, steps, ticks, snapshots)
        points = supervise(checked_points, stop, on_tick)
        seconds = stop.elapsed
    if not points:
        wanted = "keeps all the rules" if limit is None else f"ends by {show(limit)}"
        notices.append(f"No schedule found {wanted}; solve tells if any does.")
    elif monitor.is_thinned or len(points) == settings.most_points:
        notices.append(_THINNED.format(points=len(points)))
    result = Result(
        instance,
        "heuristic",
        points,
        seconds=seconds,
        method=settings.record(monitor.budget.done)
        | {"versions": library_versions("numba", "numpy")},
        max_makespan=limit,
        notices=tuple(notices),
        interrupted=stop.interrupted,
        changes=changes,
        suggested_by=rule,
    )
    return TracedResult(result, monitor.history)


def _dispatched(shop: Shop, chosen: SearchParameters, stop: Stop) -> Front:
    """The default algorithm's first evaluation, which takes time in proportion to the jobs."""
    with without_compiler():
        _, steps = algorithms.start(shop, Settings.of(evaluations=1), chosen, stop.flag)
        return next(steps).front()


def _poll(monitor: RunMonitor, stop: Stop, seconds: float, progress: OnProgress | None) -> None:
    """Report progress, and stop early enough to check each point, at `seconds`, in time."""
    if stop.remaining < min(monitor.points * seconds, stop.elapsed):
        stop.halt()
    if progress:
        progress(monitor.progress())


def _best_points(schedules: Iterable[Schedule], limit: Number | None) -> tuple[Point, ...]:
    in_time = (s for s in schedules if limit is None or s.exact_makespan <= exact(limit))
    return tuple(map(Point, non_dominated(in_time)))
