"""Which methods an instance gets."""

import json
import re
from dataclasses import fields

import pytest

from jitpm_milp import Instance, Job, generate, read_result, solve, write_result
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import Strategy
from tests.exact.strategies import solve_with
from tests.oracle import pairs, stored_case


def strategy(*arguments, is_pattern=True, **settings):
    return Strategy.of(Ticks.of(generate(*arguments, **settings)), is_pattern)


def test_a_small_instance_gets_branch_and_price_alone():
    small = strategy(8)
    assert (small.duals, small.packing) == ("simplex", "bins") and small.most_slots_to_cut
    assert not (small.searches or small.anneals or small.parts_to_construct or small.window_jobs)


def test_few_jobs_that_can_start_at_many_times_get_the_search():
    waits = Instance([Job("a", 1, 5_000)], wait_step=1)
    slots = Instance([Job("a", 1, 5_000)], 2, 1)
    assert all(Strategy.of(Ticks.of(each)).searches for each in (waits, slots))


@pytest.mark.parametrize(("count", "end"), [(1, 14), (12, 15)])
def test_a_far_due_date_costs_nothing_where_the_makespan_is_limited(count, end):
    """Periods run from 0, 6 and 12. The last job ends second or third in the last of them."""
    jobs = [*(Job(f"J{i}", 1, 0, 0, 0) for i in range(count)), Job("z", 1, 10**12, 1, 1)]
    result = solve(Instance(jobs, 5, 1), max_makespan=15, workers=1)
    assert result.method["strategy"]["searches"] == (count == 12)
    assert (result.status, pairs(result)[-1]) == ("complete", (end, 10**12 - end))


def test_a_large_instance_aims_at_bounds_and_shares_its_time_with_the_heuristics():
    large = strategy(1_000, "loose")
    assert large.duals == "smoothed" and large.splits_wide_gaps and not large.cuts_wide_gaps
    assert large.searches and large.anneals and large.parts_to_construct and large.window_jobs


def test_the_length_of_the_columns_chooses_the_dual_method_for_as_many_jobs():
    kinds = {"shape": "tight"}, {"shape": "long"}, {"rules": "line"}
    assert [strategy(200, **kind).duals for kind in kinds] == ["simplex", "smoothed", "subgradient"]


def test_an_order_book_gets_a_primal_phase_unless_the_position_model_solves_it():
    book = strategy(40, rules="press")
    assert book.primal_patience == 8 and book.network and book.packing is None
    assert strategy(100, rules="line").network.most_tasks == 2 < book.network.most_tasks
    large = strategy(250, rules="press")
    assert large.primal_patience and not large.network and large.packing == "pricing"
    position = strategy(40, rules="press", is_pattern=False)
    assert position.primal_patience == 0 and position.packing is None


def test_the_result_records_the_strategy_and_keeps_it_in_a_file(tmp_path):
    result = solve(generate(5))
    assert list(result.method["strategy"]) == [field.name for field in fields(Strategy)]
    write_result(result, path := tmp_path / "result.json")
    assert read_result(path).method == json.loads(json.dumps(result.method)) == result.method


def test_every_field_is_documented():
    headings = re.findall(r"(?m)^ *((?:\w+, )*\w+)$", Strategy.__doc__)
    documented = {name for line in headings for name in line.split(", ")}
    assert documented == {"Attributes", *(field.name for field in fields(Strategy))}


@pytest.mark.parametrize(
    "changes",
    [
        {"packing": "pricing"},
        {"packing": None},
        {"duals": "subgradient", "most_rounds": 5},
        {"most_slots_to_cut": 0},
        {"enumerates_full_slots": True},
        {"least_slots_to_bound": 1, "shortlists_first": True, "guesses_duals": True},
    ],
    ids=str,
)
def test_no_choice_changes_a_front(changes):
    instance, front = stored_case("reference/n010-loose-1")
    result = solve_with(instance, changes)
    assert (result.status, pairs(result)) == ("complete", front)
