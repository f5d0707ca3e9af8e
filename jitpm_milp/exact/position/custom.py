"""Taking a user's model, and refusing the changes that the sweep cannot honour."""

from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from jitpm_milp.exact.position.constraints import CONSTRAINTS
from jitpm_milp.exact.position.matrix import Matrix, to_matrix
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.instance import Instance

_PARTS = ("jobs", "positions", "periods", "x", "u", "overrun", "completion", "tardiness")
_PARTS_TOO = ("earliness", "makespan", "cost", *(rows.__name__ for rows in CONSTRAINTS))
_UNDERSTOOD = (
    pyo.Block,
    pyo.BuildAction,
    pyo.BuildCheck,
    pyo.Constraint,
    pyo.Expression,
    pyo.Objective,
    pyo.Param,
    pyo.RangeSet,
    pyo.Set,
    pyo.SetOf,
    pyo.Suffix,
    pyo.Var,
    pyo.BooleanVar,
)


def read_model(model: Any) -> tuple[Instance, Matrix]:
    """The instance of a model from `build_model`, and the model as it stands now."""
    instance = getattr(model, "instance", None)
    if not isinstance(model, pyo.Block) or not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance or a model from build_model, not {type(model).__name__}"
        )
    raise_faults(
        f"the model's {name} was removed or deactivated; constraints can only be added, since "
        "each schedule is checked against the instance"
        for name in (*_PARTS, *_PARTS_TOO)
        if not _is_whole(model.component(name))
    )
    raise_faults(
        f"{part.name} is a {part.ctype.__name__}; turn it into linear constraints first, "
        "with one of Pyomo's transformations"
        for part in model.component_objects(active=True)
        if part.ctype not in _UNDERSTOOD
    )
    _check_objectives(model, instance)
    return instance, to_matrix(model)


def _is_whole(part: Any) -> bool:
    if part is None:
        return False
    return part.ctype is not pyo.Constraint or all(row.active for row in part.values())


def _check_objectives(model: Any, instance: Instance) -> None:
    cost = pyo.quicksum(
        float(job.earliness_weight) * model.earliness[job.id]
        + float(job.tardiness_weight) * model.tardiness[job.id]
        for job in instance.jobs
    )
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
    form = generate_standard_repn(first - second, quadratic=False)
    return bool(form.is_constant() and not form.constant)
