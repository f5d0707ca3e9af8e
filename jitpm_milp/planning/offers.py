"""The ends at which a plan can take one more job, with its other jobs in their order.

The job is the instance's last, and all here is about one machine. A plan is *harmless* if no other
job ends after both its due date and its planned end.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from jitpm_milp.heuristic.fixed_order.mending import QUICK
from jitpm_milp.heuristic.fixed_order.placing import Placed, Placer
from jitpm_milp.heuristic.fixed_order.programme import OrderProgramme
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.per_machine import alone


def latest_ends(instance: Instance, planned: Sequence[Placed]) -> dict[int, int]:
    """For each planned job, the latest end that is harmless."""
    return {each.job: max(each.end, instance.whole.jobs[each.job][1]) for each in planned}


def earliest_harmless(instance: Instance, planned: Sequence[Placed]) -> Schedule | None:
    """The harmless plan in which the new job ends first, with the others moved as little as found.

    The first run of the programme charges for nothing but that end. Waiting cannot pay then, so it
    needs few states, keeps them all, and is exact. The second charges for moving a job.
    """
    time = instance.whole.exact_time
    latest = latest_ends(instance, planned)
    ends = {each.job: each.end for each in planned}
    old = []
    for job, last in ends.items():
        own = instance.whole.deadlines[job]
        deadline = time(latest[job] if own is None else min(own, latest[job]))
        order = replace(instance.jobs[job], earliness_weight=0, tardiness_weight=0)
        old.append(replace(order, due_date=time(last), deadline=deadline))
    new = instance.jobs[-1]
    racing = alone(instance, [*old, replace(new, due_date=0, tardiness_weight=1)])
    until = time(max(latest.values(), default=0))
    first = _cheapest(racing, range(len(old)), [len(old)], None, until)
    if first is None:
        return None
    end = first.exact_ends[first.order.index(len(old))]
    still = [replace(job, earliness_weight=1, tardiness_weight=1) for job in old]
    calm = alone(instance, [*still, replace(new, deadline=end)])
    best = _cheapest(calm, first.order, [], QUICK.width, first.exact_makespan) or first
    starts = best.exact_starts if instance.wait_step else None
    places = [*ends, len(instance.jobs) - 1]
    jobs = [places[job] for job in best.order]
    return Schedule.from_order(instance, jobs, best.period_numbers, starts)


def pushing_plans(placer: Placer, planned: list[Placed], before: float) -> Iterator[list[Placed]]:
    """Plans in which the new job ends `before` a moment, and the jobs behind it give way.

    It is tried in each place of the order: once with the jobs ahead of it as planned, and once
    with as few of them started sooner as give it the soonest end there.
    """
    new = len(placer.instance.jobs) - 1
    order = [each.job for each in planned]
    wanted = {each.job: each.start for each in planned}

    @cache
    def hurried(first: int) -> list[Placed]:
        """The plan with every job from place `first` on as early as it can be, as far as needed."""
        placed = planned[:first]
        for job in order[first:]:
            last = placed[-1] if placed else placer.origin
            if last.end >= before or (following := placer.place(last, job)) is None:
                break
            placed.append(following)
        return placed

    def after(ahead: list[Placed], place: int) -> Placed | None:
        if place > len(ahead):
            return None
        return placer.place(ahead[place - 1] if place else placer.origin, new)

    def differs_from(soonest: Placed, place: int, first: int) -> bool:
        return after(hurried(first), place) != soonest

    for place in range(len(planned) + 1):
        ways = [planned]
        soonest = after(hurried(0), place)
        if soonest and soonest.end < before and soonest != after(planned, place):
            differs = partial(differs_from, soonest, place)
            ways.append(hurried(bisect_left(range(place), True, lo=1, key=differs) - 1))
        for ahead in ways:
            if (own := after(ahead, place)) and own.end < before:
                rest, failed = placer.follow(own, order[place:], wanted, planned[place:])
                if not failed:
                    yield [*ahead[:place], own, *rest]


def is_harmless(plan: Sequence[Placed], latest: Mapping[int, int]) -> bool:
    """Whether each job of `plan` that has a `latest` end keeps it."""
    return all(each.end <= latest.get(each.job, each.end) for each in plan)


def _cheapest(
    instance: Instance, order: Sequence[int], loose: list[int], width: int | None, until: Fraction
) -> Schedule | None:
    moment = math.ceil(until * instance.whole.time_scale)
    programme = OrderProgramme(Placer(instance), [*order, *loose], width, moment)
    return next(iter(programme.front(order, loose)), None)
