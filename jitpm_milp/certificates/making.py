"""Proves the claims of a result again, with only the rules that the checker knows.

Nothing of the solver's own search is logged. A node is a range of makespans, with a window of
periods for each job. Column generation gives its duals, and the solver's kernels then take the
checker's steps, to see how much work those would be. Where it is too much, the node branches.
Nodes are taken breadth first, so that a hard range cannot use up the time of the easy ones.

A fault here can make the checker fail, but never make it accept a false claim.
"""

import contextlib
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from jitpm_milp.certificates import checker
from jitpm_milp.exact.pattern.branching.bounding import KEPT_COLUMNS, dual_method_of
from jitpm_milp.exact.pattern.branching.candidates import LpSupport, branching_candidates, divided
from jitpm_milp.exact.pattern.closing.assembly import assemble
from jitpm_milp.exact.pattern.closing.enumeration import enumerate_columns
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.jobs import least_costs, tick_limit
from jitpm_milp.exact.pattern.master.lagrangian import LagrangianBound
from jitpm_milp.exact.pattern.master.links import NO_POTENTIALS
from jitpm_milp.exact.pattern.master.problem import (
    Mask,
    MasterProblem,
    master_problem,
    possible_slots,
)
from jitpm_milp.exact.pattern.master.warm_starts import WarmStart
from jitpm_milp.exact.pattern.pricing.pricer import NO_CUTOFF, Pricer
from jitpm_milp.exact.staircase import Staircase
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.calendar.timeline import ListedPeriods
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import Stop, Stopped
from jitpm_milp.strategy import Strategy
from metaheur.jit import KernelStopped

_MOST_LABELS = 30_000
_WIDTHS = (600, 8_000)
"""A leaf may have so many labels in a layer of pricing, twice as many columns in all, and the last
of these widths of states in a layer of closing. The checker then takes a few seconds for it."""
_LAST_RESORT = 10
"""A node that cannot branch may be so many times as large."""


@dataclass
class ProofNode:
    """The makespans from `first` to `last`, with each job where it is `allowed` by [slot, job].

    `step` is what the certificate says of it: nothing while it is open, or a leaf, or a branching
    into `children`. `start` is what its parent's column generation ended with.
    """

    first: int
    last: int
    allowed: Mask
    start: WarmStart | None = None
    step: dict[str, Any] = field(default_factory=dict)
    children: list["ProofNode"] = field(default_factory=list)


class ProofMaker:
    """Makes the tree for the claims that `prover` is to check, as far as it gets before `stop`.

    Attributes
    ----------
    settled
        The nodes that are done so far.
    counterexample
        A schedule that contradicts a claim, if one has turned up. The work then ends.
    """

    def __init__(self, instance: Instance, prover: checker.Prover, stop: Stop) -> None:
        self._instance = instance
        self._prover = prover
        self._stop = stop
        self._claimed = Staircase(-math.inf)
        for until, cost, _ in prover.claims:
            self._claimed.raise_to(0, int(min(until, prover.latest)), cost)
        self._last_start: WarmStart | None = None
        self.settled = 0
        self.counterexample: Schedule | None = None

    def tree(self) -> list[dict[str, Any]]:
        """The nodes in preorder. One that is still open is empty."""
        if not self._prover.periods:
            return [{}]
        self._ticks = ticks = _as_checked(self._instance, self._prover)
        strategy = Strategy.of(ticks)
        if ticks.magnitude >= tick_limit(ticks.capacity) or ticks.periods > strategy.most_slots:
            return [{}]
        self._with_costs = Pricer(ticks, strategy)
        self._costless = Pricer(ticks.costless, Strategy.of(ticks.costless))
        self._with_costs.stop = self._costless.stop = self._stop
        roots = self._roots()
        queue = deque(roots)
        with contextlib.suppress(Stopped, KernelStopped):
            while queue and not (self._stop() or self.counterexample):
                node = queue.popleft()
                self._settle(node)
                node.start = None  # only open nodes need its memory
                self.settled += 1
                queue += node.children
        steps: list[dict[str, Any]] = []
        for root in roots:
            steps += [] if root is roots[-1] else [{"makespan": root.last}]
            steps += _preorder(root)
        return steps

    def _roots(self) -> list[ProofNode]:
        """Ranges that each lie in one slot, or over which the claimed cost is flat.

        A plant has only the second kind, as several of its slots can end a schedule at once.
        """
        slots = self._ticks.slots
        latest = self._prover.latest
        steps = [first for first, _, level in self._claimed.pieces(1, latest) if level < math.inf]
        if self._ticks.machines:
            cuts = set(steps)
        else:
            cuts, openings = set(steps[:1]), slots.openings(0, latest)
            for step in steps[1:]:
                slot = max(0, slots.open_by(step) - 1)
                cuts.update(each for each in openings[slot : slot + 2] if each > steps[0])
        allowed = possible_slots(self._ticks, len(slots.table))
        return [ProofNode(a, b - 1, allowed) for a, b in pairwise(sorted({1, *cuts, latest + 1}))]

    def _settle(self, node: ProofNode) -> None:
        """Make `node` a leaf, or give it children, or leave it open if it can be neither."""
        # Where no schedule at all is claimed to end, costs do not matter.
        is_packing = self._claimed.at(node.first) == math.inf
        pricer = self._costless if is_packing else self._with_costs
        claimed = Staircase(1) if is_packing else self._claimed
        node.allowed = allowed = node.allowed[: self._ticks.slots.open_by(node.last)]
        if not len(allowed):
            return  # the checker needs no leaf before the first period
        problem = master_problem(pricer, node.first, node.last, claimed, allowed, counts_jobs=False)
        if problem is None:  # the slot that ends the range has no column, so any minimum is right
            minima = [0] * len(allowed)
            minima[max(self._ticks.slots.ending(node.first, node.last), default=-1)] = 1
            node.step = {"scale": 0, "duals": [0] * self._ticks.jobs, "minima": minima}
            return

        start = node.start or (None if is_packing else self._last_start)
        if start is None:
            duals = least_costs(pricer.ticks, pricer.jobs, node.last)
            start = WarmStart(0, duals, NO_POTENTIALS, Columns.empty([], pricer.ticks))
        problem = problem.with_potentials(start.potentials)
        method = dual_method_of(pricer.strategy)(pricer, problem, start.duals, start.columns)
        method.run(node.start is None, math.inf)
        problem = method.best_problem
        bound = method.best
        columns = method.best_columns(KEPT_COLUMNS * self._ticks.jobs, bound)
        start = WarmStart(node.last, bound.duals, problem.potentials, columns)
        if node.start is None and not is_packing and bound.value < math.inf:
            self._last_start = start

        backward = self._direction(pricer, problem, bound, 1)
        if backward is None and not self._branch(node, start, (method.columns, method.values)):
            backward = self._direction(pricer, problem, bound, _LAST_RESORT)
        if backward is not None and not self.counterexample:
            scale = 0 if is_packing else pricer.scale
            node.step = {"scale": scale, **self._duals(problem, bound), "backward": backward}

    def _direction(
        self, pricer: Pricer, problem: MasterProblem, bound: LagrangianBound, size: int
    ) -> bool | None:
        """Whether the checker should combine the columns backward; None if both ways take too long.

        It may take `size` times the usual work.
        """
        if (gap := bound.gap(problem)) <= 0:
            return False
        labels = size * _MOST_LABELS
        found = enumerate_columns(pricer, problem, bound, labels, labels)._replace(bound=None)
        if found.complete_below < gap or found.columns.size > 2 * labels:
            return None
        for width in _WIDTHS:
            for backward in (True, False):
                columns, schedules, (covered,) = assemble(
                    pricer, problem, found, int(gap), size * width, backward
                )
                if schedules.size:
                    plan = columns.plan(schedules[0], pricer.ticks)
                    self.counterexample = plan.on(self._instance)
                if schedules.size or covered >= gap:
                    return backward
        return None

    def _branch(self, node: ProofNode, start: WarmStart, lp: LpSupport) -> bool:
        """Split the range at a step of the claims, or else a job's window. False if neither can."""
        child = replace(node, start=start)
        steps = [first for first, _, _ in self._claimed.pieces(node.first, node.last)]
        if len(steps) > 1:
            middle = steps[len(steps) // 2]
            node.step = {"makespan": middle - 1}
            node.children = [replace(child, last=middle - 1), replace(child, first=middle)]
        elif candidates := branching_candidates(node.allowed, lp, self._ticks):
            job, slot = candidates[0]
            node.step = {"job": self._instance.jobs[job].id, "period": slot + 1}
            halves = divided(node.allowed, job, slot)
            node.children = [replace(child, allowed=half) for half in halves]
        return bool(node.children)

    def _duals(self, problem: MasterProblem, bound: LagrangianBound) -> dict[str, Any]:
        """A leaf's duals of the jobs, of the slots, and of the links between the slots."""
        duals = bound.duals.tolist()
        minima = np.where(bound.minima < NO_CUTOFF, bound.minima, 0).tolist()
        if bound.value == math.inf:  # a slot has no column, so any minimum is right for it
            shortfall = problem.max_objective + 1 - sum(duals) - sum(minima)
            minima[int(bound.minima.argmax())] = shortfall
        if not problem.potentials.any():
            return {"duals": duals, "minima": minima}
        names = list(map(_setup_names, self._instance.by_machine))
        machines = self._ticks.slots.table["machine"].tolist()
        potentials = [
            {name: value for name, value in zip(names[machine], row, strict=False) if value}
            for machine, row in zip(machines, problem.potentials.tolist(), strict=False)
        ]
        return {"duals": duals, "minima": minima, "potentials": potentials}


def _preorder(root: ProofNode) -> Iterator[dict[str, Any]]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node.step
        stack += reversed(node.children)


def _setup_names(instance: Instance) -> list[str]:
    """What the checker calls each row of one machine's `Ticks.setups`."""
    whole = instance.whole
    names = [checker.NO_FAMILY] * len(whole.setup_times)
    for job, row in zip(instance.jobs, whole.families, strict=True):
        if row:
            names[row] = f"family {job.family}"
    if whole.initial_family is not None:
        names[whole.initial_family] = checker.INITIAL
    return [*names, checker.FRESH]


def _as_checked(instance: Instance, prover: checker.Prover) -> Ticks:
    """The ticks as the checker sees them: with its later horizon, and with no two jobs alike."""
    ticks = Ticks.of(instance)
    machines = []
    for own, machine in zip(ticks.by_machine, prover.problem.machines.values(), strict=True):
        periods = [period for period in prover.periods if period.machine is machine]
        # A timeline needs a period, so a machine that starts too late gets one that never opens.
        unused = checker.Period(machine, False, 0, [prover.latest], [0, 1])
        machines.append(_on_periods(own, periods or [unused]))
    if not ticks.machines:
        return machines[0]
    plant = replace(ticks, rule_classes=machines[0].rule_classes, machines=tuple(machines))
    return replace(plant, timeline=plant.slots.clock)


def _on_periods(ticks: Ticks, periods: list[checker.Period]) -> Ticks:
    """The `ticks` of one machine with these `periods`, and with no two jobs alike."""
    timeline = ListedPeriods(
        [(start, start + b - a) for start, (a, b) in zip(p.starts, pairwise(p.loads), strict=True)]
        for p in periods
    )
    jobs = periods[0].machine.jobs
    lengths = (jobs[j].length if j in jobs else timeline.longest + 1 for j in range(ticks.jobs))
    resets = accumulate((0 if p.keeps_setup else number for number, p in enumerate(periods)), max)
    is_linked = any(map(any, ticks.setups)) and any(period.keeps_setup for period in periods[1:])
    return replace(
        ticks,
        lengths=tuple(lengths),
        rule_classes=tuple(range(ticks.jobs)),
        timeline=timeline,
        rules=ticks.rules | {"shifts"},
        resets=tuple(resets) if is_linked else (),
    )
