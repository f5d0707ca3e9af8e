"""First schedules by dispatching rules, and a lower bound on the makespan."""

from collections.abc import Iterator

import numpy as np

from metaheur.jit import Ints
from metaheur.lean import lean_kernel
from metaheur.rules.arrays import RuleArrays, clock_ends
from metaheur.shop import NEVER, Records, Shop, horizon, initial_jobs, new_schedules, period_of
from metaheur.split import next_fit

_SMALLEST_GROUP = 8
"""A smaller group seldom holds two jobs of a family, and so saves no set-up."""


def least_makespan_bound(shop: Shop) -> int:
    """A time before which no schedule ends; `NEVER` if the shop's periods cannot hold the jobs.

    The periods in use must hold all the work, all the jobs at `capacity` a period, and each job of
    over half the longest period apart. The last of them holds what the earlier ones cannot. Each
    job counts with its shortest set-up, and no work is done before it is released. This assumes
    nothing of the periods, and every other rule only forbids schedules or delays jobs.
    """
    lengths = np.sort(_least_work(shop))
    room = np.cumsum(np.append(0, shop.timeline.lengths))
    work = int(lengths.sum())
    long_jobs = lengths[2 * lengths > shop.timeline.lengths.max()]
    places = len(lengths) + initial_jobs(shop)
    by_count = -(-places // shop.capacity)
    before = max(int(room.searchsorted(work)), by_count, len(long_jobs)) - 1
    if before >= len(shop.timeline.lengths):
        return NEVER
    left = max(1, places - before * shop.capacity)
    long_job = long_jobs[0] if len(long_jobs) > before else 0
    last = max(work - room[before], lengths[:left].sum(), long_job)
    last = min(last, shop.timeline.lengths[before])
    if shop.rules is None:
        return int(shop.timeline.starts[before] + last)
    jobs = np.sort(shop.rules.jobs, order="release")[::-1]
    by_release = (jobs["release"] + np.cumsum(jobs["length"])).max()
    return int(clock_ends(shop.rules, max(room[before] + last, by_release)))


def _least_work(shop: Shop) -> Ints:
    """The processing time of each job, with the shortest set-up that it can have."""
    if shop.rules is None:
        return shop.jobs["length"]
    families = shop.rules.jobs["family"]
    setups = shop.rules.setups
    counts = np.append(np.bincount(families, minlength=setups.shape[1]), 1)
    counts[shop.rules.periods["setup_row"][0]] += 1
    can_precede = counts[:, None] > np.eye(*setups.shape)
    shortest: Ints = np.where(can_precede, setups, NEVER).min(axis=0)
    return np.asarray(shortest[families] + shop.jobs["length"])


def dispatching_orders(shop: Shop, by_setup: bool = True) -> Iterator[Ints]:
    """Earliest due date first; then Smith's ratio rule for jobs that are all early, or all late.

    Under rules, due dates are moved into the jobs' time windows, and there are more orders: by
    set-up time if `by_setup`, by release date, and by deadline. With set-ups, the first order
    follows with its families grouped.
    """
    length, due, alpha, beta = (shop.jobs[name] for name in ("length", "due", "alpha", "beta"))
    keys = [(-beta / length, due), (due, alpha / length), (due, -beta / length)]
    if shop.rules is not None:
        jobs = shop.rules.jobs
        due = np.minimum(np.maximum(jobs["target"], jobs["release"] + length), jobs["deadline"])
        keys = [(-beta / length, due), *keys[1:], (due, jobs["release"]), (due, jobs["deadline"])]
    for number, each in enumerate(keys):
        if number == 3 and by_setup:
            yield _shortest_setup_order(shop)
        yield np.lexsort(each)
    if shop.rules is not None and shop.rules.setups[:-1].any():
        yield from _grouped_orders(shop.rules, np.lexsort(keys[0]))


def _grouped_orders(rules: RuleArrays, order: Ints) -> Iterator[Ints]:
    """`order` cut into groups of 8, 16, 32, ... jobs, in each of which the families run together.

    The families follow a nearest-neighbour tour, which each group joins where the last one left it.
    """
    families = rules.jobs["family"][order]
    tour = _family_ranks(rules)[families]
    size = _SMALLEST_GROUP
    while size < 2 * len(order):
        groups = []
        rank = 0
        for first in range(0, len(order), size):
            ahead = (tour[first : first + size] - rank) % len(rules.setups)
            groups.append(first + ahead.argsort(kind="stable"))
            rank = tour[groups[-1][-1]]
        yield order[np.concatenate(groups)]
        size *= 2


def _family_ranks(rules: RuleArrays) -> Ints:
    """Each family's place on a tour that always goes on to the one with the shortest set-up."""
    setups = rules.setups
    ranks = np.full(setups.shape[1], -1)
    family = rules.periods["setup_row"][0]
    for rank in range(len(ranks)):
        family = int(np.where(ranks < 0, setups[family], NEVER).argmin())
        ranks[family] = rank
    return ranks


def _shortest_setup_order(shop: Shop) -> Ints:
    """An order for a short schedule under rules, which ignores deadlines. It takes O(n^2) time.

    Period by period, the next job is the longest of those that fit and can start soonest.
    """
    rules = shop.rules
    order = list[int]()
    left = np.argsort(-shop.jobs["length"], kind="stable")
    lengths, releases, families = (rules.jobs[name] for name in ("length", "release", "family"))
    periods = rules.periods[["origin", "limit", "capacity", "reset", "setup_row"]].tolist()
    for index, (end, limit, capacity, reset, setup_row) in enumerate(periods):
        if reset == index:
            family = setup_row
        for _ in range(min(capacity, len(left))):
            starts = np.maximum(end + rules.setups[family, families[left]], releases[left])
            best = np.where(starts + lengths[left] <= limit, starts, NEVER).argmin()
            if (end := starts[best] + lengths[left[best]]) > limit:
                break
            order.append(left[best])
            family = families[left[best]]
            left = np.delete(left, best)
    return np.array([*order, *left])


def delayed_next_fit(shop: Shop, order: Ints, share: float) -> Records:
    """The next-fit schedule of `order`, with waiting for due dates. It may break the shop rules.

    A job that pays for earliness goes no earlier than the period of `share` times its due date.
    """
    jobs = shop.jobs[order]
    schedule = new_schedules(shop)
    wanted = period_of(shop, np.floor(share * (jobs["due"] - 1)) + 1) * (jobs["alpha"] > 0)
    schedule["job"], schedule["period"] = order, np.clip(wanted, 0, horizon(shop) - 1)
    _next_fit(shop, schedule)
    return schedule


@lean_kernel
def _next_fit(shop: Shop, schedule: Records) -> None:
    next_fit(shop, schedule)
