"""First runs, filling the cache, a small run from start to exit, and fronts on one worker.

python -m benchmarks.solve_start
"""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from benchmarks.harness import REFERENCE, ROOT, peak_megabytes, save, verdict
from benchmarks.runs import SHAPES, shown, summary, warm
from jitpm_milp import solve
from tests.oracle import pairs, stored_case, stored_names


def command(cache: str, *arguments: object) -> tuple[float, str]:
    """Seconds from start to exit, and what was said on standard error."""
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    words = [sys.executable, "-m", "jitpm_milp", *map(str, arguments)]
    started = time.monotonic()
    done = subprocess.run(words, cwd=ROOT, env=environment, capture_output=True, check=True)
    return time.monotonic() - started, done.stderr.decode()


def first_run(*arguments: object) -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as cache:
        return command(cache, *arguments)


def starting() -> list[dict]:
    example = max(first_run("solve", ROOT / "instances" / "example.json")[0] for _ in range(3))
    first, said = first_run("solve", REFERENCE / "n020-tight-1.json")
    large = ROOT / "instances" / "study" / "n100-loose-2016.json"
    late = max(first_run(name, large, "--time-limit", 5)[0] for name in ("solve", "search"))
    with tempfile.TemporaryDirectory() as cache:
        command(cache, "example", cache)
        shop = first_run("solve", f"{cache}/shop.xlsx")[0]
        filling, _ = command(cache, "compile")
        small = [command(cache, "solve", REFERENCE / f"n010-{s}-1.json")[0] for s in SHAPES]
    measured = f"median {median(small):.2f} s, at most {max(small):.2f} s"
    return [
        verdict("the example on an empty cache in 3 s", f"{example:.2f} s", example <= 3),
        verdict("the first run says that it is compiling", said.strip(), "Compiling" in said),
        verdict("a first run of 20 jobs in under 30 s", f"{first:.1f} s", first < 30),
        verdict("a first run of shop.xlsx in 20 s", f"{shop:.1f} s", shop <= 20),
        verdict("jitpm compile in a minute", f"{filling:.0f} s", filling <= 60),
        verdict("a first run keeps a limit of 5 s to a tenth", f"{late:.2f} s", late <= 5.5),
        verdict("10 jobs, start to exit, in at most 2 s", measured, max(small) <= 2),
    ]


def references(pattern: str) -> list[dict]:
    rows = []
    for instance, front in map(stored_case, stored_names(pattern)):
        result = solve(instance, workers=1)
        right = result.status == "complete" and pairs(result) == front
        rows.append(shown(summary(result) | {"right": right}))
    return rows


def main() -> None:
    targets = starting()
    warm()
    thirty = references("reference/n030-*")
    slowest, peak = max(row["seconds"] for row in thirty), peak_megabytes()
    rows = thirty + references("reference/n0[45]0-*")
    right = sum(row["right"] for row in rows)
    targets += [
        verdict("30 jobs, one worker, in at most 15 s", f"at most {slowest} s", slowest <= 15),
        verdict("30 jobs under 1 GB", f"{peak:.0f} MB", peak < 1000),
        verdict("the reference fronts from 30 jobs", f"{right} of {len(rows)}", right == len(rows)),
    ]
    save("solve_start", {"targets": targets, "runs": rows})


if __name__ == "__main__":
    main()
