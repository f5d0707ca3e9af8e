"""Reads a user's model, and refuses the changes that the sweep cannot honour."""

from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from jitpm_milp.exact.position.matrix import ModelMatrix, to_matrix
from jitpm_milp.exact.position.model import total_cost
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults

_DOCUMENTED = {"jobs", "positions", "periods", "x", "start", "completion", "period", "in_period"}
_DOCUMENTED |= {"work", "earliness", "tardiness", "makespan", "cost", "on_machine", "slot"}
"""The components that constraints are written with. A user may take the name of any other variable
or set, since the model's own constraints keep hold of the original."""

_UNDERSTOOD = (
    pyo.Constraint,
    pyo.Objective,
    pyo.Var,
    pyo.BooleanVar,
    pyo.RangeSet,
    pyo.Set,
    pyo.SetOf,
    pyo.Block,
    pyo.BuildAction,
    pyo.BuildCheck,
    pyo.Expression,
    pyo.Param,
    pyo.Suffix,
)
"""The kinds of component that `to_matrix` reads, or that do not restrict a solution."""


def read_model(model: Any) -> tuple[Instance, ModelMatrix]:
    """The instance of a model from `build_model`, and the model as it stands now."""
    instance = getattr(model, "instance", None)
    if not hasattr(model, "own_parts") or not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance or a model from build_model, not {type(model).__name__}"
        )
    raise_faults(
        f"the model's {name} was removed or deactivated; constraints can only be added, since "
        "each schedule is checked against the instance"
        for name, part in model.own_parts.items()
        if part.ctype is not pyo.Objective and not _is_intact(model.component(name))
    )
    raise_faults(
        f"the model's own {name} was replaced by another component of that name; "
        "give yours a name that the model does not have yet"
        for name, part in model.own_parts.items()
        if model.component(name) is not part
        and (name in _DOCUMENTED or part.ctype is pyo.Constraint)
    )
    raise_faults(
        f"{part.name} is a {part.ctype.__name__}; turn it into linear constraints first, "
        "with one of Pyomo's transformations"
        for part in model.component_objects(active=True)
        if part.ctype not in _UNDERSTOOD
    )
    _check_objectives(model)
    return instance, to_matrix(model)


def _is_intact(part: Any) -> bool:
    """Whether a component still exists, with all its rows active."""
    rows = part.values() if isinstance(part, pyo.Constraint) else ()
    return part is not None and all(row.active for row in rows)


def _check_objectives(model: Any) -> None:
    """Raise an `InputError` unless each objective minimises the instance's cost or makespan."""
    cost = total_cost(model)
    changed = [] if _same(model.cost, cost) else ["cost"]
    changed += [
        goal.name
        for goal in model.component_data_objects(pyo.Objective, active=True)
        if not goal.is_minimizing() or not (_same(goal, cost) or _same(goal, model.makespan))
    ]
    raise_faults(
        f"the model's {name} is neither the instance's cost nor its makespan, which are the two "
        "objectives of a front; change the jobs' weights, or solve the model with Pyomo itself"
        for name in changed
    )


def _same(first: Any, second: Any) -> bool:
    """Whether two linear expressions are equal."""
    form = generate_standard_repn(first - second, quadratic=False)
    return bool(form.is_constant() and not form.constant)
