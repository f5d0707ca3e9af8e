"""Wait steps that do not count from time 0, in every method and against the oracle."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from jitpm_milp import (
    InputError,
    Instance,
    Job,
    Schedule,
    check,
    read_instance,
    search,
    solve,
    verify,
    write_folder,
)
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.heuristic.fixed_order.mending import THOROUGH, mended
from jitpm_milp.problem.scaling.rounding import rescored
from jitpm_milp.report.wording import machine_summary
from tests.certificates.forging import true_result
from tests.model_files.test_shop_rules import assert_optima_are_the_oracles
from tests.oracle import pairs
from tests.shop_oracle import random_offset_shop, shop_front

SHOP = Instance([Job("a", 2, 12, 1, 9)], wait_step=4, wait_offset=1)
DATED = {"start": "2027-03-22T06:00", "time_unit": "minutes", "format_version": 2, "wait_step": 60}
DATED["jobs"] = [{"id": "a", "processing_time": 60, "due_date": 600}]


@pytest.mark.parametrize(
    ("step", "given", "kept"), [(4, 9, 1), (4, -1, 3), (4, 8, 0), (0.3, 0.7, 0.1), (None, 3, 0)]
)
def test_the_offset_is_stored_as_the_first_step_and_is_no_rule_at_0(step, given, kept):
    instance = replace(SHOP, wait_step=step, wait_offset=given)
    assert (instance.wait_offset, "wait_offset" in instance.rules) == (kept, bool(kept))
    assert instance_to_dict(instance)["format_version"] == (3 if kept else 2)
    assert instance_from_dict(instance_to_dict(instance)) == instance


def test_a_job_waits_only_for_the_offset_plus_whole_steps():
    assert [Schedule(SHOP, [["a"]], {"a": start}).cost for start in (0, 1, 9)] == [10, 9, 1]
    with pytest.raises(InputError, match="wait_step of 4 after the wait_offset of 1"):
        Schedule(SHOP, [["a"]], {"a": 8})
    with pytest.raises(InputError, match="wait_offset must be a number"):
        replace(SHOP, wait_offset="soon")


def test_an_offset_finer_than_all_other_times_is_kept_and_read_from_rounded_starts():
    shop = replace(SHOP, wait_offset=Fraction(4, 3))
    ends = [2, Fraction(10, 3), Fraction(22, 3), Fraction(34, 3)]
    assert [point.schedule.exact_makespan for point in solve(shop).points] == ends
    assert Schedule(shop, [["a"]], {"a": 28 / 3}).exact_makespan == ends[-1]
    claim = [{"schedule": [{"job": "a", "start": 9.333}]}]
    assert check(shop, claim).points[0].verdict == "optimal"


def test_the_summary_says_where_the_steps_fall():
    shop = instance_from_dict(
        DATED | {"time_unit": "hours", "wait_step": 1, "wait_offset": "53/60"}
    )
    assert "steps of 1 h (the first after 53 min)" in machine_summary(shop, shop.jobs)


def test_a_rounded_copy_gives_schedules_on_the_true_steps():
    best = solve(SHOP, resolution=2).points[-1].schedule
    assert (best.instance.wait_offset, best.exact_starts) == (2, (10,))
    assert rescored(best, SHOP).exact_starts == (9,)


def test_a_far_due_date_is_met_on_a_step():
    shop = replace(SHOP, jobs=[Job("a", 2, 10**7 + 3, release_date=10**7)], shifts=[(0, 8, 10)])
    assert pairs(solve(shop)) == [(10**7 + 2, 1), (10**7 + 3, 0)]


def test_json_keeps_its_steps_under_another_start_and_takes_a_date(tmp_path):
    (path := tmp_path / "shop.json").write_text(json.dumps(DATED))
    assert read_instance(path, start="2027-03-22 10:07").wait_offset == 53
    assert read_instance(path, start="2027-03-22 05:45", time_unit="hours").wait_offset == 0.25
    assert read_instance(path, start="2027-03-22 10:07", wait_step="30 min").wait_offset == 23
    assert read_instance(path, start="2027-03-22 10:07", wait_step="none").wait_offset == 0
    path.write_text(json.dumps(DATED | {"wait_offset": "2027-03-22T08:20"}))
    assert read_instance(path).wait_offset == 20
    assert read_instance(path, start="2027-03-22 10:07").wait_offset == 13
    notices = []
    instance_from_dict(DATED | {"wait_step": None, "wait_offset": 5}, notify=notices.append)
    assert notices == ["warning: wait_offset is left out, as there is no wait_step beside it"]


def assert_methods_agree(seed, folder):
    shop = random_offset_shop(seed)
    front = shop_front(shop)
    result = solve(shop, workers=1)
    assert (pairs(result), result.status) == (front, "complete" if front else "infeasible"), seed
    assert pairs(search(shop, evaluations=1500)) == front, seed
    kept = mended(shop, {}, THOROUGH).front
    assert [(plan.makespan, plan.cost) for plan in kept] == front, seed
    true = true_result(shop)
    assert check(shop, true, reference=true).valid, seed
    write_folder(result, folder)
    assert verify(folder, anew=True).faults == (), seed


def assert_models_agree(seed, folder):
    shop = random_offset_shop(seed, 3)
    assert pairs(solve(shop, formulation="position", workers=1)) == shop_front(shop), seed
    for formulation in ("position", "pattern"):
        assert_optima_are_the_oracles(shop, folder / ("m.lp", "m.mps")[seed % 2], formulation)


def test_the_solvers_and_the_checkers_agree_with_the_oracle(tmp_path):
    for seed in range(12):
        assert_methods_agree(seed, tmp_path)


def test_the_models_and_their_files_agree_with_the_oracle(tmp_path):
    for seed in range(3):
        assert_models_agree(seed, tmp_path)
