"""Every declared assumption is enforced: narrowed, it switches its rule off or refuses the work."""

import functools
import importlib
import sys
from dataclasses import replace
from pathlib import Path

import highspy
import pytest

import jitpm_milp
from jitpm_milp import (
    InputError,
    Instance,
    Job,
    Machine,
    build_model,
    export,
    generate,
    search,
    solve,
)
from jitpm_milp.exact.pattern.branching import widening
from jitpm_milp.exact.pattern.pricing import pricer
from jitpm_milp.exact.sweep.time_shares import TimeShares
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import NetworkSizes
from tests.exact.strategies import solve_with, strategy_with
from tests.oracle import pairs

PAPER = generate(6, "loose", 1)
SHOP = Instance(
    [Job("a", 2, 3), Job("b", 2, 3), Job("c", 3, 12, release_date=4), Job("d", 1, 20)], 5, 1
)
FAR = Instance([Job("a", 2, 3), Job("b", 2, 5_003, release_date=5_000)], 5, 1)
WINDOWS = {"window_jobs": 3, "slice_seconds": 0, "heuristic_seconds": 0.01}


def declared_rules():
    root, rules = Path(jitpm_milp.__file__).parent, {}
    for path in root.rglob("*.py"):
        if "\n@assumes(" in (text := path.read_text("utf-8")):
            name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
            values = vars(importlib.import_module(name)).values()
            own = [v for v in values if hasattr(v, "assumption") and v.__module__ == name]
            assert len(own) == text.count("@assumes("), name
            rules |= {rule.__name__: rule for rule in own}
    return rules


def paper(_):
    return pairs(solve(PAPER, workers=1))


def shop(_):
    return pairs(solve(replace(SHOP), workers=1))  # an instance remembers its misfits


def plant(_):
    jobs = [Job(f"J{length}", length, 4, 0, 1) for length in range(1, 6)]
    return pairs(solve(Instance(jobs, machines=[Machine("P1"), Machine("P2")]), workers=1))


def windows(_, changes=WINDOWS):
    with pytest.MonkeyPatch.context() as patch:
        turns = iter(range(10**6))
        patch.setattr(TimeShares, "furthest_behind", lambda _, ks: ks[next(turns) % len(ks)])
        return pairs(solve_with(PAPER, changes, workers=1))


def constructions(_):
    return windows(_, {"parts_to_construct": 2, "slice_seconds": 0})


def full_slots(_):
    ticks = Ticks.of(PAPER)
    strategy = strategy_with(ticks, enumerates_full_slots=True)
    return widening.nearly_full_until(pricer.Pricer(ticks, strategy), 2)


def exported(instance):
    def optimum(folder):
        export(instance, folder / "m.lp", formulation="pattern")
        highs = highspy.Highs()
        highs.readModel(str(folder / "m.lp"))
        highs.run()
        return round(highs.getObjectiveValue())

    return optimum


# For each rule, some work that uses it. The work can do without the first kind, and not the second.
OPTIONAL = {
    "MakespanBisection": paper,
    "RoomFinder": shop,
    "best_fit": paper,
    "bounds_by_ending": paper,
    "cheapest_orders": exported(PAPER),
    "construct": constructions,
    "counting_bound": paper,
    "earlier_is_no_worse": shop,
    "earliest_due_date": shop,
    "enough_equal_periods": paper,
    "fix_and_optimise": windows,
    "identical_jobs": shop,
    "identical_slots": plant,
    "least_share": paper,
    "list_scheduling_bound": plant,
    "reassigned": windows,
    "release_bound": shop,
}
NEEDED = {
    "ModelData": lambda _: build_model(PAPER),
    "PatternFormulation": shop,
    "ShopData": lambda _: build_model(SHOP),
    "ShopPatterns": exported(SHOP),
    "periods_to_horizon": shop,
    "shop_of": lambda _: search(SHOP, evaluations=10),
}
SELF_GUARDED = {"NetworkFormulation", "fill_bounds", "nearly_full_until", "without_idle_time"}
RULES = declared_rules()


class NoInstance(frozenset):
    """What an assumption allows if it holds for no instance, not even one of the paper's."""

    def issuperset(self, _):
        return False


def narrow(name, monkeypatch):
    rule = RULES[name]
    monkeypatch.setattr(rule, "assumption", rule.assumption._replace(allows=NoInstance()))


def test_every_declaration_is_tested_here():
    assert set(RULES) == {*OPTIONAL, *NEEDED, *SELF_GUARDED}


@pytest.mark.parametrize("name", OPTIONAL)
def test_a_narrowed_rule_goes_off_and_the_answer_stays(name, monkeypatch, tmp_path):
    rule, work, calls = RULES[name], OPTIONAL[name], []
    work(tmp_path)  # the warm-up calls rules on samples of its own, but only once
    spy = functools.wraps(rule, updated=())(lambda *a: calls.append(a) or rule(*a))
    spy.assumption = rule.assumption
    for module in [m for n, m in sys.modules.items() if n.startswith("jitpm_milp.")]:
        if vars(module).get(name) is rule:
            monkeypatch.setattr(module, name, spy)
    monkeypatch.setitem(RULES, name, spy)
    answer = work(tmp_path)
    assert calls
    calls.clear()
    narrow(name, monkeypatch)
    assert (work(tmp_path), calls) == (answer, [])


@pytest.mark.parametrize("name", NEEDED)
def test_work_that_needs_a_narrowed_rule_is_refused(name, monkeypatch, tmp_path):
    NEEDED[name](tmp_path)
    narrow(name, monkeypatch)
    with pytest.raises(InputError, match="cannot honour"):
        NEEDED[name](tmp_path)


def test_narrowed_the_papers_jobs_are_priced_as_in_a_shop(monkeypatch):
    answer, made, make = paper(None), [], pricer.shop_rules
    monkeypatch.setattr(pricer, "shop_rules", lambda *a: made.append(a) or make(*a))
    assert (paper(None), made) == (answer, [])
    narrow("fill_bounds", monkeypatch)
    assert paper(None) == answer and made


def test_narrowed_the_network_holds_no_instance(monkeypatch):
    network = RULES["NetworkFormulation"]
    assert network(Ticks.of(replace(SHOP, max_jobs_per_period=None)), NetworkSizes()).holds_instance
    narrow("NetworkFormulation", monkeypatch)
    ticks = Ticks.of(replace(SHOP, max_jobs_per_period=None))
    assert not network(ticks, NetworkSizes()).holds_instance


def test_narrowed_no_slots_count_as_nearly_full(monkeypatch):
    assert full_slots(None) > 0
    narrow("nearly_full_until", monkeypatch)
    assert full_slots(None) == 0


def test_narrowed_no_idle_time_is_closed(monkeypatch):
    assert RULES["without_idle_time"](FAR).closed
    narrow("without_idle_time", monkeypatch)
    assert RULES["without_idle_time"](FAR) is FAR
