"""Set-ups that carry over, the machine's state at time 0, and fixed starts, as data."""

from dataclasses import replace

import pytest

from jitpm_milp import InputError, Instance, Job, Schedule
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from tests.shop_oracle import random_plant, shop_front, shop_schedules, stored_shops

# Periods: 0-8, 24-28, and after a maintenance 29-32 and 48-56.
SHOP = Instance(
    [Job("w", 1, 9, family="white"), Job("r", 1, 9, family="red")],
    shifts=[(0, 8, 24)],
    maintenance=[(28, 29)],
    setup_times={"white": {"red": 2, "white": 1}, "red": {"white": 3}},
    first_setup_times={"red": 1},
)


def setups(periods, **changes):
    schedule = Schedule(replace(SHOP, **changes), periods)
    return [row.setup_time for row in schedule.setups_and_pauses]


@pytest.mark.parametrize(
    ("mode", "after_a_night", "after_maintenance"),
    [("never", 1, 1), ("breaks", 2, 1), ("always", 2, 2)],
)
def test_the_changeover_outlasts_what_the_mode_says(mode, after_a_night, after_maintenance):
    assert setups({1: "w", 2: "r"}, setups_carry_over=mode) == [0, after_a_night]
    assert setups({1: "w", 4: "r"}, setups_carry_over=mode) == [0, after_maintenance]


def test_the_initial_family_holds_in_the_first_period_and_passes_through_empty_ones():
    assert setups({1: "wr"}, initial_family="red") == [3, 2]
    assert setups({2: "w", 4: "r"}, initial_family="red") == [0, 1]
    assert setups({2: "w", 4: "r"}, initial_family="red", setups_carry_over="breaks") == [3, 1]


@pytest.mark.parametrize(
    ("span", "setup"), [((-1, 0), 3), ((0, 0), 3), ((-1, 1), 0), ((0, 1), 0), ((-23, -22), 3)]
)
def test_only_a_maintenance_that_ends_after_time_0_ends_the_initial_family(span, setup):
    changes = {"initial_family": "red", "maintenance": [span]}
    assert setups({1: "wr"}, **changes)[0] == setup
    assert setups({1: "wr"}, **changes, setups_carry_over="always")[0] == 3
    ticks = Ticks.of(replace(SHOP, **changes))
    assert ticks.setups[ticks.initial_row][ticks.families[0]] == setup


def test_a_setup_under_way_is_finished_first():
    assert setups({1: "wr"}, initial_family="white", initial_setup_left=0) == [0, 2]
    assert setups({1: "wr"}, initial_family="white", initial_setup_left=0.5) == [0.5, 2]
    assert setups({1: "rw"}, initial_family="white", initial_setup_left=0.5) == [2.5, 3]


def test_earlier_jobs_count_towards_the_first_periods_limit():
    shop = replace(SHOP, max_jobs_per_period=3, initial_job_count=2)
    assert Schedule(shop, {1: "w", 2: "r"}).makespan == 26
    with pytest.raises(InputError, match="holds 2 jobs, after 2 before the start, and the limit"):
        Schedule(shop, {1: "wr"})


def test_a_job_starts_at_its_fixed_start_and_at_no_other():
    shop = replace(SHOP, jobs=[SHOP.jobs[0], replace(SHOP.jobs[1], fixed_start=2)])
    assert Schedule(shop, {1: "rw"})[0].start == 2
    with pytest.raises(InputError, match="'r' starts at 3, and not at its fixed start of 2"):
        Schedule(shop, {1: "wr"})


@pytest.mark.parametrize(
    "change",
    [
        {"setups_carry_over": "sometimes"},
        {"initial_family": 3},
        {"initial_setup_left": -1},
        {"initial_job_count": 0.5},
    ],
)
def test_a_wrong_value_is_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(SHOP, **change)


def test_the_oracle_gives_the_stored_fronts():
    for instance, front in stored_shops("carry"):
        assert len(instance.jobs) > 5 or shop_front(instance) == front, instance.name


@pytest.mark.parametrize("seed", range(0, 200, 50))
def test_schedule_and_ticks_time_a_plan_as_the_oracle_does(seed):
    for instance in (random_plant(each, 4) for each in range(seed, seed + 50)):
        assert instance_from_dict(instance_to_dict(instance)) == instance
        ticks = Ticks.of(instance)
        for makespan, cost, rows in shop_schedules(instance):
            order, periods, starts, ends = zip(*rows, strict=True)
            schedule = Schedule.from_order(instance, order, periods, starts)
            assert (schedule.exact_ends, schedule.cost) == (ends, cost), instance.name
            assert makespan <= ticks.horizon * ticks.time_unit, instance.name
            assert ticks.objectives(Plan.of(schedule))[0] * ticks.time_unit == makespan
