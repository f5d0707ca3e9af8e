"""The model's constraints, each named after the equation that it states or serves.

The numbers are those of Shahriari et al. (2016), doi 10.1007/s40092-016-0147-9, and docs/model.md
has the formulas. Each function takes the Pyomo model `m`, its data and an index, and returns the
row for that index, or None if there is none. Its docstring becomes the `doc` of the component.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

from pyomo.environ import quicksum

from jitpm_milp.exact.position.data import ModelData

Rule = Callable[..., Any]


class ConstraintTable(dict[Rule, tuple[str, ...]]):
    """The constraints of a model in their order, each with the names of the sets that index it."""

    def for_each(self, *sets: str) -> Callable[[Rule], Rule]:
        """Declare a function as the next constraint, with a row for each index in these sets."""

        def declare(rule: Rule) -> Rule:
            self[rule] = sets
            return rule

        return declare


CONSTRAINTS = ConstraintTable()
"""The paper's model."""


@CONSTRAINTS.for_each("jobs")
def eq2_last_job(m: Any, data: ModelData, i: str) -> Any:
    """(2) The makespan is at least each completion time."""
    return m.makespan >= m.completion[i]


@CONSTRAINTS.for_each("periods")
def eq2_last_period(m: Any, data: ModelData, s: int) -> Any:
    """(2), tightened: it is also at least the end of the work in each period that has any."""
    ends = (
        data.time(data.p_in(i, s) + (data.period_start(s) if j == 1 else 0)) * m.x[i, j, s]
        for i, j in product(m.jobs, m.positions)
    )
    return m.makespan >= quicksum(ends)


@CONSTRAINTS.for_each("jobs")
def eq3_each_job_once(m: Any, data: ModelData, i: str) -> Any:
    """(3) Each job has one position of one period."""
    return quicksum(m.in_period[i, s] for s in m.periods) == 1


@CONSTRAINTS.for_each("positions", "periods")
def eq4_one_job_a_position(m: Any, data: ModelData, j: int, s: int) -> Any:
    """(4) A position holds at most one job, and only if the position before it holds one."""
    return used(m, j, s) <= (1 if j == 1 else used(m, j - 1, s))


@CONSTRAINTS.for_each("periods")
def eq5_period_load(m: Any, data: ModelData, s: int) -> Any:
    """(5) The work in a period is at most t."""
    return m.work[s] <= data.time(data.length(s))


@CONSTRAINTS.for_each("periods")
def eq6_job_limit(m: Any, data: ModelData, s: int) -> Any:
    """(6) A period holds at most k jobs."""
    machine, period = data.on[s]
    return quicksum(m.in_period[i, s] for i in m.jobs) <= machine.capacity_of(period)


@CONSTRAINTS.for_each("jobs")
def eq7_completion(m: Any, data: ModelData, i: str) -> Any:
    """(7) C is the sum of c = ((s - 1)(t + m) + p) x + u over all positions and periods."""
    ends = (_end_past(m, data, 0, i, j, s) for j, s in product(m.positions, m.periods))
    return m.completion[i] == quicksum(ends)


@CONSTRAINTS.for_each("jobs", "positions", "periods")
def eq7_u_most(m: Any, data: ModelData, i: str, j: int, s: int) -> Any:
    """(7), linearised: u is 0 where x is, and at position 1; else at most t - p."""
    return m.u[i, j, s] <= data.time(data.most_before(i, j)) * m.x[i, j, s]


@CONSTRAINTS.for_each("jobs", "positions", "periods")
def eq7_u_least(m: Any, data: ModelData, i: str, j: int, s: int) -> Any:
    """(7), tightened: before position j come at least the j - 1 shortest other jobs."""
    return m.u[i, j, s] >= data.time(data.least_before(i, j)) * m.x[i, j, s] if j > 1 else None


@CONSTRAINTS.for_each("positions", "periods")
def eq7_chain_most(m: Any, data: ModelData, j: int, s: int) -> Any:
    """(7), linearised: the job in position j + 1 starts no later than the one in j ends."""
    return _lost_work(m, data, data.least_loads[j], j, s) >= 0 if j < data.k else None


@CONSTRAINTS.for_each("positions", "periods")
def eq7_chain_least(m: Any, data: ModelData, j: int, s: int) -> Any:
    """(7), linearised: and if there is one, it starts no earlier."""
    return _lost_work(m, data, data.most_load(j), j, s) <= 0 if j < data.k else None


@CONSTRAINTS.for_each("jobs")
def eq8_tardiness(m: Any, data: ModelData, i: str) -> Any:
    """(8), by period: T is c - d after the due period, the overrun in it, and 0 before it."""
    later = range(data.due_period(i) + 1, len(m.periods) + 1)
    late = [_end_past(m, data, data.d[i], i, j, s) for j, s in product(m.positions, later)]
    overruns = [m.overrun[i, j] for j in m.positions if i in m.undecided]
    return m.tardiness[i] == quicksum([*late, *overruns])


@CONSTRAINTS.for_each("undecided", "positions")
def eq8_overrun(m: Any, data: ModelData, i: str, j: int) -> Any:
    """(8) In the due period, tardiness is at least c - d."""
    return m.overrun[i, j] >= _end_past(m, data, data.d[i], i, j, data.due_period(i))


@CONSTRAINTS.for_each("undecided", "positions")
def eq8_overrun_most(m: Any, data: ModelData, i: str, j: int) -> Any:
    """(8) There is no overrun where the job is not."""
    room = data.time(data.room_after_due(i))
    return m.overrun[i, j] <= room * m.x[i, j, data.due_period(i)]


@CONSTRAINTS.for_each("jobs")
def eq9_earliness(m: Any, data: ModelData, i: str) -> Any:
    """(9), as an equation, since a negative weight would make E grow without end."""
    return m.tardiness[i] - m.earliness[i] == m.completion[i] - data.time(data.d[i])


@CONSTRAINTS.for_each("rewarded")
def eq9_late_only_if(m: Any, data: ModelData, i: str) -> Any:
    """(9) A rewarded job has an overrun only if it is called late."""
    overrun = quicksum(m.overrun[i, j] for j in m.positions)
    return overrun <= data.time(data.room_after_due(i)) * m.is_late[i]


@CONSTRAINTS.for_each("rewarded")
def eq9_early_only_if(m: Any, data: ModelData, i: str) -> Any:
    """(9) And if it is called late, its overrun is no more than c - d."""
    s = data.due_period(i)
    early = (m.overrun[i, j] - _end_past(m, data, data.d[i], i, j, s) for j in m.positions)
    room = data.time(data.d[i] - data.period_start(s) - data.p[i])
    return quicksum(early) <= room * (1 - m.is_late[i])


def used(m: Any, j: int, s: int) -> Any:
    """1 if position j of period s holds a job, and else 0."""
    return quicksum(m.x[i, j, s] for i in m.jobs)


def _end_past(m: Any, data: ModelData, moment: int, i: str, j: int, s: int) -> Any:
    """The paper's c[i, j, s], counted from `moment`."""
    return data.time(data.period_start(s) + data.p[i] - moment) * m.x[i, j, s] + m.u[i, j, s]


def _lost_work(m: Any, data: ModelData, load: int, j: int, s: int) -> Any:
    """The work up to position j that is not before j + 1, less `load` if j is the last in use."""
    ends = (m.u[i, j, s] + data.time(data.p[i] - load) * m.x[i, j, s] for i in m.jobs)
    starts = (m.u[i, j + 1, s] - data.time(load) * m.x[i, j + 1, s] for i in m.jobs)
    return quicksum(ends) - quicksum(starts)
