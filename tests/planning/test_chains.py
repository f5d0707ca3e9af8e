"""Chains of replans at awkward moments, against a simulated floor.

`python -m tests.planning.test_chains 5000` runs so many.
"""

import copy
import json
import random
import sys
from collections import Counter
from dataclasses import replace

from jitpm_milp import Job, replan
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.problem.calendar.dates import Calendar
from tests.planning.floor import HORIZON, Floor
from tests.planning.plans import MONDAY, front, later, result_of
from tests.shop_oracle import random_plant


def awkward_moment(rng, plan):
    """A time into `plan`: its start, in a set-up, or at or next to a job's start or end."""
    edges = [time for row in plan for time in (row.start, row.end)]
    edges += [row.setup_start + 1 for row in plan.setups_and_pauses if row.setup_time] * 2
    near = rng.choice(sorted(edges)[:5]) + rng.choice([0, 0, 0, -1, 1, 2])
    return max(0, min(rng.choice([near, near, near, 0, 1]), plan.makespan - 1))


def orders_now(floor, reports):
    """The order list at the floor's time. It keeps the first initial state, as a workbook does."""
    shop = replace(floor.shop, jobs=list(floor.jobs.values()))
    orders = later(shop, floor.now)
    jobs = []
    for job in orders.jobs:
        if reports == "growth":
            job = replace(job, processing_time=floor.lengths[job.id])
        elif job.id in floor.ended:
            end = floor.ended[job.id] - floor.now
            facts = {"statuses": {"status": "done"}, "times": {"actual_end": end}}
            job = replace(job, **facts[reports])
        elif job.id == floor.running:
            rest = floor.lengths[job.id] - floor.work[job.id]
            job = replace(job, status="running", remaining_time=rest)
        elif reports == "statuses":
            job = replace(job, status="not started")
        jobs.append(job)
    return replace(orders, jobs=jobs)


def overrun(rng, floor):
    """Let the running job take longer, as far as its period has room."""
    job = floor.running
    units = floor.periods[floor.period_of[floor.began[job]]]
    room = len(units) - units.index(floor.began[job]) - floor.lengths[job]
    longest = floor.shop.period_length or HORIZON
    floor.lengths[job] += min(rng.randint(1, 3), room, longest - floor.lengths[job])


def held_in(plan):
    return {job.id for job in plan.instance.jobs if job.fixed_start is not None}


def run_to_the_end(floor, plan):
    """A copy of the floor must run `plan` with just its times and set-ups, and keep deadlines."""
    ahead = copy.copy(floor)
    ahead.work, ahead.began, ahead.ended = dict(floor.work), dict(floor.began), dict(floor.ended)
    ahead.follow(
        {row.job: floor.now + row.start for row in plan}, floor.now + plan.makespan, held_in(plan)
    )
    assert [ahead.ended.get(row.job) for row in plan] == [floor.now + row.end for row in plan]
    assert ahead.setups == plan.setup_time
    for row in plan:
        assert (
            floor.jobs[row.job].deadline is None
            or ahead.ended[row.job] <= floor.jobs[row.job].deadline
        )


def run_chain(seed, seen):
    rng = random.Random(seed)
    shop = random_plant(seed, 4)
    mode = rng.choice(["never", "breaks", "always"])
    shop = replace(shop, calendar=Calendar(MONDAY, "hours"), setups_carry_over=mode)
    if seed % 3 == 0:
        shop = replace(shop, wait_step=2 + seed % 4, wait_offset=seed % 5)
    floor = Floor(shop)
    reports = rng.choice(["growth", "growth", "statuses", "times"])
    instance, changes = shop, None
    for step in range(4):
        if not (plans := [plan for plan in front(instance) if floor.now + plan.makespan < 400]):
            return
        plan = rng.choice(plans)
        for each in (plan, *(changes.incumbents[-1:] if changes else ())):
            run_to_the_end(floor, each)
        stored = json.dumps(result_to_dict(result_of(plan, changes)))
        assert "(set up)" not in stored
        previous = result_from_dict(json.loads(stored))
        starts = {row.job: floor.now + row.start for row in plan}
        floor.follow(starts, floor.now + awkward_moment(rng, plan), held_in(plan))

        # With nothing changed, all of the plan can stay.
        same = replan(orders_now(floor, reports), previous, freeze=10**6).instance
        (rest,) = front(same)
        run_to_the_end(floor, rest)
        assert all(
            starts[row.job] == floor.now + row.start for row in rest if row.job != floor.running
        )

        # Nor does it take a freeze to keep them.
        free = replan(orders_now(floor, reports), previous).instance
        assert any(p.makespan <= rest.makespan and p.cost <= rest.cost for p in front(free))

        if floor.running and rng.random() < 0.4:
            overrun(rng, floor)
        if len(floor.jobs) - len(floor.ended) < 4 and rng.random() < 0.7:
            family = rng.choice(["A", "B", "C", None])
            floor.order(Job(f"rush{step}", rng.randint(1, 2), floor.now, 1, 9, family=family))
        instance, changes = replan(
            orders_now(floor, reports), previous, freeze=rng.choice([0, 0, 3])
        )
        assert {*changes.done} == {*floor.ended}
        seen["replans"] += 1
        seen["within a set-up"] += bool(instance.initial_setup_left)
        seen["with a running job"] += bool(floor.running)
        seen["at a job's end"] += floor.now in floor.ended.values()
        seen["in a break"] += floor.now not in floor.period_of
        seen["with jobs in the open period"] += bool(instance.initial_job_count)


def test_the_floor_can_run_every_plan_of_a_chain_and_none_wastes_a_setup():
    seen = Counter()
    for seed in range(60):
        run_chain(seed, seen)
    assert len(seen) == 6 and min(seen.values()) >= 5


if __name__ == "__main__":
    counts = Counter()
    failed = []
    for number in range(int(sys.argv[1])):
        try:
            run_chain(number, counts)
        except Exception as error:
            failed.append(number)
            print(number, repr(error)[:200], flush=True)
    print(dict(counts), f"{len(failed)} chains failed")
