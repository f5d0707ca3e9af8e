from pathlib import Path

import pytest

from jitpm_milp import write_instance
from tests.command import jitpm
from tests.verdicts.fronts import SMALL


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(SMALL, "small.json")
    return lambda *arguments: jitpm("export", "small.json", *arguments)


def test_verify_prints_both_opinions(export):
    done = export("m.lp", "--max-makespan", "15.5", "--verify")
    assert done.exit_code == 0
    assert done.stdout.startswith("m.lp: position model of the least cost, 3 periods")
    assert "highs: optimal, cost 5\ncbc: optimal, cost 5\nverified" in done.stdout


def test_a_model_with_no_schedule_is_written_and_verify_exits_with_1(export):
    done = export("m.lp", "--max-makespan", "6", "--verify")
    assert (done.exit_code, Path("m.lp").exists()) == (1, True)
    assert "no schedule is possible" in done.stdout
    assert "the jobs alone take 7" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["m.txt"], ".lp or .mps"),
        (["small.json"], "would overwrite the input"),
        (["m.lp", "--max-makespan", "nan"], "finite"),
        (["m.lp", "--time-limit", "3"], "is for --verify"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(export, arguments, message):
    done = export(*arguments)
    assert (done.exit_code, [path.name for path in Path().iterdir()]) == (2, ["small.json"])
    assert message in done.stderr
