"""`quote`: when a plan can deliver one more order, and at what price."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import chain, count
from typing import Any, NamedTuple

from jitpm_milp.files.access import FilePath, Notify, faults_at, listed, quoted
from jitpm_milp.files.results import read_point
from jitpm_milp.files.shop.options import length_of_time
from jitpm_milp.files.shop.setup_table import family_key
from jitpm_milp.files.tables.datetimes import has_clock, is_date, orders_possible, parse_moment
from jitpm_milp.files.tables.durations import parts_of
from jitpm_milp.heuristic.fixed_order.joining import joined
from jitpm_milp.heuristic.fixed_order.mending import old_order
from jitpm_milp.heuristic.fixed_order.placing import Placed, Placer, cost_of
from jitpm_milp.planning.offers import earliest_harmless, is_harmless, latest_ends, pushing_plans
from jitpm_milp.planning.previous import FollowedPlan, result_file
from jitpm_milp.planning.replanning import continued, freeze_window
from jitpm_milp.problem.answers.changes import ordered_family
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.facts import spans_from
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.per_machine import with_machine_rules, with_times
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits.finding import RoomFinder
from jitpm_milp.problem.notices import is_warning, warning
from jitpm_milp.problem.numbers import Figure, Number, exact, positive, stored
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.wording import date_words

Moment = Number | date | str


class Delay(NamedTuple):
    """An order that an offer makes late, or later: how much later it ends, and how late it is."""

    job: str
    later_by: Figure
    late_by: Figure


class Offer(NamedTuple):
    """One way to take the new order.

    Attributes
    ----------
    start, end
        Those of the new order.
    extra_cost
        What the other orders then cost more. It is negative if it only makes them less early.
    delays
        The orders that become late or later, the worst first.
    schedule
        All that is left to do, with the new order.
    machine
        In a plant, the id of the new order's machine.
    """

    start: Figure
    end: Figure
    extra_cost: Figure
    delays: tuple[Delay, ...]
    schedule: Schedule

    @property
    def machine(self) -> str | None:
        new = len(self.schedule) - 1
        return next(
            part.instance.machine_id for part in self.schedule.by_machine if new in part.order
        )


@dataclass(frozen=True)
class Quote:
    """The offers for a new order. Times count from the start of `instance`, the present.

    Attributes
    ----------
    instance
        What is left of the plan's orders, and then the new one.
    source, point
        Where the plan was read, and the number (from 1) of its point.
    earliest
        The offer that makes no order late or later, and ends first. No such plan that keeps the
        order of the other jobs ends it sooner, however they are timed. None if there is none.
    sooner
        Offers that end sooner than that, falling in their end and rising in their cost.
    due_date
        The one that was asked for, if any.
    """

    instance: Instance
    source: str
    point: int
    earliest: Offer | None
    sooner: tuple[Offer, ...]
    due_date: Figure | None = None


def quote(
    plan: Result | FilePath,
    duration: Number | str,
    *,
    family: str | None = None,
    machines: Sequence[str] | Mapping[str, Number | str | None] | None = None,
    point: int | None = None,
    start: date | str | None = None,
    freeze: Number | str = 0,
    release_date: Moment | None = None,
    due_date: Moment | None = None,
    notify: Notify | None = None,
) -> Quote:
    """When `plan` can deliver one more order, and what each sooner end would cost.

    Jobs that are running, frozen or fixed keep their times, and the others their order. In a plant
    they keep their machines too.

    Parameters
    ----------
    plan
        A result, its `result.json`, or the folder that holds it.
    duration
        The new order's processing time. Text may carry a unit, as in "5h".
    family
        Its family, which the plan's set-up times must name.
    machines
        The ids of the machines of a plant that it can use; by default all. A mapping gives its time
        on each, with None for the `duration`.
    point
        The number (from 1) of the point that is followed; by default the suggested one.
    start
        The present time, up to which the plan was followed; by default the plan's own start.
    freeze
        Jobs that start so soon after that keep their times too.
    release_date, due_date
        When the order can start, and when it is wanted: a date, or a time from the present. The due
        date changes no offer, and is only kept to compare them with.
    notify
        Called with each notice.

    Raises
    ------
    InputError
        For a setting that is out of range, or an order that fits in no period.
    """
    tell: Notify = notify or (lambda _: None)
    followed = _followed(plan, point)
    old = followed.schedule.instance
    orders = _moved_on(old, _present(old, start))
    job = _new_job(orders, duration, family, release_date, tell)
    job = _on_machines(job, machines, orders, tell)
    taken = {*old.index_of, *(followed.changes.done if followed.changes else ())}
    ids = (job.id + f" {number}" * (number > 1) for number in count(1))
    job = replace(job, id=next(name for name in ids if name not in taken))
    due = None if due_date is None else _time(due_date, orders, "--due-date")
    for doubt in _doubts(old, duration, start, release_date, due_date):
        tell(warning(doubt))
    if start is None and old.calendar:
        tell(f"the present is taken to be the plan's start, {date_words(old, 0)}; --start sets it")

    def tell_of_doubts(notice: str) -> None:
        if notice.startswith("frozen") or (is_warning(notice) and "cannot keep" in notice):
            tell(notice)

    window = freeze_window(freeze, orders)
    with faults_at("--duration"):
        orders = replace(orders, jobs=[*orders.jobs, job])
    instance, changes = continued(orders, followed, window, None, tell_of_doubts)
    placers = list(map(Placer, instance.by_machine))
    lanes = [
        each.follow(each.origin, *old_order(each.instance, changes.times, changes.machines))[0]
        for each in placers
    ]
    if sum(map(len, lanes)) < len(instance.jobs) - 1:
        raise InputError("the rest of that plan cannot be followed from --start; plan again first")
    earliest, sooner = _offers(instance, placers, lanes)
    if not (earliest or sooner):
        raise InputError(
            "the new order fits in no period with its set-up, or would make another miss its "
            "deadline; split it, or plan with --jobs-may-pause"
        )
    wanted = None if due is None else instance.time_figure(due)
    return Quote(instance, followed.source, followed.point, earliest, sooner, wanted)


def _offers(
    instance: Instance, placers: Sequence[Placer], lanes: Sequence[list[Placed]]
) -> tuple[Offer | None, tuple[Offer, ...]]:
    """The earliest harmless offer, and the sooner ones that no other beats in end and cost.

    `lanes` has the planned jobs of each machine. An offer changes just one of them.
    """
    new = len(instance.jobs) - 1
    planned = list(chain(*lanes))
    latest = latest_ends(instance, planned)
    unchanged = cache(lambda number: placers[number].schedule(lanes[number]))
    usable = [at for at, own in enumerate(instance.by_machine) if RoomFinder(own).fits(new)]

    def offer(number: int, part: Schedule) -> Offer:
        parts = (part if at == number else unchanged(at) for at in range(len(lanes)))
        return _offer(joined(instance, parts), planned)

    scale = instance.whole.time_scale * instance.whole.weight_scale
    harmless = [
        (_own_times(part)[1], part.exact_cost * scale - cost_of(lanes[at]), at, part)
        for at in usable
        if (part := earliest_harmless(placers[at].instance, lanes[at]))
    ]
    before = min(harmless)[0] if harmless else math.inf
    earliest = offer(*min(harmless)[2:]) if harmless else None
    ranked = sorted(
        (next(p.end for p in plan if p.job == new), cost_of(plan) - cost_of(lanes[at]), at, plan)
        for at in usable
        for plan in pushing_plans(placers[at], lanes[at], before)
    )
    sooner: list[Offer] = []
    least = math.inf
    for _, cost, at, plan in ranked:
        # Jobs that give way to a fixed one change the order, and can beat all plans that keep it.
        if is_harmless(plan, latest):
            earliest = offer(at, placers[at].schedule(plan))
            break
        if cost < least:
            least = cost
            sooner.append(offer(at, placers[at].schedule(plan)))
    return earliest, tuple(each for each in sooner[::-1] if not earliest or each.end < earliest.end)


def _offer(schedule: Schedule, planned: Iterable[Placed]) -> Offer:
    instance = schedule.instance
    whole = instance.whole
    ends = {job: end for _, job, _, end in schedule.whole_times()}
    delays = []
    cost = 0
    for each in planned:
        cost += each.cost
        end = ends[each.job]
        if end > max(each.end, due := whole.jobs[each.job][1]):
            times = whole.figure(end - each.end), whole.figure(end - due)
            delays.append(Delay(instance.jobs[each.job].id, *times))
    extra = schedule.exact_cost - whole.exact_time(cost) / whole.weight_scale
    own_start, own_end = map(whole.figure, _own_times(schedule))
    delays.sort(key=lambda delay: -min(delay.later_by, delay.late_by))
    return Offer(own_start, own_end, instance.cost_figure(extra), tuple(delays), schedule)


def _own_times(schedule: Schedule) -> tuple[int, int]:
    """The start and the end of the new job."""
    new = len(schedule.instance.jobs) - 1
    return next((start, end) for _, job, start, end in schedule.whole_times() if job == new)


def _doubts(old: Instance, duration: Any, start: Any, release: Any, due: Any) -> Iterator[str]:
    """Say how those arguments of `quote` are read that may be meant otherwise."""
    if "shifts" in old.rules and any(unit in ("days", "weeks") for _, unit in parts_of(duration)):
        yield "--duration: a day counts as 24 working hours; for shorter days, give the hours"
    if is_date(due) and not has_clock(due):
        doubt = "--due-date has no time of day, so the order is due at 00:00, when its day begins"
        yield f'{doubt}; add one, as in "2027-03-24 17:00"'
    for moment in filter(is_date, (start, release, due)):
        parsed = parse_moment(moment, orders_possible([moment], None))
        # A stored plan has only the offset of its start, which summer time may have changed since.
        if old.calendar and not old.calendar.is_sure_of(parsed):
            clock = f"{old.calendar.wall_clock(parsed):%Y-%m-%d %H:%M}"
            doubt = f"{quoted(moment)} has another time zone than the plan, and counts as {clock}"
            yield f"{doubt}; to be sure, give the time on the shop's clock without a zone"


def _followed(plan: Result | FilePath, point: int | None) -> FollowedPlan:
    if isinstance(plan, Result):
        number = point_number(plan, point)
        return FollowedPlan("the plan", number, plan.points[number - 1].schedule, plan.changes)
    return FollowedPlan(str(plan), *read_point(result_file(plan), point))


def _present(old: Instance, start: date | str | None) -> Fraction:
    """`start` on the plan's clock."""
    if start is None:
        return Fraction(0)
    if not is_date(start):
        raise InputError(f'--start must be like "2027-03-23 10:00", not {quoted(start)}')
    if (now := _time(start, old, "--start")) < 0:
        raise InputError(f"--start is before the plan's start, {date_words(old, 0)}")
    return now


def _time(moment: Any, instance: Instance, flag: str) -> Fraction:
    """A date, or a length of time from the start of `instance`, on its clock."""
    calendar = instance.calendar
    with faults_at(flag):
        if not is_date(moment):
            unit = calendar.time_unit if calendar else None
            return exact(length_of_time(moment, unit, "2027-03-24 12:00"))
        if calendar is None:
            raise InputError(f"{quoted(moment)} is a date, and the plan has none")
        orders = orders_possible([moment], None)
        if len({parse_moment(moment, [order]) for order in orders}) > 1:
            cause = f"in {quoted(moment)}, day and month could be swapped"
            raise InputError(f'{cause}; put the year first, as in "2027-03-24 12:00"')
        return calendar.time_of(parse_moment(moment, orders))


def _moved_on(old: Instance, now: Fraction) -> Instance:
    """The plan's own orders from `now` on, without any fact that could contradict the plan."""

    def moved(job: Job) -> Job:
        is_fixed = (
            job.fixed_start is not None and job.fixed_start >= now and job.status != "running"
        )
        return replace(
            job,
            due_date=exact(job.due_date) - now,
            release_date=exact(job.release_date) - now,
            deadline=None if job.deadline is None else exact(job.deadline) - now,
            fixed_start=exact(job.fixed_start) - now if is_fixed else None,
            family=ordered_family(job.family),
            status=None,
            actual_start=None,
            actual_end=None,
            remaining_time=None,
        )

    def rules(own: Instance) -> dict[str, Any]:
        return spans_from(own, now) | {"wait_offset": exact(own.wait_offset) - now}

    return with_machine_rules(
        old,
        rules,
        jobs=[*map(moved, old.jobs)],
        calendar=old.calendar and replace(old.calendar, start=old.calendar.date_of(now)),
        closed_orders=(),
        replaces=None,
    )


def _on_machines(job: Job, machines: Any, orders: Instance, notify: Notify) -> Job:
    """The new order with its time on each of the `machines` that it can use."""
    known = [machine.id for machine in orders.machines]
    if not machines:
        if any(each.machines for each in orders.jobs):
            doubt = "without --machine the order may use any machine, and takes as long on each"
            notify(warning(f"{doubt}; the machines are {listed([*map(quoted, known)], 20)}"))
        return job
    if not isinstance(machines, Mapping):
        machines = dict.fromkeys([machines] if isinstance(machines, str) else machines)
    with faults_at("--machine"):
        if unknown := [quoted(name) for name in machines if name not in known]:
            has = f"only {listed([*map(quoted, known)], 20)}" if known else "no machines"
            raise InputError(f"there is no {listed(unknown)}; the plan has {has}")
        times = {
            name: job.processing_time if time is None else _length(time, orders)
            for name, time in machines.items()
        }
    return with_times(job, times)


def _length(duration: Number | str, orders: Instance) -> Number:
    unit = orders.calendar.time_unit if orders.calendar else None
    return positive(length_of_time(duration, unit, "5h"), "the time")


def _new_job(
    orders: Instance, duration: Number | str, family: str | None, release: Any, notify: Notify
) -> Job:
    """The new order, which costs nothing itself."""
    with faults_at("--duration"):
        length = _length(duration, orders)
    families = sorted({str(ordered_family(name)) for name in orders.setup_families})
    names = listed([*map(quoted, families)], 20)
    if family is None and families:
        doubt = "without --family no set-up is planned before the order or after it"
        notify(warning(f"{doubt}, so the ends may be too soon; the families are {names}"))
    elif families and family not in families:
        spelt = [name for name in families if family_key(name) == family_key(str(family))]
        if not spelt:
            raise InputError(f"--family: the set-up times name {names}, and not {quoted(family)}")
        family = spelt[0]
    released = 0 if release is None else stored(_time(release, orders, "--release-date"))
    return Job("new order", length, 0, 0, 0, release_date=released, family=family)
