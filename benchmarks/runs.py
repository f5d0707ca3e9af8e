"""Timed runs of `solve`, with compilation left out."""

import json
import random
from dataclasses import replace
from pathlib import Path

from jitpm_milp import Instance, Result, generate, solve

SHAPES = ("tight", "loose", "long", "tool")
KINDS = ("week", "windows", "setups", "pause", "wait", "all")
BOOKS = ("line", "line-wait", "press", "endless")
FIRST_SEED = 101
"""The solver was tuned on seeds below 10, and at 100 and 200 jobs also on 101 to 103."""


def warm() -> None:
    solve(generate(12, "tight", 0))


def cases(path: Path) -> list[dict]:
    """The JSON objects of a file that has one on each line."""
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def summary(result: Result) -> dict:
    return {
        "instance": result.instance.name,
        "status": result.status,
        "seconds": round(result.seconds, 3),
        "points": len(result.points),
        "proven": sum(point.proven for point in result.points),
        "guaranteed": result.guaranteed_hypervolume_ratio,
        "worst_gap": result.worst_gap and round(result.worst_gap, 4),
    }


def front_of(result: Result) -> list[list[float]]:
    return [[point.makespan, point.cost] for point in result.points]


def shown(row: dict) -> dict:
    print(*(f"{key}={value}" for key, value in row.items()), flush=True)
    return row


def finer(instance: Instance) -> Instance:
    """Times 1,000 times as fine, each moved by less than half the old unit."""
    rng = random.Random(instance.name)

    def fine(time: int) -> int:
        return 1000 * time + rng.randint(-499, 499)

    jobs = [
        replace(job, processing_time=fine(job.processing_time), due_date=fine(job.due_date))
        for job in instance.jobs
    ]
    length, pause = fine(instance.period_length), fine(instance.maintenance_duration)
    return replace(instance, jobs=jobs, period_length=length, maintenance_duration=pause)
