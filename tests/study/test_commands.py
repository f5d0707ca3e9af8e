from dataclasses import replace

import pytest

from jitpm_milp import InputError, solve, write_instance, write_result
from jitpm_milp.study.problems import problems_of
from jitpm_milp.study.runs.store import Store
from tests import command
from tests.study.support import ONE_JOB, SCRIPT, read_table

BRIEF = "--algorithm mine:shuffled --seeds 1 --evaluations 1 --workers 1 --reference-time-limit 0"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(SCRIPT)
    return tmp_path


def jitpm(line):
    return command.jitpm(*line.split())


def test_tables_take_their_flags_and_results_bring_their_front(folder):
    (folder / "week.csv").write_text("id,processing_time,due_date\nA,2,9\n")
    write_result(solve(ONE_JOB), "same.json")
    write_result(solve(replace(ONE_JOB, period_length=4)), "changed.json")
    machine = "--period-length 5 --maintenance-duration 2"
    done = jitpm(f"benchmark week.csv same.json changed.json {machine} {BRIEF} --out out")
    assert done.exit_code == 0
    assert done.stdout.startswith("With 1 evaluation a run:")
    found = [(r["instance"], r["reference"]) for r in read_table(folder / "out", "references")]
    assert found == [("week", "best known"), ("one job", "proven"), ("one job (2)", "best known")]


def test_a_folder_gives_its_instances_and_not_their_fronts(folder):
    for name in ("b.json", "a.json", "a.front.json", ".hidden.json"):
        write_instance(replace(ONE_JOB, name=""), folder / "jobs" / name)
    assert [problem.name for problem in problems_of("jobs")] == ["a", "b"]
    Store("jobs").claim({"command": "benchmark"}, [])
    Store("jobs").put("runs/one.json", {})
    (folder / "jobs" / "summary.csv").touch()
    assert [problem.name for problem in problems_of("jobs")] == ["a", "b"]
    with pytest.raises(InputError, match="holds no instance file"):
        problems_of(".")


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("benchmark missing.json", "missing.json: there is no such file"),
        ("benchmark --weights 1,a", "--weights must be numbers"),
        ("benchmark --period-length 5", "need an INSTANCE"),
        ("benchmark --quick --workers 2 --scheduler tcp://127.0.0.1:0", "not both"),
        ("tune --levels population", "must be like population=20,40,80"),
        ("tune --levels c1=1 --levels c1=2", "given twice"),
        ("tune --levels size=1,2,3", "levels are for"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(line, fault, folder):
    done = jitpm(f"{line} --out out")
    assert (done.exit_code, done.stdout) == (2, "")
    assert fault in done.stderr
    assert not (folder / "out").exists()
