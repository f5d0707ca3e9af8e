"""A node while it is being worked on."""

import math
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.pattern.assembly import Enumerated, assemble
from jitpm_milp.exact.pattern.columns import Columns
from jitpm_milp.exact.pattern.frame import Frame, frame_of
from jitpm_milp.exact.pattern.incumbents import Incumbents
from jitpm_milp.exact.pattern.node import Node
from jitpm_milp.exact.pattern.pricing import Pricer
from jitpm_milp.exact.pattern.relaxation import Relaxation, unscaled
from jitpm_milp.exact.staircase import Level, Staircase
from metaheur.jit import Floats

_MOST_STEPS = 2_000


class Settled(Exception):
    """Nothing is left open in the node."""


class Attempt(NamedTuple):
    """How far an attempt to close a node reached, and whether it found a better schedule."""

    reach: int
    advanced: bool


class Case:
    """`node` takes on each bound as it is proven, so none is lost if the work is stopped.

    Attributes
    ----------
    frame
        The open part of the node, under the ceilings `goal`.
    usage
        How the last LP placed the jobs, as [period, job].
    """

    def __init__(self, pricer: Pricer, incumbents: Incumbents, node: Node) -> None:
        self.pricer, self.incumbents, self.node = pricer, incumbents, node
        self.frame: Frame
        self.goal: Staircase
        self.usage: Floats = np.zeros(0)

    @property
    def enough(self) -> int:
        """A bound above this closes the frame."""
        return (self.frame.ceiling - 1) * self.pricer.scale

    def reframe(self, goal: Staircase | None = None) -> None:
        """Frame what is open now, under `goal` or else the incumbents' ceilings."""
        ticks, node = self.pricer.ticks, self._open_part()
        self.goal = goal or self.incumbents.ceilings.copy()
        allowed = node.allowed[: ticks.periods_by(node.epsilon)]
        frame = frame_of(ticks, node.since, node.epsilon, self.goal, allowed, self.pricer.scale)
        if frame is None:
            raise Settled
        self.frame, self.node = frame, replace(node, allowed=allowed)
        if self.usage.shape != allowed.shape:
            self.usage = np.zeros(allowed.shape)

    def prove(self, value: Level) -> None:
        """No schedule that beats the incumbents has a scaled cost plus surcharge under `value`."""
        frame, lower = self.frame, self.node.lower.copy()
        shortfall = unscaled(value, self.pricer.scale) - frame.ceiling
        for first, last, ceiling in self.goal.pieces(frame.since, frame.epsilon):
            lower.raise_to(first, last, ceiling + shortfall)
        self.node = replace(self.node, lower=lower)

    def prove_by_period(self, relaxation: Relaxation) -> None:
        """A schedule that ends sooner does without what the later periods would gain."""
        frame, cycle, lower = self.frame, self.pricer.ticks.cycle, self.node.lower.copy()
        totals = list(accumulate(relaxation.lows.tolist(), initial=sum(relaxation.duals.tolist())))
        stride = 1 + frame.periods // _MOST_STEPS
        for before in range((frame.since - 1) // cycle, frame.periods, stride):
            low = unscaled(min(totals[before + 1 : before + 1 + stride]), self.pricer.scale)
            first, last = before * cycle + 1, (before + stride) * cycle
            lower.raise_to(max(frame.since, first), min(frame.epsilon, last), low)
        self.node = replace(self.node, lower=lower)

    def close(
        self, value: Level, found: Enumerated, width: int, outside: Level = math.inf
    ) -> Attempt:
        """Assemble `found`, whose excesses count from the bound `value`, and keep what that proves.

        No schedule with a column from elsewhere is under `outside`.
        """
        assembled = assemble(self.pricer, self.frame, found, int(self.enough - value + 1), width)
        advanced = self.incumbents.enter(found.columns, assembled.schedules)
        reached = min(outside, value + assembled.reach)
        if not self.frame.is_pinned and assembled.schedules.size:
            # Only the cheapest schedule came back, and others may end sooner.
            reached = min(reached, int(found.columns.costs[assembled.schedules[0]].sum()))
        self.prove(reached)
        self.check()
        return Attempt(assembled.reach, advanced)

    def confine(self, pool: Columns) -> None:
        """Every schedule that beats the incumbents is made of `pool`."""
        seen = np.zeros((self.frame.periods, self.pricer.ticks.jobs + 1), bool)
        seen[pool.periods[:, None], pool.jobs] = True
        self.node = replace(self.node, pool=pool, allowed=seen[:, :-1].copy())

    def check(self) -> None:
        self._open_part()

    def _open_part(self) -> Node:
        if (node := self.incumbents.open_part(self.node)) is None:
            raise Settled
        return node
