import json
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction

import pytest

from jitpm_milp import (
    InputError,
    Instance,
    Job,
    Point,
    Result,
    Schedule,
    Span,
    read_instance,
    read_result,
    write_instance,
    write_result,
)
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.calendar.dates import Calendar
from tests.oracle import DATA
from tests.shop_oracle import random_shop

JOBS = [{"id": "a", "processing_time": 1, "due_date": 1}]


def shop_result():
    jobs = [
        Job("a", Fraction(10, 3), 8, family="white", details={"Customer": "Acme"}),
        Job("b", 6, 30, 2, 3, release_date=5, deadline=40, family="red"),
    ]
    instance = Instance(
        jobs,
        calendar=Calendar(datetime(2027, 3, 24, 6), "hours", ((date(2027, 3, 26), "Good Friday"),)),
        shifts=[(0, 8, 24)],
        closed=[(42, 66)],
        maintenance=[(76, 76.5, 168)],
        jobs_may_pause=True,
        wait_step=Fraction(1, 3),
        setup_times={"white": {"red": 2}},
        first_setup_times={"white": 0.5},
        currency="€",
    )
    schedule = Schedule(instance, [["a", "b"]], {"a": Fraction(2, 3)})
    changes = PlanChanges("plan", 2, ("c",), ("d",), (), {"a": (Fraction(1, 3), 4)}, ("a",))
    return Result(instance, "heuristic", (Point(schedule),), changes=changes)


def test_the_second_formats_still_open(tmp_path):
    result = shop_result()
    write_result(result, tmp_path / "result.json")
    assert read_result(DATA / "formats/result-2.json") == result
    assert read_result(tmp_path / "result.json") == result
    instance = read_instance(DATA / "formats/instance-2.json")
    assert instance == result.instance
    assert (instance.currency, instance.jobs[0].details) == ("€", {"Customer": "Acme"})


def test_every_rule_survives_writing_and_reading():
    for instance in map(random_shop, range(100)):
        data = json.loads(json.dumps(instance_to_dict(instance)))
        assert instance_from_dict(data) == instance
        assert data["format_version"] == 2 or not instance.rules


def test_an_instance_without_rules_stays_version_1():
    data = {"format_version": 2, "period_length": 5, "maintenance_duration": 1, "jobs": JOBS}
    instance = instance_from_dict(data | {"closed": [], "wait_step": None, "setup_times": {}})
    assert instance_to_dict(instance)["format_version"] == 1
    assert result_to_dict(Result(instance, "partial", ()))["format_version"] == 1


def test_only_a_file_with_spans_or_of_version_2_may_leave_out_the_period():
    assert instance_from_dict({"format_version": 2, "jobs": JOBS}).rules == ("endless_period",)
    assert instance_from_dict({"shifts": [[0, 8]], "jobs": JOBS}).shifts == (Span(0, 8),)
    for slip in ({}, {"period_length": None}, {"format_version": 2, "maintenance_duration": 1}):
        with pytest.raises(InputError, match="period_length"):
            instance_from_dict(slip | {"jobs": JOBS})


def test_every_moment_may_be_a_date():
    job = JOBS[0] | {"release_date": "2027-03-22T08:00", "deadline": "2027-03-24"}
    shifts = [{"from": "2027-03-22T06:00", "to": "2027-03-22 14:30", "every": 24}]
    data = {"shifts": shifts, "jobs": [job]}
    instance = instance_from_dict(data | {"start": "2027-03-22T06:00", "time_unit": "hours"})
    assert (instance.jobs[0].release_date, instance.jobs[0].deadline) == (2, 42)
    assert instance.shifts == (Span(0, 8.5, 24),)
    with pytest.raises(InputError, match=r"shifts\[0\]: 'from' is a date, which needs --start"):
        instance_from_dict({"shifts": shifts, "jobs": JOBS})


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"shift": []}, "did you mean 'shifts'"),
        ({"deadline": 5}, "belongs in each job"),
        ({"jobs": [JOBS[0] | {"wait_step": 1}]}, "belongs outside the jobs"),
        ({"holidays": ["2027-03-26"]}, "to close the shop, use closed"),
    ],
)
def test_a_misplaced_rule_is_not_dropped(slip, cause):
    with pytest.raises(InputError, match=cause):
        instance_from_dict({"format_version": 2, "jobs": JOBS} | slip)


def test_another_start_and_unit_keep_every_date_and_duration(tmp_path):
    result = shop_result()
    write_instance(result.instance, path := tmp_path / "shop.json")
    moved = read_instance(path, start="2027-03-24 05:00", time_unit="minutes")
    schedule = Schedule(moved, [["a", "b"]], {"a": 100})
    before = result.points[0].schedule
    assert schedule.exact_ends == tuple(60 + 60 * end for end in before.exact_ends)
    assert schedule.exact_cost == before.exact_cost
    assert [(job.release_date, job.deadline) for job in moved.jobs] == [(0, None), (360, 2460)]
    assert (moved.maintenance, moved.wait_step) == ((Span(4620, 4650, 10080),), 20)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"start": 6.25}, "nor a multiple of the wait_step"),
        ({"setup_time": 1}, "setup_time is not that of the schedule"),
        ({"pauses": []}, "pauses is not that of the schedule"),
    ],
)
def test_a_result_with_other_times_than_its_rules_give_is_refused(change, cause):
    data = result_to_dict(replace(shop_result(), changes=None))
    data["points"][0]["schedule"][1] |= change
    with pytest.raises(InputError, match=cause):
        result_from_dict(data)


def test_a_running_job_is_held_by_the_calendar_that_the_flags_give(tmp_path):
    job = {"id": "a", "processing_time": 5, "due_date": 9, "actual_start": -3}
    data = {"format_version": 3, "start": "2027-03-22T06:00", "time_unit": "hours", "jobs": [job]}
    (path := tmp_path / "shop.json").write_text(json.dumps(data))
    (running,) = read_instance(path, closed="2027-03-22 05:00..2027-03-22 08:00").jobs
    assert (running.fixed_start, running.processing_time) == (2, 3)


@pytest.mark.parametrize("name", ["shop.json", "shop.csv"])
def test_the_advice_for_a_job_longer_than_a_period_works(tmp_path, name):
    job = {"id": "a", "processing_time": 10, "due_date": 30}
    machine = {"period_length": 8, "maintenance_duration": 16}
    rows = [job | machine, (job | machine).values()]
    table = "\n".join(",".join(map(str, row)) for row in rows)
    (path := tmp_path / name).write_text(
        json.dumps(machine | {"jobs": [job]}) if name == "shop.json" else table
    )
    with pytest.raises(
        InputError, match="--closed, with --jobs-may-pause and --period-length none"
    ):
        read_instance(path)
    flags = {"start": "2027-03-22 06:00", "time_unit": "hours", "period_length": "none"}
    for rule in ({"shifts": "daily 06:00-14:00"}, {"closed": "daily 14:00-06:00"}):
        instance = read_instance(path, jobs_may_pause=True, **rule, **flags)
        assert Schedule(instance, [["a"]]).makespan == 26
