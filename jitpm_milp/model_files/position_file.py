"""The position model as a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from jitpm_milp.exact.position.matrix import Key, ModelMatrix
from jitpm_milp.exact.position.scaled import with_last_period_cut
from jitpm_milp.model_files.labels import job_labels, made_unique, plain_name
from jitpm_milp.model_files.named_program import (
    PERIOD_NAME,
    NamedModel,
    NamedPlacement,
    file_unit,
    machine_notes,
    period_names,
)
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import show

_PREFIXES = {
    "positions": "p",
    "families": "f",
    "states": "f",
    "stretches": "k",
    "sides": "side",
}
"""What stands before a member of each set of plain numbers, in a name."""

_Labels = dict[str, Mapping[Any, str]]
"""By the name of a set, the label of each member. Other sets of jobs go by that of `jobs`."""

_X = re.compile(r"x_(\w+)_p([0-9]{1,9})_" + PERIOD_NAME)
"""The name of a binary x: its job's label, its position, its machine and its period."""

_LEGEND = (
    "x_JOB_pJ_sS is 1 if JOB has position J of period S, both from 1; u_JOB_pJ_sS is then the work "
    "before it. A row's name starts with the number of its equation in Shahriari et al. (2016)."
)
_SHOP_LEGEND = (
    "Rows whose names start with rule_ hold the shop rules, and u includes set-ups and idle time. "
    "A job starts as early as it can, or if waits_JOB is 1, at steps_JOB times the wait step."
)
"""The paragraphs of the opening comment that explain the names."""


def position_program(
    instance: Instance, matrix: ModelMatrix, objective: str, end: int | None
) -> NamedModel:
    """`matrix` as the model of the least `objective`, for schedules that end by `end` ticks."""
    periods = matrix.x.shape[2]
    program = matrix.program
    ticks = matrix.ticks
    slots = dict(enumerate(period_names(ticks, periods), 1))
    machines = {machine.id: f"m{at}" for at, machine in enumerate(instance.machines, 1)}
    labels: _Labels = {"periods": slots, "linked": slots, "machines": machines}
    labels["jobs"] = job_labels(instance)
    rows = [_name(key, labels, matrix.index_sets) for key in matrix.rows]
    if objective == "makespan":
        goal = np.zeros_like(program.objective)
        goal[matrix.makespan] = 1
        program = replace(program, objective=goal)
    if end is not None:
        program = program.with_row([matrix.makespan], 1, float(end * ticks.time_unit))
        program = with_last_period_cut(program, matrix.x, ticks, end, ticks.time_unit)
        rows += ["max_makespan", "max_makespan_last_period"][: len(program.row_upper) - len(rows)]
    notes = [_LEGEND, _SHOP_LEGEND] if instance.rules else [_LEGEND]
    notes += machine_notes(instance)
    if (unit := file_unit(ticks, periods)) != 1:
        program = program.rescaled(matrix.times, float(unit))
        notes.append(f"Variables that hold a time count it in units of {show(unit)}.")
    columns = made_unique(_name(key, labels, matrix.index_sets) for key in matrix.columns)
    return NamedModel(program, columns, made_unique(rows), notes)


def position_placements(chosen: Sequence[str], values: Mapping[str, float]) -> list[NamedPlacement]:
    """The jobs in running order, from the names of the binaries x that are 1 and all `values`."""
    matches = filter(None, map(_X.fullmatch, chosen))
    places = sorted((int(m[3] or 1), int(m[4]), int(m[2]), m[1], m[3]) for m in matches)
    placements = []
    for machine, period, _, label, named in places:
        steps = values.get(f"steps_{label}_m{named}" if named else f"steps_{label}", 0)
        waits = values.get(f"waits_{label}", 0) > 0.5
        placements.append(NamedPlacement(machine, period, label, round(steps) if waits else None))
    return placements


def _name(key: Key, labels: _Labels, index_sets: Mapping[str, Sequence[str]]) -> str:
    """The name in the file of a Pyomo variable or constraint, such as x_Hinge_p2_s3."""
    component, index = key
    if component not in index_sets or len(index) != len(index_sets[component]):
        # The prefix keeps a user's name from being one of ours, a number or a keyword.
        words = (labels["jobs"].get(part, str(part)) for part in index)
        return plain_name("_".join(["user", component, *words]))
    parts = (
        f"{_PREFIXES[kind]}{part}" if kind in _PREFIXES else labels.get(kind, labels["jobs"])[part]
        for kind, part in zip(index_sets[component], index, strict=True)
    )
    return "_".join([component, *parts])
