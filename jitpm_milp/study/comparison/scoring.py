"""From stored records to one row a run."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jitpm_milp.files.access import faults_at
from jitpm_milp.heuristic.parameters import DECODERS, DEFAULT_ALGORITHM
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.study.compact import expand
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.measures import MEASURES, measure
from jitpm_milp.study.comparison.references import Reference, best_known, best_known_beside
from jitpm_milp.study.comparison.stored import StoredBudget
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import Pairs, Record, Store, points_of, spent_by, status_of
from jitpm_milp.study.runs.variants import SNAPSHOTS, RunBudget
from jitpm_milp.verdicts.assessment import FAULTS, CheckedRun
from jitpm_milp.verdicts.judging import Judgement
from metaheur.indicators import Points, as_front, corner_of, hypervolume

SHARES = np.linspace(1 / SNAPSHOTS, 1, SNAPSHOTS)
"""The shares of the budget at which convergence is read off."""


class Scores(NamedTuple):
    """The measurements of a study.

    Attributes
    ----------
    runs
        One row for each run, as in `runs.csv`. Beside that, `front` has its (makespan, cost) pairs,
        and `curve` its hypervolume ratio at each of `SHARES` of the budget.
    references
        The reference front of each instance, by name.
    stored
        For each instance, the verdicts on the stored runs of each file.
    """

    runs: pd.DataFrame
    references: dict[str, Reference]
    stored: dict[str, list[Judgement]]


def score(design: Design, store: Store) -> Scores:
    """Measure every run of the design. Those that failed or are missing have no figures."""
    rows = []
    references = {}
    given = {problem.name: _given(problem, design, store) for problem in design.problems}
    stored = design.stored.judged(design.problems, given)
    for problem in design.problems:
        runs = [(run, store.get(run.key)) for run in design.runs_on(problem)]
        found = [point for _, record in runs for point in points_of(record)]
        checked = [run for one in stored[problem.name] for run in one.runs]
        found += [point for run in checked for point in _added_by(run)]
        if problem.name in design.stored.references:
            reference = best_known_beside(stored[problem.name][0], found)
        else:
            reference = best_known(given[problem.name], found)
        references[problem.name] = reference
        rows += [_row(problem, run, record, reference.points) for run, record in runs]
        for own in checked:
            row = _stored_row(problem, own, reference.points)
            for budget in design.joined_by(own.budget):
                rows.append(row | {"budget": budget.name, "uncounted": budget != StoredBudget()})
    table = pd.DataFrame(rows).astype(dict.fromkeys([*MEASURES, "evaluations", "seconds"], float))
    return Scores(table, references, stored)


def _given(problem: BenchmarkProblem, design: Design, store: Store) -> Result | None:
    if (run := design.reference_run(problem)) is None:
        return problem.reference
    if status_of(record := store.get(run.key)) != "ok":
        return None
    with faults_at(store.folder / run.key):
        return expand(record, problem.instance)


def _row(
    problem: BenchmarkProblem, run: PlannedRun, record: Record, reference: Points
) -> dict[str, Any]:
    figures = dict.fromkeys(MEASURES)
    if status_of(record) == "ok" and len(reference):
        figures |= measure(points_of(record), reference)
    return {
        "budget": run.budget.name,
        "entrant": run.variant.label,
        "algorithm": run.variant.algorithm,
        "decoder": run.variant.decoder,
        "instance": problem.name,
        "jobs": len(problem.instance.jobs),
        "seed": run.seed,
        "status": status_of(record),
        **spent_by(record),
        **figures,
        "error": record.get("error"),
        "file": run.key,
        "uncounted": status_of(record) == "ok" and _is_uncounted(run, record),
        "faults": 0,
        "front": points_of(record),
        "curve": _curve(record, run.budget, reference),
    }


def _is_uncounted(run: PlannedRun, record: Record) -> bool:
    """Whether a run on a budget of evaluations was not held to it as the others were."""
    in_moves = run.variant.algorithm == DEFAULT_ALGORITHM
    return not run.budget.time_limit and (in_moves or spent_by(record)["evaluations"] is None)


def _added_by(run: CheckedRun) -> Pairs:
    """The points that a stored run offers to the reference. Only a schedule refutes a proof."""
    points = run.assessment.points
    is_proven = run.assessment.reference == "complete"
    sound = (point for point in points if point.verdict not in FAULTS)
    # Both have the points without a fault, in the same order.
    pairs = zip(sound, run.front, strict=True)
    return [(m, c) for point, (m, c) in pairs if point.schedule or not is_proven]


def _stored_row(problem: BenchmarkProblem, run: CheckedRun, reference: Points) -> dict[str, Any]:
    """As `_row`. A point with a fault does not count, nor one that the run itself beats."""
    kept = {*map(tuple, as_front(run.front).tolist())}
    front = sorted({(m, c) for m, c in run.front if (float(m), float(c)) in kept})
    algorithm, _, decoder = run.algorithm.rpartition("/")
    is_decoded = bool(algorithm) and decoder in DECODERS
    return {
        "budget": None,
        "entrant": run.algorithm,
        "algorithm": algorithm if is_decoded else run.algorithm,
        "decoder": decoder if is_decoded else None,
        "instance": problem.name,
        "jobs": len(problem.instance.jobs),
        "seed": int(run.seed) if re.fullmatch("0|[1-9][0-9]{0,17}", run.seed) else run.seed,
        "status": "ok",
        "evaluations": None,
        "seconds": run.seconds,
        **dict.fromkeys(MEASURES) | (measure(front, reference) if len(reference) else {}),
        "error": None,
        "file": None,
        "uncounted": False,
        "faults": len(run.assessment.points) - len(run.front),
        "front": front,
        "curve": np.full(len(SHARES), np.nan),
    }


def _curve(record: Record, budget: RunBudget, reference: Points) -> NDArray[np.float64]:
    """The hypervolume ratio at each of `SHARES`; NaN for a run that kept no history."""
    if not (history := record.get("history")) or not len(reference):
        return np.full(len(SHARES), np.nan)
    spent = "evaluations" if budget.time_limit is None else "seconds"
    shares = [moment[spent] / (budget.time_limit or budget.evaluations) for moment in history]
    corner = corner_of(reference)
    areas = [hypervolume(moment["points"], corner) for moment in history]
    curve = np.interp(SHARES, shares, areas, left=0)
    curve[-1] = areas[-1]  # a timed run ends a little after its limit
    return np.asarray(curve / hypervolume(reference, corner))
