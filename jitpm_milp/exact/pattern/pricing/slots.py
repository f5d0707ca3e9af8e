"""The compiled pass over all slots: choose each one's jobs, fill its table, grow its labels."""

from typing import Any, NamedTuple

from jitpm_milp.exact.pattern.beam import DROPPED, Beam, select
from jitpm_milp.exact.pattern.jobs import INFINITY, JobArrays
from jitpm_milp.exact.pattern.pricing.completion_bounds import (
    CompletionBounds,
    fill_bounds,
    relaxed_path,
)
from jitpm_milp.exact.pattern.pricing.exclusion import (
    charge_for_time,
    fitting_slope,
    is_excluded,
    least_charged_cost,
    sloped_charge,
    zero_of_rate,
)
from jitpm_milp.exact.pattern.pricing.labeling import ColumnBuffer, collect_columns, grow_labels
from jitpm_milp.exact.pattern.pricing.links import fill_links, least_link_cost
from jitpm_milp.exact.pattern.pricing.shop_bounds import fill_shop_bounds, relaxed_shop_path
from jitpm_milp.exact.pattern.pricing.shop_rules import ShopRules
from jitpm_milp.exact.pattern.pricing.subproblem import (
    ALL_JOBS,
    SHORTLIST_ONLY,
    PricingProblem,
    Subproblem,
)
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel, unless_rules
from metaheur.timeline import load_at, time_at

_SLOPES = 3
"""The most slopes of the charge for time that are tried. Each is one more pass over the jobs."""

_fill_table = unless_rules(fill_shop_bounds)(fill_bounds)
_relaxed_path = unless_rules(relaxed_shop_path)(relaxed_path)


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
    """What `price_slots` writes.

    Attributes
    ----------
    columns
        The columns found.
    minima
        [slot]: no column has a lower priced cost. It is at most the cutoff.
    complete_below
        [slot]: every column with a lower priced cost is among `columns`.
    usage
        [job]: with a width of 0, how often the relaxed paths take the job.
    job_bounds
        [slot, job]: no column under the cutoff that holds the job has a lower priced cost. The
        entry of a job that cannot run in the slot is left as it is. Without rows, nothing is
        written.
    """

    columns: ColumnBuffer
    minima: Ints
    complete_below: Ints
    usage: Ints
    job_bounds: Ints


@lean_kernel
def price_slots(
    problem: PricingProblem,
    rules: ShopRules | None,
    space: Workspace,
    out: PricingOutput,
    flag: Ints,
) -> None:
    """Solve `problem`, until the stop `flag` is raised. A width of 0 asks for bounds only.

    `rules` is None where jobs run back to back. numba compiles each case by itself, without the
    helpers of the other.
    """
    all_limits, _, surcharges, only_slots, _ = problem.restrictions
    for index in range(len(all_limits)):
        cutoff, limits = problem.cutoffs[index], all_limits[index]
        _fill_links(problem, rules, index)
        # A first pass may take only the most promising jobs. If their least priced cost is under
        # `exact_below`, no other job can lower it. Otherwise a second pass takes all jobs.
        most_jobs = INFINITY if problem.passes == ALL_JOBS else _shortlist(limits)
        while True:
            size, exact_below = _choose_jobs(problem, rules, index, cutoff, most_jobs, space, out)
            jobs, duals, names, width = space.jobs, space.duals, space.names, problem.width
            sub = Subproblem(jobs, duals, names, size, limits, surcharges, cutoff, width, flag)
            least = complete_below = cutoff
            has_columns = _fill_windows(sub, rules, only_slots)
            if has_columns:
                _fill_table(sub, rules, space.table)
            if has_columns and width and not raised(flag):
                grow_labels(sub, rules, space.table, space.beam)
            if raised(flag):
                return
            if has_columns and width:
                least = collect_columns(sub, rules, space.beam, problem.keep, out.columns)
                complete_below = space.beam.counters[DROPPED]
            elif has_columns:
                final_under = exact_below if exact_below < cutoff else INFINITY
                least = min(cutoff, _relaxed_path(sub, rules, space.table, out.usage, final_under))
            if least < exact_below or exact_below == cutoff or problem.passes == SHORTLIST_ONLY:
                break
            cutoff, most_jobs = min(cutoff, least + 1), INFINITY
        out.minima[index] = min(least, exact_below)
        out.complete_below[index] = min(complete_below, exact_below)


@lean
def _fill_links(problem: PricingProblem, rules: ShopRules | None, index: int) -> None:
    if rules is not None:
        fill_links(rules.links, problem, index)


@inlined
def _shortlist(limits: Any) -> int:
    """Enough jobs for a good column and its neighbours, and few enough for a quick table."""
    return int(16 + 2 * limits["capacity"])


@inlined
def _are_few(jobs: int, limits: Any) -> bool:
    """Whether so few `jobs` are left for the slot's places that leaving out more gains little."""
    return bool(jobs <= 2 * limits["capacity"])


@lean
def _choose_jobs(
    problem: PricingProblem,
    rules: ShopRules | None,
    row: int,
    cutoff: int,
    most: int,
    space: Workspace,
    out: PricingOutput,
) -> tuple[int, int]:
    """Copy to `space` the jobs that could be in a column under `cutoff`, or about `most` of them.

    Returns their number, and the priced cost under which a column can hold no other job.
    """
    limits, jobs, copy, names = (
        problem.restrictions.limits[row],
        space.all_jobs,
        space.jobs,
        space.names,
    )
    allowed, scratch, size, slope = problem.restrictions.allowed[row], space.beam.scratch, 0, 0
    for rank in range(len(space.order)):
        names[size] = space.order[rank]
        size += allowed[space.order[rank]]
    for slopes_left in range(_SLOPES - 1, -1, -1):
        count, best_others = _charge_jobs(problem, rules, limits, slope, size, space)
        is_last = slopes_left == 0 or _are_few(count, limits)
        if not is_last:
            slope = fitting_slope(jobs, names, scratch, limits)
        elif most < count // 2:
            for index in range(count):
                scratch[index] = space.job_costs[index]
            cutoff = min(cutoff, select(scratch, count, most)[0] + best_others + 1)
        size = 0
        for index in range(count):
            if len(out.job_bounds):
                bound = space.job_costs[index] + best_others
                known = out.job_bounds[row, names[index]] if slopes_left < _SLOPES - 1 else bound
                out.job_bounds[row, names[index]] = max(known, bound)
            names[size] = names[index]
            size += not is_excluded(space.job_costs[index], best_others, cutoff)
        if is_last:
            break
    for index in range(size):
        job = names[index]
        space.duals[index], copy.keys[index] = problem.duals[job], jobs.keys[job]
        copy.lengths[index], copy.due_dates[index] = jobs.lengths[job], jobs.due_dates[job]
        copy.alphas[index], copy.betas[index] = jobs.alphas[job], jobs.betas[job]
        copy.kinds[index], copy.ranks[index] = jobs.kinds[job], jobs.ranks[job]
    return size, cutoff


@lean
def _charge_jobs(
    problem: PricingProblem,
    rules: ShopRules | None,
    limits: Any,
    slope: int,
    size: int,
    space: Workspace,
) -> tuple[int, int]:
    """Keep those of the first `size` names that fit in the slot, and write their charged costs.

    Returns their number, and a bound on what the other jobs of a column add to any of those costs.
    """
    jobs, lengths, room, count = space.all_jobs, space.jobs.lengths, limits["room"], 0
    zero = zero_of_rate(slope, room, rules is None)
    for index in range(size):
        job = space.names[index]
        if rules is None:
            low, high = jobs.lengths[job], room
            first, last = limits["start"] + low, limits["start"] + high
        else:
            low, high = _window(rules, limits, job)
            low += jobs.lengths[job]
            first = time_at(rules.timeline, limits["slot"], low)
            last = time_at(rules.timeline, limits["slot"], high)
        if first <= last:
            cost = least_charged_cost(jobs, job, (first, last), (low, high), slope, zero)
            space.job_costs[count] = cost - problem.duals[job]
            space.names[count], lengths[count] = job, jobs.lengths[job]
            count += 1
    best_others = charge_for_time(limits, space.job_costs, lengths, count, space.beam.scratch)
    if rules is not None:
        best_others += least_link_cost(rules.links)
    return count, best_others - sloped_charge(room, room, slope, zero)


@inlined
def _window(rules: ShopRules, limits: Any, job: int) -> tuple[int, int]:
    """The least load at which a job of the instance may start, and the greatest for its end."""
    first = load_at(rules.timeline, limits["slot"], rules.release_dates[job])
    return first, min(limits["room"], load_at(rules.timeline, limits["slot"], rules.deadlines[job]))


@lean
def _fill_windows(sub: Subproblem, rules: ShopRules | None, only_slots: Ints) -> bool:
    """Fill `rules.windows`. Returns False if a job that must run in this slot was left out."""
    if rules is None:
        return True
    windows, count = rules.windows, 0
    required, last_ends = windows.required, windows.last_ends
    for job in range(sub.size):
        windows.families[job] = rules.families[sub.names[job]]
        windows.first_starts[job], last_ends[job] = _window(rules, sub.limits, sub.names[job])
        if only_slots[sub.names[job]] == sub.limits["slot"]:
            place = count = count + 1
            while place > 1 and last_ends[required[place - 1]] > last_ends[job]:
                required[place], place = required[place - 1], place - 1
            required[place] = job
    required[0] = count
    for job in range(len(only_slots)):
        count -= only_slots[job] == sub.limits["slot"]
    return count == 0
