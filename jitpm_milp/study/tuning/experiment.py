"""The factors and levels of one algorithm's experiment, and its runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from jitpm_milp.files.access import faults_at, listed, quoted
from jitpm_milp.heuristic.parameters import DEFAULTS, checked_parameters
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import BenchmarkProblem, one_or_many
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import run_key
from jitpm_milp.study.runs.variants import RunBudget, SearchVariant
from metaheur.taguchi import LEVELS, orthogonal_array

Levels = Mapping[str, Sequence[float] | float]
Setting = tuple[int, ...]
"""A level, from 0, for each factor."""

_GENETIC: Levels = {
    "crossover_share": (0.6, 0.75, 0.9),
    "mutation_share": (0.1, 0.25, 0.4),
    "iterations": (100, 200, 300),
    "population": (50, 100, 200),
}
"""The levels of both genetic algorithms, which have the same parameters."""

DEFAULT_LEVELS: dict[str, Levels] = {
    "nsga2": _GENETIC,
    "nrga": _GENETIC,
    "mopso": {
        "c1": (1, 1.5, 2),
        "c2": (1, 1.5, 2),
        "population": (50, 100, 200),
        "iterations": (100, 200, 300),
        "repository": (50, 100, 150),
        "grid": (5, 10, 20),
        "inertia": (0.4, 0.8, 1.2),
    },
}
"""The levels of each algorithm's factors. They are our choice, and the manual lists them."""


@dataclass(frozen=True)
class Experiment:
    """`factors` have three levels each; `fixed` holds the algorithm's other parameters."""

    algorithm: str
    decoder: str
    factors: Mapping[str, Sequence[float]]
    fixed: Mapping[str, float]

    @property
    def rows(self) -> list[Setting]:
        """The rows of its orthogonal array."""
        return [tuple(row) for row in orthogonal_array(len(self.factors)).tolist()]

    def values(self, setting: Setting) -> dict[str, float]:
        """The value of each factor."""
        pairs = zip(self.factors.items(), setting, strict=True)
        return {name: levels[level] for (name, levels), level in pairs}

    def search(self, setting: Setting) -> SearchVariant:
        return SearchVariant(self.algorithm, {**self.values(setting), **self.fixed}, self.decoder)

    def run(self, setting: Setting, problem: BenchmarkProblem, seed: int) -> PlannedRun:
        name = f"levels-{''.join(str(level + 1) for level in setting)}-{seed}"
        key = run_key(self.algorithm, problem.name, name)
        return PlannedRun(key, self.search(setting), problem.instance, seed, RunBudget())

    def record(self) -> dict[str, Any]:
        """The decoder, levels and fixed values, for `settings.json`."""
        return {"decoder": self.decoder, **self.factors, **self.fixed}


def experiments(algorithms: Sequence[str], decoder: str, levels: Levels) -> list[Experiment]:
    """An experiment for each algorithm. Each of `levels` applies to those that have it."""
    for algorithm in algorithms:
        if not DEFAULTS.get(algorithm):
            tunable = [name for name, parameters in DEFAULTS.items() if parameters]
            raise InputError(f"tune takes {listed(tunable)}, not {quoted(algorithm)}")
    known = list(dict.fromkeys(name for algorithm in algorithms for name in DEFAULTS[algorithm]))
    for name in levels:
        if name not in known:
            raise InputError(f"levels are for {', '.join(known)}, not {quoted(name)}")
    return [_experiment(algorithm, decoder, levels) for algorithm in dict.fromkeys(algorithms)]


def _experiment(algorithm: str, decoder: str, levels: Levels) -> Experiment:
    with faults_at(algorithm):
        factors = {}
        fixed = dict(DEFAULTS[algorithm])
        for name, given in {**DEFAULT_LEVELS.get(algorithm, {}), **levels}.items():
            if name not in fixed:
                continue
            values = [checked_parameters(algorithm, {name: v})[name] for v in one_or_many(given)]
            if len(values) == 1:
                fixed[name] = values[0]
            elif len(set(values)) == len(values) == LEVELS:
                factors[name] = sorted(values)
                del fixed[name]
            else:
                raise InputError(f"{name} needs three different levels, or one to fix it")
        if not factors:
            raise InputError("every parameter is fixed, so there is nothing to tune")
        experiment = Experiment(algorithm, decoder, factors, fixed)
        # If the lowest levels together breed a child, every setting does.
        experiment.search((0,) * len(factors)).settings(1, RunBudget())
    return experiment
