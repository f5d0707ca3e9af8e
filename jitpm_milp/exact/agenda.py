"""Decides what a free worker does next: pack, search, or narrow the widest gap."""

from jitpm_milp.exact.formulation import NOTHING, Bound, Findings, Question
from jitpm_milp.exact.goals import WholeFront
from jitpm_milp.exact.ledger import Ledger
from jitpm_milp.exact.lone_jobs import lone_job_bounds
from jitpm_milp.exact.packing.shortest import best_fit, counting_bound
from jitpm_milp.exact.setup import Setup
from jitpm_milp.exact.spans import Spans
from jitpm_milp.exact.staircase import Gap
from jitpm_milp.exact.tasks import Pack, Search, Task
from jitpm_milp.runtime.stopping import Stop

FIRST_PACKING_SECONDS = 0.2


class Agenda:
    """With a `custom` model only its own schedules are allowed, and packing is a mere bound."""

    def __init__(self, ledger: Ledger, goal: WholeFront, setup: Setup, stop: Stop) -> None:
        self._ledger, self._goal, self._custom = ledger, goal, setup.is_custom
        self._spans = Spans(ledger, halving=setup.is_pattern)
        self._search_seconds = setup.uses_search * float(__import__("os").environ.get("SS", 1))
        self._packings = self._searches = 0
        self._running: list[Task] = []
        self._begin()

    def _begin(self) -> None:
        """Enter what is known at once, so that even the shortest run has a front and bounds."""
        ledger, ticks = self._ledger, self._ledger.ticks
        earliest = counting_bound(ticks)
        bounds = (
            Bound(earliest - 1, NOTHING),
            *lone_job_bounds(ticks, earliest, ledger.latest_end),
        )
        ledger.enter(Findings(() if self._custom else (best_fit(ticks),), bounds))

    @property
    def is_done(self) -> bool:
        """Whether the whole front is proven, whatever is still running."""
        ledger = self._ledger
        return not ledger.gaps(ledger.upper, 1, ledger.latest_end)

    def next_task(self) -> Task | None:
        """None if there is nothing to do until a running task ends, or nothing at all."""
        if not self._ledger.is_sound:
            return None
        task = self._choose()
        while task is None and not (self._running or self._spans.gave_up) and self._goal.widen():
            self._spans.reopen()
            task = self._choose()
        if task is not None:
            self._running.append(task)
        return task

    def settle(self, task: Task, findings: Findings, idle: bool) -> None:
        """Enter what `task` found. `idle` says that other workers have nothing to do."""
        ledger, ties = self._ledger, self._ledger.ties
        self._running.remove(task)
        if isinstance(task, Pack) and self._custom:
            findings = findings._replace(plans=())
        ledger.enter(findings)
        if isinstance(task, Question):
            self._spans.settle(task, findings, self._goal.ceilings(), ledger.ties > ties, idle)

    def _choose(self) -> Task | None:
        ceilings, running = self._goal.ceilings(), {type(task) for task in self._running}
        unpacked = [
            gap
            for gap in self._ledger.gaps(ceilings, 1, self._first_end() - 1)
            if gap.high == NOTHING
        ]
        may_pack = unpacked and Pack not in running and not (self._custom and self._packings)
        if may_pack and not self._packings:
            return self._packing(unpacked)
        urgency = self._spans.widest(ceilings)
        if urgency and self._search_seconds and not self._searches:
            return self._search()
        if Pack in running and self._packings == 1:
            return None
        if may_pack and self._spans.area(unpacked) / 2 ** (self._packings - 2) >= urgency:
            return self._packing(unpacked)
        return self._spans.take(ceilings) if urgency else None

    def _first_end(self) -> int:
        return min(self._ledger.schedules, default=self._ledger.latest_end + 1)

    def _packing(self, gaps: list[Gap]) -> Pack:
        self._packings += 1
        seconds = FIRST_PACKING_SECONDS * 2 ** min(self._packings - 1, 30)
        return Pack(gaps[0].first, gaps[-1].last + 1, seconds)

    def _search(self) -> Search:
        ledger = self._ledger
        self._searches += 1
        plans = ledger.plans(ledger.schedules)
        return Search(ledger.latest_end, plans, self._search_seconds, self._searches)
