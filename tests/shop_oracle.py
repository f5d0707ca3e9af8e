"""The shop rules, unit by unit, for small instances with whole times. Shares no code with jitpm."""

import json
import math
import random
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

from jitpm_milp import InputError, Instance, Job, Machine
from jitpm_milp.files.instance_json import instance_from_dict

RULES = ("shifts", "closed", "maintenance", "pause", "wait", "setups", "release", "deadline")
STATE_RULES = ("carry", "initial", "fixed")
INITIAL = "the machine as it is at time 0"


def stored_shops(name):
    """Yield (instance, front) for a file of `data/shop`; a front is [(makespan, cost)]."""
    for line in (Path(__file__).parent / "data/shop" / f"{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        yield instance_from_dict(case["instance"]), [tuple(pair) for pair in case["front"]]


def _maintenance(instance):
    if instance.period_length is None:
        return list(instance.maintenance)
    cycle = instance.period_length + instance.maintenance_duration
    return [*instance.maintenance, (instance.period_length, cycle, cycle)]


def _covers(spans, t):
    return any((t - a) % every < b - a if every else a <= t < b for a, b, every in spans)


def unit_periods(instance, horizon):
    """For each period, the working units t, which last from t to t + 1, before `horizon`."""
    stops, periods, split = _maintenance(instance), [], True
    for t in range(horizon):
        split |= any((t - a) % every == 0 if every else t == a for a, _, every in stops)
        in_shift = instance.shifts is None or _covers(instance.shifts, t)
        if in_shift and not _covers([*instance.closed, *stops], t):
            if split:
                periods.append([])
            periods[-1].append(t)
            split = False
        elif not instance.jobs_may_pause:
            split = True
    return periods


def keeps_setup(instance, stop, resume):
    """Whether the set-up holds from the end of one period to the start of the next.

    `stop` is None for the set-up at time 0.
    """
    stops, mode = _maintenance(instance), instance.setups_carry_over
    if mode == "always" or (mode == "never" and stop is not None):
        return mode == "always"
    if stop is None and _covers(stops, 0):
        return False
    moments = range(stop or 1, resume + 1)
    return not any(
        (t - a) % every == 0 if every else t == a for t in moments for a, _, every in stops
    )


def setup_after(instance, before, job):
    """Like `setup_before`, where `before` may also be `INITIAL`."""
    if before is not INITIAL:
        return setup_before(instance, before, job)
    family, left = instance.initial_family, instance.initial_setup_left
    if family is None and left is None:
        return setup_before(instance, None, job)
    if job.family not in instance.setup_families:
        return 0
    if left is not None and job.family == family:
        return left
    return (left or 0) + instance.setup_times.get(family, {}).get(job.family, 0)


def setup_before(instance, before, job):
    """The set-up of `job` after the job `before`, which is None at the start of a period."""
    times = instance.setup_times.get(before.family, {}) if before else instance.first_setup_times
    return times.get(job.family, 0)


def shop_horizon(instance):
    """A time by which every point of the front has a schedule that ends.

    After the last date and single span the calendar repeats. A job may wait for the first step
    after that, which comes once step and cycle have met. From then on nothing is gained by waiting,
    so each job needs at most a cycle to reach its place, and the cycles that hold its work.
    """
    spans = [*(instance.shifts or ()), *instance.closed, *_maintenance(instance)]
    cycle = math.lcm(*(every for _, _, every in spans if every))
    dates = [date for job in instance.jobs for date in (job.due_date, job.release_date)]
    dates += [job.fixed_start or 0 for job in instance.jobs]
    settled = max([0, *dates, *(end for _, end, every in spans if not every)])
    units = [t for period in unit_periods(instance, settled + cycle) for t in period]
    if not (work := sum(t >= settled for t in units)):
        return settled
    jobs = instance.jobs
    needs = [
        j.processing_time + max(setup_after(instance, i, j) for i in (None, INITIAL, *jobs))
        for j in jobs
    ]
    waiting = math.lcm(cycle, instance.wait_step) if instance.wait_step else 0
    # Where set-ups carry over, it may also pay to let a maintenance pass.
    spare = 1 if instance.setups_carry_over == "never" else 3
    return settled + waiting + cycle * (spare + sum(spare + math.ceil(n / work) for n in needs))


def shop_front(instance, horizon=None):
    """The exact front as [(makespan, cost)], empty if there is no schedule."""
    if instance.machines:
        return [(makespan, cost) for makespan, cost, _ in plant_schedules(instance, horizon)]
    return [(makespan, cost) for makespan, cost, _ in shop_schedules(instance, horizon)]


def machine_alone(plant, machine):
    """The rules of one of a plant's machines, with the jobs that it can run and their times there.

    It has the fields of an instance, and `places` has the jobs' indices in the plant.
    """
    alone = SimpleNamespace(setup_families=plant.setup_families, jobs=[], places=[])
    for field in fields(Machine)[1:]:
        own, shared = getattr(machine, field.name), getattr(plant, field.name)
        adds = field.name in ("closed", "maintenance")
        setattr(alone, field.name, (*shared, *own) if adds else shared if own is None else own)
    alone.wait_offset %= alone.wait_step or 1
    for index, job in enumerate(plant.jobs):
        if not job.machines or machine.id in job.machines:
            time = job.machines[machine.id] if job.machines else job.processing_time
            alone.jobs.append(replace(job, processing_time=time, machines=None))
            alone.places.append(index)
    return alone


def plant_schedules(plant, horizon=None):
    """Like `shop_schedules`, with the number of its machine at the end of each row.

    Each machine has a front for each set of jobs. Those of disjoint sets are then combined.
    """
    fronts = {0: [(0, 0, ())]}
    for number, machine in enumerate(plant.machines):
        alone, combined = machine_alone(plant, machine), {}
        for done, ends in _schedules_by_set(alone, horizon).items():
            chosen = sum(1 << at for bit, at in enumerate(alone.places) if done >> bit & 1)
            for end, cost, own in _front(ends):
                rows = tuple((alone.places[job], *times, number) for job, *times in own)
                for others, front in fronts.items():
                    for makespan, so_far, earlier in () if others & chosen else front:
                        best = combined.setdefault(others | chosen, {})
                        _keep(best, max(makespan, end), so_far + cost, earlier + rows)
        fronts = {done: _front(ends) for done, ends in combined.items()}
    return fronts.get((1 << len(plant.jobs)) - 1, [])


def shop_schedules(instance, horizon=None):
    """The front as [(makespan, cost, rows)], where a job's row is (index, period, start, end)."""
    return _front(_schedules_by_set(instance, horizon).get((1 << len(instance.jobs)) - 1, {}))


def _schedules_by_set(instance, horizon):
    """{set of jobs as bits: {makespan: (least cost, rows)}} on one machine.

    A dynamic program over subsets, one period after another. Within a period its state is the
    jobs done, the last one's family, the units used and, under a limit, the number of jobs.
    """
    jobs, limit, step = instance.jobs, instance.max_jobs_per_period, instance.wait_step
    everything = (1 << len(jobs)) - 1
    weights = [[_exact(job.earliness_weight), _exact(job.tardiness_weight)] for job in jobs]
    of_family = {job.family: job for job in jobs}
    earlier, complete, stop = {(0, INITIAL): (0, ())}, {0: {0: (0, ())}}, None
    for number, units in enumerate(unit_periods(instance, horizon or shop_horizon(instance)), 1):
        states = [{} for _ in range(len(units) + 1)]
        keeps, had = (
            keeps_setup(instance, stop, units[0]),
            instance.initial_job_count * (number == 1),
        )
        for (done, before), entry in earlier.items():
            _keep(states[0], (done, before if keeps else None, had if limit else 0), *entry)
        earlier, stop = {}, units[-1] + 1
        for used, here in enumerate(states):
            for (done, before, count), (cost, rows) in here.items():
                if used:
                    _keep(complete.setdefault(done, {}), rows[-1][3], cost, rows)
                if done == everything:
                    continue
                _keep(earlier, (done, before), cost, rows)
                for index, job in enumerate(jobs):
                    if done >> index & 1 or (limit and count >= limit):
                        continue
                    first = used + setup_after(instance, before, job)
                    release = max(job.release_date, job.fixed_start or 0)
                    while first < len(units) and units[first] < release:
                        first += 1
                    for at in range(first, len(units) - job.processing_time + 1):
                        end = units[at + job.processing_time - 1] + 1
                        if (at > first and not step) or (
                            job.deadline is not None and end > job.deadline
                        ):
                            break
                        if job.fixed_start not in (None, units[at]):
                            break
                        if at == first or units[at] % step == instance.wait_offset:
                            alpha, beta = weights[index]
                            price = (
                                max(job.due_date - end, 0) * alpha
                                + max(end - job.due_date, 0) * beta
                            )
                            state = (
                                done | 1 << index,
                                of_family[job.family],
                                count + 1 if limit else 0,
                            )
                            row = (index, number, units[at], end)
                            _keep(
                                states[at + job.processing_time], state, cost + price, (*rows, row)
                            )
    return complete


def _front(ends):
    front = []
    for makespan, (cost, rows) in sorted(ends.items()):
        if not front or cost < front[-1][1]:
            front.append((makespan, cost, rows))
    return front


def _exact(weight):
    return weight if isinstance(weight, int) else Fraction(str(weight))


def _keep(best, key, cost, rows):
    if key not in best or cost < best[key][0]:
        best[key] = (cost, rows)


def random_shop(seed, most_jobs=5, rules=None):
    """A small instance with whole times, under the named `RULES` or else one or a random mix."""
    rng = random.Random(f"shop {seed}")
    if rules is None:
        share = rng.choice([0, 0.3, 0.5, 0.8])
        rules = {rng.choice(RULES), *(rule for rule in RULES if rng.random() < share)}
    while True:
        jobs = _random_jobs(rng, rng.randint(min(2, most_jobs), most_jobs), rules)
        try:
            return Instance(jobs, name=f"shop-{seed}", **_random_machine(rng, jobs, rules))
        except InputError as error:
            if "no working time" not in str(error):
                raise


def random_plant(seed, most_jobs=5, rules=None):
    """A `random_shop` with set-ups, under the named `STATE_RULES` or else a random mix of them.

    A mix may have a wait offset too.
    """
    rng = random.Random(f"plant {seed}")
    if is_mixed := rules is None:
        rules = {
            rule
            for rule, share in zip(STATE_RULES, (0.8, 0.6, 0.2), strict=True)
            if rng.random() < share
        }
    share = rng.choice([0.2, 0.4, 0.7])
    shop = random_shop(
        seed, most_jobs, {"setups", *(rule for rule in RULES if rng.random() < share)}
    )
    changes = {"setups_carry_over": rng.choice(["breaks", "always"])} if "carry" in rules else {}
    if "initial" in rules:
        changes["initial_family"] = rng.choice(["A", "B", "C", "C", None])
        changes["initial_setup_left"] = rng.choice([None, None, 0, 1, 3])
        changes["initial_job_count"] = rng.choice([0, 0, 1, 2])
    if "fixed" in rules:
        first, *others = shop.jobs
        start = first.release_date + rng.randint(0, 9)
        changes["jobs"] = [replace(first, fixed_start=start), *others]
    if is_mixed and shop.wait_step and rng.random() < 0.5:
        changes["wait_offset"] = rng.randrange(shop.wait_step)
    return replace(shop, **changes)


def random_machines(seed, most_jobs=4, rules=None):
    """A plant of one to three machines, alike or not, under the named `RULES` and `STATE_RULES`.

    By default the rules are a random mix, which may be none. Some plants have no costs.
    """
    rng = random.Random(f"machines {seed}")
    if rules is None:
        share = rng.choice([0, 0.2, 0.4, 0.7])
        rules = {rule for rule in (*RULES, *STATE_RULES) if rng.random() < share}
        rules |= rng.choice([set(), set(), {"setups", "carry"}])
    names = ["P1", "P2", "P3"][: rng.choice([1, 2, 2, 2, 2, 3, 3, 3])]
    while True:
        jobs = _random_jobs(rng, rng.randint(min(2, most_jobs), most_jobs), rules)
        if rng.random() < 0.2:
            weights = rng.choice([{}, {"tardiness_weight": 0}])
            jobs = [replace(job, earliness_weight=0, **weights) for job in jobs]
        if "fixed" in rules:
            jobs[0] = replace(jobs[0], fixed_start=jobs[0].release_date + rng.randint(0, 9))
        unlike_jobs, unlike_machines = rng.choice([0, 0.3, 0.8]), rng.choice([0, 0.5, 1])
        for index, job in enumerate(jobs):
            if rng.random() < unlike_jobs:
                chosen = rng.sample(names, rng.randint(1, len(names)))
                times = {name: job.processing_time + rng.choice([0, 0, 1, 2]) for name in chosen}
                jobs[index] = replace(job, processing_time=None, machines=times)
        shared, *own = (_random_state(rng, jobs, rules) for _ in range(len(names) + 1))
        own = [each if rng.random() < unlike_machines else {} for each in own]
        machines = [Machine(name, **each) for name, each in zip(names, own, strict=True)]
        try:
            return Instance(jobs, name=f"machines-{seed}", machines=machines, **shared)
        except InputError as error:
            if "no working time" not in str(error):
                raise


def identical_machines(seed, most_jobs=5, rules=None):
    """Two or three machines alike in all. Half of these plants never stop, and only mind delay."""
    rng = random.Random(f"identical {seed}")
    machines = [Machine(name) for name in ["P1", "P2", "P3"][: rng.randint(2, 3)]]
    if rng.random() < 0.5:
        return replace(random_shop(seed, most_jobs, rules), machines=machines)
    jobs = _random_jobs(rng, most_jobs, ())
    jobs = [replace(job, earliness_weight=0, due_date=job.due_date // 4) for job in jobs]
    return Instance(jobs, name=f"identical-{seed}", machines=machines)


def _random_state(rng, jobs, rules):
    """A `_random_machine` that may lack some of `rules`, with a state at time 0."""
    rules = {rule for rule in sorted(rules) if rng.random() < 0.8}
    machine = _random_machine(rng, jobs, rules)
    if "carry" in rules:
        machine["setups_carry_over"] = rng.choice(["breaks", "always"])
    if "initial" in rules:
        machine["initial_family"] = rng.choice(["A", "B", "C", None])
        machine["initial_setup_left"] = rng.choice([None, None, 0, 1, 3])
        machine["initial_job_count"] = rng.choice([0, 0, 1, 2])
    if machine["wait_step"]:
        machine["wait_offset"] = rng.randrange(machine["wait_step"])
    return machine


def random_offset_shop(seed, most_jobs=4):
    """A `random_shop` or `random_plant` in which jobs may wait, on steps that miss time 0."""
    rng = random.Random(f"offset {seed}")
    step = rng.choice([2, 3, 4, 5, 7])
    shop = rng.choice([random_shop, random_plant])(seed, most_jobs)
    return replace(shop, wait_step=step, wait_offset=rng.randrange(1, step))


def _random_jobs(rng, count, rules):
    jobs, reach = [], rng.choice([2, 4, 6]) * count
    for number in range(1, count + 1):
        if jobs and rng.random() < 0.2:  # a twin, or a twin but for its rules
            twin = vars(rng.choice(jobs)) | {"id": f"J{number}"}
            if rng.random() < 0.5:
                twin |= _random_job_rules(rng, twin["processing_time"], reach, rules)
            jobs.append(Job(**twin))
            continue
        length = rng.randint(1, 4)
        numbers = (length, rng.randint(-2, reach), rng.randint(-2, 4), rng.randint(0, 4))
        jobs.append(Job(f"J{number}", *numbers, **_random_job_rules(rng, length, reach, rules)))
    return jobs


def _random_job_rules(rng, length, reach, rules):
    release = rng.randint(1, reach) if "release" in rules and rng.random() < 0.6 else 0
    has_deadline = "deadline" in rules and rng.random() < 0.5
    return {
        "release_date": release,
        "deadline": release + length + rng.randint(0, reach + 8) if has_deadline else None,
        "family": rng.choice(["A", "A", "B", "B", "C", "C", None]) if "setups" in rules else None,
    }


def _random_machine(rng, jobs, rules):
    day, horizon = rng.choice([6, 8, 8, 12]), 6 * len(jobs)

    def spans(lengths, every):
        starts = [rng.randint(-2, horizon) for _ in range(rng.randint(1, 2))]
        return [(start, start + rng.choice(lengths), rng.choice(every)) for start in starts]

    machine = {"max_jobs_per_period": rng.choice([None, None, 1, 2, 3])}
    if rng.random() < (0.15 if {"shifts", "maintenance", "pause"} & set(rules) else 0.6):
        length = rng.randint(max(4, day - 3), day)
        machine |= {"period_length": length, "maintenance_duration": day - length}
    if "shifts" in rules or ("pause" in rules and "closed" not in rules):
        if rng.random() < 0.2:  # shifts that come to an end
            machine["shifts"] = [(t, t + rng.randint(3, day)) for t in range(0, horizon + day, day)]
        else:
            machine["shifts"] = spans(range(3, day), [day, day, 2 * day])
            machine["shifts"] += spans([3, 6], [None]) if rng.random() < 0.2 else []
    if "closed" in rules:
        machine["closed"] = spans([1, 2, 5], [None, None, 2 * day])
    if "maintenance" in rules:
        machine["maintenance"] = spans([0, 0, 1, 3], [None, day, 2 * day])
    if "setups" in rules:  # free of the triangle inequality, and not always 0 within a family
        times = [0, 0, 1, 1, 2, 4]
        machine["setup_times"] = {a: {b: rng.choice(times) for b in "ABC"} for a in "ABC"}
        machine["first_setup_times"] = {b: rng.choice(times[:5]) for b in rng.choice(["", "ABC"])}
    machine["wait_step"] = rng.choice([1, 1, 2, 3, 5]) if "wait" in rules else None
    if not {"period_length", "shifts", "maintenance"} & set(machine) and rng.random() < 0.8:
        machine["max_jobs_per_period"] = None
    return machine | {"jobs_may_pause": "pause" in rules}
