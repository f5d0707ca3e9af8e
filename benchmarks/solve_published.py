"""Proofs on OR-Library's instances, 60 s each, beside their published values.

python -m benchmarks.solve_published FOLDER sch10|sch20|wt40|t60
"""

import argparse
from pathlib import Path

from benchmarks.harness import save, verdict
from benchmarks.runs import shown, warm
from benchmarks.search_published import Cases, common_due_date, tardiness
from jitpm_milp import solve
from jitpm_milp.files.orlib import read_orlib

NEEDED = {"sch10": 20, "sch20": 20, "wt40": 100, "t60": 20}


def cases_of(folder: Path, name: str) -> Cases:
    if name == "wt40":
        return tardiness(folder, name)
    if name == "t60":
        return ((each, 20 * each.period_length) for each in read_orlib(folder / "binpack5.txt"))
    return (case for case in common_due_date(folder) if f"sch{len(case[0].jobs)}" == name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("name", choices=NEEDED)
    folder, name = vars(parser.parse_args()).values()
    warm()
    rows = []
    for instance, published in cases_of(folder, name):
        result = solve(instance, time_limit=60)
        value = result.points[0].makespan if name == "t60" else result.points[-1].cost
        side = "equal" if value == published else "below" if value < published else "above"
        row = {"instance": instance.name, "status": result.status, "published": side}
        rows.append(shown(row | {"seconds": round(result.seconds, 2)}))
    proven = [row for row in rows if row["status"] == "complete"]
    sides = [row["published"] for row in proven]
    measured = f"{len(proven)} of {len(rows)}, the slowest in {max(r['seconds'] for r in proven)} s"
    tally = ", ".join(f"{sides.count(side)} {side}" for side in ("equal", "below", "above"))
    # Only the values for sch20 are mere upper bounds.
    agrees = set(sides) <= ({"equal", "below"} if name == "sch20" else {"equal"})
    targets = [
        verdict(f"{name}: {NEEDED[name]} proven", measured, len(proven) >= NEEDED[name]),
        verdict(f"{name}: the proofs agree with the published values", tally, agrees),
    ]
    others = [row for row in rows if row["status"] != "complete" or row["published"] != "equal"]
    save(f"solve_{name}", {"targets": targets, "unproven_or_different": others})


if __name__ == "__main__":
    main()
