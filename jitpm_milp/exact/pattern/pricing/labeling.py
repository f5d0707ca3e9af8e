"""The labeling algorithm that finds the columns of one slot, one job at a time.

A label is a sequence of jobs from the start of the slot, and so is a column itself. With `p(S)`
the load of the set `S`, and `c_j(w)` the cost of job `j` at the load `w`,

    F(S) = min over j in S of  F(S - j) + c_j(p(S)) - pi_j,

which is the recurrence of Held and Karp (1962). An extension is pruned, in `_extend`, if

1. the job does not fit, or is in the label already;
2. `F` plus its `completion_bound` reaches the cutoff;
3. `interchange_wins`: the last two jobs are cheaper the other way round;
4. not `follows_twin`: an identical job should have come first;
5. another label of the same set `dominates` it, or its layer is full (see `beam`).

`shop_labeling` has what changes under the shop rules.

Invariant: each set of jobs whose cheapest order has a priced cost under the beam's `DROPPED` and
under the cutoff has a label of that cost, up to a choice among identical jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.exact.pattern import beam as states
from jitpm_milp.exact.pattern.beam import BOUND, END, LOAD, MOVE, PARENT, VALUE, Beam
from jitpm_milp.exact.pattern.jobs import INFINITY, cost_at
from jitpm_milp.exact.pattern.pricing.completion_bounds import CompletionBounds, completion_bound
from jitpm_milp.exact.pattern.pricing.dominance import follows_twin, interchange_wins
from jitpm_milp.exact.pattern.pricing.shop_labeling import (
    drop_dominated_columns,
    extend_in_shop,
    limit_waits,
)
from jitpm_milp.exact.pattern.pricing.shop_rules import ShopRules
from jitpm_milp.exact.pattern.pricing.subproblem import Subproblem, ending_cost
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, unless_rules


class ColumnBuffer(NamedTuple):
    """Room for the fields of `Columns`, of which the first `size[0]` rows are in use."""

    slots: Ints
    loads: Ints
    costs: Ints
    jobs: NDArray[np.int32]
    ends: Ints
    links: Ints
    size: Ints


@lean
def grow_labels(
    sub: Subproblem, rules: ShopRules | None, table: CompletionBounds, beam: Beam
) -> None:
    """Fill the beam with the labels that can lead to a column under the cutoff.

    `rules` is None where jobs run back to back. In the end a label's `BOUND` is its priced
    cost as a finished column.
    """
    labels, capacity = beam.states, sub.limits["capacity"]
    states.reset(beam)
    if rules is not None:
        beam.counters[states.LOADS] = rules.dominance
    for placed in range(capacity + 1):
        begin, end = beam.counters[states.BEGIN], beam.counters[END]
        if begin == end:
            return
        if rules is not None:  # noqa: SIM102
            if rules.wait_step:
                limit_waits(beam)
        states.open_layer(beam, sub.width, capacity - placed, sub.cutoff)
        for label in range(begin, end):
            if raised(sub.flag):
                return
            if placed < capacity:
                _extend(sub, rules, table, beam, label, placed)
            ending = ending_cost(sub, placed, labels[label, LOAD], labels[label, LOAD])
            labels[label, BOUND] = labels[label, VALUE] + ending if ending < INFINITY else INFINITY
        states.trim(beam)


@unless_rules(extend_in_shop, inline=True)
def _extend(
    sub: Subproblem,
    rules: ShopRules | None,
    table: CompletionBounds,
    beam: Beam,
    label: int,
    placed: int,
) -> None:
    """Append each job to `label`, which holds `placed` jobs, unless a rule prunes the result."""
    jobs, start, room, row = sub.jobs, sub.limits["start"], sub.limits["room"], beam.states[label]
    before, so_far, last = row[LOAD], row[VALUE], row[MOVE]
    for job in range(sub.size):
        load = before + jobs.lengths[job]
        if load > room:
            continue
        rest = completion_bound(table, placed + 1, load, job)
        value = so_far + cost_at(jobs, job, start + load) - sub.duals[job]
        if rest == INFINITY or value + rest >= beam.counters[states.CUTOFF]:
            continue
        if states.holds(beam, label, job):
            continue
        if placed and interchange_wins(jobs, last, job, start + before, 0):
            continue
        if jobs.kinds[job] < 0 or follows_twin(sub, beam, label, job):
            new = states.new_state(beam, label, job, value, value + rest, load)
            states.add_job(beam, new, job, jobs.keys[job])
            states.insert(beam)


@lean
def collect_columns(
    sub: Subproblem, rules: ShopRules | None, beam: Beam, keep: int, out: ColumnBuffer
) -> int:
    """Write the best `keep` labels under the cutoff to `out`, and count the others as dropped.

    Returns a lower bound on the priced cost of every column of the slot.
    """
    if rules is not None:
        drop_dominated_columns(sub, rules, beam, keep)
    labels, count, least, cutoff = beam.states, 0, sub.cutoff, sub.cutoff
    for label in range(beam.counters[END]):
        if labels[label, BOUND] < cutoff:
            beam.scratch[count] = labels[label, BOUND]
            count, least = count + 1, min(least, labels[label, BOUND])
    ties = 0
    if count > keep:
        cutoff, ties = states.select(beam.scratch, count, keep)
    beam.counters[states.DROPPED] = min(beam.counters[states.DROPPED], cutoff)
    for label in range(beam.counters[END]):
        if labels[label, BOUND] < cutoff or (labels[label, BOUND] == cutoff and ties > 0):
            ties -= labels[label, BOUND] == cutoff
            _write_column(sub, rules, labels, label, out)
    return min(least, beam.counters[states.DROPPED])


@inlined
def _write_column(
    sub: Subproblem, rules: ShopRules | None, labels: Ints, label: int, out: ColumnBuffer
) -> None:
    column, cost, size, step = out.size[0], labels[label, VALUE], 0, label
    while step > 0:
        size, step = size + 1, labels[step, PARENT]
    step = label
    for position in range(out.jobs.shape[1] - 1, -1, -1):
        out.jobs[column, position] = len(sub.names)
        if position < size:
            out.jobs[column, position] = sub.names[labels[step, MOVE]]
            if out.ends.shape[1]:
                out.ends[column, position] = labels[step, LOAD]
            cost, step = cost + sub.duals[labels[step, MOVE]], labels[step, PARENT]
    out.slots[column], out.loads[column] = sub.limits["slot"], labels[label, LOAD]
    if rules is not None:  # noqa: SIM102
        if label and out.links.shape[1]:
            out.links[column, 0] = -step
            out.links[column, 1] = rules.windows.families[labels[label, MOVE]]
            cost -= rules.links.rows[-step]["entry_cost"]
    out.costs[column] = cost
    out.size[0] += 1
