"""What `check` returns."""

from collections import Counter
from collections.abc import Iterable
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


@dataclass(frozen=True)
class CheckedRun:
    """One of several runs in a file, judged by itself.

    Attributes
    ----------
    algorithm, instance, seed, budget
        As the input has them, as text; empty where it does not say.
    assessment
        The verdicts and the indicators of its points alone.
    front
        The (makespan, cost) figures of its points that have no fault.
    seconds
        The time that it took, if the input says.
    """

    algorithm: str
    instance: str
    seed: str
    budget: str
    assessment: "Assessment"
    front: tuple[Step, ...]
    seconds: float | None = None


@dataclass(frozen=True, repr=False)
class Assessment:
    """How true and how good a front is.

    Attributes
    ----------
    points
        In the input's order.
    indicators
        `hypervolume_ratio`, `found`, `reference_points`, `share_found`, `igd_plus` and `epsilon`
        of the points that have no fault. With several `runs`, each is the mean over the runs.
    missed
        The (makespan, cost) points of the reference that the front neither reaches nor beats.
        With several `runs`, those that all of them miss.
    reference
        How far the reference is proven: `complete`, `partial`, `unproven`, or `refuted` by a
        feasible schedule.
    notices
        Slips that were recognised, and what else the user should know.
    interrupted
        True if Ctrl-C ended the solving for the reference.
    false_claims
        A sentence for each claim of proof that is false, such as `complete` with a point missing.
    runs
        Each run, if the input tells several apart by algorithm or seed; else none.
    """

    points: tuple[CheckedPoint, ...]
    indicators: "Indicators"
    missed: tuple[Step, ...]
    reference: str
    notices: tuple[str, ...] = ()
    interrupted: bool = False
    false_claims: tuple[str, ...] = ()
    runs: tuple[CheckedRun, ...] = ()

    @property
    def valid(self) -> bool:
        """Whether no point has a fault, and no claim of proof is false."""
        return not (self.false_claims or any(point.verdict in FAULTS for point in self.points))

    def to_frame(self) -> "pd.DataFrame":
        """One row a point: point, makespan, cost, verdict, reason.

        With several `runs` the points go run by run, behind their algorithm, seed and budget.
        """
        import pandas as pd

        if self.runs:
            own = ((run, point) for run in self.runs for point in run.assessment.points)
            return pd.DataFrame(_name(run) | _row(point) for run, point in own)
        return pd.DataFrame(map(_row, self.points), columns=list(_COLUMNS))

    def __repr__(self) -> str:
        return f"Assessment(valid={self.valid}: {tally(self.points)})"


def tally(points: Iterable[CheckedPoint]) -> str:
    """How many points have each verdict, as in '5 optimal, 1 dominated'."""
    counts = Counter(point.verdict for point in points)
    return ", ".join(f"{n:,} {verdict}" for verdict, n in counts.most_common()) or "no points"


def assessment_to_dict(assessment: Assessment, with_schedules: bool = False) -> dict[str, Any]:
    """The JSON of `jitpm check --json`, optionally with the schedule of each feasible point."""
    points = [_row(point) for point in assessment.points]
    for row, point in zip(points, assessment.points, strict=True):
        if with_schedules and point.schedule:
            machine = ["machine"] if point.schedule.instance.machines else []
            keys = ("job", *machine, "period", "start", "end")
            row["schedule"] = [{key: getattr(job, key) for key in keys} for job in point.schedule]
    return {
        "format_version": FORMAT_VERSION,
        "valid": assessment.valid,
        "reference": assessment.reference,
        "interrupted": assessment.interrupted,
        "notices": list(assessment.notices),
        "false_claims": list(assessment.false_claims),
        "indicators": _indicators(assessment),
        "points": points,
        "missed": [step._asdict() for step in assessment.missed],
        "runs": [run_to_dict(run) for run in assessment.runs],
    }


def run_to_dict(run: CheckedRun) -> dict[str, Any]:
    """An entry of `runs` in that JSON."""
    own = run.assessment
    return _name(run) | {
        "instance": run.instance,
        "valid": own.valid,
        "indicators": _indicators(own),
        "points": [_row(point) for point in own.points],
    }


def _indicators(assessment: Assessment) -> dict[str, Any]:
    return assessment.indicators._asdict() | {"share_found": assessment.indicators.share_found}


def _name(run: CheckedRun) -> dict[str, str]:
    return {"algorithm": run.algorithm, "seed": run.seed, "budget": run.budget}


def _row(point: CheckedPoint) -> dict[str, Any]:
    return {name: getattr(point, name) for name in _COLUMNS}
