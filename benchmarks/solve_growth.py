"""Whole fronts by pattern, by position and by CP-SAT, over sizes and shapes.

    python -m benchmarks.solve_growth [--seeds N]

Each run has a process of its own. A method stops growing on a shape once it has run out of time.
"""

import argparse
import time
from statistics import geometric_mean

from benchmarks.harness import ROOT, in_fresh_process, save, verdict
from benchmarks.runs import FIRST_SEED, SHAPES, front_of, shown, warm
from jitpm_milp import generate, solve
from jitpm_milp.problem.scaling.ticks import Ticks

LIMIT = 60
_SMALL = (6, 8, 10, 15)
SIZES = {"pattern": (*_SMALL, 20, 30, 40, 50), "position": _SMALL, "cp-sat": _SMALL}


def run(method: str, jobs: int, shape: str, seed: int, least_makespan: int) -> dict:
    instance = generate(jobs, shape, seed)
    if method == "cp-sat":
        from benchmarks.cpsat import cpsat_front

        ticks, started = Ticks.of(instance), time.monotonic()
        found = cpsat_front(ticks, ticks.time_floor(least_makespan), LIMIT)
        front = [[int(m * ticks.time_unit), int(c * ticks.cost_unit)] for m, c in found[::-1]]
        is_whole = front and front[0][0] == least_makespan
        return {"seconds": time.monotonic() - started, "front": front if is_whole else None}
    warm()
    result = solve(instance, formulation=method, time_limit=LIMIT)
    front = front_of(result) if result.status == "complete" else None
    return {"seconds": result.seconds, "front": front}


def measure(shape: str, seed: int) -> list[dict]:
    rows, fronts = [], {}
    for method, sizes in SIZES.items():
        for jobs in sizes:
            case = {"method": method, "jobs": jobs, "shape": shape, "seed": seed}
            least = fronts[jobs][0][0] if jobs in fronts else 0
            found = in_fresh_process("benchmarks.solve_growth", "run", **case, least_makespan=least)
            front = found.pop("front")
            agrees = front is None or fronts.setdefault(jobs, front) == front
            seconds = round(found["seconds"], 3) if front else LIMIT
            rows.append(
                shown(case | found | {"seconds": seconds, "done": bool(front), "agrees": agrees})
            )
            if not front:
                break
    return rows


def draw(rows: list[dict]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((9, 3.6), layout="constrained")
    panels = zip(figure.subplots(1, 2), ("seconds", "megabytes"), strict=True)
    for axes, key in panels:
        for method, marker in zip(SIZES, "os^", strict=True):
            own = [row for row in rows if row["method"] == method]
            sizes = sorted({row["jobs"] for row in own})
            means = [geometric_mean(r[key] for r in own if r["jobs"] == n) for n in sizes]
            (line,) = axes.plot(sizes, means, marker=marker, label=method)
            axes.scatter(
                [r["jobs"] for r in own], [r[key] for r in own], 8, line.get_color(), alpha=0.5
            )
        axes.set(xlabel="jobs", ylabel=key, yscale="log" if key == "seconds" else "linear")
    figure.axes[0].axhline(LIMIT, color="grey", linestyle=":", label="time limit")
    figure.axes[0].legend(loc="lower right")
    figure.axes[1].set_ylim(bottom=0)
    figure.savefig(ROOT / "docs" / "growth.png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1)
    seeds = range(FIRST_SEED, FIRST_SEED + parser.parse_args().seeds)
    rows = [row for seed in seeds for shape in SHAPES for row in measure(shape, seed)]
    times = {(r["method"], r["jobs"], r["shape"], r["seed"]): r["seconds"] for r in rows}
    speedup = geometric_mean(
        times.get(("cp-sat", 15, shape, seed), LIMIT) / times["pattern", 15, shape, seed]
        for shape in SHAPES
        for seed in seeds
    )
    differing = sum(not row["agrees"] for row in rows)
    targets = [
        verdict("fronts agree wherever two finish", f"{differing} differ", differing == 0),
        verdict("15 jobs, 300 times as fast as CP-SAT", f"{speedup:.0f} times", speedup >= 300),
    ]
    save("solve_growth", {"targets": targets, "runs": rows})
    draw(rows)


if __name__ == "__main__":
    main()
