"""`solve` on several machines, against cases on paper and an oracle that goes unit by unit."""

import json
import random
from dataclasses import replace

import pytest

from jitpm_milp import InputError, Instance, Job, Machine, generate, solve
from jitpm_milp.problem.scaling.far_dates import without_idle_time
from jitpm_milp.problem.scaling.rounding import rescored, rounded
from tests.exact.claims import assert_honest
from tests.exact.strategies import solve_with
from tests.exact.test_shop_rules import assert_proven, stop_after  # noqa: F401
from tests.oracle import pairs
from tests.shop_oracle import random_machines, shop_front, stored_shops

STORED = list(stored_shops("machines"))
TWO = [Machine("P1"), Machine("P2")]


def test_the_oracle_gives_the_stored_fronts():
    for plant, front in STORED:
        assert len(plant.jobs) > 4 or shop_front(plant) == front


def test_a_slow_machine_shortens_the_makespan_and_a_job_stays_off_one_it_cannot_use():
    jobs = [Job("a", None, 3, machines={"P1": 3}), Job("b", None, 5, machines={"P1": 2, "P2": 4})]
    result = solve(Instance(jobs, machines=TWO))
    assert_proven(result, [(4, 1), (5, 0)])
    assert [row.machine for row in result.points[0].schedule] == ["P1", "P2"]


def test_each_machine_keeps_its_own_setup_overnight():
    jobs = [
        Job(f"{family}{day}", 4, 10 * day + 4, family=family) for family in "ab" for day in (0, 1)
    ]
    plant = Instance(
        jobs,
        machines=[Machine("P1", initial_family="a"), Machine("P2", initial_family="b")],
        shifts=[(0, 5, 10)],
        setup_times={"a": {"b": 1}, "b": {"a": 1}},
        first_setup_times={"a": 1, "b": 1},
        setups_carry_over="breaks",
    )
    assert_proven(solve(plant), [(14, 0)])
    assert_proven(solve(replace(plant, setups_carry_over="never")), [(15, 2)])


def test_stopping_a_plant_at_any_moment_claims_nothing_false(stop_after):  # noqa: F811
    statuses = set()
    for seed in range(20):
        plant, rng = random_machines(f"stopped {seed}"), random.Random(seed)
        stop_after[0] = rng.randrange(60)
        result = solve(plant, workers=1, points=rng.choice([None, None, 1, 3]))
        assert_honest(result, shop_front(plant))
        statuses.add(result.status)
    assert statuses >= {"partial", "complete"}


def test_points_a_gap_workers_and_the_search_keep_to_a_plants_front():
    plant, front = max(STORED, key=lambda case: (len(case[0].jobs), len(case[1])))
    assert_proven(solve_with(plant, {"searches": True}, workers=3), front)
    result = solve(plant, points=3, workers=2)
    assert_honest(result, front)
    assert [point.proven for point in result.points] == [True] * 3
    result = solve(plant, gap="10%")
    assert_honest(result, front)
    assert all(any(m <= end and c <= 1.1 * cost for m, c in pairs(result)) for end, cost in front)


def test_a_checkpoint_keeps_the_machines_and_what_lies_past_a_limit(stop_after, tmp_path):  # noqa: F811
    plant, front = max(STORED, key=lambda case: (len(case[0].jobs), len(case[1])))
    stop_after[0] = 5
    assert solve(plant, workers=1, checkpoint=tmp_path).status == "partial"
    stop_after[0] = 10**9
    assert_proven(solve(plant, checkpoint=tmp_path), front)
    assert_proven(solve(plant, checkpoint=tmp_path, max_makespan=front[0][0]), front[:1])
    (path,) = tmp_path.iterdir()
    assert all(len(plan) == 4 for plan in json.loads(path.read_text())["plans"])
    stop_after[0] = 0
    assert_proven(solve(plant, checkpoint=tmp_path), front)


def test_rounding_reaches_each_machines_own_times():
    machines = [Machine("P1"), Machine("P2", period_length=9, maintenance_duration=3, wait_step=3)]
    jobs = [Job("a", None, 7, machines={"P1": 3, "P2": 5}), Job("b", 1, 20)]
    plant = Instance(jobs, 6, 1, machines=machines)
    first, second = (copy := rounded(plant, 2)).by_machine
    assert copy.jobs[0].machines == {"P1": 4, "P2": 6}
    assert (first.period_length, set(first.maintenance)) == (None, {(6, 8, 14), (12, 14, 14)})
    assert (second.period_length, second.maintenance, second.wait_step) == (8, (), 4)
    result = solve(plant, resolution=2)
    assert_proven(result, shop_front(copy))
    for point in result.points:
        schedule = rescored(point.schedule, plant)
        assert (schedule.instance, schedule.order) == (plant, point.schedule.order)
        assert schedule.machine_numbers == point.schedule.machine_numbers
    with pytest.raises(InputError, match="at most the period_length of 6"):
        solve(plant, resolution=7)


def test_a_plant_with_numbers_too_fine_for_a_proof_is_solved_as_a_copy():
    jobs = [Job(name, None, 1, 0.1 + 0.2, machines={"P1": 1 / 3, "P2": 2 / 3}) for name in "abc"]
    result = solve(Instance(jobs, machines=TWO))
    assert result.status == "heuristic" and result.points[0].makespan == pytest.approx(2 / 3)


def test_the_time_before_a_far_release_is_closed_on_each_machine():
    jobs = [Job("a", 2, 3), Job("b", 2, 2_003, release_date=2_000), Job("c", 3, 2_005)]
    jobs[2] = replace(jobs[2], release_date=2_000)
    plant = Instance(jobs, 5, 1, machines=[Machine("P1"), Machine("P2", closed=[(0, 1)])])
    assert all(machine.closed[-1].end > 1_900 for machine in without_idle_time(plant).machines)
    assert_proven(solve(plant), shop_front(plant))


def test_a_plant_whose_horizon_is_too_long_for_pricing_still_gets_bounds_on_its_points():
    plant = generate(8, rules="twins", seed=1)
    front = pairs(solve(plant))
    result = solve_with(plant, {"searches": True, "most_slots": 12}, workers=1)
    assert_honest(result, front)
    assert result.status == "partial" and result.points[0].proven
