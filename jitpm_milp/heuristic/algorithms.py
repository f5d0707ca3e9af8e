"""Starts the algorithm that the settings name, on the budget that they give."""

import contextlib
from collections.abc import Iterator
from importlib import import_module
from types import SimpleNamespace
from typing import Protocol

import numpy as np

from jitpm_milp.heuristic.arrays import sample_shop
from jitpm_milp.heuristic.operators import guarded
from jitpm_milp.heuristic.parameters import ALGORITHMS, DEFAULT_ALGORITHM, OPERATORS
from jitpm_milp.heuristic.settings import Settings
from jitpm_milp.problem.errors import InputError
from metaheur.anneal.parameters import SearchParameters
from metaheur.budget import Budget
from metaheur.jit import Ints, KernelStopped
from metaheur.shop import Front, Plant, Shop, horizon
from metaheur.split import split_size

MAX_KEYS = 20_000_000
"""A population's keys then take 160 MB, and a generation holds several copies of them."""
MAX_SPLIT_WORK, MAX_SPLIT_BYTES = 2 * 10**9, 2**30
"""One split cannot be stopped, so it must end within seconds. Its table must fit in memory."""


class SolutionSet(Protocol):
    """What an algorithm yields after each step: its best schedules so far, and their points."""

    def front(self) -> Front: ...
    def front_points(self) -> Ints: ...


def start(
    shop: Shop, settings: Settings, chosen: SearchParameters, flag: Ints
) -> tuple[Budget, Iterator[SolutionSet]]:
    """The budget, whose clock starts now, and the steps that spend it. `flag` stops them."""
    budget = Budget(settings.evaluations, settings.time_limit, flag)
    if not (settings.evaluations or settings.time_limit or "iterations" in settings.parameters):
        budget.limit_to(chosen.evaluations)
    values = dict.fromkeys((*OPERATORS, "iterations")) | dict(settings.parameters)
    values |= {name: guarded(name, operator) for name, operator in settings.operators.items()}
    given = SimpleNamespace(decoder=settings.decoder, **values)
    parameters = chosen if settings.algorithm == DEFAULT_ALGORITHM else given
    module = import_module(ALGORITHMS[settings.algorithm].module)
    return budget, module.run(shop, budget, np.random.default_rng(settings.seed), parameters)


def until_stopped(steps: Iterator[SolutionSet]) -> Iterator[SolutionSet]:
    """The steps, up to one whose kernel was not compiled in time. That may be the first."""
    with contextlib.suppress(KernelStopped):
        yield from steps


def warm_up(
    settings: Settings,
    has_rules: bool,
    chosen: SearchParameters | None = None,
    is_plant: bool = False,
) -> None:
    """Compile or load the kernels that `settings` need: by the module's `warm_up`, or by a run.

    The default search loads those of the `chosen` methods, or else all.
    """
    module = import_module(ALGORITHMS[settings.algorithm].module)
    shop = sample_shop(has_rules, is_plant)
    chosen = chosen or SearchParameters()
    if hasattr(module, "warm_up"):
        module.warm_up(shop, chosen)
    else:
        few = {"population": 6} if "population" in settings.parameters else {}
        brief = Settings.of(settings.algorithm, settings.decoder, evaluations=30, parameters=few)
        list(start(shop, brief, chosen, np.zeros(1, np.int64))[1])


def ensure_within_limits(shop: Shop, settings: Settings) -> None:
    """Refuse a run that would exhaust the memory, or whose single steps would outlast a limit."""
    jobs = len(shop.jobs)
    most = MAX_KEYS // (2 * jobs if isinstance(shop, Plant) else jobs)
    work, size = split_size(shop)
    for name in ("population", "repository"):
        if settings.parameters.get(name, 0) > most:
            raise InputError(f"with {jobs:,} jobs, {name} must be at most {most:,}")
    if settings.decoder == "split" and (work > MAX_SPLIT_WORK or size > MAX_SPLIT_BYTES):
        raise InputError(
            f"{jobs:,} jobs in up to {horizon(shop):,} periods are past the limit of the split "
            f"decoder; use the decoder next-fit or the algorithm {DEFAULT_ALGORITHM}"
        )
