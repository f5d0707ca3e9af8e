"""Proofs on OR-Library's instances, 60 s each, beside their published values.

python -m benchmarks.solve_published FOLDER sch10|sch20|sch50|wt40|wt50|wt100|t60 [--every N]

With --every, only every Nth instance is run.
"""

import argparse
from pathlib import Path

from benchmarks.harness import save, verdict
from benchmarks.runs import shown, warm
from benchmarks.search_published import Cases, common_due_date, tardiness
from jitpm_milp import solve
from jitpm_milp.files.orlib import read_orlib

SHARE_NEEDED = {
    "sch10": 1,
    "sch20": 1,
    "sch50": 0.9,
    "wt40": 0.9,
    "wt50": 0.9,
    "wt100": 0.9,
    "t60": 1,
}


def cases_of(folder: Path, name: str) -> Cases:
    if name.startswith("wt"):
        return tardiness(folder, name)
    if name == "t60":
        return ((each, 20 * each.period_length) for each in read_orlib(folder / "binpack5.txt"))
    return (case for case in common_due_date(folder) if f"sch{len(case[0].jobs)}" == name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("name", choices=SHARE_NEEDED)
    parser.add_argument("--every", type=int, default=1)
    folder, name, every = vars(parser.parse_args()).values()
    warm()
    rows = []
    for instance, published in list(cases_of(folder, name))[::every]:
        result = solve(instance, time_limit=60)
        value = result.points[0].makespan if name == "t60" else result.points[-1].cost
        side = "equal" if value == published else "below" if value < published else "above"
        row = {"instance": instance.name, "status": result.status, "published": side}
        rows.append(shown(row | {"seconds": round(result.seconds, 2)}))
    proven = [row for row in rows if row["status"] == "complete"]
    sides = [row["published"] for row in proven]
    measured = f"{len(proven)} of {len(rows)}, the slowest in {max(r['seconds'] for r in proven)} s"
    tally = ", ".join(f"{sides.count(side)} {side}" for side in ("equal", "below", "above"))
    # Only the values for sch20 and sch50 are mere upper bounds.
    agrees = set(sides) <= ({"equal", "below"} if name in ("sch20", "sch50") else {"equal"})
    share = SHARE_NEEDED[name]
    targets = [
        verdict(f"{name}: {share:.0%} proven", measured, len(proven) >= share * len(rows)),
        verdict(f"{name}: the proofs agree with the published values", tally, agrees),
    ]
    others = [row for row in rows if row["status"] != "complete" or row["published"] != "equal"]
    save(f"solve_{name}", {"targets": targets, "unproven_or_different": others})


if __name__ == "__main__":
    main()
