"""Gets the missing runs done, and stores each as it ends."""

import time
import traceback
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from typing import NamedTuple

from jitpm_milp.files.access import cause_of
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.progress import Notify, OnProgress, Progress
from jitpm_milp.runtime.worker import TaskExecutor, WorkerLost
from jitpm_milp.study.runs.scripts import described
from jitpm_milp.study.runs.store import Record, Store, failure, status_of
from jitpm_milp.study.runs.user_algorithms import UserAlgorithm
from jitpm_milp.study.runs.variants import RunBudget, Variant

RESUME_HINT = "the finished runs are kept; the same command goes on from there"
"""Said whenever a study stops early."""

MAX_RUNS = 1_000_000
"""The stated limit of a study, all of whose runs are listed in memory and stored as files."""

_QUEUED_PER_SLOT = 4
"""Runs handed out ahead, so that a worker does not wait while a record is written."""

_NOT_TRIED = failure("it was not tried, since earlier runs had to be cut off")
"""The record of a run that `_HangCounter` gives up on."""


class PlannedRun(NamedTuple):
    """One run to do. `key` is the path of its record inside the store."""

    key: str
    variant: Variant
    instance: Instance
    seed: int
    budget: RunBudget


@dataclass
class Runner:
    """Does runs on `workers`, and keeps their records in `store`."""

    store: Store
    workers: TaskExecutor
    progress: OnProgress | None = None
    notify: Notify | None = None
    retry_failed: bool = False

    def complete(self, runs: Sequence[PlannedRun], what: str = "runs") -> None:
        """Return when every run has a record. Ctrl-C passes through."""
        to_do = ("missing", "failed") if self.retry_failed else ("missing",)
        missing = [run for run in runs if status_of(self.store.get(run.key)) in to_do]
        stored = len(runs) - len(missing)
        if stored and missing:
            self.tell(f"going on: {stored:,} of {len(runs):,} {what} are done")
        self._compile(missing)
        started = time.monotonic()
        try:
            for done in self._perform(missing):
                text = f"{stored + done:,} of {len(runs):,} {what}"
                if done:
                    left = (time.monotonic() - started) * (len(missing) - done) / done
                    text += f", {timedelta(seconds=round(left))} left"
                if self.progress:
                    self.progress(Progress(text, (stored + done) / len(runs)))
        except InputError as error:
            raise InputError(*error.faults, RESUME_HINT) from None
        except OSError as error:
            raise InputError(f"the workers cannot go on: {cause_of(error)}", RESUME_HINT) from None

    def tell(self, text: str) -> None:
        if self.notify:
            self.notify(text)

    def _compile(self, runs: Sequence[PlannedRun]) -> None:
        """Once here, and announced, rather than in every worker at the same time."""
        from jitpm_milp.runtime.compilation import compile_for

        kinds = {(run.variant.label, run.instance.rules): run for run in runs}

        def warm_all() -> None:
            for run in kinds.values():
                run.variant.warm_up(run.instance, run.budget)

        compile_for(warm_all, self.notify)

    def _perform(self, runs: Sequence[PlannedRun]) -> Iterable[int]:
        """Yields how many are done, at least twice a second."""
        waiting = iter(runs)
        done = 0
        hangs = _HangCounter()
        running: dict[Future[Record], PlannedRun] = {}
        while done < len(runs):
            for run in islice(waiting, _QUEUED_PER_SLOT * self.workers.slots - len(running)):
                if hangs.would_hang(run):
                    self.store.put(run.key, _NOT_TRIED)
                    done += 1
                else:
                    running[self.workers.submit(perform, run)] = run
            yield done
            for future in wait(running, 0.5, FIRST_COMPLETED).done:
                run = running.pop(future)
                self.store.put(run.key, record := _outcome(future, run))
                hangs.count(run, record)
                done += 1
            for future, run in running.items():
                if hangs.would_hang(run):
                    future.cancel()


class _HangCounter:
    """Tells which runs are not worth their wait, because their algorithm has only ever hung."""

    def __init__(self) -> None:
        self._hung_at: dict[tuple[str, RunBudget], list[int]] = defaultdict(list)
        self._ended: set[tuple[str, RunBudget]] = set()

    def count(self, run: PlannedRun, record: Record) -> None:
        if record.get("cut_off"):
            self._hung_at[run.variant.label, run.budget].append(len(run.instance.jobs))
        elif record["status"] != "failed":
            self._ended.add((run.variant.label, run.budget))

    def would_hang(self, run: PlannedRun) -> bool:
        """True after two cut-offs on instances no larger than this one, and no success."""
        kind = run.variant.label, run.budget
        smaller = [jobs for jobs in self._hung_at[kind] if jobs <= len(run.instance.jobs)]
        return len(smaller) >= 2 and kind not in self._ended


def ensure_few_enough(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"these settings ask for {runs:,} runs, and the limit is {MAX_RUNS:,}")


def perform(run: PlannedRun) -> Record:
    """Runs in a worker. Whatever the variant raises is the run's failure, not the study's."""
    try:
        return run.variant.run(run.instance, run.seed, run.budget)
    except BaseException as error:
        # Cut short, like the message, so that no record grows large.
        return _failure(error) | {"traceback": traceback.format_exc()[-4000:]}


def _outcome(future: Future[Record], run: PlannedRun) -> Record:
    if future.cancelled():
        return _NOT_TRIED
    error = future.exception()
    if isinstance(error, WorkerLost) and isinstance(run.variant, UserAlgorithm):
        return failure(f"{error}: it crashed, or could be cut off in no other way", cut_off=True)
    if isinstance(error, OSError):  # no process to be had, or no scheduler: no fault of the run
        raise error
    return _failure(error) if error else future.result()


def _failure(error: BaseException) -> Record:
    return failure(described(error).replace("\n", "; ")[:1000])
