"""Builds the Pyomo model."""

from collections.abc import Callable
from itertools import product
from typing import Any

import pyomo.environ as pyo

from jitpm_milp.exact.position.constraints import CONSTRAINTS, Rule
from jitpm_milp.exact.position.data import ModelData
from jitpm_milp.exact.position.periods import places_of
from jitpm_milp.exact.position.shop_constraints import (
    PLANT_CONSTRAINTS,
    SHOP_CONSTRAINTS,
    pauses_within,
)
from jitpm_milp.exact.position.shop_data import ShopData
from jitpm_milp.exact.position.variables import add_variables
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.problem.scaling.ticks import Ticks

MAX_BINARIES = 100_000
"""Pyomo keeps a Python object for each variable and term, so this bounds memory and time."""

MAX_BINARIES_TO_SOLVE = 30_000
"""On a larger model, Python's garbage collector alone can pause for longer than a stop may take."""

StopCheck = Callable[[], None]
"""Called often during long work, which it can end by raising."""


def build_model(instance: Instance, *, periods: int | None = None) -> Any:
    """The paper's model as a plain Pyomo model, to read, extend and hand to `solve` or `export`.

    It holds the instance's shop rules too. All its times and costs are in the instance's units.

    Parameters
    ----------
    instance
        The jobs and the machine, or a plant.
    periods
        How many periods it has. By default, those up to the last due date and one more for each
        job; under shop rules, those that the front needs. Your own constraints can need more, and a
        proof holds only within this number. A calendar that has fewer gives all that it has.
        A plant's model numbers the periods of all machines together, by their start.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With `start`, `completion`, `earliness`, `tardiness` and `period` by job id,
        `in_period[job, period]`, `x[job, position, period]`, `work[period]`, `makespan` and
        `cost`. Periods and positions count from 1. Each component has a `doc`. A plant's model also
        has `on_machine[job, machine]`, and `slot[machine, period]` for the number that it gives to
        a machine's period.

    Examples
    --------
    >>> model = build_model(instance)
    >>> model.order = pyo.Constraint(expr=model.completion["A"] <= model.start["B"])
    >>> result = solve(model)
    """
    if not isinstance(instance, Instance):
        raise InputError(f"build_model needs an Instance, not {type(instance).__name__}")
    instance = with_facts(instance)
    wanted = 0 if periods is None else whole_number(periods, "periods")
    ticks = Ticks.of(instance, wanted)
    count = min(wanted or ticks.full_periods, ticks.timeline.count)
    check_size(ticks, count, "ask for fewer periods")
    return assemble_model(instance, ticks, count)


def check_size(ticks: Ticks, periods: int, advice: str, limit: int = MAX_BINARIES) -> None:
    """Raise an `InputError` with `advice` if the model has over `limit` variables of one kind."""
    if (size := ticks.jobs * ticks.capacity * periods) > limit:
        raise InputError(
            f"the position model would have {size:,} binary variables ({ticks.jobs:,} jobs x "
            f"{ticks.capacity:,} positions x {periods:,} periods) and the limit is "
            f"{limit:,}: {advice}"
        )
    if not ticks.rules:
        return
    carries_over = any(own.resets for own in ticks.by_machine)
    has_setups = any(any(row) for own in ticks.by_machine for row in own.setup_times)
    families = len(set(ticks.families)) if carries_over or has_setups else 0
    stretches = sum(len(ticks.timeline.stretches(s)) for s in range(periods))
    changeovers = families**2 * (ticks.capacity - (not carries_over)) * periods
    pauses = 2 * ticks.jobs * stretches if stretches > periods else 0
    extras = {
        f"changeovers between {families:,} families": changeovers,
        f"pauses between {stretches:,} stretches": pauses,
    }
    raise_faults(
        f"the position model would have {size:,} variables for {purpose}, and the limit is "
        f"{limit:,}: {advice}"
        for purpose, size in extras.items()
        if size > limit
    )


def assemble_model(
    instance: Instance, ticks: Ticks, periods: int, check_stop: StopCheck = lambda: None
) -> Any:
    """The Pyomo model of `instance` with the first so many periods of `ticks`, whatever its size.

    Its attribute `own_index_sets` has the names of the sets that index each of its variables and
    constraints, by name. That tells them from those which a user adds later. `own_parts` has its
    components by name, since Pyomo drops one whose name the user gives to another.
    """
    m = pyo.ConcreteModel(name="jitpm")
    data = (ShopData if instance.rules else ModelData)(instance, ticks, periods)
    m.instance = instance
    m.own_ticks = ticks

    def add(kind: Any, rule: Rule, *sets: Any) -> None:
        # Filled here and not by Pyomo, which would log what `check_stop` raises.
        m.add_component(rule.__name__, component := kind(*sets, doc=rule.__doc__))
        for index in product(*sets):
            check_stop()
            if (entry := rule(m, data, *index)) is not None:
                component[index] = entry

    add_variables(m, data)
    add(pyo.Expression, in_period, m.jobs, m.periods)
    if instance.machines:
        places = enumerate(places_of(ticks, periods), 1)
        slots = {(instance.machines[h].id, number + 1): s for s, (h, number) in places}
        m.slot = pyo.Param(list(slots), initialize=slots, doc="s, by machine and its own period")
        add(pyo.Expression, on_machine, m.jobs, m.machines)
    add(pyo.Expression, period, m.jobs)
    add(pyo.Expression, work, m.periods)
    add(pyo.Expression, start, m.jobs)
    m.cost = pyo.Expression(expr=total_cost(m), doc="weighted earliness and tardiness")
    m.eq1_cost = pyo.Objective(expr=m.cost, doc="(1) Minimise the cost.")
    m.eq2_makespan = pyo.Objective(expr=m.makespan, doc="(2) Minimise the makespan.")
    m.eq2_makespan.deactivate()
    rules = SHOP_CONSTRAINTS if instance.rules else CONSTRAINTS
    for rule, sets in (rules | PLANT_CONSTRAINTS if instance.machines else rules).items():
        add(pyo.Constraint, rule, *map(m.component, sets))
    m.own_index_sets = {
        part.name: [each.name for each in part.index_set().subsets() if part.is_indexed()]
        for part in m.component_objects([pyo.Var, pyo.Constraint])
    }
    m.own_parts = dict(m.component_map().items())
    return m


def in_period(m: Any, data: ModelData, i: str, s: int) -> Any:
    """1 if the job runs in the period."""
    return pyo.quicksum(m.x[i, j, s] for j in m.positions)


def on_machine(m: Any, data: ShopData, i: str, h: str) -> Any:
    """1 if the job runs on the machine."""
    return pyo.quicksum(m.in_period[i, s] for s in m.periods if data.machine_of(s) == h)


def period(m: Any, data: ModelData, i: str) -> Any:
    """The number of the job's period."""
    return pyo.quicksum(s * m.in_period[i, s] for s in m.periods)


def work(m: Any, data: ModelData, s: int) -> Any:
    """The work in the period."""
    return pyo.quicksum(data.time(data.p_in(i, s)) * m.in_period[i, s] for i in m.jobs)


def start(m: Any, data: ModelData, i: str) -> Any:
    """When the job starts."""
    paused = pauses_within(m, data, i) if isinstance(data, ShopData) else 0
    longer = (
        data.time(extra) * m.in_period[i, s]
        for s in m.periods
        if (extra := data.p_in(i, s) - data.p[i])
    )
    return m.completion[i] - data.time(data.p[i]) - pyo.quicksum(longer) - paused


def total_cost(m: Any) -> Any:
    """The expression (1): the sum of alpha E + beta T over the jobs of the model's instance."""
    return pyo.quicksum(
        float(job.earliness_weight) * m.earliness[job.id]
        + float(job.tardiness_weight) * m.tardiness[job.id]
        for job in m.instance.jobs
    )
