"""What `check` returns."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from jitpm_milp.problem.answers.result import Step
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.numbers import Figure

if TYPE_CHECKING:
    import pandas as pd

    from metaheur.indicators import Indicators

FORMAT_VERSION = 1
"""Of the JSON that `jitpm check --json` prints."""

Verdict = Literal["optimal", "dominated", "unknown", "infeasible", "misreported", "impossible"]

FAULTS = ("infeasible", "misreported", "impossible")
"""The verdicts that make a front invalid."""

_COLUMNS = ("point", "makespan", "cost", "verdict", "reason")
"""The attributes of a point that its row in a table or in JSON has."""


@dataclass(frozen=True)
class CheckedPoint:
    """The verdict on one point.

    Attributes
    ----------
    point
        Its label in the input, or else its number from 1, as text.
    makespan, cost
        As given; else those of its schedule; None if that is infeasible.
    verdict
        `optimal`, `dominated` or `unknown`; or a fault: `infeasible`, `misreported`, `impossible`.
    reason
        Why, and what to mend.
    schedule
        Its schedule, if it has a feasible one.
    """

    point: str
    makespan: Figure | None
    cost: Figure | None
    verdict: Verdict
    reason: str
    schedule: Schedule | None = None


@dataclass(frozen=True, repr=False)
class Assessment:
    """How true and how good a front is.

    Attributes
    ----------
    points
        In the input's order.
    indicators
        `hypervolume_ratio`, `found`, `reference_points`, `share_found`, `igd_plus` and `epsilon`
        of the points that have no fault.
    missed
        The (makespan, cost) points of the reference that the front neither reaches nor beats.
    reference
        How far the reference is proven: `complete`, `partial`, `unproven`, or `refuted` by a
        feasible schedule.
    notices
        Slips that were recognised, and what else the user should know.
    interrupted
        True if Ctrl-C ended the solving for the reference.
    """

    points: tuple[CheckedPoint, ...]
    indicators: "Indicators"
    missed: tuple[Step, ...]
    reference: str
    notices: tuple[str, ...] = ()
    interrupted: bool = False

    @property
    def valid(self) -> bool:
        """Whether no point has a fault."""
        return not any(point.verdict in FAULTS for point in self.points)

    def to_frame(self) -> "pd.DataFrame":
        """One row a point: point, makespan, cost, verdict, reason."""
        import pandas as pd

        return pd.DataFrame(map(_row, self.points), columns=list(_COLUMNS))

    def __repr__(self) -> str:
        return f"Assessment(valid={self.valid}: {tally(self)})"


def tally(assessment: Assessment) -> str:
    """How many points have each verdict, as in '5 optimal, 1 dominated'."""
    counts = Counter(point.verdict for point in assessment.points)
    return ", ".join(f"{n:,} {verdict}" for verdict, n in counts.most_common()) or "no points"


def assessment_to_dict(assessment: Assessment, with_schedules: bool = False) -> dict[str, Any]:
    """The JSON of `jitpm check --json`, optionally with the schedule of each feasible point."""
    points = [_row(point) for point in assessment.points]
    for row, point in zip(points, assessment.points, strict=True):
        if with_schedules and point.schedule:
            keys = ("job", "period", "start", "end")
            row["schedule"] = [{key: getattr(job, key) for key in keys} for job in point.schedule]
    indicators = assessment.indicators
    return {
        "format_version": FORMAT_VERSION,
        "valid": assessment.valid,
        "reference": assessment.reference,
        "interrupted": assessment.interrupted,
        "notices": list(assessment.notices),
        "indicators": indicators._asdict() | {"share_found": indicators.share_found},
        "points": points,
        "missed": [step._asdict() for step in assessment.missed],
    }


def _row(point: CheckedPoint) -> dict[str, Any]:
    return {name: getattr(point, name) for name in _COLUMNS}
