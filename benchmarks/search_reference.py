"""The default search for 5 s on each instance of 20 and 30 jobs whose exact front is known."""

from statistics import mean

import numpy as np

from benchmarks.harness import REFERENCE, save, verdict
from jitpm_milp import Result, read_instance, search
from metaheur.indicators import indicators


def points_of(result: Result) -> np.ndarray:
    return np.array([(point.makespan, point.cost) for point in result.points])


def main() -> None:
    rows = {}
    for path in sorted(REFERENCE.glob("n0[23]0-*.json")):
        exact = np.loadtxt(path.with_suffix(".front.csv"), delimiter=",", skiprows=1)
        found = indicators(points_of(search(read_instance(path), time_limit=5)), exact)
        ratio = round(found.hypervolume_ratio, 6)
        rows[path.stem] = {"ratio": ratio, "found": found.found, "exact": len(exact)}
        print(path.stem, rows[path.stem], flush=True)
    ratios = [row["ratio"] for row in rows.values()]
    found, exact = (sum(row[key] for row in rows.values()) for key in ("found", "exact"))
    targets = [
        verdict("mean hypervolume ratio 0.995", f"{mean(ratios):.5f}", mean(ratios) >= 0.995),
        verdict("no ratio under 0.98", f"{min(ratios):.5f}", min(ratios) >= 0.98),
        verdict("85% of the exact points", f"{found} of {exact}", found >= 0.85 * exact),
    ]
    save("search_reference", {"targets": targets, "instances": rows})


if __name__ == "__main__":
    main()
