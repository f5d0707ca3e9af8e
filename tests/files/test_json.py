import json
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

from jitpm_milp import (
    InputError,
    Instance,
    Job,
    read_instance,
    read_result,
    write_instance,
    write_result,
)
from jitpm_milp.problem.calendar.dates import Calendar
from tests.oracle import DATA, stored_case, stored_names
from tests.report.samples import dated_result

JOB = {"id": "J1", "processing_time": 2, "due_date": 9}
SMALL = {"period_length": 5, "maintenance_duration": 2, "max_jobs_per_period": 3, "jobs": [JOB]}


def saved(tmp_path, data):
    (tmp_path / "file.json").write_text(data if isinstance(data, str) else json.dumps(data))
    return tmp_path / "file.json"


@pytest.mark.parametrize("name", stored_names("edge/*"))
def test_stored_instances_are_read(name):
    assert read_instance(DATA / f"{name}.json") == stored_case(name)[0]


def test_every_exact_number_and_odd_id_survives_writing(tmp_path):
    job = Job(' =Ö\n"', Fraction(1, 3), Fraction("0.1234567890123456789012"), -1e-20, 10**30 + 1)
    instance = Instance(
        [job], 0.3 + 0.1, Fraction(2, 7), 4, "ñ", Calendar(datetime(2027, 1, 2), "days")
    )
    write_instance(instance, tmp_path / "i.json")
    assert read_instance(tmp_path / "i.json") == instance


def test_settings_replace_the_files_values(tmp_path):
    instance = read_instance(
        saved(tmp_path, SMALL),
        period_length="7,5",
        maintenance_duration=0,
        max_jobs_per_period="none",
        earliness_weight=0,
    )
    assert instance == Instance([Job("J1", 2, 9, 0, 1)], 7.5, 0)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (SMALL | {"max_job_per_period": 1}, "did you mean 'max_jobs_per_period'"),
        (SMALL | {"jobs": [JOB | {"tardyness_weight": 2}]}, "did you mean 'tardiness_weight'"),
        (SMALL | {"jobs": [JOB | {"due_date": None}, {"id": "J2"}]}, r"jobs\[0\].*jobs\[1\]"),
        (SMALL | {"jobs": [JOB | {"due_date": "2027-03-01"}]}, "--start"),
        (SMALL | {"jobs": [JOB | {"processing_time": True}]}, "must be a number"),
        (SMALL | {"jobs": [JOB | {"due_date": float("nan")}]}, "finite"),
        (SMALL | {"format_version": 4}, "upgrade"),
        ('{"jobs": [], "jobs": []}', "given twice"),
        ('{"jobs": [1,\n]}', "comma"),
        ("[]", "JSON object"),
    ],
)
def test_a_faulty_instance_is_refused_with_its_place(tmp_path, data, words):
    with pytest.raises(InputError, match=rf"(?s)file\.json: .*({words})"):
        read_instance(saved(tmp_path, data))


def test_a_key_that_may_be_a_rule_gets_a_warning_and_a_label_does_not(tmp_path, notices):
    data = SMALL | {"objective": "makespan", "comment": "", "jobs": [JOB | {"predecessors": []}]}
    read_instance(saved(tmp_path, data), notify=notices.append)
    [label, doubt] = sorted(notices, key=lambda notice: notice.startswith("warning"))
    assert "'comment'" in label and not label.startswith("warning")
    assert doubt.startswith("warning") and "'objective' and 'predecessors'" in doubt


def test_an_unknown_key_is_named(tmp_path, notices):
    read_instance(saved(tmp_path, SMALL | {"jobs": [JOB | {"colour": 1}]}), notify=notices.append)
    assert "'colour'" in notices[0]


def test_a_result_is_read_back_whole_and_serves_as_an_instance(tmp_path):
    result = replace(dated_result(), interrupted=True, max_makespan=30)
    write_result(result, tmp_path / "r.json")
    assert read_result(tmp_path / "r.json") == result
    assert read_instance(tmp_path / "r.json") == result.instance


def test_the_first_formats_still_open():
    assert read_result(DATA / "formats/result-1.json") == dated_result()
    assert read_instance(DATA / "formats/instance-1.json") == dated_result().instance


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data["points"][0].update(cost=1), "cost is given as 1"),
        (lambda data: data["points"][0]["schedule"].pop(), "is missing"),
        (lambda data: data["points"][0]["schedule"][0].update(start=1), "start is given as 1"),
        (lambda data: data["points"].reverse(), "rise in makespan"),
        (lambda data: data.update(status="complete"), "all proven"),
    ],
)
def test_a_result_that_was_tampered_with_is_refused(tmp_path, change, words):
    change(data := json.loads((DATA / "formats/result-1.json").read_text()))
    with pytest.raises(InputError, match=words):
        read_result(saved(tmp_path, data))
