import csv
import errno
import io
import os

import pytest

from jitpm_milp import InputError
from jitpm_milp.files.atomic import ensure_replaceable, write_atomically
from jitpm_milp.files.result_tables import front_csv, schedules_csv
from jitpm_milp.files.tables.headers import Field, Vocabulary
from jitpm_milp.files.tables.reading import parse_table
from tests.report.samples import AWKWARD, dated_result, ladder


def test_the_tables_start_with_the_promised_columns():
    assert front_csv(dated_result()).splitlines()[::3] == [
        "point,makespan,cost,proven,lower_bound,end_date",
        "3,18.2,1.8,true,1.8,2027-03-13 16:12",
    ]
    header, first = schedules_csv(dated_result()).splitlines()[:2]
    assert header.startswith("point,job,period,start,end,")
    assert first == "1,C,1,0,0.1,0,0,0.1,0.2,2027-03-12 22:00,2027-03-12 22:06"


def test_no_id_becomes_a_formula_and_each_reads_back():
    ids = [*AWKWARD, "\t=1", "'", "''=1", "+", '="x"', "a;b", "job", "---"]
    text = schedules_csv(ladder(ids, 2))
    assert not any(row[1][0] in "=+-@\t\r" for row in csv.reader(io.StringIO(text)))
    wanted = Vocabulary({"job": Field(""), "period": Field("")}, [("job", "period")])
    assert parse_table(text.encode(), "s.csv", wanted).texts("job") == ids * 2


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    write_atomically(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_input_is_not_overwritten_through_a_link(tmp_path):
    (tmp_path / "in").write_text("x")
    (tmp_path / "out").symlink_to(tmp_path / "in")
    with pytest.raises(InputError, match="overwrite the input"):
        ensure_replaceable(tmp_path / "out", [tmp_path / "in"])
