"""Results of plants, stored and shown."""

import csv
import io
import json

import openpyxl
import pytest

from jitpm_milp import InputError, plot_gantt, read_result
from jitpm_milp.files.result_tables import schedules_csv
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.files.schedule_lines import schedule_line
from jitpm_milp.report.loads import machine_loads
from jitpm_milp.report.setups import setup_summary
from jitpm_milp.report.text import front_text, schedule_text
from jitpm_milp.report.workbook import plan_workbook
from tests.oracle import DATA
from tests.report.samples import plant_result

RESULT = plant_result()


def test_a_stored_plant_still_opens_and_is_written_alike():
    path = DATA / "formats/result-3-machines.json"
    assert read_result(path) == RESULT
    assert result_to_dict(RESULT) == json.loads(path.read_text())


def test_a_schedule_in_one_line_keeps_its_machines():
    data = result_to_dict(RESULT)
    data["points"] = [schedule_line(point.schedule) for point in RESULT.points]
    assert data["points"][1] == {"schedule": "1: 1 | 2: 2 ; 4: 3 ; ", "starts": [2, 24, 48]}
    assert result_from_dict(data) == RESULT


@pytest.mark.parametrize(
    ("machine", "fault"),
    [
        (None, "job 'A': machine must be one of 'P1', '=P2' and 'P3'"),
        (["P1"], "machine must be one of"),
        ("P3", "machine 'P3': job 'A' cannot run on it"),
    ],
)
def test_a_row_on_a_wrong_machine_is_refused(machine, fault):
    data = result_to_dict(RESULT)
    data["points"][0]["schedule"][0]["machine"] = machine
    with pytest.raises(InputError, match=fault):
        result_from_dict(data)


def test_the_table_of_schedules_names_each_machine():
    rows = csv.DictReader(schedules_csv(RESULT, [2]).splitlines())
    assert [(r["job"], r["machine"], r["end"], r["job_cost"], r["setup_from"]) for r in rows] == [
        ("A", "P1", "5", "0", "red"),
        ("B", "P1", "28", "1", "white"),
        ("C", "'=P2", "51", "0", ""),
    ]


def test_a_load_counts_jobs_and_setups_against_the_machines_own_working_time():
    # By hour 28, P1 has worked 12 hours, and '=P2' 7.
    assert machine_loads(RESULT.points[0].schedule) == [
        ("P1", 2, 1, 7, 2, 75, 28),
        ("=P2", 1, 0, 3, 0, 43, 3),
        ("P3", 0, 0, 0, 0, 0, None),
    ]


def test_the_terminal_says_which_machine_has_which_rule_and_job():
    text = front_text(RESULT)
    assert "3 jobs on 3 machines, shifts, set-ups for 2 families (P1), planned maint" in text
    assert "P1: A | B; =P2: - | - | - | C" in text
    lines = [" ".join(line.split()) for line in schedule_text(RESULT, 1).splitlines()]
    assert lines[5].startswith("=P2 1 C red Mon 2027-03-22 06:00")
    assert "P1 2 1 7 2 75% Tue 2027-03-23 10:00" in lines
    assert setup_summary(RESULT.instance).endswith("At the start P1 is set up for red.")


@pytest.mark.parametrize(("rate", "point"), [(2.8, 2), (2.9, 1)])
def test_a_machine_rate_is_charged_on_the_working_time_of_every_machine(rate, point):
    # The second point saves 48, and takes 7 + 3 + 7 more working hours, so they tie at 48 / 17.
    data = result_to_dict(RESULT) | {"suggested_by": "machine-rate"}
    data["instance"]["machine_rate"] = rate
    assert result_from_dict(data).suggested_point == point


def test_the_workbook_has_the_loads_and_a_sheet_for_each_busy_machine():
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(RESULT)))
    assert book.sheetnames[:5] == ["Schedule", "Loads", "P1", "#2", "Front"]
    assert [row[:2] for row in book["P1"].values] == [("Machine", "Job"), ("P1", "A"), ("P1", "B")]
    assert (book["#2"]["A2"].value, book["#2"]["A2"].data_type) == ("=P2", "s")
    assert [*book["Loads"].values][1][:6] == ("P1", 2, 1, 7, 2, 47)
    assert ("maintenance", "=P2") in [row[2:] for row in book["Time off"].values]
    assert ("time off", "P1, P3") in [row[2:] for row in book["Time off"].values]


def test_the_picture_has_each_job_in_its_machines_lane():
    [axes] = plot_gantt(RESULT, point=1).axes
    lanes = [label.get_text() for label in axes.get_yticklabels()]
    assert lanes == ["P1\nload 75%", "=P2\nload 43%", "P3\nload 0%"]
    places = {text.get_text(): text.get_position() for text in axes.texts}
    assert places == {"A": (3.5, 1), "B": (26, 1), "C": (1.5, 2)}
