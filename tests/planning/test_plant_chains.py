"""Chains of replans and quotes of plants, with breakdowns, against a simulated floor.

`python -m tests.planning.test_plant_chains 2000` runs so many.
"""

import copy
import json
import math
import random
import sys
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

from jitpm_milp import InputError, Job, quote, replan
from jitpm_milp.files.results import result_from_dict, result_to_dict
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.facts import with_facts
from tests.order_oracle import interleavings, outcomes
from tests.planning.floor import Floor
from tests.planning.plans import MONDAY, front, later, result_of
from tests.planning.test_chains import awkward_moment, held_in
from tests.shop_oracle import machine_alone, random_machines


class PlantFloor:
    """A `Floor` for each machine. `rests` has the times of the jobs that a breakdown stopped."""

    def __init__(self, plant):
        self.plant = plant
        self.floors = {each.id: Floor(machine_alone(plant, each)) for each in plant.machines}
        self.rests = {}
        self.now = 0

    def times(self, job):
        return job.machines or dict.fromkeys(self.floors, job.processing_time)

    def order(self, job):
        self.plant = replace(self.plant, jobs=[*self.plant.jobs, job])

    @property
    def ended(self):
        return {job: (name, end) for name, f in self.floors.items() for job, end in f.ended.items()}

    def follow(self, plan, until):
        jobs = {job.id: job for job in self.plant.jobs}
        jobs |= {job: replace(jobs[job], fixed_start=None) for job in self.rests}
        assert {row.job for row in plan} == jobs.keys() - self.ended.keys()
        for name, floor in self.floors.items():
            starts = {row.job: self.now + row.start for row in plan if row.machine == name}
            floor.jobs = {job: jobs[job] for job in (*floor.ended, *starts)}
            for job in starts:
                floor.lengths[job] = self.rests.get(job, self.times(jobs[job]))[name]
            floor.follow(starts, self.now + until, held_in(plan))
        self.now += until

    def run_to_the_end(self, plan):
        ahead = copy.copy(self)
        ahead.floors = {name: copy.copy(floor) for name, floor in self.floors.items()}
        for floor in ahead.floors.values():
            for key in ("work", "began", "ended", "lengths"):
                setattr(floor, key, dict(getattr(floor, key)))
        ahead.follow(plan, plan.makespan)
        assert all(ahead.ended[row.job] == (row.machine, self.now + row.end) for row in plan)
        assert sum(floor.setups for floor in ahead.floors.values()) == plan.setup_time

    def break_down(self, name, hours):
        """Close a machine from now on. Its job comes off, if it has to wait and need not."""
        floor = self.floors[name]
        stop = (self.now, self.now + hours, None)
        machines = [
            replace(each, closed=[*each.closed, stop]) if each.id == name else each
            for each in self.plant.machines
        ]
        self.plant = replace(self.plant, machines=machines)
        broken = Floor(machine_alone(self.plant, next(m for m in machines if m.id == name)))
        old_units = [t for t in floor.period_of if t >= self.now]
        floor.shop, floor.periods, floor.period_of = broken.shop, broken.periods, broken.period_of
        if not (job := floor.running):
            return
        whole = self.times(self.plant.jobs[self.plant.index_of[job]])
        rest = floor.lengths[job] - floor.work[job]
        if len(whole) > 1 and old_units[0] < self.now + hours:
            share = Fraction(rest, whole[name])
            self.rests[job] = {other: math.ceil(share * time) for other, time in whole.items()}
            del floor.began[job], floor.work[job]
            floor.count -= 1
            floor.left = 0

    def orders(self, reports):
        """The order list now. It names no machine on which a job is, and is read as a file is."""
        orders = later(self.plant, self.now)
        running = {floor.running: floor for floor in self.floors.values()}
        jobs = []
        for job in orders.jobs:
            if reports != "nothing" and job.id in self.ended:
                end = self.ended[job.id][1] - self.now
                job = replace(job, status="done", actual_end=end if reports == "times" else None)
            elif reports != "nothing" and (floor := running.get(job.id)):
                rest = floor.lengths[job.id] - floor.work[job.id]
                job = replace(job, status="running", remaining_time=rest)
            jobs.append(job)
        return with_facts(replace(orders, jobs=jobs))


def least_harmless_end(instance, plan, now):
    """The soonest end of the last job on any machine, by enumeration."""
    found = []
    for machine in instance.machines:
        own = machine_alone(instance, machine)
        places = {job.id: at for at, job in enumerate(own.jobs)}
        ends = {r.job: r.end - now for r in plan if r.end > now and r.machine == machine.id}

        def price(job, end, ends=ends):
            if job.id not in ends:
                return end
            return 0 if end <= max(ends[job.id], job.due_date) else None

        if "new order" in places:
            for order in interleavings([places[job] for job in ends], [places["new order"]]):
                found += [end for _, end in outcomes(own, order, price)]
    return min(found, default=None)


def check_quote(rng, floor, previous, now, seen):
    """Quote `now` into the `previous` plan, which the `floor` has followed until then."""
    plan = previous.points[0].schedule
    names = rng.sample([*floor.floors], rng.randint(1, len(floor.floors)))
    times = {name: rng.randint(1, 3) for name in names}
    job = Job("new order", due_date=0, machines=times, family=rng.choice([None, *"ABC"]))
    job = job if job.family in floor.plant.setup_families else replace(job, family=None)
    start = MONDAY + timedelta(hours=floor.now)
    try:
        found = quote(previous, 1, family=job.family, machines=times, start=start)
    except InputError as error:
        assert "fits in no period" in str(error)
        return
    if (least := least_harmless_end(found.instance, plan, now)) is not None:
        is_free = all(job.fixed_start is None for job in found.instance.jobs)
        assert found.earliest.end == least if is_free else found.earliest.end <= least
    ahead = copy.copy(floor)
    ahead.order(job)
    for offer in filter(None, [found.earliest, *found.sooner]):
        ahead.run_to_the_end(offer.schedule)
        rows = {row.job: row for row in offer.schedule}
        old = [row for row in plan if row.end > now]
        harmed = {r.job for r in old if rows[r.job].end > r.end - now and rows[r.job].tardiness}
        assert {delay.job for delay in offer.delays} == harmed
        assert bool(harmed) == (offer is not found.earliest)
        assert math.isclose(
            offer.extra_cost + sum(r.cost for r in old), offer.schedule.cost, abs_tol=1e-9
        )
        assert all(rows[row.job].machine == row.machine for row in old)
        assert (offer.machine, offer.end) == (rows[job.id].machine, rows[job.id].end)
    seen["quotes with sooner ends"] += bool(found.sooner)


def run_chain(seed, seen):
    rng = random.Random(seed)
    plant = replace(random_machines(seed, 4), calendar=Calendar(MONDAY, "hours"))
    if may_break := seed % 2:
        machines = [replace(machine, jobs_may_pause=None) for machine in plant.machines]
        plant = replace(plant, jobs_may_pause=True, machines=machines)
    floor = PlantFloor(plant)
    reports = rng.choice(["nothing", "nothing", "statuses", "times"])
    instance, changes = plant, None
    for step in range(3):
        if not (plans := [plan for plan in front(instance) if floor.now + plan.makespan < 300]):
            return
        plan = rng.choice(plans)
        for each in (plan, *(changes.incumbents[-1:] if changes else ())):
            floor.run_to_the_end(each)
        stored = json.dumps(result_to_dict(result_of(plan, changes)))
        previous = result_from_dict(json.loads(stored))
        assert previous.changes == changes
        floor.follow(plan, now := awkward_moment(rng, plan))
        check_quote(rng, floor, previous, now, seen)

        # With nothing changed, all of the plan can stay, and it takes no freeze to keep it.
        (rest,) = front(replan(floor.orders(reports), previous, freeze=10**6).instance)
        floor.run_to_the_end(rest)
        old = {row.job: (row.machine, row.end - now) for row in plan if row.end > now}
        assert {row.job: (row.machine, row.end) for row in rest} == old
        kept = replan(floor.orders(reports), previous).changes.incumbents
        assert any(p.makespan <= rest.makespan and p.cost <= rest.cost for p in kept)

        if len(old) < 4 and rng.random() < 0.6:
            family = rng.choice(["A", "B", "C", None])
            floor.order(Job(f"rush{step}", rng.randint(1, 2), floor.now, 1, 9, family=family))
        orders = floor.orders(reports)
        if may_break and rng.random() < 0.7:
            name = rng.choice([row.machine for row in rest])
            if is_far_from_a_stop(floor.floors[name]):
                floor.break_down(name, rng.randint(1, 4))
                orders = replace(orders, machines=later(floor.plant, floor.now).machines)
                seen["breakdowns"] += 1
        instance, changes = replan(orders, previous, freeze=rng.choice([0, 0, 3]))
        assert {*changes.done} == {*floor.ended}
        seen["replans"] += 1
        seen["with several jobs running"] += sum(j.status == "running" for j in instance.jobs) > 1
        seen["within a set-up"] += any(own.initial_setup_left for own in instance.by_machine)
        seen["with an interrupted job"] += bool(changes.interrupted)


def is_far_from_a_stop(floor):
    """Whether the machine works now, and its period holds a breakdown and the rest of any job."""
    period = floor.period_of.get(floor.now)
    return period is not None and sum(t >= floor.now for t in floor.periods[period]) > 14


def test_the_floor_can_run_every_plan_and_offer_of_a_plant():
    seen = Counter()
    for seed in range(14):
        run_chain(seed, seen)
    assert len(seen) == 6 and min(seen.values()) >= 1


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
