"""Every set of jobs that fits a period, in its cheapest order for each period."""

from collections.abc import Iterator

from jitpm_milp.model_files.shop_patterns import FilePattern
from jitpm_milp.problem.data.assumptions import EQUAL_PERIODS, assumes
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.cost import earliness_tardiness

JobSet = tuple[int, ...]


def fitting_sets(ticks: Ticks, room: int) -> Iterator[tuple[JobSet, int]]:
    """Each set of jobs that takes at most `room` ticks, with its load; small sets come first."""
    shortest_first = sorted(range(ticks.jobs), key=ticks.lengths.__getitem__)
    level: list[tuple[JobSet, int, int]] = [((), 0, 0)]
    for _ in range(ticks.capacity):
        smaller = level
        level = []
        for jobs, load, first in smaller:
            for rank in range(first, ticks.jobs):
                job = shortest_first[rank]
                if load + ticks.lengths[job] > room:
                    break
                level.append(((*jobs, job), load + ticks.lengths[job], rank + 1))
                yield level[-1][:2]


@assumes(EQUAL_PERIODS)
def cheapest_orders(
    ticks: Ticks, sets: list[tuple[JobSet, int]], period: int, latest: int
) -> Iterator[FilePattern]:
    """The cheapest order in `period` (from 0) of each of the `sets` that ends by `latest` there.

    This is dynamic programming over subsets. The last job of a set S ends at the period's start
    plus the load p(S), whatever the order. So f(S) = min over j in S of f(S - j) + cost_j(start +
    p(S)). `sets` lists subsets before their supersets.
    """
    best: dict[JobSet, tuple[int, JobSet]] = {(): (0, ())}
    for jobs, load in sets:
        if (end := ticks.timeline.time_at(period, load)) > latest:
            continue
        for at, last in enumerate(jobs):
            cost, order = best[jobs[:at] + jobs[at + 1 :]]
            weights = ticks.earliness_weights[last], ticks.tardiness_weights[last]
            cost += earliness_tardiness(end - ticks.due_dates[last], *weights)
            if at == 0 or cost < best[jobs][0]:
                best[jobs] = cost, (*order, last)
        cost, order = best[jobs]
        yield FilePattern(period, order, (), end, cost)
