"""Memory at 1,000 jobs, time limits at 10,000 jobs, and the time that compiling takes."""

import os
import tempfile
import time

from benchmarks.harness import in_fresh_process, save, verdict
from jitpm_milp import generate, search, write_result
from jitpm_milp.problem.generators.generator import SHAPES

LIMIT = 5


def run(jobs: int, shape: str, algorithm: str) -> dict:
    """A search, and the writing of its result."""
    search(generate(3), algorithm=algorithm, evaluations=1)
    instance, started = generate(jobs, shape), time.perf_counter()
    result = search(instance, algorithm=algorithm, time_limit=LIMIT)
    seconds = time.perf_counter() - started
    with tempfile.TemporaryDirectory() as folder:
        write_result(result, f"{folder}/result.json")
    return {"points": len(result.points), "seconds": round(seconds, 2)}


def load() -> dict:
    from jitpm_milp import generate
    from jitpm_milp.heuristic.seeding import warm_up
    from jitpm_milp.problem.scaling.ticks import Ticks

    ticks = Ticks.of(generate(100))
    started = time.perf_counter()
    warm_up(ticks, ticks.horizon)
    return {"seconds": round(time.perf_counter() - started, 2)}


def main() -> None:
    cases = [(jobs, shape, "anneal") for jobs in (1_000, 10_000) for shape in SHAPES]
    cases += [(jobs, "loose", name) for jobs in (1_000, 10_000) for name in ("nsga2", "mopso")]
    rows, targets = {}, []
    for jobs, shape, algorithm in cases:
        name = f"{algorithm}, {jobs:,} jobs, {shape}"
        row = rows[name] = in_fresh_process(
            "benchmarks.search_scale", "run", jobs=jobs, shape=shape, algorithm=algorithm
        )
        if jobs == 1_000:
            claim, met = "under 500 MB", row["megabytes"] < 500
        else:
            claim, met = (
                f"a front within a tenth of the {LIMIT} s limit",
                row["seconds"] < LIMIT * 1.1,
            )
        targets.append(verdict(f"{name}: {claim}", str(row), met and row["points"] > 0))
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        for name in ("compiling", "loading"):
            rows[name] = in_fresh_process("benchmarks.search_scale", "load")
    seconds = rows["compiling"]["seconds"]
    targets.append(verdict("anneal compiles in 10 s", f"{seconds} s", seconds <= 10))
    save("search_scale", {"targets": targets, "runs": rows})


if __name__ == "__main__":
    main()
