"""How far `solve` reaches on fresh instances of all four shapes, on all cores.

python -m benchmarks.solve_reach 30|50|100|200|1000|fine [--seeds N]
"""

import argparse
import time
from itertools import pairwise
from statistics import geometric_mean

from benchmarks.harness import peak_megabytes, save, verdict
from benchmarks.runs import FIRST_SEED, SHAPES, finer, shown, summary, warm
from jitpm_milp import Instance, generate, solve

LIMIT = 60
SEEDS = {"30": 10, "50": 5, "100": 2, "200": 2, "1000": 1, "fine": 3}
LEAST_RATIO = {100: 0.98, 200: 0.95}


def run(instance: Instance) -> dict:
    started = time.monotonic()
    result = solve(instance, time_limit=LIMIT)
    wall, points = round(time.monotonic() - started, 2), result.points
    valid = all(a.makespan < b.makespan and a.cost > b.cost for a, b in pairwise(points))
    valid &= all(p.lower_bound is not None and p.lower_bound <= p.cost for p in points)
    return shown(summary(result) | {"wall": wall, "valid": valid and bool(points)})


def judge(jobs: int, rows: list[dict]) -> list[dict]:
    done = [row for row in rows if row["status"] == "complete"]
    slowest, count = max(row["wall"] for row in rows), len(rows)
    if jobs == 30:
        measured = f"{len(done)} of {count} proven, the slowest in {slowest} s"
        return [verdict("30 jobs, each within 3 s", measured, len(done) == count and slowest <= 3)]
    if jobs == 50:
        peak = peak_megabytes()
        return [
            verdict(
                "50 jobs, 9 in 10 within 60 s", f"{len(done)} of {count}", len(done) >= 0.9 * count
            ),
            verdict("under 2 GB", f"{peak:.0f} MB", peak < 2000),
        ]
    valid = sum(row["valid"] for row in rows)
    on_time = f"{valid} of {count} valid, the last after {slowest} s"
    targets = [verdict("valid, and on time", on_time, valid == count and slowest <= LIMIT + 1)]
    if least := LEAST_RATIO.get(jobs):
        met = sum(row["guaranteed"] >= least for row in rows)
        measured = f"{met} of {count}, the least {min(row['guaranteed'] for row in rows):.4f}"
        targets.append(verdict(f"{jobs} jobs, a guarantee of {least}", measured, met == count))
    return targets


def fine_times(seeds: range) -> tuple[list[dict], list[dict]]:
    rows = []
    for instance in (generate(n, shape, s) for n in (20, 30) for shape in SHAPES for s in seeds):
        coarse, fine = run(instance), run(finer(instance))
        each = [row["seconds"] / row["points"] for row in (coarse, fine)]
        rows.append({"coarse": coarse, "fine": fine, "ratio": round(each[1] / each[0], 2)})
    ratios = [row["ratio"] for row in rows]
    met = sum(row["ratio"] <= 3 and row["fine"]["status"] == "complete" for row in rows)
    measured = (
        f"{met} of {len(rows)}; geometric mean {geometric_mean(ratios):.2f}, at worst {max(ratios)}"
    )
    return [verdict("fine times, at most 3 times a point", measured, met == len(rows))], rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=SEEDS)
    parser.add_argument("--seeds", type=int)
    part, count = vars(parser.parse_args()).values()
    seeds = range(FIRST_SEED, FIRST_SEED + (count or SEEDS[part]))
    warm()
    if part == "fine":
        targets, rows = fine_times(seeds)
    else:
        rows = [run(generate(int(part), shape, seed)) for shape in SHAPES for seed in seeds]
        targets = judge(int(part), rows)
    save(
        f"solve_reach_{part}",
        {"targets": targets, "peak_megabytes": round(peak_megabytes()), "runs": rows},
    )


if __name__ == "__main__":
    main()
