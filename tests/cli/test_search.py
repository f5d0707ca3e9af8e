import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from jitpm_milp import read_result
from jitpm_milp.heuristic.parameters import DEFAULTS
from tests.command import jitpm
from tests.oracle import DATA, pairs, stored_case

NAME = "reference/n006-loose-1"
FILE = DATA / f"{NAME}.json"
ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "search.md").read_text(encoding="utf-8")


def test_the_default_search_writes_a_result_that_reads_back(tmp_path):
    assert jitpm("search", FILE, "--out", tmp_path).exit_code == 0
    result = read_result(tmp_path / "result.json")
    assert (result.status, pairs(result)) == ("heuristic", stored_case(NAME)[1])


@pytest.mark.parametrize("algorithm", ["nsga2", "mopso"])
def test_every_parameter_has_a_flag(algorithm):
    values = {
        name: 0.125 * place
        if "share" in name or name in ("inertia", "mutation_rate")
        else 3 + place
        for place, name in enumerate(DEFAULTS[algorithm])
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]
    done = jitpm("search", FILE, "--algorithm", algorithm, "--seed", 4, "--json", *flags)
    method = json.loads(done.stdout)["method"]
    assert (method["parameters"], method["seed"], method["decoder"]) == (values, 4, "split")


def test_a_parameter_out_of_range_exits_with_2():
    done = jitpm("search", FILE, "--algorithm", "mopso", "--inertia", 7)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "inertia must be from 0 to 2, not 7" in done.stderr


def test_finding_no_schedule_exits_with_1():
    done = jitpm("search", FILE, "--max-makespan", 3, "--json")
    assert (done.exit_code, json.loads(done.stdout)["points"]) == (1, [])


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tuned.json").write_text(re.search(r"```json\n(.*?)```", PAGE, re.S)[1])
    commands = re.findall(r"^jitpm (.*)", PAGE, re.M)
    assert [jitpm(*shlex.split(command)).exit_code for command in commands] == [0] * 7
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.S)[1], names)
    assert names["result"].method["mutation"] == "swap_two"


def test_the_manual_gives_the_defaults():
    for name in {name for values in DEFAULTS.values() for name in values}:
        row = re.search(rf"^\| `{name}` .*", PAGE, re.M)[0].split("|")[-4:-1]
        shown = [float(cell) if cell.strip() else None for cell in row]
        assert shown == [DEFAULTS[algorithm].get(name) for algorithm in ("nsga2", "nrga", "mopso")]


def test_the_manuals_new_algorithm_needs_one_module_and_one_line(tmp_path):
    guide = (ROOT / "docs" / "adding-an-algorithm.md").read_text(encoding="utf-8")
    module, line = re.findall(r"```python\n(.*?)```", guide, re.S)
    (package := tmp_path / "metaheur").mkdir()
    (package / "__init__.py").write_text(f"__path__.append({str(ROOT / 'metaheur')!r})")
    (package / "sampling.py").write_text(module)
    copy = shutil.copytree(ROOT / "jitpm_milp", tmp_path / "jitpm_milp")
    registry = copy / "heuristic" / "parameters.py"
    registry.write_text(registry.read_text().replace("ALGORITHMS = {", "ALGORITHMS = {" + line))
    code = """
import sys
from jitpm_milp.cli.app import app
app(["search", "--help"], standalone_mode=False)
assert "numba" not in sys.modules
for command in sys.argv[2:]:
    assert not app([*command.split(), sys.argv[1], "--algorithm=sampling"], standalone_mode=False)
"""
    commands = [
        "tune --levels batch=10,50,250 --replications 1 --workers 1 --out tuning",
        "search --parameters tuning/parameters.json --batch 20 --out plan",
    ]
    done = subprocess.run(
        [sys.executable, "-c", code, FILE, *commands],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "--batch" in done.stdout
    result = read_result(tmp_path / "plan" / "result.json")
    assert (result.method["parameters"], result.method["evaluations"]) == ({"batch": 20}, 12_160)
    assert result.points[0].makespan == stored_case(NAME)[1][0][0]
