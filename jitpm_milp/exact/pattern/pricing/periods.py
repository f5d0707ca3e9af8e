"""The compiled pass over all periods: choose each one's jobs, fill its table, grow its labels."""

from typing import Any, NamedTuple

from jitpm_milp.exact.pattern.beam import DROPPED, Beam, select
from jitpm_milp.exact.pattern.jobs import INFINITY, JobArrays, least_cost
from jitpm_milp.exact.pattern.pricing.completion_bounds import (
    CompletionBounds,
    fill_bounds,
    relaxed_path,
)
from jitpm_milp.exact.pattern.pricing.exclusion import charge_for_time, is_excluded
from jitpm_milp.exact.pattern.pricing.labeling import ColumnBuffer, collect_columns, grow_labels
from jitpm_milp.exact.pattern.pricing.shop_bounds import fill_shop_bounds, relaxed_shop_path
from jitpm_milp.exact.pattern.pricing.shop_rules import ShopRules
from jitpm_milp.exact.pattern.pricing.subproblem import PricingProblem, Subproblem
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel
from metaheur.timeline import load_at, time_at

_SHORTLIST = 16


class Workspace(NamedTuple):
    """The memory in which one thread prices.

    Attributes
    ----------
    all_jobs
        The jobs of the instance.
    order
        Those jobs in order of due dates. A subproblem lists its jobs so, which settles ties.
    jobs, duals, names
        Room for the same fields of a `Subproblem`.
    job_costs
        Room for the least that each job adds to a priced cost.
    """

    all_jobs: JobArrays
    order: Ints
    jobs: JobArrays
    duals: Ints
    names: Ints
    job_costs: Ints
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
    problem: PricingProblem,
    rules: ShopRules | None,
    space: Workspace,
    out: PricingOutput,
    flag: Ints,
) -> None:
    """Solve `problem`, until the stop `flag` is raised. A width of 0 asks for bounds only.

    `rules` is None where jobs run back to back. numba compiles that case by itself, and drops the
    branches for the shop rules from the helpers.
    """
    periods, _, surcharges, only_periods = problem.restrictions
    for index in range(len(periods)):
        cutoff, limits = problem.cutoffs[index], periods[index]
        # For a mere bound, a first pass takes only the most promising jobs. If their bound is under
        # `exact_below`, no other job can lower it. Otherwise a second pass takes all jobs.
        most_jobs = _shortlist(limits) if problem.width == 0 else INFINITY
        while True:
            size, exact_below = _choose_jobs(problem, rules, limits, cutoff, most_jobs, space)
            jobs, duals, names, width = space.jobs, space.duals, space.names, problem.width
            sub = Subproblem(jobs, duals, names, size, limits, surcharges, cutoff, width, flag)
            has_columns = _fill_table(sub, rules, space.table, only_periods)
            if exact_below == cutoff or raised(flag):
                break
            unused = space.job_costs  # takes the usage, which does not count in this pass
            least = _relaxed_path(sub, rules, space.table, unused) if has_columns else cutoff
            if least < exact_below:
                break
            cutoff, most_jobs = min(cutoff, least + 1), INFINITY
        out.minima[index] = out.complete_below[index] = cutoff
        if raised(flag):
            return
        if has_columns and problem.width == 0:
            out.minima[index] = min(cutoff, _relaxed_path(sub, rules, space.table, out.usage))
        elif has_columns:
            grow_labels(sub, rules, space.table, space.beam)
            if raised(flag):
                return
            out.minima[index] = collect_columns(sub, rules, space.beam, problem.keep, out.columns)
            out.complete_below[index] = space.beam.counters[DROPPED]


@inlined
def _shortlist(limits: Any) -> int:
    return int(_SHORTLIST + 2 * limits["capacity"])


@lean
def _fill_table(
    sub: Subproblem, rules: ShopRules | None, table: CompletionBounds, only_periods: Ints
) -> bool:
    """Fill the completion bounds. Returns False if the period has no column under the cutoff."""
    if rules is None:
        fill_bounds(sub, table)
    elif _fill_windows(sub, rules, only_periods):
        fill_shop_bounds(sub, rules, table)
    else:
        return False
    return True


@lean
def _relaxed_path(
    sub: Subproblem, rules: ShopRules | None, table: CompletionBounds, usage: Ints
) -> int:
    if rules is None:
        return relaxed_path(sub, table, usage)
    return relaxed_shop_path(sub, rules, table, usage)


@lean
def _choose_jobs(
    problem: PricingProblem,
    rules: ShopRules | None,
    limits: Any,
    cutoff: int,
    most: int,
    space: Workspace,
) -> tuple[int, int]:
    """Copy to `space` the jobs that could be in a column under `cutoff`, or about `most` of them.

    Returns their number, and the priced cost under which a column can hold no other job.
    """
    allowed, duals = problem.restrictions.allowed[limits["period"]], problem.duals
    jobs, copy, count, scratch = space.all_jobs, space.jobs, 0, space.beam.scratch
    for rank in range(len(duals)):
        job = space.order[rank]
        if not allowed[job]:
            continue
        if rules is None:
            first, last = limits["start"] + jobs.lengths[job], limits["start"] + limits["room"]
        else:
            first, last = _window(rules, limits, job)
            first = time_at(rules.timeline, limits["period"], first + jobs.lengths[job])
            last = time_at(rules.timeline, limits["period"], last)
        if first <= last:
            space.job_costs[count] = least_cost(jobs, job, first, last) - duals[job]
            space.names[count], copy.lengths[count] = job, jobs.lengths[job]
            count += 1
    best_others, size = charge_for_time(limits, space.job_costs, copy.lengths, count, scratch), 0
    if most < count // 2:
        for index in range(count):
            scratch[index] = space.job_costs[index]
        cutoff = min(cutoff, select(scratch, count, most)[0] + best_others + 1)
    for index in range(count):
        if not is_excluded(space.job_costs[index], best_others, cutoff):
            job = space.names[index]
            space.names[size], space.duals[size] = job, duals[job]
            copy.lengths[size], copy.due_dates[size] = jobs.lengths[job], jobs.due_dates[job]
            copy.alphas[size], copy.betas[size] = jobs.alphas[job], jobs.betas[job]
            copy.kinds[size], copy.ranks[size] = jobs.kinds[job], jobs.ranks[job]
            copy.keys[size] = jobs.keys[job]
            size += 1
    return size, cutoff


@inlined
def _window(rules: ShopRules, limits: Any, job: int) -> tuple[int, int]:
    """The least load at which a job of the instance may start, and the greatest for its end."""
    first = load_at(rules.timeline, limits["period"], rules.release_dates[job])
    return first, min(
        limits["room"], load_at(rules.timeline, limits["period"], rules.deadlines[job])
    )


@lean
def _fill_windows(sub: Subproblem, rules: ShopRules, only_periods: Ints) -> bool:
    """Fill `rules.windows`. Returns False if a job that must run in this period was left out."""
    windows, count = rules.windows, 0
    required, last_ends = windows.required, windows.last_ends
    for job in range(sub.size):
        windows.families[job] = rules.families[sub.names[job]]
        windows.first_starts[job], last_ends[job] = _window(rules, sub.limits, sub.names[job])
        if only_periods[sub.names[job]] == sub.limits["period"]:
            place = count = count + 1
            while place > 1 and last_ends[required[place - 1]] > last_ends[job]:
                required[place], place = required[place - 1], place - 1
            required[place] = job
    required[0] = count
    for job in range(len(only_periods)):
        count -= only_periods[job] == sub.limits["period"]
    return count == 0
