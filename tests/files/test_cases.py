"""The cases of `data/sheets` and `data/tables`, the latter also as other programs save them."""

import csv
import io
import itertools
import json
from datetime import datetime

import pytest

from jitpm_milp import read_instance, read_result, solve
from jitpm_milp.problem.calendar.availability import stretches_between
from tests.command import jitpm
from tests.oracle import DATA, pairs, stored_case
from tests.shop_oracle import shop_front

TABLES = DATA / "tables"
CASES = json.loads((TABLES / "cases.json").read_text())
SHEETS = json.loads((DATA / "sheets/cases.json").read_text())
SAVED_AS = {
    "semicolons-decimal-commas.csv": ("cp1252", ";"),
    "title-gaps-total.txt": ("utf-16", "\t"),
}


def expected(case):
    return stored_case(case["front"].removeprefix("../").removesuffix(".front.csv"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_table_gives_its_front_or_its_refusal(case, tmp_path):
    run = jitpm("solve", TABLES / case["file"], *case["args"], "--json")
    assert all(w in run.stderr for w in case.get("refused_naming", case.get("warns_naming", [])))
    assert run.exit_code == (0 if "front" in case else 2)
    if "front" in case:
        (tmp_path / "r.json").write_text(run.stdout)
        assert pairs(read_result(tmp_path / "r.json")) == expected(case)[1]


@pytest.mark.parametrize("case", SHEETS, ids=lambda case: case["kind"])
@pytest.mark.usefixtures("workbooks_in_this_process")
def test_each_sheet_gives_its_answer_or_names_the_cause(case, tmp_path, monkeypatch):
    """Only the cases without an answer may be refused."""
    monkeypatch.chdir(DATA / "sheets")
    run = jitpm("solve", case["file"], *case["args"], "--json", "--workers", 1)
    answers = {"working_time", "makespan", "least_cost", "due_date", "setup_times"} & {*case}
    if run.exit_code == 2 or "status" in case or not answers:
        said = " ".join((run.stderr + run.stdout).split())
        assert all(word in said for word in case.get("names", [])), said
    if "times" not in case and not case.get("setup_times"):
        assert run.exit_code == 2
        return
    (tmp_path / "r.json").write_text(run.stdout)
    result = read_result(tmp_path / "r.json")
    instance = result.instance
    rows = instance.setup_times.items()
    found = {
        "times": {job.id: job.processing_time for job in instance.jobs},
        "due_date": [job.due_date for job in instance.jobs],
        "setup_times": {a: {b: t for b, t in row.items() if t} for a, row in rows},
        "makespan": min((point.makespan for point in result.points), default=None),
        "least_cost": min((point.cost for point in result.points), default=None),
        "status": result.status,
    }
    assert {key: found[key] for key in found if key in case} == {
        k: case[k] for k in found if k in case
    }
    if "working_time" in case:
        calendar = instance.calendar
        spans = stretches_between(
            instance, 0, calendar.time_of(datetime.fromisoformat(case["until"]))
        )
        assert [[f"{calendar.date_of(t):%F %R}" for t in span] for span in spans] == case[
            "working_time"
        ]


def test_release_dates_in_a_table_change_its_front():
    case = next(case for case in CASES if case["file"] == "extra-columns.csv")
    machine = {"period_length": 64, "maintenance_duration": 19, "max_jobs_per_period": 4}
    instance = read_instance(TABLES / case["file"], **machine)
    assert [job.release_date for job in instance.jobs] == [0, 1, 2, 3, 4, 5]
    # J3 starts at 2, and so ends 2 less early, at 9 for each.
    assert pairs(solve(instance)) == shop_front(instance)
    assert set(shop_front(instance)) ^ set(expected(case)[1]) == {(206, 4862), (206, 4844)}


def resaved(name):
    encoding, separator = SAVED_AS.get(name, ("utf-8", ","))
    rows = [*csv.reader((TABLES / name).read_text(encoding).splitlines(), delimiter=separator)]
    endings, cases = (
        itertools.cycle(["\n", "\r\n", "\r"]),
        itertools.cycle([str.upper, str.lower, str.title, str, str]),
    )
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1253", "cp437"):
        for separator in ",;\t|":
            case, text = next(cases), io.StringIO()
            writer = csv.writer(text, delimiter=separator, lineterminator=next(endings))
            writer.writerows([case(cell) for cell in row] for row in rows)
            if text.getvalue().encode(encoding, "replace").decode(encoding) == text.getvalue():
                yield text.getvalue().encode(encoding), encoding


@pytest.mark.parametrize(
    "case", [case for case in CASES if ".xls" not in case["file"]], ids=lambda case: case["file"]
)
def test_the_same_holds_in_other_encodings_separators_line_endings_and_cases(case, tmp_path):
    flags = list(zip(case["args"][::2], case["args"][1::2], strict=True))
    options = {flag[2:].replace("-", "_"): value for flag, value in flags}
    options["column"] = dict(value.split("=") for flag, value in flags if flag == "--column")
    for content, encoding in resaved(case["file"]):
        # Two Greek letters as headers are too few to tell the code page by.
        options["encoding"] = encoding if encoding == "cp1253" and not content.isascii() else None
        (path := tmp_path / "jobs.csv").write_bytes(content)
        try:
            whole = read_instance(path, notify=(said := []).append, **options).whole
        except ValueError as error:
            whole, said = None, [str(error)]
        assert whole == (expected(case)[0].whole if "front" in case else None), (content, said)
        for word in case.get("refused_naming", case.get("warns_naming", [])):
            assert word.lower() in "".join(said).lower()
