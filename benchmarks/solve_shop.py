"""`solve` under the shop rules, on all cores.

python -m benchmarks.solve_shop known                  the stored fronts of 3 to 30 jobs
python -m benchmarks.solve_shop 15|20|30|50|100|500    fresh shops of each kind, or those of --shops
python -m benchmarks.solve_shop 12|20|30|100 --books   the same for order books
python -m benchmarks.solve_shop cpsat                  12 jobs, beside a sweep on CP-SAT
python -m benchmarks.solve_shop 12|20|cpsat --plants   the same for the kinds with machines
python -m benchmarks.solve_shop published --shops FILE [--seconds S]

`--books` goes with `cpsat` too. `--cheapest` solves for the least cost alone, and `--seeds N` sets
how many fresh shops of each kind there are.

A line of a file of shops is JSON with an `instance`. A published problem also has its `least_cost`,
`least_makespan` or `upper_bound`.
"""

import argparse
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.harness import REFERENCE, peak_megabytes, save
from benchmarks.runs import BOOKS, FIRST_SEED, KINDS, cases, front_of, shown, summary
from jitpm_milp import Instance, generate, solve
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.problem.scaling.ticks import Ticks

PLANTS = ("twins", "periodic", "mixed", "plant")


def known() -> dict:
    rows = []
    for name in ("tiny", "small", "large", "carry", "machines"):
        for case in cases(REFERENCE.parent / "shop" / f"{name}.jsonl"):
            instance = instance_from_dict(case["instance"])
            results = [solve(instance)]
            if len(instance.jobs) <= 4:
                results.append(solve(instance, formulation="position"))
            exact = [r.status != "partial" and front_of(r) == case["front"] for r in results]
            rows.append(summary(results[0]) | {"exact": exact})
    return shown(
        {
            "fronts": len(rows),
            "exact": sum(row["exact"][0] for row in rows),
            "by_position": sum(len(row["exact"]) - 1 for row in rows),
            "exact_by_position": sum(sum(row["exact"][1:]) for row in rows),
            "slowest": max(row["seconds"] for row in rows),
        }
    )


def timed(instance: Instance, seconds: float, points: int | None = None) -> dict:
    started, firsts = time.monotonic(), []

    def note_first_schedule(progress) -> None:
        if progress.share is not None and not firsts:
            firsts.append(round(time.monotonic() - started, 2))

    result = solve(instance, points=points, time_limit=seconds, progress=note_first_schedule)
    wall = round(time.monotonic() - started, 2)
    gap = result.points[-1].gap if result.points else None
    times = {"first_schedule": (*firsts, wall)[0], "wall": wall}
    return shown(summary(result) | {"gap_of_cheapest": gap and round(gap, 4)} | times)


def beside_cpsat(instance: Instance, seconds: float) -> dict:
    from benchmarks.cpsat import cpsat_front

    result, ticks, started = solve(instance), Ticks.of(instance), time.monotonic()
    ours = [(end / ticks.time_unit, cost / ticks.cost_unit) for end, cost in front_of(result)][::-1]
    theirs = cpsat_front(ticks, int(ours[-1][0]), seconds)
    taken = time.monotonic() - started if len(theirs) == len(ours) else seconds
    peer = {"cpsat_points": len(theirs), "agree": theirs == ours[: len(theirs)]}
    return shown(summary(result) | peer | {"ratio": round(taken / result.seconds)})


def published(case: dict, seconds: float) -> dict:
    """The least cost, or for a problem without costs the least makespan."""
    result = solve(instance_from_dict(case["instance"]), points=1, time_limit=seconds)
    key = next(key for key in ("least_makespan", "least_cost", "upper_bound") if key in case)
    (point,) = result.points
    found = point.makespan if key == "least_makespan" else point.cost
    above = round(100 * (found - case[key]) / max(case[key], 1), 2)
    return shown(summary(result) | {"percent_above": above})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part")
    parser.add_argument("--shops", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--books", action="store_true")
    parser.add_argument("--plants", action="store_true")
    parser.add_argument("--cheapest", action="store_true")
    parser.add_argument("--seeds", type=int)
    part, path, seconds, of_books, of_plants, cheapest, count = vars(parser.parse_args()).values()
    solve(generate(12, rules="all"))
    solve(generate(12, rules="week"))
    solve(generate(12, rules="twins"))
    solve(generate(12, rules="press"))
    if part == "known":
        return save("solve_shop_known", known())
    if part == "published":
        rows = [published(case, seconds) for case in cases(path)]
        figures = {
            "problems": len(rows),
            "time_limit": seconds,
            "reached": sum(row["percent_above"] <= 0 for row in rows),
            "proven": sum(row["proven"] for row in rows),
            "mean_percent_above": round(mean(row["percent_above"] for row in rows), 2),
            "slowest": max(row["seconds"] for row in rows),
        }
        return save(f"solve_{path.stem}", shown(figures))
    jobs = 12 if part == "cpsat" else int(part)
    if path:
        shops = [instance_from_dict(case["instance"]) for case in cases(path)]
        shops = [shop for shop in shops if len(shop.jobs) == jobs]
        shops = [shop for shop in shops if bool(shop.machines) == of_plants]
    else:
        count = count or (3 if 12 < jobs <= 30 and not of_books else 1)
        seeds = range(FIRST_SEED, FIRST_SEED + count)
        kinds = BOOKS if of_books else PLANTS if of_plants else KINDS
        shops = [generate(jobs, seed=seed, rules=kind) for kind in kinds for seed in seeds]
    run = beside_cpsat if part == "cpsat" else partial(timed, points=1 if cheapest else None)
    rows = [run(shop, seconds) for shop in shops]
    figures = {"time_limit": seconds, "peak_megabytes": round(peak_megabytes())}
    if part == "cpsat":
        figures["geometric_mean_ratio"] = round(geometric_mean(row["ratio"] for row in rows))
    name = "book" if of_books else "plant" if of_plants else "shop"
    return save(f"solve_{name}_{part}{'_cheapest' * cheapest}", shown(figures) | {"runs": rows})


if __name__ == "__main__":
    main()
