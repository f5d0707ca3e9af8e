"""A real Dask scheduler and workers, as separate processes on the loopback address."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

# Dask's own commands would open an HTTP port on every interface, even with no dashboard.
SCHEDULER = """
import asyncio, sys
from distributed import Scheduler
async def serve():
    async with Scheduler(host="127.0.0.1", port=0, dashboard=False,
                         dashboard_address="127.0.0.1:0", scheduler_file=sys.argv[1]) as scheduler:
        await scheduler.finished()
asyncio.run(serve())
"""
WORKER = """
import asyncio, pathlib, sys
from distributed import Worker
async def serve():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False,
                      dashboard_address="127.0.0.1:0", local_directory=".") as worker:
        pathlib.Path("ready").touch()
        await worker.finished()
asyncio.run(serve())
"""


class Cluster(NamedTuple):
    address: str
    workers: list[subprocess.Popen]
    scheduler: subprocess.Popen


@contextmanager
def dask_cluster(workers: int = 2) -> Iterator[Cluster]:
    """Each worker has a folder of its own, and stays dead after `cluster.workers[i].kill()`."""
    pytest.importorskip("distributed")
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        home = Path(name)
        contact = home / "scheduler.json"
        scheduler = _start(stack, SCHEDULER, contact, home / "scheduler")
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        folders = [home / f"worker-{number}" for number in range(workers)]
        started = [_start(stack, WORKER, address, folder) for folder in folders]
        wait_until(lambda: all((folder / "ready").exists() for folder in folders))
        yield Cluster(address, started, scheduler)


def wait_until(condition, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def _start(stack: ExitStack, program: str, argument: object, folder: Path) -> subprocess.Popen:
    folder.mkdir()
    command = [sys.executable, "-c", program, str(argument)]
    process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
    stack.callback(process.kill)
    return process
