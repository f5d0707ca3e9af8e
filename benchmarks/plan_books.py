"""How good the plans of `solve` are on order books, on all cores.

python -m benchmarks.plan_books cheapest [--books FILE]   beside a plain annealer, and `search`
python -m benchmarks.plan_books shifts [--books FILE]     the same where jobs may not pause
python -m benchmarks.plan_books paper                     beside `search`, on the paper's model
python -m benchmarks.plan_books first                     beside a sort by due date and family
python -m benchmarks.plan_books out                       the time that `--out` adds to the limit

A line of a file of books is JSON with an `instance` and its `annealed_cost`. For fresh books that
cost is the least of four runs of `book_baselines.annealed_cost`, two at a time.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.book_baselines import annealed_cost, grouped_cost
from benchmarks.harness import in_fresh_process, save, verdict
from benchmarks.runs import BOOKS, FIRST_SEED, SHAPES, cases, front_of, shown, warm
from jitpm_milp import Instance, generate, search, solve, write_instance
from jitpm_milp.files.instance_json import instance_from_dict
from metaheur.indicators import indicators

SECONDS = 20


def beside_search(instance: Instance) -> dict:
    """Both hypervolumes are taken against the front of the two runs together."""
    solved = front_of(solve(instance, time_limit=SECONDS))
    searched = front_of(search(instance, time_limit=SECONDS))
    joint = []
    for point in sorted(solved + searched):
        if not joint or point[1] < joint[-1][1]:
            joint.append(point)
    ours, theirs = (indicators(front, joint).hypervolume_ratio for front in (solved, searched))
    return {
        "instance": instance.name,
        "least_cost": solved[-1][1],
        "least_cost_of_search": searched[-1][1],
        "hypervolume_over_search": round(ours / theirs, 4),
    }


def hypervolume_verdict(rows: list[dict]) -> dict:
    ratios = [row["hypervolume_over_search"] for row in rows]
    measured = f"at least {min(ratios)}, mean {mean(ratios):.4f}"
    return verdict("0.99 of the hypervolume of search", measured, min(ratios) >= 0.99)


def books_with_costs(path: Path | None, sizes: tuple, kinds: tuple) -> list[tuple[Instance, float]]:
    """Books and their annealed costs: those of a file, or else fresh ones."""
    if path:
        return [(instance_from_dict(c["instance"]), c["annealed_cost"]) for c in cases(path)]
    books = [generate(n, seed=FIRST_SEED, rules=kind) for n in sizes for kind in kinds]
    with ProcessPoolExecutor(2) as pool:
        return [(b, min(pool.map(partial(annealed_cost, b, SECONDS), range(4)))) for b in books]


def cheapest(path: Path | None) -> dict:
    rows = []
    for book, annealed in books_with_costs(path, (40, 100, 250), BOOKS):
        if len(book.jobs) >= 40:
            row = beside_search(book) | {"annealed_cost": annealed, "waits": bool(book.wait_step)}
            rows.append(shown(row | {"ratio": round(row["least_cost"] / annealed, 4)}))
    worst = max(row["ratio"] for row in rows)
    average = mean(row["ratio"] for row in rows if not row["waits"])
    targets = [
        verdict("never over 1.03 of the annealer's cost", str(worst), worst <= 1.03),
        verdict("0.99 of it on average, without waits", f"{average:.4f}", average <= 0.99),
        hypervolume_verdict(rows),
    ]
    return {"targets": targets, "runs": rows}


def shifts(path: Path | None) -> dict:
    runs = {"search": search, "solve": solve, "solve_one_point": partial(solve, points=1)}
    rows = []
    for book, annealed in books_with_costs(path, (20, 40, 100, 250, 1000), ("shifts",)):
        costs = {name: run(book, time_limit=SECONDS).points[-1].cost for name, run in runs.items()}
        ratios = {name: round(cost / annealed, 4) for name, cost in costs.items()}
        rows.append(shown({"instance": book.name, "annealed_cost": annealed} | ratios))
    worst = max(row[name] for row in rows for name in runs)
    target = verdict("never over 1.03 of the annealer's cost", str(worst), worst <= 1.03)
    return {"targets": [target], "runs": rows}


def paper() -> dict:
    instances = [generate(n, shape, FIRST_SEED) for n in (200, 1000) for shape in SHAPES]
    rows = [shown(beside_search(instance)) for instance in instances]
    return {"targets": [hypervolume_verdict(rows)], "runs": rows}


def launched(*arguments: object) -> float:
    """The seconds from launch to exit of one command."""
    started = time.monotonic()
    command = [sys.executable, "-m", "jitpm_milp", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return round(time.monotonic() - started, 1)


def least_cost(jobs: int, kind: str, seconds: float) -> dict:
    """For a fresh process, so that loading the kernels counts against the limit."""
    book, started = generate(jobs, seed=FIRST_SEED, rules=kind), time.monotonic()
    cost = solve(book, time_limit=seconds).points[-1].cost
    return {"instance": book.name, "least_cost": cost, "wall": round(time.monotonic() - started, 1)}


def first() -> dict:
    rows = []
    for jobs, kind, seconds in [*((250, kind, 2) for kind in BOOKS), (3000, "press", SECONDS)]:
        row = in_fresh_process(
            "benchmarks.plan_books", "least_cost", jobs=jobs, kind=kind, seconds=seconds
        )
        sort = grouped_cost(generate(jobs, seed=FIRST_SEED, rules=kind))
        rows.append(
            shown(row | {"time_limit": seconds, "ratio": round(row["least_cost"] / sort, 3)})
        )
    worst, peak = max(row["ratio"] for row in rows), max(row["megabytes"] for row in rows)
    targets = [
        verdict("cheaper than the sort", f"at most {worst} of its cost", worst < 1),
        verdict("under 1 GB", f"{peak} MB", peak < 1000),
    ]
    return {"targets": targets, "runs": rows}


def out() -> dict:
    with tempfile.TemporaryDirectory() as name:
        book, folder = Path(name, "book.json"), Path(name, "plan")
        write_instance(generate(300, seed=FIRST_SEED, rules="line-wait"), book)
        rows = [
            shown(
                {
                    "time_limit": limit,
                    "wall": launched("solve", book, "--time-limit", limit, "--out", folder),
                }
            )
            for limit in (SECONDS, 5)
        ]
        megabytes = round(sum(path.stat().st_size for path in folder.iterdir()) / 1e6)
    over = max(row["wall"] - row["time_limit"] for row in rows)
    target = verdict("within 5 s of the limit, new and resumed", f"{over:.1f} s", over <= 5)
    return {"targets": [target], "megabytes": megabytes, "runs": rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("cheapest", "shifts", "paper", "first", "out"))
    parser.add_argument("--books", type=Path)
    part, path = vars(parser.parse_args()).values()
    warm()
    solve(generate(30, rules="line"), time_limit=1)
    parts = {"cheapest": partial(cheapest, path), "shifts": partial(shifts, path)}
    parts |= {"paper": paper, "first": first, "out": out}
    save(f"plan_books_{part}{'_given' * bool(path)}", parts[part]())


if __name__ == "__main__":
    main()
