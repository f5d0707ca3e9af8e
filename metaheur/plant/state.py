"""The archive and the current schedule of a search on a plant."""

from typing import Any

import numpy as np
from numpy.random import Generator

from metaheur.anneal.parameters import SearchParameters
from metaheur.anneal.state import SearchState
from metaheur.archive import Archive, insert_point, new_archive
from metaheur.budget import Budget, spend
from metaheur.evaluation import run_period
from metaheur.jit import Floats, Ints
from metaheur.lean import lean_kernel
from metaheur.plant.arrays import MachineRules, PlantArrays, machine_stop, rules_of
from metaheur.plant.dispatching import list_schedule
from metaheur.plant.sequences import Sequences, new_sequences
from metaheur.shop import NEVER, TIMED, Plant, Records

_TIMED_FIELDS = ["job", "period", "start"]

_LEADS = 0, 1, 3, NEVER
"""The periods by which jobs may be early in the first schedules. The busier a plant, the more."""


class PlantState(SearchState):
    """A `SearchState` that also holds the `sequences` on which its kernels work."""

    shop: Plant

    def __init__(
        self, shop: Plant, budget: Budget, rng: Generator, parameters: SearchParameters
    ) -> None:
        super().__init__(shop, budget, rng, parameters)
        self.sequences = new_sequences(shop)

    def construct(self) -> None:
        """List scheduling by deadline, by release date, and by due date with and without delays.

        The last schedule is then split.
        """
        jobs = self.shop.jobs
        ends = np.clip(jobs["due"], jobs["release"] + jobs["length"], jobs["deadline"])
        rules = [(jobs["deadline"], NEVER), (jobs["release"], NEVER)]
        for key, lead in rules + [(ends, lead) for lead in _LEADS]:
            if not spend(self.budget.counter, 1):
                return
            self.dispatch(np.lexsort((-jobs["beta"] / jobs["length"], ends, key)), lead)
        self.split(int(self.makespans[-1]) if len(self.makespans) else self.shop.latest_end)

    def dispatch(self, order: Ints, lead: int = NEVER) -> None:
        """Insert the list schedule of an order of all jobs."""
        self.current["job"] = order
        _dispatch(self.shop.rules, self.sequences, self.current, np.zeros(len(order)), lead)
        self.insert(self.current)

    def insert(self, schedule: Records) -> None:
        """Make a schedule the current one, and archive it if it is feasible and not dominated."""
        self.current[:] = schedule
        _insert_all(self.shop.rules, self.archive, self.current[None])

    def split(self, makespan: int) -> bool:
        """Archive the front of the current sequences, up to a little past `makespan`.

        For any makespan, each machine takes the cheapest schedule of its own front that ends by it.
        """
        machines = self.current["machine"]
        fronts = []
        for number in np.unique(machines):
            positions = np.flatnonzero(machines == number)
            part = self.current[positions][_TIMED_FIELDS].astype(TIMED)
            shop = self.shop.machines[number]
            own = new_archive(np.empty((len(self.archive.points), len(part)), TIMED))
            self._split(shop._replace(jobs=shop.jobs[part["job"]]), part, own, makespan)
            if not own.size[0]:
                return False
            fronts.append((positions, own.points[: own.size[0]], own.schedules))
        ends = np.unique(np.concatenate([points[:, 0] for _, points, _ in fronts]))
        ends = ends[ends >= max(points[0, 0] for _, points, _ in fronts)]

        def chosen(points: Ints) -> Ints:
            return points[points[:, 0].searchsorted(ends, "right") - 1]

        if len(self.makespans):
            costs = sum(chosen(points)[:, 1] for _, points, _ in fronts)
            rivals = chosen(self.archive.points[: len(self.makespans)])
            ends = ends[(ends < rivals[:, 0]) | (costs < rivals[:, 1])]
        schedules = np.tile(self.current, (len(ends), 1))
        for positions, points, parts in fronts:
            schedules[_TIMED_FIELDS][:, positions] = parts[chosen(points)[:, 2]]
        _insert_all(self.shop.rules, self.archive, schedules)
        spend(self.budget.counter, 8 * len(fronts) + schedules.size // 500)
        return True


@lean_kernel
def _dispatch(
    plant: PlantArrays, sequences: Sequences, schedule: Records, keys: Floats, lead: int
) -> None:
    list_schedule(plant, sequences, schedule, keys, lead)


@lean_kernel
def _insert_all(plant: PlantArrays, archive: Archive, schedules: Records) -> None:
    """Evaluate each schedule, and keep a copy of it unless it breaks a rule or is dominated."""
    for row in range(len(schedules)):
        schedule = schedules[row]
        done = makespan = total = 0
        infeasible = False
        while done < len(schedule):
            part = schedule[done : machine_stop(schedule, done)]
            machine: Any = MachineRules(rules_of(plant, part[0].machine))
            done += len(part)
            position = 0
            while position < len(part):
                period: Any = np.int64(part[position].period)
                position, cost, end, breaks_rule = run_period(machine, part, position, period)
                infeasible |= breaks_rule
                makespan = max(makespan, end)
                total += cost
        slot = -1 if infeasible else insert_point(archive, makespan, total)
        for position in range(len(schedule) if slot >= 0 else 0):
            archive.schedules[slot, position] = schedule[position]
