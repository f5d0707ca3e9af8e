"""Random instances of four shapes."""

import math
import random
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance, Job
from jitpm_milp.problem.limits import MAX_JOBS
from jitpm_milp.problem.numbers import whole_number


class Shape(NamedTuple):
    period_length: tuple[int, int]
    max_jobs_per_period: tuple[int, int]
    tardiness_factor: Fraction
    due_date_range: Fraction


SHAPES = {
    "tight": Shape((60, 100), (3, 5), Fraction("0.5"), Fraction("0.6")),
    "loose": Shape((60, 100), (3, 5), Fraction(0), Fraction(1)),
    "long": Shape((150, 200), (6, 9), Fraction("0.2"), Fraction("0.8")),
    "tool": Shape((150, 200), (3, 4), Fraction("0.1"), Fraction("0.6")),
}


def generate(jobs: int, shape: str = "loose", seed: int = 1) -> Instance:
    """A random instance; the same arguments always give the same one.

    Parameters
    ----------
    jobs
        How many jobs.
    shape
        `tight` (due dates bind), `loose` (packing binds), `long` (many jobs a period) or `tool`
        (the job limit binds).
    seed
        A whole number from 0.
    """
    jobs, seed = whole_number(jobs, "jobs"), whole_number(seed, "seed", least=0)
    if jobs > MAX_JOBS:
        raise InputError(f"jobs must be at most {MAX_JOBS:,}, not {jobs:,}")
    if shape not in SHAPES:
        raise InputError(f"shape must be one of {', '.join(SHAPES)}, not {shape!r}")
    form, name = SHAPES[shape], f"n{jobs:03}-{shape}-{seed}"
    source = random.Random(name)

    def draw(low: int, high: int) -> int:
        # Of Python's random functions, only random() promises the same values in every version.
        return low + int(source.random() * (high - low + 1))

    length, limit, pause = draw(*form.period_length), draw(*form.max_jobs_per_period), draw(5, 20)
    times = [draw(1, 50) for _ in range(jobs)]
    span = max(-(-sum(times) // length), -(-jobs // limit)) * (length + pause)
    middle, reach = span * (1 - form.tardiness_factor), span * form.due_date_range / 2
    dates = max(0, math.ceil(middle - reach)), math.floor(middle + reach)
    made = [Job(f"J{i}", p, draw(*dates), draw(1, 10), draw(1, 10)) for i, p in enumerate(times, 1)]
    return Instance(made, length, pause, limit, name)
