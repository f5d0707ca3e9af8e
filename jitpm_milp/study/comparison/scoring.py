"""From stored records to one row a run."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jitpm_milp.files.access import faults_at
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.study.compact import expand
from jitpm_milp.study.comparison.design import Comparison, Design
from jitpm_milp.study.comparison.measures import MEASURES, measure
from jitpm_milp.study.comparison.references import Reference, best_known
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.records import Pairs, points_of, run_facts
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import Record, Store
from jitpm_milp.study.runs.variants import RunBudget, label
from metaheur.indicators import Points, corner_of, hypervolume

SHARES = np.linspace(0.05, 1, 20)
"""The shares of the budget at which convergence is read off."""


class Scores(NamedTuple):
    """The measurements of a study.

    Attributes
    ----------
    runs
        One row for each run, as in `runs.csv`.
    fronts
        For each row of `runs`, its (makespan, cost) pairs.
    curves
        [run, share]: the hypervolume ratio at each of `SHARES` of the budget.
    references
        The reference front of each instance, by name.
    """

    runs: pd.DataFrame
    fronts: list[Pairs]
    curves: NDArray[np.float64]
    references: dict[str, Reference]


def score(design: Design, store: Store) -> Scores:
    """Measure every run of the design. Those that failed or are missing have no figures."""
    rows, fronts, curves, references = [], [], [], {}
    for problem in design.problems:
        runs = [
            (comparison, run, store.get(run.key)) for comparison, run in design.runs_on(problem)
        ]
        found = [point for _, _, record in runs for point in points_of(record)]
        references[problem.name] = reference = best_known(_given(problem, design, store), found)
        for comparison, run, record in runs:
            fronts.append(points := points_of(record))
            figures = dict.fromkeys(MEASURES)
            if record and "error" not in record and len(reference.points):
                figures |= measure(points, reference.points)
            rows.append(_row(comparison, problem, run, record, figures))
            curves.append(_curve(record or {}, run.budget, reference.points))
    table = pd.DataFrame(rows).astype(dict.fromkeys([*MEASURES, "evaluations", "seconds"], float))
    return Scores(table, fronts, np.array(curves), references)


def _given(problem: BenchmarkProblem, design: Design, store: Store) -> Result | None:
    if (run := design.reference_run(problem)) is None:
        return problem.reference
    if (record := store.get(run.key)) is None or record["status"] == "failed":
        return None
    with faults_at(store.folder / run.key):
        return expand(record, problem.instance)


def _row(
    comparison: Comparison,
    problem: BenchmarkProblem,
    run: PlannedRun,
    record: Record | None,
    figures: dict[str, Any],
) -> dict[str, Any]:
    facts = run_facts(record)
    error = facts.pop("error")
    return {
        "budget": comparison.name,
        "entrant": label(run.variant),
        "algorithm": run.variant.algorithm,
        "decoder": run.variant.decoder,
        "instance": problem.name,
        "jobs": len(problem.instance.jobs),
        "seed": run.seed,
        "status": "missing" if record is None else "failed" if "error" in record else "ok",
        **facts,
        **figures,
        "error": error,
        "file": run.key,
    }


def _curve(record: Record, budget: RunBudget, reference: Points) -> NDArray[np.float64]:
    """The hypervolume ratio at each of `SHARES`; NaN for a run that kept no history."""
    if not (history := record.get("history")) or not len(reference):
        return np.full(len(SHARES), np.nan)
    spent = "evaluations" if budget.time_limit is None else "seconds"
    shares = [moment[spent] / (budget.time_limit or budget.evaluations) for moment in history]
    corner = corner_of(reference)
    areas = [hypervolume(moment["points"], corner) if moment["points"] else 0 for moment in history]
    curve = np.interp(SHARES, shares, areas, left=0)
    curve[-1] = areas[-1]  # a timed run ends a little after its limit
    return np.asarray(curve / hypervolume(reference, corner))
