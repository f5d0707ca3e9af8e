"""Branch and price over a range of makespans, always at the node with the widest gap."""

import heapq
import itertools
import math
import time
from collections.abc import Iterable

from jitpm_milp.exact.formulation import Bound
from jitpm_milp.exact.pattern.case import Case
from jitpm_milp.exact.pattern.incumbents import Incumbents
from jitpm_milp.exact.pattern.node import Node
from jitpm_milp.exact.pattern.pricing import Pricer
from jitpm_milp.exact.pattern.visit import visit
from jitpm_milp.exact.staircase import hidden_area

MOST_NODE_BYTES = 200_000_000


class Tree:
    """Every schedule in the range that beats the `incumbents` lies in one of the `nodes`."""

    def __init__(self, pricer: Pricer, incumbents: Incumbents, nodes: Iterable[Node]) -> None:
        self._pricer, self._incumbents = pricer, incumbents
        self._queue: list[tuple[float, int, Node]] = []
        self._stuck: list[Node] = []
        self._serial = itertools.count()
        self.latest: Node | None = None
        for node in nodes:
            self._push(node)

    @property
    def nodes(self) -> list[Node]:
        return [node for _, _, node in self._queue] + self._stuck

    @property
    def is_stuck(self) -> bool:
        """Whether all that is left would need more memory than there is."""
        return bool(self._stuck) and not self._queue

    def grow(self, deadline: float) -> None:
        """Visit nodes until none is left or `deadline` has passed; at least one."""
        while self._queue:
            node = self._incumbents.open_part(heapq.heappop(self._queue)[2])
            if node is None:
                continue
            case = Case(self._pricer, self._incumbents, node)
            try:
                children = visit(case)
            except BaseException:
                self._push(case.node)
                raise
            self.latest = case.node if case.node.solved_at else self.latest
            if children is None:
                self._stuck.append(case.node)
            for child in children or ():
                self._push(child)
            if case.node is not node and time.monotonic() > deadline:
                return

    def bounds(self, since: int, epsilon: int) -> list[Bound]:
        proven = self._incumbents.ceilings.copy()
        for node in self.nodes:
            for first, last, low in node.lower.pieces(node.since, node.epsilon):
                proven.lower_to(first, last, low)
        return [Bound(last, low, first) for first, last, low in proven.pieces(since, epsilon)]

    def _push(self, node: Node) -> None:
        if gaps := self._incumbents.gaps(node):
            # Past the last step of the ceilings, a gap hides about as much as one period does.
            right = min(node.epsilon, gaps[-1].first + self._pricer.ticks.cycle)
            urgency = hidden_area(gaps, self._incumbents.ceilings, right, math.inf)
            # With many nodes waiting, going deep first keeps their number from growing.
            crowded = len(self._queue) * node.bytes > MOST_NODE_BYTES
            rank = -float("inf") if crowded else -float(urgency)
            heapq.heappush(self._queue, (rank, -next(self._serial), node))
