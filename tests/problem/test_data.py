from decimal import Decimal
from fractions import Fraction

import pytest

from jitpm_milp import InputError, Instance, Job, Schedule, generate
from jitpm_milp.problem.generators.generator import SHAPES
from jitpm_milp.problem.scaling.rounding import rounded
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from tests.oracle import all_schedules, enumerated_front, tiny_instance

SHOP = Instance([Job("a", 2, 9, 1, 3), Job("b", 3, 4, 2, 5), Job("c", 1, 0)], 5, 2, 2)


def test_a_schedule_works_out_its_own_figures():
    schedule = Schedule(SHOP, {1: ["c", "b"], 3: ["a"]})
    assert [(row.job, row.start, row.end, row.cost) for row in schedule] == [
        ("c", 0, 1, 1),
        ("b", 1, 4, 0),
        ("a", 14, 16, 21),
    ]
    assert (schedule.makespan, schedule.cost) == (16, 22)


def test_three_tenths_fill_a_period_of_three_tenths():
    instance = Instance([Job(name, 0.1, 0.3) for name in "abc"], Decimal("0.3"), 0)
    schedule = Schedule(instance, [["a", "b", "c"]])
    assert (schedule.makespan, schedule.cost) == (0.3, 0.3)


def test_schedules_agree_with_enumeration():
    for instance in (tiny_instance(seed, 3) for seed in range(40)):
        for makespan, cost, placed in all_schedules(instance):
            periods = {}
            for job, (period, _, _) in placed.items():
                periods.setdefault(period, []).append(job)
            schedule = Schedule(instance, periods)
            assert (schedule.exact_makespan, schedule.exact_cost) == (makespan, cost)


@pytest.mark.parametrize(
    ("periods", "faults"),
    [
        ([["a", "b"]], ["'c' is missing"]),
        ([["a", "b"], ["c", "a"], ["z"]], ["'z' is not in the instance", "'a' is there twice"]),
        ([["a", "b", "c"]], ["period 1 is overfull by 1", "holds 3 jobs and the limit is 2"]),
    ],
)
def test_a_schedule_names_every_rule_it_breaks(periods, faults):
    with pytest.raises(InputError) as caught:
        Schedule(SHOP, periods)
    assert all(part in fault for part, fault in zip(faults, caught.value.faults, strict=True))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Job("a", 0, 1), "job 'a': processing_time must be above 0"),
        (lambda: Job("a", 1, float("inf")), "due_date must be a finite number"),
        (lambda: Job("a", 1, 1, 1, -1), "tardiness_weight must be 0 or more"),
        (lambda: Job("a", True, 1), "must be a number"),
        (lambda: Job(7, 1, 1), "id must be text"),
        (lambda: Job("a", Decimal("1e999999999"), 1), "40 digits"),
        (lambda: Instance([], 5, 1), "from 1 to 100,000 jobs"),
        (lambda: Instance([Job("a", 6, 1)], 5, 1), "fits in no period"),
        (lambda: Instance([Job("a", 1, 1)] * 2, 5, 1), "used 2 times"),
        (lambda: Instance([Job("a", 1, 1)], 5, 1, 1.5), "whole number from 1"),
        (lambda: Ticks.of(Instance([Job("a", 1, 10**9)], 5, 1)).latest_end(), "limit is 200,000"),
    ],
)
def test_bad_data_are_refused_with_the_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_the_tightened_horizon_holds_the_whole_front_and_bounds_every_figure():
    for instance in map(tiny_instance, range(150)):
        ticks = Ticks.of(instance)
        assert enumerated_front(instance)[-1][0] <= ticks.latest_end() * ticks.time_unit
        costs = (abs(cost) for _, cost, _ in all_schedules(instance, ticks.periods))
        assert max(costs) <= ticks.magnitude * ticks.cost_unit


def test_schedules_of_a_rounded_copy_fit_the_original():
    instance = Instance([Job("a", 1.26, 3), Job("b", 1.26, 3), Job("c", 2.55, 0)], 2.59, 0.13)
    copy = rounded(instance, Fraction(1, 10))
    assert [job.processing_time for job in copy.jobs] == [1.3, 1.3, 2.5]
    assert (copy.period_length, copy.maintenance_duration) == (2.5, 0.2)
    assert Plan((2, 0, 1), (0, 1, 2)).on(instance).makespan == 6.7


@pytest.mark.parametrize("shape", SHAPES)
def test_generated_instances_follow_their_shape_and_seed(shape):
    instance, form = generate(200, shape, 3), SHAPES[shape]
    assert instance == generate(200, shape, 3) != generate(200, shape, 4)
    assert form.period_length[0] <= instance.period_length <= form.period_length[1]
    assert {job.earliness_weight for job in instance.jobs} == set(range(1, 11))
    assert all(1 <= job.processing_time <= 50 and job.due_date >= 0 for job in instance.jobs)
