"""Algorithm variants: an algorithm with its decoder and parameters, ready to run.

The tables of a study name a variant in their column `entrant`.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.heuristic.settings import Settings
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.assumptions import BACK_TO_BACK
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import show
from jitpm_milp.report.wording import counted
from jitpm_milp.study.compact import compact
from jitpm_milp.study.runs.store import Record

SNAPSHOTS = 20
"""How often a run of a comparison notes its front: at each step of the convergence curves."""


class RunBudget(NamedTuple):
    """What one run may spend. With neither limit, an algorithm runs its `iterations`."""

    evaluations: int | None = None
    time_limit: float | None = None

    @property
    def name(self) -> str:
        """What tables call the comparison on this budget."""
        return "time" if self.time_limit else "evaluations"

    @property
    def title(self) -> str:
        """As in '0.25 s a run'."""
        count, seconds = self
        return f"{counted(count, 'evaluation') if count else f'{show(seconds or 0)} s'} a run"


class Variant(ABC):
    """What a study needs of an algorithm: its name, one run, and its stored settings."""

    algorithm: str
    decoder: str | None = None

    @property
    def label(self) -> str:
        """Its name in tables, such as `nsga2/split` or `anneal`."""
        return "/".join(filter(None, [self.algorithm, self.decoder]))

    @abstractmethod
    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        """Do one run, in a worker."""

    def warm_up(self, instance: Instance, budget: RunBudget) -> None:  # noqa: B027
        """Compile or load the kernels that a run on `instance` needs."""

    def record(self) -> dict[str, Any]:
        """Its parameters or the digest of its code, for `settings.json`."""
        return {}


@dataclass(frozen=True)
class SearchVariant(Variant):
    """One of our algorithms, keeping so many `snapshots` of its front on the way."""

    algorithm: str
    parameters: Mapping[str, float]
    decoder: str | None = None
    snapshots: int = 0

    def settings(self, seed: int, budget: RunBudget) -> Settings:
        """The settings of one run. Raises `InputError` if the parameters do not go together."""
        return Settings.of(self.algorithm, self.decoder, seed, *budget, parameters=self.parameters)

    def warm_up(self, instance: Instance, budget: RunBudget) -> None:
        from jitpm_milp.heuristic.algorithms import warm_up

        has_rules = not BACK_TO_BACK.allows.issuperset(instance.rules)
        warm_up(self.settings(1, budget), has_rules, is_plant=bool(instance.machines))

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        from jitpm_milp.heuristic.run import traced_search

        if budget.time_limit:  # or a worker's first run would spend it on loading the kernels
            self.warm_up(instance, budget)
        result, history = traced_search(instance, self.settings(seed, budget), self.snapshots)
        return with_history(result, [snapshot._asdict() for snapshot in history])

    def record(self) -> dict[str, Any]:
        return dict(self.parameters)


def decoding_search(decoder: str) -> SearchVariant:
    """A small search that needs just the kernels, and has just the limits, of `decoder`."""
    return SearchVariant("nsga2", {"population": 2}, decoder)


class ExactVariant(Variant):
    """`solve`, on one core: the other cores have instances of their own."""

    algorithm = "solve"

    def run(self, instance: Instance, seed: int, budget: RunBudget) -> Record:
        from jitpm_milp.exact.preparation import prepare
        from jitpm_milp.exact.solve import solve
        from jitpm_milp.exact.warmup import warm_up

        warm_up(prepare(instance, None, None, "full", None, None))
        return compact(solve(instance, time_limit=budget.time_limit, workers=1))


def with_history(result: Result, history: list[dict[str, Any]]) -> Record:
    """The record of a run. Each moment in `history` has evaluations, seconds and points."""
    moments = [moment | {"points": np.asarray(moment["points"]).tolist()} for moment in history]
    return compact(result) | {"history": moments}
