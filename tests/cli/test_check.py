import json

import pytest

from jitpm_milp import write_instance
from tests.command import jitpm
from tests.oracle import DATA
from tests.verdicts.fronts import SMALL, true_result


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(SMALL, "small.json")
    (tmp_path / "true.json").write_text(json.dumps(true_result(SMALL)))

    def run(text, *flags):
        (tmp_path / "front.csv").write_text(text)
        return jitpm("check", "small.json", "front.csv", "--reference", "true.json", *flags)

    return run


def test_a_sound_front_exits_with_0_and_a_readable_table(check):
    done = check("makespan,cost\n16,0\n12,5\n")
    assert done.exit_code == 0
    assert (
        "2        12     5  dominated  the reference's point (makespan 11, cost 5)" in done.stdout
    )
    assert "valid: 1 optimal, 1 dominated\nreference: 3 points, proven\n" in done.stdout
    assert done.stdout.endswith("missed: (9, 11) and (11, 5)\n")


def test_a_fault_exits_with_1_and_the_json_stands_alone(check):
    done = check("16,0\n11,4\n", "--json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["valid"]) == (1, False)
    assert [(p["makespan"], p["cost"], p["verdict"]) for p in answer["points"]] == [
        (16, 0, "optimal"),
        (11, 4, "impossible"),
    ]
    assert (answer["indicators"]["found"], answer["indicators"]["reference_points"]) == (1, 3)
    assert "no header" in done.stderr


def test_bad_input_exits_with_2_and_names_the_flag_that_mends_it(check):
    done = check("span,cost\n16,0\n")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "--front-column makespan=HEADER" in done.stderr
    assert check("span,cost\n16,0\n", "--front-column", "makespan=span").exit_code == 0


def test_a_label_cannot_steer_the_terminal(check):
    assert "\x1b" not in check("point,makespan,cost\na\x1b[2J,16,0\n").stdout


def test_a_solution_file_is_shown_as_a_schedule(check):
    model = DATA / "formats" / "pattern-v1.mps"
    solution = model.with_suffix(".sol").read_text()
    assert "     2  C        9   11\n" in check(solution, "--model", str(model)).stdout
    (point,) = json.loads(check(solution, "--model", str(model), "--json").stdout)["points"]
    assert point["schedule"][0] == {"job": "B", "period": 1, "start": 0, "end": 3}
