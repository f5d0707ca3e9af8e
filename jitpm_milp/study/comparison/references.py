"""The front that the runs on an instance are measured against."""

from typing import NamedTuple

from jitpm_milp.problem.answers.result import Result
from jitpm_milp.study.runs.store import Pairs
from jitpm_milp.verdicts.judging import Judgement
from metaheur.indicators import Points, as_front


class Reference(NamedTuple):
    """The best front known: what was given or solved for, and whatever the runs added to it.

    Attributes
    ----------
    from_runs
        How many of its points only the runs found.
    proven
        True if it is proven to be the whole front.
    proven_points
        How many of its points are proven.
    guarantee
        The guaranteed hypervolume ratio of the front that was given or solved for.
    refuted
        True if a run's schedule shows that a claimed proof was wrong.
    """

    points: Points
    from_runs: int
    proven: bool = False
    proven_points: int = 0
    guarantee: float | None = None
    refuted: bool = False


def best_known(given: Result | None, found: Pairs) -> Reference:
    """Merge the points that the runs `found` into the `given` front."""
    stated = [(point.makespan, point.cost) for point in given.points] if given else []
    points = as_front([*stated, *found])
    kept = _as_set(points)
    new = kept - _as_set(stated)
    if given is None:
        return Reference(points, len(new))
    if given.method.get("custom"):  # its proofs are for constraints that the runs need not keep
        return Reference(points, len(new))
    proven = _as_set([(point.makespan, point.cost) for point in given.points if point.proven])
    complete = given.status in ("complete", "infeasible")
    cap = given.max_makespan
    missed = any(cap is None or makespan <= cap for makespan, _ in new)
    if not proven <= kept or (complete and missed):
        return Reference(points, len(new), refuted=True)
    guarantee = given.guaranteed_hypervolume_ratio if cap is None else None
    return Reference(points, len(new), complete and cap is None, len(proven), guarantee)


def best_known_beside(judged: Judgement, found: Pairs) -> Reference:
    """The same for the reference that stored runs were `judged` by, which may be any table."""
    points = as_front([*judged.reference, *found])
    new = _as_set(points) - _as_set([*judged.reference])
    is_proven = judged.assessment.reference == "complete" and not new
    return Reference(points, len(new), is_proven, len(points) * is_proven)


def _as_set(points: Points | Pairs) -> set[tuple[float, float]]:
    return {(float(makespan), float(cost)) for makespan, cost in points}
