"""The work at one node: bound it, try to close it, and else divide it."""

import math
import os
import time
from dataclasses import replace
from itertools import accumulate

import numpy as np

from jitpm_milp.exact.pattern.ascent import Ascent
from jitpm_milp.exact.pattern.assembly import Enumerated, assemble, enumerate_columns
from jitpm_milp.exact.pattern.frame import Frame, frame_of
from jitpm_milp.exact.pattern.generation import Generation
from jitpm_milp.exact.pattern.incumbents import Incumbents
from jitpm_milp.exact.pattern.node import Node, choose_branch, usage_of
from jitpm_milp.exact.pattern.pricing import Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation, unscaled
from jitpm_milp.exact.staircase import Level

E = lambda k, d: eval(os.environ.get(k, repr(d)))
WIDTHS = E("WIDTHS", (200, 1_500, 10_000))
LAST_WIDTHS = (100_000, 10_000_000)
TRACE = E("TRACE", 0)


class Visit:
    """`node` takes on each bound as it is proven, so none is lost if the work is stopped."""

    def __init__(self, pricer: Pricer, incumbents: Incumbents, node: Node) -> None:
        self._pricer, self._incumbents, self._ticks = pricer, incumbents, pricer.ticks
        self._goal = incumbents.ceilings.copy()
        self._usage = np.zeros(0)
        self.node, self.worked = node, False
        self.log = []

    def children(self):
        t = time.thread_time()
        n = self.node
        c = self._children()
        if TRACE and self.worked:
            print(
                f"[{n.since},{n.epsilon}] d{n.depth} steps={len(list(self._goal.pieces(n.since, n.epsilon)))}",
                *self.log,
                f"-> {c and len(c)} {time.thread_time() - t:.3f}",
            )
        return c

    def _children(self) -> list[Node] | None:
        """Nodes that hold all that is still open here; None if memory does not suffice."""
        node, ticks, goal = self.node, self._ticks, self._goal
        first, last = ticks.periods_by(node.since), ticks.periods_by(node.epsilon)
        since = node.since
        if first < last and goal.at(since) > goal.at(node.epsilon):
            *_, (since, _, _) = goal.pieces(node.since, node.epsilon)
            if node.solved_at == node.epsilon or last - first < 3:
                tail = ticks.periods_by(since)
                cut = tail if tail < last else (first + last) // 2
                return node.cut_before(cut * ticks.cycle + 1)
            goal = self._goal = type(goal)(goal.at(node.epsilon))
        allowed = node.allowed[:last]
        frame = frame_of(ticks, node.since, node.epsilon, goal, allowed, self._pricer.scale)
        if frame is None:
            return []
        self.worked = True
        relaxation = self._bound(frame)
        if since != node.since:
            return [self.node]
        if self._close(frame, relaxation, WIDTHS, hopeful=False):
            return [self.node]
        return self._divide(frame, relaxation)

    def _bound(self, frame: Frame) -> Relaxation:
        pricer, node, ticks = self._pricer, self.node, self._ticks
        self._usage = np.zeros(frame.slots.allowed.shape)
        weights = np.abs(pricer.jobs.alphas) + pricer.jobs.betas
        radius = max(
            pricer.scale, float(np.mean(weights * 1.0 * pricer.jobs.lengths)) * E("RAD", 0.2)
        )
        duals = node.duals
        t = time.thread_time()
        if ticks.is_crowded:
            ascent = Ascent(pricer, frame, duals)
            try:
                ascent.run(radius, 1500, math.inf)
            finally:
                self._record(frame, ascent.best)
            self.log.append(
                f"ascent gap={ascent.best.allowance(frame, pricer.scale) / pricer.scale:.0f} {time.thread_time() - t:.3f}"
            )
            return ascent.best
        generation = Generation(pricer, frame, duals, node.columns)
        try:
            generation.run(radius)
        finally:
            self._record(frame, generation.best)
        self.log.append(
            f"c={frame.ceiling} gap={generation.best.allowance(frame, pricer.scale) / pricer.scale:.0f} lp {generation.rounds} {time.thread_time() - t:.3f}"
        )
        self.node = replace(self.node, columns=generation.promising(8 * ticks.jobs))
        self._usage = usage_of(generation.columns, generation.shares, self._usage.shape)
        return generation.best

    def _record(self, frame: Frame, relaxation: Relaxation) -> None:
        self.node = replace(self.node, duals=relaxation.duals, solved_at=frame.epsilon)
        self._raise(frame, relaxation.value)
        if not frame.is_pinned and relaxation.value < math.inf:
            # A schedule that ends sooner does without what the later periods would gain.
            lower, cycle, scale = self.node.lower, self._ticks.cycle, self._pricer.scale
            totals = accumulate(relaxation.lows.tolist(), initial=sum(relaxation.duals.tolist()))
            for periods, total in enumerate(totals):
                if periods * cycle >= frame.since:
                    first = max(frame.since, (periods - 1) * cycle + 1)
                    lower.raise_to(
                        first, min(frame.epsilon, periods * cycle), unscaled(total, scale)
                    )

    def _raise(self, frame: Frame, value: Level) -> None:
        """No schedule of the frame has a scaled cost plus surcharge under `value`."""
        lower, shortfall = (
            self.node.lower.copy(),
            unscaled(value, self._pricer.scale) - frame.ceiling,
        )
        for first, last, ceiling in self._goal.pieces(frame.since, frame.epsilon):
            lower.raise_to(first, last, ceiling + shortfall)
        self.node = replace(self.node, lower=lower)

    def _close(
        self, frame: Frame, relaxation: Relaxation, widths: tuple[int, ...], hopeful: bool
    ) -> bool:
        """Try ever wider beams. True if that closed the node, or lowered its ceilings."""
        pricer, allowance = self._pricer, relaxation.allowance(frame, self._pricer.scale)
        if allowance <= 0:
            return True
        found: Enumerated | None = None
        reaches: list[int] = []
        for tried, width in enumerate(widths):
            t = time.thread_time()
            if found is None or found.reach < allowance:
                found = enumerate_columns(pricer, frame, relaxation, int(allowance), width)
            t1 = time.thread_time()
            assembled = assemble(pricer, frame, found, int(allowance), width)
            advanced = self._incumbents.enter(found.columns, assembled.schedules)
            self.log.append(
                f"| {found.columns.size} {found.reach / allowance:.2f} {assembled.reach / allowance:.2f}{'*' * advanced} {t1 - t:.3f}+{time.thread_time() - t1:.3f}"
            )
            reached = relaxation.value + assembled.reach
            if not frame.is_pinned and assembled.schedules.size:
                # Only the cheapest schedule came back, and others may end sooner.
                reached = min(reached, int(found.columns.costs[assembled.schedules[0]].sum()))
            self._raise(frame, reached)
            if advanced or not self._incumbents.gaps(self.node):
                return True
            reaches.append(assembled.reach)
            if len(reaches) > 1 and not hopeful:
                growth = (reaches[-1] + 1) / (reaches[-2] + 1)
                if reaches[-1] * growth ** (len(widths) - 1 - tried) < allowance:
                    break
        if found is not None and found.reach >= allowance:
            seen = np.zeros((frame.periods, self._ticks.jobs + 1), bool)
            seen[found.columns.periods[:, None], found.columns.jobs] = True
            self.node = replace(self.node, allowed=seen[:, :-1].copy())
        return False

    def _divide(self, frame: Frame, relaxation: Relaxation) -> list[Node] | None:
        node = self.node
        steps = [first for first, _, _ in self._goal.pieces(node.since, node.epsilon)]
        if len(steps) > 1:
            return node.cut_before(steps[len(steps) // 2])
        node = replace(node, allowed=node.allowed[: frame.periods])
        weights = self._pricer.jobs.lengths / self._ticks.period_length + E("BW", 0.1)
        if branch := choose_branch(node.allowed, self._usage, weights):
            return node.branches(*branch)
        return [self.node] if self._close(frame, relaxation, LAST_WIDTHS, hopeful=True) else None
