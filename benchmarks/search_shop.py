"""The default search under the shop rules.

It runs for 5 s on each shop of 8 to 30 jobs whose exact front is known, and on 500 jobs of each
kind. Given a folder, it also runs for 20 s on each published problem in the `.jsonl` files there. A
line of such a file holds an `instance`, and its `least_cost`, `least_makespan` or `upper_bound`.
"""

import sys
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.harness import REFERENCE, save, verdict
from benchmarks.runs import BOOKS, KINDS, cases
from benchmarks.search_reference import points_of
from jitpm_milp import generate, search
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.heuristic.run import traced_search
from jitpm_milp.heuristic.settings import Settings
from metaheur.indicators import indicators


def known_fronts() -> dict[str, dict[str, float]]:
    rows, folder = {}, REFERENCE.parent / "shop"
    for case in cases(folder / "small.jsonl") + cases(folder / "large.jsonl"):
        instance = instance_from_dict(case["instance"])
        found = indicators(points_of(search(instance, time_limit=5)), case["front"])
        ratio = round(found.hypervolume_ratio, 6)
        rows[instance.name] = {"ratio": ratio, "found": found.found, "exact": len(case["front"])}
        print(instance.name, rows[instance.name], flush=True)
    return rows


def seconds_to_first_schedule(kind: str) -> float:
    history = traced_search(generate(500, rules=kind), Settings.of(time_limit=5), 500).history
    return min((round(s.seconds, 3) for s in history if len(s.points)), default=float("inf"))


def percent_above(case: dict[str, Any]) -> float:
    """How far the search stays above the published value; 100 if it finds no schedule."""
    points = search(instance_from_dict(case["instance"]), time_limit=20).points
    value = next(
        case[key] for key in ("least_makespan", "least_cost", "upper_bound") if key in case
    )
    if not points:
        return 100.0
    found = points[0].makespan if "least_makespan" in case else points[-1].cost
    return round(100 * (found - value) / max(value, 1), 2)


def main(folder: str | None = None) -> None:
    fronts, firsts = (
        known_fronts(),
        {kind: seconds_to_first_schedule(kind) for kind in KINDS + BOOKS},
    )
    worst, slowest = min(row["ratio"] for row in fronts.values()), max(firsts.values())
    targets = [
        verdict("no hypervolume ratio under 0.995", f"{worst:.5f}", worst >= 0.995),
        verdict("a first schedule of 500 jobs in 5 s", f"{slowest} s", slowest <= 5),
    ]
    published = {}
    for path in sorted(Path(folder).glob("*.jsonl")) if folder else ():
        gaps = published[path.stem] = [percent_above(case) for case in cases(path)]
        measured = f"{sum(gap <= 0 for gap in gaps)} of {len(gaps)}, {mean(gaps):.2f}% on average"
        if path.stem == "wtsds":
            targets.append(verdict("wtsds within 2% on average", measured, mean(gaps) <= 2))
        else:
            targets.append(verdict(f"all values of {path.stem} reached", measured, max(gaps) <= 0))
    figures = {"fronts": fronts, "first_schedule": firsts, "published": published}
    save("search_shop", {"targets": targets} | figures)


if __name__ == "__main__":
    main(*sys.argv[1:])
