"""The runs that a study consists of."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM, DEFAULTS
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import show, whole_number
from jitpm_milp.report.wording import counted
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.cases import Case
from jitpm_milp.study.runs.entrants import Budget, Entrant, Solver, label
from jitpm_milp.study.runs.runner import Run, ensure_few_enough
from jitpm_milp.study.runs.store import run_key
from jitpm_milp.study.suite import STUDY_SIZES
from jitpm_milp.version import __version__


class Preset(NamedTuple):
    sizes: tuple[int, ...]
    seeds: int
    evaluations: int
    time_limit: float
    reference_time_limit: float


FULL = Preset(STUDY_SIZES, 10, 20_000, 0.25, 60)
QUICK = Preset(STUDY_SIZES[:2], 3, 2_000, 0.02, 5)


class Comparison(NamedTuple):
    """Entrants on an equal budget. Its name is `evaluations` or `time`."""

    name: str
    budget: Budget
    entrants: Sequence[Entrant]

    @property
    def title(self) -> str:
        count, seconds = self.budget
        return f"{counted(count, 'evaluation') if count else f'{show(seconds or 0)} s'} a run"


@dataclass(frozen=True)
class Design:
    """A `reference_time_limit` of 0 means that no reference is solved for."""

    cases: Sequence[Case]
    comparisons: Sequence[Comparison]
    seeds: int
    reference_time_limit: float | None

    def __post_init__(self) -> None:
        entrants = sum(len(comparison.entrants) for comparison in self.comparisons)
        ensure_few_enough(entrants * len(self.cases) * self.seeds)

    def runs(self) -> list[Run]:
        """Seed by seed, so that a stopped study is balanced; mixed, so that its pace is even."""
        runs = [run for case in self.cases for _, run in self.runs_on(case)]
        random.Random(0).shuffle(runs)
        return sorted(runs, key=lambda run: run.seed)

    def runs_on(self, case: Case) -> Iterator[tuple[Comparison, Run]]:
        for comparison in self.comparisons:
            for entrant in comparison.entrants:
                ours = entrant.algorithm in DEFAULTS
                name = label(entrant).replace("/", "-") if ours else f"own-{entrant.algorithm}"
                for seed in range(1, self.seeds + 1):
                    key = run_key(comparison.name, case.name, f"{name}-{seed}")
                    yield comparison, Run(key, entrant, case.instance, seed, comparison.budget)

    def reference_run(self, case: Case) -> Run | None:
        if case.reference is not None or self.reference_time_limit == 0:
            return None
        budget = Budget(time_limit=self.reference_time_limit)
        return Run(run_key("references", case.name), Solver(), case.instance, 1, budget)

    def record(self) -> dict[str, Any]:
        budgets = {c.name: c.budget for c in self.comparisons}
        entrants = {label(e): e.record() for c in self.comparisons for e in c.entrants}
        return {
            "command": "benchmark",
            "jitpm": __version__,
            "seeds": self.seeds,
            "evaluations": budgets.get("evaluations", Budget()).evaluations,
            "time_limit": budgets.get("time", Budget()).time_limit,
            "reference_time_limit": self.reference_time_limit,
            "algorithms": entrants,
            "instances": [case.record() for case in self.cases],
        }


def comparisons(
    entrants: Sequence[Entrant],
    evaluations: int | None,
    time_limit: float | None,
    preset: Preset,
) -> list[Comparison]:
    """One for each budget that is given; both if neither is."""
    if evaluations is None and time_limit is None:
        evaluations, time_limit = preset.evaluations, preset.time_limit
    found = []
    if evaluations is not None:
        budget = Budget(evaluations=whole_number(evaluations, "evaluations"))
        # An evaluation of our search is not one of theirs, so it joins only if it must.
        theirs = [entrant for entrant in entrants if entrant.algorithm != DEFAULT_ALGORITHM]
        found.append(Comparison("evaluations", budget, theirs if time_limit else entrants))
    if time_limit is not None:
        if (seconds := checked_time_limit(time_limit)) is None:
            raise InputError("the time limit of a run must be finite")
        found.append(Comparison("time", Budget(time_limit=seconds), entrants))
    return [comparison for comparison in found if comparison.entrants]
