"""A Pyomo position model as a matrix, with whatever its user has added."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse

from jitpm_milp.exact.position.model import StopCheck
from jitpm_milp.exact.position.variables import TIMES
from jitpm_milp.exact.solvers.program import Floats, Indices, Program
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.scaling.ticks import Ticks

Key = tuple[str, tuple[Any, ...]]
"""The name of a Pyomo component, and an index in it."""


@dataclass(frozen=True)
class ModelMatrix:
    """A model as a sparse program, which minimises the cost in the instance's units.

    Attributes
    ----------
    columns, rows
        The Pyomo variable or constraint behind each column and row.
    x
        The column of each binary, with shape (jobs, positions, periods).
    times
        The columns that count time, and so change with its unit.
    completion, tardiness, earliness, waits, steps
        The column of each job's variable. The last two are empty if jobs may not wait. In a plant,
        `steps` has one for each job and machine, job by job.
    makespan
        The column of the makespan.
    index_sets, ticks
        The model's `own_index_sets` and `own_ticks`.
    """

    program: Program
    columns: list[Key]
    rows: list[Key]
    x: Indices
    times: Indices
    completion: Indices
    tardiness: Indices
    earliness: Indices
    waits: Indices
    steps: Indices
    makespan: int
    index_sets: dict[str, list[str]]
    ticks: Ticks


def to_matrix(model: Any, check_stop: StopCheck = lambda: None) -> ModelMatrix:
    """The active constraints of `model` as a matrix. One that is not linear is an `InputError`."""
    own = SimpleNamespace(**model.own_parts)
    builder = _MatrixBuilder(check_stop, model.own_parts)
    shape = (own.jobs, own.positions, own.periods)
    x = builder.columns_of(own.x[at] for at in product(*shape)).reshape([len(s) for s in shape])
    counting_time = (model.own_parts[name] for name in TIMES if name in model.own_parts)
    times = builder.columns_of(entry for variable in counting_time for entry in variable.values())
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        builder.add_row(constraint)
    waiting = own.jobs if model.own_ticks.wait_step else ()
    return ModelMatrix(
        completion=builder.columns_of(own.completion[i] for i in own.jobs),
        tardiness=builder.columns_of(own.tardiness[i] for i in own.jobs),
        earliness=builder.columns_of(own.earliness[i] for i in own.jobs),
        waits=builder.columns_of(own.waits[i] for i in waiting),
        steps=builder.columns_of(own.steps.values() if waiting else ()),
        makespan=builder.column_of(own.makespan),
        program=builder.program(own.cost),
        columns=builder.columns,
        rows=builder.rows,
        x=x,
        times=times,
        index_sets=model.own_index_sets,
        ticks=model.own_ticks,
    )


class _MatrixBuilder:
    """Collects rows in compressed sparse form, and numbers each variable when it first appears."""

    def __init__(self, check_stop: StopCheck, own_parts: Mapping[str, Any]) -> None:
        self._own_parts = own_parts
        self.check_stop = check_stop
        self.columns: list[Key] = []
        self.rows: list[Key] = []
        self._places: dict[int, int] = {}
        self._names: dict[int, str] = {}
        self._domains: list[tuple[float, float, bool]] = []
        self._limits: list[tuple[float, float]] = []
        self._starts = [0]
        self._indices: list[int] = []
        self._values: list[float] = []

    def column_of(self, variable: Any) -> int:
        if id(variable) not in self._places:
            self.check_stop()
            self._places[id(variable)] = len(self.columns)
            self.columns.append(self._key(variable))
            self._domains.append(_domain(variable))
        return self._places[id(variable)]

    def columns_of(self, variables: Any) -> Indices:
        return np.array([self.column_of(variable) for variable in variables], dtype=np.intp)

    def add_row(self, constraint: Any) -> None:
        self.check_stop()
        try:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, values, constant = self._linear(body)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"constraint {constraint.name}: {error}") from None
        self.rows.append(self._key(constraint))
        self._indices += columns
        self._values += values
        self._starts.append(len(self._indices))
        lower, upper = _limits(lower, upper)
        self._limits.append((lower - constant, upper - constant))

    def program(self, objective: Any) -> Program:
        columns, values, _ = self._linear(objective)
        goal: Floats = np.zeros(len(self.columns))
        goal[columns] = values
        lower, upper, integer = np.array(self._domains, dtype=float).T.copy()
        row_lower, row_upper = np.array(self._limits, dtype=float).T.copy()
        entries = (np.array(self._values, dtype=float), self._indices, self._starts)
        matrix = sparse.csr_array(entries, shape=(len(self.rows), len(self.columns)))
        matrix.eliminate_zeros()
        return Program(goal, lower, upper, integer > 0, matrix, row_lower, row_upper)

    def _linear(self, expression: Any) -> tuple[list[int], list[float], float]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError("it is not linear")
        if not all(map(math.isfinite, (*form.linear_coefs, form.constant))):
            raise InputError("it holds a number that is not finite")
        return [*map(self.column_of, form.linear_vars)], [*form.linear_coefs], form.constant

    def _key(self, part: Any) -> Key:
        parent = part.parent_component()
        index = part.index()
        if id(parent) not in self._names:
            # A user's component may have taken the name of one of ours. No name ends in a space.
            is_namesake = self._own_parts.get(parent.name, parent) is not parent
            self._names[id(parent)] = parent.name + " " * is_namesake
        indices = () if index is None else index if isinstance(index, tuple) else (index,)
        return self._names[id(parent)], indices


def _domain(variable: Any) -> tuple[float, float, bool]:
    """The lower and upper bound of a Pyomo variable, and whether it is an integer."""
    whole = variable.is_integer()
    if not whole and not variable.is_continuous():
        raise InputError(f"variable {variable.name} must be continuous, integer or binary")
    if variable.fixed and variable.value is None:
        raise InputError(f"variable {variable.name} is fixed, but to no value")
    lower, upper = _limits(*variable.bounds)
    if variable.fixed:
        lower, upper = max(lower, variable.value), min(upper, variable.value)
    return (np.ceil(lower), np.floor(upper), True) if whole else (lower, upper, False)


def _limits(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
