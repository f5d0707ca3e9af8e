import random
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction

import pytest

from jitpm_milp import InputError, Instance, Job, Point, Result, Schedule, check
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.result_tables import schedules_csv
from tests.shop_oracle import random_plant, random_shop, shop_schedules
from tests.verdicts.fronts import verdicts

SHOP = Instance(
    [
        Job("A", 3, 8, deadline=7, family="white"),
        Job("B", 6, 30, release_date=5, family="red"),
    ],
    shifts=[(0, 8, 24)],
    maintenance=[(50, 51)],
    jobs_may_pause=True,
    wait_step=2,
    setup_times={"white": {"red": 2}},
)


def document(instance, keys=("job", "period", "start", "end")):
    """The oracle's front as a result, whose rows have only these keys."""
    points = []
    for makespan, cost, rows in shop_schedules(instance):
        named = ((instance.jobs[index].id, *rest) for index, *rest in rows)
        full = (dict(zip(("job", "period", "start", "end"), row, strict=True)) for row in named)
        schedule = [{key: row[key] for key in keys} for row in full]
        points.append({"makespan": makespan, "cost": cost, "proven": True, "schedule": schedule})
    return {"status": "complete" if points else "infeasible", "points": points}


def judged(*rows, instance=SHOP, **figures):
    keys = ("job", "period", "start", "end")
    point = {"schedule": [dict(zip(keys, row, strict=False)) for row in rows], **figures}
    return check(instance, [point], reference=[(10**6, 10**6)]).points[0]


@pytest.mark.parametrize("keys", [("job", "period", "start"), ("job", "start"), ("job", "end")])
def test_true_fronts_pass_whichever_times_they_state(keys):
    for seed in range(80):
        instance = random_shop(seed, 4) if seed < 60 else random_plant(seed, 3)
        true = document(instance)
        found = check(instance, document(instance, keys), reference=true)
        assert verdicts(found) == ["optimal"] * len(true["points"]), seed
        assert (found.reference, found.missed) == ("complete", ()), seed


def test_a_moved_start_passes_just_if_the_schedule_allows_it():
    seen = set()
    for seed in range(150):
        instance, rng = random_shop(seed, 3), random.Random(seed)
        for point in document(instance, ("job", "period", "start"))["points"][:2]:
            rows = point["schedule"]
            rows[-1]["start"] += rng.randint(1, 4)
            periods = {row["period"]: [] for row in rows}
            for row in rows:
                periods[row["period"]].append(row["job"])
            try:
                expected = Schedule(instance, periods, {row["job"]: row["start"] for row in rows})
            except InputError:
                expected = None
            found = check(instance, [{"schedule": rows}], reference=[(10**6, 10**6)])
            assert found.points[0].schedule == expected or "read so" in found.notices[0], seed
            seen.add(expected is None)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([("B", 1, 4), ("A", 1, 28)], "before its release date of 5"),
        ([("A", 1, 6), ("B", 1, 28)], "'A' ends at 25, after its deadline of 7"),
        ([("A", 1, 2), ("B", 1, 6)], "before its set-up of 2 is done at 7"),
        ([("A", 1, 0), ("B", 1, 12)], "when the machine does not work"),
        ([("A", 1, 1), ("B", 1, 24)], "nor a multiple of the wait_step of 2"),
        ([("A", 1, 0), ("B", 1, 30)], "'B' does not fit in period 1, which ends at 50"),
        ([("A", 1, 0), ("B", 3, 99)], "there is no period 3"),
        ([("A", 1, 0)], "job 'B' is missing"),
    ],
)
def test_each_broken_rule_has_its_reason(rows, reason):
    found = judged(*rows)
    assert found.verdict == "infeasible"
    assert reason in found.reason


def test_without_a_wait_step_a_job_must_start_as_early_as_it_can():
    found = judged(("A", 1, 0), ("B", 1, 6), instance=replace(SHOP, wait_step=None))
    assert "without a wait_step it must start at once, at 5" in found.reason


def test_an_end_that_leaves_out_a_pause_is_misreported():
    assert "'B' is given as 12 and should be 28" in judged(("A", 1, 0), ("B", 1, 6, 12)).reason


def test_figures_that_need_waiting_are_misreported_without_start_times():
    assert "no job was taken to wait" in judged(("A", 1), ("B", 1), cost=0).reason


def test_a_schedule_is_not_moved_a_period_on_to_make_it_feasible():
    late = Instance([Job("A", 2, 9, release_date=7)], 5, 2, wait_step=1)
    assert judged(("A", 1), instance=late).verdict == "infeasible"
    assert judged(("A", 1, 0), instance=late).verdict == "infeasible"


def test_rounded_starts_stand_for_the_allowed_ones():
    third = Fraction(1, 3)
    instance = Instance([Job("A", third, 1), Job("B", 0.501, 2)], 9, 1, wait_step=third)
    found = judged(("A", 1, 0.67), ("B", 1, 1.33), instance=instance)
    assert found.schedule.exact_starts == (2 * third, 4 * third)
    assert "rounded" in found.reason


def test_our_own_result_and_table_keep_their_waiting(tmp_path):
    schedule = Schedule(SHOP, [["A", "B"]], {"A": 2, "B": 24})
    result = Result(SHOP, "heuristic", (Point(schedule),))
    (tmp_path / "s.csv").write_text(schedules_csv(result))
    for front in (result, [schedule], tmp_path / "s.csv"):
        assert check(SHOP, front, reference=document(SHOP)).points[0].schedule == schedule


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wait_step": None}, "its wait_step is 2, not none"),
        ({"jobs_may_pause": False}, "its jobs_may_pause is true, not false"),
        ({"closed": [(1, 2)]}, "it differs in closed"),
        ({"setup_times": {"white": {"red": 1}}}, "it differs in setup_times"),
        ({"jobs": [replace(SHOP.jobs[0], deadline=8), SHOP.jobs[1]]}, "deadline is 7, not 8"),
    ],
)
def test_a_result_under_other_rules_is_refused(change, message):
    result = document(SHOP) | {"instance": instance_to_dict(SHOP)}
    with pytest.raises(InputError, match=message):
        check(replace(SHOP, **change), [(1, 1)], reference=result)


def test_a_claim_that_no_schedule_exists_is_confirmed_or_refuted():
    nothing = {"status": "infeasible", "points": []}
    assert "which is false" in check(SHOP, nothing, reference=document(SHOP)).notices[0]
    early = nothing | {"max_makespan": 20}
    assert "the reference proves that" in check(SHOP, early, reference=document(SHOP)).notices[0]
    assert "neither proves" in check(SHOP, nothing, reference=early).notices[0]
    assert check(SHOP, document(SHOP), reference=nothing).reference == "refuted"
    assert "has no schedule" in check(SHOP, [(99, 9)], reference=nothing).points[0].reason


def test_a_schedule_is_checked_however_many_periods_lie_before_it():
    far = Instance([Job("A", 2, 0, 0, 0, release_date=24 * 10**20)], shifts=[(0, 8, 24)])
    found = judged(("A", 10**20 + 1, 24 * 10**20), instance=far)
    assert found.schedule.makespan == 24 * 10**20 + 2


THIRD = Fraction(1, 3)
PLANT = Instance(
    [Job("A", 2, 3, family="white"), Job("B", 2, 30, family="red")],
    shifts=[(0, 8, 24)],
    setup_times={"white": {"red": 2 + THIRD}, "red": {"white": 1}},
    setups_carry_over="always",
    initial_family="red",
)


def test_a_rounded_start_stands_for_the_end_of_a_set_up_that_carries_over():
    found = judged(("A", 1, 1), ("B", 2, 26.33), instance=PLANT)
    assert found.schedule.exact_starts == (1, 26 + THIRD)


@pytest.mark.parametrize(
    ("starts", "reason"),
    [
        ((1, 24), "if each period started afresh, but setups_carry_over is always; job 'B'"),
        ((0, 26.33), "if the machine had no set-up at the start, but it has; job 'A'"),
        ((0, 24), "no set-up at the start and none carried over; job 'A'"),
    ],
)
def test_a_schedule_that_forgets_the_machines_set_up_is_told_so(starts, reason):
    found = judged(("A", 1, starts[0]), ("B", 2, starts[1]), instance=PLANT)
    assert found.verdict == "infeasible"
    assert reason in found.reason


def test_only_figures_that_forget_the_set_up_are_told_so():
    assert "started afresh" in judged(("A", 1), ("B", 2), instance=PLANT, makespan=26).reason
    assert "would be right" not in judged(("A", 1), ("B", 2), instance=PLANT, makespan=20).reason


def test_a_start_other_than_the_fixed_one_is_called_so():
    fixed = Instance([Job("A", 2, 9, fixed_start=3)], 9, 1, wait_step=2)
    assert judged(("A", 1, 3), instance=fixed).schedule.makespan == 5
    assert "before its fixed start of 3" in judged(("A", 1, 2), instance=fixed).reason
    assert "not at its fixed start of 3" in judged(("A", 1, 4), instance=fixed).reason


ONE = Job("A", 3, 9)


@pytest.mark.parametrize(
    ("own", "given", "message"),
    [
        (replace(PLANT, setups_carry_over="never"), PLANT, "give --setups-carry-over never"),
        (PLANT, replace(PLANT, initial_family="white"), "initial_family is 'red', not 'white'"),
        (
            Instance([ONE], 8, 2, 1, initial_job_count=1),
            Instance([ONE], 8, 2, 2, initial_job_count=1),
            "max_jobs_per_period is 1, not 2",
        ),
        (Instance([ONE]), Instance([replace(ONE, fixed_start=2)]), "fixed_start is none, not 2"),
        (Instance([ONE], 8, 2), Instance([ONE], 8, 2, initial_job_count=3), None),
        (Instance([ONE], 8, 2), Instance([ONE], 8, 2, setups_carry_over="always"), None),
        (SHOP, replace(SHOP, setups_carry_over="breaks"), None),
        (
            Instance([replace(ONE, release_date=2, deadline=5)]),
            Instance([replace(ONE, fixed_start=2)]),
            None,
        ),
    ],
)
def test_a_result_is_refused_just_if_the_machines_state_changes_the_problem(own, given, message):
    result = {"points": [], "instance": instance_to_dict(own)}
    with pytest.raises(InputError, match=message) if message else nullcontext():
        check(given, result, reference=[(99, 99)])


def test_an_order_that_is_done_is_not_missed():
    instance = Instance([ONE, Job("B", 2, 0, status="done")], 8, 2)
    assert judged(("A", 1), instance=instance).schedule.makespan == 3
