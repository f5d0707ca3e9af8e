"""The position model as a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from jitpm_milp.exact.position.constraints import CONSTRAINTS
from jitpm_milp.exact.position.matrix import Key, ModelMatrix
from jitpm_milp.exact.position.scaled import with_last_period_cut
from jitpm_milp.exact.position.variables import BINARIES, TIMES
from jitpm_milp.model_files.labels import job_labels, made_unique, plain_name
from jitpm_milp.model_files.named_program import NamedModel, file_unit
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.ticks import Ticks

_SETS = BINARIES | TIMES | {rows.__name__: sets for rows, sets in CONSTRAINTS.items()}
_X = re.compile(r"x_(\w+)_p([0-9]{1,9})_s([0-9]{1,9})")

_LEGEND = (
    "x_JOB_pJ_sS is 1 if JOB has position J of period S, both from 1; u_JOB_pJ_sS is then the work "
    "before it. A row's name starts with the number of its equation in Shahriari et al. (2016)."
)


def position_program(
    instance: Instance, matrix: ModelMatrix, objective: str, end: int | None
) -> NamedModel:
    """`matrix` as the model of the least `objective`, for schedules that end by `end` ticks."""
    ticks, program, labels = Ticks.of(instance), matrix.program, job_labels(instance)
    rows = [_name(key, labels) for key in matrix.rows]
    if objective == "makespan":
        goal = np.zeros_like(program.objective)
        goal[matrix.makespan] = 1
        program = replace(program, objective=goal)
    if end is not None:
        program = program.with_row([matrix.makespan], 1, float(end * ticks.time_unit))
        program = with_last_period_cut(program, matrix.x, ticks, end, ticks.time_unit)
        rows += ["max_makespan", "max_makespan_last_period"][: len(program.row_upper) - len(rows)]
    notes = [_LEGEND]
    if (unit := file_unit(ticks)) != 1:
        program = program.rescaled(matrix.times, float(unit))
        notes.append(f"Variables that hold a time count it in units of {show(unit)}.")
    columns = made_unique(_name(key, labels) for key in matrix.columns)
    return NamedModel(program, columns, made_unique(rows), notes)


def position_placements(chosen: Sequence[str]) -> list[tuple[int, str]]:
    """(period, job label) in running order, from the names of the binaries that are 1."""
    places = [(int(m[3]), int(m[2]), m[1]) for name in chosen if (m := _X.fullmatch(name))]
    return [(period, label) for period, _, label in sorted(places)]


def _name(key: Key, labels: Mapping[str, str]) -> str:
    """The name in the file of a Pyomo variable or constraint, such as x_Hinge_p2_s3."""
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
