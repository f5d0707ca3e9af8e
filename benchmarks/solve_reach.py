"""How far `solve` reaches on fresh instances of all four shapes, on all cores.

python -m benchmarks.solve_reach 30|50|100|200|1000|10000|fine
    [--seeds N] [--gap G] [--first-seed S]
"""

import argparse
import time
from itertools import pairwise
from statistics import geometric_mean

from benchmarks.harness import peak_megabytes, save, verdict
from benchmarks.runs import FIRST_SEED, SHAPES, finer, shown, summary, warm
from jitpm_milp import Instance, generate, solve

LIMIT = 60
SEEDS = {"30": 10, "50": 5, "100": 3, "200": 3, "1000": 3, "10000": 1, "fine": 3}
SECONDS_EACH = {30: 3, 50: 10}
LEAST_RATIO = {100: 0.98, 200: 0.97, 1000: 0.9}
MOST_GAP = {200: 0.03, 1000: 0.1}


def run(instance: Instance, gap: str | None = None) -> dict:
    started = time.monotonic()
    result = solve(instance, gap=gap, time_limit=LIMIT)
    wall, points = round(time.monotonic() - started, 2), result.points
    valid = all(a.makespan < b.makespan and a.cost > b.cost for a, b in pairwise(points))
    valid &= all(p.lower_bound is not None and p.lower_bound <= p.cost for p in points)
    front_gap = result.front_gap and round(result.front_gap, 4)
    return shown(
        summary(result) | {"front_gap": front_gap, "wall": wall, "valid": valid and bool(points)}
    )


def judge(jobs: int, rows: list[dict]) -> list[dict]:
    done, count = sum(row["status"] == "complete" for row in rows), len(rows)
    slowest, peak = max(row["wall"] for row in rows), peak_megabytes()
    valid = sum(row["valid"] for row in rows)
    on_time = f"{valid} of {count} valid, the last after {slowest} s"
    targets = [
        verdict("valid, and on time", on_time, valid == count and slowest <= LIMIT + 1),
        verdict("under 2 GB", f"{peak:.0f} MB", peak < 2000),
    ]
    if seconds := SECONDS_EACH.get(jobs):
        measured, met = f"{done} of {count}, the slowest in {slowest} s", slowest <= seconds
        targets.append(verdict(f"each proven in {seconds} s", measured, met and done == count))
    if jobs == 100:
        targets.append(verdict("3 in 4 proven", f"{done} of {count}", done >= 0.75 * count))
    if least := LEAST_RATIO.get(jobs):
        ratio = min(row["guaranteed"] for row in rows)
        targets.append(verdict(f"a guarantee of {least}", f"at least {ratio:.4f}", ratio >= least))
    if most := MOST_GAP.get(jobs):
        gap = max(row["worst_gap"] for row in rows)
        targets.append(verdict(f"a worst gap of {most}", f"at most {gap:.4f}", gap <= most))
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
    hard = run(finer(generate(50, "tight", 2)))
    proven = f"{hard['proven']} of {hard['points']} points in {hard['wall']} s"
    return [
        verdict("fine times, at most 3 times a point", measured, met == len(rows)),
        verdict("a nearly perfect packing with fine times", proven, hard["status"] == "complete"),
    ], [*rows, {"fine": hard}]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=SEEDS)
    parser.add_argument("--seeds", type=int)
    parser.add_argument("--gap")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    part, count, gap, first = vars(parser.parse_args()).values()
    seeds = range(first, first + (count or SEEDS[part]))
    warm()
    if part == "fine":
        targets, rows = fine_times(seeds)
    else:
        rows = [run(generate(int(part), shape, seed), gap) for shape in SHAPES for seed in seeds]
        targets = [] if gap else judge(int(part), rows)
    save(
        f"solve_reach_{part}{'_gap' * bool(gap)}",
        {"targets": targets, "peak_megabytes": round(peak_megabytes()), "runs": rows},
    )


if __name__ == "__main__":
    main()
