"""Forged results and garbled certificates, with enumeration as the judge of what is true."""

import copy
import functools
import json
import math
import random
from dataclasses import replace
from fractions import Fraction

from jitpm_milp import InputError, Machine, Point, Result, Schedule
from jitpm_milp.certificates import checker
from jitpm_milp.certificates.verifying import certify
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.jsontext import json_text
from jitpm_milp.files.results import result_from_dict, result_to_dict
from tests.shop_oracle import (
    plant_schedules,
    random_machines,
    random_plant,
    random_shop,
    shop_schedules,
)

LOOSER = {
    "max_jobs_per_period": None,
    "closed": (),
    "maintenance": (),
    "jobs_may_pause": True,
    "wait_step": 1,
    "setup_times": {},
    "first_setup_times": {},
    "setups_carry_over": "never",
    "initial_family": None,
    "initial_job_count": 0,
}


@functools.cache
def schedules_of(instance):
    return (plant_schedules if instance.machines else shop_schedules)(instance)


def sample(seed, most_jobs=3):
    return (random_shop, random_plant)[seed % 2](seed, most_jobs)


def as_json(result):
    return json.loads(json_text(result_to_dict(result)))


def true_result(instance):
    """The whole front by enumeration, as a result in JSON."""
    points = []
    for _, cost, rows in schedules_of(instance):
        order, periods, starts, _, *machines = zip(*rows, strict=True)
        schedule = Schedule.from_order(instance, order, periods, starts, *machines)
        points.append(Point(schedule, True, cost))
    return as_json(Result(instance, "complete" if points else "infeasible", tuple(points)))


def claims_are_true(result, instance):
    """Of a result whose own schedules are right."""
    front = [(end, cost) for end, cost, _ in schedules_of(instance)]
    wanted = [point for point in front if point[0] <= (result["max_makespan"] or math.inf)]
    pairs = [(point["makespan"], point["cost"]) for point in result["points"]]
    steps = [(step["makespan"], step["cost"]) for step in result["bounds"]]
    return (
        (result["status"] == "partial" or pairs == wanted)
        and all(
            pair in front for pair, p in zip(pairs, result["points"], strict=True) if p["proven"]
        )
        and all(
            c >= p["lower_bound"] for p in result["points"] for m, c in front if m <= p["makespan"]
        )
        and all(any(a <= m and b <= c for a, b in steps) for m, c in wanted if steps)
    )


def loosened_plant(plant, rng):
    """With one more machine, a job that can use more or is quicker, or one machine's rule eased."""
    jobs, machines = list(plant.jobs), list(plant.machines)
    at, number = rng.randrange(len(jobs)), rng.randrange(len(machines))
    kind = rng.choice(["machine", "time", "time", "rule", "shift"])
    if kind == "machine":
        machines.insert(rng.randint(0, len(machines)), Machine("new"))
    elif kind == "time":
        times = jobs[at].machines or {each.id: jobs[at].processing_time for each in machines}
        times = {**times, machines[number].id: rng.randint(1, 2)}
        jobs[at] = replace(jobs[at], processing_time=None, machines=times)
    elif kind == "rule":
        name = rng.choice(list(LOOSER))
        machines[number] = replace(machines[number], **{name: LOOSER[name]})
    elif shifts := plant.by_machine[number].shifts:
        start = rng.randrange(40)
        machines[number] = replace(machines[number], shifts=[*shifts, (start, start + 4)])
    return replace(plant, jobs=jobs, machines=machines)


def narrowed(plant, rng):
    """The plant with one machine out of use, for ever or for a while, where that leaves a plant."""
    machines = list(plant.machines)
    gone = machines[number := rng.randrange(len(machines))]
    machines[number] = replace(gone, closed=[*gone.closed, (0, rng.randint(1, 12))])
    if rng.random() < 0.5:
        del machines[number]
    try:
        return replace(plant, machines=machines) if machines else plant
    except InputError:
        return plant


def loosened(instance, rng):
    if instance.machines and rng.random() < 0.7:
        return loosened_plant(instance, rng)
    if rng.random() < 0.3:
        name = rng.choice(["release_date", "deadline", "fixed_start"])
        return replace(instance, jobs=[replace(job, **{name: None}) for job in instance.jobs])
    name = rng.choice(list(LOOSER))
    return replace(instance, **{name: LOOSER[name]})


def forged(result, instance, rng):
    """A result that may be false, and the instance that it now speaks of."""
    result = copy.deepcopy(result)
    points = result["points"]
    kind = rng.choice(["drop", "drop", "bound", "bound", "loosen", "loosen", "other"])
    if instance.machines and rng.random() < 0.4:
        rows = [row for point in points for row in point["schedule"]]
        if rows and rng.random() < 0.4:
            names = [each.id for each in instance.machines]
            rng.choice(rows)["machine"] = rng.choice([*names, *names, "P9", None, 1, ["P1"]])
        else:  # the front of a smaller plant
            result = true_result(narrowed(instance, rng)) | {"instance": result["instance"]}
    elif kind == "drop" and points:
        del points[rng.randrange(len(points))]
        result["status"] = "complete" if points else "infeasible"
        result["max_makespan"] = rng.choice(
            [None, None, max([1, *(p["makespan"] for p in points)])]
        )
    elif kind == "bound" and points:
        result["status"] = "partial"
        result["bounds"] = [{key: point[key] for key in ("makespan", "cost")} for point in points]
        rng.choice(result["bounds"])[rng.choice(["makespan", "cost"])] += rng.choice([1, 1, -1])
    else:
        other = random_machines if instance.machines else sample
        instance = loosened(instance, rng) if kind != "other" else other(rng.randrange(10**6), 3)
        result["instance"] = instance_to_dict(instance)
    return result, instance


def garbled(value, rng):
    """A copy of some JSON with a few numbers changed, and entries dropped or repeated."""
    if isinstance(value, dict):
        return {key: garbled(each, rng) for key, each in value.items() if rng.random() > 0.01}
    if isinstance(value, list):
        counts = rng.choices([0, 1, 2], [1, 60, 1], k=len(value))
        return [garbled(each, rng) for each, n in zip(value, counts, strict=True) for _ in range(n)]
    if type(value) is int and rng.random() < 0.1:
        return rng.choice([0, -value, value + 1, value - 1, 2 * value, value + 2**20, 10**12])
    return value


def arbitrary_certificate(result, rng, is_flat=True):
    """Random duals and branchings, with each range under one claimed cost.

    Whatever they are, the checker's enumeration then decides each leaf exactly. Unless it
    `is_flat`, the ranges are random too, and it may fail to prove what is true.
    """
    problem = checker.Problem(result["instance"], Fraction(1), Fraction(1))
    prover = checker.Prover(problem, checker.claims_of(problem, result))
    ends = sorted({int(t) for t, _, _ in prover.claims if 0 < t < prover.latest})
    if not is_flat:
        ends = sorted({t + rng.randint(-2, 2) for t in ends if rng.random() < 0.6} | set(ends[:1]))
        ends = [t for t in ends if t < prover.latest]
    setups = next(iter(problem.machines.values())).setups
    tree = []
    for last in [*ends, prover.latest]:
        tree += [{"makespan": last}] * (last < prover.latest)
        leaves = rng.choice([1, 1, 2])
        tree += [{"job": rng.choice(list(problem.index)), "period": rng.randint(1, 3)}] * (
            leaves - 1
        )
        for _ in range(leaves):
            leaf = {
                "scale": 0 if prover.claimed(last) == math.inf else rng.randint(1, 3),
                "duals": [rng.randint(-5, 20) for _ in problem.index],
                "minima": [rng.randint(-9, 9) for _ in range(3)],
                "potentials": [{name: rng.randint(-5, 5) for name in setups} for _ in range(6)],
                "backward": rng.random() < 0.5,
            }
            tree.append(leaf)
    return {"certificate_version": 1, "time_unit": 1, "cost_unit": 1, "tree": tree}


def judge_forgeries(seed, count=3, sample=sample):
    """Returns how many of the forgeries were false."""
    rng, instance = random.Random(seed), sample(seed, 3)
    result = true_result(instance)
    certificate, faults = certify(result, None, None, None)
    assert faults == checker.faults_of(result, certificate) == [], seed
    false = 0
    for _ in range(count):
        forgery, other = forged(result, instance, rng)
        accepted = not checker.faults_of(forgery, certificate)
        accepted |= not checker.faults_of(forgery, garbled(certificate, rng))
        if not keeps_its_schedules(forgery):
            assert not accepted, seed
            false += 1
            continue
        is_true = claims_are_true(forgery, other)
        if other.machines:  # the maker's duals for a forgery come nearest to proving it
            made, faults = certify(forgery, None, None, None)
            assert is_true == (not faults) == (not checker.faults_of(forgery, made)), seed
        accepted |= not checker.faults_of(forgery, arbitrary_certificate(forgery, rng, False))
        assert is_true or not accepted, seed
        assert is_true == (not checker.faults_of(forgery, arbitrary_certificate(forgery, rng))), (
            seed
        )
        false += not is_true
    return false


def keeps_its_schedules(result):
    """Whether the result's schedules are those of its instance, in every figure."""
    try:
        again = as_json(result_from_dict(result))
    except InputError:
        return False

    def by_machine(data):
        return [sorted(p["schedule"], key=lambda r: r.get("machine", "")) for p in data["points"]]

    return by_machine(again) == by_machine(result)
