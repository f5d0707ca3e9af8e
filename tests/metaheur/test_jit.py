import importlib
import inspect
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numba
import pytest
from llvmlite import ir
from numba.core import caching, codegen, compiler, dispatcher
from numba.core.datamodel import default_manager

from metaheur.kernel_cache import KernelFiles
from metaheur.quick_compiler import HelperCompiler

SOURCES = {
    "sample_kernel.py": """
from metaheur.jit import kernel
from sample_parts.helpers import scaled
@kernel
def compute(pair):
    return scaled(pair.first)
def orchestrate():
    return "before"
""",
    "sample_parts/helpers.py": """
from typing import NamedTuple
from numba.extending import overload
from metaheur.lean import lean
from sample_parts import constants
from sample_parts.constants import FACTOR, OFFSET
class Pair(NamedTuple):
    first: int; second: int
def offset(): ...
overload(offset)(lambda: lambda: OFFSET)
@lean
def scaled(value):
    return FACTOR * value + offset() + constants.EXTRA
""",
    "sample_parts/constants.py": "FACTOR = 2\nOFFSET = 0\nEXTRA = 0",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "sample_parts").mkdir()
    for name, text in SOURCES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return tmp_path


def run():
    """Import the sample afresh. Returns its kernel's value, and whether that was compiled."""
    for name in [name for name in sys.modules if name.startswith("sample_")]:
        del sys.modules[name]
    pair = importlib.import_module("sample_parts.helpers").Pair(21, 5)
    compute = importlib.import_module("sample_kernel").compute
    return compute(pair), bool(compute.stats.cache_misses)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_kernel_is_recompiled_when_anything_that_it_reaches_changes(folder):
    assert [run(), run()] == [(42, True), (42, False)]
    edit(folder / "sample_kernel.py", "before", "after")
    assert run() == (42, False)
    for name, old, new, value in [
        ("helpers", "FACTOR * value", "FACTOR * value + 1", 43),
        ("constants", "FACTOR = 2", "FACTOR = 3", 64),
        ("constants", "OFFSET = 0", "OFFSET = 100", 164),
        ("helpers", "first: int; second: int", "second: int; first: int", 116),
        ("constants", "EXTRA = 0", "EXTRA = 1000", 1116),
    ]:
        edit(folder / "sample_parts" / f"{name}.py", old, new)
        assert run() == (value, True)
    assert len(list(folder.rglob("*.nbc"))) == 1


def test_a_failed_write_leaves_no_old_kernel_to_load(folder, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    run()
    edit(folder / "sample_parts/constants.py", "FACTOR = 2", "FACTOR = 3")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", refuse)
        assert run() == (63, True)
    assert [run(), run()] == [(63, True), (63, False)]


def test_an_empty_or_damaged_file_is_compiled_again(folder):
    run()
    (path,) = folder.rglob("*.nbc")
    whole = path.read_bytes()
    for damaged in (b"", whole[:2000] + bytes(50) + whole[2050:]):
        path.write_bytes(damaged)
        assert run() == (42, True)
    assert run() == (42, False)


def test_numba_still_has_the_private_attributes_that_we_set(folder):
    assert {"_cache", "targetoptions"} <= set(vars(numba.njit(run)))
    assert {"_reduce", "_rebuild"} <= set(dir(compiler.CompileResult))
    assert "_compile_for_args" in dir(dispatcher.Dispatcher)
    for method in ("load_overload", "save_overload"):
        ours, theirs = (getattr(owner, method) for owner in (KernelFiles, caching.FunctionCache))
        assert len(inspect.signature(ours).parameters) == len(inspect.signature(theirs).parameters)
    assert "_nrt" in dir(numba.core.cpu.CPUTargetOptions)
    replaced = {"_optimize_final_module", "_finalize_final_module", "get_pointer_to_function"}
    assert replaced <= set(dir(codegen.JITCodeLibrary))


class Theirs(NamedTuple):
    count: int
    share: float


class Ours(NamedTuple):
    count: int
    share: float


Ours.__module__ = "metaheur.sample"


def test_only_our_own_tuples_are_passed_whole():
    ours, theirs = (default_manager[numba.typeof(kind(1, 0.5))] for kind in (Ours, Theirs))
    assert ours.get_argument_type() == ours.get_value_type()
    assert theirs.get_argument_type() == (ir.IntType(64), ir.DoubleType())


def test_a_helper_gets_machine_code_only_within_its_kernel():
    def double(value):
        return 2 * value

    helper = numba.njit(
        pipeline_class=HelperCompiler, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(double)
    assert numba.njit(lambda value: helper(value) + 1)(20) == 41
    (compiled,) = helper.overloads.values()
    assert compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name) == 0


def test_a_new_process_loads_the_kernel_and_needs_no_folder_for_it(folder):
    code = (
        "from sample_parts.helpers import Pair\n"
        "from sample_kernel import compute\n"
        "print(compute(Pair(21, 5)), *['compiled'] * len(compute.stats.cache_misses))"
    )

    def output(**settings):
        environment = os.environ | {"NUMBA_CACHE_DIR": ""} | settings
        environment["PYTHONPATH"] = os.pathsep.join(sys.path)
        command = [sys.executable, "-c", code]
        return subprocess.run(command, env=environment, capture_output=True).stdout.split()

    run()
    assert output() == [b"42"]
    # A file in each folder's place stops even a user whom permissions do not.
    (blocked := folder / "__pycache__").rename(folder / "moved")
    blocked.touch()
    assert output(HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == [b"42", b"compiled"]


def test_with_numba_switched_off_the_kernels_run_as_python():
    code = """
from jitpm import Instance, Job, search, solve
instance = Instance([Job("J1", 2, 9, 1, 3)], 5, 2)
for result in solve(instance), search(instance, algorithm="nsga2", evaluations=60):
    print([(point.makespan, point.cost) for point in result.points])
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.splitlines() == ["[(2, 7), (9, 0)]"] * 2
