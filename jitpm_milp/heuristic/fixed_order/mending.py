"""An earlier plan's order, mended for the facts and with the new orders put in.

The old jobs are placed on their machines, as near to their old starts as they can be. Each *loose*
job then goes where it adds the least cost: a new one, one whose fixed start is not its old start,
and one that would miss its deadline in its old place or can no longer use its machine. On each
machine, the dynamic programme finds the best periods and waits for that order, and better places
for the loose jobs, a few at a time.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from jitpm_milp.heuristic.fixed_order.joining import Parts, combinations, joined
from jitpm_milp.heuristic.fixed_order.placing import Placed, Placer, cost_of
from jitpm_milp.heuristic.fixed_order.programme import OrderProgramme
from jitpm_milp.problem.answers.front import non_dominated, spread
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

_MOST_ASSIGNMENTS = 64
"""Up to so many ways to share the loose jobs among the machines are all tried, if effort allows."""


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
    machines: Mapping[str, str] | None = None,
) -> Mended:
    """Plans of `instance` in the order of `times`, which has the old start and end of each job.

    In a plant, `machines` has the old machine of each. Once `stop` returns True, it gives what it
    has.
    """
    placers = list(map(Placer, instance.by_machine))
    lanes = []
    displaced = []
    for placer in placers:
        placed, others = _as_before(placer, *old_order(placer.instance, times, machines or {}))
        lanes.append(placed)
        displaced += [instance.jobs[job].id for job in others]
    orders = [[each.job for each in placed] for placed in lanes]
    loose = _by_urgency(instance, set(range(len(instance.jobs))).difference(*orders))
    chosen = _insert(placers, lanes, loose, effort, stop)
    is_placed = sum(map(len, lanes)) == len(instance.jobs)
    carried_on = [joined(instance, map(Placer.schedule, placers, lanes))] if is_placed else []
    if len(instance.jobs) > effort.extensions or stop():
        return Mended(carried_on, displaced, False)

    usable = [[at for at, own in enumerate(instance.by_machine) if own.eligible[j]] for j in loose]
    # A machine is solved once for each subset of the loose jobs that it may or may not get.
    choices = [sum(at in each and len(each) > 1 for each in usable) for at in range(len(placers))]
    work = sum(
        _work(len(order), sum(at in each for each in usable)) * 2 ** choices[at]
        for at, order in enumerate(orders)
    )
    is_complete = math.prod(map(len, usable)) <= _MOST_ASSIGNMENTS and work <= effort.extensions
    most = max(2, effort.checks // len(instance.jobs))
    programmes = []

    @cache
    def front_on(number: int, added: tuple[int, ...]) -> list[Schedule]:
        """The front of one machine with its old jobs and the loose ones that are `added`."""
        placer = placers[number]
        own = {*orders[number], *added}
        if not own:
            return [placer.schedule([])]
        sequence = [each.job for each in lanes[number] if each.job in own]
        unplaced = [job for job in added if job not in sequence]
        is_lane = not unplaced and len(sequence) == len(lanes[number])
        front = [placer.schedule(lanes[number])] if is_lane else []
        programmes.append(OrderProgramme(placer, sequence + unplaced, effort.width))
        share = effort.extensions * len(own) // len(instance.jobs)
        left = effort.extensions if is_complete else share
        for more in _improved(programmes[-1], sequence, added, unplaced, left, most, stop):
            front = non_dominated([*front, *more])
        return front

    found: list[Parts] = []
    for assignment in product(*usable) if is_complete else [chosen]:
        pairs = list(zip(loose, assignment, strict=True))
        added = (tuple(job for job, on in pairs if on == at) for at in range(len(placers)))
        found += combinations([front_on(at, jobs) for at, jobs in enumerate(added)])
    best = spread(non_dominated(found), most if instance.machines else None)
    front = non_dominated([*carried_on, *(joined(instance, each.schedules) for each in best)])
    is_exact = is_complete and all(programme.is_exact for programme in programmes)
    return Mended(front, displaced, is_exact and not displaced)


def old_order(
    instance: Instance, times: Mapping[str, tuple[Number, Number]], machines: Mapping[str, str]
) -> tuple[list[int], dict[int, int]]:
    """The jobs that keep their place on a machine, the running one first, and their old starts."""
    scale = instance.whole.time_scale
    fixed = instance.whole.fixed_starts
    places = instance.index_of
    starts = {
        places[job]: math.floor(exact(start) * scale)
        for job, (start, _) in times.items()
        if job in places and machines.get(job) == instance.machine_id
    }
    running = [job for job in fixed if instance.jobs[job].status == "running"]
    others = [job for job in starts if job not in running]
    order = running + [job for job in others if fixed.get(job, starts[job]) == starts[job]]
    return [job for job in order if instance.eligible[job]], starts


def _as_before(
    placer: Placer, order: list[int], wanted: Mapping[int, int]
) -> tuple[list[Placed], list[int]]:
    """`order` at the `wanted` starts, or else at once; and the jobs that lose their place."""
    placed, _ = placer.follow(placer.origin, order, wanted)
    if displaced := _displaced(order, placed):
        hurried, _ = placer.follow(placer.origin, order, {})
        if not _displaced(order, hurried):
            return hurried, []
    return placed, displaced


def _insert(
    placers: Sequence[Placer],
    lanes: list[list[Placed]],
    loose: Sequence[int],
    effort: Effort,
    stop: Callable[[], bool],
) -> list[int]:
    """Put each `loose` job into the one of `lanes` where it adds the least cost, and list those.

    A job that finds no place is left to a machine that could run it alone, if there is one.
    """
    chosen = []
    for count, job in enumerate(loose):
        usable = [at for at, placer in enumerate(placers) if placer.instance.eligible[job]]
        left = 0 if stop() else effort.placements - sum(placer.placements for placer in placers)
        allowance = left // (len(loose) - count) // len(usable)
        trials = [
            (cost_of(lane) - cost_of(lanes[at]), lane[-1].end, at, lane)
            for at in usable
            if (lane := _with_job(placers[at], lanes[at], job, allowance))
        ]
        if trials:
            _, _, number, lanes[number] = min(trials)
        else:
            number = max(usable, key=lambda at: bool(placers[at].place(placers[at].origin, job)))
        chosen.append(number)
    return chosen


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
    whole = instance.by_machine[0].whole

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
                if is_in_order and (cost := cost_of(plan)) < best[0]:
                    best = cost, plan
    return best[1]


def _improved(
    programme: OrderProgramme,
    sequence: Sequence[int],
    loose: Sequence[int],
    unplaced: Sequence[int],
    left: int,
    most: int,
    stop: Callable[[], bool],
) -> Iterator[list[Schedule]]:
    """Fronts for `sequence`, in which groups of `loose` jobs are placed anew while that pays.

    They take no more extensions than are `left`.
    """
    count = len(sequence) + len(unplaced)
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
