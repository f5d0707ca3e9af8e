"""From a solver's solution of an exported model back to jobs and periods."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from jitpm_milp.exact.solvers.formats import column_order
from jitpm_milp.files.access import FilePath, faults_at, listed, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.model_files.header import FileHeader, comments_of, read_header
from jitpm_milp.model_files.labels import job_labels
from jitpm_milp.model_files.named_program import PERIOD_NAME
from jitpm_milp.model_files.pattern_file import pattern_placements
from jitpm_milp.model_files.position_file import position_placements
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import Figure

MAX_MODEL_BYTES = 1024**3
"""A model file is read whole, so this bounds the memory."""

_BINARY = re.compile(r"(?:x_\w+_p[0-9]+|y[0-9]+)_" + PERIOD_NAME)
"""The name of a variable that places jobs, in either formulation."""

_WHOLE_WITHIN = 1e-3
"""Wider than solvers' tolerances on integers, and than the rounding of their solution files."""


class DecodedSolution(NamedTuple):
    """A schedule that is not checked yet, and the faults seen so far.

    `periods` has the job ids in running order by machine id and period (from 1). That id is None
    unless the instance is a plant. `starts` has the start of each job that waits, in its unit.
    """

    periods: dict[Any, dict[int, list[str]]]
    starts: dict[str, Fraction]
    faults: list[str]


class ModelFile:
    """A file that `export` wrote for `instance`. Any other file is an `InputError`."""

    def __init__(self, instance: Instance, path: FilePath) -> None:
        with faults_at(path):
            self._text = decode(read_bytes(path, MAX_MODEL_BYTES))
            self._instance = instance
            self._comments = comments_of(self._text)
            self.header: FileHeader = read_header(self._comments, instance)
        self._ids = {label: job for job, label in job_labels(instance).items()}

    def columns(self) -> list[str]:
        """The names of the variables, in the order in which a solver's reader numbers them."""
        return column_order(self._text)

    def decode(self, values: Mapping[str, float]) -> DecodedSolution:
        """The schedule in a solver's values, by variable name."""
        used = {n: v for n, v in values.items() if abs(v) > _WHOLE_WITHIN and _BINARY.fullmatch(n)}
        if not used:
            raise InputError("it names no binary variable of the model with a value above 0")
        known = {match[0] for match in _BINARY.finditer(self._text) if match[0] in used}
        if unknown := [name for name in used if name not in known]:
            raise InputError(f"it is a solution of another model: this one has no {unknown[0]}")
        chosen = [name for name, value in used.items() if value > 0.5]
        if self.header.formulation == "position":
            placements = position_placements(chosen, values)
        else:
            placements = list(pattern_placements(chosen, self._comments))
        machines = dict(enumerate(self._instance.by_machine, 1))
        periods: dict[Any, dict[int, list[str]]] = {own.machine_id: {} for own in machines.values()}
        starts = {}
        for machine, period, label, steps in placements:
            if (own := machines.get(machine)) is None:
                raise InputError(f"it uses a machine m{machine}, which the instance does not have")
            job = self._ids.get(label, label)
            periods[own.machine_id].setdefault(period, []).append(job)
            if own.wait_step and steps is not None:
                starts[job] = own.whole.step_number(steps)
        split = [f"{name} is {v:g}" for name, v in used.items() if abs(v - 1) > _WHOLE_WITHIN]
        faults = []
        if split:
            faults.append(
                f"binary variables are not 0 or 1 ({listed(split, most=3)}): "
                "was the LP relaxation solved?"
            )
        return DecodedSolution(periods, starts, faults)

    def objective_of(self, decoded: DecodedSolution) -> Figure:
        """The file's objective for a decoded schedule. A broken rule is an `InputError`."""
        raise_faults(decoded.faults)
        schedule = Schedule(
            self._instance, decoded.periods.get(None, decoded.periods), decoded.starts
        )
        return schedule.cost if self.header.objective == "cost" else schedule.makespan
