"""A planner's flags: a result solved again, and numbers with units."""

import json
from fractions import Fraction

import openpyxl
import pytest

from jitpm_milp import read_instance
from tests.command import jitpm

TABLE = """Job,Duration (h),Due,Late cost (€/day),Early cost (€/day)
A,5,2027-03-15 13:00,100,10
B,4,2027-03-16 09:00,50,10
C,3,2027-03-17 12:00,70,20
"""
MACHINE = ("--period-length", "8h", "--maintenance-duration", "16h")
START = ("--start", "2027-03-15 08:00")


@pytest.fixture(autouse=True)
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text(TABLE, "utf-8")
    assert jitpm("solve", "jobs.csv", *MACHINE, *START, "--out", "plan").exit_code == 0


def solved(*words):
    run = jitpm("solve", *words, "--json")
    assert run.exit_code == 0, run.output
    return json.loads(run.stdout)


@pytest.mark.parametrize(
    "change",
    [
        ("--start", "2027-03-16 08:00"),
        ("--time-unit", "minutes"),
        ("--start", "2027-03-14 20:30", "--time-unit", "days", "--period-length", "9h"),
    ],
)
def test_a_result_with_other_flags_is_its_table_with_them(change):
    again = solved("plan", *change)
    assert again["instance"] == solved("jobs.csv", *MACHINE, *START, *change)["instance"]
    assert any("converted" in notice or "calendar dates" in notice for notice in again["notices"])


def test_a_weight_that_json_leaves_out_is_converted_too(tmp_path):
    job = {"id": "A", "processing_time": 2, "due_date": 3}
    data = {"time_unit": "hours", "period_length": 8, "maintenance_duration": 1, "jobs": [job]}
    (tmp_path / "i.json").write_text(json.dumps(data))
    (read,) = read_instance("i.json", time_unit="minutes").jobs
    assert (read.processing_time, read.due_date) == (120, 180)
    assert read.tardiness_weight == Fraction(1, 60)


@pytest.mark.parametrize("weight", ["48/day", "48 per day", "2/h", "2"])
def test_a_weight_may_name_its_unit(weight):
    instance = read_instance("plan/result.json", earliness_weight=weight)
    assert {job.earliness_weight for job in instance.jobs} == {2}


@pytest.mark.parametrize("limit", ["30", "30h", "1800 min", "2027-03-16 14:00"])
def test_max_makespan_may_be_a_span_or_a_date(limit):
    assert solved("plan", "--max-makespan", limit)["max_makespan"] == 30


@pytest.mark.parametrize("limit", ["soon", "2027-03-16 14:00+01:00"])
def test_a_max_makespan_that_is_neither_is_refused(limit):
    run = jitpm("solve", "plan", "--max-makespan", limit)
    assert run.exit_code == 2 and "--max-makespan" in run.stderr


def test_a_resolution_that_changes_the_data_says_so():
    assert any("rounded to 2" in notice for notice in solved("plan", "--resolution", 2)["notices"])
    assert not solved("plan", "--resolution", 1)["notices"]


def test_figures_without_an_exact_decimal_are_rounded_on_screen():
    shown = jitpm("solve", "plan").stdout
    assert f"  €{solved('plan')['points'][0]['cost']:.2f}  " in shown and "rounded" in shown


def test_a_folder_stands_for_its_result():
    assert jitpm("check", "plan", "plan", "--reference", "plan").exit_code == 0


def test_a_schedule_named_as_a_workbook_is_one(tmp_path):
    assert jitpm("report", "plan", "--schedule", "floor.xlsx").exit_code == 0
    assert openpyxl.load_workbook(tmp_path / "floor.xlsx")["Schedule"].max_row == 4
