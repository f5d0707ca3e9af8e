"""One run of `solve`: its ledger, its checkpoint, and what it tells the caller on the way."""

import time
from collections import deque
from dataclasses import replace

from jitpm_milp.exact.agenda import Agenda
from jitpm_milp.exact.checkpoint import Checkpoint
from jitpm_milp.exact.crew import Crew
from jitpm_milp.exact.goals import SomePoints, WholeFront
from jitpm_milp.exact.ledger import Ledger
from jitpm_milp.exact.outcome import progress_of, proven_result, rescored_result
from jitpm_milp.exact.setup import Setup
from jitpm_milp.exact.sweep import sweep
from jitpm_milp.files.access import FilePath
from jitpm_milp.problem.numbers import exact
from jitpm_milp.problem.result import Result
from jitpm_milp.runtime.progress import Notify, OnProgress, Progress
from jitpm_milp.runtime.stopping import Stop

_SECONDS_BETWEEN_REPORTS = 0.25


class Run:
    """`to_the_end` works in a thread of its own; `report` calls back in the caller's."""

    def __init__(
        self,
        setup: Setup,
        points: int | None,
        folder: FilePath | None,
        progress: OnProgress | None,
        notify: Notify | None,
    ) -> None:
        self._setup, self._progress, self._notify = setup, progress, notify
        self._ledger = ledger = Ledger(setup.work.instance, setup.work.ticks, setup.latest_end)
        self._goal = WholeFront(ledger) if points is None else SomePoints(ledger, points)
        self._notices: dict[str, None] = {}
        self._unsaid = deque[str]()
        self._state, self._report_due = Progress("starting"), 0.0
        self._history: list[tuple[float, float]] = []
        for notice in setup.notices:
            self._say(notice)
        self._checkpoint = None
        # A user's model has no fingerprint by which its proofs could be known again.
        if folder is not None and not setup.is_custom:
            prover = f"{setup.method['formulation']} {setup.method['solver']}"
            self._checkpoint = Checkpoint(folder, ledger.ticks, prover, self._say)
            self._checkpoint.load(ledger)

    def report(self) -> None:
        while self._notify and self._unsaid:
            self._notify(self._unsaid.popleft())
        if self._progress:
            self._progress(self._state)

    def to_the_end(self, crew: Crew, stop: Stop) -> Result:
        setup, ledger = self._setup, self._ledger
        agenda = Agenda(ledger, self._goal, setup, stop)
        sweep(agenda, crew, stop, lambda: self._tick(stop), self._say)
        cut_short = stop.interrupted or time.monotonic() >= stop.deadline
        if self._checkpoint and (cut_short or self._checkpoint.path.exists()):
            self._checkpoint.save(ledger)
        self._pass_on_notices()
        if setup.work.notice:
            result = rescored_result(
                ledger, self._goal.chosen(), setup.instance, setup.max_makespan
            )
        else:
            result = proven_result(ledger, self._goal.chosen())
        if setup.max_makespan is not None:
            limit = setup.instance.time_figure(exact(setup.max_makespan))
            result = replace(result, max_makespan=limit)
        return replace(result, notices=tuple(self._notices))

    def _tick(self, stop: Stop) -> None:
        self._pass_on_notices()
        if self._checkpoint:
            self._checkpoint.save_when_due(self._ledger)
        if self._progress and stop.elapsed >= self._report_due:
            self._state = progress_of(self._ledger, stop.elapsed, self._history)
            self._report_due = stop.elapsed + _SECONDS_BETWEEN_REPORTS

    def _pass_on_notices(self) -> None:
        for notice in self._ledger.notices:
            self._say(notice)

    def _say(self, notice: str) -> None:
        if notice not in self._notices:
            self._notices[notice] = None
            self._unsaid.append(notice)
