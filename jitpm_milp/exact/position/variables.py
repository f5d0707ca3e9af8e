"""The model's sets and variables, with their domains (10)."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from jitpm_milp.exact.position.data import ModelData
from jitpm_milp.exact.position.periods import last_end
from jitpm_milp.exact.position.shop_data import ShopData

TIMES = ("u", "overrun", "idle", "completion", "tardiness", "earliness", "makespan")
"""The variables that count time, and so change with its unit. No model has them all."""


def add_variables(m: Any, data: ModelData) -> None:
    """Add the index sets and the variables to the Pyomo model `m`."""
    m.jobs = _set(data.p, "i: job ids")
    m.positions = pyo.RangeSet(data.k, doc="j: places in a period, from 1")
    m.periods = pyo.RangeSet(data.periods, doc="s: periods, from 1")
    places = (m.jobs, m.positions, m.periods)
    m.x = _binary(*places, doc="1 if i has position j of period s")
    m.u = _time(*places, doc="x times the work before position j of period s")
    if isinstance(data, ShopData):
        _add_shop_variables(m, data)
    else:
        _add_overrun_variables(m, data)
    m.is_late = pyo.Var(m.rewarded, domain=pyo.Binary, doc="1 if late in the due period")
    m.completion = _time(m.jobs, doc="C: when the job ends")
    m.tardiness = _time(m.jobs, doc="T: how late the job is")
    m.earliness = _time(m.jobs, doc="E: how early the job is")
    m.makespan = pyo.Var(domain=pyo.NonNegativeReals, doc="no job ends later than this")


def _add_overrun_variables(m: Any, data: ModelData) -> None:
    m.undecided = _set(
        filter(data.room_after_due, m.jobs), "jobs that can be early or late in one period"
    )
    m.rewarded = _set(
        (i for i in m.undecided if i in data.rewarded),
        "undecided jobs whose reward for earliness is above their penalty for tardiness",
    )
    m.overrun = _time(m.undecided, m.positions, doc="tardiness in position j of the due period")


def _add_shop_variables(m: Any, data: ShopData) -> None:
    """The sets of a rule that is not in use are empty, and so are its variables."""
    families = sorted(set(data.family.values()))
    tables = [machine.setups for machine in data.ticks.by_machine]
    has_setups = data.linked or any(t[a][b] for t in tables for a in families for b in families)
    m.rewarded = _set(
        data.rewarded, "jobs whose reward for earliness is above their penalty for tardiness"
    )
    m.families = _set(families if has_setups else (), "a, b: families, by number")
    m.linked = _set(data.linked, "periods that begin with the set-up which the one before leaves")
    states = sorted({*families, *data.entry.values()}) if data.linked else ()
    m.states = _set(states, "a: the families, a fresh start, and the machine's state at time 0")
    m.released = _set(data.released, "jobs with a release date")
    m.may_wait = _set(m.jobs if data.step else (), "all jobs, if there is a wait step")
    m.may_idle = _set(m.jobs if data.step else m.released, "jobs before which the machine may idle")
    m.stretches = _set(data.stretches, "k: unbroken working time, if jobs can pause")
    m.sides = _set((1, 2) if data.stretches else (), "1 for a job's start, 2 for its end")
    m.changeover = _share(
        *(m.families, m.families, m.positions, m.periods),
        doc="1 if family b in position j of period s follows family a",
    )
    m.entry = _share(m.states, m.linked, doc="1 if period s begins in state a")
    m.first_changeover = _share(
        m.states, m.families, m.linked, doc="1 if period s begins in state a and with family b"
    )
    m.idle = _time(m.may_idle, m.positions, m.periods, doc="x times the idle time before the job")
    m.held = _binary(m.released, doc="1 only if the job starts when it is released")
    m.waits = _binary(m.may_wait, doc="1 only if the job starts on a wait step")
    if data.machines:
        m.machines = _set(data.machines, "h: machine ids")
    # A job that does not wait may start before the first step.
    least = -1 if any(machine.wait_offset for machine in data.ticks.by_machine) else 0
    shortest = min(machine.wait_step or data.step or 1 for machine in data.ticks.by_machine)
    most = last_end(data.ticks, data.periods) // shortest
    m.steps = pyo.Var(
        *((m.may_wait, m.machines) if data.machines else (m.may_wait,)),
        domain=pyo.Integers,
        bounds=(least, most),
        doc="whole wait steps before its start",
    )
    m.in_stretch = _binary(m.jobs, m.sides, m.stretches, doc="1 if i starts, or ends, in stretch k")


def _set(members: Iterable[Any], doc: str) -> Any:
    return pyo.Set(initialize=list(members), dimen=1, doc=doc)


def _binary(*sets: Any, doc: str) -> Any:
    return pyo.Var(*sets, domain=pyo.Binary, dense=False, doc=doc)


def _share(*sets: Any, doc: str) -> Any:
    """A variable that is 0 or 1 wherever the binaries are, and so need not be one of them."""
    return pyo.Var(*sets, bounds=(0, 1), dense=False, doc=doc)


def _time(*sets: Any, doc: str) -> Any:
    return pyo.Var(*sets, domain=pyo.NonNegativeReals, dense=False, doc=doc)
