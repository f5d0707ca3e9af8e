"""The position model as a file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.position.constraints import CONSTRAINTS
from jitpm_milp.exact.position.matrix import Key, Matrix
from jitpm_milp.model_files.draft import Draft, file_unit
from jitpm_milp.model_files.labels import job_labels, made_unique, plain_name
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.ticks import Ticks

_PLACES = ("jobs", "positions", "periods")
_VARIABLES = {
    "x": _PLACES,
    "u": _PLACES,
    "overrun": _PLACES[:2],
    "makespan": (),
    **dict.fromkeys(("completion", "tardiness", "earliness", "is_late"), _PLACES[:1]),
}
_SETS = _VARIABLES | {rows.__name__: sets for rows, sets in CONSTRAINTS.items()}
_X = re.compile(r"x_(\w+)_p([0-9]{1,9})_s([0-9]{1,9})")

_LEGEND = (
    "x_JOB_pJ_sS is 1 if JOB has position J of period S, both from 1; u_JOB_pJ_sS is then the work "
    "before it. A row's name starts with the number of its equation in Shahriari et al. (2016)."
)


def position_draft(instance: Instance, matrix: Matrix, objective: str, end: int | None) -> Draft:
    """The model for schedules that end by `end` ticks."""
    ticks, program = Ticks.of(instance), matrix.program
    labels = dict(zip((job.id for job in instance.jobs), job_labels(instance), strict=True))
    rows = [_name(key, labels) for key in matrix.rows]
    if objective == "makespan":
        goal = np.zeros_like(program.objective)
        goal[matrix.makespan] = 1
        program = replace(program, objective=goal)
    if end is not None:
        program = program.with_row([matrix.makespan], 1, float(end * ticks.time_unit))
        rows.append("max_makespan")
        last = ticks.periods_by(end) - 1
        if 0 <= last < matrix.x.shape[2] and end < ticks.end_of(last + 1):
            lengths = np.array([[float(job.processing_time)] for job in instance.jobs])
            room = float((end - last * ticks.cycle) * ticks.time_unit)
            program = program.with_row(matrix.x[:, :, last], lengths, room)
            rows.append("max_makespan_last_period")
    notes = [_LEGEND]
    if (unit := file_unit(ticks.period_length * ticks.time_unit)) != 1:
        program = program.rescaled(matrix.times, float(unit))
        notes.append(f"Variables that hold a time count it in units of {show(unit)}.")
    columns = made_unique(_name(key, labels) for key in matrix.columns)
    return Draft(program, columns, made_unique(rows), notes)


def position_placements(instance: Instance, chosen: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Period and job, in running order, from the names of the binaries that are 1."""
    ids = dict(zip(job_labels(instance), (job.id for job in instance.jobs), strict=True))
    found = [match for name in chosen if (match := _X.fullmatch(name)) and match[1] in ids]
    for match in sorted(found, key=lambda match: (int(match[3]), int(match[2]))):
        yield int(match[3]), ids[match[1]]


def _name(key: Key, labels: Mapping[str, str]) -> str:
    component, index = key
    if component not in _SETS or len(index) != len(_SETS[component]):
        # The prefix keeps a user's name from being one of ours, a number or a keyword.
        words = (labels.get(part, str(part)) for part in index)
        return plain_name("_".join(["user", component, *words]))
    parts = (
        labels[part] if kind == "jobs" else f"{'p' if kind == 'positions' else 's'}{part}"
        for kind, part in zip(_SETS[component], index, strict=True)
    )
    return "_".join([component, *parts])
