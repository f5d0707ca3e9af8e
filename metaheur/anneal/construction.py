"""First schedules by dispatching rules, and a lower bound on the makespan."""

from collections.abc import Iterator

import numpy as np

from metaheur.jit import Ints
from metaheur.shop import SCHEDULED, Records, Shop, horizon, period_of
from metaheur.split import next_fit


def least_makespan_bound(shop: Shop) -> int:
    """A time before which no schedule ends.

    The periods in use must hold all the work, all the jobs at `capacity` a period, and each job of
    over half the longest period apart. The last of them holds what the earlier ones cannot. This
    assumes nothing of the periods, and rules that only forbid schedules leave it true.
    """
    lengths, room = np.sort(shop.jobs["length"]), np.cumsum(np.append(0, shop.timeline.lengths))
    work, long_jobs = int(lengths.sum()), lengths[2 * lengths > shop.timeline.lengths.max()]
    by_count = -(-len(lengths) // shop.capacity)
    before = max(int(room.searchsorted(work)), by_count, len(long_jobs)) - 1
    left = max(1, len(lengths) - before * shop.capacity)
    long_job = long_jobs[0] if len(long_jobs) > before else 0
    last = max(work - room[before], lengths[:left].sum(), long_job)
    return int(shop.timeline.starts[before] + last)


def jobs_per_period(shop: Shop) -> float:
    """About how many jobs share a period in a short schedule."""
    return len(shop.jobs) / int(period_of(shop, least_makespan_bound(shop)) + 1)


def dispatching_orders(shop: Shop) -> Iterator[Ints]:
    """Earliest due date first; then Smith's ratio rule for jobs that are all early, or all late."""
    length, due, alpha, beta = (shop.jobs[name] for name in ("length", "due", "alpha", "beta"))
    return map(np.lexsort, ((-beta / length, due), (due, alpha / length), (due, -beta / length)))


def delayed_next_fit(shop: Shop, order: Ints, share: float) -> Records:
    """The next-fit schedule of `order`, with waiting for due dates.

    A job that pays for earliness goes no earlier than the period of `share` times its due date.
    """
    jobs, schedule = shop.jobs[order], np.zeros(len(order), SCHEDULED)
    wanted = period_of(shop, np.floor(share * (jobs["due"] - 1)) + 1) * (jobs["alpha"] > 0)
    schedule["job"], schedule["period"] = order, np.clip(wanted, 0, horizon(shop) - 1)
    next_fit(shop, schedule)
    return schedule
