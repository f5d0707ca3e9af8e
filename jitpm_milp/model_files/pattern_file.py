"""The set-partitioning (pattern) model as a file, with every column written out.

A binary y[c] chooses a set of jobs for one period. Each job is in one chosen column, each period
has at most one, and the makespan is at least the end of each.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from scipy import sparse

from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.model_files.labels import job_labels
from jitpm_milp.model_files.named_program import NamedModel, file_unit
from jitpm_milp.model_files.patterns import CheapestOrders, JobSet, fitting_sets
from jitpm_milp.problem.assumptions import require
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.ticks import Ticks

MAX_COLUMNS = 500_000
_LEGEND_LINE = re.compile(r"(y[0-9]+_s([0-9]{1,9})) runs (.*)")
_JOBS_A_LINE = 10

_VALIDITY = (
    "yN_sS is 1 if period S (from 1) holds the jobs listed for it below, in that order. Every set "
    "of jobs that fits a period is here, so the optimum is the true one for either objective.",
    "Each set is here only in its cheapest order for these weights and due dates. So the file "
    "stays valid under added constraints on which period a job is in, but not on the order or the "
    "times within a period, nor under other weights: use the position formulation for those.",
)

Column = tuple[int, JobSet, int]
"""A period from 0, a set of jobs, and their load."""


def pattern_program(
    instance: Instance, periods: int, objective: str, end: int | None
) -> NamedModel:
    """The model of the least `objective` of the schedules within `periods` and `end` ticks."""
    ticks, labels = Ticks.of(instance), list(job_labels(instance).values())
    require(CheapestOrders, ticks.rules, "the pattern model as a file")
    latest = ticks.timeline.end(periods - 1) if end is None else end
    sets = _all_sets(ticks, min(ticks.timeline.longest, latest), periods)
    orders = CheapestOrders(ticks, sets, periods)
    columns = [
        (period, jobs, load)
        for period in range(periods)
        for jobs, load in sets
        if ticks.timeline.time_at(period, load) <= latest
    ]
    names = [f"y{number}_s{period + 1}" for number, (period, _, _) in enumerate(columns, 1)]
    legend = [
        line
        for name, (period, jobs, _) in zip(names, columns, strict=True)
        for line in _legend(name, [labels[job] for job in orders.order(jobs, period)])
    ]
    rows = [f"once_{label}" for label in labels]
    rows += [f"{kind}_s{s + 1}" for kind in ("one_pattern", "last_end") for s in range(periods)]
    unit = file_unit(ticks)
    goal = [0.0] * len(columns) + [float(unit)]
    if objective == "cost":
        top, bottom = ticks.cost_unit.as_integer_ratio()
        goal = [orders.cost(jobs, period) * top / bottom for period, jobs, _ in columns] + [0.0]
    program = _program(ticks, columns, periods, goal, (ticks.time_unit / unit).as_integer_ratio())
    scale = [f"The variable makespan counts in units of {show(unit)}."] * (unit != 1)
    return NamedModel(program, [*names, "makespan"], rows, [*_VALIDITY, *scale], legend)


def pattern_placements(chosen: Sequence[str], comments: Sequence[str]) -> list[tuple[int, str]]:
    """(period, job label) in running order, from the legend of the binaries that are 1."""
    wanted = set(chosen)
    lines = (_LEGEND_LINE.fullmatch(line) for line in comments if line.partition(" ")[0] in wanted)
    return [(int(line[2]), label) for line in lines if line for label in line[3].split()]


def _all_sets(ticks: Ticks, room: int, periods: int) -> list[tuple[JobSet, int]]:
    sets = list(islice(fitting_sets(ticks, room), MAX_COLUMNS // periods + 1))
    if len(sets) * periods > MAX_COLUMNS:
        raise InputError(
            f"the pattern model would have more than {MAX_COLUMNS:,} columns, which is the limit "
            f"(at least {len(sets):,} sets of jobs x {periods:,} periods): try --formulation "
            "position, or set --max-makespan; jitpm solve needs no such list"
        )
    return sets


def _legend(name: str, labels: list[str]) -> Iterator[str]:
    for first in range(0, len(labels), _JOBS_A_LINE):
        yield f"{name} runs {' '.join(labels[first : first + _JOBS_A_LINE])}"


def _program(
    ticks: Ticks, columns: list[Column], periods: int, goal: list[float], tick: tuple[int, int]
) -> Program:
    """The rows of the model. `goal` is the objective, and `tick` a tick in the file's unit, as a
    ratio.
    """
    first_period, first_end, time_at = ticks.jobs, ticks.jobs + periods, ticks.timeline.time_at
    starts, rows, values = [0], list[int](), list[float]()
    for period, jobs, load in columns:
        rows += [*jobs, first_period + period, first_end + period]
        values += [1.0] * (len(jobs) + 1) + [time_at(period, load) * tick[0] / tick[1]]
        starts.append(len(rows))
    rows += range(first_end, first_end + periods)
    entries = ([*values, *[-1.0] * periods], rows, [*starts, len(rows)])
    binary = np.arange(len(goal)) < len(columns)
    return Program(
        objective=np.array(goal),
        lower=np.zeros(len(goal)),
        upper=np.where(binary, 1.0, math.inf),
        integer=binary,
        matrix=sparse.csc_array(entries, shape=(first_end + periods, len(goal))).tocsr(),
        row_lower=np.repeat([1.0, -math.inf], [ticks.jobs, 2 * periods]),
        row_upper=np.repeat([1.0, 0.0], [first_end, periods]),
    )
