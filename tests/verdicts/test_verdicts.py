import random
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

from jitpm_milp import InputError, Instance, Job, Schedule, check, solve, write_schedule
from jitpm_milp.problem.calendar.dates import Calendar
from tests.oracle import all_schedules, enumerated_front, stored_case, tiny_instance
from tests.verdicts.fronts import SMALL, number, point_of, true_result, verdicts

TRUE = true_result(SMALL)
FRONT = [(9, 11), (11, 5), (16, 0)]


def judged(point, instance=SMALL):
    return check(instance, [point], reference=true_result(instance)).points[0]


def schedule(*rows, **figures):
    keys = ("job", "period", "start", "end")
    return {"schedule": [dict(zip(keys, row, strict=False)) for row in rows], **figures}


def plantings(instance, point, rng):
    """Faulty versions of a true point, each with its verdict."""

    def changed(**figures):
        return deepcopy(point) | figures

    rows, step = point["schedule"], rng.choice([Fraction(1, 1000), 1, 7])
    makespan, cost = (Fraction(str(point[key])) for key in ("makespan", "cost"))
    last = rows[-1]
    late = last | {key: number(Fraction(str(last[key])) + step) for key in ("start", "end")}
    yield "infeasible", changed(schedule=[*rows, rng.choice(rows)])
    yield "infeasible", changed(schedule=[*rows[:-1], last | {"job": "stranger"}])
    yield "infeasible", changed(schedule=[*rows[:-1], late])
    yield "infeasible", changed(schedule=rows[1:])
    if len({row["period"] for row in rows}) > 1 and _too_much(instance):
        yield "infeasible", {"schedule": [{"job": row["job"], "period": 1} for row in rows]}
    yield "misreported", changed(cost=number(cost + rng.choice([-1, 1]) * step))
    yield "misreported", changed(makespan=number(makespan - step))
    yield "impossible", (number(makespan), number(cost - step))
    yield "impossible", (number(makespan - step), number(cost))
    yield "dominated", (number(makespan), number(cost + step))
    yield "dominated", (number(makespan + step), number(cost))


def _too_much(instance):
    work = sum(Fraction(str(job.processing_time)) for job in instance.jobs)
    crowded = len(instance.jobs) > (instance.max_jobs_per_period or len(instance.jobs))
    return crowded or work > Fraction(str(instance.period_length))


@pytest.mark.parametrize("seed", range(40))
def test_a_true_front_passes_and_each_planted_fault_gets_its_verdict(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    true = true_result(instance)
    points = true["points"]
    for front in (true, [(point["makespan"], point["cost"]) for point in points]):
        found = check(instance, front, reference=true)
        assert verdicts(found) == ["optimal"] * len(points)
        assert (found.valid, found.missed, found.notices) == (True, (), ())
        assert found.indicators == (1, len(points), len(points), 0, 0)
    at = rng.randrange(len(points))
    for verdict, planted in plantings(instance, points[at], rng):
        found = check(instance, [*points[:at], planted, *points[at:]], reference=true)
        assert verdicts(found) == ["optimal"] * at + [verdict] + ["optimal"] * (len(points) - at)
        assert found.valid == (verdict == "dominated")


@pytest.mark.parametrize("seed", range(40))
def test_a_partly_proven_reference_never_gives_a_false_verdict(seed):
    instance, rng = tiny_instance(seed, most_jobs=3), random.Random(seed)
    front, every = enumerated_front(instance), list(all_schedules(instance))
    kept = [
        point_of(*entry) | {"proven": entry[:2] in front and rng.random() < 0.6}
        for entry in rng.sample(every, min(len(every), 6))
    ]
    for entry in rng.sample(every, min(len(every), 8)):
        true = "optimal" if entry[:2] in front else "dominated"
        for claim in (point_of(*entry), entry[:2]):
            found = check(instance, [claim], reference={"status": "partial", "points": kept})
            assert verdicts(found)[0] in (true, "unknown")


@pytest.mark.parametrize(
    ("point", "verdict", "reason"),
    [
        (schedule(("A", 1), ("B", 1)), "infeasible", "job 'C' is missing"),
        (schedule(("A", 1), ("B", 1), ("C", 2), ("A", 3)), "infeasible", "job 'A' is there twice"),
        (schedule(("A", 1), ("B", 1), ("C", 1)), "infeasible", "period 1 is overfull by 2"),
        (schedule(("A", 1), ("B", 1), ("C", 1)), "infeasible", "3 jobs and the limit is 2"),
        (schedule(("A", 1), ("B", 1), ("C", 2.5)), "infeasible", "job 'C' is in period 2.5"),
        (
            schedule(("B", 1, 0), ("A", 2, 7), ("C", 2, 10)),
            "infeasible",
            "job 'C' waits for 1 where no waiting is allowed: "
            "it starts at 10 and job 'A' ends at 9",
        ),
        (
            schedule(("B", 1, 0), ("A", 2, 6), ("C", 2, 8)),
            "infeasible",
            "job 'A' starts 1 too soon: it starts at 6 and period 2 starts at 7",
        ),
        (
            schedule(("B", 1), ("A", 2), ("C", 2), makespan=11, cost=4),
            "misreported",
            "the cost is given as 4 and should be 5",
        ),
        (
            schedule(("B", 1), ("A", 2), ("C", 2), makespan=5, cost=11),
            "misreported",
            "makespan and cost are swapped",
        ),
        (
            schedule(("B", 1, 0, 4), ("A", 2, 7, 9), ("C", 2, 9, 11)),
            "misreported",
            "the end of job 'B' is given as 4 and should be 3",
        ),
        (schedule(("B", 1), ("C", 2), ("A", 2)), "dominated", "(makespan 11, cost 5) dominates"),
        (schedule(("C", 2, 9), ("B", 1, 0), ("A", 2, 7)), "optimal", "on the proven front"),
        ({"schedule": [["B"], ["A"], ["C"]]}, "optimal", "on the proven front"),
        ((10, 9), "impossible", "no schedule that ends by 10 costs less than 11"),
        ((8, 99), "impossible", "no schedule ends by 8"),
        ((900, -1), "impossible", "costs less than 0"),
    ],
)
def test_the_reason_says_what_to_mend(point, verdict, reason):
    found = judged(point)
    assert found.verdict == verdict
    assert reason in found.reason


def test_indicators_count_only_sound_points_and_name_the_missed_ones():
    found = check(SMALL, [(9, 11), (16, 0), (12, 1), (16, 0)], reference=TRUE)
    # The corner is (16.7, 12.1): of 46.17 in all, (11, 5) alone adds 5 * 6.
    assert found.indicators == pytest.approx((16.17 / 46.17, 2, 3, 5 / 3, 5))
    assert found.missed == ((11, 5),)
    assert list(found.to_frame()["verdict"]) == ["optimal", "optimal", "impossible", "optimal"]


def test_a_bare_table_proves_nothing():
    found = check(SMALL, [(9, 11), (9, 12), (1, 0)], reference=FRONT)
    assert verdicts(found) == ["unknown", "dominated", "unknown"]
    assert (found.valid, found.reference) == (True, "unproven")


def test_a_proven_point_proves_only_its_own_corner():
    reference = [{"makespan": 11, "cost": 5, "proven": True}]
    found = check(SMALL, [(11, 5), (10, 5), (11, 4), (12, 4), (9, 6)], reference=reference)
    assert verdicts(found) == ["optimal", "impossible", "impossible", "unknown", "unknown"]


def test_a_complete_front_proves_nothing_past_its_max_makespan():
    reference = TRUE | {"points": TRUE["points"][:2], "max_makespan": 14}
    found = check(SMALL, [(14, 4), (15, 4), (16, 0)], reference=reference)
    assert verdicts(found) == ["impossible", "unknown", "unknown"]


def test_lower_bounds_rule_out_what_lies_under_them():
    reference = {
        "status": "partial",
        "points": [{"makespan": 11, "cost": 9, "lower_bound": 4}],
        "bounds": [{"makespan": 8, "cost": 3}, {"makespan": 13, "cost": -1}],
    }
    found = check(
        SMALL, [(11, 3), (11, 4), (7, 8), (12, 2), (13, -1), (99, -2)], reference=reference
    )
    assert verdicts(found) == [
        "impossible",
        "unknown",
        "impossible",
        "impossible",
        "unknown",
        "impossible",
    ]


def test_the_front_of_a_custom_model_proves_nothing_about_the_instance():
    reference = TRUE | {"points": TRUE["points"][1:], "method": {"custom": True}}
    assert verdicts(check(SMALL, FRONT, reference=reference)) == ["unknown"] * 3


@pytest.mark.parametrize("proven", [True, False])
def test_a_feasible_schedule_that_beats_the_reference_shows_it_wrong(proven):
    reference = [{"makespan": m, "cost": c, "proven": proven} for m, c in [(9, 11), (11, 6)]]
    found = check(SMALL, [*TRUE["points"][:2], (8, 1)], reference=reference)
    assert verdicts(found) == ["unknown"] * 3
    assert "beats the reference's point (makespan 11, cost 6)" in found.points[1].reason
    assert (found.valid, found.reference) == (True, "refuted")
    assert "The reference is wrong" in found.notices[0]


def test_a_complete_reference_that_lacks_a_point_is_wrong():
    found = check(SMALL, TRUE, reference=TRUE | {"points": TRUE["points"][::2]})
    assert (found.reference, verdicts(found)) == ("refuted", ["unknown"] * 3)


def test_a_schedule_of_the_same_front_can_dominate():
    front = [Schedule(SMALL, [["B"], ["C", "A"]]), Schedule(SMALL, [["B"], ["A", "C"]])]
    assert verdicts(check(SMALL, front, reference=[(16, 0)])) == ["dominated", "unknown"]


def test_a_faulty_reference_is_refused():
    with pytest.raises(InputError, match="point 1 of the reference is faulty: job 'C' is missing"):
        check(SMALL, FRONT, reference=[schedule(("A", 1), ("B", 1))])


def test_a_false_claim_of_a_whole_front_is_pointed_out():
    found = check(SMALL, TRUE | {"points": TRUE["points"][1:]}, reference=TRUE)
    assert found.notices == (
        "the front: it calls itself complete, and misses points of the reference",
    )


def test_one_unit_in_a_billion_is_no_rounding():
    instance, front = stored_case("edge/milliseconds")
    reference = {"status": "complete", "points": [[int(m), int(c)] for m, c in front]}
    makespan, cost = reference["points"][0]
    found = check(instance, [(makespan, cost + step) for step in (-1, 0, 1)], reference=reference)
    assert verdicts(found) == ["impossible", "optimal", "dominated"]


def test_data_with_all_the_digits_of_a_float_can_be_checked():
    instance = Instance(
        [Job("a", 404.25981283542524, 1e3 / 3), Job("b", 0.1 + 0.2, 700.1)], 500, 1 / 7
    )
    true = true_result(instance)
    assert set(verdicts(check(instance, true, reference=true))) == {"optimal"}


@pytest.mark.parametrize("options", [{"points": 3}, {"max_makespan": 400}, {"time_limit": 1e-3}])
def test_a_run_that_left_points_out_is_a_sound_reference(options):
    instance, front = stored_case("reference/n010-loose-1")
    reference = solve(instance, workers=1, **options)
    found = check(instance, front, reference=reference)
    assert set(verdicts(found)) <= {"optimal", "unknown"}
    assert verdicts(found).count("optimal") == sum(p.proven for p in reference.points) < len(front)


def test_without_a_reference_the_front_is_solved_for():
    found = check(SMALL, [(11, 5), (12, 5), (12, 4)])
    assert verdicts(found) == ["optimal", "dominated", "impossible"]
    assert check(SMALL, solve(SMALL)).indicators.share_found == 1


def test_beating_an_unproven_point_of_a_partial_reference_does_not_make_it_wrong():
    fastest, better, _ = TRUE["points"]
    poor = {"makespan": 11, "cost": 8, "proven": False}
    partial = {"status": "partial", "points": [fastest, poor]}
    (point,) = check(SMALL, [better | {"proven": False}], reference=partial).points
    assert point.verdict == "unknown" and "wrong" not in point.reason


def test_the_workbook_for_the_floor_is_checked_by_its_dates(tmp_path):
    dated = replace(SMALL, calendar=Calendar(datetime(2027, 3, 22, 6), "hours"))
    write_schedule(result := solve(dated), tmp_path / "floor.xlsx", point=2)
    assert verdicts(check(dated, tmp_path / "floor.xlsx", reference=result)) == ["optimal"]


@pytest.mark.parametrize(("limit", "warns"), [(None, True), (30, False)])
def test_an_unlimited_check_of_many_jobs_says_that_it_may_take_long(limit, warns):
    instance, said = Instance([Job(f"J{i}", 1, 0) for i in range(61)], 61, 1), []
    assert check(instance, [(61, 1891)], time_limit=limit, notify=said.append).valid
    assert any("61 jobs" in text and "--time-limit" in text for text in said) == warns


@pytest.mark.parametrize(
    ("change", "claim"),
    [
        ({"points": TRUE["points"][:2]}, "calls itself complete"),
        ({"status": "infeasible", "points": []}, "no schedule is possible, which is false"),
        ({"status": None, "points": [{"makespan": 12, "cost": 6, "proven": True}]}, "calls proven"),
        ({"status": None, "points": [{"makespan": 12, "cost": 7, "lower_bound": 6}]}, "bound 6 is"),
        ({"status": "partial", "bounds": [{"makespan": 9, "cost": 1}]}, "its bounds are false"),
    ],
)
def test_a_false_claim_of_proof_makes_a_front_invalid(change, claim):
    found = check(SMALL, TRUE | {"bounds": []} | change, reference=TRUE)
    assert not found.valid
    assert [claim in sentence for sentence in found.false_claims] == [True]


@pytest.mark.parametrize(
    "change",
    [
        {"points": TRUE["points"][:2], "max_makespan": 15},
        {"points": TRUE["points"][:2], "status": "partial"},
        {"points": TRUE["points"][:2], "method": {"custom": True}},
        {"status": None, "points": [{"makespan": 12, "cost": 7, "lower_bound": 5}]},
    ],
)
def test_a_modest_claim_is_not_false(change):
    assert check(SMALL, TRUE | {"bounds": []} | change, reference=TRUE).valid


def test_a_schedule_may_beat_the_front_of_a_model_with_added_constraints():
    custom = {"method": {"custom": True}, "status": "complete", "points": [(11, 20), (16, 10)]}
    found = check(SMALL, TRUE, reference=custom)
    assert (found.reference, found.valid) == ("unproven", True)
    assert "may break the constraints that were added" in found.points[0].reason
    assert "wrong" not in " ".join([*found.notices, *(point.reason for point in found.points)])


def test_f1_and_f2_are_read_in_the_order_that_fits(tmp_path):
    rows = [f"{point['makespan']},{point['cost']}" for point in TRUE["points"]]
    (points := tmp_path / "points.csv").write_text("\n".join(["f1,f2", *rows]))
    jobs = [
        f"{row},{number},{job['job']},{job['period']}"
        for number, (row, point) in enumerate(zip(rows, TRUE["points"], strict=True))
        for job in point["schedule"]
    ]
    (schedules := tmp_path / "jobs.csv").write_text("\n".join(["f1,f2,point,job,period", *jobs]))
    for front in (points, schedules):
        found = check(SMALL, front, reference=TRUE)
        assert [point.verdict for point in found.points] == ["optimal"] * 3
        assert "('f1') is taken to be the makespan instead" in found.notices[-1]
    assert check(SMALL, TRUE, reference=points).indicators.share_found == 1
