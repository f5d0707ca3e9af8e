import pytest

from jitpm_milp import read_instance, write_result
from tests.command import jitpm
from tests.report.samples import dated_result, scenario


@pytest.fixture(autouse=True)
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_result(dated_result(), "plan/result.json")


def test_the_page_goes_beside_the_result_and_the_schedule_is_printed(tmp_path):
    assert jitpm("report", "plan", "--point", 2).stdout.startswith("Point 2 of 3: makespan 10.2")
    assert '"opening":1' in (tmp_path / "plan/report.html").read_text()


def test_several_results_share_a_page_under_their_names(tmp_path):
    write_result(dated_result(), "what-if.json")
    assert jitpm("report", "plan", "what-if.json", "--out", "both.html").exit_code == 0
    assert "<strong>what-if</strong>" in (tmp_path / "both.html").read_text()


def test_scenarios_are_printed_side_by_side_under_names_that_tell_them_apart():
    write_result(scenario(0, "hours"), "v1.0/plan/result.json")
    write_result(scenario(1, "minutes"), "v1.1/plan/result.json")
    lines = jitpm("report", "v1.0/plan", "v1.1/plan", "plan", "--point", 3).stdout.splitlines()
    assert lines[1].split() == ["v1.0/plan", "3", "Wed", "2027-03-24", "08:00", "48", "0", "no"]
    assert lines[2].split()[:5] == ["v1.1/plan", "4", "(suggested)", "Fri", "2027-03-26"]
    assert lines[4].startswith("The costs are for different jobs: not every scenario has A, Tür")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--point", 9], "from 1 to 3"),
        (["--gantt", "g.bmp"], ".png"),
        (["--schedule", "floor.ods"], ".xlsx or .csv"),
        (["--out", "f.png"], "--front"),
        (["--front", "a.svg", "--gantt", "a.svg"], "of their own"),
        (["--schedule", "plan/result.json"], "overwrite the input"),
        (["missing.json"], "no such file"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, arguments, words):
    run = jitpm("report", "plan", *arguments)
    assert (run.exit_code, words in run.stderr) == (2, True)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["plan", "result.json"]


def test_the_three_examples_are_one_instance_and_an_edited_one_is_kept(tmp_path):
    assert [jitpm("example").exit_code for _ in range(2)] == [0, 0]
    machine = {"period_length": 22, "maintenance_duration": 2, "start": "2027-03-15 06:00"}
    for table in ("example.csv", "example.xlsx"):
        assert (
            read_instance(table, time_unit="h", **machine).jobs
            == read_instance("example.json").jobs
        )
    (tmp_path / "example.csv").write_text("mine")
    assert jitpm("example").exit_code == 2
    assert (tmp_path / "example.csv").read_text() == "mine"
