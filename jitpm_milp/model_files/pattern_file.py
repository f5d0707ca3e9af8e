"""The pattern model as a file, with every column written out."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.model_files.draft import Draft, file_unit
from jitpm_milp.model_files.labels import job_labels
from jitpm_milp.model_files.patterns import CheapestOrders, JobSet, fitting_sets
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


def pattern_draft(instance: Instance, periods: int, objective: str, end: int | None) -> Draft:
    """The model for schedules within `periods` that end by `end` ticks."""
    ticks, labels = Ticks.of(instance), job_labels(instance)
    latest = ticks.end_of(periods) if end is None else end
    sets = _all_sets(ticks, min(ticks.period_length, latest), periods)
    orders = CheapestOrders(ticks, sets, periods)
    columns = [
        (period, jobs, load)
        for period in range(periods)
        for jobs, load in sets
        if period * ticks.cycle + load <= latest
    ]
    names = [f"y{number}_s{period + 1}" for number, (period, _, _) in enumerate(columns, 1)]
    legend = [
        line
        for name, (period, jobs, _) in zip(names, columns, strict=True)
        for line in _legend(name, [labels[job] for job in orders.order(jobs, period)])
    ]
    rows = [f"once_{label}" for label in labels]
    rows += [f"{kind}_s{s + 1}" for kind in ("one_pattern", "last_end") for s in range(periods)]
    unit = file_unit(ticks.period_length * ticks.time_unit)
    goal = [0.0] * len(columns) + [float(unit)]
    if objective == "cost":
        top, bottom = ticks.cost_unit.as_integer_ratio()
        goal = [orders.cost(jobs, period) * top / bottom for period, jobs, _ in columns] + [0.0]
    program = _program(ticks, columns, periods, goal, (ticks.time_unit / unit).as_integer_ratio())
    scale = [f"The variable makespan counts in units of {show(unit)}."] * (unit != 1)
    return Draft(program, [*names, "makespan"], rows, [*_VALIDITY, *scale], legend)


def pattern_placements(
    instance: Instance, chosen: Sequence[str], comments: Sequence[str]
) -> Iterator[tuple[int, str]]:
    """Period and job, in running order, from the names of the binaries that are 1."""
    ids = dict(zip(job_labels(instance), (job.id for job in instance.jobs), strict=True))
    wanted, runs = set(chosen), defaultdict[int, list[str]](list)
    for line in comments:
        if line.partition(" ")[0] in wanted and (match := _LEGEND_LINE.fullmatch(line)):
            runs[int(match[2])] += [ids.get(label, label) for label in match[3].split()]
    return ((period, job) for period in sorted(runs) for job in runs[period])


def _all_sets(ticks: Ticks, room: int, periods: int) -> list[tuple[JobSet, int]]:
    sets = fitting_sets(ticks, room, MAX_COLUMNS // periods + 1)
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
    """Each job once; one pattern a period; and the makespan, which is the last column."""
    first_period, first_end = ticks.jobs, ticks.jobs + periods
    starts, rows, values = [0], list[int](), list[float]()
    for period, jobs, load in columns:
        rows += [*jobs, first_period + period, first_end + period]
        values += [1.0] * (len(jobs) + 1) + [(period * ticks.cycle + load) * tick[0] / tick[1]]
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
