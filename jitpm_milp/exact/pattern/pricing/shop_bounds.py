"""Completion bounds under the shop rules, by state-space relaxation with idle time.

As in `completion_bounds`, `B(k, w, i)` bounds what the rest of a slot adds after `k` jobs, of
which `i` is the last and ends at the load `w`. With `s_ij` the set-up from `i` to `j`,

    S(k, w, j) = c_j(w + p_j) - pi_j + B(k + 1, w + p_j, j)            j starts at w
    W(k, w, j) = min of S(k, v, j) over the steps v >= w               j waits
    R(k, w, j) = min(S(k, v, j), W(k, v, j)),  v = max(w, release_j)   j is ready at w
    B(k, w, i) = min(surcharge(w) + exit_i,  min over j other than i of R(k, w + s_ij, j)),

where `S` is infinite if `j` would miss its deadline. Where a swap of `i` and `j` would save, `j`
may follow only after waiting. The method is that of Tanaka and Fujikuma (2012), for one slot.

Invariant: loads lie on a grid of cells, and each entry holds for every load in its cell.
"""

from jitpm_milp.exact.pattern.jobs import INFINITY, least_cost
from jitpm_milp.exact.pattern.pricing.completion_bounds import (
    CompletionBounds,
    completion_bound,
    rank_successor,
)
from jitpm_milp.exact.pattern.pricing.shop_rules import (
    ShopRules,
    cost_at_load,
    finishing_cost,
    interchange_saves,
    next_start,
    ready_at,
)
from jitpm_milp.exact.pattern.pricing.subproblem import Subproblem, ending_cost
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean
from metaheur.timeline import time_at


def fill_shop_bounds(sub: Subproblem, rules: ShopRules, table: CompletionBounds) -> None:
    """Fill `table` for one slot, from its end backwards, unless the work is stopped."""
    windows, grain, slot = rules.windows, table.grain, sub.limits["slot"]
    shortest = sub.limits["room"] + 1
    for job in range(sub.size):
        shortest = min(shortest, sub.jobs.lengths[job])
    _order_by_family(sub, rules, table.scratch)
    for cell in range(sub.limits["room"] // grain if sub.size else -1, -1, -1):
        if raised(sub.flag):
            return
        low, high = cell * grain, cell * grain + grain - 1
        for job in range(sub.size):
            first = max(low, windows.first_starts[job]) + sub.jobs.lengths[job]
            last = min(high + sub.jobs.lengths[job], windows.last_ends[job])
            table.arc_costs[job] = INFINITY
            if first == last:
                table.arc_costs[job] = cost_at_load(sub, rules, job, first) - sub.duals[job]
            elif first < last:
                first, last = (
                    time_at(rules.timeline, slot, first),
                    time_at(rules.timeline, slot, last),
                )
                table.arc_costs[job] = least_cost(sub.jobs, job, first, last) - sub.duals[job]
        has_step = next_start(sub, rules, low - 1) <= high
        most = min(sub.limits["capacity"], high // shortest) if table.counted else 0
        for layer in range(most, -1, -1):
            _fill_ready(sub, rules, table, layer, cell, shortest, has_step)
            if layer or not table.counted:
                _fill_after(sub, rules, table, layer, cell)


@inlined
def _order_by_family(sub: Subproblem, rules: ShopRules, order: Ints) -> None:
    families = rules.windows.families
    for job in range(sub.size):
        place = job
        while place and families[order[place - 1]] > families[job]:
            order[place], place = order[place - 1], place - 1
        order[place] = job


@inlined
def _fill_ready(
    sub: Subproblem,
    rules: ShopRules,
    table: CompletionBounds,
    layer: int,
    cell: int,
    shortest: int,
    has_step: bool,
) -> None:
    """Set `R` and `W` for all jobs. `has_step` says whether a job may wait for this cell."""
    grain, cells = table.grain, sub.limits["room"] // table.grain + 1
    ready, is_full = rules.ready_bounds[layer], table.counted and layer == sub.limits["capacity"]
    # Loads that one more job cannot have are never filled in.
    lowest = (layer + 1) * shortest // grain if table.counted else 0
    for job in range(sub.size):
        value = INFINITY
        if table.arc_costs[job] < INFINITY and not is_full:
            near = cell + (sub.jobs.lengths[job] if grain == 1 else sub.jobs.lengths[job] // grain)
            for landing in range(max(near, lowest), min(near + 1 + (grain > 1), cells)):
                value = min(value, table.bounds[layer + table.counted, landing, job])
            value += table.arc_costs[job] if value < INFINITY else 0
        if rules.wait_step:
            later = rules.waiting_bounds[layer, cell + 1, job] if cell + 1 < cells else INFINITY
            value = min(value, later)
            rules.waiting_bounds[layer, cell, job] = value if has_step else later
        if rules.windows.first_starts[job] >= (cell + 1) * grain:
            value = ready[cell + 1, job]
        ready[cell, job] = value


@inlined
def _fill_after(
    sub: Subproblem, rules: ShopRules, table: CompletionBounds, layer: int, cell: int
) -> None:
    """Set `B` for all last jobs. Those of one family share their list of best successors."""
    grain, room, order, windows = table.grain, sub.limits["room"], table.scratch, rules.windows
    load, ready, row = cell * grain, rules.ready_bounds[layer], table.bounds[layer, cell]
    surcharge = ending_cost(
        sub, layer if table.counted else sub.limits["capacity"], load, load + grain - 1
    )
    family, count, ending = -1, 0, surcharge
    for rank in range(sub.size):
        last = order[rank]
        start = load - sub.jobs.lengths[last]
        if load > windows.last_ends[last] or start + grain <= windows.first_starts[last]:
            row[last] = INFINITY
            continue
        if windows.families[last] != family:
            family, count = windows.families[last], 0
            if surcharge < INFINITY:
                ending = surcharge + rules.links.rows[family]["exit_cost"]
            to_beat = ending
            for job in range(sub.size):
                near = load + rules.setups[family, windows.families[job]]
                if near <= room:
                    value = ready[near if grain == 1 else near // grain, job]
                    if grain > 1:
                        value = min(value, ready[min(near + grain - 1, room) // grain, job])
                    if value < to_beat:
                        count = rank_successor(table, count, job, value)
                        to_beat = (
                            table.best_values[count - 1] if count > table.successors else to_beat
                        )
        least = ending
        for place in range(count):
            job, value = table.best_jobs[place], table.best_values[place]
            if value >= least:
                break
            if place < table.successors and job == last:
                continue
            if (
                place < table.successors
                and grain == 1
                and interchange_saves(sub, rules, last, job, load)
            ):
                later = ready_at(rules, last, load, job) + 1
                value = rules.waiting_bounds[layer, later, job] if rules.wait_step else INFINITY
            least = min(least, value)
        row[last] = least


@inlined
def ready_bound(rules: ShopRules, table: CompletionBounds, placed: int, load: int, job: int) -> int:
    """Pruning rule: `job` and all after it add at least this, if it is ready at `load`."""
    cell = load if table.grain == 1 else load // table.grain
    return rules.ready_bounds[placed * table.counted, cell, job]  # type: ignore[no-any-return]


@inlined
def next_useful_start(
    sub: Subproblem, rules: ShopRules, table: CompletionBounds, job: int, start: int, to_beat: int
) -> int:
    """The next step after `start`, skipping a cell in which `job` adds `to_beat` or more."""
    if table.grain > rules.wait_step > 0:
        end, slot = start + sub.jobs.lengths[job], sub.limits["slot"]
        last = end - end % table.grain + table.grain - 1
        first_time, last_time = (
            time_at(rules.timeline, slot, end),
            time_at(rules.timeline, slot, last),
        )
        if least_cost(sub.jobs, job, first_time, last_time) - sub.duals[job] >= to_beat:
            start += last - end
    return next_start(sub, rules, start)


def relaxed_shop_path(
    sub: Subproblem, rules: ShopRules, table: CompletionBounds, usage: Ints, under: int
) -> int:
    """Like `relaxed_path`, under the shop rules."""
    capacity, links = sub.limits["capacity"], rules.links
    bound, last = INFINITY, -1 - links.entries[0]
    for entry in links.entries[: links.summary[0]["count"]]:
        least = _best_step(sub, rules, table, 0, 0, -1 - entry)[0]
        if least < INFINITY and least + links.rows[entry]["entry_cost"] < bound:
            bound, last = least + links.rows[entry]["entry_cost"], -1 - entry
    load = placed = 0
    while bound < under and (placed < capacity or not table.counted):
        _, last, load = _best_step(sub, rules, table, placed, load, last)
        if last < 0:
            break
        usage[sub.names[last]] += 1
        placed += 1
    return bound


@lean
def _best_step(
    sub: Subproblem, rules: ShopRules, table: CompletionBounds, placed: int, load: int, last: int
) -> tuple[int, int, int]:
    """The table's bound on the rest after `last`, the next job or else -1, and that job's end."""
    windows = rules.windows
    count = placed if table.counted or not placed else sub.limits["capacity"]
    best, best_end, least = -1, 0, finishing_cost(sub, rules, count, load, last)
    for job in range(sub.size):
        ready = ready_at(rules, last, load, job)
        start = max(ready, windows.first_starts[job])
        while job != last and start + sub.jobs.lengths[job] <= windows.last_ends[job]:
            end = start + sub.jobs.lengths[job]
            if ready_bound(rules, table, placed, start, job) >= least or raised(sub.flag):
                break
            rest = completion_bound(table, placed + 1, end, job)
            value = rest + cost_at_load(sub, rules, job, end) - sub.duals[job]
            if rest < INFINITY and value < least:  # noqa: SIM102
                if not (
                    placed and start == ready and interchange_saves(sub, rules, last, job, load)
                ):
                    best, best_end, least = job, end, value
            start = next_useful_start(sub, rules, table, job, start, least - rest)
    return least, best, best_end
