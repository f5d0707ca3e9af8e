"""Lower bounds on set-ups, on the common denominator. A row has one entry for each family.

Set-up times need not keep the triangle inequality: a short job can be the quickest way from one
family to another.
"""

import heapq
from collections import Counter
from collections.abc import Sequence
from itertools import compress

from jitpm_milp.problem.data.instance import Instance


def carries_over(instance: Instance) -> bool:
    """False if it is plain that no period begins with the set-up of the one before it."""
    mode = instance.setups_carry_over
    only_maintenance_ends_periods = instance.jobs_may_pause or not (
        instance.shifts or instance.closed
    )
    return (
        bool(instance.setup_families)
        and instance.working_time.last_period > 1
        and (mode == "always" or (mode == "breaks" and not only_maintenance_ends_periods))
    )


def initial_setups(instance: Instance) -> Sequence[int] | None:
    """The row from the machine's state at time 0, if it has one that lasts to the first period."""
    whole = instance.whole
    if whole.initial_family is None or not instance.keeps_setup(0, 1):
        return None
    return whole.setup_times[whole.initial_family]


def carried_setups(instance: Instance, others: Sequence[Sequence[int]]) -> list[int]:
    """The least set-up of each family after any other job, or from one of the rows `others`."""
    whole = instance.whole
    counts = Counter(compress(whole.families, instance.eligible))
    least = [min(column) for column in zip(*others, strict=True)]
    for before, count in counts.items():
        own = least[before]
        least = list(map(min, least, whole.setup_times[before]))
        if count == 1:
            least[before] = own
    return least


def least_loads_before(instance: Instance, entry: Sequence[int]) -> list[int]:
    """The least load at which each family can start in a period that begins with the row `entry`.

    This is Dijkstra's algorithm, where passing through a family takes its shortest job.
    """
    whole = instance.whole
    loads = list(entry)
    if instance.max_jobs_per_period == 1:
        return loads
    shortest: dict[int, int] = {}
    jobs = zip(whole.families, whole.jobs, strict=True)
    for family, (length, *_) in compress(jobs, instance.eligible):
        shortest[family] = min(length, shortest.get(family, length))
    ends = sorted((loads[family] + length, family) for family, length in shortest.items())
    latest = max(loads)
    while ends and ends[0][0] < latest:
        end, before = heapq.heappop(ends)
        if end > loads[before] + shortest[before]:
            continue
        for family, length in shortest.items():
            if (load := end + whole.setup_times[before][family]) < loads[family]:
                loads[family] = load
                heapq.heappush(ends, (load + length, family))
    return loads
