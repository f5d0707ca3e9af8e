"""One suite for both formulations."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from jitpm_milp import InputError, Instance, Job, solve
from jitpm_milp.exact.sweep.guarantee import guarantee_of
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop
from tests.exact.claims import assert_honest, hypervolume
from tests.oracle import enumerated_front, fraction, pairs, stored_case, stored_names, tiny_instance

both = pytest.mark.parametrize("formulation", ["pattern", "position"])
ONE_JOB = Instance([Job("J1", 2, 9, 1, 3)], 5, 2)


def seeds(formulation, pattern, position):
    return range(pattern if formulation == "pattern" else position)


@both
def test_one_job_waits_a_period_to_be_on_time(formulation):
    result = solve(ONE_JOB, formulation=formulation)
    assert result.status == "complete" and pairs(result) == [(2, 7), (9, 0)]
    assert [(point.proven, point.lower_bound) for point in result.points] == [(True, 7), (True, 0)]
    assert result.guaranteed_hypervolume_ratio == 1 and result.corner == (9.7, 7.7)


@both
def test_fronts_equal_enumeration(formulation):
    for seed in seeds(formulation, 200, 40):
        instance = tiny_instance(seed)
        result = solve(instance, formulation=formulation)
        assert (result.status, pairs(result)) == ("complete", enumerated_front(instance)), seed


@pytest.mark.parametrize("name", stored_names("edge/*") + stored_names("reference/n0[0-3]*"))
def test_pattern_gives_the_stored_fronts(name):
    instance, front = stored_case(name)
    result = solve(instance)
    assert (result.status, pairs(result)) == ("complete", front)


@pytest.mark.parametrize(
    "name", ["edge/all-weights-zero", "edge/earliness-rewarded", "reference/n006-tight-2"]
)
def test_position_gives_stored_fronts(name):
    instance, front = stored_case(name)
    result = solve(instance, formulation="position")
    assert (result.status, pairs(result)) == ("complete", front)


def test_position_says_why_it_cannot_prove_huge_numbers():
    instance = Instance([Job("a", 12_345_679, 50_000_001), Job("b", 7_000_003, 1)], 27_000_000, 7)
    result = solve(instance, formulation="position")
    assert result.status == "partial" and "too large for a proof" in result.notices[0]
    assert_honest(result, enumerated_front(instance))


@both
def test_shuffling_and_the_unit_change_nothing_but_the_unit(formulation):
    for seed in seeds(formulation, 30, 6):
        instance, rng = tiny_instance(seed), random.Random(seed)
        unit = rng.choice([Fraction(1, 100), 60, 10**9])
        jobs = [
            replace(
                job,
                processing_time=fraction(job.processing_time) * unit,
                due_date=fraction(job.due_date) * unit,
            )
            for job in rng.sample(instance.jobs, len(instance.jobs))
        ]
        length, pause = fraction(instance.period_length), fraction(instance.maintenance_duration)
        other = Instance(jobs, length * unit, pause * unit, instance.max_jobs_per_period)
        front = pairs(solve(instance, formulation=formulation))
        scaled = [(makespan * unit, cost * unit) for makespan, cost in front]
        assert pairs(solve(other, formulation=formulation)) == scaled


@both
def test_max_makespan_keeps_the_part_that_ends_by_then(formulation):
    for seed in seeds(formulation, 40, 8):
        front = enumerated_front(instance := tiny_instance(seed))
        limit = random.Random(seed).choice(front)[0] - Fraction(seed % 2, 100)
        result = solve(instance, formulation=formulation, max_makespan=limit)
        assert result.status == ("complete" if limit >= front[0][0] else "infeasible")
        assert fraction(result.max_makespan) == limit
        assert_honest(result, front)


@both
def test_the_papers_horizon_cuts_points_off(formulation):
    instance = Instance([Job("a", 5, 11, 9, 1), Job("b", 5, 11, 9, 1)], 5, 1)
    assert pairs(solve(instance, formulation=formulation)) == [(11, 54), (17, 6)]
    result = solve(instance, formulation=formulation, horizon="paper")
    assert (result.status, result.max_makespan, pairs(result)) == ("complete", 11, [(11, 54)])


@both
def test_points_are_proven_and_include_both_ends(formulation):
    for seed, count in itertools.product(seeds(formulation, 25, 4), (1, 2, 3, 5)):
        front = enumerated_front(instance := tiny_instance(seed))
        result = solve(instance, formulation=formulation, points=count)
        assert_honest(result, front)
        assert all(point.proven for point in result.points)
        assert len(result.points) == min(count, len(front)) and pairs(result)[-1] == front[-1]
        assert count == 1 or pairs(result)[0] == front[0]
        assert result.status == "complete" or count <= len(front)


@both
def test_stopping_at_any_step_claims_nothing_false(formulation, monkeypatch):
    asked, left = Stop.__call__, [0]

    def countdown(stop):
        left[0] -= 1
        if left[0] < 0:
            stop.halt()
        return asked(stop)

    solve(ONE_JOB, formulation=formulation)
    monkeypatch.setattr(Stop, "__call__", countdown)
    names = ["reference/n010-loose-1", "reference/n020-tight-1", "edge/earliness-rewarded"]
    statuses = set()
    for name in names if formulation == "pattern" else names[2:]:
        instance, front = stored_case(name)
        for steps in (*range(12), *range(12, 140, 9), 10**9):
            left[0] = steps if formulation == "pattern" else steps * 2
            result = solve(instance, formulation=formulation, workers=1)
            assert result.points and result.bounds
            assert_honest(result, front)
            statuses.add(result.status)
            if result.status == "complete":
                break
    assert statuses == {"partial", "complete"}


def test_data_too_fine_to_prove_give_a_heuristic_front():
    jobs = [Job("a", 404.25981283542524, 1000.1), Job("b", 300.12345678901234, 200, 0.3, 2.5)]
    instance = Instance(jobs, 800, 10)
    result = solve(instance)
    assert result.status == "heuristic" and "--resolution" in result.notices[0]
    assert not result.bounds and result.guaranteed_hypervolume_ratio is None
    assert all(not p.proven and p.lower_bound is None for p in result.points)
    assert pairs(result) == enumerated_front(instance)
    coarse = solve(instance, resolution=1)
    assert coarse.status == "complete" and coarse.instance.jobs[0].processing_time == 405
    assert pairs(coarse) == enumerated_front(coarse.instance)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"formulation": "flow"}, "pattern or position"),
        ({"horizon": "short"}, "full or paper"),
        ({"points": 0}, "points must be a whole number from 1"),
        ({"workers": 0}, "workers must be a whole number from 1"),
        ({"time_limit": 0}, "above 0 seconds"),
        ({"max_makespan": float("nan")}, "finite"),
        ({"resolution": 6}, "at most the period_length"),
        ({"solver": "cbc", "formulation": "pattern"}, "HiGHS only"),
    ],
)
def test_bad_settings_are_refused_with_the_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(ONE_JOB, **settings)


def test_maintenance_that_dwarfs_the_period_is_no_obstacle():
    jobs = [Job(f"J{j}", 1, 0, 1, 1 + j % 9) for j in range(80)]
    weights = sorted((job.tardiness_weight for job in jobs), reverse=True)
    least = sum(weight * (k * (10**7 + 1) + 1) for k, weight in enumerate(weights))
    assert pairs(solve(Instance(jobs, 1, 10**7), workers=1)) == [(79 * (10**7 + 1) + 1, least)]


@pytest.mark.parametrize("size", [3 * 10**14, 4 * 10**15])
def test_the_guarantee_holds_at_the_very_corner_that_is_reported(size):
    points, steps = [(5, size + 1)], [(5, size)]
    ratio, corner = guarantee_of(points, steps, Ticks.of(ONE_JOB))
    assert 0 < ratio <= hypervolume(points, corner) / hypervolume(steps, corner) < ratio + 1e-9
