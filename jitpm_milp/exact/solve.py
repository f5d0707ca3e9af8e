"""`solve`: the front of an instance, proven as far as time allows."""

from dataclasses import replace
from typing import Any

from jitpm_milp.exact.crew import open_crew
from jitpm_milp.exact.run import Run
from jitpm_milp.exact.setup import set_up
from jitpm_milp.exact.tasks import Desk
from jitpm_milp.exact.warmup import warm_up
from jitpm_milp.files.access import FilePath
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import Number, whole_number
from jitpm_milp.problem.result import Result, library_versions
from jitpm_milp.runtime.progress import Notify, OnProgress, compiling_notice
from jitpm_milp.runtime.stopping import Stop, checked_time_limit, supervise


def solve(
    instance: Instance | Any,
    *,
    formulation: str | None = None,
    horizon: str = "full",
    max_makespan: Number | None = None,
    points: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    solver: str | None = None,
    resolution: Number | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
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
    time_limit
        Seconds, counted after the one-time compilation.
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
    progress, notify
        Called with the state of the run, and with each notice as it comes up.

    Raises
    ------
    InputError
        For a setting that is out of range, or a model that is too large to build.
    """
    seconds = checked_time_limit(time_limit)
    count = None if points is None else whole_number(points, "points")
    setup = set_up(instance, formulation, solver, horizon, max_makespan, resolution)
    run = Run(setup, count, checkpoint, progress, notify)
    with open_crew(Desk(setup.work.ticks, setup.formulation), workers, scheduler) as crew:
        warm_up(
            setup.is_pattern,
            setup.uses_search,
            lambda: notify(compiling_notice()) if notify else None,
        )
        settings = {"points": count, "time_limit": seconds, "workers": crew.slots}
        stop = Stop(seconds)
        result = supervise(lambda: run.to_the_end(crew, stop), stop, run.report)
    run.report()
    versions = library_versions(*setup.libraries, "numba", "numpy")
    method = setup.method | settings | {"versions": versions}
    return replace(result, seconds=stop.elapsed, method=method, interrupted=stop.interrupted)
