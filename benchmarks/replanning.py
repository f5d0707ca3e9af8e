"""Planning again and quoting, as whole commands on order books.

python -m benchmarks.replanning replan    100 orders, nothing changed, a limit of 3 s
python -m benchmarks.replanning quote     250 orders
python -m benchmarks.replanning breakdown 300 orders on 6 machines, of which one stops for two days
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import save, verdict
from benchmarks.runs import FIRST_SEED
from jitpm_milp import Result, generate, search, write_instance, write_result
from jitpm_milp.problem.generators.order_books import BOOK_KINDS

NOW = "2027-01-06 10:00"
"""The third day of each book."""


def planned(kind: str, orders: int, folder: Path, seconds: float, **more: int) -> Result:
    """A book and its plan, both saved in `folder`."""
    result = search(generate(orders, seed=FIRST_SEED, rules=kind, **more), time_limit=seconds)
    write_instance(result.instance, folder / "book.json")
    write_result(result, folder / "result.json")
    return result


def timed(*arguments: object) -> tuple[dict, float]:
    """What the command prints with --json, and its seconds from launch to exit."""
    command = [sys.executable, "-m", "jitpm", *map(str, arguments), "--json"]
    started = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return json.loads(done.stdout), round(time.monotonic() - started, 2)


def replans(folder: Path) -> dict:
    rows = []
    for kind in BOOK_KINDS:
        old = planned(kind, 100, folder, 20)
        flags = ["--start", NOW, "--previous", folder, "--previous-point", len(old.points)]
        for command in ("solve", "search"):
            new, seconds = timed(command, folder / "book.json", *flags, "--time-limit", 3)
            left = {job["id"] for job in new["instance"]["jobs"]}
            best = new["points"][-1]
            rest = sum(row.cost for row in old.points[-1].schedule if row.job in left)
            row = {"book": kind, "command": command, "rest_of_old_plan": rest, "seconds": seconds}
            rows.append(row | {key: best[key] for key in ("cost", "moved", "reordered")})
            print(rows[-1], flush=True)
    worst = max(row["cost"] / row["rest_of_old_plan"] for row in rows)
    claim = "no dearer than the rest of the old plan"
    return {"runs": rows, "verdict": verdict(claim, f"at most {worst:.3f} times", worst <= 1)}


def quotes(folder: Path) -> dict:
    rows = []
    for kind in BOOK_KINDS:
        old = planned(kind, 250, folder, 10)
        order = ["--duration", "5h", "--family", old.instance.jobs[0].family, "--start", NOW]
        runs = [timed("quote", folder, *order) for _ in range(3)]
        row = {"book": kind, "points": len(old.points), "sooner_ends": len(runs[0][0]["sooner"])}
        rows.append(row | {"seconds": sorted(seconds for _, seconds in runs)[1]})
        print(rows[-1], flush=True)
    worst = max(row["seconds"] for row in rows)
    return {"runs": rows, "verdict": verdict("a quote in 2 s", f"at most {worst} s", worst <= 2)}


def breakdowns(folder: Path) -> dict:
    old = planned("presses", 300, folder, 20, machines=6)
    stop = f"{old.instance.machines[0].id}={NOW}..2027-01-08 10:00"
    flags = ["--start", NOW, "--previous", folder, "--previous-point", len(old.points)]
    rows = []
    for command in ("solve", "search"):
        arguments = command, folder / "book.json", *flags, "--closed", stop, "--time-limit", 10
        new, seconds = timed(*arguments)
        waiting = new["previous"]["kept_order"][-1]["cost"]
        row = {"command": command, "waiting_for_the_repair": waiting, "seconds": seconds}
        rows.append(row | {key: new["points"][-1][key] for key in ("cost", "moved", "reordered")})
        print(rows[-1], flush=True)
    worst = max(row["cost"] / row["waiting_for_the_repair"] for row in rows)
    claim = "no dearer than waiting for the repair"
    return {"runs": rows, "verdict": verdict(claim, f"at most {worst:.3f} times", worst <= 1)}


if __name__ == "__main__":
    parts = {"replan": replans, "quote": quotes, "breakdown": breakdowns}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    part = parser.parse_args().part
    with tempfile.TemporaryDirectory() as name:
        save(f"replanning_{part}", parts[part](Path(name)))
