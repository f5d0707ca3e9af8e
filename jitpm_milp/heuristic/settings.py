"""The checked settings of one search."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from jitpm_milp.files.access import FilePath, listed
from jitpm_milp.heuristic.parameter_file import parameters_for
from jitpm_milp.heuristic.parameters import (
    ALGORITHMS,
    DECODERS,
    DEFAULT_ALGORITHM,
    DEFAULTS,
    OPERATORS,
    checked_algorithm,
    checked_parameters,
)
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, stored, whole_number
from jitpm_milp.runtime.stopping import checked_time_limit


@dataclass(frozen=True)
class Settings:
    """Made by `Settings.of`. `parameters` holds `iterations` only if that is to end the run."""

    algorithm: str
    decoder: str | None
    seed: int
    evaluations: int | None
    time_limit: float | None
    max_makespan: Number | None
    parameters: Mapping[str, float]
    operators: Mapping[str, Callable[..., Any]]

    @classmethod
    def of(
        cls,
        algorithm: str | None = None,
        decoder: str | None = None,
        seed: int = 1,
        evaluations: int | None = None,
        time_limit: float | None = None,
        max_makespan: Number | None = None,
        parameters: Mapping[str, Any] | FilePath | None = None,
        **overrides: Any,
    ) -> "Settings":
        """Check the arguments of `search`, and fill in the defaults. Raises `InputError`."""
        algorithm = checked_algorithm(DEFAULT_ALGORITHM if algorithm is None else algorithm)
        given = parameters_for(algorithm, parameters)
        given |= {name: value for name, value in overrides.items() if value is not None}
        operators = {name: given.pop(name) for name in OPERATORS if name in given}
        values = DEFAULTS[algorithm] | checked_parameters(algorithm, given)
        time_limit = checked_time_limit(time_limit)
        if "iterations" not in given and (evaluations is not None or time_limit is not None):
            values.pop("iterations", None)
        return cls(
            algorithm,
            _checked_decoder(algorithm, decoder),
            whole_number(seed, "seed", least=0),
            None if evaluations is None else whole_number(evaluations, "evaluations"),
            time_limit,
            None if max_makespan is None else stored(max_makespan, "max_makespan"),
            values,
            _checked_operators(algorithm, operators),
        )

    @property
    def most_points(self) -> float | None:
        """How many points a repository or a population has room for, if the algorithm has one."""
        return self.parameters.get("repository") or self.parameters.get("population")

    def record(self, evaluations: int) -> dict[str, Any]:
        """The settings as `Result.method` holds them, with the evaluations that were done."""
        return {
            "algorithm": self.algorithm,
            "decoder": self.decoder,
            "seed": self.seed,
            "evaluations": evaluations,
            "evaluation_limit": self.evaluations,
            "time_limit": self.time_limit,
            "parameters": dict(self.parameters),
        } | {n: getattr(f, "__qualname__", type(f).__name__) for n, f in self.operators.items()}


def _checked_decoder(algorithm: str, decoder: str | None) -> str | None:
    if decoder is not None and decoder not in DECODERS:
        raise InputError(f"the decoder must be {' or '.join(DECODERS)}, not {decoder!r}")
    if ALGORITHMS[algorithm].decodes:
        return decoder or DECODERS[0]
    if decoder == "next-fit":
        others = listed([name for name, entry in ALGORITHMS.items() if entry.decodes])
        raise InputError(f"{algorithm} places jobs in periods itself; next-fit is for {others}")
    return None


def _checked_operators(algorithm: str, operators: dict[str, Any]) -> dict[str, Any]:
    for name, operator in operators.items():
        if not ALGORITHMS[algorithm].breeds:
            others = listed([other for other, entry in ALGORITHMS.items() if entry.breeds])
            raise InputError(f"only {others} take a {name} operator")
        if not callable(operator):
            raise InputError(f"{name} must be a function; its share is {name}_share")
    return operators
