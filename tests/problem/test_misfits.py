import random
from dataclasses import replace

import pytest

from jitpm_milp import Instance, Job, Machine, generate, replan, search, solve
from jitpm_milp.heuristic import algorithms
from jitpm_milp.problem.misfits.finding import RoomFinder, misfits
from jitpm_milp.problem.misfits.wording import misfit_notices
from tests.shop_oracle import random_plant, shop_front, shop_schedules

DAYS = {"shifts": [(0, 8, 24)]}


def assert_no_job_runs_before_its_earliest_room(instance):
    """Also if each job must end just when it does in the oracle's shortest schedule."""
    for _, _, rows in shop_schedules(instance)[:1]:
        ends = {index: end for index, _, _, end in rows}
        jobs = [replace(job, deadline=ends[at]) for at, job in enumerate(instance.jobs)]
        assert misfits(replace(instance, jobs=jobs)) == [], instance.name


def assert_exact_for_one_job(seed):
    rng = random.Random(seed)
    plant = random_plant(seed, 3)
    length = rng.randint(1, plant.period_length or 12)
    job = replace(plant.jobs[0], processing_time=length, earliness_weight=0)
    instance = replace(plant, jobs=[job], setups_carry_over="never", wait_step=None)
    front = shop_front(instance)
    assert bool(misfit_notices(instance)) == (not front), seed
    assert not front or RoomFinder(instance).earliest(0).end == front[0][0], seed


def test_no_job_of_a_schedule_is_called_a_misfit():
    for seed in range(80):
        assert_no_job_runs_before_its_earliest_room(random_plant(seed, 3))


def test_a_single_job_is_a_misfit_just_if_it_has_no_schedule():
    for seed in range(200):
        assert_exact_for_one_job(seed)


def test_the_only_long_period_is_found_however_far_off_it_is():
    far = 24 * 10**9
    instance = Instance([Job("A", 10, 0)], shifts=[(0, 8, 24), (far + 8, far + 10)])
    assert RoomFinder(instance).earliest(0).end == far + 10
    assert misfits(replace(instance, jobs=[Job("A", 10, 0, release_date=far + 1)])) == [0]


def test_a_short_job_can_be_the_quickest_way_to_a_set_up():
    jobs = [Job("A", 6, 0, family="a"), Job("B", 1, 0, family="b")]
    instance = Instance(jobs, **DAYS, first_setup_times={"a": 3, "b": 1})
    assert misfits(instance) == []
    assert misfits(replace(instance, max_jobs_per_period=1)) == [0]


RED = {"initial_family": "red", "setup_times": {"red": {"blue": 3}}, **DAYS}


@pytest.mark.parametrize(
    ("job", "machine", "notices"),
    [
        (
            Job("A", 2, 0, release_date=24, deadline=40),
            {**DAYS, "closed": [(24, 48)]},
            [
                "'A' needs 2 between 24 and 40, and the shifts hold 0. It cannot end before 50.",
                "The closed times (--closed or --holidays) take the time that 'A' would need.",
            ],
        ),
        (
            Job("A", 9, 0),
            DAYS,
            [
                "'A' takes 9, and no unbroken stretch of working time has room for that: "
                "the longest has 8.",
                "To let 'A' go on after a break, give --jobs-may-pause.",
            ],
        ),
        (
            Job("A", 9, 0),
            {"maintenance": [(8, 24, 24)], "jobs_may_pause": True},
            ["no period has room for that: the longest has 8.", "give it with --closed instead"],
        ),
        (
            Job("A", 2, 0, deadline=4, family="blue"),
            RED,
            [
                "'A' takes 2 after at least 3 of setting up, and no unbroken stretch of working "
                "time has room for that: it must end by 4; at the start, the machine is set up "
                "for 'red'. It cannot end before 5."
            ],
        ),
        (
            Job("A", 6, 0, family="blue"),
            {**RED, "setups_carry_over": "always"},
            ["set up for 'red'; the machine keeps its set-up from one", "--jobs-may-pause"],
        ),
        (
            Job("A", 2, 0, deadline=8),
            {**DAYS, "max_jobs_per_period": 2, "initial_job_count": 2},
            ["at most 2 jobs, and the first has had 2 already. It cannot end before 26."],
        ),
        (
            Job("A", 2, 0, fixed_start=9),
            DAYS,
            [
                "'A' has a fixed start of 9, when the machine does not work. "
                "From then on, it cannot start before 24."
            ],
        ),
        (
            Job("A", 2, 0, fixed_start=3, deadline=4),
            DAYS,
            ["'A' has a fixed start of 3, and so ends at 5, after its deadline of 4."],
        ),
    ],
)
def test_the_notices_give_the_cause_and_the_flag_that_bears_on_it(job, machine, notices):
    instance = Instance([job], **machine)
    assert not shop_front(instance)
    for notice, part in zip(misfit_notices(instance), notices, strict=True):
        assert part in notice


@pytest.mark.parametrize(("run", "status"), [(solve, "infeasible"), (search, "heuristic")])
def test_an_order_whose_window_is_closed_is_named_without_any_search(run, status, monkeypatch):
    book = generate(1000, rules="press")
    day = 24 * 60
    weekend = replace(book.jobs[500], release_date=12 * day, deadline=13 * day)
    jobs = [*book.jobs[:500], weekend, *book.jobs[501:]]
    monkeypatch.setattr(algorithms, "start", None)
    monkeypatch.setattr("jitpm_milp.exact.infeasibility.notices.MAX_SECONDS_IF_PLAIN", 0)
    monkeypatch.setattr("jitpm_milp.exact.sweep.tasks.TaskRunner.run", None)
    result = run(replace(book, jobs=jobs))
    assert (result.status, result.points) == (status, ())
    assert result.notices[0].startswith(f"warning: '{weekend.id}' needs ")


def test_a_job_too_long_for_any_shift_is_named_though_the_horizon_passes_its_limit(monkeypatch):
    monkeypatch.setattr("jitpm_milp.problem.scaling.horizon.MAX_PERIODS", 20)
    jobs = [Job(f"J{n}", 9 if n == 7 else 1, 0, family="blue") for n in range(20)]
    result = solve(Instance(jobs, **RED, setups_carry_over="breaks"))
    assert result.status == "infeasible"
    assert result.notices[0].startswith("warning: 'J7' takes 9")


@pytest.mark.parametrize("run", [solve, search])
def test_a_new_order_that_fits_nowhere_is_named_where_the_old_order_is_to_be_kept(run):
    old = Instance([Job("A", 2, 30), Job("B", 2, 40)], **DAYS)
    orders = replace(old, jobs=[*old.jobs, Job("C", 9, 50)])
    result = run(replan(orders, solve(old)).instance, keep_order=True)
    assert any(notice.startswith("warning: 'C' takes 9") for notice in result.notices)


def test_a_job_of_a_plant_is_a_misfit_only_if_it_fits_on_none_of_its_machines():
    machines = [Machine("P1"), Machine("P2"), Machine("P3", shifts=[(0, 12, 24)])]
    jobs = [Job("A", 9, 20), Job("B", due_date=20, machines={"P1": 9, "P2": 9, "P3": 13})]
    assert misfit_notices(Instance(jobs, **DAYS, machines=machines)) == (
        "warning: 'B' fits on none of its machines. On 'P1', 'P2', 'B' takes 9, and no unbroken "
        "stretch of working time has room for that: the longest has 8. On 'P3', 'B' takes 13, and "
        "no unbroken stretch of working time has room for that: the longest has 12.",
        "warning: To let 'B' go on after a break, give --jobs-may-pause.",
    )
