"""Lists the schedules that are left in a graph, by a dynamic programme over sets of jobs.

A state is a set of jobs, and the vertex of the last of them. Layer `k` has the states of `k` jobs.
A state is pruned once its value, plus the least backward label that can follow it, reaches the
cutoff (Baldacci, Mingozzi and Roberti 2012), or if a job that it lacks can no longer run.

Invariant: for each ending, the cheapest schedule is in the last layer if its value is under both
the cutoff and the beam's `DROPPED`.
"""

from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.exact.network.graph import Arcs, Graph
from jitpm_milp.exact.network.labels import (
    OWN_HIGH,
    OWN_LOW,
    PRICE,
    Labels,
    least_completion,
)
from jitpm_milp.exact.network.relaxation import Path, Relaxation, words
from jitpm_milp.exact.network.setups import SetupBounds, families_left, least_setup_time
from jitpm_milp.exact.pattern import beam as states
from jitpm_milp.exact.pattern.beam import (
    BEGIN,
    CUTOFF,
    DROPPED,
    END,
    LOAD,
    PARENT,
    REDUCED,
    SET,
    VALUE,
    Beam,
)
from jitpm_milp.exact.pattern.jobs import JobArrays
from jitpm_milp.runtime.stopping import Stop, Stopped
from jitpm_milp.strategy import NETWORK_JOBS
from metaheur.jit import Ints, raised
from metaheur.lean import inlined, lean, lean_kernel

VERTEX, WORK_LEFT = LOAD, REDUCED
"""The columns of a state that hold its vertex, and the length of the jobs that it lacks."""


class ClosingData(NamedTuple):
    """All that `_run` reads and writes.

    Attributes
    ----------
    kinds
        The table of `fill_labels`.
    periods
        As in `Grid`.
    everyone
        The two words of the set of all jobs.
    ahead
        [vertex]: the two words of the jobs on the paths from it, and the last position of those.
    stack
        Room for the junctions that a state has yet to look past. Those that one vertex reaches
        without a job form a tree, so none enters twice.
    """

    graph: Graph
    outgoing: Arcs
    backward: Labels
    kinds: Ints
    jobs: JobArrays
    setups: SetupBounds
    periods: Ints
    everyone: Ints
    ahead: Ints
    stack: Ints
    beam: Beam


class NetworkClosing:
    """The programme for the duals at which `relaxation` was last solved."""

    def __init__(
        self,
        relaxation: Relaxation,
        outgoing: Arcs,
        backward: Labels,
        jobs: JobArrays,
        setups: SetupBounds,
        periods: Ints,
    ) -> None:
        graph = relaxation.graph
        self._cutoff = relaxation.cutoff
        self._dp = ClosingData(
            graph,
            outgoing,
            backward,
            relaxation.kinds,
            jobs,
            setups,
            periods,
            words(np.ones((1, len(jobs.lengths)), bool))[0],
            np.empty((len(graph.kinds), 3), np.int64),
            np.empty(len(graph.kinds), np.int64),
            states.new_beam(NETWORK_JOBS),
        )
        _look_ahead(self._dp)

    def run(self, width: int, stop: Stop) -> tuple[list[Path], int]:
        """Schedules from layers of `width` states, and a bound on the objective of all others.

        Each schedule ends later and costs less than the one before it.
        """
        dp = self._dp
        _run(dp, width, self._cutoff, stop.flag)
        if stop():
            raise Stopped
        rows = dp.beam.states
        last = np.arange(dp.beam.counters[BEGIN], dp.beam.counters[END])
        last = last[np.lexsort((rows[last, VALUE], dp.graph.positions[rows[last, VERTEX]]))]
        least = np.minimum.accumulate(rows[last, VALUE])
        last = last[np.unique(least, return_index=True)[1][::-1]]
        vertices = np.empty((len(dp.jobs.lengths), len(last)), np.int64)
        for layer in vertices[::-1]:
            layer[:] = rows[last, VERTEX]
            last = rows[last, PARENT]
        fields = np.array([dp.graph.kinds[vertices.T], dp.graph.positions[vertices.T]], np.int64)
        bound = min(int(dp.beam.counters[DROPPED]), self._cutoff) + 1 - self._cutoff
        return list(map(Path, *fields)), bound


@lean_kernel
def _look_ahead(dp: ClosingData) -> None:
    arcs, ahead = dp.outgoing, dp.ahead
    for vertex in range(len(ahead) - 1, -1, -1):
        kind = dp.graph.kinds[vertex]
        low, high = dp.kinds[kind, OWN_LOW], dp.kinds[kind, OWN_HIGH]
        position = np.int64(dp.graph.positions[vertex]) * (kind < len(dp.jobs.lengths))
        for arc in range(arcs.firsts[vertex], arcs.firsts[vertex + 1]):
            low |= ahead[arcs.others[arc], 0]
            high |= ahead[arcs.others[arc], 1]
            position = max(position, ahead[arcs.others[arc], 2])
        ahead[vertex, 0], ahead[vertex, 1], ahead[vertex, 2] = low, high, position


@lean_kernel
def _run(dp: ClosingData, width: int, cutoff: int, flag: Ints) -> None:
    beam = dp.beam
    jobs = len(dp.jobs.lengths)
    states.reset(beam)
    for job in range(jobs):
        beam.states[0, WORK_LEFT] += dp.jobs.lengths[job]
    for placed in range(jobs):
        begin, end = beam.counters[BEGIN], beam.counters[END]
        states.open_layer(beam, width, jobs - placed, cutoff)
        for state in range(begin, end):
            if raised(flag):
                return
            _extend(dp, state)
        states.trim(beam)


@inlined
def is_too_late(dp: ClosingData, vertex: int, low: int, high: int, time_left: int) -> bool:
    """Pruning rule: the jobs that are left, and their work, must lie on the paths from `vertex`.

    `low` and `high` are the jobs before it, and `time_left` is the working time needed after it.
    """
    missing = (dp.everyone[0] & ~(low | dp.ahead[vertex, 0])) | (
        dp.everyone[1] & ~(high | dp.ahead[vertex, 1])
    )
    return bool(missing or dp.graph.positions[vertex] + time_left > dp.ahead[vertex, 2])


@lean
def _extend(dp: ClosingData, state: int) -> None:
    """Append each job that a path from the state's vertex reaches through junctions alone."""
    beam, arcs, row = dp.beam, dp.outgoing, dp.beam.states[state]
    so_far, low, high = row[VALUE], row[SET], row[SET + 1]
    left = families_left(dp.setups, low, high)
    dp.stack[0] = row[VERTEX]
    depth = 1
    while depth:
        depth -= 1
        tail = dp.stack[depth]
        for arc in range(arcs.firsts[tail], arcs.firsts[tail + 1]):
            head: Any = np.int64(arcs.others[arc])
            job: Any = np.int64(dp.graph.kinds[head])
            if (low & dp.kinds[job, OWN_LOW]) | (high & dp.kinds[job, OWN_HIGH]):
                continue
            slack = beam.counters[CUTOFF] - so_far
            rest = least_completion(dp.backward, head, low, high, slack)
            is_job = job < len(dp.jobs.lengths)
            if rest >= slack:
                continue
            work_left = time_left = row[WORK_LEFT]
            if is_job:
                work_left -= dp.jobs.lengths[job]
                later = dp.periods[dp.ahead[head, 2]] - dp.periods[dp.graph.positions[head]]
                time_left = work_left + least_setup_time(dp.setups, later, left, job)
            if is_too_late(dp, head, low, high, time_left):
                continue
            if is_job:
                value = so_far + dp.graph.costs[head] - dp.kinds[job, PRICE]
                new = states.new_state(beam, state, job, value, so_far + rest, head)
                beam.states[new, WORK_LEFT] = work_left
                states.add_job(beam, new, job, dp.jobs.keys[job])
                states.insert(beam)
            else:
                dp.stack[depth] = head
                depth += 1
