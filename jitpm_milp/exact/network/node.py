"""A node of the network's search tree. Nodes never change, so threads can share them."""

from dataclasses import dataclass, replace

import numpy as np

from jitpm_milp.exact.network.building import Grid, levels_at
from jitpm_milp.exact.network.graph import Flags, Graph
from jitpm_milp.exact.staircase import Staircase
from metaheur.jit import Floats, Ints


@dataclass(frozen=True)
class NetworkNode:
    """The schedules in `graph` that end from `since` to `epsilon`.

    Attributes
    ----------
    lower_bounds
        [position]: a lower bound in ticks on the cost of such a schedule that ends there, and
        beats the incumbents.
    neighbourhoods, duals, metric, step
        As in `Relaxation` and `Bundle`. The duals are in ticks. The step is 0 at first.
    last_gap, stalls
        By how many ticks the Lagrangian bound fell short of the cost to beat in the round before,
        and how many rounds have gained little on that. Each stall widens closing fourfold.
    """

    since: int
    epsilon: int
    grid: Grid
    graph: Graph
    lower_bounds: Ints
    neighbourhoods: Flags
    duals: Floats
    metric: Floats
    step: float = 0.0
    last_gap: float = np.inf
    stalls: int = 0

    @property
    def bytes(self) -> int:
        """About how much memory it holds."""
        return 24 * len(self.graph.kinds) + 4 * self.graph.size + self.lower_bounds.nbytes

    @property
    def endings(self) -> Ints:
        """The position of each of the graph's endings."""
        return self.graph.positions[self.graph.endings].astype(np.int64)

    def within(self, since: int, epsilon: int) -> "NetworkNode":
        """The part that lies in a range of makespans."""
        return replace(self, since=max(self.since, since), epsilon=min(self.epsilon, epsilon))

    def gaps(self, upper_bounds: Staircase) -> tuple[Ints, Ints, Ints]:
        """The position, and the lower and upper bound, of each ending that is still open."""
        positions = self.endings
        makespans = self.grid.ends[positions]
        lows = self.lower_bounds[positions]
        highs = levels_at(upper_bounds, makespans)
        is_open = (self.since <= makespans) & (makespans <= self.epsilon) & (lows < highs)
        return positions[is_open], lows[is_open], highs[is_open]

    def ending_at(self, positions: Ints) -> "NetworkNode":
        """The part whose schedules end at `positions`, which must be among its endings."""
        if len(positions) == len(self.graph.endings):
            return self
        is_closed = np.zeros(len(self.graph.kinds), bool)
        is_closed[self.graph.endings] = ~np.isin(self.endings, positions)
        return replace(self, graph=self.graph.without(is_closed))
