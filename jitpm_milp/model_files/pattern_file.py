"""The set-partitioning (pattern) model as a file, with every column written out.

A binary y[c] chooses a set of jobs for one period. Each job is in one chosen column, each period
has at most one, and the makespan is at least the end of each. Where set-ups carry over,
`setup_flow` adds the rows that link the periods.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest

import numpy as np
from scipy import sparse

from jitpm_milp.exact.position.periods import last_end
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.model_files.labels import job_labels
from jitpm_milp.model_files.named_program import (
    PERIOD_NAME,
    NamedModel,
    NamedPlacement,
    file_unit,
    machine_notes,
    period_names,
)
from jitpm_milp.model_files.patterns import cheapest_orders, fitting_sets
from jitpm_milp.model_files.setup_flow import with_setup_flow
from jitpm_milp.model_files.shop_patterns import FilePattern, ShopPatterns
from jitpm_milp.problem.data.assumptions import applies, require
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.scaling.ticks import Ticks

MAX_COLUMNS = 500_000
"""The columns and the text of the file are all in memory at once."""

_LEGEND_LINE = re.compile(rf"y[0-9]+_{PERIOD_NAME} runs (.*)")
_LEGEND_JOB = re.compile(r"([^\s@]+)(?:@([0-9]{1,30}))?")
"""The comment that lists the jobs of a column, and one job in it with its wait steps."""

_JOBS_A_LINE = 10
"""Keeps a line short enough for readers with fixed buffers. Half as many if jobs may wait."""

# The paragraphs of the opening comment, without and with shop rules.
_VALIDITY = (
    "yN_sS is 1 if period S (from 1) holds the jobs listed for it below, in that order. Every set "
    "of jobs that fits a period is here, so the optimum is the true one for either objective.",
    "Each set is here only in its cheapest order for these weights and due dates. So the file "
    "stays valid under added constraints on which period a job is in, but not on the order or the "
    "times within a period, nor under other weights: use the position formulation for those.",
)

_SHOP_VALIDITY = (
    "yN_sS is 1 if period S (from 1) holds the jobs listed for it below, in that order. A job "
    "starts as early as it can, or if it is written JOB@N, at N times the wait step. Every set of "
    "jobs that fits a period under the shop rules is here, so the optimum is the true one.",
    "Each set is here only in its best order and times for this objective. So the file stays valid "
    "under added constraints on which period a job is in, but not on the order, the times or the "
    "other objective, nor under other weights: use the position formulation for those.",
)
_WAY_OUT = "try --formulation position, or set --max-makespan; jitpm solve needs no such list"
"""Ends the message on a model that is too large."""


def pattern_program(
    instance: Instance, ticks: Ticks, periods: int, objective: str, end: int | None
) -> NamedModel:
    """The model of the least `objective` of the schedules within `periods` and `end` ticks."""
    slots = period_names(ticks, periods)
    labels = list(job_labels(instance).values())
    latest = last_end(ticks, periods) if end is None else end
    patterns = None
    if applies(cheapest_orders, ticks.rules):
        columns = _paper_patterns(ticks, periods, latest)
        notes = _VALIDITY
    else:
        require(ShopPatterns, ticks.rules, "the pattern model as a file")
        patterns = ShopPatterns(ticks, periods, latest, cheapest=objective == "cost")
        columns = _shop_patterns(patterns, periods)
        notes = _SHOP_VALIDITY
    names = [f"y{number}_{slots[column.period]}" for number, column in enumerate(columns, 1)]
    legend = [line for pair in zip(names, columns, strict=True) for line in _legend(*pair, labels)]
    rows = [f"once_{label}" for label in labels]
    rows += [f"{kind}_{slot}" for kind in ("one_pattern", "last_end") for slot in slots]
    unit = file_unit(ticks, periods)
    goal = [0.0] * len(columns) + [float(unit)]
    if objective == "cost":
        top, bottom = ticks.cost_unit.as_integer_ratio()
        goal = [column.cost * top / bottom for column in columns] + [0.0]
    program = _program(ticks, columns, periods, goal, (ticks.time_unit / unit).as_integer_ratio())
    scale = [f"The variable makespan counts in units of {show(unit)}."] * (unit != 1)
    paragraphs = [*notes, *machine_notes(instance), *scale]
    model = NamedModel(program, [*names, "makespan"], rows, paragraphs, legend)
    return with_setup_flow(model, patterns, columns, slots) if patterns else model


def pattern_placements(chosen: Sequence[str], comments: Sequence[str]) -> Iterator[NamedPlacement]:
    """The jobs in running order, from the legend of the binaries that are 1."""
    wanted = set(chosen)
    for line in comments:
        if line.partition(" ")[0] in wanted and (match := _LEGEND_LINE.fullmatch(line)):
            for label, steps in _LEGEND_JOB.findall(match[3]):
                waited = int(steps) if steps else None
                yield NamedPlacement(int(match[1] or 1), int(match[2]), label, waited)


def _paper_patterns(ticks: Ticks, periods: int, latest: int) -> list[FilePattern]:
    room = min(ticks.timeline.longest, latest)
    sets = list(islice(fitting_sets(ticks, room), MAX_COLUMNS // periods + 1))
    if len(sets) * periods > MAX_COLUMNS:
        raise InputError(
            f"the pattern model would have more than {MAX_COLUMNS:,} columns, which is the limit "
            f"(at least {len(sets):,} sets of jobs x {periods:,} periods): {_WAY_OUT}"
        )
    return [each for s in range(periods) for each in cheapest_orders(ticks, sets, s, latest)]


def _shop_patterns(patterns: ShopPatterns, periods: int) -> list[FilePattern]:
    every = chain.from_iterable(map(patterns.of_period, range(periods)))
    if len(columns := list(islice(every, MAX_COLUMNS + 1))) > MAX_COLUMNS:
        raise InputError(
            f"the pattern model would have more than {MAX_COLUMNS:,} columns, which is the limit: "
            f"{_WAY_OUT}"
        )
    return columns


def _legend(name: str, column: FilePattern, labels: Sequence[str]) -> Iterator[str]:
    """The comment lines that list the jobs of a column, short enough for every reader."""
    placed = zip_longest(column.order, column.steps)
    words = [labels[job] if steps is None else f"{labels[job]}@{steps}" for job, steps in placed]
    count = _JOBS_A_LINE // 2 if column.steps else _JOBS_A_LINE
    for first in range(0, len(words), count):
        yield f"{name} runs {' '.join(words[first : first + count])}"


def _program(
    ticks: Ticks, columns: list[FilePattern], periods: int, goal: list[float], tick: tuple[int, int]
) -> Program:
    """The model with the objective `goal`. `tick` is a tick in the file's unit, as a ratio."""
    first_period = ticks.jobs
    first_end = ticks.jobs + periods
    starts = [0]
    rows: list[int] = []
    values: list[float] = []
    for period, jobs, _, end, *_ in columns:
        rows += [*jobs, first_period + period, first_end + period]
        values += [1.0] * (len(jobs) + 1) + [end * tick[0] / tick[1]]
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
