"""Parameter files: what `jitpm tune` writes and `jitpm search --parameters` reads."""

from collections.abc import Collection, Mapping
from typing import Any

from jitpm_milp.files.access import FilePath, faults_at, quoted
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.jsontext import check_version, json_text, read_json
from jitpm_milp.heuristic.parameters import DEFAULTS, checked_algorithm, checked_parameters
from jitpm_milp.problem.errors import InputError

FORMAT_VERSION = 1

_KEYS = ("format_version", "note", "own", "parameters")
_MOST_BYTES = 2**20
"""Far more than any parameter file holds, so that a wrong file is refused before it is read."""


def read_parameters(path: FilePath, own: Collection[str] = ()) -> dict[str, dict[str, Any]]:
    """The checked parameters in a file, by algorithm.

    Those of a user's algorithms, which `own` or the file's key of that name lists, are not checked.
    """
    data = read_json(path, _MOST_BYTES)
    with faults_at(path):
        check_version(data if isinstance(data, dict) else {}, FORMAT_VERSION)
        if not isinstance(data, dict) or not isinstance(data.get("parameters"), dict):
            raise InputError(
                'a parameter file is like {"parameters": {"nsga2": {"population": 50}}}'
            )
        for key in data:
            if key not in _KEYS:
                raise InputError(f"the key {quoted(key)} is none of {', '.join(_KEYS)}")
        named = data.get("own", [])
        if not isinstance(named, list) or not all(isinstance(name, str) for name in named):
            raise InputError('own must be a list of the names of your algorithms, like ["tabu"]')
        return _checked(data["parameters"], [*own, *named])


def write_parameters(
    parameters: Mapping[str, Mapping[str, Any]],
    path: FilePath,
    note: str = "",
    own: Collection[str] = (),
) -> None:
    """Write parameters by algorithm. `note` tells people where they come from.

    `own` names those algorithms that are a user's.
    """
    head: dict[str, Any] = {"format_version": FORMAT_VERSION} | ({"note": note} if note else {})
    head |= {"own": list(own)} if own else {}
    write_atomically(path, json_text({**head, "parameters": _checked(parameters, own)}))


def parameters_for(algorithm: str, source: Mapping[str, Any] | FilePath | None) -> dict[str, Any]:
    """One algorithm's parameters, from a mapping of their names or from a file."""
    if source is None or isinstance(source, Mapping):
        return dict(source or {})
    if not isinstance(source, str) and not hasattr(source, "__fspath__"):
        raise InputError(f"parameters must be a mapping or a path, not {type(source).__name__}")
    held = read_parameters(source)
    if algorithm not in held:
        advice = f"; choose its algorithm: {', '.join(held)}" if held else ""
        raise InputError(f"{source}: holds no parameters for {algorithm}{advice}")
    return held[algorithm]


def _checked(parameters: Mapping[str, Any], own: Collection[str]) -> dict[str, dict[str, Any]]:
    checked = {}
    for algorithm, values in parameters.items():
        is_own = algorithm in own and algorithm not in DEFAULTS
        with faults_at(algorithm if is_own else checked_algorithm(algorithm)):
            if not isinstance(values, Mapping):
                raise InputError('must be an object like {"population": 50}')
            checked[algorithm] = dict(values) if is_own else checked_parameters(algorithm, values)
    return checked
