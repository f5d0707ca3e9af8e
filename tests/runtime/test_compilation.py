"""Runs on an empty cache."""

import contextlib
import importlib
import json
import os
import subprocess
import sys
import time
from concurrent.futures import Future

import numba
import numpy as np
import psutil
import pytest

from jitpm_milp import InputError, generate, search, solve, write_instance
from jitpm_milp.runtime import compilation, launch
from jitpm_milp.runtime.compilation import KernelCalls, compiling_in_background, fill_cache
from jitpm_milp.runtime.progress import COMPILING, COMPILING_EACH_TIME
from jitpm_milp.runtime.stopping import Stop
from metaheur.jit import KernelStopped
from tests.cli.test_readme import ROOT
from tests.command import jitpm_process

SAMPLE = """
from metaheur.jit import kernel
@kernel
def count(total, steps):
    for step in range(steps):
        total[0] += 1
"""


@pytest.fixture
def sample(tmp_path, monkeypatch, kernels_outside_the_time_limit):
    """Imports a kernel afresh, as a new process would. Its cache is empty at first."""
    monkeypatch.setattr(KernelCalls, "__call__", kernels_outside_the_time_limit)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("NUMBA_CACHE_DIR", "")
    (tmp_path / "cold_sample.py").write_text(SAMPLE)

    def imported():
        sys.modules.pop("cold_sample", None)
        return importlib.import_module("cold_sample").count

    return imported


@pytest.fixture
def compiled_here(monkeypatch):
    """Compiles without a process, which is quicker."""

    def submit(_, function, *arguments):
        (future := Future()).set_result(function(*arguments))
        return future

    monkeypatch.setattr(compilation.ProcessExecutor, "submit", submit)


def run(count, steps, stop=None):
    """The kernel's total, and the notices."""
    total, notices = np.zeros(1, int), []
    with compiling_in_background(stop or Stop(), notices.append) as compiler:
        count(total, steps)
        compiler.announce()
    return total[0], notices


def test_a_long_call_goes_over_to_machine_code_from_a_process_that_then_ends(sample, monkeypatch):
    monkeypatch.setattr(compilation, "MOST_STEPS_A_CALL", 10_000)
    before = set(psutil.Process().children())
    assert run(sample(), 10**9) == (10**9, [COMPILING])
    assert set(psutil.Process().children()) <= before
    assert run(sample(), 10**9) == (10**9, [])


def test_short_runs_fill_the_cache_in_the_end(sample, tmp_path, compiled_here):
    for _ in range(compilation.MOST_UNCOMPILED_RUNS):
        assert run(sample(), 5) == (5, [])
    assert not list(tmp_path.rglob("*.nbc"))
    assert run(sample(), 5)[0] == 5
    assert run(sample(), 10**9) == (10**9, [])


def test_a_stopped_run_gives_up_a_kernel_that_never_looks_at_the_flag(sample):
    total = np.zeros(1, int)
    with pytest.raises(KernelStopped), compiling_in_background(Stop(0), None):
        sample()(total, 10**12)
    assert total[0] == 0


def test_a_long_call_is_given_up_soon_after_the_stop(sample):
    class StopAtStep(Stop):
        def __call__(self):
            return compiler.steps > 200_000

    with pytest.raises(KernelStopped), compiling_in_background(StopAtStep(), None) as compiler:
        sample()(np.zeros(1, int), 10**12)
    assert compiler.steps < 220_000


def test_without_a_cache_folder_a_run_still_compiles(sample, tmp_path, monkeypatch, compiled_here):
    monkeypatch.setattr(compilation, "STEPS_BEFORE_COMPILING", 10_000)
    (count := sample())._cache.folder = None
    assert run(count, 10**9) == (10**9, [COMPILING_EACH_TIME])
    (count := sample())._cache.folder = None
    with pytest.raises(InputError, match="NUMBA_CACHE_DIR"):
        fill_cache(lambda: count(np.zeros(1, int), 1), print)


def test_a_filled_cache_is_read_where_nothing_can_be_written(sample, compiled_here):
    assert fill_cache(lambda: sample()(np.zeros(1, int), 1), print) == 1
    (count := sample())._cache.folder = None
    assert fill_cache(lambda: count(np.zeros(1, int), 1), print) == 0


def test_the_compilers_end_when_their_run_is_killed(tmp_path):
    command = [sys.executable, "-m", "jitpm_milp", "compile"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with psutil.Popen(command, env=environment, stderr=subprocess.DEVNULL) as parent:
        while not (children := parent.children()):
            assert parent.poll() is None
            time.sleep(0.01)
        parent.kill()
    for child in children:
        with contextlib.suppress(psutil.NoSuchProcess):
            while child.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.01)
    assert not list(tmp_path.rglob("periods.price_periods*.nbc"))


def cold(tmp_path, *arguments):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = jitpm_process(*arguments, "--json", env=environment)
    assert done.returncode == 0 and not list(tmp_path.rglob("*.nbc"))
    return json.loads(done.stdout), done.stderr


def test_the_example_is_proven_without_the_compiler(tmp_path):
    result, said = cold(tmp_path, "solve", ROOT / "instances" / "example.json", "--workers", 1)
    assert (result["status"], len(result["points"]), said) == ("complete", 10, "")


@pytest.mark.parametrize("command", [["solve"], ["search", "--algorithm", "nsga2"]])
def test_a_first_run_with_no_time_left_still_gives_schedules(tmp_path, command):
    write_instance(generate(300, "loose", 1), path := tmp_path / "large.json")
    result, said = cold(tmp_path, *command, path, "--time-limit", 0.001)
    assert result["points"] and not any(point["proven"] for point in result["points"])
    assert ("dispatching rule" in said) == ("search" in command)


def test_on_the_command_line_a_time_limit_counts_from_launch(monkeypatch):
    monkeypatch.setattr(launch, "launched", Stop().started - 7200)
    instance = generate(30, "loose", 1)
    assert solve(instance, time_limit=3600).status == "partial"
    assert search(instance, time_limit=3600).method["evaluations"] == 1
