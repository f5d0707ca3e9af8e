"""`solve` under the shop rules, against stored fronts and an oracle that goes unit by unit."""

import itertools
import json
import random
import shutil
from dataclasses import replace

import pytest

from jitpm_milp import Instance, Job, solve
from jitpm_milp.exact.pattern.branching import large_gaps
from jitpm_milp.exact.sweep import scheduler, tasks
from jitpm_milp.problem.data.assumptions import assumes
from jitpm_milp.runtime.stopping import Stop
from tests.exact.claims import assert_honest
from tests.exact.strategies import solve_with
from tests.oracle import DATA, pairs
from tests.shop_oracle import (
    RULES,
    STATE_RULES,
    random_plant,
    random_shop,
    shop_front,
    stored_shops,
)

SMALL = {shop.name: (shop, front) for shop, front in stored_shops("small")}


def assert_proven(result, front):
    assert (result.status, pairs(result)) == ("complete" if front else "infeasible", front)


@pytest.fixture
def stop_after(monkeypatch):
    """Set `stop_after[0]`, and a run is stopped once it has asked that often."""
    asked, left = Stop.__call__, [10**9]

    def countdown(stop):
        left[0] -= 1
        if left[0] < 0:
            stop.interrupt()
        return asked(stop)

    solve(SMALL["n008-all-1"][0])
    monkeypatch.setattr(Stop, "__call__", countdown)
    return left


def test_a_setup_is_done_ahead_of_the_release_and_a_job_pauses_overnight():
    jobs = [Job("a", 2, 2, family="white"), Job("b", 4, 26, family="red", release_date=6)]
    shop = Instance(
        jobs, shifts=[(0, 8, 24)], jobs_may_pause=True, setup_times={"white": {"red": 3}}
    )
    result = solve(shop)
    assert_proven(result, [(26, 0)])
    assert [(row.start, row.end) for row in result.points[0].schedule] == [(0, 2), (6, 26)]


def test_a_detour_through_a_third_family_can_be_the_only_way_to_meet_a_deadline():
    jobs = [
        Job(name, 1, 0, 0, 0, family=name, deadline=last)
        for name, last in zip("abc", (1, 3, 3), strict=True)
    ]
    setups = {"a": {"c": 9}, "c": {"b": 9}}
    assert solve(Instance(jobs, setup_times=setups)).points[0].schedule.periods == {1: tuple("abc")}


@pytest.mark.parametrize("name", ["tiny", "small", "large", "carry", "machines"])
def test_the_stored_fronts_are_proven(name):
    for shop, front in stored_shops(name):
        if len(shop.jobs) <= 20:
            assert_proven(solve(shop), front)


@pytest.mark.parametrize("rules", [*([rule] for rule in RULES), RULES], ids="+".join)
def test_fronts_equal_the_oracles_under_each_rule_and_under_all(rules):
    for seed in range(15):
        shop = random_shop(seed, 5, rules)
        assert_proven(solve(shop, workers=1), shop_front(shop))


@pytest.mark.parametrize("rules", [*([rule] for rule in STATE_RULES), STATE_RULES], ids="+".join)
def test_fronts_equal_the_oracles_whatever_state_the_machine_has(rules):
    for seed in range(12):
        shop = random_plant(seed, 4, rules)
        assert_proven(solve(shop, workers=1), shop_front(shop))


def test_a_job_that_fits_only_an_extra_shift_hands_its_setup_to_a_later_period():
    jobs = [Job("A", 5, 0, 0, 1, family="a"), Job("B", 2, 0, 0, 1, family="b")]
    shop = Instance(
        jobs, shifts=[(0, 2, 10), (10, 15)], first_setup_times={"b": 9}, setups_carry_over="always"
    )
    assert_proven(solve(shop), [(22, 37)])


def test_stopping_at_any_moment_claims_nothing_false(stop_after):
    statuses = set()
    for seed in range(80):
        shop, rng = random_shop(f"stopped {seed}", 5), random.Random(seed)
        stop_after[0] = rng.randrange(60)
        result = solve(shop, workers=1, points=rng.choice([None, None, 1, 3]))
        assert_honest(result, shop_front(shop))
        statuses.add(result.status)
    assert statuses == {"partial", "complete", "infeasible"}


@pytest.mark.parametrize("name", SMALL)
def test_points_workers_a_limit_and_the_unit_change_nothing_else(name):
    shop, front = SMALL[name]
    result = solve(shop, points=3, workers=3)
    assert_honest(result, front)
    assert [point.proven for point in result.points] == [True] * 3
    assert pairs(result)[::2] == [front[0], front[-1]]
    assert_proven(solve(shop, max_makespan=front[1][0]), front[:2])
    coarse = solve(shop, resolution=4)
    assert coarse.status == "complete" and coarse.instance != shop


def test_a_checkpoint_keeps_the_waits(stop_after, tmp_path):
    shop, front = SMALL["n008-wait-1"]
    stop_after[0] = 5
    first = solve(shop, workers=1, checkpoint=tmp_path)
    (path,) = tmp_path.iterdir()
    assert first.status == "partial" and json.loads(path.read_text())["format_version"] == 2
    stop_after[0] = 0
    assert pairs(solve(shop, workers=1, checkpoint=tmp_path)) == pairs(first)
    stop_after[0] = 10**9
    assert not solve(replace(shop, wait_step=8), checkpoint=tmp_path).notices
    assert_proven(solve(shop, checkpoint=tmp_path), front)


def test_a_checkpoint_of_version_2_opens(stop_after, tmp_path):
    shutil.copytree(DATA / "formats" / "checkpoint-2", tmp_path, dirs_exist_ok=True)
    shop, front = SMALL["n008-wait-1"]
    stop_after[0] = 0
    assert_proven(solve(shop, checkpoint=tmp_path), front)


def test_windows_and_constructed_schedules_keep_the_front_exact(monkeypatch):
    done, run = [], tasks.TaskRunner.run
    monkeypatch.setattr(tasks.TaskRunner, "run", lambda *args: done.append(args[1]) or run(*args))
    built, construct = [], large_gaps.construct
    spy = assumes(construct.assumption)(lambda *a: built.append(construct(*a)) or built[-1])
    monkeypatch.setattr(large_gaps, "construct", spy)
    turns = itertools.count()
    monkeypatch.setattr(
        scheduler.TimeShares, "furthest_behind", lambda _, kinds: kinds[next(turns) % len(kinds)]
    )
    changes = {
        "parts_to_construct": 2,
        "window_jobs": 6,
        "slice_seconds": 0,
        "heuristic_seconds": 0.02,
    }
    shop, front = next(case for case in stored_shops("large") if case[0].name == "n015-all-1")
    assert_proven(solve_with(shop, changes, workers=1), front)
    assert tasks.WindowTask in map(type, done) and any(built)
