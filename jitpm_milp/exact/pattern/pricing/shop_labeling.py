"""What the shop rules change in the labeling algorithm.

One set of jobs can now end at several loads and with several families, so a label is known by all
three. Each job is appended at its earliest start, and at each later step if it may wait. Beside the
rules of `labeling`, an extension is pruned in `extend_in_shop` if

1. it would end after its deadline;
2. its `ready_bound` reaches the cutoff, which also rules out every later start;
3. `interchange_saves`: it starts at once, and would be strictly cheaper before the last job;
4. `misses_required`: a job that can run in no other slot no longer fits;
5. `earlier_is_no_worse`, and a label of the same jobs and family ends sooner and costs no more;
6. it waits, and by `limit_waits` a cheaper label can wait for the same start.

Of the finished labels, `drop_dominated_columns` keeps the best of each set of jobs.

Where a slot has several entries, its first jobs are appended once for each, and the entry is part
of a label's key. The `PARENT` of a first job is minus its entry, so that it can be traced back.

Invariant: for every schedule on the front, each of its columns is matched by one of the same jobs,
entry and exit that costs no more and, if it may be the last, ends no later. Other schedules may be
lost.
"""

from jitpm_milp.exact.pattern import beam as states
from jitpm_milp.exact.pattern.beam import BOUND, END, KEY, LOAD, MOVE, PARENT, VALUE, Beam
from jitpm_milp.exact.pattern.jobs import INFINITY
from jitpm_milp.exact.pattern.pricing.completion_bounds import CompletionBounds, completion_bound
from jitpm_milp.exact.pattern.pricing.dominance import follows_twin
from jitpm_milp.exact.pattern.pricing.links import FAMILY_HASH
from jitpm_milp.exact.pattern.pricing.shop_bounds import next_useful_start, ready_bound
from jitpm_milp.exact.pattern.pricing.shop_rules import (
    ShopRules,
    cost_at_load,
    interchange_saves,
    ready_at,
)
from jitpm_milp.exact.pattern.pricing.subproblem import Subproblem
from metaheur.jit import raised
from metaheur.lean import inlined, lean

OVERTAKEN = states.REDUCED
"""Pricing has no use for that column of a state, and keeps the result of `limit_waits` there."""


@inlined
def _family_key(rules: ShopRules, beam: Beam, label: int) -> int:
    """The part of a label's key that stands for its last family. No two families share one."""
    return int(rules.windows.families[beam.states[label, MOVE]] * FAMILY_HASH) if label else 0


@lean
def limit_waits(beam: Beam) -> None:
    """Pruning rule: only the cheapest label of some jobs and family need wait for a given start.

    So each label of the newest layer gets, as its `OVERTAKEN`, the least load of such a label that
    is cheaper, or is as cheap and ends sooner.
    """
    labels, counters, following = beam.states, beam.counters, beam.scratch
    mode, counters[states.LOADS] = counters[states.LOADS], states.ANY_LOAD
    for label in range(counters[states.BEGIN], counters[END]):
        # The labels of one set and family are linked in a list behind the first of them.
        labels[label, states.BUCKET], labels[label, OVERTAKEN], following[label] = -1, INFINITY, -1
        first = other = states.find_or_add(beam, label)
        while other >= 0 and first != label:
            saving, sooner = (
                labels[other, VALUE] - labels[label, VALUE],
                labels[label, LOAD] < labels[other, LOAD],
            )
            better, worse = (
                (label, other) if saving > 0 or (saving == 0 and sooner) else (other, label)
            )
            labels[worse, OVERTAKEN] = min(labels[worse, OVERTAKEN], labels[better, LOAD])
            other = following[other]
        if first != label:
            following[label], following[first] = following[first], label
    counters[states.LOADS] = mode


def extend_in_shop(
    sub: Subproblem, rules: ShopRules, table: CompletionBounds, beam: Beam, label: int, placed: int
) -> None:
    """Append each job to `label`, which holds `placed` jobs, at each start that is not pruned."""
    links = rules.links
    for place in range(1 if placed else links.summary[0]["count"]):
        last = beam.states[label, MOVE] if placed else -1 - links.entries[place]
        _extend_after(sub, rules, table, beam, label, placed, last)


@inlined
def _extend_after(
    sub: Subproblem,
    rules: ShopRules,
    table: CompletionBounds,
    beam: Beam,
    label: int,
    placed: int,
    last: int,
) -> None:
    """Extend `label`, whose `last` job is as in `family_of`."""
    jobs, windows, counters, row = sub.jobs, rules.windows, beam.counters, beam.states[label]
    load, so_far, old_key, parent = row[LOAD], row[VALUE], _family_key(rules, beam, label), label
    if not placed:
        link = rules.links.rows[-1 - last]
        so_far, old_key, parent = link["entry_cost"], link["entry_key"], 1 + last
    for job in range(sub.size):
        if states.holds(beam, label, job):
            continue
        if jobs.kinds[job] >= 0 and not follows_twin(sub, beam, label, job):
            continue
        ready, cheapest = ready_at(rules, last, load, job), INFINITY
        start = max(ready, windows.first_starts[job])
        while start + jobs.lengths[job] <= windows.last_ends[job]:
            end, at_least = start + jobs.lengths[job], ready_bound(rules, table, placed, start, job)
            if at_least == INFINITY or so_far + at_least >= counters[states.CUTOFF]:
                break
            cost, rest = (
                cost_at_load(sub, rules, job, end),
                completion_bound(table, placed + 1, end, job),
            )
            if cost >= cheapest and rules.dominance == states.EARLIER_LOAD:
                break  # from here on the job only gets dearer
            value, cheapest = so_far + cost - sub.duals[job], cost
            is_wanted = rest < INFINITY and value + rest < counters[states.CUTOFF]
            if is_wanted and misses_required(sub, rules, beam, label, job, end):
                break
            if is_wanted and not (
                placed and start == ready and interchange_saves(sub, rules, last, job, load)
            ):
                new = states.new_state(beam, label, job, value, value + rest, end)
                beam.states[new, PARENT] = parent
                key = jobs.keys[job] ^ old_key ^ _family_key(rules, beam, new)
                states.add_job(beam, new, job, key)
                states.insert(beam)
            start = next_useful_start(
                sub, rules, table, job, start, counters[states.CUTOFF] - so_far - rest
            )
            if start - (ready - load) >= row[OVERTAKEN] or raised(sub.flag):
                break


@inlined
def misses_required(
    sub: Subproblem, rules: ShopRules, beam: Beam, label: int, job: int, load: int
) -> bool:
    """Pruning rule: once `job` has ended at `load`, some required job cannot end in time.

    Either the quickest way to that job is too long, or the required jobs that are due no later hold
    too much work (Dumas, Desrosiers, Gelinas and Solomon 1995).
    """
    windows, busy = rules.windows, load
    for place in range(1, windows.required[0] + 1):
        other = windows.required[place]
        if other != job and not states.holds(beam, label, other):
            family, length = windows.families[other], sub.jobs.lengths[other]
            busy += rules.least_setups[family] + length
            soonest = load + rules.least_gaps[windows.families[job], family] + length
            if max(busy, soonest) > windows.last_ends[other]:
                return True
    return False


@lean
def drop_dominated_columns(sub: Subproblem, rules: ShopRules, beam: Beam, keep: int) -> None:
    """Pruning rule: leave a finite `BOUND` only to the best labels of each set of jobs.

    That is the cheapest. In a slot that may be the last, it is each one that no other beats on
    both cost and load. A label without all the required jobs is no column. The exit's cost is added
    here.
    """
    labels, counters, required = beam.states, beam.counters, rules.windows.required
    count = counters[END]
    states.open_layer(beam, min(keep, count), 0, sub.cutoff)
    counters[states.LOADS] = states.EARLIER_LOAD if sub.limits["may_be_last"] else states.ANY_LOAD
    for label in range(count):
        extra, key = rules.links.summary[0]["if_empty"], 0
        if label:
            link = rules.links.rows[rules.windows.families[labels[label, MOVE]]]
            extra, key = link["exit_cost"], link["exit_key"] ^ _family_key(rules, beam, label)
        priced = labels[label, BOUND] + extra
        is_column = labels[label, BOUND] < INFINITY and priced < counters[states.CUTOFF]
        for place in range(1, required[0] + 1 if is_column else 0):
            is_column &= states.holds(beam, label, required[place])
        if is_column:
            new = states.new_state(
                beam, label, 0, labels[label, VALUE] + extra, priced, labels[label, LOAD]
            )
            labels[new, KEY] ^= key
            states.insert(beam)
        labels[label, BOUND] = INFINITY
    for best in range(count, counters[END]):
        labels[labels[best, PARENT], BOUND] = labels[best, BOUND]
    counters[END] = count
