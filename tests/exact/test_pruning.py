"""Every pruning rule holds against enumeration, and would be caught if it were any stronger."""
# ruff: noqa: E501

import pytest

from jitpm_milp.exact.packing import fillings, fitting, shortest
from jitpm_milp.exact.pattern import (
    ascent,
    assembly,
    beam,
    closing,
    cuts,
    frame,
    generation,
    labels,
    pool,
    pricing,
    relaxation,
    slots,
    table,
    tightening,
    widening,
)
from jitpm_milp.problem.ticks import Ticks
from tests.exact.properties import answers_hold_the_whole_front as answers
from tests.exact.properties import closing_finds_the_best_schedule_within_its_reach as closes
from tests.exact.properties import cuts_spare_the_best_schedule as cuts_spare
from tests.exact.properties import packing_finds_the_least_makespan as packs
from tests.exact.properties import pricing_finds_every_column_under_its_floor as prices
from tests.exact.properties import repricing_bounds_the_columns_outside_a_pool as reprices

SEEDS = range(150)


def forgetful(reap):
    def without_floor(period, names, states, *rest):
        states.marks[beam.FLOOR] = 2**62
        return reap(period, names, states, *rest)

    return without_floor


# Where the rule is looked up, its name, the rule made too strong, and the property that objects.
TOO_STRONG = {
    "ties swap both ways": (labels, "swap_wins", lambda r: lambda j, a, b, t, d: r(j, a, b, t, -1), prices),
    "swaps in a cell are certain": (table, "swap_wins", lambda r: lambda j, a, b, t, d: r(j, a, b, t, 0), prices),
    "a cell costs what its start does": (table, "least_cost", lambda r: lambda j, i, a, b: r(j, i, a, a), prices),
    "the first state of a set stays": (beam, "supersedes", lambda r: lambda *_: False, prices),
    "the table is one higher": (labels, "rest_of", lambda r: lambda *a: r(*a) + (r(*a) < 2**62), prices),
    "twins never share a period": (labels, "follows_twin", lambda r: lambda *_: False, prices),
    "a job has no company": (slots, "is_hopeless", lambda r: lambda g, _, limit: r(g, 0, limit), prices),
    "dropped states do not count": (slots, "reap", forgetful, prices),
    "periods must take one more": (frame, "least_share", lambda r: lambda limits, n: r(limits, n + 1), closes),
    "the allowance is one less": (relaxation.Relaxation, "allowance", lambda r: lambda *a: r(*a) - 1, closes),
    "jobs are due one sooner": (closing, "is_due", lambda r: lambda later, s: r(later + 1, s), closes),
    "the rest pays one more": (closing, "still_to_pay", lambda r: lambda *a: r(*a) + 1, closes),
    "cuts round down further": (pool, "limits_of", lambda r: lambda c: r(c) - 1, cuts_spare),
    "columns are dropped sooner": (pool.Solved, "within", lambda r: lambda s, e: r(s, e - 1), cuts_spare),
    "repricing has seen every column": (pool.PoolMaster, "_priced", lambda r: lambda *a: r(*a[:-1], a[-1] * 0 + pricing.NO_LIMIT), reprices),
    "counting says one more": (shortest, "counting_bound", lambda r: lambda t: r(t) + 1, packs),
    "fillings fall short sooner": (fillings, "falls_short", lambda r: lambda a, b, c: r(a, b, c + 1), packs),
    "a job too long has a place": (fillings, "has_place", lambda r: lambda s, t, room: r(s, t, room + 1), packs),
    "one more is left over": (fitting, "left_over", lambda r: lambda a, b, c: r(a + 1, b, c), packs),
    "jobs end a tick later": (Ticks, "next_end", lambda r: lambda t, time: r(t, time + 1), packs),
    "the horizon is a period less": (Ticks, "latest_end", lambda r: lambda t: r(t) - t.cycle, answers),
}  # fmt: skip


@pytest.mark.parametrize("holds", [prices, closes, cuts_spare, reprices, packs, answers])
def test_the_rules_hold_against_enumeration(holds):
    for seed in SEEDS:
        holds(seed)


@pytest.mark.parametrize("mutation", TOO_STRONG)
def test_a_rule_made_too_strong_is_caught(mutation, monkeypatch):
    # Kernels run as plain Python here, so that a rule can be replaced.
    for module in (pricing, assembly, pool, cuts, fillings):
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)
    home, name, strengthen, holds = TOO_STRONG[mutation]
    with monkeypatch.context() as mutated, pytest.raises(AssertionError):
        mutated.setattr(home, name, strengthen(getattr(home, name)))
        for seed in SEEDS:
            holds(seed)
    holds(seed)


@pytest.mark.parametrize("crowded", [False, True])
def test_narrow_beams_leave_the_proof_to_cuts_and_branches(crowded, monkeypatch):
    monkeypatch.setattr(widening, "WIDTHS", (1, 2))
    monkeypatch.setattr(tightening, "_WIDTHS", ((1, 0.0),))
    monkeypatch.setattr(tightening, "_RENEWAL_WIDTH", 4)
    monkeypatch.setattr(generation, "FIRST_WIDTH", 1)
    monkeypatch.setattr(ascent, "MOST_ROUNDS", 10)
    monkeypatch.setattr(Ticks, "is_crowded", crowded)
    branched, branches = [], tightening.Case.reframe

    def watched(case, goal=None):
        branched.append(case.node.depth > 0)
        branches(case, goal)

    monkeypatch.setattr(tightening.Case, "reframe", watched)
    for seed in range(12 if crowded else 40):
        answers(seed, 8)
    assert any(branched)
