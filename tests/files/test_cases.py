"""The tables of `data/tables`, as they are and as other programs would save them."""

import csv
import io
import itertools
import json

import pytest

from jitpm_milp import read_instance, read_result, solve
from tests.command import jitpm
from tests.oracle import DATA, pairs, stored_case
from tests.shop_oracle import shop_front

TABLES = DATA / "tables"
CASES = json.loads((TABLES / "cases.json").read_text())
SAVED_AS = {
    "semicolons-decimal-commas.csv": ("cp1252", ";"),
    "title-gaps-total.txt": ("utf-16", "\t"),
}


def arguments(case):
    """The stored front of extra-columns.csv is that of its jobs without their release dates."""
    return case["args"] + ["--column", "release_date=none"] * (case["file"] == "extra-columns.csv")


def expected(case):
    return stored_case(case["front"].removeprefix("../").removesuffix(".front.csv"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_table_gives_its_front_or_its_refusal(case, tmp_path):
    run = jitpm("solve", TABLES / case["file"], *arguments(case), "--json")
    assert all(w in run.stderr for w in case.get("refused_naming", case.get("warns_naming", [])))
    assert run.exit_code == (0 if "front" in case else 2)
    if "front" in case:
        (tmp_path / "r.json").write_text(run.stdout)
        assert pairs(read_result(tmp_path / "r.json")) == expected(case)[1]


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
    flags = list(zip(arguments(case)[::2], arguments(case)[1::2], strict=True))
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
