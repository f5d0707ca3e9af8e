"""Plain enumeration, and tiny awkward instances to run it on. Shares no code with any solver."""

import csv
import json
import random
from fractions import Fraction
from pathlib import Path

from jitpm_milp import Instance, Job

DATA = Path(__file__).parent / "data"


def fraction(value):
    return Fraction(str(value))


def all_schedules(instance, periods=None):
    """Yield (makespan, cost, {id: (period, start, end)}) for every schedule within `periods`."""
    length = fraction(instance.period_length)
    cycle = length + fraction(instance.maintenance_duration)
    limit = instance.max_jobs_per_period or len(instance.jobs)
    fields = ("processing_time", "due_date", "earliness_weight", "tardiness_weight")
    jobs = {job.id: [fraction(getattr(job, name)) for name in fields] for job in instance.jobs}
    if periods is None:
        periods = max(0, *(row[1] for row in jobs.values())) // cycle + 1 + len(jobs)

    def extend(placed, period, load, count, cost, end):
        if len(placed) == len(jobs):
            yield end, cost, placed
            return
        for name, (p, d, alpha, beta) in jobs.items():
            if name in placed:
                continue
            spots = [(later, 0, 0) for later in range(period + 1, periods + 1)]
            if period and count < limit and load + p <= length:
                spots.append((period, load, count))
            for s, before, ahead in spots:
                c = (s - 1) * cycle + before + p
                price = alpha * max(d - c, 0) + beta * max(c - d, 0)
                entry = {name: (s, c - p, c)}
                yield from extend(placed | entry, s, before + p, ahead + 1, cost + price, c)

    yield from extend({}, 0, 0, 0, 0, 0)


def enumerated_front(instance, allowed=lambda placed: True, periods=None):
    """The exact front as (makespan, cost) Fractions, over the schedules that `allowed` accepts."""
    pairs = {(m, c) for m, c, placed in all_schedules(instance, periods) if allowed(placed)}
    front = []
    for makespan, cost in sorted(pairs):
        if not front or cost < front[-1][1]:
            front.append((makespan, cost))
    return front


def tiny_instance(seed, most_jobs=4):
    """Ties, zero and negative weights, m = 0, k = 1, p = t, overdue and far dates, decimals."""
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 1, Fraction(1, 10), Fraction(1, 4), 1000])
    weight_unit = rng.choice([1, 1, Fraction(1, 10)])
    length, pause = rng.randint(2, 12), rng.choice([0, 0, 1, 2, 5])
    count = rng.randint(1, most_jobs)
    reach = (length + pause) * rng.choice([1, 2, 2, 3, 6 if count < 4 else 3])
    alphas = rng.choice([(0, 0), (0, 2), (1, 9), (1, 9), (-6, 6)])
    jobs = []
    for number in range(count):
        row = (
            rng.choice([length, rng.randint(1, length), rng.randint(1, -(-length // 2))]) * unit,
            rng.randint(-reach // 4, reach) * unit,
            rng.randint(*alphas) * weight_unit,
            rng.choice([0, rng.randint(1, 9), rng.randint(1, 9)]) * weight_unit,
        )
        jobs.append(jobs[-1] if number and rng.random() < 0.15 else row)
    return Instance(
        [Job(f"J{number}", *row) for number, row in enumerate(jobs, 1)],
        length * unit,
        pause * unit,
        rng.choice([None, None, 1, 2, 3]),
    )


def stored_case(name):
    """The instance and exact front of `data/NAME`, such as 'edge/one-job'."""
    data = json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))
    instance = Instance(**data | {"jobs": [Job(**job) for job in data["jobs"]]})
    with (DATA / f"{name}.front.csv").open() as file:
        return instance, [(Fraction(m), Fraction(c)) for m, c in list(csv.reader(file))[1:]]


def stored_names(pattern):
    """Names for `stored_case`, from a pattern such as 'reference/n006-*'."""
    paths = sorted(DATA.glob(f"{pattern}.front.csv"))
    return [f"{path.parent.name}/{path.name.removesuffix('.front.csv')}" for path in paths]


def pairs(result):
    """A result's front as (makespan, cost) Fractions."""
    return [(point.schedule.exact_makespan, point.schedule.exact_cost) for point in result.points]
