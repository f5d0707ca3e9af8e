from dataclasses import dataclass

import pytest

from jitpm_milp import InputError, Instance
from jitpm_milp.study.compact import expand
from jitpm_milp.study.comparison.design import QUICK, Design, comparisons
from jitpm_milp.study.comparison.selection import chosen_variants
from jitpm_milp.study.problems import problems_of
from jitpm_milp.study.runs.store import Store, run_key
from tests.oracle import DATA, pairs
from tests.study.support import ONE_JOB


def test_a_study_stored_in_format_1_opens():
    store = Store(DATA / "formats" / "study-1")
    assert store.settings()["evaluations"] == 10
    record = store.get(run_key("evaluations", "one job", "nsga2-split-1"))
    assert pairs(expand(record, ONE_JOB)) == [(2, 7), (9, 0)]
    assert record["history"][-1]["points"] == [[2, 7], [9, 0]]


def test_a_folder_of_other_work_is_not_overwritten(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match=r"already holds report\.html"):
        Store(tmp_path).claim({"command": "tune"}, ["report.html"])
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('{"theme": "dark"}', "not the settings of a study"),
        ('{"command": "tune", "format_version": 2}', "upgrade jitpm"),
        ('{"command": "benchmark"}', 'command was "benchmark", not "tune"'),
        ('{"comm', "not valid JSON"),
    ],
)
def test_foreign_settings_are_refused_and_kept(text, fault, tmp_path):
    (tmp_path / "settings.json").write_text(text)
    with pytest.raises(InputError, match=fault):
        Store(tmp_path).claim({"command": "tune"}, [])
    assert (tmp_path / "settings.json").read_text() == text


@pytest.mark.parametrize("content", [b"", b"\xff", b"[]", b'{"format_version": 1}'])
def test_a_damaged_run_counts_as_missing(content, tmp_path):
    (tmp_path / "run.json").write_bytes(content)
    assert Store(tmp_path).get("run.json") == {}


def test_a_users_algorithm_never_shares_a_file_with_ours():
    variants = chosen_variants("nsga2", "split", None, {"nsga2-split": lambda instance, **_: []})
    runs = Design(problems_of(ONE_JOB), comparisons(variants, 1, 1, QUICK), 2, 0).runs()
    assert len({run.key for run in runs}) == len(runs) == 8


def test_names_that_a_disk_would_confuse_get_different_files():
    names = ["a", "A", "a b", "a_b", "a/b", "..", "é", "è", "x" * 300, "x" * 301]
    keys = [run_key(name) for name in names]
    assert len({key.lower() for key in keys}) == len(names)
    assert all(key.count("/") == key.count(".") == 1 and len(key) < 80 for key in keys)


def test_the_digest_of_a_stored_instance_has_not_changed():
    stored = Store(DATA / "formats" / "study-1").settings()["instances"][0]
    assert problems_of(ONE_JOB)[0].record()["data"] == stored["data"]


def test_the_digest_sees_a_field_that_is_added_to_instances():
    @dataclass(frozen=True)
    class Extended(Instance):
        speed: int = 1

    usual, fast = (Extended(ONE_JOB.jobs, 5, 2, name="one job", speed=speed) for speed in (1, 2))
    digests = [problem.record()["data"] for problem in problems_of([ONE_JOB, usual, fast])]
    assert digests[0] == digests[1] != digests[2]
