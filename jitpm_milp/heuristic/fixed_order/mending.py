"""An earlier plan's order, mended for the facts and with the new orders put in.

The old jobs are placed as near to their old starts as they can be. Each *loose* job then goes where
it adds the least cost: a new one, one whose fixed start is not its old start, and one that would
miss its deadline in its old place. The dynamic programme finds the best periods and waits for that
order, and better places for the loose jobs, a few at a time.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from jitpm_milp.heuristic.fixed_order.placing import Placed, Placer
from jitpm_milp.heuristic.fixed_order.programme import OrderProgramme
from jitpm_milp.problem.answers.front import non_dominated
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Number, exact


class Effort(NamedTuple):
    """How much work mending may take. It is counted, not timed, so that plans can be repeated.

    Attributes
    ----------
    placements
        Single jobs placed in the search for the loose jobs' places, at some 5 microseconds each.
    extensions
        Nodes extended by a job in the dynamic programme, at some 300 microseconds each.
    width
        The most states that a node keeps.
    checks
        Jobs in all the schedules of a front together, which are checked at 10 microseconds each.
    """

    placements: int
    extensions: int
    width: int
    checks: int


QUICK = Effort(placements=40_000, extensions=1_200, width=500, checks=10_000)
"""About half a second, for the first incumbents of a run."""

THOROUGH = Effort(placements=400_000, extensions=12_000, width=2_000, checks=100_000)
"""Up to some ten seconds, for a run that does nothing else."""

_FEWEST_PLACES = 4
"""A loose job is tried in so many places however many jobs there are."""


class Mended(NamedTuple):
    """Plans in the old order.

    Attributes
    ----------
    front
        Rising in makespan; empty if no plan was found. It is no worse than the old times, if the
        jobs can keep those.
    displaced
        The ids of the old jobs that could not keep their place in the order.
    is_exact
        Whether every plan that keeps the order was compared, up to a horizon past all dates.
    """

    front: list[Schedule]
    displaced: list[str]
    is_exact: bool


def mended(
    instance: Instance,
    times: Mapping[str, tuple[Number, Number]],
    effort: Effort = QUICK,
    stop: Callable[[], bool] = lambda: False,
) -> Mended:
    """Plans of `instance` in the order of `times`, which has the old start and end of each job.

    Once `stop` returns True, it gives what it has.
    """
    placer = Placer(instance)
    order, wanted = old_order(instance, times)
    placed, _ = placer.follow(placer.origin, order, wanted)
    if displaced := _displaced(order, placed):
        hurried, _ = placer.follow(placer.origin, order, {})
        if not _displaced(order, hurried):
            placed = hurried
            displaced = []
    order = [each.job for each in placed]
    loose = _by_urgency(instance, {*range(len(instance.jobs))} - {*order})
    unplaced = []
    for count, job in enumerate(loose):
        allowance = (effort.placements - placer.placements) // (len(loose) - count)
        if better := _with_job(placer, placed, job, 0 if stop() else allowance):
            placed = better
        else:
            unplaced.append(job)
    front = [] if unplaced else [placer.schedule(placed)]
    is_exact = False
    if len(instance.jobs) <= effort.extensions and not stop():
        sequence = [each.job for each in placed]
        programme = OrderProgramme(placer, sequence + unplaced, effort.width)
        most = max(2, effort.checks // len(instance.jobs))
        for found in _improved(programme, sequence, loose, unplaced, effort, most, stop):
            front = non_dominated([*front, *found])
        is_exact = programme.is_exact and _work(len(order), len(loose)) <= effort.extensions
    return Mended(front, [instance.jobs[job].id for job in displaced], is_exact and not displaced)


def old_order(
    instance: Instance, times: Mapping[str, tuple[Number, Number]]
) -> tuple[list[int], dict[int, int]]:
    """The jobs that keep their place, with the running one first, and their old starts."""
    scale = instance.whole.time_scale
    fixed = instance.whole.fixed_starts
    starts = {
        instance.index_of[job]: math.floor(exact(start) * scale)
        for job, (start, _) in times.items()
        if job in instance.index_of
    }
    running = [job for job in fixed if instance.jobs[job].status == "running"]
    others = [job for job in starts if job not in running]
    return running + [job for job in others if fixed.get(job, starts[job]) == starts[job]], starts


def _displaced(order: list[int], placed: list[Placed]) -> list[int]:
    """The jobs of `order` that are not `placed`, or stand behind one that should follow them."""
    places = {job: place for place, job in enumerate(order)}
    last = -1
    in_order = set()
    for each in placed:
        if places[each.job] > last:
            last = places[each.job]
            in_order.add(each.job)
    return [job for job in order if job not in in_order]


def _by_urgency(instance: Instance, jobs: set[int]) -> list[int]:
    """Fixed jobs first, then those with deadlines, and then the others by due date."""
    whole = instance.whole

    def urgency(job: int) -> tuple[bool, bool, int, int]:
        deadline = whole.deadlines[job]
        date = whole.jobs[job][1] if deadline is None else deadline
        return job not in whole.fixed_starts, deadline is None, date, job

    return sorted(jobs, key=urgency)


def _with_job(placer: Placer, placed: list[Placed], job: int, allowance: int) -> list[Placed]:
    """`placed` with `job` where it adds the least cost; empty if it fits in no place tried.

    Places are tried outwards from its due date, until `allowance` jobs have been placed.
    """
    whole = placer.instance.whole
    length, due, alpha, _ = whole.jobs[job]
    deadline = whole.deadlines[job]
    end = max(due if deadline is None else min(due, deadline), whole.release_dates[job] + length)
    near = bisect_left(placed, end - length, key=lambda each: each.end)
    places = sorted(range(len(placed)), key=lambda place: abs(place - near))
    wanted = {each.job: each.start for each in placed}
    order = list(wanted)
    last = placer.placements + allowance
    best: tuple[float, list[Placed]] = math.inf, []
    for count, place in enumerate([len(placed), *places]):
        if placer.placements > last and count > _FEWEST_PLACES * (1 if best[1] else _FEWEST_PLACES):
            break
        before = placed[place - 1] if place else placer.origin
        starts = (0, end - length) if alpha > 0 and end - length > before.end else (0,)
        for new in dict.fromkeys(placer.place(before, job, start) for start in starts):
            if new is not None:
                rest, _ = placer.follow(new, order[place:], wanted, placed[place:])
                plan = [*placed[:place], new, *rest]
                is_in_order = [each.job for each in rest] == order[place:]
                if is_in_order and (cost := sum(each.cost for each in plan)) < best[0]:
                    best = cost, plan
    return best[1]


def _improved(
    programme: OrderProgramme,
    sequence: Sequence[int],
    loose: Sequence[int],
    unplaced: Sequence[int],
    effort: Effort,
    most: int,
    stop: Callable[[], bool],
) -> Iterator[list[Schedule]]:
    """Fronts for `sequence`, in which groups of `loose` jobs are placed anew while that pays."""
    count = len(sequence) + len(unplaced)
    left = effort.extensions
    if _work(count - len(loose), len(loose)) <= left:
        yield programme.front([job for job in sequence if job not in loose], loose, most, stop)
        return
    if _work(len(sequence), len(unplaced)) > left:
        return
    left -= _work(len(sequence), len(unplaced))
    yield (front := programme.front(sequence, unplaced, most, stop))
    turn = idle = 0
    best = front[-1] if front else None
    while best and idle < len(loose) and (left := left - _work(count - 1, 1)) >= 0:
        job = loose[turn % len(loose)]
        yield (front := programme.front([j for j in best.order if j != job], [job], most, stop))
        turn += 1
        idle += 1
        if front and front[-1].exact_cost < best.exact_cost:
            best = front[-1]
            idle = 1


def _work(ordered: int, loose: int) -> int:
    """About how many extensions the programme makes for so many jobs in order, and loose ones."""
    return int((ordered + 1) * 2**loose * (loose + 2) ** 2 // 4)
