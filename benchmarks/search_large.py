"""200 and 1,000 jobs, 10 s each: does the default search match or beat every rival's every point?

    python -m benchmarks.search_large [JOBS SHAPE]...

With arguments it measures only those instances, and keeps the stored results of the others.
"""

import json
import sys

import numpy as np

from benchmarks.harness import RESULTS, save, verdict
from benchmarks.search_pymoo import pymoo_front
from benchmarks.search_reference import points_of
from jitpm_milp import generate, search
from jitpm_milp.heuristic.parameters import DECODERS
from jitpm_milp.problem.generators.generator import SHAPES
from metaheur.indicators import hypervolume_ratio

SECONDS = 10


def compare(jobs: int, shape: str) -> dict:
    instance = generate(jobs, shape)
    ours = points_of(search(instance, time_limit=SECONDS))
    rivals = {
        f"{algorithm} {decoder}": points_of(
            search(instance, algorithm=algorithm, decoder=decoder, time_limit=SECONDS)
        )
        for algorithm in ("nsga2", "nrga", "mopso")
        for decoder in DECODERS
    }
    rivals["pymoo next-fit"] = pymoo_front(instance, ("time", SECONDS), 1)
    theirs = np.vstack(list(rivals.values()))
    covered = sum(bool((ours <= point).all(axis=1).any()) for point in theirs)
    ratios = {name: round(hypervolume_ratio(front, ours), 3) for name, front in rivals.items()}
    return {"points": len(ours), "rival_points": len(theirs), "covered": covered, "ratios": ratios}


def main() -> None:
    chosen = list(zip(map(int, sys.argv[1::2]), sys.argv[2::2], strict=True))
    stored = RESULTS / "search_large.json"
    rows = json.loads(stored.read_text())["instances"] if chosen and stored.exists() else {}
    for jobs, shape in chosen or [(jobs, shape) for jobs in (200, 1000) for shape in SHAPES]:
        rows[f"{jobs} {shape}"] = compare(jobs, shape)
    targets = [
        verdict(
            f"{name}: every rival point matched or beaten",
            f"{row['covered']} of {row['rival_points']}",
            row["covered"] == row["rival_points"],
        )
        for name, row in rows.items()
    ]
    save("search_large", {"targets": targets, "instances": rows})


if __name__ == "__main__":
    main()
