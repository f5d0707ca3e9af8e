"""Every pruning rule holds against enumeration, and would be caught if it were any stronger."""
# ruff: noqa: E501

import itertools
import random
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from jitpm_milp.exact.makespan import bin_completion, first_bounds, knapsack
from jitpm_milp.exact.pattern import beam, jobs, symmetry
from jitpm_milp.exact.pattern.branching import (
    bounding,
    incumbents,
    large_gaps,
    processing,
    tree,
)
from jitpm_milp.exact.pattern.closing import assembly, look_ahead, programme
from jitpm_milp.exact.pattern.master import cuts, pool, problem
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.pricing import (
    completion_bounds,
    exclusion,
    labeling,
    links,
    pricer,
    shop_bounds,
    shop_labeling,
    shop_rules,
    slots,
)
from jitpm_milp.problem.data.assumptions import assumes
from jitpm_milp.problem.scaling import horizon
from jitpm_milp.problem.scaling import ticks as scaling
from jitpm_milp.problem.scaling.ticks import Ticks
from tests.exact import properties, shop_properties
from tests.exact.properties import answers_hold_the_whole_front as answers
from tests.exact.properties import closing_allows_for_the_columns_that_it_lacks as completes
from tests.exact.properties import closing_finds_the_best_schedule_that_it_covers as closes
from tests.exact.properties import cuts_spare_the_best_schedule as cuts_spare
from tests.exact.properties import each_range_of_makespans_gets_a_bound_of_its_own as ranges
from tests.exact.properties import packing_finds_the_least_makespan as packs
from tests.exact.properties import pricing_finds_every_column_that_it_claims_to as prices
from tests.exact.properties import repricing_bounds_the_columns_outside_a_pool as reprices
from tests.exact.shop_properties import answers_hold_the_whole_front as shop_answers
from tests.exact.shop_properties import each_part_of_a_plants_range_gets_a_bound as machine_ranges
from tests.exact.shop_properties import pricing_finds_the_least_makespan as shop_packs
from tests.exact.shop_properties import (
    pricing_matches_every_column_by_its_entry_and_exit as link_prices,
)
from tests.exact.shop_properties import (
    pricing_matches_every_column_that_it_claims_to as shop_prices,
)
from tests.exact.shop_properties import the_front_ends_by_the_horizon as ends_in_time
from tests.shop_oracle import identical_machines, random_machines, random_plant

SEEDS = range(150)


def plant_answers(seed, most_jobs=4, **changes):
    shop_answers(seed, most_jobs, random_plant, **changes)


def machine_answers(seed, most_jobs=4, **changes):
    shop_answers(seed, most_jobs, random_machines, **changes)


def machine_packs(seed):
    shop_packs(seed, random_machines)


def narrow_twin_answers(seed):
    """Beams of one state leave the work on identical machines to the branches."""
    narrow = {"closing_widths": (1,), "cut_widths": (1,), "packing_widths": ()}
    shop_answers(seed, 5, identical_machines, **narrow)


def twin_answers(seed):
    shop_answers(seed, 5, identical_machines)


def plant_packs(seed):
    shop_packs(seed, random_plant)


def wait_prices(seed):
    shop_prices(seed, ["wait", "setups", "release"])


def any_slope_prices(seed):
    """Pricing must hold for every slope of the charge for time, however few the jobs are."""
    rng = random.Random(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pricer, "price_slots", slots.price_slots.py_func)
        patch.setattr(slots, "_are_few", lambda *_: False)
        patch.setattr(slots, "fitting_slope", lambda *_: rng.randint(-(2**16), 2**16))
        prices(seed)
        shop_prices(seed)


def charges(seed):
    """Jobs that do not overlap are charged no more than the whole room, with gaps or without."""
    rng = random.Random(seed)
    room, slope = rng.randint(4, 30), rng.randint(-5, 5)
    edges = sorted(rng.sample(range(room + 1), 4))
    for is_back_to_back, spans in (
        (True, itertools.pairwise([0, *edges])),
        (False, (edges[:2], edges[2:])),
    ):
        zero = slots.zero_of_rate(slope, room, is_back_to_back)
        total = sum(exclusion.sloped_charge(end - start, end, slope, zero) for start, end in spans)
        assert total <= exclusion.sloped_charge(room, room, slope, zero)


def forgetting_dropped_states(collect_columns):
    def collect(sub, rules, states, *rest):
        states.counters[beam.DROPPED] = 2**62
        return collect_columns(sub, rules, states, *rest)

    return collect


def overtaken_from_the_start(limit_waits):
    def limit(states):
        limit_waits(states)
        column = states.states[: states.counters[beam.END], shop_labeling.OVERTAKEN]
        column[column < 2**62] = 0

    return limit


def by_the_papers_fields(identical_jobs):
    def groups(ticks):
        return identical_jobs(SimpleNamespace(job_fields=dict(enumerate(ticks.paper_fields))))

    return groups


# Where the rule is looked up, its name, the rule made too strong, and the property that objects.
TOO_STRONG = {
    "ties swap both ways": (labeling, "interchange_wins", lambda r: lambda j, a, b, t, d: r(j, a, b, t, -1), prices),
    "swaps in a cell are certain": (completion_bounds, "interchange_wins", lambda r: lambda j, a, b, t, d: r(j, a, b, t, 0), prices),
    "a cell costs what its start does": (completion_bounds, "least_cost", lambda r: lambda j, i, a, b: r(j, i, a, a), prices),
    "the first state of a set stays": (beam, "dominates", lambda r: lambda *_: False, prices),
    "the table is one higher": (labeling, "completion_bound", lambda r: lambda *a: r(*a) + (r(*a) < 2**62), prices),
    "twins never share a period": (labeling, "follows_twin", lambda r: lambda *_: False, prices),
    "a job is alone in its column": (slots, "is_excluded", lambda r: lambda g, _, limit: r(g, 0, limit), prices),
    "time is charged but not refunded": (slots, "charge_for_time", lambda r: lambda *a: min(0, r(*a)) // 2, prices),
    "dropped states do not count": (slots, "collect_columns", forgetting_dropped_states, prices),
    "periods must take one more": (problem, "least_share", lambda r: lambda limits, n: r(limits, n + 1), closes),
    "the gap is one less": (LagrangianBound, "gap", lambda r: lambda *a: r(*a) - 1, closes),
    "jobs must run one sooner": (programme, "must_run_now", lambda r: lambda later, s: r(later + 1, s), closes),
    "the rest pays one more": (programme, "bound_by_weight", lambda r: lambda *a: r(*a) + 1, closes),
    "a rate may fall below nothing": (slots, "zero_of_rate", lambda r: lambda slope, room, b: r(slope, room, b) * (slope > 0), prices),
    "a rising rate may start lower": (slots, "zero_of_rate", lambda r: lambda slope, room, b: room, prices),
    "a job is charged as if it ran first": (slots, "least_charged_cost", lambda r: lambda j, i, t, w, s, z: r(j, i, t, w, 0, z) + exclusion.sloped_charge(j.lengths[i], w[0], s, z), prices),
    "jobs that wait may start below nothing": (slots, "zero_of_rate", lambda r: lambda slope, room, b: r(slope, room, True), charges),
    "a missing column costs one more": (assembly, "bound_with_missing_column", lambda r: lambda *a: r(*a) + 1, completes),
    "a job's missing columns cost one more": (look_ahead, "missing_column_bounds", lambda r: lambda *a: r(*a) + 1, completes),
    "missing columns are lighter": (look_ahead, "missing_column_weight", lambda r: lambda *a: r(*a) // 2, completes),
    "one state speaks for all": (assembly, "_jobs_left", lambda r: lambda live, jobs: r(live[:1], jobs), completes),
    "twins keep their order backward": (assembly, "_twins_done_first", lambda r: lambda jobs, _: r(jobs, False), closes),
    "a range misses its first makespan": (properties, "bounds_by_ending", lambda r: lambda *a: r(*a[:-1], [(first + 1, last) for first, last in a[-1]]), ranges),
    "cuts round down further": (cuts, "right_hand_sides", lambda r: lambda c: r(c) - 1, cuts_spare),
    "columns are fixed sooner": (pool.PoolSolution, "fixed", lambda r: lambda s, e: r(s, e - 1), cuts_spare),
    "repricing has seen every column": (pool.PoolMaster, "_priced", lambda r: lambda *a: r(*a[:-1], a[-1] * 0 + pricer.NO_CUTOFF), reprices),
    "counting says one more": (first_bounds, "counting_bound", lambda r: lambda t: r(t) + 1, packs),
    "fillings fall short sooner": (knapsack, "falls_short", lambda r: lambda a, b, c: r(a, b, c + 1), packs),
    "a job too long has a place": (knapsack, "has_place", lambda r: lambda s, t, room: r(s, t, room + 1), packs),
    "one more is left over": (bin_completion, "left_over", lambda r: lambda a, b, c: r(a + 1, b, c), packs),
    "jobs end a tick later": (Ticks, "next_end", lambda r: lambda t, time: r(t, time + 1), packs),
    "the horizon is a period less": (Ticks, "latest_end", lambda r: lambda t: r(t) - t.timeline.spacing, answers),
    "any jobs may be swapped": (shop_rules, "may_interchange", lambda r: lambda *_: True, shop_prices),
    "a swap that ties wins": (shop_labeling, "interchange_saves", lambda r: lambda s, u, a, b, w: shop_rules.may_interchange(s, u, a, b, w) and not r(s, u, b, a, w - s.jobs.lengths[a] + s.jobs.lengths[b]), shop_prices),
    "the table bans every swap": (shop_bounds, "interchange_saves", lambda r: shop_rules.may_interchange, shop_prices),
    "earlier is always better": (shop_rules, "earlier_is_no_worse", lambda r: lambda t: True, shop_prices),
    "loads never matter": (beam, "comparable", lambda r: lambda *_: True, shop_prices),
    "the last family never matters": (shop_labeling, "_family_key", lambda r: lambda *_: 0, shop_prices),
    "a ready job adds one more": (shop_labeling, "ready_bound", lambda r: lambda *a: r(*a) + (r(*a) < 2**62), shop_prices),
    "a cell is skipped sooner": (shop_labeling, "next_useful_start", lambda r: lambda *a: r(*a[:-1], a[-1] - 1), shop_prices),
    "no label but the cheapest waits": (labeling, "limit_waits", overtaken_from_the_start, wait_prices),
    "required jobs are missed sooner": (shop_labeling, "misses_required", lambda r: lambda *a: r(*a[:-1], a[-1] + 1), shop_prices),
    "no detour is quicker": (shop_rules, "least_gaps", lambda r: lambda t, setups, least: setups, shop_prices),
    "a period is ruled out sooner": (problem, "possible_slots", lambda r: lambda t, n: r(replace(t, deadlines=tuple(d - 1 for d in t.deadlines)), n), shop_prices),
    "releases say one more": (first_bounds, "release_bound", lambda r: lambda t: r(t) + 1, shop_packs),
    "a last period costs one more": (bounding, "bounds_by_ending", lambda r: lambda p, *a: [v + p.scale for v in r(p, *a)], shop_answers),
    "twins need not share their rules": (jobs, "identical_jobs", by_the_papers_fields, shop_answers),
    "waiting ends when it is settled": (horizon, "last_idle_time", lambda r: lambda d, *_: d.last_release, shop_answers),
    "the entry never matters": (links, "entry_key", lambda r: lambda _: 0, link_prices),
    "the exit never matters": (links, "exit_key", lambda r: lambda _: 0, link_prices),
    "entry and exit cost nothing": (slots, "least_link_cost", lambda r: lambda _: 0, link_prices),
    "all machines share one link": (programme, "link_word", lambda r: lambda b, _: r(b, 0), machine_answers),
    "no set-up passes an empty slot": (problem, "possible_entries", lambda r: lambda t, a, e: r(t, a, e & False), plant_answers),
    "any period is long enough to spare": (horizon, "spare_length", lambda r: lambda d, longest: min(r(d, longest), longest), ends_in_time),
    "all machines are alike": (pricer, "alike_machines", lambda r: lambda t: [0] * len(r(t)), machine_answers),
    "slots that start together are twins": (symmetry, "identical_slots", lambda r: lambda t: np.diff(t.slots.table["start"], prepend=-1) == 0, machine_answers),
    "twins may allow other jobs": (symmetry.TwinSlots, "among", lambda r: lambda s, allowed, *a: r(s, allowed & False, *a), narrow_twin_answers),
    "any job may lead the twins": (programme, "may_lead_twins", lambda r: lambda dp, s, j, slack: r(dp, s, j, 0), twin_answers),
    "identical jobs lead in any order": (programme, "may_lead_twins", lambda r: lambda dp, s, j, slack: programme.must_run_now(dp.after_twins[j], slack), twin_answers),
    "a branch skips one more slot": (processing, "twins_of", lambda r: lambda twins, slot: range(r(twins, slot).start, r(twins, slot).stop + 1), narrow_twin_answers),
    "twins need not share their machines": (jobs, "identical_jobs", lambda r: lambda t: r(replace(t, rule_classes=(0,) * t.jobs)), machine_answers),
    "the newest slot always ends last": (incumbents, "master_problem", lambda r: lambda *a: (p := r(*a)) and p._replace(last_slot=p.slots - 1), machine_answers),
    "a plant's part misses its last makespan": (shop_properties, "bounds_by_ending", lambda r: lambda *a: r(*a[:-1], [(first, max(first, last - 1)) for first, last in a[-1]]), machine_ranges),
    "a plant's slots must take one more": (problem, "least_share", lambda r: lambda limits, n: r(limits, n + 1), machine_answers),
    "counting says one more in a plant": (first_bounds, "counting_bound", lambda r: lambda t: r(t) + 1, machine_packs),
    "identical machines end sooner": (scaling, "list_scheduling_bound", lambda r: lambda *a: r(*a) - 1, twin_answers),
}  # fmt: skip

# Mutations that only few random instances expose, and such a seed.
RARE = {
    "earlier is always better": [149],
    "loads never matter": [168],
    "the last family never matters": [135],
    "a cell is skipped sooner": [770],
    "no label but the cheapest waits": [882],
    "no detour is quicker": [268],
    "a period is ruled out sooner": [228],
    "a last period costs one more": [489],
    "a branch skips one more slot": [38],
    "twins need not share their machines": [18],
    "identical machines end sooner": [21],
    "twins may allow other jobs": [11],
    "identical jobs lead in any order": [11],
}


@pytest.mark.parametrize(
    "holds",
    [
        prices,
        closes,
        completes,
        ranges,
        cuts_spare,
        reprices,
        packs,
        answers,
        shop_prices,
        wait_prices,
        charges,
        any_slope_prices,
        shop_packs,
        shop_answers,
        link_prices,
        plant_answers,
        plant_packs,
        ends_in_time,
    ],
)
def test_the_rules_hold_against_enumeration(holds):
    for seed in SEEDS:
        holds(seed)


@pytest.mark.parametrize(
    "holds", [machine_answers, machine_packs, machine_ranges, twin_answers, narrow_twin_answers]
)
def test_the_rules_hold_against_enumeration_on_several_machines(holds):
    for seed in SEEDS[:25]:
        holds(seed)


@pytest.mark.parametrize("mutation", TOO_STRONG)
def test_a_rule_made_too_strong_is_caught(mutation, monkeypatch):
    # Kernels run as plain Python here, so that a rule can be replaced.
    for module in (pricer, programme, look_ahead, cuts, knapsack):
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)
    home, name, strengthen, holds = TOO_STRONG[mutation]
    with monkeypatch.context() as mutated, pytest.raises(AssertionError):
        stronger = strengthen(rule := getattr(home, name))
        if hasattr(rule, "assumption"):
            stronger = assumes(rule.assumption)(lambda *a, call=stronger: call(*a))
        mutated.setattr(home, name, stronger)
        for seed in itertools.chain(RARE.get(mutation, ()), SEEDS):
            holds(seed)
    holds(seed)


def test_the_smooth_master_gives_the_same_fronts():
    for seed in range(25):
        answers(seed, duals="smoothed", guesses_duals=True, shortlists_first=True)
        shop_answers(seed, duals="smoothed", guesses_duals=True, shortlists_first=True)
        plant_answers(seed, duals="smoothed", guesses_duals=True, shortlists_first=True)
        machine_answers(seed, 2, duals="smoothed", guesses_duals=True, shortlists_first=True)


@pytest.mark.parametrize("cuts_wide_gaps", [False, True])
def test_the_methods_for_large_instances_give_the_same_fronts(cuts_wide_gaps, monkeypatch):
    large = {"least_slots_to_bound": 1, "splits_wide_gaps": True, "cuts_wide_gaps": cuts_wide_gaps}
    large |= {"parts_to_construct": 2}
    built, construct = [], large_gaps.construct
    spy = assumes(construct.assumption)(lambda *a: built.append(construct(*a)) or built[-1])
    monkeypatch.setattr(large_gaps, "construct", spy)
    # Real gaps come into reach as the time for them grows. Here every fourth one does.
    visits = itertools.count(1)
    monkeypatch.setattr(processing, "is_out_of_reach", lambda *_: next(visits) % 4 > 0)
    for seed in range(12):
        answers(seed, **large)
        answers(seed, **large, duals="smoothed")
        shop_answers(seed, **large, duals="smoothed")
        shop_answers(seed, **large)
        plant_answers(seed, **large)
        machine_answers(seed, 2, **large)
    assert any(columns is not None for columns in built)


def test_a_shortlist_of_one_job_still_gives_a_valid_bound(monkeypatch):
    monkeypatch.setattr(pricer, "price_slots", slots.price_slots.py_func)
    monkeypatch.setattr(slots, "_shortlist", lambda _: 1)
    for seed in SEEDS:
        prices(seed)
        shop_prices(seed)
    choose = slots._choose_jobs
    monkeypatch.setattr(slots, "_choose_jobs", lambda *a: (choose(*a)[0], a[3]))
    with pytest.raises(AssertionError):  # as if no job had been left off the list
        for seed in SEEDS:
            prices(seed)


@pytest.mark.parametrize("long_columns", [False, True])
def test_narrow_beams_leave_the_proof_to_cuts_and_branches(long_columns, monkeypatch):
    narrow = {"closing_widths": (1, 2), "cut_widths": (1,), "pricing_width": 1}
    if long_columns:
        narrow |= {"duals": "subgradient", "most_rounds": 3, "most_slots_to_cut": 0}
    depths, process = [], tree.process
    monkeypatch.setattr(
        tree, "process", lambda i, node, end: depths.append(node.depth) or process(i, node, end)
    )
    for seed in range(12 if long_columns else 40):
        answers(seed, 8, **narrow)
        shop_answers(seed, 4 if long_columns else 5, **narrow)
        plant_answers(seed, **narrow)
        machine_answers(seed, 2, **narrow)
    assert any(depths)
