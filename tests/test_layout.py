"""Properties of the code base as a whole."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

import jitpm
import jitpm_milp

PACKAGES = ("jitpm", "jitpm_milp", "metaheur")


def test_no_module_imports_itself_through_others():
    """Imports inside functions and those for type checkers count too."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_no_class_name_is_used_twice():
    homes = defaultdict(list)
    for package in PACKAGES:
        for path in (Path(__file__).parents[1] / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.ClassDef):
                    homes[node.name].append(path.name)
    assert "Schedule" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_branch_and_price_and_the_sweep_ask_the_slots_for_what_is_open():
    exact = Path(jitpm_milp.__file__).parent / "exact"
    paths = [*(exact / "pattern").rglob("*.py"), *(exact / "sweep").glob("*.py")]
    assert len(paths) > 40
    assert [path.name for path in paths if "periods_before" in path.read_text("utf-8")] == []


def test_both_package_names_give_the_same_objects():
    assert jitpm.__all__ == jitpm_milp.__all__
    assert dir(jitpm) == sorted([*jitpm.__all__, "__version__"])
    assert all(getattr(jitpm, name) is getattr(jitpm_milp, name) for name in dir(jitpm))
    exec("from jitpm import *", names := {})
    assert names["solve"] is jitpm_milp.solve
    assert not hasattr(jitpm, "solver")


@pytest.mark.parametrize("package", ["jitpm", "jitpm_milp"])
def test_a_library_that_does_not_fit_is_not_taken_for_a_missing_name(package):
    code = f"import numba; del numba.njit; from {package} import solve"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "njit" in run.stderr.splitlines()[-1]


def test_the_short_name_runs_as_a_command():
    run = subprocess.run([sys.executable, "-m", "jitpm", "--version"], capture_output=True)
    assert run.stdout.decode().strip() == f"jitpm {jitpm.__version__}"
