import doctest
import re
import shlex
from datetime import datetime
from pathlib import Path

import openpyxl

from jitpm_milp import read_instance
from jitpm_milp.runtime.progress import COMPILING
from tests.command import jitpm

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def steady(text):
    """Without what may vary: the seconds, and whether the solver had to be compiled."""
    return re.sub(r"\(\d+\.\d+ s\)", "(s)", text).replace(f"note: {COMPILING}\n", "")


def run_transcript(transcript):
    """Run each command after a $, and compare what it prints; '...' stands for any text."""
    for step in re.split(r"^\$ ", transcript.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        run = jitpm(*shlex.split(command, comments=True)[1:])
        assert run.exit_code == 0, run.output
        same = doctest.OutputChecker().check_output
        assert same(steady(shown), steady(run.output), doctest.ELLIPSIS), run.output


def typed(text):
    """What a spreadsheet makes of the text typed into a cell."""
    if re.match(r"\d{4}-", text):
        return datetime.fromisoformat(text)
    return float(text) if text[:1].isdigit() else text or None


def test_the_tutorials_week_goes_as_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = re.findall(r"^\| (A-\d+ .*)\|$", (DOCS / "tutorial.md").read_text("utf-8"), re.MULTILINE)
    rows = [[typed(cell.strip()) for cell in row.split("|")] for row in rows]
    *shown, rush = (row for row in rows if len(row) > 3)
    facts = {row[0]: row[1:] for row in rows if len(row) == 3}
    facts["Order"] = ["Status", "Remaining time (h)"]
    steps = blocks("tutorial.md", "console")
    tuesday = next(index for index, step in enumerate(steps) if "--previous" in step)
    run_transcript("".join(steps[:tuesday]))

    book = openpyxl.load_workbook("shop.xlsx")
    assert all(row in [[*order[:9]] for order in book["Orders"].values] for row in shown)
    book["Orders"].append(rush)
    last = book["Orders"].max_column
    for (order,) in list(book["Orders"].iter_rows(max_col=1)):
        for column, value in enumerate(facts.get(order.value, ()), last + 1):
            book["Orders"].cell(order.row, column, value)
    book.save("shop.xlsx")
    run_transcript("".join(steps[tuesday:]))

    exec(*blocks("tutorial.md", "python"), names := {})
    point = names["result"].points[names["result"].suggested_point - 1]
    assert (point.cost, {job.job: job.end for job in point.schedule}["A-1051"]) == (135, 26)
    made = {"both.html", "floor.xlsx", "floor.pdf", "tuesday.xlsx", "tuesday.png"}
    assert made < {path.name for path in tmp_path.iterdir()}


def test_the_tables_of_a_plant_are_read_as_the_manual_shows_them(tmp_path):
    files = [tmp_path / f"{name}.csv" for name in ("machines", "list", "matrix")]
    for path, block in zip(files, blocks("machines.md", "text"), strict=False):
        path.write_text(block)
    (orders := tmp_path / "orders.csv").write_text("Order,Part,Qty,Due\nA,Cap,600,9\nB,Lid,50,9")
    flags = {"period_length": "none", "time_unit": "hours", "machines": files[0]}
    for times in files[1:]:
        jobs = read_instance(orders, machine_times=times, **flags).jobs
        assert [job.machines for job in jobs] == [{"P1": 2, "P2": 3}, {"P2": 0.5}]


def test_the_instance_in_the_reference_is_read(tmp_path):
    (tmp_path / "i.json").write_text(blocks("files.md", "json")[0])
    assert read_instance(tmp_path / "i.json").jobs[0].tardiness_weight == 3
