"""Results of plants, stored and shown."""

import csv
import json

import pytest

from jitpm_milp import InputError, read_result
from jitpm_milp.files.result_tables import schedules_csv
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.files.schedule_lines import schedule_line
from jitpm_milp.report.loads import machine_loads
from jitpm_milp.report.setups import setup_summary
from jitpm_milp.report.text import front_text, schedule_text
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
