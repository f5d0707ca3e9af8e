"""The compiled pass over all periods: choose each one's jobs, fill its table, grow its labels."""

from typing import Any, NamedTuple

from jitpm_milp.exact.pattern.beam import DROPPED, Beam, select
from jitpm_milp.exact.pattern.jobs import JobArrays, least_cost
from jitpm_milp.exact.pattern.pricing.completion_bounds import (
    CompletionBounds,
    fill_bounds,
    relaxed_path,
)
from jitpm_milp.exact.pattern.pricing.labeling import ColumnBuffer, collect_columns, grow_labels
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem, Subproblem
from jitpm_milp.problem.assumptions import SEPARATE_PERIODS, assumes
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel


class Workspace(NamedTuple):
    """The memory in which one thread prices.

    Attributes
    ----------
    order
        The jobs in order of due dates. A subproblem lists its jobs so, which settles ties.
    jobs, duals, names
        Room for the same fields of a `Subproblem`.
    gains
        Room for the least that each job adds to a priced cost.
    """

    order: Ints
    jobs: JobArrays
    duals: Ints
    names: Ints
    gains: Ints
    table: CompletionBounds
    beam: Beam


class PricingOutput(NamedTuple):
    """What `price_periods` writes.

    Attributes
    ----------
    columns
        The columns found.
    minima
        [period]: no column has a lower priced cost. It is at most the cutoff.
    complete_below
        [period]: every column with a lower priced cost is among `columns`.
    usage
        [job]: with a width of 0, how often the relaxed paths take the job.
    """

    columns: ColumnBuffer
    minima: Ints
    complete_below: Ints
    usage: Ints


@lean_kernel
def price_periods(
    jobs: JobArrays, problem: PricingProblem, space: Workspace, out: PricingOutput, flag: Ints
) -> None:
    """Solve `problem`, until the stop `flag` is raised. A width of 0 asks for bounds only."""
    periods, surcharges = problem.restrictions.periods, problem.restrictions.surcharges
    for index in range(len(periods)):
        cutoff = problem.cutoffs[index]
        size = _choose_jobs(jobs, problem, periods[index], cutoff, space)
        sub = Subproblem(space.jobs, space.duals, space.names, size, periods[index], surcharges)
        fill_bounds(sub, space.table, flag)
        if raised(flag):
            return
        if problem.width == 0:
            out.minima[index] = min(cutoff, relaxed_path(sub, space.table, out.usage))
            continue
        grow_labels(sub, space.table, space.beam, cutoff, problem.width, flag)
        if raised(flag):
            return
        out.minima[index] = collect_columns(sub, space.beam, cutoff, problem.keep, out.columns)
        out.complete_below[index] = space.beam.counters[DROPPED]


@assumes(SEPARATE_PERIODS)
@inlined
def is_excluded(gain: int, best_others: int, cutoff: int) -> bool:
    """Pruning rule: a job is left out of a period if it misses the cutoff even beside the best."""
    return gain + best_others >= cutoff


@lean
def _choose_jobs(
    jobs: JobArrays, problem: PricingProblem, limits: Any, cutoff: int, space: Workspace
) -> int:
    """Copy to `space` the jobs that could be in a column under `cutoff`, and count them."""
    allowed, duals = problem.restrictions.allowed[limits["period"]], problem.duals
    count, scratch = 0, space.beam.scratch
    for rank in range(len(duals)):
        job = space.order[rank]
        if allowed[job] and jobs.lengths[job] <= limits["room"]:
            first, last = limits["start"] + jobs.lengths[job], limits["start"] + limits["room"]
            space.gains[count] = least_cost(jobs, job, first, last) - duals[job]
            space.names[count], scratch[count] = job, min(0, space.gains[count])
            count += 1
    others, best_others, size = min(count, max(0, limits["capacity"] - 1)), 0, 0
    if others < count:
        select(scratch, count, others)
    for index in range(others):
        best_others += scratch[index]
    for index in range(count):
        if not is_excluded(space.gains[index], best_others, cutoff):
            job, copy = space.names[index], space.jobs
            space.names[size], space.duals[size] = job, duals[job]
            copy.lengths[size], copy.due_dates[size] = jobs.lengths[job], jobs.due_dates[job]
            copy.alphas[size], copy.betas[size] = jobs.alphas[job], jobs.betas[job]
            copy.kinds[size], copy.ranks[size] = jobs.kinds[job], jobs.ranks[job]
            copy.keys[size] = jobs.keys[job]
            size += 1
    return size
