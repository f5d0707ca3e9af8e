"""The runs that a study consists of."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM, DEFAULTS
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.comparison.stored import StoredBudget, StoredRuns
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.runner import PlannedRun, ensure_few_enough
from jitpm_milp.study.runs.store import run_key
from jitpm_milp.study.runs.variants import ExactVariant, RunBudget, Variant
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
"""The study that the manual reports."""

QUICK = Preset(STUDY_SIZES[:2], 3, 2_000, 0.02, 5)
"""The defaults of `--quick`, for a first look."""


@dataclass(frozen=True)
class Design:
    """A full factorial design: each comparison's variants on each problem with each seed.

    A comparison is a budget, and the variants that get it.
    `reference_time_limit` is the seconds to solve a problem that has no reference; 0 skips that.
    The `stored` runs are compared too, but are no part of the folder's settings.
    """

    problems: Sequence[BenchmarkProblem]
    comparisons: Mapping[RunBudget, Sequence[Variant]]
    seeds: int
    reference_time_limit: float | None
    stored: StoredRuns = field(default_factory=StoredRuns)

    def __post_init__(self) -> None:
        variants = sum(map(len, self.comparisons.values()))
        ensure_few_enough(variants * len(self.problems) * self.seeds)

    @property
    def budgets(self) -> list[RunBudget | StoredBudget]:
        """Those of all comparisons."""
        said = dict.fromkeys(run.budget for run in self.stored.names)
        return [*dict.fromkeys([*self.comparisons, *(b for s in said for b in self.joined_by(s))])]

    def joined_by(self, said: str) -> list[RunBudget | StoredBudget]:
        """The comparisons that a stored run is in, by what its file has `said` of its budget."""
        fitting = [budget for budget in self.comparisons if said in ("", budget.name)]
        return [*fitting] or [StoredBudget(said) if said else StoredBudget()]

    def runs(self) -> list[PlannedRun]:
        """All runs, by seed so that a stopped study is balanced, and shuffled within a seed."""
        runs = [run for problem in self.problems for run in self.runs_on(problem)]
        random.Random(0).shuffle(runs)
        return sorted(runs, key=lambda run: run.seed)

    def runs_on(self, problem: BenchmarkProblem) -> Iterator[PlannedRun]:
        """The runs on one problem, in the order of the tables."""
        for budget, variants in self.comparisons.items():
            for variant in variants:
                name = "-".join(filter(None, [variant.algorithm, variant.decoder]))
                name = name if variant.algorithm in DEFAULTS else f"own-{name}"
                for seed in range(1, self.seeds + 1):
                    key = run_key(budget.name, problem.name, f"{name}-{seed}")
                    yield PlannedRun(key, variant, problem.instance, seed, budget)

    def reference_run(self, problem: BenchmarkProblem) -> PlannedRun | None:
        """The run that solves for the problem's reference, if it needs one."""
        if problem.reference is not None or self.reference_time_limit == 0:
            return None
        budget = RunBudget(time_limit=self.reference_time_limit)
        return PlannedRun(
            run_key("references", problem.name), ExactVariant(), problem.instance, 1, budget
        )

    def record(self) -> dict[str, Any]:
        """The design as `settings.json` holds it."""
        budgets = {budget.name: budget for budget in self.comparisons}
        variants = {v.label: v.record() for own in self.comparisons.values() for v in own}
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
    has_stored: bool = False,
) -> dict[RunBudget, Sequence[Variant]]:
    """One for each budget that is given; both if neither is, unless there is nothing to run."""
    if variants and evaluations is None and time_limit is None:
        evaluations = preset.evaluations
        time_limit = preset.time_limit
    found = {}
    if evaluations is not None:
        budget = RunBudget(evaluations=whole_number(evaluations, "evaluations"))
        # An evaluation of our search is not one of theirs, so it joins only if it must.
        theirs = [variant for variant in variants if variant.algorithm != DEFAULT_ALGORITHM]
        found[budget] = theirs if time_limit else variants
    if time_limit is not None:
        if (seconds := checked_time_limit(time_limit)) is None:
            raise InputError("the time limit of a run must be finite")
        found[RunBudget(time_limit=seconds)] = variants
    return {budget: entrants for budget, entrants in found.items() if entrants or has_stored}
