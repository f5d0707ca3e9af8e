"""The workers of a Dask cluster. Tasks and results go over its network; no disk is shared."""

import concurrent.futures
import contextlib
import importlib
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from typing import Any

from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime import worker
from jitpm_milp.runtime.worker import TaskExecutor, WorkerLost
from jitpm_milp.version import __version__

CONNECT_SECONDS = 10
"""Time for a cluster that was just started to come up, before its address is taken as wrong."""


class DaskExecutor(TaskExecutor):
    """A client of the scheduler at `address`.

    If the scheduler goes away, unfinished tasks fail with `ConnectionError`.
    """

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._open: set[Future[Any]] = set()
        try:
            self.slots = self._count_slots()
        except BaseException:
            self._client.close()
            raise

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self._client.status != "running":
            raise self._gone()
        # Packed, the task is opaque to Dask, which would look inside tuples and lists for graphs.
        remote = self._client.submit(worker.perform, worker.pack(fn, args, kwargs), pure=False)
        future: Future[Any] = Future()
        self._open.add(future)
        future.add_done_callback(lambda _: self._forget(future, remote))
        remote.add_done_callback(lambda _: self._settle(future, remote))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if wait and not cancel_futures:
            concurrent.futures.wait(list(self._open))
        for future in list(self._open):
            future.cancel()
        self._client.close()

    def _count_slots(self) -> int:
        try:
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {self._address} has no workers") from None
        for name, version in self._client.run(_version_probe()).items():
            if version != __version__:
                has = f"jitpm {version}" if version else "no jitpm"
                raise InputError(f"the worker at {name} has {has}; install jitpm {__version__}")
        return int(sum(self._client.nthreads().values()))

    def _settle(self, future: Future[Any], remote: Any) -> None:
        with contextlib.suppress(InvalidStateError):  # cancelled meanwhile
            try:
                future.set_result(worker.unpack(self._fetch(remote)))
            except Exception as error:
                future.set_exception(error)

    def _fetch(self, remote: Any) -> bytes:
        from distributed import KilledWorker

        try:
            return bytes(remote.result())
        except KilledWorker:
            raise WorkerLost("its worker died each time that it was tried") from None
        except Exception as error:
            raise self._gone() from error

    def _forget(self, future: Future[Any], remote: Any) -> None:
        self._open.discard(future)
        if future.cancelled():
            future.set_running_or_notify_cancel()
        remote.release()

    def _gone(self) -> ConnectionError:
        return ConnectionError(f"lost the Dask scheduler at {self._address}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'jitpm[cluster]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _version_probe() -> Callable[[], str | None]:
    """A nested function travels by value, so it also runs where this package is missing."""

    def probe() -> str | None:
        try:
            return str(importlib.import_module("jitpm_milp").__version__)
        except ImportError:
            return None

    return probe
