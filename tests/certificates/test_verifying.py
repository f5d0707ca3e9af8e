"""`solve --certificate` and `verify`, as a user runs them."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pyomo.environ as pyo
import pytest

from jitpm_milp import (
    InputError,
    build_model,
    generate,
    search,
    solve,
    verify,
    write_folder,
    write_result,
)
from jitpm_milp.certificates import making
from jitpm_milp.certificates.checker import VERIFIED
from jitpm_milp.files.bundled import instances_folder
from jitpm_milp.files.instances import write_instance
from tests.command import jitpm
from tests.oracle import DATA, stored_case, stored_names
from tests.shop_oracle import random_machines, random_plant, stored_shops

SMALL = generate(8, "loose", 1)


def run_checker(folder):
    command = [sys.executable, "-I", "-S", "verify.py", "result.json", "certificate.json"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return run.returncode, run.stdout.strip()


def test_the_folder_holds_a_proof_that_needs_only_python(tmp_path):
    write_instance(SMALL, path := tmp_path / "jobs.json")
    run = jitpm("solve", path, "--certificate", "--out", out := tmp_path / "proof")
    assert run.exit_code == 0 and "python verify.py result.json certificate.json" in run.stderr
    assert run_checker(out) == (0, VERIFIED)
    assert json.loads(jitpm("verify", out, "--json").stdout) == {"verified": True, "faults": []}

    result = json.loads((out / "result.json").read_text())
    dropped = result["points"].pop(1)
    result["guaranteed_hypervolume_ratio"] = result["front_gap"] = None
    (out / "result.json").write_text(json.dumps(result))
    assert run_checker(out) == (1, "not proven: the status complete")
    assert jitpm("verify", out).exit_code == 1
    run = jitpm("verify", out, "--anew")
    assert run.exit_code == 1
    assert (
        f"false: a schedule ends at {dropped['makespan']} and costs {dropped['cost']}" in run.stdout
    )

    assert "an earlier run's" in jitpm("solve", path, "--out", out).stderr
    run = jitpm("solve", path, "--certificate")
    assert run.exit_code == 2 and "needs a folder" in run.stderr


def test_a_stored_result_gets_its_certificate_and_a_stored_certificate_still_passes(tmp_path):
    shutil.copy(DATA / "formats/result-2.json", tmp_path / "result.json")
    assert verify(tmp_path).verified
    assert run_checker(tmp_path) == (0, VERIFIED)
    shutil.copy(DATA / "formats/result-3.json", tmp_path / "result.json")
    shutil.copy(DATA / "formats/certificate-1.json", tmp_path / "certificate.json")
    assert verify(tmp_path / "result.json")


def test_a_wrong_schedule_leaves_no_certificate_that_would_fail_the_mended_result(tmp_path):
    text = (DATA / "formats/result-2.json").read_text()
    wrong = json.loads(text)
    wrong["points"][0]["cost"] += 1
    (tmp_path / "result.json").write_text(json.dumps(wrong))
    assert verify(tmp_path).faults == ("point 1 has a wrong cost",)
    (tmp_path / "result.json").write_text(text)
    assert verify(tmp_path)


def test_a_bundled_front_is_verified_and_its_folder_left_alone(tmp_path):
    shutil.copy(instances_folder() / "study/n010-tool-2016.front.json", tmp_path)
    assert verify(path := tmp_path / "n010-tool-2016.front.json")
    assert list(tmp_path.iterdir()) == [path]


def test_what_is_no_result_is_bad_input(tmp_path):
    (tmp_path / "result.json").write_text("[1]")
    with pytest.raises(InputError, match=r"result\.json: this is not a result"):
        verify(tmp_path)


@pytest.mark.parametrize("name", [*stored_names("edge/*"), *stored_names("reference/n010-*-1")])
def test_the_stored_fronts_are_verified(name):
    assert verify(solve(stored_case(name)[0], workers=1)).faults == ()


@pytest.mark.parametrize("name", ["tiny", "carry", "machines"])
def test_the_stored_shops_are_verified(name):
    for shop, _ in list(stored_shops(name))[::3]:
        assert verify(solve(shop, workers=1)).faults == (), shop.name


@pytest.mark.parametrize(
    "settings",
    [{"points": 1}, {"points": 3}, {"max_makespan": 130.5}, {"max_makespan": 1}, {"resolution": 4}],
    ids=str,
)
def test_a_part_of_the_front_is_verified(settings):
    assert verify(solve(SMALL, **settings)).faults == ()


def test_a_result_without_claims_needs_only_its_schedules():
    found = search(SMALL, evaluations=50)
    assert verify(found)
    assert not verify(replace(found, status="complete", points=found.points[1:]))


def test_small_leaves_leave_the_proof_to_branching(monkeypatch, tmp_path):
    monkeypatch.setattr(making, "_MOST_LABELS", 4)
    monkeypatch.setattr(making, "_WIDTHS", (1,))
    monkeypatch.setattr(making, "_LAST_RESORT", 1000)
    steps = []
    for instance in (
        SMALL,
        *(random_plant(seed, 4) for seed in range(8)),
        *map(random_machines, range(4)),
    ):
        write_result(solve(instance, workers=1), tmp_path / "result.json")
        assert verify(tmp_path, anew=True).faults == (), instance.name
        steps += json.loads((tmp_path / "certificate.json").read_text())["tree"]
    assert any("job" in step for step in steps)


def test_what_has_no_proof_in_time_is_listed_and_does_not_pass(tmp_path):
    write_folder(solve(SMALL), tmp_path)
    found = verify(tmp_path, time_limit=1e-9)
    assert not found and "not proven: that point 1 is on the front" in found.faults
    assert run_checker(tmp_path) == (1, "\n".join(found.faults))
    assert not verify(tmp_path) and verify(tmp_path, anew=True)


def test_a_model_with_constraints_of_its_own_is_not_called_false():
    instance = generate(3, "loose", 1)
    model = build_model(instance)
    model.late = pyo.Constraint(expr=model.in_period[instance.jobs[0].id, 1] == 0)
    model.later = pyo.Constraint(expr=model.in_period[instance.jobs[1].id, 1] == 0)
    (fault,) = verify(solve(model)).faults
    assert "constraints of your own" in fault
