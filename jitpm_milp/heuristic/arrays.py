"""From ticks and plans to the arrays of `metaheur`, and back."""

from collections.abc import Iterator

import numpy as np

from jitpm_milp.problem.calendar.timeline import FOREVER
from jitpm_milp.problem.data.assumptions import SEPARATE_MACHINES, assumes, require
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from metaheur.plant.arrays import plant_of
from metaheur.rules.arrays import RULED_JOB, RuleArrays, clock_ends, shop_rules, working_time
from metaheur.shop import JOB, Front, Plant, Records, Shop, new_schedules, period_of
from metaheur.timeline import TimelineArrays


@assumes(SEPARATE_MACHINES)
def shop_of(ticks: Ticks, latest_end: int, periods: int = 0) -> Shop:
    """The instance as arrays, for a search among the schedules that end by `latest_end`.

    It has no `rules` if the faster kernels can do without. Its timeline then holds at least the
    first `periods` periods. Several machines give a `Plant`.
    """
    require(shop_of, ticks.rules, "the search")
    if ticks.machines:
        # Only the machines turn a fixed start into these dates.
        jobs = _ruled_jobs(ticks)
        jobs["release"] = np.min([each.release_dates for each in ticks.machines], axis=0)
        jobs["deadline"] = np.max([each.deadlines for each in ticks.machines], axis=0)
        return plant_of(jobs, [shop_of(each, latest_end) for each in ticks.machines])
    # Nothing ends at or before 0, so a lower limit changes nothing.
    timeline = ticks.timeline
    latest_end = max(0, latest_end)
    wanted = max(1, timeline.periods_before(latest_end))
    count = timeline.count if timeline.count < FOREVER else max(periods, wanted) + ticks.jobs + 3
    jobs = np.array(list(zip(*ticks.paper_fields, strict=True)), JOB)
    arrays = timeline.arrays(count)
    shop = Shop(jobs, TimelineArrays(*arrays), timeline.spacing, ticks.capacity, latest_end)
    if ticks.is_back_to_back and _has_room_for_next_fit(shop):
        return shop
    shop = shop._replace(timeline=TimelineArrays(*timeline.arrays(wanted)))
    jobs = _ruled_jobs(ticks)
    setups = np.array(ticks.setups, np.int64)
    step = ticks.wait_step * ticks.gains_by_waiting
    # Kernels take a negative row for one that is passed on.
    initial_row = ticks.initial_row % len(setups)
    rules = shop_rules(shop, jobs, setups, step, ticks.resets, initial_row, ticks.initial_jobs)
    return shop._replace(rules=rules._replace(wait_offset=ticks.wait_offset))


def _ruled_jobs(ticks: Ticks) -> Records:
    columns = ticks.release_dates, ticks.deadlines, ticks.due_dates, ticks.families
    return np.array(list(zip(*ticks.paper_fields, *columns, strict=True)), RULED_JOB)


def _has_room_for_next_fit(shop: Shop) -> bool:
    """Whether next-fit places any order, even if it waits for the last due date that matters."""
    lengths = shop.jobs["length"]
    due = shop.jobs["due"][shop.jobs["alpha"] > 0].max(initial=0)
    rooms = shop.timeline.lengths[max(0, period_of(shop, min(due, shop.latest_end))) :]
    last_holds_all = rooms[-1] >= lengths.sum() and shop.capacity == len(lengths)
    return bool(last_holds_all or (rooms >= lengths.max()).sum() >= len(lengths))


def sample_shop(has_rules: bool, is_plant: bool = False) -> Shop:
    """Two jobs in three periods: enough to make an algorithm compile or load its kernels."""
    jobs = [Job("a", 1, 2), Job("b", 2, 9, release_date=int(has_rules))]
    machines = [Machine("M")] * is_plant
    return shop_of(Ticks.of(Instance(jobs, 3, 1, machines=machines)), 11)


def schedule_of(shop: Shop, plan: Plan) -> Records:
    """A plan as the shop's records."""
    schedule = new_schedules(shop)
    schedule["job"], schedule["period"] = plan.order, plan.periods
    if plan.machines:
        schedule["machine"] = plan.machines
    if plan.starts and shop.rules:
        for rules, positions in _parts(shop, schedule):
            schedule["start"][positions] = working_time(rules, np.array(plan.starts)[positions])
    return schedule


def plans_of(shop: Shop, front: Front) -> Iterator[Plan]:
    """Each row as a plan. All share their int objects, which saves three quarters of the memory."""
    count = max(len(shop.jobs), front.schedules["period"].max(initial=0) + 1)
    numbers = np.arange(count).astype(object)
    waits = shop.rules and shop.rules.step
    for row in front.schedules:
        starts = []
        for rules, positions in _parts(shop, row) if waits else ():
            starts += (clock_ends(rules, row["start"][positions] + 1) - 1).tolist()
        machines = row["machine"].tolist() if isinstance(shop, Plant) else ()
        yield Plan(*map(tuple, (numbers[row["job"]], numbers[row["period"]], starts, machines)))


def _parts(shop: Shop, schedule: Records) -> Iterator[tuple[RuleArrays, slice]]:
    """The rules of each machine, and the positions of its jobs in `schedule`."""
    if not isinstance(shop, Plant):
        yield shop.rules, slice(None)
        return
    for number, machine in enumerate(shop.machines):
        yield machine.rules, slice(*schedule["machine"].searchsorted([number, number + 1]))
