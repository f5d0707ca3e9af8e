"""What `solve` and `search` return."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.answers.suggestion import KNEE, suggested_index
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Figure, show
from jitpm_milp.version import __version__

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["complete", "partial", "heuristic", "infeasible"]


@dataclass(frozen=True)
class Point:
    """A point of a front.

    Attributes
    ----------
    schedule
        A schedule that reaches it.
    proven
        True only if it is proven to lie on the true front.
    lower_bound
        No schedule that ends by this makespan costs less; None where unknown.
    """

    schedule: Schedule
    proven: bool = False
    lower_bound: Figure | None = None

    @property
    def makespan(self) -> Figure:
        """The time at which the last job ends."""
        return self.schedule.makespan

    @property
    def cost(self) -> Figure:
        """The weighted earliness and tardiness of all jobs."""
        return self.schedule.cost

    @property
    def gap(self) -> float | None:
        """(cost - lower_bound) / cost, which is 0 for a proven point; None without a bound.

        Rewards for earliness can make both negative, so the divisor is the larger of their sizes.
        """
        if self.proven:
            return 0.0
        return None if self.lower_bound is None else _relative_gap(self.cost, self.lower_bound)

    def __repr__(self) -> str:
        return f"Point(makespan={self.makespan}, cost={self.cost}, proven={self.proven})"


class Step(NamedTuple):
    """A corner of a staircase under the true front."""

    makespan: Figure
    cost: Figure


@dataclass(frozen=True, repr=False)
class Result:
    """A front, and how far it is proven.

    Attributes
    ----------
    instance
        The instance that was solved.
    status
        `complete` (proven to be the whole front), `partial` (stopped early, or points left out),
        `heuristic`, or `infeasible` (proven that nothing ends by `max_makespan`).
    points
        Rising in makespan and falling in cost.
    seconds
        Time spent solving.
    method
        What repeats the run: settings, seed and library versions.
    max_makespan
        If set, the result speaks only of schedules that end by then.
    bounds
        A staircase under the true front, rising in makespan: every schedule is matched or beaten
        on both objectives by one of these steps. Empty where unknown.
    guaranteed_hypervolume_ratio
        A share of the true front's hypervolume that the points are proven to reach at `corner`.
    corner
        The (makespan, cost) from which that hypervolume is measured.
    notices
        What the user should know about this run.
    interrupted
        True if Ctrl-C ended the run.
    changes
        If the plan replaces an earlier one, what it took over and what that plan was.
    suggested_by
        The rule that gives `suggested_point`: `machine-rate`, `near-cheapest` or `knee`.
    """

    instance: Instance
    status: Status
    points: tuple[Point, ...]
    seconds: float = 0.0
    method: Mapping[str, Any] = field(default_factory=dict)
    max_makespan: Figure | None = None
    bounds: tuple[Step, ...] = ()
    guaranteed_hypervolume_ratio: float | None = None
    corner: tuple[float, float] | None = None
    notices: tuple[str, ...] = ()
    interrupted: bool = False
    changes: PlanChanges | None = None
    suggested_by: str = KNEE

    @cached_property
    def suggested_point(self) -> int | None:
        """The number (from 1) of the point that is suggested; None if there is no point."""
        front = [point.schedule for point in self.points]
        return suggested_index(self.suggested_by, self.instance, front) + 1 if front else None

    @property
    def worst_gap(self) -> float | None:
        """The largest `gap` of a point; None if there is no point, or one has no bound."""
        gaps = [gap for point in self.points if (gap := point.gap) is not None]
        return max(gaps) if gaps and len(gaps) == len(self.points) else None

    @property
    def front_gap(self) -> float | None:
        """The largest gap between a step of `bounds` and the cheapest point that ends by then.

        Unlike `worst_gap`, it also covers the makespans between the points and after the last. It
        is None without bounds, and while a schedule might end sooner than the first point.
        """
        makespans = [point.makespan for point in self.points]
        places = [bisect_right(makespans, step.makespan) - 1 for step in self.bounds]
        if not places or places[0] < 0:
            return None
        pairs = zip(places, self.bounds, strict=True)
        return max(_relative_gap(self.points[place].cost, step.cost) for place, step in pairs)

    def to_frame(self) -> "pd.DataFrame":
        """One row a point: point (from 1), makespan, cost, proven, lower_bound."""
        import pandas as pd

        rows = [
            (number, point.makespan, point.cost, point.proven, point.lower_bound)
            for number, point in enumerate(self.points, 1)
        ]
        return pd.DataFrame(rows, columns=["point", "makespan", "cost", "proven", "lower_bound"])

    def __repr__(self) -> str:
        shown = [f"({show(point.makespan)}, {show(point.cost)})" for point in self.points]
        if len(shown) > 6:
            shown[3:-2] = ["..."]
        return f"Result({self.status}, {len(self.points)} points: {', '.join(shown)})"


def _relative_gap(cost: Figure, bound: Figure) -> float:
    return (cost - bound) / max(abs(cost), abs(bound)) if cost > bound else 0.0


def library_versions(*libraries: str) -> dict[str, str]:
    """Our version and those of `libraries`, for `Result.method`."""
    return {"jitpm": __version__} | {name: version(name) for name in libraries}
