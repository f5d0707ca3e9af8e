import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from jitpm_milp import InputError
from tests.files.sheets import HEADER, JOBS, ods, rows_of, xls, xlsx

TABLE = [HEADER, *JOBS]


def rewritten(data, old, new):
    """The xlsx with a change to its sheet that openpyxl cannot make."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(out := io.BytesIO(), "w") as copy,
    ):
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return out.getvalue()


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_the_sheet_with_the_jobs_is_found_whatever_the_files_ending(read, notices, save):
    assert rows_of(read(save(Notes=[["Ask Kim"]], Orders=[["Week 11"], *TABLE]))) == JOBS
    assert any("read sheet 'Orders', not 'Notes'" in notice for notice in notices)


def test_one_of_two_tables_has_to_be_picked(read):
    data = xlsx(May=TABLE, June=TABLE[:2])
    with pytest.raises(InputError, match=r"'May' and 'June'.*--sheet"):
        read(data)
    assert [len(read(data, sheet=sheet).jobs) for sheet in ("june", 1)] == [1, 3]
    with pytest.raises(InputError, match="none of its sheets: 'May', 'June'"):
        read(data, sheet="July")


def test_a_hidden_sheet_gives_way(read):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    assert rows_of(read(xlsx(hide, New=TABLE, Old=TABLE[:2]))) == JOBS


def test_formulas_give_their_stored_values_without_float_noise(read):
    data = xlsx(S=[["id", "p", "d"], [7, "=0.1+0.2", 404.2598128354252]])
    with pytest.raises(InputError, match=r"row 2, column B.*formula"):
        read(data)
    stored = rewritten(data, b"</f><v />", b"</f><v>0.30000000000000004</v>")
    assert rows_of(read(stored)) == [("7", 0.3, 404.2598128354252, 1, 1)]


def test_cells_of_dates_and_times_are_read(read):
    rows = [
        ["id", "p", "d"],
        ["A", time(2, 12), datetime(2027, 3, 13, 12, 29, 59, 999_000)],
        ["B", timedelta(hours=26.5), date(2027, 3, 14)],
    ]
    instance = read(xlsx(S=rows), start=datetime(2027, 3, 12, 22), time_unit="hours")
    assert [row[1:3] for row in rows_of(instance)] == [(2.2, 14.5), (26.5, 26)]


def test_a_cell_merged_down_a_column_holds_for_each_row(read):
    data = xlsx(lambda book: book["S"].merge_cells("C2:C4"), S=TABLE)
    assert [job.due_date for job in read(data).jobs] == [14, 14, 14]


def test_a_stray_far_cell_is_refused_without_filling_the_memory(read):
    with pytest.raises(InputError, match="stray cells"):
        read(xlsx(lambda book: book["S"].cell(1_048_576, 16_384, 1), S=TABLE))


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(read, monkeypatch):
    monkeypatch.setattr("jitpm_milp.files.limits.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked"):
        read(xlsx(S=TABLE))
