"""What the search trees of all formulations share: their incumbents, and their suspension."""

import threading
from fractions import Fraction
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, EpsilonProblem
from jitpm_milp.exact.staircase import FOREVER, Level, Staircase, tolerated
from jitpm_milp.problem.scaling.ticks import Plan, Ticks

MOST_NODE_BYTES = 200_000_000
"""Once its open nodes take this much memory, a tree goes depth first."""


def _dearest_cost(ticks: Ticks) -> int:
    """No schedule costs more than this, so a bound above it shows that there is none."""
    return ticks.magnitude * ticks.has_costs


def costs_to_beat(problem: EpsilonProblem, ticks: Ticks) -> Staircase:
    """The upper bounds of `problem`, which are just over the dearest cost where it has none."""
    steps = problem.upper_bounds or ((0, problem.upper_bound),)
    return Staircase.under(steps, _dearest_cost(ticks) + 1)


def bounds_of(proven: Staircase, problem: EpsilonProblem, ticks: Ticks) -> tuple[Bound, ...]:
    """The levels of `proven` in the range of `problem`, infinite where no schedule is so dear."""
    return tuple(
        Bound(last, INFEASIBLE_COST if low > _dearest_cost(ticks) else low, first)
        for first, last, low in proven.pieces(problem.since, problem.epsilon)
    )


class FoundSchedules:
    """The schedules with which a tree has lowered its `upper_bounds`.

    Those give, for each makespan, the least cost known by then in ticks, less the tolerance `gap`.
    """

    def __init__(self, upper_bounds: Staircase, gap: Fraction) -> None:
        self.upper_bounds = upper_bounds
        self._gap = gap
        self._found: dict[tuple[int, Level], Plan] = {}

    @property
    def count(self) -> int:
        """How many have been added."""
        return len(self._found)

    @property
    def plans(self) -> tuple[Plan, ...]:
        """Those that no later one beats."""
        at = self.upper_bounds.at
        return tuple(plan for (end, cost), plan in self._found.items() if at(end) == cost)

    def is_improved_by(self, makespan: int, cost: int) -> bool:
        """Whether `cost`, less the tolerance, is under the upper bound at `makespan`."""
        return tolerated(cost, self._gap) < self.upper_bounds.at(makespan)

    def add(self, makespan: int, cost: int, plan: Plan) -> None:
        """Take a schedule that lowers the upper bounds."""
        level = tolerated(cost, self._gap)
        self.upper_bounds.lower_to(makespan, FOREVER, level)
        self._found[makespan, level] = plan


class RangeNode(Protocol):
    """A node that holds some of the schedules that end from `since` to `epsilon`."""

    @property
    def since(self) -> int: ...

    @property
    def epsilon(self) -> int: ...

    def within(self, since: int, epsilon: int) -> Self:
        """The part that lies in a range of makespans."""
        ...


N = TypeVar("N", bound=RangeNode)


class _Tree(NamedTuple, Generic[N]):
    """All schedules of the range that are under `upper_bounds` lie in `nodes`."""

    since: int
    epsilon: int
    upper_bounds: Staircase
    nodes: list[N]


class SuspendedTrees(Generic[N]):
    """The open nodes that time slices have left. Threads may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._trees: list[_Tree[N]] = []

    @property
    def nodes(self) -> list[N]:
        """The nodes of all trees."""
        return [node for tree in self._trees for node in tree.nodes]

    def resume(self, problem: EpsilonProblem, upper_bounds: Staircase) -> list[N] | None:
        """The open nodes of an earlier tree that covers `problem`, if there is one."""
        since, epsilon = problem.since, problem.epsilon
        trees = [tree for tree in self._trees if tree.since <= since and epsilon <= tree.epsilon]
        if not trees or trees[-1].upper_bounds.gaps(upper_bounds, since, epsilon):
            return None
        return [node.within(since, epsilon) for node in trees[-1].nodes]

    def suspend(self, problem: EpsilonProblem, upper_bounds: Staircase, nodes: list[N]) -> None:
        """Keep `nodes` in place of the earlier trees, as far as the range of `problem` goes."""
        since, epsilon = problem.since, problem.epsilon
        with self._lock:
            trees = [
                _Tree(first, last, old.upper_bounds, left)
                for old in self._trees
                for first, last in (
                    (old.since, min(old.epsilon, since - 1)),
                    (max(old.since, epsilon + 1), old.epsilon),
                )
                if first <= last
                and (left := [n for n in old.nodes if n.since <= last and first <= n.epsilon])
            ]
            self._trees = trees + [_Tree(since, epsilon, upper_bounds, nodes)] * bool(nodes)

    def forget_oldest(self) -> bool:
        """Drop a tree, which then starts afresh. Returns False if only the newest is left."""
        with self._lock:
            can_forget = len(self._trees) > 1
            self._trees = self._trees[can_forget:]
        return can_forget
