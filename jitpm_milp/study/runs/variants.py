"""Algorithm variants: an algorithm with its decoder and parameters, ready to run.

The tables of a study name a variant in their column `entrant`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from jitpm_milp.heuristic.settings import Settings
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.assumptions import BACK_TO_BACK
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.study.compact import compact
from jitpm_milp.study.runs.store import Record


class RunBudget(NamedTuple):
    """What one run may spend. With neither limit, an algorithm runs its `iterations`."""

    evaluations: int | None = None
    time_limit: float | None = None


class Variant(Protocol):
    """What a study needs of an algorithm: its name, one run, and its stored settings."""

    @property
    def algorithm(self) -> str: ...
    @property
    def decoder(self) -> str | None: ...
    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record: ...
    def record(self) -> dict[str, Any]:
        """Its parameters or the digest of its code, for `settings.json`."""


def label(variant: Variant) -> str:
    """The variant's name in tables, such as `nsga2/split` or `anneal`."""
    return "/".join(filter(None, [variant.algorithm, variant.decoder]))


@dataclass(frozen=True)
class SearchVariant:
    """One of our algorithms, keeping so many `snapshots` of its front on the way."""

    algorithm: str
    decoder: str | None
    parameters: Mapping[str, float]
    snapshots: int = 0

    def settings(self, seed: int, budget: RunBudget) -> Settings:
        return Settings.of(self.algorithm, self.decoder, seed, *budget, parameters=self.parameters)

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        from jitpm_milp.heuristic.algorithms import warm_up
        from jitpm_milp.heuristic.run import traced_search

        settings = self.settings(seed, budget)
        if budget.time_limit:  # or a worker's first run would spend it on loading the kernels
            warm_up(settings, not BACK_TO_BACK.allows.issuperset(instance.rules))
        result, history = traced_search(instance, settings, self.snapshots)
        return with_history(result, [snapshot._asdict() for snapshot in history])

    def record(self) -> dict[str, Any]:
        return dict(self.parameters)


class ExactVariant:
    """`solve`, on one core: the other cores have instances of their own."""

    algorithm, decoder = "solve", None

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        from jitpm_milp.exact.preparation import prepare
        from jitpm_milp.exact.solve import solve
        from jitpm_milp.exact.warmup import warm_up

        warm_up(prepare(instance, None, None, "full", None, None))
        return compact(solve(instance, time_limit=budget.time_limit, workers=1))

    def record(self) -> dict[str, Any]:
        return {}


def with_history(result: Result, history: list[dict[str, Any]]) -> Record:
    """The record of a run. Each moment in `history` has evaluations, seconds and points."""
    moments = [moment | {"points": np.asarray(moment["points"]).tolist()} for moment in history]
    return compact(result) | {"history": moments}
