import json

import pytest

from benchmarks.harness import RESULTS
from jitpm_milp import InputError, read_instance, read_result
from jitpm_milp.heuristic.parameters import DEFAULTS
from jitpm_milp.study.runs.scripts import named_function
from tests.cli.test_tutorial import blocks


def test_the_manuals_own_algorithm_runs_with_each_decoder_and_is_counted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(*blocks("benchmark.md", "python"), names := {"__name__": "__main__"})
    summary = names["study"].tables["summary"].set_index("entrant")
    assert list(summary.index) == ["nsga2/split", "nsga2/next-fit", "climb/split", "climb/next-fit"]
    assert summary[["runs", "evaluations", "uncounted"]].values.tolist() == [[3, 500, False]] * 4
    assert summary["hypervolume_ratio"].between(0, 1, inclusive="neither").all()


def test_the_manuals_file_can_be_included_and_starts_no_study_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(text := blocks("benchmark.md", "python")[0])
    assert named_function("mine.py:climb")[0] == "climb"
    (tmp_path / "mine.py").write_text(text.replace('__name__ == "__main__"', "True"))
    with pytest.raises(InputError, match="starts a study of its own"):
        named_function("mine.py:climb")
    assert not (tmp_path / "mine").exists()


def test_the_tuned_parameters_are_the_defaults():
    tuned = json.loads((RESULTS / "study-tuning.json").read_text(encoding="utf-8"))["parameters"]
    assert tuned == {name: DEFAULTS[name] for name in ("nsga2", "nrga", "mopso")}


def test_a_shipped_front_is_written_out_as_the_manual_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(*blocks("study.md", "python"), {})
    reference = read_result("reference.json")
    assert (reference.status, reference.instance) == ("complete", read_instance("instance.json"))
