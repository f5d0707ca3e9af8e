"""The algorithm variants that a comparison runs, from the arguments of `benchmark`."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from jitpm_milp.files.access import FilePath, quoted
from jitpm_milp.heuristic.parameter_file import read_parameters
from jitpm_milp.heuristic.parameters import (
    ALGORITHMS,
    DECODERS,
    DEFAULT_ALGORITHM,
    DEFAULTS,
    checked_parameters,
)
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import one_or_many
from jitpm_milp.study.runs.scripts import Function, named_function
from jitpm_milp.study.runs.user_algorithms import UserAlgorithm
from jitpm_milp.study.runs.variants import SNAPSHOTS, RunBudget, SearchVariant, Variant

PAPER = ("nsga2", "nrga", "mopso")
"""The algorithms that the paper compares."""

Algorithm = str | Callable[..., Any]
Algorithms = Algorithm | Iterable[Algorithm] | Mapping[str, Callable[..., Any]]
Parameters = Mapping[str, Mapping[str, Any]] | FilePath


def chosen_variants(
    algorithms: Algorithms | None,
    decoders: str | Iterable[str] | None,
    parameters: Parameters | None,
    include: Algorithms | None,
) -> list[Variant]:
    """Each of the paper's algorithms once for each decoder, and the others once."""
    chosen = [*PAPER, DEFAULT_ALGORITHM] if algorithms is None else algorithms
    ways = list(dict.fromkeys(one_or_many(decoders) or DECODERS))
    values = {} if parameters is None else _parameters(parameters)
    variants = [*_variants(chosen, ways, values), *_variants(include or (), ways, values)]
    if not variants:
        raise InputError("at least one algorithm is needed")
    for name, count in Counter(variant.label for variant in variants).items():
        if count > 1:
            raise InputError(f"the algorithm {quoted(name)} is given {count} times")
    return variants


def _variants(
    algorithms: Algorithms, decoders: list[str], values: Mapping[str, Mapping[str, float]]
) -> Iterator[Variant]:
    if isinstance(algorithms, Mapping):
        yield from (_user_algorithm(str(name), function) for name, function in algorithms.items())
        return
    for item in one_or_many(algorithms):
        if not isinstance(item, str):
            inner = getattr(item, "func", item)
            yield _user_algorithm(getattr(inner, "__name__", type(inner).__name__), item)
        elif ":" in item:
            yield _user_algorithm(*named_function(item))
        elif item in DEFAULTS:
            ways = decoders if ALGORITHMS[item].decodes else [None]
            yield from (_search(item, decoder, values.get(item, {})) for decoder in ways)
        else:
            raise InputError(
                f"an algorithm must be one of {', '.join(DEFAULTS)}, or your own as "
                f"file.py:function, not {quoted(item)}"
            )


def _search(algorithm: str, decoder: str | None, given: Mapping[str, float]) -> SearchVariant:
    # The budget ends a run, whatever number of iterations was tuned.
    values = {k: v for k, v in (DEFAULTS[algorithm] | dict(given)).items() if k != "iterations"}
    search = SearchVariant(algorithm, values, decoder, SNAPSHOTS)
    search.settings(1, RunBudget(1))  # refuses bad settings before any run
    return search


def _user_algorithm(name: str, function: Function) -> UserAlgorithm:
    if name in DEFAULTS or not name.strip():
        raise InputError(f"your algorithm needs a name of its own, not {quoted(name)}")
    return UserAlgorithm(name, function)


def _parameters(given: Parameters) -> Mapping[str, Mapping[str, float]]:
    if not isinstance(given, Mapping):
        return read_parameters(given)
    if not all(isinstance(values, Mapping) for values in given.values()):
        raise InputError('parameters go by algorithm, as in {"nsga2": {"population": 50}}')
    return {name: checked_parameters(name, values) for name, values in given.items()}
