"""The search tree over a range of makespans, explored best first.

The next node is the one whose gaps could hide the most hypervolume. Invariant: every schedule in
the range that beats the incumbents lies in one of the open nodes.
"""

import heapq
import itertools
import math
import time
from collections.abc import Iterable

from jitpm_milp.exact.pattern.branching.incumbents import Incumbents
from jitpm_milp.exact.pattern.branching.node import Node
from jitpm_milp.exact.pattern.branching.processing import process
from jitpm_milp.exact.staircase import Staircase, hidden_area
from jitpm_milp.exact.trees import MOST_NODE_BYTES
from jitpm_milp.runtime.stopping import Stopped


class SearchTree:
    """The open nodes."""

    def __init__(self, incumbents: Incumbents, nodes: Iterable[Node]) -> None:
        self._incumbents, self._serial = incumbents, itertools.count()
        self._queue: list[tuple[float, int, Node]] = []
        self._stuck: list[Node] = []
        for node in nodes:
            self._push(node)

    @property
    def nodes(self) -> list[Node]:
        """All open nodes."""
        return [node for _, _, node in self._queue] + self._stuck

    @property
    def is_stuck(self) -> bool:
        """Whether all that is left would need more memory than there is."""
        return bool(self._stuck) and not self._queue

    def explore(self, seconds: float, node_seconds: float) -> None:
        """Process nodes until none is left, or one was bounded and `seconds` have passed.

        Column generation at one node takes about `node_seconds` at most.
        """
        deadline = time.monotonic() + seconds
        while self._queue and not self._incumbents.pricer.stop():
            node = self._incumbents.open_part(heapq.heappop(self._queue)[2])
            if node is None:
                continue
            try:
                children = process(self._incumbents, node, time.monotonic() + node_seconds)
            except Stopped:
                children = [node]
            for child in children:
                self._push(child)
            was_bounded = children and children[0].lower_bounds is not node.lower_bounds
            if was_bounded and time.monotonic() > deadline:
                return

    def proven(self) -> Staircase:
        """What is proven: at each makespan, the least of the incumbents and the open nodes."""
        proven = self._incumbents.upper_bounds.copy()
        for node in self.nodes:
            for first, last, low in node.lower_bounds.pieces(node.since, node.epsilon):
                proven.lower_to(first, last, low)
        return proven

    def _push(self, node: Node) -> None:
        if not (gaps := self._incumbents.gaps(node)):
            return
        if node.is_stuck:
            self._stuck.append(node)
            return
        # Past the last step of the upper bounds, a gap hides about as much as one slot does.
        right = min(node.epsilon, gaps[-1].first + self._incumbents.pricer.ticks.slots.spacing)
        area = hidden_area(gaps, self._incumbents.upper_bounds, right, math.inf)
        # With many nodes waiting, going depth first keeps their number from growing.
        rank = -math.inf if len(self._queue) * node.bytes > MOST_NODE_BYTES else -float(area)
        heapq.heappush(self._queue, (rank, -next(self._serial), node))
