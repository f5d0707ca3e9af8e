"""Decides what a free worker does next: pack, look for schedules, or narrow the widest gap."""

import math
import random
import time

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem, Findings
from jitpm_milp.exact.goals import WholeFront
from jitpm_milp.exact.ledger import Ledger
from jitpm_milp.exact.lone_jobs import lone_job_bounds
from jitpm_milp.exact.packing.shortest import best_fit, counting_bound
from jitpm_milp.exact.polish import Polish, window_jobs
from jitpm_milp.exact.setup import Setup
from jitpm_milp.exact.shares import Shares
from jitpm_milp.exact.spans import Spans
from jitpm_milp.exact.staircase import Gap
from jitpm_milp.exact.tasks import Pack, Search, Task
from jitpm_milp.runtime.stopping import Stop

_FIRST_PACKING_SECONDS = 0.2
_POLISH_SECONDS = 1.0
_PATIENCE = 3.0
"""Seconds before the search gets a second turn."""


class Agenda:
    def __init__(self, ledger: Ledger, goal: WholeFront, setup: Setup, stop: Stop) -> None:
        self._ledger, self._goal, self._setup, self._stop = ledger, goal, setup, stop
        self._spans = Spans(ledger, halving=setup.is_pattern)
        ticks = ledger.ticks
        floors: dict[type, float] = {EpsilonProblem: 0.5}
        if setup.uses_search:
            floors[Search] = 0.02
        if setup.is_pattern and not ticks.is_crowded and ticks.jobs > 2 * window_jobs(ticks):
            floors[Polish] = 0.1
        self._kinds, self._shares = list(floors), Shares(floors)
        self._packings = self._searches = 0
        self._running: dict[int, tuple[Task, float]] = {}
        self._rng = random.Random(0)
        # What is known at once, so that even the shortest run has a schedule and bounds.
        earliest = counting_bound(ticks)
        bounds = (
            Bound(earliest - 1, INFEASIBLE_COST),
            *lone_job_bounds(ticks, earliest, ledger.latest_end),
        )
        ledger.enter(Findings(() if setup.is_custom else (best_fit(ticks),), bounds))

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
            self._running[id(task)] = task, time.monotonic()
        return task

    def settle(self, task: Task, findings: Findings, idle: bool) -> None:
        """Enter what `task` found. `idle` says that other workers have nothing to do."""
        ledger, ties, corner = self._ledger, self._ledger.ties, self._ledger.corner
        _, started = self._running.pop(id(task))
        if isinstance(task, Pack) and self._setup.is_custom:
            findings = findings._replace(plans=())
        before = self._doubt(corner)
        ledger.enter(findings)
        if not isinstance(task, Pack) and len(self._kinds) > 1:
            gain = math.log(before / self._doubt(corner)) if before < math.inf else 0.0
            self._shares.record(type(task), time.monotonic() - started, gain)
        if isinstance(task, EpsilonProblem):
            self._spans.settle(task, findings, self._goal.ceilings(), ledger.ties > ties, idle)

    def _doubt(self, corner: tuple[int, float]) -> float:
        ledger = self._ledger
        gaps = ledger.gaps(ledger.upper, 1, ledger.latest_end) if len(self._kinds) > 1 else []
        right, top = corner
        widths = (max(0, min(gap.last, right) - gap.first + 1) for gap in gaps)
        return 1 + sum(
            w * max(0, min(g.high, top) - g.low) for w, g in zip(widths, gaps, strict=True) if w
        )

    def _choose(self) -> Task | None:
        ledger, ceilings = self._ledger, self._goal.ceilings()
        running = {type(task) for task, _ in self._running.values()}
        first_end = min(ledger.schedules, default=ledger.latest_end + 1)
        unpacked = [
            gap for gap in ledger.gaps(ceilings, 1, first_end - 1) if gap.high == INFEASIBLE_COST
        ]
        # For a user's model packing is a mere bound, and one go at it is enough.
        may_pack = (
            unpacked and Pack not in running and not (self._setup.is_custom and self._packings)
        )
        if may_pack and not self._packings:
            return self._packing(unpacked)
        urgency = self._spans.widest(ceilings)
        if urgency and Search in self._kinds and not self._searches:
            return self._search()
        if (Pack in running and self._packings == 1) or self._awaits_search(running):
            if may_pack:
                return self._packing(unpacked)
            return None
        if may_pack and self._spans.area(unpacked) / 2 ** (self._packings - 2) >= urgency:
            return self._packing(unpacked)
        # With no proof within reach, the time that the user has given still buys schedules.
        hopeless = self._spans.gave_up and self._stop.deadline < math.inf
        kinds = [
            kind
            for kind in self._kinds
            if (urgency or (hopeless and kind is not EpsilonProblem))
            and not (kind is Search and (Search in running or self._stop.elapsed < _PATIENCE))
            and not (kind is Polish and not ledger.schedules)
        ]
        kind = self._shares.most_due(kinds) if kinds else None
        if kind is EpsilonProblem:
            return self._spans.take(ceilings)
        return self._search() if kind is Search else self._polish() if kind is Polish else None

    def _awaits_search(self, running: set[type]) -> bool:
        """Pricing a large instance takes long, and far less with a good schedule to start from."""
        return Search in running and self._searches == 1 and self._ledger.ticks.jobs > 300

    def _packing(self, gaps: list[Gap]) -> Pack:
        self._packings += 1
        seconds = _FIRST_PACKING_SECONDS * 2 ** min(self._packings - 1, 30)
        return Pack(gaps[0].first, gaps[-1].last + 1, seconds)

    def _search(self) -> Search:
        """0.02 s at 15 jobs, 0.25 s at 30 and 3 s at 200; at most a third of the time left."""
        ledger, jobs = self._ledger, self._ledger.ticks.jobs
        self._searches += 1
        seconds = min((jobs / 45) ** 3.5, jobs / 60, 20, self._stop.remaining / 3)
        seconds = max(seconds, self._stop.elapsed / 50, 0.02)
        return Search(ledger.latest_end, ledger.plans(ledger.schedules), seconds, self._searches)

    def _polish(self) -> Polish:
        """A point drawn in proportion to the area between it and its bound."""
        ledger, cycle = self._ledger, self._ledger.ticks.cycle
        floor, (right, _) = ledger.floor(), ledger.corner
        steps = [piece for piece in ledger.upper.pieces(0, right) if piece[0] in ledger.schedules]
        areas = [
            1e-9 + (cost - floor.at(first)) * (last - first + 1) for first, last, cost in steps
        ]
        makespan, _, _ = self._rng.choices(steps, areas)[0]
        start = (ledger.ticks.periods_by(makespan) - 1) * cycle
        pieces = ledger.upper.pieces(max(start + 1, steps[0][0]), start + cycle)
        ceilings = tuple((first, cost) for first, _, cost in pieces)
        (plan,) = ledger.plans([makespan])
        return Polish(plan, ceilings, _POLISH_SECONDS, self._rng.getrandbits(32))
