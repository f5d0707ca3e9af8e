"""Starts the algorithm that the settings name, on the budget that they give."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from jitpm_milp.heuristic.operators import guarded
from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM
from jitpm_milp.heuristic.settings import Settings
from jitpm_milp.problem.errors import InputError
from metaheur.anneal import strategy
from metaheur.breaks import split_bytes, split_work
from metaheur.budget import Budget
from metaheur.jit import Ints
from metaheur.paper.decoders import DECODERS
from metaheur.paper.genetic import GeneticSettings
from metaheur.paper.mopso import SwarmSettings, mopso
from metaheur.paper.nrga import nrga
from metaheur.paper.nsga2 import nsga2
from metaheur.shop import Front, Shop, horizon, job_table

MAX_KEYS = 20_000_000
MAX_SPLIT_WORK = 2 * 10**9
MAX_SPLIT_BYTES = 2**30

_PAPER: dict[str, Any] = {
    "nsga2": (nsga2, GeneticSettings),
    "nrga": (nrga, GeneticSettings),
    "mopso": (mopso, SwarmSettings),
}


class Stage(Protocol):
    """What an algorithm holds after a step."""

    def front(self) -> Front: ...
    def front_points(self) -> Ints: ...


def start(shop: Shop, settings: Settings, flag: Ints) -> tuple[Budget, Iterator[Stage]]:
    """The budget, whose clock starts now, and the steps that spend it."""
    rng = np.random.default_rng(settings.seed)
    if settings.algorithm == DEFAULT_ALGORITHM:
        usual = None if settings.time_limit else strategy.usual_evaluations(len(shop.jobs))
        budget = Budget(settings.evaluations or usual, settings.time_limit, flag)
        return budget, strategy.anneal(shop, budget, rng)
    algorithm, kind = _PAPER[settings.algorithm]
    operators = {name: guarded(name, operator) for name, operator in settings.operators.items()}
    values = kind(**{"iterations": 0, **settings.parameters, **operators})
    limits = [settings.evaluations, values.iterations and values.evaluations]
    budget = Budget(min(filter(None, limits), default=None), settings.time_limit, flag)
    return budget, algorithm(DECODERS[str(settings.decoder)](shop, budget), values, rng)


def warm_up(settings: Settings) -> None:
    """Compile or load the kernels that `settings` need, by a few steps on two jobs."""
    if settings.algorithm == DEFAULT_ALGORITHM:
        strategy.warm_up()
        return
    shop = Shop(job_table([1, 2], [2, 9], [1, 1], [1, 1]), 3, 4, 2, 11)
    brief = Settings.of(settings.algorithm, settings.decoder, population=4, iterations=1)
    for _ in start(shop, brief, np.zeros(1, np.int64))[1]:
        pass


def ensure_within_limits(shop: Shop, settings: Settings) -> None:
    """Refuse a run that would exhaust the memory, or whose single steps would outlast a limit."""
    jobs = len(shop.jobs)
    for name in ("population", "repository"):
        if settings.parameters.get(name, 0) * jobs > MAX_KEYS:
            raise InputError(f"with {jobs:,} jobs, {name} must be at most {MAX_KEYS // jobs:,}")
    if settings.decoder == "split" and (
        split_work(shop) > MAX_SPLIT_WORK or split_bytes(shop) > MAX_SPLIT_BYTES
    ):
        raise InputError(
            f"{jobs:,} jobs in up to {horizon(shop):,} periods are past the limit of the split "
            f"decoder; use the decoder next-fit or the algorithm {DEFAULT_ALGORITHM}"
        )
