"""The constraints under the shop rules, which replace the paper's (7) to (9).

Inside a period everything counts working time, so u is the load at which a job starts. The chain
(7) becomes: start = end of the job before + set-up + idle time. A job may idle only up to its
release date (it is then `held`) or up to a multiple of the wait step (it then `waits`). So every
integer solution has the very times of its schedule, whatever the weights. The clock is the load,
plus the period's start, plus the pauses so far. docs/model.md has the formulas.

Each function yields an index and a row, as in `constraints`.
"""

from itertools import product
from typing import Any

from pyomo.environ import quicksum

from jitpm_milp.exact.position import constraints as paper
from jitpm_milp.exact.position.constraints import ConstraintTable, Rows, used
from jitpm_milp.exact.position.shop_data import ShopData


def eq7_completion(m: Any, data: ShopData) -> Rows:
    """(7) C is the start of the job's period, plus the load and the pauses up to its end."""
    for i in m.jobs:
        yield i, m.completion[i] == quicksum(_end_past(m, data, 0, i, s) for s in m.periods)


def eq7_chain_most(m: Any, data: ShopData) -> Rows:
    """(7) A job starts no later than the one before it ends, plus its set-up and idle time."""
    for j, s in product(m.positions, m.periods):
        yield (j, s), _unused_load(m, data, j, s) >= 0


def eq7_chain_least(m: Any, data: ShopData) -> Rows:
    """(7) And if the position is used, it starts no earlier."""
    for j, s in product(m.positions, m.periods):
        last = 0 if j == 1 else used(m, j - 1, s) - used(m, j, s)
        yield (j, s), _unused_load(m, data, j, s) <= data.time(data.length(s)) * last


def eq8_tardiness(m: Any, data: ShopData) -> Rows:
    """(8), tightened: T is at least c - d, summed over the periods in which the job is late."""
    for i in m.jobs:
        yield i, m.tardiness[i] >= _lateness(m, data, i, data.due_period(i) + 1)


def eq8_overrun(m: Any, data: ShopData) -> Rows:
    """(8) The same holds with the due period included."""
    for i in m.jobs:
        yield i, m.tardiness[i] >= _lateness(m, data, i, data.due_period(i))


def eq9_late_only_if(m: Any, data: ShopData) -> Rows:
    """(9) A rewarded job is tardy in its due period only if it is called late."""
    for i in m.rewarded:
        room = data.time(data.room_after_due(i)) * m.is_late[i]
        yield i, m.tardiness[i] <= _lateness(m, data, i, data.due_period(i) + 1) + room


def eq9_early_only_if(m: Any, data: ShopData) -> Rows:
    """(9) And if it is called late, its tardiness is no more than c - d."""
    for i in m.rewarded:
        s = data.due_period(i)
        room = data.time(data.d[i] - data.period_start(s) - data.p[i]) if s else 0
        yield i, m.tardiness[i] <= _lateness(m, data, i, s) + room * (1 - m.is_late[i])


def rule_release(m: Any, data: ShopData) -> Rows:
    """A job starts after its release date, and after the shortest jobs that can precede it."""
    for i, j, s in product(m.jobs, m.positions, m.periods):
        if least := max(data.release_load(i, s), data.least_before(i, j)):
            yield (i, j, s), m.u[i, j, s] >= data.time(least) * m.x[i, j, s]


def rule_deadline(m: Any, data: ShopData) -> Rows:
    """A job ends within its period and by its deadline; u is 0 where x is."""
    for i, j, s in product(m.jobs, m.positions, m.periods):
        yield (i, j, s), m.u[i, j, s] <= data.time(data.last_start(i, s)) * m.x[i, j, s]


def rule_changeover_to(m: Any, data: ShopData) -> Rows:
    """A job past position 1 has one changeover to its family."""
    for b, j, s in product(m.families, range(2, data.k + 1), m.periods):
        arriving = quicksum(m.changeover[a, b, j, s] for a in m.families)
        yield (b, j, s), arriving == _family_at(m, data, b, j, s)


def rule_changeover_from(m: Any, data: ShopData) -> Rows:
    """That changeover comes from the family of the job before it."""
    for a, j, s in product(m.families, range(2, data.k + 1), m.periods):
        leaving = quicksum(m.changeover[a, b, j, s] for b in m.families)
        yield (a, j, s), leaving <= _family_at(m, data, a, j - 1, s)


def rule_idle_in_place(m: Any, data: ShopData) -> Rows:
    """Idle time lies before the job's start, and so is 0 where x is."""
    for i, j, s in product(m.may_idle, m.positions, m.periods):
        yield (i, j, s), m.idle[i, j, s] <= m.u[i, j, s]


def rule_idle_only_if(m: Any, data: ShopData) -> Rows:
    """The machine idles before a job only if the job is held or waits."""
    for i in m.may_idle:
        idle = quicksum(m.idle[i, j, s] for j, s in product(m.positions, m.periods))
        reasons = (reason[i] for reason in (m.held, m.waits) if i in reason.index_set())
        yield i, idle <= data.time(data.t) * quicksum(reasons)


def rule_held(m: Any, data: ShopData) -> Rows:
    """A job that is held starts at the first working moment from its release date."""
    for i in m.released:
        past = (
            _start(m, i, s) - data.time(data.release_load(i, s)) * m.in_period[i, s]
            for s in m.periods
        )
        yield i, quicksum(past) <= data.time(data.t) * (1 - m.held[i])


def rule_step_least(m: Any, data: ShopData) -> Rows:
    """A job starts no sooner than `steps` wait steps after time 0."""
    for i in m.may_wait:
        yield i, m.start[i] >= data.time(data.step) * m.steps[i]


def rule_step_most(m: Any, data: ShopData) -> Rows:
    """It starts within the next step, and if it waits, exactly then."""
    for i in m.may_wait:
        past = m.start[i] - data.time(data.step) * m.steps[i]
        yield i, past <= data.time(data.step - 1) * (1 - m.waits[i])


def rule_stretch_once(m: Any, data: ShopData) -> Rows:
    """A job starts (side 1) in one stretch of its period, and ends (side 2) in one."""
    for i, side, s in product(m.jobs, m.sides, m.periods):
        chosen = quicksum(m.in_stretch[i, side, k] for k in data.stretches_in[s])
        yield (i, side, s), chosen == m.in_period[i, s]


def rule_stretch_least(m: Any, data: ShopData) -> Rows:
    """Its first (side 1) or last (side 2) tick of work does not lie before that stretch."""
    for i, side, s in product(m.jobs, m.sides, m.periods):
        firsts = {k: data.stretches[k].first for k in data.stretches_in[s]}
        yield (i, side, s), _past_stretch(m, data, firsts, i, side, s) >= 0


def rule_stretch_most(m: Any, data: ShopData) -> Rows:
    """Nor does it lie after that stretch."""
    for i, side, s in product(m.jobs, m.sides, m.periods):
        lasts = {k: data.stretches[k].last - 1 for k in data.stretches_in[s]}
        yield (i, side, s), _past_stretch(m, data, lasts, i, side, s) <= 0


_PLACES = ("jobs", "positions", "periods")
_KEPT = (paper.eq2_last_job, paper.eq2_last_period, paper.eq3_each_job_once)
_KEPT_TOO = (paper.eq4_one_job_a_position, paper.eq5_period_load, paper.eq6_job_limit)

SHOP_CONSTRAINTS: ConstraintTable = {
    **{rows: paper.CONSTRAINTS[rows] for rows in (*_KEPT, *_KEPT_TOO)},
    eq7_completion: ("jobs",),
    eq7_chain_most: ("positions", "periods"),
    eq7_chain_least: ("positions", "periods"),
    eq8_tardiness: ("jobs",),
    eq8_overrun: ("jobs",),
    paper.eq9_earliness: ("jobs",),
    eq9_late_only_if: ("jobs",),
    eq9_early_only_if: ("jobs",),
    rule_release: _PLACES,
    rule_deadline: _PLACES,
    rule_changeover_to: ("families", "positions", "periods"),
    rule_changeover_from: ("families", "positions", "periods"),
    rule_idle_in_place: _PLACES,
    rule_idle_only_if: ("jobs",),
    rule_held: ("jobs",),
    rule_step_least: ("jobs",),
    rule_step_most: ("jobs",),
    rule_stretch_once: ("jobs", "sides", "periods"),
    rule_stretch_least: ("jobs", "sides", "periods"),
    rule_stretch_most: ("jobs", "sides", "periods"),
}
"""Each constraint, and the sets that index it. Those of a rule that is not in use have no rows."""


def pauses_within(m: Any, data: ShopData, i: str) -> Any:
    """The time off between the start and the end of job i."""
    stretches = data.stretches.items()
    return quicksum(
        data.time(each.paused) * (m.in_stretch[i, 2, k] - m.in_stretch[i, 1, k])
        for k, each in stretches
    )


def _start(m: Any, i: str, s: int) -> Any:
    """The load at which job i starts, if it runs in period s; else 0."""
    return quicksum(m.u[i, j, s] for j in m.positions)


def _end_past(m: Any, data: ShopData, moment: int, i: str, s: int) -> Any:
    """The end of job i counted from `moment`, if it runs in period s; else 0."""
    paused = (
        data.time(data.stretches[k].paused) * m.in_stretch[i, 2, k] for k in data.stretches_in[s]
    )
    unpaused = data.time(data.period_start(s) + data.p[i] - moment) * m.in_period[i, s]
    return unpaused + _start(m, i, s) + quicksum(paused)


def _lateness(m: Any, data: ShopData, i: str, first: int) -> Any:
    """C - d if job i runs in the period `first` or later; else 0."""
    return quicksum(_end_past(m, data, data.d[i], i, s) for s in m.periods if s >= first)


def _family_at(m: Any, data: ShopData, family: int, j: int, s: int) -> Any:
    return quicksum(m.x[i, j, s] for i in m.jobs if data.family[i] == family)


def _unused_load(m: Any, data: ShopData, j: int, s: int) -> Any:
    """The end of position j - 1, plus the set-up and idle time of position j, less its start."""
    if j == 1:
        ready = [data.time(data.first_setup[data.family[i]]) * m.x[i, 1, s] for i in m.jobs]
    else:
        ready = [m.u[i, j - 1, s] + data.time(data.p[i]) * m.x[i, j - 1, s] for i in m.jobs]
        pairs = product(m.families, repeat=2)
        ready += [data.time(data.setup[a][b]) * m.changeover[a, b, j, s] for a, b in pairs]
    idle = quicksum(m.idle[i, j, s] for i in m.may_idle)
    return quicksum(ready) + idle - quicksum(m.u[i, j, s] for i in m.jobs)


def _past_stretch(m: Any, data: ShopData, loads: dict[int, int], i: str, side: int, s: int) -> Any:
    """How far the job's first or last tick of work lies past the load given for its stretch."""
    lead = 0 if side == 1 else data.p[i] - 1
    marks = (data.time(lead - load) * m.in_stretch[i, side, k] for k, load in loads.items())
    return _start(m, i, s) + quicksum(marks)
