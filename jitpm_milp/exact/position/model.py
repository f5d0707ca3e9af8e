"""Builds the Pyomo model."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

import pyomo.environ as pyo

from jitpm_milp.exact.position.components import components_of
from jitpm_milp.exact.position.data import ModelData
from jitpm_milp.exact.position.shop_constraints import pauses_within
from jitpm_milp.exact.position.shop_data import ShopData
from jitpm_milp.exact.position.variables import add_variables
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.problem.scaling.ticks import Ticks

MAX_BINARIES = 100_000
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
        The jobs and the machine.
    periods
        How many periods it has. By default, those up to the last due date and one more for each
        job; under shop rules, those that the front needs. Your own constraints can need more, and a
        proof holds only within this number. A calendar that has fewer gives all that it has.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With `start`, `completion`, `earliness`, `tardiness` and `period` by job id,
        `in_period[job, period]`, `x[job, position, period]`, `work[period]`, `makespan` and
        `cost`. Periods and positions count from 1. Each component has a `doc`.

    Examples
    --------
    >>> model = build_model(instance)
    >>> model.order = pyo.Constraint(expr=model.completion["A"] <= model.start["B"])
    >>> result = solve(model)
    """
    if not isinstance(instance, Instance):
        raise InputError(f"build_model needs an Instance, not {type(instance).__name__}")
    count = Ticks.of(instance).full_periods if periods is None else whole_number(periods, "periods")
    ticks = Ticks.of(instance, count)
    count = min(count, ticks.timeline.count)
    check_size(ticks, count, "ask for fewer periods")
    return assemble_model(instance, count)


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
    families = len(set(ticks.families)) if any(map(any, ticks.setup_times)) else 0
    stretches = sum(len(ticks.timeline.stretches(period)) for period in range(periods))
    extras = {
        f"changeovers between {families:,} families": families**2 * (ticks.capacity - 1) * periods,
        f"pauses between {stretches:,} stretches": 2
        * ticks.jobs
        * stretches
        * (stretches > periods),
    }
    raise_faults(
        f"the position model would have {size:,} variables for {purpose}, and the limit is "
        f"{limit:,}: {advice}"
        for purpose, size in extras.items()
        if size > limit
    )


def assemble_model(instance: Instance, periods: int, check_stop: StopCheck = lambda: None) -> Any:
    """The Pyomo model of `instance` with so many periods, whatever its size."""
    m = pyo.ConcreteModel(name="jitpm")
    data = (ShopData if instance.rules else ModelData)(instance, periods)
    m.instance = instance

    def add(name: str, component: Any, entries: Iterable[tuple[Any, Any]]) -> None:
        # Filled here and not by a Pyomo rule, which would log what `check_stop` raises.
        m.add_component(name, component)
        for index, entry in entries:
            check_stop()
            component[index] = entry

    add_variables(m, data)
    _add_expressions(m, data, add)
    m.eq1_cost = pyo.Objective(expr=m.cost, doc="(1) Minimise the cost.")
    m.eq2_makespan = pyo.Objective(expr=m.makespan, doc="(2) Minimise the makespan.")
    m.eq2_makespan.deactivate()
    for rows, sets in components_of(instance).constraints.items():
        add(rows.__name__, pyo.Constraint(*map(m.component, sets), doc=rows.__doc__), rows(m, data))
    return m


def _add_expressions(m: Any, data: ModelData, add: Callable[[str, Any, Any], None]) -> None:
    def named(name: str, doc: str, rule: Callable[..., Any], *sets: Any) -> None:
        add(name, pyo.Expression(*sets, doc=doc), ((at, rule(*at)) for at in product(*sets)))

    def in_period(i: str, s: int) -> Any:
        return pyo.quicksum(m.x[i, j, s] for j in m.positions)

    def period(i: str) -> Any:
        return pyo.quicksum(s * m.in_period[i, s] for s in m.periods)

    def work(s: int) -> Any:
        return pyo.quicksum(data.time(data.p[i]) * m.in_period[i, s] for i in m.jobs)

    def start(i: str) -> Any:
        paused = pauses_within(m, data, i) if isinstance(data, ShopData) else 0
        return m.completion[i] - data.time(data.p[i]) - paused

    named("in_period", "1 if the job runs in the period", in_period, m.jobs, m.periods)
    named("period", "the number of the job's period", period, m.jobs)
    named("work", "the work in the period", work, m.periods)
    named("start", "when the job starts", start, m.jobs)
    m.cost = pyo.Expression(expr=total_cost(m), doc="weighted earliness and tardiness")


def total_cost(m: Any) -> Any:
    """The expression (1): the sum of alpha E + beta T over the jobs of the model's instance."""
    return pyo.quicksum(
        float(job.earliness_weight) * m.earliness[job.id]
        + float(job.tardiness_weight) * m.tardiness[job.id]
        for job in m.instance.jobs
    )
