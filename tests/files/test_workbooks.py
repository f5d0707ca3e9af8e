import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter
import xlwt
from odf.office import Annotation
from odf.table import TableRow
from odf.text import P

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


@pytest.mark.parametrize("built_in_format", [14, 31, 57])
def test_a_date_in_a_format_of_any_language_is_a_date(read, built_in_format):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": built_in_format})
        sheet.write_row(0, 0, ["id", "p", "d"])
        sheet.write_row(1, 0, ["A", 2])
        sheet.write_datetime(1, 2, datetime(2027, 3, 13, 12), style)
    instance = read(content.getvalue(), start=datetime(2027, 3, 12, 22), time_unit="hours")
    assert rows_of(instance) == [("A", 2, 14, 1, 1)]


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


DAYS = [-1.25, -0.25, 0.25, 1, 1.25, 60.5, 400.5]


def timed_xlsx(epoch):
    def edit(book):
        book.epoch = epoch
        for (cell,) in book["S"]["C2:C8"]:
            cell.number_format = "h:mm"

    return xlsx(edit, S=[["id", "p", "d"], *([f"J{days}", 1, days] for days in DAYS)])


def timed_xls(from_1904):
    def edit(book):
        book.dates_1904 = from_1904
        for row, days in enumerate(DAYS, 1):
            book.get_sheet(0).write(row, 2, days, xlwt.easyxf(num_format_str="h:mm"))

    return xls(edit, S=[["id", "p", "d"], *([f"J{days}", 1] for days in DAYS)])


@pytest.mark.parametrize(
    ("save", "epoch"),
    [
        (timed_xlsx, datetime(1899, 12, 30)),
        (timed_xlsx, datetime(1904, 1, 1)),
        (timed_xls, False),
        (timed_xls, True),
    ],
)
def test_times_below_zero_or_past_a_day_keep_their_length(read, save, epoch):
    assert [job.due_date for job in read(save(epoch), time_unit="days").jobs] == DAYS


def marked_xlsx():
    def edit(book):
        book["S"].row_dimensions[3].hidden = True
        book["S"]["E2"].number_format = "#,##0.00 [$€-407]"
        book["S"]["F4"] = "#N/A"

    return xlsx(edit, S=[[*HEADER, "Release"], *JOBS])


def marked_xls():
    def edit(book):
        sheet = book.get_sheet(0)
        sheet.row(2).hidden = True
        sheet.write(1, 4, 3, xlwt.easyxf(num_format_str='0.00 "€"'))
        sheet.row(3).set_cell_error(5, "#N/A!")

    return xls(edit, S=[[*HEADER, "Release"], JOBS[0][:4], *JOBS[1:]])


def marked_ods():
    def edit(book):
        rows = book.getElementsByType(TableRow)
        rows[2].setAttribute("visibility", "filter")
        rows[1].childNodes[4].setAttribute("currency", "€")
        rows[3].childNodes[5].setAttribute("formula", "of:=NA()")

    return ods(edit, S=[[*HEADER, "Release"], *JOBS[:2], [*JOBS[2], "#N/A"]])


@pytest.mark.parametrize("save", [marked_xlsx, marked_xls, marked_ods])
def test_hidden_rows_errors_and_currencies_are_seen_in_every_format(read, notices, save):
    with pytest.raises(InputError, match=r"row 4, column F.*the formula gives #N/A"):
        read(save())
    assert any("but planned too: 1 of 3 jobs (row 3)" in notice for notice in notices)
    instance = read(save(), where="hidden=no", column={"release_date": "none"})
    assert (rows_of(instance), instance.currency) == (JOBS[::2], "€")


def test_an_error_that_an_ods_file_stores_as_zero_is_an_error(read):
    def edit(book):
        cell = book.getElementsByType(TableRow)[1].childNodes[2]
        cell.setAttribute("formula", "of:=1/0")
        cell.firstChild.firstChild.data = "#DIV/0!"
        cell.insertBefore(comment := Annotation(), cell.firstChild)
        comment.addElement(P(text="ask Ann"))

    with pytest.raises(InputError, match=r"row 2, column C.*#DIV/0!"):
        read(ods(edit, S=[HEADER, ["J1", 1, 0, 1, 1]]))


def test_hidden_rows_and_formulas_without_values_are_seen_far_down(read):
    def hide(book):
        book["S"].row_dimensions[1001].hidden = True

    rows = [["id", "p", "d"], *([f"J{number}", 1, 2] for number in range(1000))]
    assert len(read(xlsx(hide, S=rows), where="hidden=no").jobs) == 999
    with pytest.raises(InputError, match=r"row 1002, column C.*no stored value"):
        read(xlsx(S=[*rows, ["last", 1, "=1+1"]]))


def test_a_row_that_is_partly_errors_is_no_comment(read):
    with pytest.raises(InputError, match=r"(?s)row 5, column A.*row 5, column B"):
        read(xlsx(S=[*TABLE, ["#REF!", "#REF!", 5, 1, 1]]))


def test_a_hidden_column_is_a_hidden_job_where_jobs_run_along_the_columns(read):
    def hide(book):
        book["S"].column_dimensions["C"].hidden = True

    assert rows_of(read(xlsx(hide, S=zip(*TABLE, strict=True)), where="hidden=no")) == JOBS[::2]
