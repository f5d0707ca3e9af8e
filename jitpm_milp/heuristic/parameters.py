"""The parameters of each algorithm: their defaults and their ranges."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import show, stored

DEFAULT_ALGORITHM = "anneal"
DECODERS = ("split", "next-fit")
OPERATORS = ("crossover", "mutation")

DEFAULTS: dict[str, dict[str, float]] = {
    "anneal": {},
    "nsga2": {
        "population": 200,
        "iterations": 200,
        "crossover_share": 0.6,
        "mutation_share": 0.25,
        "crossover_index": 20,
        "mutation_index": 20,
    },
    "nrga": {
        "population": 200,
        "iterations": 300,
        "crossover_share": 0.6,
        "mutation_share": 0.25,
        "crossover_index": 20,
        "mutation_index": 20,
    },
    "mopso": {
        "population": 200,
        "iterations": 300,
        "c1": 1.5,
        "c2": 1.5,
        "inertia": 0.4,
        "repository": 150,
        "grid": 10,
        "mutation_rate": 0.5,
    },
}
"""The factors that the paper tunes have the levels that `jitpm tune` chose."""


class Range(NamedTuple):
    least: int
    most: int
    whole: bool = False


RANGES = {
    "population": Range(2, 100_000, whole=True),
    "iterations": Range(1, 10**9, whole=True),
    "crossover_share": Range(0, 1),
    "mutation_share": Range(0, 1),
    "crossover_index": Range(0, 1_000),
    "mutation_index": Range(0, 1_000),
    "c1": Range(0, 10),
    "c2": Range(0, 10),
    "inertia": Range(0, 2),
    "repository": Range(1, 100_000, whole=True),
    "grid": Range(1, 10_000, whole=True),
    "mutation_rate": Range(0, 1),
}


def checked_algorithm(algorithm: object) -> str:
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
    number, (least, most, whole) = stored(value, name), RANGES[name]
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
    if "crossover_share" in values:
        pairs = round(values["crossover_share"] * values["population"] / 2)
        if not pairs and not round(values["mutation_share"] * values["population"]):
            yield "no child would be bred: raise crossover_share, mutation_share or population"
