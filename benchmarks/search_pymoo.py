"""Our NSGA-II beside pymoo's, with the same operators and the same compiled next-fit decoder.

pymoo breeds as Deb does: it crosses a pair with probability 0.9 and then mutates each child. Ours
gets that as its crossover. The paper's scheme, our default, breeds by crossover or by mutation, and
is measured beside them.
"""

import time
from functools import partial
from statistics import mean, stdev

import numba
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

from benchmarks.harness import save, verdict
from benchmarks.search_reference import points_of
from jitpm_milp import Instance, generate, search
from jitpm_milp.heuristic.arrays import shop_of
from jitpm_milp.problem.answers.result import library_versions
from jitpm_milp.problem.generators.generator import SHAPES
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.budget import Budget
from metaheur.indicators import as_front, corner_of, hypervolume_ratio
from metaheur.paper.decoders import Decoder
from metaheur.paper.operators import mutate_keys, simulated_binary

EVALUATIONS, POPULATION, SEEDS = 20_000, 100, range(1, 11)


class Keys(Problem):
    def __init__(self, instance: Instance) -> None:
        ticks = Ticks.of(instance)
        self.decode = Decoder(shop_of(ticks, ticks.latest_end()), Budget(), "next-fit")
        self.units = [float(ticks.time_unit), float(ticks.cost_unit)]
        super().__init__(n_var=ticks.jobs, n_obj=2, xl=0.0, xu=1.0)

    def _evaluate(self, x, out, *args, **kwargs) -> None:
        out["F"] = self.decode(np.ascontiguousarray(x)).points * self.units


def pymoo_front(instance: Instance, limit: tuple[str, float], seed: int) -> np.ndarray:
    """Removing duplicates is turned off, which makes pymoo faster."""
    operators = {"crossover": SBX(eta=20), "mutation": PM(eta=20)}
    algorithm = NSGA2(POPULATION, eliminate_duplicates=False, **operators)
    return as_front(minimize(Keys(instance), algorithm, limit, seed=seed).F)


def as_pymoo_breeds(mothers, fathers, rng):
    """Its defaults: 9 pairs in 10 cross, and in 9 children in 10 one key mutates on average."""
    daughters, sons = simulated_binary(mothers, fathers, rng)
    _spare_and_mutate(mothers, fathers, daughters, sons, rng.integers(2**32))
    return daughters, sons


@numba.njit
def _spare_and_mutate(mothers, fathers, daughters, sons, seed):
    np.random.seed(seed)
    pairs, keys = mothers.shape
    for pair in range(pairs):
        if np.random.random() >= 0.9:
            daughters[pair], sons[pair] = mothers[pair], fathers[pair]
        for child in (daughters[pair], sons[pair]):
            for _ in range(np.random.binomial(keys, 1 / keys) * (np.random.random() < 0.9)):
                place, draw = np.random.randint(0, keys), np.random.random()
                mutate_keys(child, np.array([place]), np.array([draw]), 20.0)


def default_front(instance: Instance, limit: tuple[str, float], seed: int, **more) -> np.ndarray:
    settings = {"algorithm": "nsga2", "decoder": "next-fit", "population": POPULATION} | more
    return points_of(search(instance, **settings, evaluations=int(limit[1]), seed=seed))


our_front = partial(default_front, crossover=as_pymoo_breeds, crossover_share=1, mutation_share=0)
RUNS = {"ours": our_front, "pymoo": pymoo_front, "default": default_front}


def compare(instance: Instance) -> dict[str, float]:
    """Ratios are to the front of all the runs together, at a corner past every run's points."""
    fronts, seconds = {name: [] for name in RUNS}, dict.fromkeys(RUNS, 0.0)
    for seed in SEEDS:
        for name, run in RUNS.items():
            started = time.perf_counter()
            fronts[name].append(run(instance, ("n_eval", EVALUATIONS), seed))
            seconds[name] += time.perf_counter() - started
    points = np.vstack([front for runs in fronts.values() for front in runs])
    row = {f"{name}_seconds": total / len(SEEDS) for name, total in seconds.items()}
    for name, runs in fronts.items():
        ratios = [hypervolume_ratio(front, points, corner_of(points)) for front in runs]
        row |= {f"{name}_ratio": mean(ratios), f"{name}_deviation": stdev(ratios)}
    return {key: round(value, 4) for key, value in row.items()}


def main() -> None:
    for run in RUNS.values():
        run(generate(10), ("n_eval", 200), 1)
    rows = {shape: compare(generate(100, shape)) for shape in SHAPES}
    means = {key: mean(row[key] for row in rows.values()) for key in rows["loose"]}
    factor = means["pymoo_seconds"] / means["ours_seconds"]
    ours, theirs = means["ours_ratio"], means["pymoo_ratio"]
    targets = [
        verdict("10 times as fast", f"{factor:.1f} times", factor >= 10),
        verdict("mean hypervolume ratio no worse", f"{ours:.3f} to {theirs:.3f}", ours >= theirs),
    ]
    save("search_pymoo", {"targets": targets, "shapes": rows} | library_versions("pymoo"))


if __name__ == "__main__":
    main()
