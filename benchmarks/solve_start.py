"""The first run, a small run from start to exit, and the reference fronts on one worker.

python -m benchmarks.solve_start
"""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from benchmarks.harness import REFERENCE, ROOT, peak_megabytes, save, verdict
from benchmarks.runs import shown, summary, warm
from jitpm_milp import solve
from tests.oracle import pairs, stored_case, stored_names


def command(name: str, cache: str) -> tuple[float, str]:
    """Seconds from start to exit, and what was said on standard error."""
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPYCACHEPREFIX": cache}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    words = [sys.executable, "-m", "jitpm_milp", "solve", str(REFERENCE / f"{name}.json")]
    started = time.monotonic()
    done = subprocess.run(words, cwd=ROOT, env=environment, capture_output=True, check=True)
    return time.monotonic() - started, done.stderr.decode()


def starting() -> list[dict]:
    with tempfile.TemporaryDirectory() as cache:
        first, said = command("n020-tight-1", cache)
        small = [
            command(f"n010-{shape}-1", cache)[0] for shape in ("tight", "loose", "long", "tool")
        ]
    measured = f"median {median(small):.2f} s, at most {max(small):.2f} s"
    return [
        verdict("the first run says that it is compiling", said.strip(), "Compiling" in said),
        verdict("the first run, with every kernel, in under 30 s", f"{first:.1f} s", first < 30),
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
