"""The constraints under the shop rules, which replace the paper's (7) to (9).

Inside a period everything counts working time, so u is the load at which a job starts. The chain
(7) becomes: start = end of the job before + set-up + idle time. A job may idle only up to its
release date (it is then `held`) or up to a multiple of the wait step (it then `waits`). So every
integer solution has the very times of its schedule, whatever the weights. The clock is the load,
plus the period's start, plus the pauses so far. docs/model.md has the formulas.

Each function returns one row, as in `constraints`. A rule that is not in use has empty sets.
"""

from itertools import product
from typing import Any

from pyomo.environ import quicksum

from jitpm_milp.exact.position.constraints import CONSTRAINTS, ConstraintTable, eq9_earliness, used
from jitpm_milp.exact.position.shop_data import ShopData

SHOP_CONSTRAINTS = ConstraintTable(
    (rule, sets) for rule, sets in CONSTRAINTS.items() if rule.__name__ < "eq7"
)
"""The paper's (2) to (6), and then those below."""

PLANT_CONSTRAINTS = ConstraintTable()
"""Those that a plant has in addition."""


@SHOP_CONSTRAINTS.for_each("jobs")
def eq7_completion(m: Any, data: ShopData, i: str) -> Any:
    """(7) C is the start of the job's period, plus the load and the pauses up to its end."""
    return m.completion[i] == quicksum(_end_past(m, data, 0, i, s) for s in m.periods)


@SHOP_CONSTRAINTS.for_each("positions", "periods")
def eq7_chain_most(m: Any, data: ShopData, j: int, s: int) -> Any:
    """(7) A job starts no later than the one before it ends, plus its set-up and idle time."""
    return _unused_load(m, data, j, s) >= 0


@SHOP_CONSTRAINTS.for_each("positions", "periods")
def eq7_chain_least(m: Any, data: ShopData, j: int, s: int) -> Any:
    """(7) And if the position is used, it starts no earlier."""
    last = 0 if j == 1 else used(m, j - 1, s) - used(m, j, s)
    return _unused_load(m, data, j, s) <= data.time(data.length(s)) * last


@SHOP_CONSTRAINTS.for_each("jobs")
def eq8_tardiness(m: Any, data: ShopData, i: str) -> Any:
    """(8), tightened: T is at least c - d, summed over the periods in which the job is late."""
    return m.tardiness[i] >= _lateness(m, data, i, data.late_periods(i))


@SHOP_CONSTRAINTS.for_each("jobs")
def eq8_overrun(m: Any, data: ShopData, i: str) -> Any:
    """(8) The same holds with the due period included."""
    return m.tardiness[i] >= _lateness(m, data, i, data.due_periods(i) + data.late_periods(i))


SHOP_CONSTRAINTS.for_each("jobs")(eq9_earliness)


@SHOP_CONSTRAINTS.for_each("rewarded")
def eq9_late_only_if(m: Any, data: ShopData, i: str) -> Any:
    """(9) A rewarded job is tardy in its due period only if it is called late."""
    room = data.time(data.room_after_due(i)) * m.is_late[i]
    return m.tardiness[i] <= _lateness(m, data, i, data.late_periods(i)) + room


@SHOP_CONSTRAINTS.for_each("rewarded")
def eq9_early_only_if(m: Any, data: ShopData, i: str) -> Any:
    """(9) And if it is called late, its tardiness is no more than c - d."""
    lateness = _lateness(m, data, i, data.due_periods(i) + data.late_periods(i))
    return m.tardiness[i] <= lateness + data.time(data.room_before_due(i)) * (1 - m.is_late[i])


@SHOP_CONSTRAINTS.for_each("jobs", "positions", "periods")
def rule_release(m: Any, data: ShopData, i: str, j: int, s: int) -> Any:
    """A job starts after its release date, and after the shortest jobs that can precede it."""
    least = max(data.release_load(i, s), data.least_before(i, j))
    return m.u[i, j, s] >= data.time(least) * m.x[i, j, s] if least else None


@SHOP_CONSTRAINTS.for_each("jobs", "positions", "periods")
def rule_deadline(m: Any, data: ShopData, i: str, j: int, s: int) -> Any:
    """A job ends within its period and by its deadline; u is 0 where x is."""
    return m.u[i, j, s] <= data.time(data.last_start(i, s)) * m.x[i, j, s]


@SHOP_CONSTRAINTS.for_each("families", "positions", "periods")
def rule_changeover_to(m: Any, data: ShopData, b: int, j: int, s: int) -> Any:
    """A job past position 1 has one changeover to its family."""
    if j == 1:
        return None
    arriving = quicksum(m.changeover[a, b, j, s] for a in m.families)
    return arriving == _family_at(m, data, b, j, s)


@SHOP_CONSTRAINTS.for_each("families", "positions", "periods")
def rule_changeover_from(m: Any, data: ShopData, a: int, j: int, s: int) -> Any:
    """That changeover comes from the family of the job before it."""
    if j == 1:
        return None
    leaving = quicksum(m.changeover[a, b, j, s] for b in m.families)
    return leaving <= _family_at(m, data, a, j - 1, s)


@SHOP_CONSTRAINTS.for_each("families", "linked")
def rule_first_changeover_to(m: Any, data: ShopData, b: int, s: int) -> Any:
    """Where the set-up carries over, the job in position 1 has a changeover to its family too."""
    arriving = quicksum(m.first_changeover[a, b, s] for a in m.states)
    return arriving == _family_at(m, data, b, 1, s)


@SHOP_CONSTRAINTS.for_each("states", "linked")
def rule_first_changeover_from(m: Any, data: ShopData, a: int, s: int) -> Any:
    """That changeover comes from the state in which the period begins."""
    return quicksum(m.first_changeover[a, b, s] for b in m.families) <= m.entry[a, s]


@SHOP_CONSTRAINTS.for_each("states", "linked")
def rule_carry_over(m: Any, data: ShopData, a: int, s: int) -> Any:
    """A period begins in the one state that the period before it entered and did not leave."""
    before = data.linked[s]
    if before in m.linked:
        left = quicksum(m.first_changeover[a, b, before] for b in m.families)
        kept = m.entry[a, before] - left
    else:
        kept = 1 - used(m, 1, before) if a == data.entry[before] else 0
    if a in m.families:
        kept += quicksum(_family_at(m, data, a, j, before) for j in m.positions)
        later = product(m.families, list(m.positions)[1:])
        kept -= quicksum(m.changeover[a, b, j, before] for b, j in later)
    return m.entry[a, s] == kept


@SHOP_CONSTRAINTS.for_each("may_idle", "positions", "periods")
def rule_idle_in_place(m: Any, data: ShopData, i: str, j: int, s: int) -> Any:
    """Idle time lies before the job's start, and so is 0 where x is."""
    return m.idle[i, j, s] <= m.u[i, j, s]


@SHOP_CONSTRAINTS.for_each("may_idle")
def rule_idle_only_if(m: Any, data: ShopData, i: str) -> Any:
    """The machine idles before a job only if the job is held or waits."""
    idle = quicksum(m.idle[i, j, s] for j, s in product(m.positions, m.periods))
    reasons = (reason[i] for reason in (m.held, m.waits) if i in reason.index_set())
    return idle <= data.time(data.t) * quicksum(reasons)


@SHOP_CONSTRAINTS.for_each("released")
def rule_held(m: Any, data: ShopData, i: str) -> Any:
    """A job that is held starts at the first working moment from its release date."""
    past = (
        _start(m, i, s) - data.time(data.release_load(i, s)) * m.in_period[i, s] for s in m.periods
    )
    return quicksum(past) <= data.time(data.t) * (1 - m.held[i])


@SHOP_CONSTRAINTS.for_each("may_wait")
def rule_step_least(m: Any, data: ShopData, i: str) -> Any:
    """A job starts no sooner than `steps` wait steps after the wait offset."""
    return m.start[i] >= _step_time(m, data, i)


@SHOP_CONSTRAINTS.for_each("may_wait")
def rule_step_most(m: Any, data: ShopData, i: str) -> Any:
    """It starts within the next step, and if it waits, exactly then."""
    past = m.start[i] - _step_time(m, data, i)
    return past <= data.time(data.step - 1) * (1 - m.waits[i])


@SHOP_CONSTRAINTS.for_each("jobs", "sides", "periods")
def rule_stretch_once(m: Any, data: ShopData, i: str, side: int, s: int) -> Any:
    """A job starts (side 1) in one stretch of its period, and ends (side 2) in one."""
    chosen = quicksum(m.in_stretch[i, side, k] for k in data.stretches_in[s])
    return chosen == m.in_period[i, s]


@SHOP_CONSTRAINTS.for_each("jobs", "sides", "periods")
def rule_stretch_least(m: Any, data: ShopData, i: str, side: int, s: int) -> Any:
    """Its first (side 1) or last (side 2) tick of work does not lie before that stretch."""
    firsts = {k: data.stretches[k].first for k in data.stretches_in[s]}
    return _past_stretch(m, data, firsts, i, side, s) >= 0


@SHOP_CONSTRAINTS.for_each("jobs", "sides", "periods")
def rule_stretch_most(m: Any, data: ShopData, i: str, side: int, s: int) -> Any:
    """Nor does it lie after that stretch."""
    lasts = {k: data.stretches[k].last - 1 for k in data.stretches_in[s]}
    return _past_stretch(m, data, lasts, i, side, s) <= 0


@PLANT_CONSTRAINTS.for_each("jobs", "machines")
def rule_eligible(m: Any, data: ShopData, i: str, h: str) -> Any:
    """A job runs only on a machine that it can use."""
    eligible = m.instance.jobs[data.index_of[i]].machines
    return m.on_machine[i, h] <= 0 if eligible and h not in eligible else None


@PLANT_CONSTRAINTS.for_each("may_wait")
def rule_waits_only_if(m: Any, data: ShopData, i: str) -> Any:
    """A job waits only on a machine that has a wait step."""
    waiting = (m.on_machine[i, h] for h, machine in data.machines.items() if machine.wait_step)
    return m.waits[i] <= quicksum(waiting)


@PLANT_CONSTRAINTS.for_each("may_wait", "machines")
def rule_own_steps_least(m: Any, data: ShopData, i: str, h: str) -> Any:
    """A job has no steps below 0 on a machine that it does not use."""
    return m.steps[i, h] >= m.steps[i, h].lb * m.on_machine[i, h]


@PLANT_CONSTRAINTS.for_each("may_wait", "machines")
def rule_own_steps_most(m: Any, data: ShopData, i: str, h: str) -> Any:
    """Nor has it any above 0 there."""
    return m.steps[i, h] <= m.steps[i, h].ub * m.on_machine[i, h]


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


def _step_time(m: Any, data: ShopData, i: str) -> Any:
    """The moment of the last wait step by the start of job i."""
    if not data.machines:
        return data.time(data.ticks.wait_offset) + data.time(data.step) * m.steps[i]
    return quicksum(
        data.time(machine.wait_offset) * m.on_machine[i, h]
        + data.time(machine.wait_step or data.step) * m.steps[i, h]  # any step will do for none
        for h, machine in data.machines.items()
    )


def _end_past(m: Any, data: ShopData, moment: int, i: str, s: int) -> Any:
    """The end of job i counted from `moment`, if it runs in period s; else 0."""
    paused = (
        data.time(data.stretches[k].paused) * m.in_stretch[i, 2, k] for k in data.stretches_in[s]
    )
    unpaused = data.time(data.period_start(s) + data.p_in(i, s) - moment) * m.in_period[i, s]
    return unpaused + _start(m, i, s) + quicksum(paused)


def _lateness(m: Any, data: ShopData, i: str, periods: list[int]) -> Any:
    """C - d if job i runs in one of these periods; else 0."""
    return quicksum(_end_past(m, data, data.d[i], i, s) for s in periods)


def _family_at(m: Any, data: ShopData, family: int, j: int, s: int) -> Any:
    return quicksum(m.x[i, j, s] for i in m.jobs if data.family[i] == family)


def _unused_load(m: Any, data: ShopData, j: int, s: int) -> Any:
    """The end of position j - 1, plus the set-up and idle time of position j, less its start."""
    if j == 1 and s in m.linked:
        pairs = product(m.states, m.families)
        ready = [data.time(data.setup(a, b, s)) * m.first_changeover[a, b, s] for a, b in pairs]
    elif j == 1:
        a = data.entry[s]
        ready = [data.time(data.setup(a, data.family[i], s)) * m.x[i, 1, s] for i in m.jobs]
    else:
        ready = [m.u[i, j - 1, s] + data.time(data.p_in(i, s)) * m.x[i, j - 1, s] for i in m.jobs]
        pairs = product(m.families, repeat=2)
        ready += [data.time(data.setup(a, b, s)) * m.changeover[a, b, j, s] for a, b in pairs]
    idle = quicksum(m.idle[i, j, s] for i in m.may_idle)
    return quicksum(ready) + idle - quicksum(m.u[i, j, s] for i in m.jobs)


def _past_stretch(m: Any, data: ShopData, loads: dict[int, int], i: str, side: int, s: int) -> Any:
    """How far the job's first or last tick of work lies past the load given for its stretch."""
    lead = 0 if side == 1 else data.p_in(i, s) - 1
    marks = (data.time(lead - load) * m.in_stretch[i, side, k] for k, load in loads.items())
    return _start(m, i, s) + quicksum(marks)
