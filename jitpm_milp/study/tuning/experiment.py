"""The factors and levels of one algorithm's experiment, and its runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from jitpm_milp.files.access import faults_at, listed, quoted
from jitpm_milp.heuristic.parameters import DEFAULTS, checked_parameters
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.comparison.design import FULL
from jitpm_milp.study.problems import BenchmarkProblem, one_or_many
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import run_key
from jitpm_milp.study.runs.user_algorithms import UserAlgorithm, own_value
from jitpm_milp.study.runs.variants import RunBudget, SearchVariant
from metaheur.taguchi import LEVELS, orthogonal_array

Levels = Mapping[str, Sequence[float | str] | float | str]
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


_COLUMNS = ("algorithm", "row", "setting", "sn", "predicted_sn", "hypervolume_ratio", "undefined")
"""Those that stand beside the factors in `array.csv` and `confirmation.csv`."""


@dataclass(frozen=True)
class Experiment:
    """`factors` have three levels each; `fixed` holds the algorithm's other parameters.

    `own` is the algorithm if it is the user's. With no limit in `budget`, it runs its iterations.
    """

    algorithm: str
    decoder: str
    factors: Mapping[str, Sequence[Any]]
    fixed: Mapping[str, Any]
    budget: RunBudget
    own: UserAlgorithm | None = None

    @property
    def rows(self) -> list[Setting]:
        """The rows of its orthogonal array."""
        return [tuple(row) for row in orthogonal_array(len(self.factors)).tolist()]

    def values(self, setting: Setting) -> dict[str, Any]:
        """The value of each factor."""
        pairs = zip(self.factors.items(), setting, strict=True)
        return {name: levels[level] for (name, levels), level in pairs}

    def search(self, setting: Setting) -> SearchVariant | UserAlgorithm:
        parameters = {**self.values(setting), **self.fixed}
        if self.own:
            return replace(self.own, parameters=parameters)
        return SearchVariant(self.algorithm, parameters, self.decoder)

    def run(self, setting: Setting, problem: BenchmarkProblem, seed: int) -> PlannedRun:
        name = f"levels-{''.join(str(level + 1) for level in setting)}-{seed}"
        key = run_key(self.algorithm, problem.name, name)
        return PlannedRun(key, self.search(setting), problem.instance, seed, self.budget)

    def record(self) -> dict[str, Any]:
        """The decoder, levels, fixed values and any budget or code, for `settings.json`."""
        levels = {**self.factors, **self.fixed}
        own = replace(self.own, parameters=levels).record() if self.own else levels
        budget = {"budget": self.budget._asdict()} if any(self.budget) else {}
        return {"decoder": self.decoder, **own, **budget}


def experiments(
    algorithms: Sequence[str | UserAlgorithm], decoder: str, levels: Levels, budget: RunBudget
) -> list[Experiment]:
    """An experiment for each algorithm. Each of `levels` applies to those that have it."""
    by_name: dict[str, str | UserAlgorithm] = {}
    known: dict[str, str] = {}
    for item in algorithms:
        if isinstance(item, str) and not DEFAULTS[item]:
            tunable = [name for name, parameters in DEFAULTS.items() if parameters]
            raise InputError(f"tune takes {listed([*tunable, 'your own'])}, not {quoted(item)}")
        name = item if isinstance(item, str) else item.algorithm
        if by_name.setdefault(name, item) != item:
            raise InputError(f"two algorithms are called {quoted(name)}")
        known |= {n: n for n in (DEFAULTS[item] if isinstance(item, str) else item.parameter_names)}
    spelt = {name.lower(): name for name in known} | known
    wanted: dict[str, Any] = {}
    for name, values in levels.items():
        if (meant := spelt.get(name) or spelt.get(str(name).lower())) is None:
            names = ", ".join(known) or "the function's own keyword parameters, and it has none"
            raise InputError(f"levels are for {names}, not {quoted(name)}")
        if meant in wanted:
            raise InputError(f"the levels of {meant} are given twice")
        wanted[meant] = values
    return [
        _ours(item, decoder, wanted, budget)
        if isinstance(item, str)
        else _own(item, decoder, wanted, budget)
        for item in by_name.values()
    ]


def _ours(algorithm: str, decoder: str, levels: Levels, budget: RunBudget) -> Experiment:
    with faults_at(algorithm):
        values = {name: [default] for name, default in DEFAULTS[algorithm].items()}
        given = {**DEFAULT_LEVELS.get(algorithm, {}), **levels}
        chosen = {
            name: [checked_parameters(algorithm, {name: v})[name] for v in one_or_many(given[name])]
            for name in given
            if name in values
        }
        values = {name: chosen.get(name, own) for name, own in values.items()}
        if any(budget):
            if "iterations" in levels:
                raise InputError("the budget ends each run, so iterations can have no levels")
            values.pop("iterations", None)
        factors, fixed = _parted(values)
        # The columns of the array go to the factors in the order in which they are given.
        factors = {name: factors[name] for name in chosen if name in factors}
        experiment = Experiment(algorithm, decoder, factors, fixed, budget)
        # If the lowest levels together breed a child, every setting does.
        lowest = {**experiment.values((0,) * len(factors)), **fixed}
        SearchVariant(algorithm, lowest, decoder).settings(1, budget)
    return experiment


def _own(algorithm: UserAlgorithm, decoder: str, levels: Levels, budget: RunBudget) -> Experiment:
    names = algorithm.parameter_names
    with faults_at(algorithm.algorithm):
        own = {name: one_or_many(given) for name, given in levels.items() if name in names}
        if not own:
            raise InputError(
                f"give three levels for some of its parameters ({listed(names) or 'it has none'}), "
                "as in --levels NAME=A,B,C"
            )
        factors, fixed = _parted({n: [own_value(n, value) for value in own[n]] for n in own})
    ready = algorithm.with_settings(decoder, {n: own[0] for n, own in factors.items()} | fixed)
    budget = budget if any(budget) else RunBudget(FULL.evaluations)
    return Experiment(algorithm.algorithm, decoder, factors, fixed, budget, ready)


def _parted(values: Mapping[str, list[Any]]) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    """The factors with their levels, numbers rising; and the parameters that have one value."""
    factors = {}
    fixed = {}
    for name, own in values.items():
        if len(own) == 1:
            fixed[name] = own[0]
        elif len(set(own)) == len(own) == LEVELS:
            factors[name] = own if any(isinstance(value, str) for value in own) else sorted(own)
        else:
            raise InputError(f"{name} needs three different levels, or one to fix it")
    if not factors:
        raise InputError("every parameter is fixed, so there is nothing to tune")
    try:
        orthogonal_array(len(factors))
    except ValueError as error:
        raise InputError(str(error)) from None
    if taken := [name for name in factors if name in _COLUMNS]:
        raise InputError(f"the tables have a column {taken[0]} of their own; rename that parameter")
    return factors, fixed
