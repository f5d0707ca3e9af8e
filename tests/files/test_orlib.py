import json

import pytest

from jitpm_milp import InputError, generate, read_instance
from jitpm_milp.files.orlib import read_orlib
from tests.command import jitpm
from tests.files.sheets import rows_of

SCH = "2\n 2\n 3 4 5\n 6 7 8\n 1\n 10 1 2\n"


def converted(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return read_orlib(tmp_path / name, **options)


def test_sch_jobs_share_a_due_date_rounded_down(tmp_path):
    first, second = converted(tmp_path, "sch2.txt", SCH, h=0.4)
    assert rows_of(first) == [("J1", 3, 3, 4, 5), ("J2", 6, 3, 7, 8)]
    assert (first.period_length, first.maintenance_duration, second.jobs[0].due_date) == (9, 0, 4)


def test_wt_has_times_then_weights_then_due_dates(tmp_path):
    (only,) = converted(tmp_path, "wt2.txt", "1 2 3\n4 5 6\n")
    assert rows_of(only) == [("J1", 1, 5, 0, 3), ("J2", 2, 6, 0, 4)]


def test_binpack_is_told_by_its_content_and_costs_nothing(tmp_path):
    (only,) = converted(tmp_path, "bins.txt", "1\n t2_00\n 100.0 2 1\n36.6\n63.4\n")
    assert (only.name, only.period_length) == ("t2_00", 100)
    assert rows_of(only) == [("J1", 36.6, 0, 0, 0), ("J2", 63.4, 0, 0, 0)]


@pytest.mark.parametrize(
    ("text", "words"),
    [(SCH[:-4], "the file ends"), (SCH.replace("7", "x"), "line 4"), (SCH + "9", "line 7.*more")],
)
def test_a_faulty_file_is_refused_with_its_line(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        converted(tmp_path, "sch2.txt", text)


def test_convert_writes_a_file_an_instance_or_prints_one(tmp_path):
    (source := tmp_path / "sch2.txt").write_text(SCH)
    assert jitpm("convert", source).exit_code == 2
    assert json.loads(jitpm("convert", source, "--number", 2).stdout)["period_length"] == 10
    written = jitpm("convert", source, "--out", tmp_path / "all").stdout.splitlines()
    assert [read_instance(path) for path in written] == read_orlib(source)


def test_generate_writes_what_the_library_makes(tmp_path):
    jitpm("generate", "--jobs", 7, "--shape", "tool", "--seed", 3, "--out", tmp_path / "i.json")
    assert read_instance(tmp_path / "i.json") == generate(7, "tool", 3)
    assert jitpm("generate", "--shape", "round").exit_code == 2
