"""The registry of search algorithms and their parameters.

`search`, its flags and help, parameter files, `benchmark` and `tune` all derive from `ALGORITHMS`.
An algorithm is named here by its module, so that reading the registry does not import numba.
"""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import show, stored


class Parameter(NamedTuple):
    """A number that steers an algorithm: its default, its range, and the help of its flag."""

    default: float
    least: int
    most: int
    help: str
    whole: bool = False


class RegisteredAlgorithm(NamedTuple):
    """An entry of the registry.

    Attributes
    ----------
    module
        The module with its function `run(shop, budget, rng, parameters)`.
    parameters
        Its parameters by name.
    decodes, breeds
        Whether it takes one of the `DECODERS`, and whether it takes a user's `OPERATORS`.
    """

    module: str
    parameters: Mapping[str, Parameter] = {}
    decodes: bool = True
    breeds: bool = False


# The factors that the paper tunes default to the levels that `jitpm tune` chose.
_POPULATION = {
    "population": Parameter(200, 2, 100_000, "individuals (N_pop) or particles", whole=True),
    "iterations": Parameter(300, 1, 10**9, "generations (Max_It) or iterations", whole=True),
}
_NRGA = _POPULATION | {
    "crossover_share": Parameter(0.6, 0, 1, "share of the population bred by crossover (Pc)"),
    "mutation_share": Parameter(0.25, 0, 1, "share of the population bred by mutation (Pm)"),
    "crossover_index": Parameter(20, 0, 1_000, "distribution index of the crossover"),
    "mutation_index": Parameter(20, 0, 1_000, "distribution index of the mutation"),
}
_NSGA2 = _NRGA | {"iterations": _NRGA["iterations"]._replace(default=200)}
_MOPSO = _POPULATION | {
    "c1": Parameter(1.5, 0, 10, "pull of a particle's best"),
    "c2": Parameter(1.5, 0, 10, "pull of its leader"),
    "inertia": Parameter(0.4, 0, 2, "weight of the velocity (w)"),
    "repository": Parameter(150, 1, 100_000, "most points kept (N_Rep)", whole=True),
    "grid": Parameter(10, 1, 10_000, "divisions of each objective (N_Grid)", whole=True),
    "mutation_rate": Parameter(0.5, 0, 1, "how slowly mutation fades; 0 for none"),
}

ALGORITHMS = {
    "anneal": RegisteredAlgorithm("metaheur.anneal.loop", decodes=False),
    "nsga2": RegisteredAlgorithm("metaheur.paper.nsga2", _NSGA2, breeds=True),
    "nrga": RegisteredAlgorithm("metaheur.paper.nrga", _NRGA, breeds=True),
    "mopso": RegisteredAlgorithm("metaheur.paper.mopso", _MOPSO),
}

DEFAULT_ALGORITHM = "anneal"
DECODERS = ("split", "next-fit")
OPERATORS = ("crossover", "mutation")

DEFAULTS = {a: {n: p.default for n, p in ALGORITHMS[a].parameters.items()} for a in ALGORITHMS}
"""The default of each parameter, by algorithm."""


def checked_algorithm(algorithm: object) -> str:
    """`algorithm`, or an `InputError` if the registry has none of that name."""
    if not isinstance(algorithm, str) or algorithm not in DEFAULTS:
        raise InputError(f"the algorithm must be one of {', '.join(DEFAULTS)}, not {algorithm!r}")
    return algorithm


def checked_parameters(algorithm: str, given: Mapping[str, Any]) -> dict[str, float]:
    """`given` as plain numbers, or an `InputError` with every fault in it."""
    checked: dict[str, float] = {}
    faults: list[str] = []
    checked_algorithm(algorithm)
    for name, value in given.items():
        try:
            checked[name] = _checked_value(algorithm, name, value)
        except InputError as error:
            faults += error.faults
    raise_faults(faults or _breeding_faults(DEFAULTS[algorithm] | checked))
    return checked


def _checked_value(algorithm: str, name: str, value: object) -> float:
    if name not in DEFAULTS[algorithm]:
        raise InputError(f"{algorithm} has no parameter {name!r}; {_advice(algorithm, name)}")
    number = stored(value, name)
    _, least, most, _, whole = ALGORITHMS[algorithm].parameters[name]
    if not least <= number <= most or (whole and not isinstance(number, int)):
        kind = "a whole number " if whole else ""
        raise InputError(f"{name} must be {kind}from {least} to {most:,}, not {show(number)}")
    return number if isinstance(number, int) else float(number)


def _advice(algorithm: str, name: str) -> str:
    if owners := [other for other, defaults in DEFAULTS.items() if name in defaults]:
        return f"it belongs to {', '.join(owners)}"
    if close := get_close_matches(str(name), DEFAULTS[algorithm], 1):
        return f"did you mean {close[0]!r}?"
    return f"it has {', '.join(DEFAULTS[algorithm]) or 'none'}"


def _breeding_faults(values: Mapping[str, float]) -> Iterator[str]:
    if {"crossover_share", "mutation_share", "population"} <= values.keys():
        pairs = round(values["crossover_share"] * values["population"] / 2)
        if not pairs and not round(values["mutation_share"] * values["population"]):
            yield "no child would be bred: raise crossover_share, mutation_share or population"
