"""Every pruning rule holds against enumeration, and would be caught if it were any stronger."""
# ruff: noqa: E501

import pytest

from jitpm_milp.exact.makespan import bin_completion, first_bounds, knapsack
from jitpm_milp.exact.pattern import beam
from jitpm_milp.exact.pattern.branching import cutting_planes, tree, widening
from jitpm_milp.exact.pattern.closing import programme
from jitpm_milp.exact.pattern.master import column_generation, cuts, pool, problem, volume
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.pricing import completion_bounds, labeling, periods, pricer
from jitpm_milp.problem.ticks import Ticks
from tests.exact.properties import answers_hold_the_whole_front as answers
from tests.exact.properties import closing_finds_the_best_schedule_that_it_covers as closes
from tests.exact.properties import cuts_spare_the_best_schedule as cuts_spare
from tests.exact.properties import packing_finds_the_least_makespan as packs
from tests.exact.properties import pricing_finds_every_column_that_it_claims_to as prices
from tests.exact.properties import repricing_bounds_the_columns_outside_a_pool as reprices

SEEDS = range(150)


def forgetting_dropped_states(collect_columns):
    def collect(sub, rules, states, *rest):
        states.counters[beam.DROPPED] = 2**62
        return collect_columns(sub, rules, states, *rest)

    return collect


# Where the rule is looked up, its name, the rule made too strong, and the property that objects.
TOO_STRONG = {
    "ties swap both ways": (labeling, "interchange_wins", lambda r: lambda j, a, b, t, d: r(j, a, b, t, -1), prices),
    "swaps in a cell are certain": (completion_bounds, "interchange_wins", lambda r: lambda j, a, b, t, d: r(j, a, b, t, 0), prices),
    "a cell costs what its start does": (completion_bounds, "least_cost", lambda r: lambda j, i, a, b: r(j, i, a, a), prices),
    "the first state of a set stays": (beam, "dominates", lambda r: lambda *_: False, prices),
    "the table is one higher": (labeling, "completion_bound", lambda r: lambda *a: r(*a) + (r(*a) < 2**62), prices),
    "twins never share a period": (labeling, "follows_twin", lambda r: lambda *_: False, prices),
    "a job is alone in its column": (periods, "is_excluded", lambda r: lambda g, _, limit: r(g, 0, limit), prices),
    "dropped states do not count": (periods, "collect_columns", forgetting_dropped_states, prices),
    "periods must take one more": (problem, "least_share", lambda r: lambda limits, n: r(limits, n + 1), closes),
    "the gap is one less": (LagrangianBound, "gap", lambda r: lambda *a: r(*a) - 1, closes),
    "jobs must run one sooner": (programme, "must_run_now", lambda r: lambda later, s: r(later + 1, s), closes),
    "the rest pays one more": (programme, "bound_by_weight", lambda r: lambda *a: r(*a) + 1, closes),
    "cuts round down further": (cuts, "right_hand_sides", lambda r: lambda c: r(c) - 1, cuts_spare),
    "columns are fixed sooner": (pool.PoolSolution, "fixed", lambda r: lambda s, e: r(s, e - 1), cuts_spare),
    "repricing has seen every column": (pool.PoolMaster, "_priced", lambda r: lambda *a: r(*a[:-1], a[-1] * 0 + pricer.NO_CUTOFF), reprices),
    "counting says one more": (first_bounds, "counting_bound", lambda r: lambda t: r(t) + 1, packs),
    "fillings fall short sooner": (knapsack, "falls_short", lambda r: lambda a, b, c: r(a, b, c + 1), packs),
    "a job too long has a place": (knapsack, "has_place", lambda r: lambda s, t, room: r(s, t, room + 1), packs),
    "one more is left over": (bin_completion, "left_over", lambda r: lambda a, b, c: r(a + 1, b, c), packs),
    "jobs end a tick later": (Ticks, "next_end", lambda r: lambda t, time: r(t, time + 1), packs),
    "the horizon is a period less": (Ticks, "latest_end", lambda r: lambda t: r(t) - t.timeline.spacing, answers),
}  # fmt: skip


@pytest.mark.parametrize("holds", [prices, closes, cuts_spare, reprices, packs, answers])
def test_the_rules_hold_against_enumeration(holds):
    for seed in SEEDS:
        holds(seed)


@pytest.mark.parametrize("mutation", TOO_STRONG)
def test_a_rule_made_too_strong_is_caught(mutation, monkeypatch):
    # Kernels run as plain Python here, so that a rule can be replaced.
    for module in (pricer, programme, cuts, knapsack):
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)
    home, name, strengthen, holds = TOO_STRONG[mutation]
    with monkeypatch.context() as mutated, pytest.raises(AssertionError):
        mutated.setattr(home, name, strengthen(getattr(home, name)))
        for seed in SEEDS:
            holds(seed)
    holds(seed)


@pytest.mark.parametrize("long_columns", [False, True])
def test_narrow_beams_leave_the_proof_to_cuts_and_branches(long_columns, monkeypatch):
    monkeypatch.setattr(widening, "WIDTHS", (1, 2))
    monkeypatch.setattr(cutting_planes, "_WIDTHS", ((1, 0.0),))
    monkeypatch.setattr(cutting_planes, "_REPRICING_WIDTH", 4)
    monkeypatch.setattr(column_generation, "FIRST_WIDTH", 1)
    monkeypatch.setattr(volume, "MOST_ROUNDS", 10)
    monkeypatch.setattr(Ticks, "has_long_columns", long_columns)
    depths, process = [], tree.process
    monkeypatch.setattr(
        tree, "process", lambda i, node: depths.append(node.depth) or process(i, node)
    )
    for seed in range(12 if long_columns else 40):
        answers(seed, 8)
    assert any(depths)
