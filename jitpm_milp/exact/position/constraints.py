"""The model's constraints, each named after the equation that it states or serves.

The numbers are those of Shahriari et al. (2016), doi 10.1007/s40092-016-0147-9, and docs/model.md
has the formulas. Each function takes the Pyomo model `m` and its data, and yields an index and a
row for each constraint. Its docstring becomes the `doc` of the Pyomo component.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from pyomo.environ import quicksum

from jitpm_milp.exact.position.data import ModelData

Rows = Iterator[tuple[Any, Any]]
ConstraintTable = dict[Callable[[Any, Any], Rows], tuple[str, ...]]


def eq2_last_job(m: Any, data: ModelData) -> Rows:
    """(2) The makespan is at least each completion time."""
    for i in m.jobs:
        yield i, m.makespan >= m.completion[i]


def eq2_last_period(m: Any, data: ModelData) -> Rows:
    """(2), tightened: it is also at least the end of the work in each period that has any."""
    for s in m.periods:
        ends = (
            data.time(data.p[i] + (data.period_start(s) if j == 1 else 0)) * m.x[i, j, s]
            for i, j in product(m.jobs, m.positions)
        )
        yield s, m.makespan >= quicksum(ends)


def eq3_each_job_once(m: Any, data: ModelData) -> Rows:
    """(3) Each job has one position of one period."""
    for i in m.jobs:
        yield i, quicksum(m.in_period[i, s] for s in m.periods) == 1


def eq4_one_job_a_position(m: Any, data: ModelData) -> Rows:
    """(4) A position holds at most one job, and only if the position before it holds one."""
    for j, s in product(m.positions, m.periods):
        yield (j, s), used(m, j, s) <= (1 if j == 1 else used(m, j - 1, s))


def eq5_period_load(m: Any, data: ModelData) -> Rows:
    """(5) The work in a period is at most t."""
    for s in m.periods:
        yield s, m.work[s] <= data.time(data.length(s))


def eq6_job_limit(m: Any, data: ModelData) -> Rows:
    """(6) A period holds at most k jobs."""
    for s in m.periods:
        yield s, quicksum(m.in_period[i, s] for i in m.jobs) <= data.k


def eq7_completion(m: Any, data: ModelData) -> Rows:
    """(7) C is the sum of c = ((s - 1)(t + m) + p) x + u over all positions and periods."""
    for i in m.jobs:
        ends = (_end_past(m, data, 0, i, j, s) for j, s in product(m.positions, m.periods))
        yield i, m.completion[i] == quicksum(ends)


def eq7_u_most(m: Any, data: ModelData) -> Rows:
    """(7), linearised: u is 0 where x is, and at position 1; else at most t - p."""
    for i, j, s in product(m.jobs, m.positions, m.periods):
        yield (i, j, s), m.u[i, j, s] <= data.time(data.most_before(i, j)) * m.x[i, j, s]


def eq7_u_least(m: Any, data: ModelData) -> Rows:
    """(7), tightened: before position j come at least the j - 1 shortest other jobs."""
    for i, j, s in product(m.jobs, range(2, data.k + 1), m.periods):
        yield (i, j, s), m.u[i, j, s] >= data.time(data.least_before(i, j)) * m.x[i, j, s]


def eq7_chain_most(m: Any, data: ModelData) -> Rows:
    """(7), linearised: the job in position j + 1 starts no later than the one in j ends."""
    for j, s in product(range(1, data.k), m.periods):
        yield (j, s), _lost_work(m, data, data.least_loads[j], j, s) >= 0


def eq7_chain_least(m: Any, data: ModelData) -> Rows:
    """(7), linearised: and if there is one, it starts no earlier."""
    for j, s in product(range(1, data.k), m.periods):
        yield (j, s), _lost_work(m, data, data.most_load(j), j, s) <= 0


def eq8_tardiness(m: Any, data: ModelData) -> Rows:
    """(8), by period: T is c - d after the due period, the overrun in it, and 0 before it."""
    for i in m.jobs:
        later = range(data.due_period(i) + 1, len(m.periods) + 1)
        late = [_end_past(m, data, data.d[i], i, j, s) for j, s in product(m.positions, later)]
        overruns = [m.overrun[i, j] for j in m.positions if i in m.undecided]
        yield i, m.tardiness[i] == quicksum([*late, *overruns])


def eq8_overrun(m: Any, data: ModelData) -> Rows:
    """(8) In the due period, tardiness is at least c - d."""
    for i, j in product(m.undecided, m.positions):
        yield (i, j), m.overrun[i, j] >= _end_past(m, data, data.d[i], i, j, data.due_period(i))


def eq8_overrun_most(m: Any, data: ModelData) -> Rows:
    """(8) There is no overrun where the job is not."""
    for i, j in product(m.undecided, m.positions):
        room = data.time(data.room_after_due(i))
        yield (i, j), m.overrun[i, j] <= room * m.x[i, j, data.due_period(i)]


def eq9_earliness(m: Any, data: ModelData) -> Rows:
    """(9), as an equation, since a negative weight would make E grow without end."""
    for i in m.jobs:
        yield i, m.tardiness[i] - m.earliness[i] == m.completion[i] - data.time(data.d[i])


def eq9_late_only_if(m: Any, data: ModelData) -> Rows:
    """(9) A rewarded job has an overrun only if it is called late."""
    for i in m.rewarded:
        overrun = quicksum(m.overrun[i, j] for j in m.positions)
        yield i, overrun <= data.time(data.room_after_due(i)) * m.is_late[i]


def eq9_early_only_if(m: Any, data: ModelData) -> Rows:
    """(9) And if it is called late, its overrun is no more than c - d."""
    for i in m.rewarded:
        s = data.due_period(i)
        early = (m.overrun[i, j] - _end_past(m, data, data.d[i], i, j, s) for j in m.positions)
        room = data.time(data.d[i] - data.period_start(s) - data.p[i])
        yield i, quicksum(early) <= room * (1 - m.is_late[i])


CONSTRAINTS: ConstraintTable = {
    eq2_last_job: ("jobs",),
    eq2_last_period: ("periods",),
    eq3_each_job_once: ("jobs",),
    eq4_one_job_a_position: ("positions", "periods"),
    eq5_period_load: ("periods",),
    eq6_job_limit: ("periods",),
    eq7_completion: ("jobs",),
    eq7_u_most: ("jobs", "positions", "periods"),
    eq7_u_least: ("jobs", "positions", "periods"),
    eq7_chain_most: ("positions", "periods"),
    eq7_chain_least: ("positions", "periods"),
    eq8_tardiness: ("jobs",),
    eq8_overrun: ("jobs", "positions"),
    eq8_overrun_most: ("jobs", "positions"),
    eq9_earliness: ("jobs",),
    eq9_late_only_if: ("jobs",),
    eq9_early_only_if: ("jobs",),
}
"""Each constraint, and the sets that index it."""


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
