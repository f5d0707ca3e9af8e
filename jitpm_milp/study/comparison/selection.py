"""The algorithm variants that a comparison runs, from the arguments of `benchmark`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from jitpm_milp.files.access import FilePath, quoted
from jitpm_milp.heuristic.parameter_file import read_parameters
from jitpm_milp.heuristic.parameters import (
    ALGORITHMS,
    DECODERS,
    DEFAULTS,
    checked_parameters,
)
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import one_or_many
from jitpm_milp.study.runs.user_algorithms import Algorithms, UserAlgorithm, named_algorithms
from jitpm_milp.study.runs.variants import SNAPSHOTS, RunBudget, SearchVariant, Variant

PAPER = ("nsga2", "nrga", "mopso")
"""The algorithms that the paper compares."""

Parameters = Mapping[str, Mapping[str, Any]] | FilePath


def chosen_variants(
    algorithms: Algorithms,
    decoders: str | Iterable[str] | None,
    parameters: Parameters | None,
    include: Algorithms | None,
) -> list[Variant]:
    """Each algorithm that takes a decoder once for each of them, and the others once."""
    chosen = [*named_algorithms(algorithms), *named_algorithms(include)]
    ways = list(dict.fromkeys(one_or_many(decoders) or DECODERS))
    own = [item.algorithm for item in chosen if isinstance(item, UserAlgorithm)]
    values = {} if parameters is None else _parameters(parameters, own)
    variants = [variant for item in chosen for variant in _variants(item, ways, values)]
    for name, count in Counter(variant.label for variant in variants).items():
        if count > 1:
            raise InputError(f"the algorithm {quoted(name)} is given {count} times")
    return variants


def _variants(
    item: str | UserAlgorithm, decoders: list[str], values: Mapping[str, Mapping[str, Any]]
) -> Iterator[Variant]:
    if isinstance(item, UserAlgorithm):
        for decoder in decoders if item.decodes else DECODERS[:1]:
            yield item.with_settings(decoder, values.get(item.algorithm, {}))
    else:
        ways = decoders if ALGORITHMS[item].decodes else [None]
        yield from (_search(item, decoder, values.get(item, {})) for decoder in ways)


def _search(algorithm: str, decoder: str | None, given: Mapping[str, float]) -> SearchVariant:
    # The budget ends a run, whatever number of iterations was tuned.
    values = {k: v for k, v in (DEFAULTS[algorithm] | dict(given)).items() if k != "iterations"}
    search = SearchVariant(algorithm, values, decoder, SNAPSHOTS)
    search.settings(1, RunBudget(1))  # refuses bad settings before any run
    return search


def _parameters(given: Parameters, own: Sequence[str]) -> Mapping[str, Mapping[str, Any]]:
    """By algorithm. Those of the user's `own` are checked against their functions later."""
    if not isinstance(given, Mapping):
        return read_parameters(given, own)
    if not all(isinstance(values, Mapping) for values in given.values()):
        raise InputError('parameters go by algorithm, as in {"nsga2": {"population": 50}}')
    return {
        name: values if name in own else checked_parameters(name, values)
        for name, values in given.items()
    }
