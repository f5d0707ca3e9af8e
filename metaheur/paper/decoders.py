"""From random keys to schedules: sorting the keys upward gives the order of the jobs."""

from typing import NamedTuple

import numpy as np

from metaheur.breaks import SplitTable, next_fit, split, split_table, trace
from metaheur.budget import Budget, Meter, spend
from metaheur.jit import Floats, Ints, kernel
from metaheur.lean import lean
from metaheur.paper.ranking import non_dominated
from metaheur.shop import NEVER, Front, Indices, Shop


class Population(NamedTuple):
    """One row an individual: its keys, its (makespan, cost), and the period of each place."""

    keys: Floats
    points: Ints
    periods: Indices

    def take(self, rows: Ints) -> "Population":
        return Population(self.keys[rows], self.points[rows], self.periods[rows])

    def join(self, other: "Population") -> "Population":
        return Population(
            np.concatenate((self.keys, other.keys)),
            np.concatenate((self.points, other.points)),
            np.concatenate((self.periods, other.periods)),
        )

    def front(self) -> Front:
        """Its distinct non-dominated schedules that end in time."""
        best = self.take(self._front_rows())
        orders = np.argsort(best.keys[:, : best.periods.shape[1]], axis=1, kind="stable")
        return Front(best.points, orders.astype(np.int32), best.periods)

    def front_points(self) -> Ints:
        return self.points[self._front_rows()]

    def _front_rows(self) -> Ints:
        rows = non_dominated(self.points)
        return np.compress(self.points[rows, 1] < NEVER, rows)


class Decoder:
    """Evaluates rows of keys, as many as the budget allows.

    A schedule that ends too late gets a cost above every real one, rising with its makespan.
    Plain dominance then is the constrained dominance of Deb et al. (2002).
    """

    extra_keys = 0

    def __init__(self, shop: Shop, budget: Budget) -> None:
        self.shop, self.budget = shop, budget
        self.dimensions = len(shop.jobs) + self.extra_keys
        self._order = np.empty(len(shop.jobs), np.int32)
        self._buckets = np.empty(2 * len(shop.jobs) + 2, np.int32)

    def __call__(self, keys: Floats) -> Population:
        points = np.empty((len(keys), 2), np.int64)
        periods = np.empty((len(keys), len(self._order)), np.int32)
        done = self._fill(Population(keys, points, periods))
        late = np.flatnonzero(points[:done, 0] > self.shop.latest_end)
        points[late, 1] = NEVER + points[late, 0]
        return Population(keys[:done], points[:done], periods[:done])

    def _fill(self, batch: Population) -> int:
        raise NotImplementedError


class NextFit(Decoder):
    """Opens a period only when the next job does not fit, and so never waits."""

    def _fill(self, batch: Population) -> int:
        return _fill_next_fit(self.shop, batch, self._order, self._buckets, self.budget.meter)


class Split(Decoder):
    """Finds the whole front of an order. One more key picks a point of it, 0 the shortest."""

    extra_keys = 1

    def __init__(self, shop: Shop, budget: Budget) -> None:
        super().__init__(shop, budget)
        self._table = split_table(shop)

    def _fill(self, batch: Population) -> int:
        meter = self.budget.meter
        return _fill_split(self.shop, batch, self._order, self._buckets, meter, self._table)


DECODERS: dict[str, type[Decoder]] = {"split": Split, "next-fit": NextFit}


@kernel
def _fill_next_fit(
    shop: Shop, batch: Population, order: Indices, buckets: Indices, meter: Meter
) -> int:
    for row in range(len(batch.keys)):
        if not spend(meter, 1):
            return row
        _sort_keys(batch.keys[row], order, buckets)
        batch.points[row, 0], batch.points[row, 1] = next_fit(shop, order, batch.periods[row])
    return len(batch.keys)


@kernel
def _fill_split(
    shop: Shop, batch: Population, order: Indices, buckets: Indices, meter: Meter, table: SplitTable
) -> int:
    for row in range(len(batch.keys)):
        if not spend(meter, 1):
            return row
        _sort_keys(batch.keys[row], order, buckets)
        found = split(shop, order, table)
        if found:
            point = min(int(batch.keys[row, -1] * found), found - 1)
            trace(shop, table, point, batch.periods[row])
            batch.points[row, 0], batch.points[row, 1] = (
                table.front[point, 0],
                table.front[point, 1],
            )
        else:
            batch.points[row, 0], batch.points[row, 1] = next_fit(shop, order, batch.periods[row])
    return len(batch.keys)


@lean
def _sort_keys(keys: Floats, order: Indices, buckets: Indices) -> None:
    """A stable bucket sort, which takes linear time on keys spread over [0, 1]."""
    scale = len(buckets) - 2
    for bucket in range(len(buckets)):
        buckets[bucket] = 0
    for job in range(len(order)):
        buckets[int(keys[job] * scale) + 1] += 1
    for bucket in range(1, len(buckets)):
        buckets[bucket] += buckets[bucket - 1]
    for job in range(len(order)):
        bucket = int(keys[job] * scale)
        order[buckets[bucket]] = job
        buckets[bucket] += 1
    for place in range(1, len(order)):
        job, gap = order[place], place
        while gap > 0 and keys[order[gap - 1]] > keys[job]:
            order[gap] = order[gap - 1]
            gap -= 1
        order[gap] = job
