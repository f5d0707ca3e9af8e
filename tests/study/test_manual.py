import json

from benchmarks.harness import RESULTS
from jitpm_milp import read_instance, read_result
from jitpm_milp.heuristic.parameters import DEFAULTS
from tests.cli.test_tutorial import blocks


def test_the_manuals_own_algorithm_runs_and_loses(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(*blocks("benchmark.md", "python"), names := {})
    summary = names["study"].tables["summary"].set_index("entrant")
    assert list(summary["runs"]) == [3, 3, 3]
    assert summary["hypervolume_ratio"].idxmin() == "shuffle"


def test_the_tuned_parameters_are_the_defaults():
    tuned = json.loads((RESULTS / "study-tuning.json").read_text(encoding="utf-8"))["parameters"]
    assert tuned == {name: DEFAULTS[name] for name in ("nsga2", "nrga", "mopso")}


def test_a_shipped_front_is_written_out_as_the_manual_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(*blocks("study.md", "python"), {})
    reference = read_result("reference.json")
    assert (reference.status, reference.instance) == ("complete", read_instance("instance.json"))
