"""Decides what a free worker does next: bound the makespan, look for schedules, or close a gap."""

import math
import random
import time

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem, Findings
from jitpm_milp.exact.makespan.first_bounds import first_plans, makespan_bound
from jitpm_milp.exact.preparation import PreparedProblem
from jitpm_milp.exact.staircase import Gap, Staircase, tolerated
from jitpm_milp.exact.sweep.fix_and_optimise import WindowTask, fix_and_optimise
from jitpm_milp.exact.sweep.primal_phase import PrimalPhase
from jitpm_milp.exact.sweep.ranges import OpenRanges
from jitpm_milp.exact.sweep.single_jobs import single_job_bounds
from jitpm_milp.exact.sweep.targets import WholeFront
from jitpm_milp.exact.sweep.tasks import (
    AnnealingTask,
    LimitedProof,
    MakespanTask,
    Proof,
    SearchTask,
    Task,
)
from jitpm_milp.exact.sweep.time_shares import TimeShares
from jitpm_milp.problem.data.assumptions import applies
from jitpm_milp.runtime.stopping import Stop

_LEAST_SHARES: dict[type, float] = {
    EpsilonProblem: 0.6,
    SearchTask: 0.02,
    WindowTask: 0.04,
    AnnealingTask: 0.1,
}
"""The share of the time that each kind of task keeps while it gains nothing. The rest goes by gain.
Proofs keep the most, since only they can end a run."""

_FIRST_PACKING_SECONDS = 0.2
"""Most packings are found in this time. Each later attempt gets twice as long as the last."""
_PATIENCE = 1.0
"""Seconds into the run for which the other workers wait for the first packing."""
_FIRST_STAGE = 2
"""The first stage ends once the time so far is this many times the time left."""

_LONGEST_SEARCH_SECONDS = 20.0
"""A search hands in its schedules only when it ends, so the primal phase runs none longer."""
_FIRST_ANNEALING = 0.4
"""A point's first annealing takes so many `heuristic_seconds`, so that many points get one."""
_MOVES_A_SECOND = 5_000_000
"""About the speed of the annealer, whose cooling needs its number of moves in advance."""
_GAP_POWER = 8
"""A point's chance of being drawn goes by this power of its gap, so mostly the worst are."""


class TaskScheduler:
    """Hands out the tasks that serve `target`, and enters their findings in its `front`."""

    def __init__(self, prepared: PreparedProblem, target: WholeFront, stop: Stop) -> None:
        self.front = target.front
        self.target = target
        self._is_custom = prepared.is_custom
        self._strategy = strategy = prepared.strategy
        self._stop = stop
        ticks = self.front.ticks
        self._ranges = OpenRanges(self.front, halving=prepared.is_pattern)
        self._primal = PrimalPhase(strategy)
        offered: dict[type, object] = {
            EpsilonProblem: True,
            SearchTask: strategy.searches,
            WindowTask: strategy.window_jobs and applies(fix_and_optimise, ticks.rules),
            AnnealingTask: strategy.anneals,
        }
        self._kinds = [kind for kind in offered if offered[kind]]
        self._shares = TimeShares({kind: _LEAST_SHARES[kind] for kind in self._kinds})
        self._is_first_stage = strategy.network is not None and not target.is_cheapest_only
        self._packings = self._searches = 0
        self._gave_up_packing = self._has_searched = False
        self._running: dict[int, tuple[Task, float]] = {}
        self._annealing_seconds: dict[int, float] = {}
        self._rng = random.Random(0)
        # What is known at once, so that even the shortest run has a schedule and bounds.
        earliest, plans = makespan_bound(ticks), () if prepared.is_custom else first_plans(ticks)
        bounds = single_job_bounds(ticks, earliest, self.front.latest_end)
        self.front.enter(Findings(plans, (Bound(earliest - 1, INFEASIBLE_COST), *bounds)))

    def next_task(self) -> Task | None:
        """None if there is nothing to do until a running task ends, or nothing at all."""
        if not self.front.is_sound:
            return None
        self._end_first_stage_when_due()
        task = self._choose()
        while task is None and not (self._running or self._ranges.gave_up) and self.target.widen():
            self._ranges.reopen()
            task = self._choose()
        if task is None:
            return None
        handed_out = task
        if isinstance(task, Proof) and self._is_primal:
            handed_out = LimitedProof(task, self._primal.proof_seconds)
        self._running[id(handed_out)] = task, time.monotonic()
        return handed_out

    def record(self, task: Task, findings: Findings, idle: bool) -> None:
        """Enter what `task` found. `idle` says that other workers have nothing to do."""
        front, ties, corner = self.front, self.front.ties, self.front.corner
        was_limited = isinstance(task, LimitedProof)
        task, started = self._running.pop(id(task))
        seconds = time.monotonic() - started
        wanted = self._wanted_points() if isinstance(task, SearchTask) else None
        if isinstance(task, MakespanTask) and self._is_custom:
            findings = findings._replace(plans=())
        self._gave_up_packing |= isinstance(task, MakespanTask) and bool(findings.notice)
        is_shared = not isinstance(task, MakespanTask) and len(self._kinds) > 1
        before = self._gap_areas(corner) if is_shared else ()
        least_cost = front.upper.at(front.latest_end)
        front.enter(findings)
        if isinstance(task, SearchTask):
            if task.cheapest_only:
                self._primal.record_cheapest(front.upper.at(front.latest_end) < least_cost)
            self._has_searched = True
            self._primal.record_search(seconds, has_improved=self._wanted_points() != wanted)
        elif was_limited:
            self._primal.record_proof(seconds)
        if is_shared:
            pairs = zip(before, self._gap_areas(corner), strict=True)
            gain = sum(math.log(old / new) for old, new in pairs if old < math.inf)
            self._shares.record(type(task), seconds, gain)
        if isinstance(task, EpsilonProblem):
            # For one point, the network's own branching does better than halves of the range.
            is_one_point = self._is_first_stage or self.target.is_cheapest_only
            keeps_whole = is_one_point and self._strategy.network is not None
            idle &= not self._is_first_stage
            tied = front.ties > ties
            self._ranges.put_back(task, findings, self._upper_bounds(), tied, idle, keeps_whole)

    def _upper_bounds(self) -> Staircase:
        """The costs to beat for now: those of the target, or in the first stage the least cost."""
        if not self._is_first_stage:
            return self.target.upper_bounds()
        return Staircase(tolerated(self.front.upper.at(self.front.latest_end), self.target.gap))

    def _end_first_stage_when_due(self) -> None:
        """The least cost is bounded first, until it is proven or has had its share of the limit.

        Its graph is far smaller than that of the whole front, and its bound holds for every point.
        """
        is_proving = any(isinstance(task, EpsilonProblem) for task, _ in self._running.values())
        if self._is_first_stage and not is_proving:
            is_over = self._stop.elapsed > _FIRST_STAGE * self._stop.remaining
            if is_over or not self._ranges.top_priority(self._upper_bounds()):
                self._is_first_stage = False
                self._ranges.reopen()

    @property
    def _is_primal(self) -> bool:
        """Whether the run is in its primal phase. It needs a schedule, since there may be none."""
        return self._primal.is_active and bool(self.front.schedules)

    def _wanted_points(self) -> list[tuple[int, int]]:
        return self.front.points[-1 if self.target.is_cheapest_only else 0 :]

    def _gap_areas(self, corner: tuple[int, float]) -> tuple[float, float]:
        """The area between the bounds up to `corner`, and the sum of the squared relative gaps.

        The worst gaps dominate that sum. Both are kept above 0, since their logarithms are taken.
        """
        front, (right, top) = self.front, corner
        gaps = front.gaps(front.upper, 1, min(right, front.latest_end))
        area = sum((g.last - g.first + 1) * max(0, min(g.high, top) - g.low) for g in gaps)
        squares = sum((g.last - g.first + 1) * g.relative**2 for g in gaps if g.high < math.inf)
        return 1 + area, 1e-6 + squares

    def _choose(self) -> Task | None:
        """The first packing and the first search open a run. After them a packing is due when the
        makespans before the first schedule hide the most; otherwise the time shares decide."""
        front, upper_bounds = self.front, self._upper_bounds()
        running: set[type] = {type(task) for task, _ in self._running.values()}
        first_end = min(front.schedules, default=front.latest_end + 1)
        gaps = front.gaps(upper_bounds, 1, first_end - 1)
        unpacked = [gap for gap in gaps if gap.high == INFEASIBLE_COST]
        # For a user's model packing is a mere bound, and one go at it is enough.
        is_packing = MakespanTask in running
        may_pack = unpacked and not is_packing and not (self._is_custom and self._packings)
        may_pack = may_pack and bool(self._strategy.packing)
        priority = self._ranges.top_priority(upper_bounds)
        if self._is_primal:
            is_proving = bool(running & {EpsilonProblem, MakespanTask})
            has_proof = priority or (may_pack and not self._gave_up_packing)
            if not (has_proof or is_proving or self._searches_until_limit):
                return None
            if is_proving or not (has_proof and self._has_searched and self._primal.proof_seconds):
                return self._primal_search()
        searches_first = front.ticks.rules and SearchTask in self._kinds
        if may_pack and not self._packings and (self._searches or not searches_first):
            return self._packing(unpacked)
        if priority and SearchTask in self._kinds and not self._searches:
            return self._search()
        awaits_search = self._strategy.awaits_search and not self._has_searched
        awaits_search &= SearchTask in running
        awaits_packing = is_packing and self._packings == 1 and self._stop.elapsed < _PATIENCE
        if awaits_search or awaits_packing:
            return self._packing(unpacked) if may_pack else None
        # Like a range, the packing loses half its priority with each attempt.
        if (
            may_pack
            and not self._gave_up_packing
            and self._ranges.area(unpacked) / 2 ** (self._packings - 2) >= priority
        ):
            return self._packing(unpacked)
        if self._is_primal:
            return self._next_range(upper_bounds)
        return self._by_time_share(running, upper_bounds, has_range=bool(priority))

    @property
    def _searches_until_limit(self) -> bool:
        """Whether no proof is in reach, and there is a time limit to use for schedules."""
        return self._ranges.gave_up and self._stop.deadline < math.inf

    def _primal_search(self) -> SearchTask:
        """A search of the front if that is due and none is running; else one of its cheap end.

        Each takes a third of the time so far, up to `_LONGEST_SEARCH_SECONDS`, so that starting
        them costs ever less. One that meets the time limit ends there with what it has found.
        """
        tasks = (task for task, _ in self._running.values())
        has_front = any(isinstance(task, SearchTask) and not task.cheapest_only for task in tasks)
        task = self._search(cheapest_only=has_front or not self._primal.is_fronts_turn)
        seconds = task.seconds
        if task.cheapest_only:  # short at first, so that a good schedule shows soon
            seconds = min(seconds, self._strategy.heuristic_seconds)
        seconds = min(max(seconds, self._stop.elapsed / 3), _LONGEST_SEARCH_SECONDS)
        self._primal.start_search(seconds, task.cheapest_only)
        restarts = task.cheapest_only and self._primal.is_restart_due
        return task._replace(seconds=seconds, plans=() if restarts else task.plans)

    def _by_time_share(
        self, running: set[type], upper_bounds: Staircase, has_range: bool
    ) -> Task | None:
        """A task of the kind furthest behind its share. `has_range` says if a range waits."""
        is_under_way = self._stop.elapsed >= self._strategy.quick_seconds
        # Without a range, time still buys schedules: beside a proof, or where none is in reach.
        beside_proof = is_under_way and bool(running & {EpsilonProblem, MakespanTask})
        may_improve = has_range or beside_proof or self._searches_until_limit
        is_near_proof = has_range and self._stop.elapsed < self._strategy.proofs_alone_seconds
        proofs = sum(isinstance(task, EpsilonProblem) for task, _ in self._running.values())
        has_memory = not self._strategy.network or proofs < self._strategy.network.most_tasks
        possible: dict[type, bool] = {
            EpsilonProblem: has_range and has_memory,
            SearchTask: may_improve
            and is_under_way
            and not (is_near_proof or SearchTask in running),
            WindowTask: may_improve and bool(self.front.schedules),
            AnnealingTask: may_improve and is_under_way and bool(self.front.schedules),
        }
        kinds = [kind for kind in self._kinds if possible[kind]]
        kind = self._shares.furthest_behind(kinds) if kinds else None
        if kind is EpsilonProblem:
            return self._next_range(upper_bounds)
        if kind is AnnealingTask:
            return self._annealing()
        return self._search() if kind is SearchTask else self._window() if kind else None

    def _next_range(self, upper_bounds: Staircase) -> EpsilonProblem:
        """A run that a time limit may end tightens its whole front by stages."""
        return self._ranges.take(upper_bounds, self.target.gap, self._stop.deadline < math.inf)

    def _packing(self, gaps: list[Gap]) -> MakespanTask:
        self._packings += 1
        seconds = _FIRST_PACKING_SECONDS * 2 ** min(self._packings - 1, 30)
        return MakespanTask(gaps[0].first, gaps[-1].last + 1, seconds)

    def _search(self, cheapest_only: bool = False) -> SearchTask:
        """Searches grow with the time so far, and take at most a third of the time left."""
        front = self.front
        self._searches += 1
        seconds = max(self._strategy.first_search_seconds, self._stop.elapsed / 4)
        seconds = min(seconds, self._strategy.search_seconds)
        seconds = max(0.02, min(max(seconds, self._stop.elapsed / 50), self._stop.remaining / 3))
        cheapest_only |= self.target.is_cheapest_only
        plans = front.plans(list(front.schedules)[-1 if cheapest_only else 0 :])
        return SearchTask(front.latest_end, plans, seconds, self._searches, cheapest_only)

    def _drawn_point(self) -> int:
        """The makespan of a point, drawn by the area between it and its bound or by its gap."""
        front = self.front
        floor, (right, _) = front.floor(), front.corner
        steps = [piece for piece in front.upper.pieces(0, right) if piece[0] in front.schedules]
        areas = [
            1e-9 + (cost - floor.at(first)) * (last - first + 1) for first, last, cost in steps
        ]
        gaps = [
            1e-60 + Gap(0, 0, floor.at(first), cost).relative ** _GAP_POWER
            for first, _, cost in steps
        ]
        return self._rng.choices(steps, self._rng.choice([areas, gaps]))[0][0]

    def _annealing(self) -> AnnealingTask:
        """Each run on a point that ends in some slot is twice as long as the last one there,
        up to a tenth of the time so far."""
        front, makespan, seed = self.front, self._drawn_point(), self._rng.getrandbits(32)
        slot = front.ticks.slots.open_by(makespan)
        seconds = self._annealing_seconds.get(
            slot, _FIRST_ANNEALING * self._strategy.heuristic_seconds
        )
        self._annealing_seconds[slot] = min(2 * seconds, self._stop.elapsed / 10)
        seconds = min(seconds, self._stop.remaining / 2)
        (plan,), moves = front.plans([makespan]), seconds * _MOVES_A_SECOND / front.ticks.jobs
        return AnnealingTask(plan, moves, seed)

    def _window(self) -> WindowTask:
        front = self.front
        makespan = self._drawn_point()
        slot = front.ticks.slots.open_by(makespan) - 1
        since = max(front.ticks.slots.opening(slot), min(front.schedules))
        pieces = front.upper.pieces(since, front.ticks.slots.end(slot))
        upper_bounds = tuple((end, cost) for end, _, cost in pieces)
        (plan,) = front.plans([makespan])
        jobs, seconds = self._strategy.window_jobs, self._strategy.heuristic_seconds
        return WindowTask(plan, upper_bounds, jobs, seconds, self._rng.getrandbits(32))
