import re
import shlex
import shutil
from dataclasses import replace

import pyomo.environ as pyo
import pytest

from jitpm_milp import Machine, build_model
from jitpm_milp.exact.position.constraints import CONSTRAINTS
from jitpm_milp.exact.position.shop_constraints import PLANT_CONSTRAINTS, SHOP_CONSTRAINTS
from jitpm_milp.runtime.progress import COMPILING
from tests.cli.test_tutorial import DOCS, blocks
from tests.command import jitpm
from tests.oracle import enumerated_front, pairs


@pytest.fixture(autouse=True)
def beside_the_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").mkdir()
    shutil.copy(DOCS.parent / "instances" / "example.json", "instances")
    (tmp_path / "mine.csv").write_text(*blocks("check.md", "csv"))


@pytest.mark.parametrize("page", ["check.md", "export.md"])
def test_the_command_prints_what_the_page_shows(page):
    command, _, shown = blocks(page, "console")[0].partition("\n")
    assert jitpm(*shlex.split(command)[2:]).output.replace(f"note: {COMPILING}\n", "") == shown


def test_the_python_example_of_check_prints_what_the_page_shows(capsys):
    exec(*blocks("check.md", "python"), {})
    assert [capsys.readouterr().out] == blocks("check.md", "text")


def test_the_precedence_example_gives_the_front_of_enumeration(capsys):
    names = {}
    exec(*blocks("custom.md", "python"), names)
    front = enumerated_front(names["instance"], lambda at: at["cut"][2] <= at["bend"][1])
    assert pairs(names["result"]) == front != enumerated_front(names["instance"])
    assert [capsys.readouterr().out] == blocks("custom.md", "text")
    examples = re.findall(r"\| `([^`]*model\.[^`]*)` \|$", (DOCS / "custom.md").read_text(), re.M)
    names["model"].examples = pyo.ConstraintList()
    assert len([names["model"].examples.add(eval(text, names)) for text in examples[:7]]) == 7
    plant = build_model(replace(names["instance"], machines=[Machine("P1"), Machine("P2")]))
    plant.examples = pyo.ConstraintList()
    assert len([plant.examples.add(eval(text, {"model": plant})) for text in examples]) == 9


def test_the_model_page_names_each_constraint():
    page = (DOCS / "model.md").read_text()
    assert [
        rows.__name__
        for rows in CONSTRAINTS | SHOP_CONSTRAINTS | PLANT_CONSTRAINTS
        if f"`{rows.__name__}`" not in page
    ] == []


def test_the_example_without_a_schedule_prints_what_the_page_shows(capsys):
    examples = blocks("infeasible.md", "python")
    for code, shown in zip(examples, blocks("infeasible.md", "text"), strict=True):
        exec(code, {})
        assert capsys.readouterr().out == shown
    assert examples
