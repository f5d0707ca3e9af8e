"""What next-fit can reach at best: all orders of 8 jobs, against the exact front."""

from itertools import permutations
from statistics import mean

import numpy as np

from benchmarks.harness import save
from benchmarks.search_reference import points_of
from jitpm_milp import generate, solve
from jitpm_milp.heuristic.arrays import shop_of
from jitpm_milp.problem.generators.generator import SHAPES
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.budget import Budget
from metaheur.indicators import indicators
from metaheur.paper.decoders import Decoder

JOBS, SEEDS = 8, range(1, 11)


def reach(shape: str) -> dict[str, float]:
    keys = np.array(list(permutations(range(JOBS)))) / JOBS
    scores, factors = [], []
    for seed in SEEDS:
        instance = generate(JOBS, shape, seed)
        ticks, exact = Ticks.of(instance), points_of(solve(instance, workers=1))
        decoded = Decoder(shop_of(ticks, ticks.latest_end()), Budget(), "next-fit")(keys)
        points = decoded.front_points() * [int(ticks.time_unit), int(ticks.cost_unit)]
        scores.append(indicators(points, exact))
        factors.append(points[-1, 1] / exact[-1, 1])
    row = {
        "share_of_points": sum(s.found for s in scores) / sum(s.reference_points for s in scores),
        "hypervolume_ratio": mean(score.hypervolume_ratio for score in scores),
        "least_cost_over_optimum": mean(factors),
    }
    return {name: round(float(value), 3) for name, value in row.items()}


def main() -> None:
    rows = {shape: reach(shape) for shape in SHAPES}
    for shape, row in rows.items():
        print(shape, row)
    save("search_decoders", {"next_fit": rows})


if __name__ == "__main__":
    main()
