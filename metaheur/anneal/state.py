"""What the steps of a search share: the archive, and the current schedule."""

import numpy as np
from numpy.random import Generator

from metaheur.anneal.construction import delayed_next_fit, dispatching_orders
from metaheur.anneal.crossover import new_parents, recombine
from metaheur.anneal.dynasearch import STAGE, dynasearch
from metaheur.anneal.parameters import SearchParameters
from metaheur.archive import Archive, count_by, insert_point, insert_schedule, new_archive
from metaheur.budget import Budget, EvaluationCounter, spend
from metaheur.jit import Ints
from metaheur.lean import lean_kernel
from metaheur.shop import Front, Records, Shop, horizon, new_schedules
from metaheur.split import SplitTable, backtrack, split, split_size, split_table

_SPLIT_WORK_AN_EVALUATION = 25_000
"""So many job costs of a split take about the time that the budget counts as one evaluation."""

_MOST_SPENT_ON_CONSTRUCTION = 10_000
"""Dispatching orders are split until so many evaluations are spent. Then annealing gains more."""


class SearchState:
    """The archive, which holds only feasible schedules, and `current`, which may be infeasible."""

    def __init__(
        self, shop: Shop, budget: Budget, rng: Generator, parameters: SearchParameters
    ) -> None:
        self.shop = shop
        self.budget = budget
        self.rng = rng
        self.parameters = parameters
        self.archive = new_archive(new_schedules(shop, parameters.most_points + 1))
        self._parents = new_parents(shop)
        self.current = self._parents.schedules[0]
        self.kernel_rng = rng.integers(2**62, size=1)

    @property
    def makespans(self) -> Ints:
        """The makespans in the archive, rising. Some may be past the latest end."""
        return self.archive.points[: self.archive.size[0], 0]

    @property
    def least_makespan(self) -> int:
        """The least makespan in the archive; just past the latest end while that is empty."""
        return int(self.makespans[0]) if len(self.makespans) else self.shop.latest_end + 1

    @property
    def is_thinned(self) -> bool:
        """Whether the archive has given up non-dominated points for lack of room."""
        return bool(self.archive.size[1])

    def front(self) -> Front:
        """A copy of the archived schedules that end by the latest end."""
        points = self.front_points()
        return Front(points, self.archive.schedules[self.archive.points[: len(points), 2]])

    def front_points(self) -> Ints:
        """The points of `front`, without the work of copying its schedules."""
        return self.archive.points[: self.row_by(self.shop.latest_end) + 1, :2].copy()

    def row_by(self, makespan: int) -> int:
        """The row of the archive's cheapest schedule that ends by `makespan`; -1 if none does."""
        return int(self.makespans.searchsorted(makespan, side="right")) - 1

    def select(self, row: int) -> int:
        """Make one of the archive's schedules the current one. Returns its makespan."""
        self.current[:] = self.archive.schedules[self.archive.points[row, 2]]
        return int(self.archive.points[row, 0])

    def construct(self) -> None:
        """Cut the dispatching orders into periods: by split or, if that is too large, next-fit."""
        shop = self.shop
        for number, order in enumerate(dispatching_orders(shop, self.parameters.orders_by_setup)):
            if not spend(self.budget.counter, 1):
                return
            for share in (0,) if number else (0, 1):
                self.insert(delayed_next_fit(shop, order, share))
            longest = int(self.makespans[-1]) if len(self.makespans) else shop.latest_end
            has_choices = horizon(shop) > 1 or shop.rules
            may_split = has_choices and self.budget.done < _MOST_SPENT_ON_CONSTRUCTION
            if may_split and not self.split(longest) and not number:
                for percent in range(60, 100, 5):
                    self.insert(delayed_next_fit(shop, order, percent / 100))

    def insert(self, schedule: Records) -> None:
        """Make a schedule the current one, and archive it if it is feasible and not dominated."""
        self.current[:] = schedule
        insert_schedule(self.shop, self.archive, self.current)

    def recombine(self, makespan: int) -> None:
        """Cross the current schedule with those of the archive around `makespan`."""
        recombine(self.shop, self.archive, self._parents, makespan, self.budget.counter)

    def split(self, makespan: int) -> bool:
        """Archive the front of the current order, up to a little past `makespan`.

        It changes the current periods. It returns False, and does nothing, if it would take too
        much time or memory.
        """
        return self._split(self.shop, self.current, self.archive, makespan)

    def _split(self, shop: Shop, schedule: Records, archive: Archive, makespan: int) -> bool:
        # A little more reach lets the front grow past its present end.
        reach = makespan + makespan // 16 + 3 * shop.spacing
        shop = shop._replace(latest_end=min(reach, shop.latest_end))
        work, size = split_size(shop)
        if work > self.parameters.most_split_work or size > self.parameters.most_split_bytes:
            return False
        if spend(self.budget.counter, 1 + work // _SPLIT_WORK_AN_EVALUATION):
            _archive_split(shop, schedule, split_table(shop), archive, self.budget.counter)
        return True

    def resequence(self, position: int) -> None:
        """Reorder the period of the job at `position`; of a very long period, the part near it."""
        period = self.current["period"][position]
        jobs = self.current["job"]
        opening, stop = self.current["period"].searchsorted([period, period + 1]).tolist()
        most = self.parameters.dynasearch_jobs
        first = max(opening, min(position - most // 2, stop - most))
        order = jobs[first : min(stop, first + most)].copy()
        stages = np.zeros(len(order) + 1, STAGE)
        before = self.shop.jobs[jobs[opening:first]]
        stages["end"][0] = self.shop.timeline.starts[period] + before["length"].sum()
        dynasearch(
            self.shop.jobs,
            order,
            self.parameters.kicks,
            stages,
            self.budget.counter,
            self.kernel_rng,
        )
        jobs[first : first + len(order)] = order
        self.insert(self.current)


@lean_kernel
def _archive_split(
    shop: Shop, schedule: Records, table: SplitTable, archive: Archive, counter: EvaluationCounter
) -> None:
    found = split(shop, schedule, table)
    # An archive takes time in proportion to its size for each point, and cannot keep them all.
    stride = 1 + found // (2 * len(archive.points))
    for turn in range(found):
        # The cheapest point goes first, since the budget may end before all have had their turn.
        point = (turn or found) - 1
        if point % stride == 0 or point == found - 1:
            if archive.size[0] >> 10 and not spend(counter, 1):
                return
            # Under rules the ends of the front may cost less than the table says.
            rival = count_by(archive, table.front[point, 0]) - 1
            if (
                0 < point < found - 1
                and rival >= 0
                and archive.points[rival, 1] <= table.front[point, 1]
            ):
                continue
            if table.evaluations and not spend(counter, table.evaluations):
                return
            makespan, cost = backtrack(shop, table, point, schedule)
            slot = insert_point(archive, makespan, cost)
            for position in range(len(schedule) if slot >= 0 else 0):
                archive.schedules[slot, position] = schedule[position]
