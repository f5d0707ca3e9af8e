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
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.runner import PlannedRun, ensure_few_enough
from jitpm_milp.study.runs.store import run_key
from jitpm_milp.study.runs.variants import ExactVariant, RunBudget, Variant, label
from jitpm_milp.study.suite import STUDY_SIZES
from jitpm_milp.version import __version__


class Preset(NamedTuple):
    """The defaults of a study: numbers of jobs, seeds, and budgets (times in seconds)."""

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
    budget: RunBudget
    variants: Sequence[Variant]

    @property
    def title(self) -> str:
        count, seconds = self.budget
        return f"{counted(count, 'evaluation') if count else f'{show(seconds or 0)} s'} a run"


@dataclass(frozen=True)
class Design:
    """A full factorial design: each comparison's variants on each problem with each seed.

    `reference_time_limit` is the seconds to solve a problem that has no reference; 0 skips that.
    """

    problems: Sequence[BenchmarkProblem]
    comparisons: Sequence[Comparison]
    seeds: int
    reference_time_limit: float | None

    def __post_init__(self) -> None:
        variants = sum(len(comparison.variants) for comparison in self.comparisons)
        ensure_few_enough(variants * len(self.problems) * self.seeds)

    def runs(self) -> list[PlannedRun]:
        """All runs, by seed so that a stopped study is balanced, and shuffled within a seed."""
        runs = [run for problem in self.problems for _, run in self.runs_on(problem)]
        random.Random(0).shuffle(runs)
        return sorted(runs, key=lambda run: run.seed)

    def runs_on(self, problem: BenchmarkProblem) -> Iterator[tuple[Comparison, PlannedRun]]:
        for comparison in self.comparisons:
            for variant in comparison.variants:
                ours = variant.algorithm in DEFAULTS
                name = label(variant).replace("/", "-") if ours else f"own-{variant.algorithm}"
                for seed in range(1, self.seeds + 1):
                    key = run_key(comparison.name, problem.name, f"{name}-{seed}")
                    yield (
                        comparison,
                        PlannedRun(key, variant, problem.instance, seed, comparison.budget),
                    )

    def reference_run(self, problem: BenchmarkProblem) -> PlannedRun | None:
        if problem.reference is not None or self.reference_time_limit == 0:
            return None
        budget = RunBudget(time_limit=self.reference_time_limit)
        return PlannedRun(
            run_key("references", problem.name), ExactVariant(), problem.instance, 1, budget
        )

    def record(self) -> dict[str, Any]:
        budgets = {c.name: c.budget for c in self.comparisons}
        variants = {label(e): e.record() for c in self.comparisons for e in c.variants}
        return {
            "command": "benchmark",
            "jitpm": __version__,
            "seeds": self.seeds,
            "evaluations": budgets.get("evaluations", RunBudget()).evaluations,
            "time_limit": budgets.get("time", RunBudget()).time_limit,
            "reference_time_limit": self.reference_time_limit,
            "algorithms": variants,
            "instances": [problem.record() for problem in self.problems],
        }


def comparisons(
    variants: Sequence[Variant],
    evaluations: int | None,
    time_limit: float | None,
    preset: Preset,
) -> list[Comparison]:
    """One for each budget that is given; both if neither is."""
    if evaluations is None and time_limit is None:
        evaluations, time_limit = preset.evaluations, preset.time_limit
    found = []
    if evaluations is not None:
        budget = RunBudget(evaluations=whole_number(evaluations, "evaluations"))
        # An evaluation of our search is not one of theirs, so it joins only if it must.
        theirs = [variant for variant in variants if variant.algorithm != DEFAULT_ALGORITHM]
        found.append(Comparison("evaluations", budget, theirs if time_limit else variants))
    if time_limit is not None:
        if (seconds := checked_time_limit(time_limit)) is None:
            raise InputError("the time limit of a run must be finite")
        found.append(Comparison("time", RunBudget(time_limit=seconds), variants))
    return [comparison for comparison in found if comparison.variants]
