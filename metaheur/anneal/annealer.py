"""Sets up annealing runs on the current schedule, for its cost or for its makespan alone."""

import math
from typing import Any, NamedTuple

import numpy as np

from metaheur.anneal.bins import BIN, LINKED_JOB, NONE, TIMED_JOB, TOTALS, LinkedSchedule
from metaheur.anneal.cooling import BATCH, CoolingSchedule, cool
from metaheur.anneal.exchange import CANDIDATE, MOST_CANDIDATES, MoveWorkspace
from metaheur.anneal.state import SearchState
from metaheur.archive import Archive, new_archive
from metaheur.evaluation import ends_of
from metaheur.jit import Ints
from metaheur.rules.arrays import costless, mean_setup, working_time
from metaheur.shop import JOB, Indices, Records, new_schedules, period_of, typical_slope

_MOVES_A_STAGE = 2
"""The moves for each job at one temperature. Penalties adapt only between stages, so it is few."""
_FEWEST_STAGES, _MOST_STAGES = 8, 400
"""Penalties need some stages to adapt at all, and each stage takes a pass over the bins."""
_RATE, _FASTEST_RATE = 0.14, 0.6
"""How fast penalties adapt in a run of the most stages, and at most. Fewer stages need more."""
_SURCHARGE = 0.11
"""What any overload counts as on top, in mean job lengths. A slight one would else cost nothing."""
_LEAST_SLOPE = 0.1
"""The least share of the typical cost of a tick that a schedule's own is taken to be. Where
earliness is free and hardly a job is tardy, a run would else be too cold to move any."""


class AnnealingRun(NamedTuple):
    """The parameters of one run, in terms that suit any instance.

    Attributes
    ----------
    cap
        The makespan to meet.
    moves
        The number of moves for each job that it may move.
    hot
        The first temperature, over the typical cost of moving a job by one period.
    cold, weight
        The last temperature and the first penalty weight, over the typical cost of moving a job by
        one position.
    periods
        The first and the last period whose jobs it may move.
    """

    cap: int
    moves: float
    hot: float = 2.0
    cold: float = 0.25
    weight: float = 0.25
    periods: tuple[int, int] = (0, 2**31)


class Annealer:
    """Anneals the current schedule of a search."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        jobs = state.shop.jobs
        rules = state.shop.rules
        record = LINKED_JOB if rules is None else TIMED_JOB
        self._jobs, self._costless_jobs = np.zeros((2, len(jobs)), record)
        self._jobs[list(JOB.names or ())] = jobs
        self._costless_jobs["length"] = jobs["length"]
        here, there = np.zeros((2, len(jobs)), np.int32)
        candidates = np.array([(NONE, 0, 0)] * (MOST_CANDIDATES + 1), CANDIDATE)
        overloaded = np.empty(len(state.shop.timeline.starts) + 1, np.int32)
        self._work = MoveWorkspace(here, there, candidates, overloaded, state.kernel_rng)
        self._length = float(jobs["length"].mean()) + (mean_setup(rules) if rules else 0)
        self._slope = typical_slope(state.shop)
        crowd = state.parameters.jobs_per_period
        # A move takes time in proportion to the jobs in a period; with waits, to their square.
        self._evaluations = 1 + int(crowd / 16)
        if rules:
            self._evaluations = int((1 + crowd / 3) * (max(2, crowd / 3) if rules.step else 1))

    def anneal(self, run: AnnealingRun) -> bool:
        """Lower the cost under the cap, and archive what is met. True if the last schedule fits."""
        slope = self._present_slope() if self._state.parameters.is_lopsided else self._slope
        scale = slope * self._length
        linked, settings = self._prepare(self._jobs, run)
        linked.bins["weight"] = run.weight * scale
        linked.bins["surcharge"] = _SURCHARGE * self._length
        hot, cold = run.hot * slope * self._state.shop.spacing, run.cold * scale
        rate = min(_FASTEST_RATE, _RATE * math.sqrt(_MOST_STAGES / settings["stages"]))
        # Some overloaded bins let jobs pass between full ones, and many would not come to fit.
        settings |= {"temperatures": (max(hot, cold), cold), "scale": scale, "focus": 25}
        cooling = CoolingSchedule(**settings, least_weight=1 / self._length, rate=rate, target=0.09)
        self._cool(linked, cooling, self._state.archive)
        return bool((linked.bins["load"] <= linked.bins["room"]).all())

    def pack(self, cap: int, moves: float) -> None:
        """Try to meet the cap at any cost, and archive the shortest schedule met."""
        shop = self._state.shop
        least = self._state.least_makespan
        linked, settings = self._prepare(self._costless_jobs, AnnealingRun(cap, moves))
        linked = linked._replace(rules=shop.rules and costless(shop.rules)._replace(setup_cost=1))
        # Only overloads and set-ups cost anything here, so all scales come from the jobs' lengths.
        linked.bins["weight"] = 12
        linked.bins["surcharge"] = self._length / 20
        constant = max(1.0, self._length / 25)
        shortest = new_archive(new_schedules(shop, 3))
        settings |= {"temperatures": (constant, constant), "scale": 0.0, "focus": 30}
        cooling = CoolingSchedule(**settings, least_weight=1 / constant, rate=0.1, target=0.03)
        self._cool(linked, cooling, shortest)
        if shortest.size[0] and shortest.points[0, 0] < least:
            self._state.insert(shortest.schedules[shortest.points[0, 2]])
        elif shop.rules:
            self._state.insert(self._state.current)

    def _present_slope(self) -> float:
        """The mean cost of a tick in the current schedule, where each job is early or tardy."""
        shop = self._state.shop
        current = self._state.current
        jobs = shop.jobs[current["job"]]
        is_tardy = ends_of(shop, current) > jobs["due"]
        slope = float(np.where(is_tardy, jobs["beta"], np.abs(jobs["alpha"])).mean())
        return max(slope, _LEAST_SLOPE * self._slope)

    def _cool(self, linked: LinkedSchedule, cooling: CoolingSchedule, archive: Archive) -> None:
        self._work.here[:] = self._state.current["job"]
        cool(linked, self._work, cooling, self._state.current, archive, self._state.budget.counter)

    def _prepare(self, jobs: Records, run: AnnealingRun) -> tuple[LinkedSchedule, dict[str, Any]]:
        """Empty bins up to the cap, and the first five fields of the run's `CoolingSchedule`."""
        shop = self._state.shop
        used = self._state.current["period"]
        due_periods = period_of(shop, shop.jobs["due"])
        periods = _periods_worth_trying(period_of(shop, run.cap) + 1, used, due_periods)
        bins = np.zeros(len(periods), BIN)
        bins["period"] = periods
        bins["start"] = shop.timeline.starts[periods]
        bins["first"] = NONE
        bins["length"] = shop.timeline.lengths[periods]
        bins["room"] = np.minimum(bins["length"], run.cap - bins["start"])
        bins["capacity"] = shop.capacity
        if shop.rules:
            limits = shop.rules.periods[periods]
            bins["room"] = np.minimum(limits["limit"], working_time(shop.rules, run.cap))
            bins["room"] -= limits["origin"]
            bins["capacity"] = limits["capacity"]
            bins["setup_row"] = limits["setup_row"]
            bins["keeps_setup"][:-1] = limits["reset"][1:] <= periods[:-1]
        jobs["due_bin"] = periods[:-1].searchsorted(due_periods)
        jobs["bin"][self._state.current["job"]] = periods.searchsorted(used)
        first, stop = used.searchsorted([run.periods[0], run.periods[1] + 1]).tolist()
        batches = max(1, round(run.moves * (stop - first) / BATCH / self._evaluations))
        stages = max(_FEWEST_STAGES, min(_MOST_STAGES, int(run.moves / _MOVES_A_STAGE), batches))
        return LinkedSchedule(jobs, bins, np.zeros(1, TOTALS), shop.rules), {
            "positions": (first, stop),
            "bins": tuple(periods[:-1].searchsorted(run.periods).tolist()),
            "stages": stages,
            "batches": max(1, round(batches / stages)),
            "evaluations": self._evaluations,
        }


def _periods_worth_trying(count: int, used: Indices, due_periods: Ints) -> Ints:
    """The first `count` periods; or if most must stay empty, those near a job or a due date.

    The last periods, one for each job, are always among them, so that all jobs find room.
    """
    # With fewer periods than this, the choice below would keep most of them anyway.
    if count <= 6 * len(used) + 16:
        return np.arange(count)
    near = np.concatenate((used, due_periods, [0]))[:, None] + np.arange(-2, 3)
    return np.union1d(np.clip(near, 0, count - 1), np.arange(count - len(used), count))
