"""An oracle for up to about nine whole-numbered jobs: dynamic programming over subsets."""

import functools
import math
import random

from jitpm_milp import Instance, Job


def small_instance(seed, least_jobs=5, most_jobs=8):
    """Several jobs a period, tight packing, twins, and zero or negative weights."""
    rng = random.Random(f"small {seed}")
    length, pause = rng.choice([7, 12, 20, 45, 600]), rng.choice([0, 1, 4])
    count, longest = rng.randint(least_jobs, most_jobs), length // rng.choice([1, 2, 2, 3])
    reach = int(count * longest * rng.choice([0.3, 0.6, 0.9]))
    alphas = rng.choice([(0, 0), (0, 2), (1, 9), (1, 9), (1, 9), (-4, 6)])
    rows = []
    for _ in range(count):
        row = (
            rng.randint(1, longest),
            rng.randint(-2, reach),
            rng.randint(*alphas),
            rng.randint(0, 9),
        )
        rows.append(rng.choice(rows) if rows and rng.random() < 0.15 else row)
    step = rng.choice([1, 1, 1, 3])
    jobs = [Job(f"J{i}", p * step, d * step + i % step, *w) for i, (p, d, *w) in enumerate(rows)]
    return Instance(jobs, length * step + rng.randrange(step), pause, rng.choice([None, 2, 3, 4]))


def best_orders(instance, period):
    """{set of jobs as bits: (load, least cost)} for every set that fits in `period` (from 0)."""
    start = period * (instance.period_length + instance.maintenance_duration)
    limit, best = instance.max_jobs_per_period or len(instance.jobs), {0: (0, 0)}
    for chosen in range(1, 2 ** len(instance.jobs)):
        members = [(1 << i, job) for i, job in enumerate(instance.jobs) if chosen >> i & 1]
        load = sum(job.processing_time for _, job in members)
        if load <= instance.period_length and len(members) <= limit:
            costs = (best[chosen ^ bit][1] + cost_of(job, start + load) for bit, job in members)
            best[chosen] = load, min(costs)
    return best


def cost_of(job, end):
    late = end - job.due_date
    return job.tardiness_weight * late if late > 0 else -job.earliness_weight * late


@functools.cache
def least_costs(instance):
    """{makespan: the least cost of a schedule that ends exactly then}, over the plain horizon."""
    cycle, everyone = (
        instance.period_length + instance.maintenance_duration,
        2 ** len(instance.jobs) - 1,
    )
    periods = max(0, *(job.due_date for job in instance.jobs)) // cycle + 1 + len(instance.jobs)
    so_far, endings = {0: 0}, {}
    for period in range(periods):
        columns, following = best_orders(instance, period), {}
        for done, before in so_far.items():
            for chosen, (load, cost) in columns.items():
                if not done & chosen:
                    table, key = following, done | chosen
                    if key == everyone:
                        table, key = endings, period * cycle + load
                    table[key] = min(table.get(key, math.inf), before + cost)
        so_far = following
    return endings


def subset_front(instance):
    front = []
    for makespan, cost in sorted(least_costs(instance).items()):
        if not front or cost < front[-1][1]:
            front.append((makespan, cost))
    return front
