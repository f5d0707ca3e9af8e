"""The workbooks, read back by openpyxl, and the CSV of a schedule."""

import csv
import html
import io
import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime

import openpyxl
import pytest

from jitpm_milp import Instance, Job, Point, Result, Schedule, write_folder, write_schedule
from jitpm_milp.files.result_tables import detail_headings, schedules_csv
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.report import workbook
from tests.report.samples import AWKWARD, carrying_shop, facts_result, ladder, shop_result


def book_of(result):
    return openpyxl.load_workbook(io.BytesIO(workbook.plan_workbook(result)))


def records(sheet):
    header, *rows = sheet.values
    return [{h: v for h, v in zip(header, row, strict=True) if v is not None} for row in rows]


def march(day, hour):
    return datetime(2027, 3, day, hour)


def test_the_schedule_has_real_dates_rounded_money_and_the_orders_columns(tmp_path):
    write_folder(shop_result(), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Schedule", "Front", "All schedules", "Time off", "Notices"]
    sheet = book["Schedule"]
    assert records(sheet)[1] == {
        "Job": "B", "Part": "Tür", "Family": "red", "Set-up from": march(22, 10), "Set-up (h)": 2,
        "Family before": "white",
        "Start": march(22, 12), "End": march(23, 8), "Paused (h)": 16, "Release": march(22, 11),
        "Due": march(23, 7), "Deadline": march(23, 9), "Late (h)": 1, "Cost": 3.33, "Period": 1,
        "Previous start": march(22, 10), "Change": "2 h later, now late",
    }  # fmt: skip
    first = dict(zip(next(sheet.values), sheet[2], strict=True))
    assert first["Start"].number_format == "ddd yyyy-mm-dd hh:mm"
    assert first["Cost"].number_format == '"€"#,##0.00'
    assert sheet.column_dimensions[first["Set-up from"].column_letter].width > 20
    assert all(own.freeze_panes.endswith("2") for own in book)
    assert "1 warning" in sheet.oddHeader.left.text


def test_the_other_sheets_have_the_front_the_time_off_and_the_warnings_first():
    book = book_of(shop_result())
    front = [(r["Plan"], r["Ends"], r["Cost"], r["Late jobs"]) for r in records(book["Front"])]
    assert front == [
        ("fastest", march(23, 13), 4.23, 1),
        ("suggested, cheapest, fewest late", march(25, 8), 3.33, 1),
    ]
    starts = [(r["Point"], r["Start"]) for r in records(book["All schedules"]) if r["Job"] == "C"]
    assert starts == [(1, march(23, 12)), (2, march(25, 7))]
    assert list(book["Time off"].values)[1:] == [
        (march(22, 14), march(23, 6), "time off"),
        (march(23, 10), march(23, 11), "maintenance"),
        (march(23, 14), march(25, 6), "time off, Founders' Day"),
    ]
    notices = list(book["Notices"].values)
    assert (notices[1], notices[-1]) == (("warning", "a time is per piece"), ("note", "a note"))


def test_users_text_stays_text():
    ids = [*AWKWARD, "<r><t>x</t></r>", "https://example.org", "{=A1}", "1e5"]
    cells = [row[0] for row in book_of(ladder(ids, 1, name="&P" * 300))["Schedule"]][1:]
    assert [cell.value for cell in cells] == [job.replace("\x1b", "\\x1b") for job in ids]
    assert {cell.data_type for cell in cells} == {"s"}
    first = records(book_of(shop_result())["Schedule"])[0]
    assert (first["Customer"], first["Order list: Start"]) == ("=Acme & Sons", "soon")


def test_dates_keep_their_clock_time_and_those_before_1900_are_text():
    calendar = Calendar(datetime(2027, 3, 22, 6, tzinfo=UTC), "days")
    instance = Instance([Job("A", 1, -50_000)], 2, 0, calendar=calendar)
    result = Result(instance, "heuristic", (Point(Schedule(instance, [["A"]])),))
    (row,) = records(book_of(result)["Schedule"])
    assert (row["Start"], row["Due"][:4]) == (march(22, 6), "1890")


def test_a_long_front_gets_a_choice_of_schedules_and_says_so(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 10)
    book = book_of(ladder("AB", 9))
    points = {row["Point"] for row in records(book["All schedules"])}
    assert (len(points), {1, 9} < points, book["Front"].max_row) == (5, True, 10)
    assert "5 of the 9 points" in records(book["Notices"])[-1]["Notice"]


def test_a_result_without_schedules_has_its_notices_alone():
    book = book_of(replace(shop_result(), status="infeasible", points=()))
    assert book.sheetnames == ["Notices"]
    assert ("result", "infeasible: proven that no schedule exists") in book["Notices"].values


def test_any_point_is_written_for_the_floor(tmp_path):
    write_schedule(shop_result(), tmp_path / "floor.XLSX", point=1)
    sheet = openpyxl.load_workbook(io.BytesIO((tmp_path / "floor.XLSX").read_bytes()))["Schedule"]
    assert records(sheet)[2]["Start"] == march(23, 12)
    write_schedule(shop_result(), tmp_path / "floor.csv", point=1)
    first, *_ = csv.DictReader(io.StringIO((tmp_path / "floor.csv").read_text("utf-8-sig")))
    assert (first["weekday"], first["Customer"]) == ("Mon", "'=Acme & Sons")


def test_the_csv_has_the_rules_columns_only_under_rules():
    rows = [row[11:] for row in csv.reader(io.StringIO(schedules_csv(shop_result(), [2])))]
    assert [",".join(row) for row in rows] == [
        "family,release_date,deadline,setup_time,setup_start,setup_end,paused_time,"
        "downtime_before,maintenance_before",
        "white,0,,1,0,1,0,0,false",
        "red,5,27,2,4,6,16,0,false",
        ",30,,0,,,0,41,true",
    ]
    assert schedules_csv(ladder("A", 1)).splitlines()[0].endswith("tardiness,job_cost")


def test_the_orders_columns_keep_their_order_though_cells_are_empty():
    jobs = [Job(keys, 1, 1, details=dict.fromkeys(keys, "x")) for keys in ("cd", "ab", "bc")]
    assert detail_headings(Instance(jobs, 2, 0)) == [*"abcd"]


@pytest.mark.parametrize("name", ["R&G", "&[Picture] &C&P", "&" * 80, "😀&" * 40, "12 <A&"])
def test_any_name_is_printed_in_the_header_as_it_is(name):
    result = replace(ladder("A", 1, name), notices=("warning: one",))
    with zipfile.ZipFile(io.BytesIO(workbook.plan_workbook(result))) as book:
        sheet = book.read("xl/worksheets/sheet1.xml").decode()
    header = html.unescape(re.search("<oddHeader>(.*)</oddHeader>", sheet)[1])
    rest = ", point 1. Read the 1 warning on the sheet Notices."
    assert header == "&L" + name.replace("&", "&&") + rest


@pytest.mark.parametrize(
    ("rule", "carried", "words"),
    [
        ("never", ["black"], "do not carry over"),
        ("breaks", ["black", "white", "red"], "not through maintenance"),
        ("always", ["black", "white", "red", "red"], "through breaks and maintenance"),
    ],
)
def test_the_workbook_says_what_carries_over_and_which_start_is_fixed(rule, carried, words):
    book = book_of(carrying_shop(rule))
    rows = records(book["Schedule"])
    before = [f"{family} (carried over)" for family in carried] + [None] * (4 - len(carried))
    assert [row.get("Family before") for row in rows] == before
    assert [row.get("Fixed") for row in rows] == [None, "fixed start", None, None]
    assert not {"Release", "Deadline"} & {*next(book["Schedule"].values)}
    assert any(words in text and "set up for black" in text for _, text in book["Notices"].values)


def test_the_workbook_has_running_and_frozen_jobs_and_the_cost_of_the_old_order():
    book = book_of(facts_result())
    rows = [(r.get("Fixed"), r.get("Running since")) for r in records(book["Schedule"])]
    assert rows == [("running", march(22, 4)), ("frozen", None), (None, None), (None, None)]
    changes = " ".join(text for kind, text in book["Notices"].values if kind == "change")
    assert "2 jobs moved" in changes and "would cost 77" in changes


def test_the_csv_ends_with_the_carried_setup_and_the_fixed_start_where_they_are_used():
    assert [line.split(",")[-4:] for line in schedules_csv(carrying_shop()).splitlines()] == [
        ["setup_from", "setup_carried_over", "fixed_start", "job_status"],
        ["black", "true", "", ""],
        ["white", "true", "28", ""],
        ["red", "true", "", ""],
        ["", "false", "", ""],
    ]
    assert schedules_csv(facts_result()).splitlines()[1].endswith(",0,running")
