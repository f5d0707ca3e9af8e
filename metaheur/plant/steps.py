"""The kinds of step that the search takes on a plant. Each anneals all machines under one cap.

Temperatures are drawn from ranges, since no one value suits every instance.
"""

import math

import numpy as np

from metaheur.anneal.caps import CappedSteps, Step
from metaheur.plant.annealing import PlantCooling, anneal_plant
from metaheur.plant.sequences import Weights, set_cap
from metaheur.plant.state import PlantState
from metaheur.rules.arrays import mean_setup
from metaheur.shop import typical_slope

_SHORTEST_RUN, _LONGEST_RUN = 0.5, 1
"""In evaluations, over the jobs and over their square. Past the longest run, two gain more than one
of twice the length."""
_RESTART_SHARE = 0.5
"""The share of the longest runs that start from a random order. The others stay near a schedule."""
_CHEAPEST_RUNS, _DEEP_RUNS = 3, 5
"""A run takes what its kind has spent, over this; a deep one, also over the root of the front's
periods."""
_STAGES = 8, 100
"""The fewest and the most temperatures. Penalties adapt at each, in a pass over all jobs."""

_HOT_BY_JOB, _HOT_BY_POSITION = 3, 5
"""The highest temperature is the lesser of these multiples: of a job's mean cost, and of what it
costs to move one by a position. There a schedule forgets its order."""
_HOT, _QUICK_HOT = (0.02, 1), (0.01, 0.3)
"""The first temperature of a long and of a quick run, as a share of the highest."""
_COLD = 0.01, 0.05
"""The last temperature, as a share of the lesser of those two costs."""
_LEAST_SLOPE = 0.05
"""The least share of the typical cost of a tick that a schedule's own is taken to be."""
_FIRST_WEIGHT, _WEIGHT_GROWTH = (1, 10), 1.3
"""The weight of excess at first, as a multiple of the typical cost of a tick, and its growth."""
_PACKING_HOT, _PACKING_COLD, _PACKING_WORK = (0.03, 0.5), 0.01, (0.03, 0.5)
"""The first and the last temperature of packing, as multiples of a job's length, and the weight of
work. Work counts since shorter set-ups and faster machines make room."""


class PlantSteps(CappedSteps):
    """The steps of one search on a plant, and what they have learnt."""

    _state: PlantState

    def __init__(self, state: PlantState, cheapest_only: bool = False) -> None:
        plant = state.shop
        jobs = plant.jobs
        work = -(-int(jobs["length"].sum()) // len(plant.machines))
        super().__init__(
            state, cheapest_only, max(work, int((jobs["release"] + jobs["length"]).max()))
        )
        self.growing = self.cheapest, self.deep
        self._setup = float(np.mean([mean_setup(shop.rules) for shop in plant.machines]))
        self._length = float(jobs["length"].mean()) + self._setup
        self._slope = typical_slope(plant)

    def shares(self) -> dict[Step, float]:
        """The steps that can still gain anything, with their shares."""
        shares: dict[Step, float] = {}
        if self._can_pack():
            shares[self.pack] = 0.5 / (1 + self.failed_packings / 4)
        if self._can_lower_cost():
            shares[self.cheapest] = self._state.parameters.cheapest_share * (not self._has_free())
            shares[self.deep] = 1 - self.cheapest_only
            shares[self.quick] = self._quick_share() * (not self.cheapest_only)
        return {step: share for step, share in shares.items() if share}

    def cheapest(self, spent: int) -> None:
        """Anneal the cheapest schedule slowly, under a cap that lies past it."""
        cap = self._long_cap()
        self._state.select(self._state.row_by(cap))
        self.anneal(cap, spent / _CHEAPEST_RUNS)

    def deep(self, spent: int) -> None:
        """Anneal a schedule slowly. A wide front gets more runs, and shorter ones."""
        cap, row = self._cap_and_row()
        self._state.select(row)
        self.anneal(cap, spent / _DEEP_RUNS / math.sqrt(2 + self._periods_of_front()))

    def quick(self, spent: int) -> None:
        """Adapt a schedule to a nearby cap by a short run."""
        cap, row = self._cap_and_row()
        self._state.select(row)
        self.anneal(cap, self._jobs * self._log_uniform(0.1, 3), _QUICK_HOT)

    def pack(self, spent: int) -> None:
        """Try for a shorter schedule at any cost, and then lower its cost.

        While no schedule is known, it goes on from the current one and tries for any makespan.
        """
        state = self._state
        least = state.least_makespan
        cap = least - 1
        if len(state.makespans):
            state.select(0)
            cap = least - int(self._log_uniform(1, 1 + least - self.bound))
        hot = self._length * self._log_uniform(*_PACKING_HOT)
        weights = Weights(0.0, self._log_uniform(*_PACKING_WORK), 1.0)
        growth = 1.0 if len(state.makespans) else _WEIGHT_GROWTH
        self._cool(cap, spent / _DEEP_RUNS, hot, _PACKING_COLD * self._length, weights, growth)
        if state.least_makespan == least:
            self.failed_packings += 1
        elif self._can_lower_cost():
            self.anneal(state.select(0), spent / _DEEP_RUNS, _QUICK_HOT)

    def anneal(self, cap: int, evaluations: float, heat: tuple[float, float] = _HOT) -> None:
        """Lower the cost of the current schedule under the cap, and split what results."""
        state = self._state
        before = int(state.archive.points[max(0, state.row_by(cap)), 1])
        position = self._present_slope() * self._length
        cost = max(abs(before) / self._jobs, _LEAST_SLOPE * position)
        hot = min(_HOT_BY_JOB * cost, _HOT_BY_POSITION * position) * self._log_uniform(*heat)
        cold = min(hot, min(cost, position) * self._log_uniform(*_COLD))
        weights = Weights(1.0, 0.0, self._slope * self._log_uniform(*_FIRST_WEIGHT))
        self._cool(cap, evaluations, hot, cold, weights, _WEIGHT_GROWTH)
        if (row := state.row_by(cap)) >= 0 and state.archive.points[row, 1] < before:
            state.select(row)
        self._split_within_share(cap)

    def _cool(
        self, cap: int, evaluations: float, hot: float, cold: float, weights: Weights, growth: float
    ) -> None:
        state = self._state
        longest = _LONGEST_RUN * self._jobs**2
        if evaluations > longest and self._rng.random() < _RESTART_SHARE:
            state.dispatch(self._rng.permutation(self._jobs))
        evaluations = _SHORTEST_RUN * self._jobs + min(longest, evaluations)
        # A pass over all jobs should take a small part of a stage.
        stages = int(np.clip(evaluations / (1 + self._jobs / 20), *_STAGES))
        each = math.ceil(evaluations / stages)
        run = PlantCooling(hot, cold, stages, each, weights, growth, math.ceil(self._setup))
        set_cap(state.shop, state.sequences, cap)
        rules = state.shop.rules
        anneal_plant(
            rules,
            state.sequences,
            run,
            state.current,
            state.archive,
            state.kernel_rng,
            state.budget.counter,
        )

    def _present_slope(self) -> float:
        """The mean cost of a tick in the current schedule, where each job is early or tardy."""
        current = self._state.current
        jobs = self._shop.rules.jobs[current["machine"], current["job"]]
        is_tardy = current["start"] + jobs["length"] > jobs["target"]
        slope = float(np.where(is_tardy, jobs["beta"], np.abs(jobs["alpha"])).mean())
        return max(slope, _LEAST_SLOPE * self._slope)
