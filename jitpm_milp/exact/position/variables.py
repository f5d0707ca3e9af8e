"""The model's sets and variables, with their domains (10)."""

from typing import Any

import pyomo.environ as pyo

from jitpm_milp.exact.position.data import ModelData

_PLACES = ("jobs", "positions", "periods")
BINARIES = {"x": _PLACES, "is_late": ("jobs",)}
TIMES: dict[str, tuple[str, ...]] = {"u": _PLACES, "overrun": _PLACES[:2]}
TIMES |= dict.fromkeys(("completion", "tardiness", "earliness"), ("jobs",)) | {"makespan": ()}
"""The variables that are binary and those that count time, each with the sets that index it."""


def add_variables(m: Any, data: ModelData, periods: int) -> None:
    """Add the index sets and the variables to the Pyomo model `m`."""
    m.jobs = pyo.Set(initialize=list(data.p), doc="i: job ids")
    m.positions = pyo.RangeSet(data.k, doc="j: places in a period, from 1")
    m.periods = pyo.RangeSet(periods, doc="s: periods, from 1")
    either = [i for i in m.jobs if data.due_period(i) in m.periods and data.room_after_due(i)]
    m.undecided = pyo.Set(initialize=either, doc="jobs that can be early or late in one period")
    m.rewarded = pyo.Set(
        initialize=[i for i in either if i in data.rewarded],
        doc="undecided jobs whose reward for earliness is above their penalty for tardiness",
    )

    def time(*sets: Any, doc: str) -> Any:
        return pyo.Var(*sets, domain=pyo.NonNegativeReals, dense=False, doc=doc)

    places = (m.jobs, m.positions, m.periods)
    m.x = pyo.Var(*places, domain=pyo.Binary, dense=False, doc="1 if i has position j of period s")
    m.u = time(*places, doc="x times the work before position j of period s")
    m.overrun = time(m.undecided, m.positions, doc="tardiness in position j of the due period")
    m.is_late = pyo.Var(m.rewarded, domain=pyo.Binary, doc="1 if late in the due period")
    m.completion = time(m.jobs, doc="C: when the job ends")
    m.tardiness = time(m.jobs, doc="T: how late the job is")
    m.earliness = time(m.jobs, doc="E: how early the job is")
    m.makespan = pyo.Var(domain=pyo.NonNegativeReals, doc="no job ends later than this")
