"""The best periods and waits for jobs in a given order, by dynamic programming.

A *node* is a set of jobs that are placed, and the last of them. The set is the first so many of the
order, and any of the *loose* jobs, which may go anywhere. A node's *states* are the ways in which
its last job can end: the working time `w` until then and, under a limit, the number `n` of jobs in
the period. With `c_j(w)` the cost of job `j` if it ends at `w`,

    f(node + j, w, n) = c_j(w) + min f(node, w', n')

over the states from which `j` reaches `(w, n)`: at once, as the first of a later period, or after a
wait. No state is dropped for its cost alone, since an early end can make later jobs dearer. So the
programme is exact up to its horizon, unless a node has more states than the given width.

All times are those of `Instance.whole`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.heuristic.fixed_order.placing import Placer, checked_schedule
from jitpm_milp.problem.answers.schedule import Schedule

Array = NDArray[Any]

_SPARE_PERIODS = 12
"""The horizon lies so many periods past the end of a plan that starts after the last date."""

_MOST_STRETCHES = 10_000
"""The horizon is cut to so many stretches of working time: over a decade of days with breaks."""

_STEPS_FOR_A_STATE = 4
"""Only so many wait steps are tried for each state that a node may keep."""


class _States(NamedTuple):
    """One entry for each state. `period` counts from 0, and `parent` numbers the state before."""

    period: Array
    work: Array
    jobs: Array
    cost: Array
    parent: Array

    def at(self, index: Any) -> "_States":
        return _States(*(array[index] for array in self))


class _Node(NamedTuple):
    """The states after `job`, rising in working time. They are numbered from `first`."""

    job: int
    first: int
    states: _States


class OrderProgramme:
    """The programme for the machine of `placer`, with a horizon that suits `order`.

    Parameters
    ----------
    order
        All jobs of that machine, as places in the instance.
    width
        The most states that a node keeps; None for all.
    until
        A moment that the horizon must reach.

    Attributes
    ----------
    is_exact
        Whether no run so far has left out a state or a wait step that could matter.
    """

    def __init__(
        self, placer: Placer, order: Sequence[int], width: int | None, until: int = 0
    ) -> None:
        self._placer = placer
        self._whole = whole = placer.instance.whole
        self._width = width
        self.is_exact = True
        working = placer.instance.working_time
        self._jobs = jobs = [whole.jobs[job] for job in order]
        last_due = max([0, *(due for _, due, alpha, _ in jobs if alpha > 0)])
        releases = (whole.release_dates[job] for job in order)
        horizon = self._horizon(order, max(until, last_due, *releases))
        stretches = takewhile(lambda s: working.worked(s[1]) < horizon, _stretches(placer))
        starts = [start for _, start, _ in islice(stretches, _MOST_STRETCHES + 1)]
        if len(starts) > _MOST_STRETCHES:
            horizon = working.worked(starts.pop())
            self.is_exact = False
        largest = working.end_of(horizon) + max(abs(job[1]) + job[0] for job in jobs)
        largest += sum(map(sum, whole.setup_times)) + max(*whole.first_setup_times, 0)
        largest += max(whole.release_dates)
        weights = sum(max(abs(alpha), beta, 1) for _, _, alpha, beta in jobs)
        self._type = np.int64 if largest * weights < 2**62 else object
        self._starts = np.array(starts, self._type)
        self._work_before = np.array([*map(working.worked, starts)], self._type)
        numbers = range(1, working.period_after(horizon - 1) + 1)
        openings = [(working.period(number) or (0,))[0] for number in numbers]
        self._openings = np.array(openings, self._type)
        self._closings = np.array([*openings[1:], horizon], self._type)
        resets = (n > 1 and not placer.instance.keeps_setup(n - 1, n) for n in numbers)
        self._groups = np.fromiter(accumulate(map(int, resets)), np.int64)
        self._steps = self._wait_steps(last_due, horizon)

    def front(
        self,
        order: Sequence[int],
        loose: Sequence[int] = (),
        most: int = 1,
        stop: Callable[[], bool] = lambda: False,
    ) -> list[Schedule]:
        """The front of the plans that keep `order`, with the `loose` jobs anywhere.

        Of more than `most` points it gives an even choice with both ends, and the cheapest if
        `most` is 1. It is empty if no plan was found, or once `stop` returns True.
        """
        origin = self._placer.origin
        states = _States(*(np.array([value], kind) for value, kind in self._typed(origin.jobs)))
        nodes = [_Node(-1, 0, states)]
        layer = {(0, frozenset[int](), -1): nodes[0]}
        dues = [max(0, due) if alpha > 0 else 0 for _, due, alpha, _ in self._whole.jobs]
        least = max((dues[job] for job in loose), default=0)
        settled = [*accumulate((dues[job] for job in reversed(order)), max, initial=least)][::-1]
        worked = self._placer.instance.working_time.worked
        for _ in range(len(order) + len(loose)):
            if stop():
                self.is_exact = False
                return []
            reached = defaultdict(list)
            for (done, placed, _), node in layer.items():
                moves = [(done, placed | {job}, job) for job in loose if job not in placed]
                moves += [(done + 1, placed, job) for job in order[done : done + 1]]
                for key in moves:
                    reached[key].append(self._extended(node, key[2], settled[done]))
            layer = {}
            for key, parts in reached.items():
                if len((states := _joined(parts)).work):
                    first = nodes[-1].first + len(nodes[-1].states.work)
                    useful = self._useful(states, worked(settled[key[0]]), settled[key[0]])
                    nodes.append(_Node(key[2], first, useful))
                    layer[key] = nodes[-1]
        return self._schedules(nodes, list(layer.values()), most) if layer else []

    def _typed(self, jobs: int) -> list[tuple[int, Any]]:
        """The values and types of the state at time 0."""
        return [(0, np.int64), (0, self._type), (jobs, np.int64), (0, self._type), (0, np.int64)]

    def _horizon(self, order: Sequence[int], last_date: int) -> int:
        """The working time up to which plans are looked at."""
        placer = self._placer
        whole = self._whole
        working = placer.instance.working_time
        last = placer.origin
        for job in order:
            last = placer.place(last, job, last_date, has_deadline=False) or last
        setup = whole.longest_setup
        work = sum(job[0] + setup for job in self._jobs)
        horizon = max(last.work, working.worked(last_date + (whole.wait_step or 0))) + work
        if working.total is not None and horizon >= working.total:
            return working.total
        number = min(working.period_after(horizon) + _SPARE_PERIODS, working.last_period)
        opening, closing = working.period(int(number)) or (0, None)
        return closing or max(horizon, opening + work)

    def _wait_steps(self, last_due: int, horizon: int) -> Array:
        """The working time before each wait step that is tried, rising.

        No job gains by waiting beyond the first step that is in working time after `last_due`.
        """
        whole = self._whole
        if not (step := whole.wait_step) or not last_due:
            return np.array([], self._type)
        working = self._placer.instance.working_time
        end = working.end_of(horizon)
        last = whole.step_from(last_due)
        while last < end and not working.is_working(last):
            last = whole.step_from(working.start_after(working.worked(last)))
        stop = min(last + 1, end)
        count = max(1, -((whole.wait_offset - stop) // step))
        stride = 1 if self._width is None else -(-count // (_STEPS_FOR_A_STATE * self._width))
        moments = [*range(whole.wait_offset, stop, stride * step)]
        if stride > 1:
            self.is_exact = False
            ideal = (working.worked(max(due, 0)) - length for length, due, _, _ in self._jobs)
            starts = [working.start_after(work) for work in ideal if 0 <= work < horizon]
            moments += map(whole.step_until, starts)
        clock = np.unique(np.array(moments, self._type))
        clock = clock[clock >= self._starts[0]]
        stretch = np.searchsorted(self._starts, clock, "right") - 1
        work = self._work_before[stretch] + clock - self._starts[stretch]
        ends = np.append(self._work_before[1:], np.array([horizon], self._type))
        return np.asarray(work[work < ends[stretch]])

    def _extended(self, node: _Node, job: int, settled: int) -> _States:
        """The states in which `job` can end after `node`. No later job is due after `settled`."""
        whole = self._whole
        worked = self._placer.instance.working_time.worked
        length, due, alpha, beta = whole.jobs[job]
        ready = self._ready(node, job)
        if release := whole.release_dates[job]:
            ready = ready._replace(work=np.maximum(ready.work, worked(release)))
        latest = self._closings - length
        if (deadline := whole.deadlines[job]) is not None:
            latest = np.minimum(latest, min(worked(max(deadline, 0)), self._closings[-1]) - length)
        starts = ready.at(ready.work <= latest[ready.period])
        if len(self._steps) and len(starts.work):
            steps = self._steps[: np.searchsorted(self._steps, worked(settled)) + 1]
            starts = _joined([starts, *self._waited(starts, steps, latest)])
        work = starts.work + length
        late = self._moments(work - 1) + 1 - due
        cost = starts.cost + np.where(late > 0, beta * late, -alpha * late)
        return _States(starts.period, work, starts.jobs + bool(self._placer.limit), cost, starts[4])

    def _ready(self, node: _Node, job: int) -> _States:
        """The states in which the set-up for `job` is done: in the same period, or in a later one.

        For a later period only the cheapest state counts, of those whose set-up lasts until then
        and of the others.
        """
        whole = self._whole
        states = node.states._replace(parent=node.first + np.arange(len(node.states.work)))
        row = self._placer.origin.row if node.job < 0 else whole.families[node.job]
        fresh = whole.first_setup_times[whole.families[job]]
        kept = fresh if row is None else whole.setup_times[row][whole.families[job]]
        going_on = states._replace(work=states.work + kept)
        parts = [going_on.at(states.jobs < self._placer.limit) if self._placer.limit else going_on]
        later = np.arange(states.period[0] + 1, len(self._openings))
        groups = self._groups[states.period]
        last = np.searchsorted(states.period, later) - 1
        lasts = groups[last] == self._groups[later]
        earlier = np.searchsorted(groups, self._groups[later]) - 1
        for setup, periods, ends, segments in (
            (kept, later[lasts], last[lasts], groups),
            (fresh, later[earlier >= 0], earlier[earlier >= 0], 0),
        ):
            if len(periods):
                best = _cheapest_so_far(states.cost, segments)[ends]
                work = self._openings[periods] + setup
                parts.append(
                    _States(periods, work, 0 * periods, states.cost[best], node.first + best)
                )
        return _joined(parts)

    def _waited(self, starts: _States, steps: Array, latest: Array) -> Iterator[_States]:
        """For each of the wait `steps`, the cheapest of `starts` that can wait for it."""
        periods = np.searchsorted(self._openings, steps, "right") - 1
        fits = steps <= latest[periods]
        steps = steps[fits]
        periods = periods[fits]
        for alike in _by_jobs(starts.at(np.argsort(starts.work, kind="stable"))):
            last = np.searchsorted(alike.work, steps) - 1
            reaches = (last >= 0) & (alike.period[last] == periods)
            best = _cheapest_so_far(alike.cost, alike.period)[last[reaches]]
            yield alike.at(best)._replace(work=steps[reaches])

    def _useful(self, states: _States, settled_work: int, settled: int) -> _States:
        """Each state once at its least cost, and no more than the width.

        From `settled_work` on no job gains by ending later, so there a state is useless beside an
        earlier one of its period that is no dearer.
        """
        states = states.at(np.lexsort((states.cost, states.work, states.jobs)))
        is_new = np.ones(len(states.work), bool)
        is_new[1:] = (states.work[1:] != states.work[:-1]) | (states.jobs[1:] != states.jobs[:-1])
        states = _undominated(states.at(is_new), settled_work, len(self._openings))
        if self._width and len(states.work) > self._width:
            self.is_exact = False
            if len(self._steps):  # an earlier state can wait, though not for just any moment
                states = _undominated(states, 0, len(self._openings))
        if self._placer.limit:
            states = states.at(np.argsort(states.work, kind="stable"))
        if not self._width or len(states.work) <= self._width:
            return states
        # The earliest state, and the cheapest of each run of neighbours.
        runs = np.arange(len(states.work)) * self._width // len(states.work)
        ends = np.flatnonzero(np.diff(runs, append=self._width))
        return states.at(np.union1d([0], _cheapest_so_far(states.cost, runs)[ends]))

    def _moments(self, work: Array) -> Array:
        """The first working moment with each `work` before it."""
        stretch = np.searchsorted(self._work_before, work, "right") - 1
        return np.asarray(self._starts[stretch] + work - self._work_before[stretch])

    def _schedules(self, nodes: list[_Node], finals: list[_Node], most: int) -> list[Schedule]:
        """The front among the states of the `finals`, traced back through all `nodes`."""
        states = _joined([node.states for node in nodes])
        jobs = np.repeat([node.job for node in nodes], [len(node.states.work) for node in nodes])
        ends = np.concatenate([node.first + np.arange(len(node.states.work)) for node in finals])
        ends = ends[np.lexsort((states.cost[ends], states.work[ends]))]
        front = ends[np.unique(_cheapest_so_far(states.cost[ends], 0))]
        places = np.linspace(len(front) - 1, 0, min(most, len(front))).round().astype(int)
        steps = [front[places[::-1]]]
        for _ in self._jobs[1:]:
            steps.append(states.parent[steps[-1]])
        lengths = np.array([job[0] for job in self._whole.jobs], object)
        return [
            checked_schedule(
                self._placer.instance,
                jobs[path].tolist(),
                (states.period[path] + 1).tolist(),
                self._moments(states.work[path] - lengths[jobs[path]].astype(self._type)).tolist(),
            )
            for path in np.array(steps[::-1]).T
        ]


def _stretches(placer: Placer) -> Iterator[tuple[int, int, int | None]]:
    return placer.instance.working_time.unbroken.periods_from(0)


def _joined(parts: Sequence[_States]) -> _States:
    return parts[0] if len(parts) == 1 else _States(*map(np.concatenate, zip(*parts, strict=True)))


def _by_jobs(states: _States) -> list[_States]:
    """The states for each number of jobs in the period."""
    if not states.jobs.any():
        return [states]
    return [states.at(states.jobs == count) for count in np.unique(states.jobs)]


def _cheapest_so_far(costs: Array, segments: Array | int) -> Array:
    """For each entry, the index of the first least cost up to it in its segment. Segments rise."""
    order = np.argsort(costs, kind="stable")
    ranks = np.empty(len(costs), np.int64)
    ranks[order] = np.arange(len(costs))
    offsets = segments * len(costs)
    return np.asarray(order[np.minimum.accumulate(ranks - offsets) + offsets])


def _undominated(states: _States, since: int, periods: int) -> _States:
    """Without those after the working time `since` that an earlier one of their period beats.

    `states` are sorted by their number of jobs, and then by working time.
    """
    index = np.flatnonzero(states.work >= since)
    segments = states.jobs[index] * periods + states.period[index]
    is_kept = np.ones(len(states.work), bool)
    is_kept[index] = _cheapest_so_far(states.cost[index], segments) == np.arange(len(index))
    return states.at(is_kept)
