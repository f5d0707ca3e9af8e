"""However a study is stopped or shared out, it ends with the same tables."""

import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from jitpm_milp import InputError, benchmark, generate, write_instance
from tests.cluster import dask_cluster, wait_until
from tests.study.support import SCRIPT, read_table, tables_without_timings

RUNS = 3 * 2 * 3


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    (folder / "mine.py").write_text(SCRIPT)
    for shape in ("loose", "tight"):
        write_instance(generate(8, shape), folder / "jobs" / f"{shape}.json")
    return folder


@pytest.fixture(scope="module")
def expected(home):
    study = run(home, home / "undisturbed", workers=1)
    assert list(study.tables["runs"]["status"]) == ["ok"] * RUNS
    return tables_without_timings(study.folder)


def run(home, out, **more):
    settings = {"decoders": "split", "seeds": 3, "evaluations": 400, "reference_time_limit": 0}
    algorithms = ["nsga2", "mopso", f"{home}/mine.py:shuffled"]
    return benchmark(home / "jobs", out=out, algorithms=algorithms, **settings | more)


@contextmanager
def holding(home):
    """Inside, runs of seed 2 wait. Gives a function that waits for one, and says its process."""

    def held():
        wait_until(lambda: any(home.glob("held-*")))
        return int(next(home.glob("held-*")).name.removeprefix("held-"))

    (home / "hold").touch()
    try:
        yield held
    finally:
        for path in [home / "hold", *home.glob("held-*")]:
            path.unlink()


def stopped_command(home, out, how):
    flags = "--decoder split --seeds 3 --evaluations 400 --reference-time-limit 0 --workers 1"
    command = [sys.executable, "-m", "jitpm_milp", "benchmark", "jobs", "--out", str(out)]
    command += ["--algorithm", "nsga2,mopso,mine.py:shuffled", *flags.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with holding(home) as held, subprocess.Popen(command, cwd=home, **pipes) as process:
        try:
            held()
            wait_until(lambda: len(stored(out)) >= RUNS // 3)
            process.send_signal(how)
            return *process.communicate(timeout=120), process.returncode
        finally:
            process.kill()


def stored(out):
    return {path: path.read_bytes() for path in out.glob("runs/**/*.json")}


def test_a_killed_study_goes_on_to_the_same_tables(home, expected, tmp_path):
    stopped_command(home, tmp_path, signal.SIGKILL)
    damaged, *_ = before = stored(tmp_path)
    assert RUNS // 3 <= len(before) < RUNS
    damaged.write_bytes(before.pop(damaged)[:200])
    run(home, tmp_path, workers=2)
    assert tables_without_timings(tmp_path) == expected
    assert before.items() <= stored(tmp_path).items()  # with their timings: not done again


def test_ctrl_c_reports_what_was_done(home, tmp_path):
    output, errors, status = stopped_command(home, tmp_path, signal.SIGINT)
    assert status == 130
    assert "nsga2/split" in output
    assert "the same command goes on" in errors
    assert "Traceback" not in errors
    assert {row["status"] for row in read_table(tmp_path, "runs")} == {"ok", "missing"}
    assert "Unfinished" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_full_disk_loses_no_finished_run(home, expected, tmp_path, monkeypatch):
    def fsync(handle):
        if len(stored(tmp_path)) == 5:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(InputError, match=r"no space left.*\n.*same command goes on"):
            run(home, tmp_path, workers=1)
    texts, notices = [], []
    run(home, tmp_path, workers=1, notify=notices.append, progress=lambda p: texts.append(p.text))
    assert notices == [f"going on: 5 of {RUNS} runs are done"]
    assert any(text.endswith(" left") for text in texts)
    assert tables_without_timings(tmp_path) == expected


def test_a_cluster_that_loses_a_worker_gives_the_local_tables(home, expected, tmp_path):
    source = (home / "mine.py").read_text()
    with dask_cluster(2) as cluster, ThreadPoolExecutor(1) as thread:
        with holding(home) as held:
            study = thread.submit(run, home, tmp_path, scheduler=cluster.address)
            busy = held()
            (home / "mine.py").unlink()  # workers need no copy
            (victim,) = (worker for worker in cluster.workers if worker.pid == busy)
            victim.kill()
            victim.wait()
        try:
            study.result(timeout=300)
        finally:
            (home / "mine.py").write_text(source)
    assert tables_without_timings(tmp_path) == expected


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seeds": 4}, "seeds was 3, not 4"),
        ({"evaluations": 500}, "evaluations was 400, not 500"),
        ({"time_limit": 1}, "time_limit was null, not 1.0"),
        ({"decoders": "next-fit"}, "algorithms nsga2/split"),
        ({"parameters": {"mopso": {"c1": 0.1}}}, "mopso/split c1 was"),
    ],
)
def test_other_settings_in_the_same_folder_are_refused(home, expected, change, named):
    with pytest.raises(InputError, match=named):
        run(home, home / "undisturbed", **change)
    assert tables_without_timings(home / "undisturbed") == expected
