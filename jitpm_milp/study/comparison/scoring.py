"""From stored records to one row a run."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jitpm_milp.files.access import faults_at
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.study.compact import expand
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.measures import MEASURES, measure
from jitpm_milp.study.comparison.references import Reference, best_known
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import Record, Store, points_of, spent_by, status_of
from jitpm_milp.study.runs.variants import SNAPSHOTS, RunBudget
from metaheur.indicators import Points, corner_of, hypervolume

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
    """

    runs: pd.DataFrame
    references: dict[str, Reference]


def score(design: Design, store: Store) -> Scores:
    """Measure every run of the design. Those that failed or are missing have no figures."""
    rows = []
    references = {}
    for problem in design.problems:
        runs = [(run, store.get(run.key)) for run in design.runs_on(problem)]
        found = [point for _, record in runs for point in points_of(record)]
        references[problem.name] = reference = best_known(_given(problem, design, store), found)
        rows += [_row(problem, run, record, reference.points) for run, record in runs]
    table = pd.DataFrame(rows).astype(dict.fromkeys([*MEASURES, "evaluations", "seconds"], float))
    return Scores(table, references)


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
        "front": points_of(record),
        "curve": _curve(record, run.budget, reference),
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
