import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from jitpm_milp import InputError
from jitpm_milp.runtime import cluster
from jitpm_milp.runtime.executor import WorkerLost, open_executor
from tests.cluster import dask_cluster, wait_until


@pytest.fixture(scope="module", params=["local", "dask"])
def executor(request):
    if request.param == "local":
        with open_executor(2) as opened:
            yield opened
    else:
        with dask_cluster() as dask, open_executor(scheduler=dask.address) as opened:
            yield opened


def test_closures_run_in_other_processes(executor):
    offset = 10
    assert list(executor.map(lambda x: x + offset, range(5))) == [10, 11, 12, 13, 14]
    assert executor.submit(os.getpid).result() != os.getpid()
    assert executor.slots == 2


def test_printing_does_not_disturb_the_result(executor):
    assert executor.submit(lambda: print("noise", flush=True) or 7).result() == 7


def test_errors_come_back_as_they_were_raised(executor):
    def refuse():
        raise InputError("one", "two")

    assert executor.submit(refuse).exception().faults == ("one", "two")
    assert "SystemExit" in str(executor.submit(sys.exit, 3).exception())


def test_a_task_is_tried_again_when_its_worker_dies(executor, tmp_path):
    def die_once():
        if not (tmp_path / "tried").exists():
            (tmp_path / "tried").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return "done"

    assert executor.submit(die_once).result() == "done"


def test_a_task_that_always_kills_its_worker_fails_alone():
    with open_executor(2) as executor:
        fatal, harmless = executor.submit(os._exit, 9), executor.submit(abs, -1)
        assert isinstance(fatal.exception(), WorkerLost)
        assert harmless.result() == 1


def test_leaving_the_block_ends_running_tasks():
    with open_executor(1) as executor:
        pid = executor.submit(os.getpid).result()
        wait_until(executor.submit(time.sleep, 3600).running)
    assert not psutil.pid_exists(pid)


def test_workers_end_when_an_unguarded_script_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, time\n"
        "from jitpm_milp.runtime.executor import open_executor\n"
        "with open_executor(1) as executor:\n"
        "    print(executor.submit(os.getpid).result(), flush=True)\n"
        "    executor.submit(time.sleep, 3600).result()\n"
    )
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], stdout=subprocess.PIPE) as run:
        worker = psutil.Process(int(run.stdout.readline()))
        run.kill()
    wait_until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


def test_a_lost_scheduler_fails_the_tasks_instead_of_hanging(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with dask_cluster(1) as dask, open_executor(scheduler=dask.address) as executor:
        future = executor.submit(time.sleep, 3600)
        dask.scheduler.kill()
        assert isinstance(future.exception(timeout=120), ConnectionError)


def test_an_address_with_no_scheduler_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler"), open_executor(None, address):
            pass


@pytest.mark.parametrize("settings", [(0, None), (1.5, None), (10**6, None), (2, ""), (None, " ")])
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError), open_executor(*settings):
        pass
