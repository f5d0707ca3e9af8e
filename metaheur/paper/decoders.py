"""From random keys to schedules (Bean 1994): sorting the keys upward gives the jobs' order."""

from typing import Any, NamedTuple

import numpy as np

from metaheur.budget import Budget, EvaluationCounter, spend
from metaheur.jit import Floats, Ints, kernel
from metaheur.lean import lean, lean_kernel
from metaheur.paper.ranking import non_dominated
from metaheur.plant.arrays import MachineRules, PlantArrays, machine_stop, rules_of
from metaheur.plant.dispatching import list_schedule
from metaheur.plant.sequences import Sequences, new_sequences
from metaheur.shop import NEVER, Front, Indices, Plant, Records, Shop, new_schedules
from metaheur.split import SplitTable, backtrack, next_fit, split, split_table


class Population(NamedTuple):
    """Decoded individuals, one in each row.

    Attributes
    ----------
    keys
        [row, key]: numbers from 0 to 1.
    points
        [row, 2]: makespan and cost.
    schedules
        [row, position]: `SCHEDULED` records.
    """

    keys: Floats
    points: Ints
    schedules: Records

    def take(self, rows: Ints) -> "Population":
        """The individuals in these rows."""
        return Population._make(array.take(rows, axis=0) for array in self)

    def join(self, other: "Population") -> "Population":
        """These individuals, and then the others."""
        # NumPy joins plain numbers several times as fast as records.
        pairs = ((a.dtype, a.view(int), b.view(int)) for a, b in zip(self, other, strict=True))
        return Population._make(np.concatenate(both).view(dtype) for dtype, *both in pairs)

    def front(self) -> Front:
        """Its distinct non-dominated schedules that end in time."""
        return Front(*self.take(self._front_rows())[1:])

    def front_points(self) -> Ints:
        """The points of `front`, without the work of copying its schedules."""
        return self.points[self._front_rows()]

    def _front_rows(self) -> Ints:
        rows = non_dominated(self.points)
        return np.compress(self.points[rows, 1] < NEVER, rows)


class PlantWorkspace(NamedTuple):
    """The work arrays for decoding a plant, and whether the decoder `splits`."""

    sequences: Sequences
    table: SplitTable
    splits: bool
    buckets: Indices


class Decoder:
    """Turns rows of `dimensions` keys into a `Population`, as many as the budget allows.

    The decoder `next-fit` opens a period only when the next job does not fit. The decoder `split`
    finds the whole front of an order, and one more key picks a point of it, 0 the shortest.

    A plant has a second key for each job, after those of the order, with which `list_schedule` puts
    it on a machine. Each machine's jobs are then cut into periods as above.

    A schedule that ends too late or breaks a rule gets a cost above every real one, rising with its
    makespan or its violation. Plain dominance then is the constrained dominance of Deb et al.
    (2002).
    """

    def __init__(self, shop: Shop, budget: Budget, name: str) -> None:
        self.shop = shop
        self.budget = budget
        self._splits = name == "split"
        self._sequences = new_sequences(shop) if isinstance(shop, Plant) else None
        self.dimensions = len(shop.jobs) * (2 if self._sequences else 1) + self._splits
        self._table = split_table(shop) if self._splits else None
        if self._sequences and not self._splits:
            # One kernel serves both decoders of a plant, so it needs a table, however small.
            self._table = split_table(shop._replace(latest_end=0))

    def __call__(self, keys: Floats) -> Population:
        # The kernel uses keys as indices, and compiled code checks no bounds.
        if keys.shape[1:] != (self.dimensions,):
            raise ValueError(f"keys must be rows of {self.dimensions}, not of shape {keys.shape}")
        if keys.size and not 0 <= keys.min() <= keys.max() <= 1:
            raise ValueError("keys must lie from 0 to 1")
        schedules = new_schedules(self.shop, len(keys))
        batch = Population(keys, np.empty((len(keys), 2), np.int64), schedules)
        buckets = np.empty(2 * len(self.shop.jobs) + 2, np.int32)
        shop = self.shop
        counter = self.budget.counter
        if self._sequences and self._table:
            work = PlantWorkspace(self._sequences, self._table, self._splits, buckets)
            done = _decode_plant(shop.rules, shop.latest_end, batch, work, counter)
        else:
            done = _decode(shop, batch, self._table, buckets, counter)
        return Population._make(array[:done] for array in batch)


@kernel
def _decode(
    shop: Shop,
    batch: Population,
    table: SplitTable | None,
    buckets: Indices,
    counter: EvaluationCounter,
) -> int:
    """Fill the points and schedules of `batch`. Returns how many rows the budget allowed."""
    for row in range(len(batch.keys)):
        if not spend(counter, 1):
            return row
        keys = batch.keys[row]
        schedule = batch.schedules[row]
        _sort_keys(keys, schedule, buckets)
        makespan = cost = 0
        if table is not None:
            found = split(shop, schedule, table)
            point = min(int(keys[-1] * found), found - 1)
            makespan, cost = backtrack(shop, table, point, schedule) if found else (0, 0)
        if makespan == 0:
            makespan, cost = next_fit(shop, schedule)
        batch.points[row, 0] = makespan
        batch.points[row, 1] = cost if makespan <= shop.latest_end else NEVER + makespan
    return len(batch.keys)


@lean_kernel
def _decode_plant(
    plant: PlantArrays,
    latest_end: int,
    batch: Population,
    work: PlantWorkspace,
    counter: EvaluationCounter,
) -> int:
    """Like `_decode`. The last key picks a cap, from the least makespan to the cheapest point's."""
    for row in range(len(batch.keys)):
        if not spend(counter, 1):
            return row
        keys = batch.keys[row]
        schedule = batch.schedules[row]
        _sort_keys(keys, schedule, work.buckets)
        list_schedule(plant, work.sequences, schedule, keys[len(schedule) :], NEVER)
        shortest = longest = makespan = total = 0
        # The table holds one machine at a time, so a first turn only finds the range of caps.
        for turn in range(1 - work.splits, 2):
            cap = shortest + int(keys[-1] * (longest - shortest + 1))
            done = 0
            while done < len(schedule):
                part = schedule[done : machine_stop(schedule, done)]
                done += len(part)
                machine: Any = MachineRules(rules_of(plant, part[0].machine))
                costs, sizes, previous, partial, front, _ = work.table
                partial = partial[: len(machine.rules.periods) + 1]
                table = SplitTable(costs, sizes, previous, partial, front, 0)
                found = split(machine, part, table) if work.splits else 0
                if turn:
                    while found > 1 and front[found - 1, 0] > cap:
                        found -= 1
                    end, cost = (
                        backtrack(machine, table, found - 1, part)
                        if found
                        else next_fit(machine, part)
                    )
                    makespan = max(makespan, end)
                    total += cost
                elif found:
                    shortest = max(shortest, front[0, 0])
                    longest = max(longest, front[found - 1, 0])
        batch.points[row, 0] = makespan
        batch.points[row, 1] = total if makespan <= latest_end else NEVER + makespan
    return len(batch.keys)


@lean
def _sort_keys(keys: Floats, schedule: Records, buckets: Indices) -> None:
    """Order `schedule` by a stable bucket sort, in linear time on keys spread over [0, 1]."""
    scale = len(buckets) - 2
    for bucket in range(len(buckets)):
        buckets[bucket] = 0
    for job in range(len(schedule)):
        buckets[int(keys[job] * scale) + 1] += 1
    for bucket in range(1, len(buckets)):
        buckets[bucket] += buckets[bucket - 1]
    for job in range(len(schedule)):
        bucket = int(keys[job] * scale)
        schedule[buckets[bucket]].job = job
        buckets[bucket] += 1
    for position in range(1, len(schedule)):
        job = schedule[position].job
        gap = position
        while gap > 0 and keys[schedule[gap - 1].job] > keys[job]:
            schedule[gap].job = schedule[gap - 1].job
            gap -= 1
        schedule[gap].job = job
