"""Closing the empty time before a far date changes no front, and spares listing that time."""

import random
from dataclasses import replace

import pytest

from jitpm_milp import InputError, Instance, Job, search, solve
from jitpm_milp.problem.scaling import far_dates
from jitpm_milp.problem.scaling.rounding import workable
from tests.oracle import pairs
from tests.shop_oracle import random_shop, shop_front

DAYS = [(0, 8, 24)]


def test_the_copy_has_the_front_of_the_original(monkeypatch):
    monkeypatch.setattr(far_dates, "LEAST_CYCLES_TO_CLOSE", 1)
    closed = 0
    for seed in range(120):
        shop, rng = random_shop(seed, 3), random.Random(seed)
        far = rng.randint(200, 300)
        jobs = [replace(job, due_date=job.due_date + rng.choice([0, far])) for job in shop.jobs]
        if rng.random() < 0.7:
            jobs[0] = replace(jobs[0], release_date=far, deadline=None)
            shop = replace(shop, jobs=jobs)
        elif shop.shifts:
            shop = replace(shop, shifts=[*shop.shifts, (far, far + 9)])
        if (copy := far_dates.without_idle_time(shop)) is not shop:
            closed += 1
            assert pairs(solve(shop, workers=1)) == shop_front(shop), shop.name
            assert len(copy.closed) > len(shop.closed)
    assert closed > 20


@pytest.mark.parametrize("may_pause", [False, True])
def test_a_far_release_costs_no_more_periods_than_a_nearer_one(may_pause):
    def shop(days):
        jobs = [Job("a", 3, 3), Job("b", 5, 24 * days + 5, release_date=24 * days)]
        return Instance(jobs, shifts=DAYS, jobs_may_pause=may_pause)

    near, far = (workable(shop(days)).ticks.timeline for days in (10**3, 10**9))
    assert near.count == far.count < 20 and near.longest == far.longest
    result = solve(shop(10**9))
    assert (result.status, pairs(result)) == ("complete", [(24 * 10**9 + 5, 0)])
    assert max(result.points[0].schedule.periods) == (1 if may_pause else 10**9 + 1)
    assert pairs(search(shop(10**9), evaluations=300)) == pairs(result)


def test_a_huge_setup_forbids_a_changeover_and_still_allows_a_proof():
    jobs = [Job("a", 1, 1, family="x"), Job("b", 1, 2, family="y")]
    setups = {"x": {"y": 10**18}, "y": {"x": 10**18}}
    result = solve(Instance(jobs, shifts=DAYS, setup_times=setups))
    assert (result.status, pairs(result)) == ("complete", [(25, 23)])


def test_a_period_too_late_to_count_is_refused_and_not_called_infeasible():
    shop = Instance(
        [Job(name, 1, 1) for name in "abc"], None, None, 2, maintenance=[(10**19, 10**19)]
    )
    with pytest.raises(InputError, match="too many shifts or periods"):
        solve(shop)


@pytest.mark.parametrize(
    "calendar", [{"shifts": DAYS}, {"period_length": 8, "maintenance_duration": 1}]
)
def test_the_job_whose_due_date_is_out_of_reach_is_named(calendar):
    with pytest.raises(InputError, match="mend the due date of job 'far'"):
        solve(Instance([Job("near", 2, 30), Job("far", 2, 10**7)], **calendar))
